//! A web page with regions of the parameters: a plot, and what holds in each.

use super::plot::{Plot, Scale, Shape, Spot};
use crate::messages::diagnostic::Diagnostic;
use crate::present::html::frame::{document, listing, warnings};
use crate::present::subject::Subject;
use maud::{Markup, html};
use std::collections::BTreeMap;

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

/// A claim as it is written, with the warnings about it alone.
pub struct Statement {
    pub text: String,
    pub warnings: Vec<Diagnostic>,
}

pub struct Section<'s> {
    pub heading: String,
    /// The claim that it is about, if any.
    pub claim: Option<&'s Statement>,
    pub plot: Option<&'s Plot>,
    pub entries: Vec<Entry>,
}

pub fn page(subject: &Subject, command: &str, sections: &[Section]) -> String {
    let body = html! {
        header { p.kind { "Mechanism" } h1 { (subject.mechanism) } }
        div.theorem {
            h2 { "What this page is about " span.badge.open { "not checked" } }
            p { "Subgame-perfect equilibria in pure strategies." }
            dl { @for (caption, text) in &subject.premises { dt { (caption) } dd { code { (text) } } } }
            p {
                "The prover found these answers, and the checker has not seen them. "
                code { "mpl-prove " (command) " --claims" } " prints claims that certify them."
            }
            (warnings(&subject.with_lines(&subject.warnings)))
        }
        @for Section { heading, claim, plot, entries } in sections {
            section {
                h2 { (heading) }
                @if let Some(claim) = claim {
                    div.theorem { code { (claim.text) } (warnings(&subject.with_lines(&claim.warnings))) }
                }
                @if let Some(plot) = plot { (figure(plot)) }
                ol.regions { @for (region, one) in entries.iter().enumerate() { (entry(region, one)) } }
            }
        }
        (listing(&subject.source))
    };
    document(&subject.mechanism, include_str!("page.css"), body)
}

fn entry(region: usize, Entry { when, lines }: &Entry) -> Markup {
    html! {
        li class={ "r" (region % HUES) } {
            b { (region + 1) }
            div {
                @if when == "true" { p { "In all cases" } } @else if !when.is_empty() { p { "When " code { (when) } } }
                @for (words, formula) in lines { p { (words) " " code { (formula) } } }
            }
        }
    }
}

fn figure(Plot { scales, shapes, fixed }: &Plot) -> Markup {
    let height = if scales.len() > 1 { 320.0 } else { 48.0 };
    let names: Vec<_> = scales.iter().map(|scale| scale.name.as_str()).collect();
    let (whole_width, whole_height) = (LEFT + WIDTH + 16.0, TOP + height + 48.0);
    html! {
        figure {
            svg.plot role="img" aria-label={ "The regions over " (names.join(" and ")) } width=(whole_width)
                viewBox={ "0 0 " (whole_width) " " (whole_height) } {
                svg x=(LEFT) y=(TOP) width=(WIDTH) height=(height) { (drawing(shapes, height)) }
                path.frame d=(format!("M{LEFT} {TOP}h{WIDTH}v{height}H{LEFT}z")) {}
                @for (axis, scale) in scales.iter().enumerate() { (labels(scale, axis == 1, height)) }
            }
            figcaption {
                @if !fixed.is_empty() { "Drawn for " code { (fixed) } ". " }
                "A thick line belongs to the region of its colour. A blank part belongs to none."
            }
        }
    }
}

/// The areas, then the boundaries and points on top, and each region's number on its largest part.
fn drawing(shapes: &[(usize, Shape)], height: f64) -> Markup {
    let pixels = |[x, y]: &Spot| [x * WIDTH, (1.0 - y) * height];
    let mut paths = BTreeMap::<(usize, usize), (&str, String)>::new();
    let mut middles = BTreeMap::<usize, Vec<(usize, f64, Spot)>>::new();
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
    let number = |region: usize, mut parts: Vec<(usize, f64, Spot)>| {
        let lowest = parts[0].0;
        parts.retain(|(layer, ..)| *layer == lowest);
        let [x, y] = median(&parts);
        let spot = [x.clamp(10.0, WIDTH - 10.0), y.clamp(10.0, height - 10.0)];
        label("number", "middle", spot, &(region + 1).to_string())
    };
    html! {
        @for ((_, region), (class, outline)) in paths { path class={ (class) " r" (region % HUES) } d=(outline) {} }
        @for (region, parts) in middles { (number(region, parts)) }
    }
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

fn label(class: &str, anchor: &str, [x, y]: Spot, text: &str) -> Markup {
    html! { text class=(class) text-anchor=(anchor) x=(format!("{x:.1}")) y=(format!("{y:.1}")) { (text) } }
}

fn labels(Scale { name, ticks }: &Scale, is_upright: bool, height: f64) -> Markup {
    let bottom = TOP + height;
    html! {
        @if is_upright {
            @for (place, text) in ticks {
                @let y = bottom - place * height;
                path.frame d=(format!("M{LEFT} {y:.1}h-5")) {}
                (label("tick", "end", [LEFT - 8.0, y + 5.0], text))
            }
            (label("name", "start", [LEFT - 24.0, TOP - 12.0], name))
        } @else {
            @for (place, text) in ticks {
                @let x = LEFT + place * WIDTH;
                path.frame d=(format!("M{x:.1} {bottom}v5")) {}
                (label("tick", "middle", [x, bottom + 20.0], text))
            }
            (label("name", "middle", [LEFT + WIDTH / 2.0, bottom + 42.0], name))
        }
    }
}
