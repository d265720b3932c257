//! A web page with regions of the parameters: a plot, and what holds in each.

use super::plot::{Plot, Scale, Shape, Spot};
use crate::present::html::document;
use crate::present::html::escape::escape;

const HUES: usize = 8;
const WIDTH: f64 = 400.0;
const LEFT: f64 = 64.0;
const TOP: f64 = 28.0;

pub struct Entry {
    /// Empty for what the other entries leave.
    pub when: String,
    /// Words, each with the formula that follows them.
    pub lines: Vec<(&'static str, String)>,
}

pub struct Section<'s> {
    pub heading: String,
    pub plot: Option<&'s Plot>,
    pub entries: Vec<Entry>,
}

pub fn page(mechanism: &str, command: &str, sections: &[Section]) -> String {
    let mut body = format!("<header>\n<p class=\"kind\">Mechanism</p>\n<h1>{}</h1>\n</header>\n", escape(mechanism));
    for Section { heading, plot, entries } in sections {
        body += &format!("<section>\n<h2>{}</h2>\n{}", escape(heading), plot.map(figure).unwrap_or_default());
        body += &format!(
            "<ol class=\"regions\">\n{}</ol>\n</section>\n",
            entries.iter().enumerate().map(entry).collect::<String>()
        );
    }
    body += &format!(
        "<footer>This page is no proof. <code>mpl-prove {command} --claims</code> prints claims that certify it.</footer>\n"
    );
    document(mechanism, &body).replacen("</style>", concat!(include_str!("page.css"), "</style>"), 1)
}

fn entry((region, Entry { when, lines }): (usize, &Entry)) -> String {
    let line = |words: &str, formula: &str| format!("<p>{words} <code>{}</code></p>", escape(formula));
    let lines: String = lines.iter().map(|(words, formula)| line(words, formula)).collect();
    let when = match when.as_str() {
        "" => String::new(),
        "true" => line("Always", ""),
        _ => line("When", when),
    };
    format!("<li class=\"r{}\"><b>{}</b><div>{when}{lines}</div></li>\n", region % HUES, region + 1)
}

fn figure(Plot { scales, shapes, fixed }: &Plot) -> String {
    let height = if scales.len() > 1 { 320.0 } else { 48.0 };
    let names: Vec<_> = scales.iter().map(|scale| escape(&scale.name)).collect();
    let mut svg = format!(
        "<svg class=\"plot\" role=\"img\" aria-label=\"The regions over {}\" width=\"{1}\" viewBox=\"0 0 {1} {2}\">\n",
        names.join(" and "),
        LEFT + WIDTH + 16.0,
        TOP + height + 48.0
    );
    svg += &format!(
        "<svg x=\"{LEFT}\" y=\"{TOP}\" width=\"{WIDTH}\" height=\"{height}\">\n{}</svg>\n",
        drawing(shapes, height)
    );
    svg += &format!("<path class=\"frame\" d=\"M{LEFT} {TOP}h{WIDTH}v{height}H{LEFT}z\"/>\n");
    svg.extend(scales.iter().enumerate().map(|(axis, scale)| labels(scale, axis == 1, height)));
    let fixed = if fixed.is_empty() { String::new() } else { format!("Drawn for <code>{}</code>. ", escape(fixed)) };
    format!(
        "<figure>\n{svg}</svg>\n<figcaption>{fixed}A thick line belongs to the region of its colour. \
         A blank part holds no case.</figcaption>\n</figure>\n"
    )
}

/// The areas, then the boundaries and points on top, and each region's number on its largest part.
fn drawing(shapes: &[(usize, Shape)], height: f64) -> String {
    let pixels = |[x, y]: &Spot| [x * WIDTH, (1.0 - y) * height];
    let mut paths = std::collections::BTreeMap::<(usize, usize), (&str, String)>::new();
    let mut middles = std::collections::BTreeMap::<usize, Vec<(usize, f64, Spot)>>::new();
    for (region, shape) in shapes {
        let (layer, class, from, to) = match shape {
            Shape::Patch(from, to) => (0, "patch", from, to),
            Shape::Boundary(from, to) => (1, "boundary", from, to),
            Shape::Dot(at) => (2, "dot", at, at),
        };
        let ([x0, y0], [x1, y1]) = (pixels(from), pixels(to));
        let outline = if layer == 0 { format!("H{x1:.1}V{y1:.1}H{x0:.1}z") } else { format!("L{x1:.1} {y1:.1}") };
        paths.entry((layer, *region)).or_insert((class, String::new())).1 += &format!("M{x0:.1} {y0:.1}{outline}");
        let size = if layer == 0 { ((x1 - x0) * (y1 - y0)).abs() } else { (x1 - x0).hypot(y1 - y0) };
        middles.entry(*region).or_default().push((layer, size, [(x0 + x1) / 2.0, (y0 + y1) / 2.0]));
    }
    let path = |((_, region), (class, outline)): ((usize, usize), (&str, String))| {
        format!("<path class=\"{class} r{}\" d=\"{outline}\"/>\n", region % HUES)
    };
    let mut text: String = paths.into_iter().map(path).collect();
    for (region, mut parts) in middles {
        let lowest = parts[0].0;
        parts.retain(|(layer, ..)| *layer == lowest);
        let [x, y] = median(&parts);
        let (x, y) = (x.clamp(10.0, WIDTH - 10.0), y.clamp(10.0, height - 10.0));
        text += &format!("<text class=\"number\" x=\"{x:.1}\" y=\"{y:.1}\">{}</text>\n", region + 1);
    }
    text
}

/// The middle of the part at which half of the total size is reached.
fn median(parts: &[(usize, f64, Spot)]) -> Spot {
    let mut left = parts.iter().map(|(_, size, _)| size).sum::<f64>() / 2.0;
    let reaches_half = |(_, size, _): &&(usize, f64, Spot)| {
        left -= size;
        left <= 0.0
    };
    parts.iter().find(reaches_half).unwrap_or(&parts[0]).2
}

fn labels(Scale { name, ticks }: &Scale, is_upright: bool, height: f64) -> String {
    let label = |class: &str, anchor: &str, [x, y]: Spot, text: &str| {
        format!("<text class=\"{class}\" text-anchor=\"{anchor}\" x=\"{x:.1}\" y=\"{y:.1}\">{}</text>\n", escape(text))
    };
    let tick = |(place, text): &(f64, String)| {
        let (x, y, bottom) = (LEFT + place * WIDTH, TOP + (1.0 - place) * height, TOP + height);
        if is_upright {
            format!("<path class=\"frame\" d=\"M{LEFT} {y:.1}h-5\"/>")
                + &label("tick", "end", [LEFT - 8.0, y + 5.0], text)
        } else {
            format!("<path class=\"frame\" d=\"M{x:.1} {bottom}v5\"/>")
                + &label("tick", "middle", [x, bottom + 20.0], text)
        }
    };
    let title = if is_upright {
        label("name", "start", [LEFT - 24.0, TOP - 12.0], name)
    } else {
        label("name", "middle", [LEFT + WIDTH / 2.0, TOP + height + 42.0], name)
    };
    ticks.iter().map(tick).collect::<String>() + &title
}
