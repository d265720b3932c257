//! Draws a few levels of a game tree as SVG, from left to right, with one leaf to a line. A narrow screen gets the same
//! tree as nested lists.

use super::figures::{Figures, class, is_table};
use crate::present::play::{Branch, Mark, Next, Position};
use maud::{Markup, html};

const LINE: usize = 26;
/// The distance between the lines of one leaf.
const CLOSE_LINE: usize = 17;
/// The width of a character of the labels, rounded up.
const LETTER: usize = 8;
const MOST_LEVELS: usize = 4;
/// A subgame is drawn in place only while the figure is narrower than this, and one off the play only while the
/// figure has fewer lines than this.
const WIDEST_START: usize = 520;
const MOST_LINES: usize = 20;

struct Drawing<'d, 'g> {
    figures: &'d mut Figures<'g>,
    edges: Vec<Markup>,
    labels: Vec<Markup>,
    /// The height taken so far.
    bottom: usize,
    /// The leaves drawn so far, and those that the branches still to be drawn will need.
    promised: usize,
    width: usize,
}

/// A part of the tree: the height at which its edge arrives, and the same part for the nested lists.
type Drawn = (usize, Markup);

pub fn draw(figures: &mut Figures, start: usize) -> Markup {
    let mut drawing = Drawing { figures, edges: Vec::new(), labels: Vec::new(), bottom: 0, promised: 1, width: 0 };
    let (_, list) = drawing.position(start, 2, 1);
    let (width, height) = (drawing.width + 8, drawing.bottom + 16);
    html! {
        svg role="img" aria-label="a game tree" width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) }
            style={ "min-width:" (width * 2 / 3) "px" } {
            @for part in drawing.edges.iter().chain(&drawing.labels) { (part) }
        }
        div.branches { (list) }
    }
}

fn shortened(text: &str) -> String {
    const LONGEST: usize = 80;
    if text.chars().count() > LONGEST { format!("{text:.LONGEST$}...") } else { text.into() }
}

fn width_of(text: &str) -> usize {
    text.chars().count() * LETTER
}

/// Of several movers, a deviation names only the one who deviates.
fn move_label(position: &Position, branch: &Branch) -> String {
    let main = position.main_branch().filter(|main| main.picks != branch.picks && position.movers.len() > 1);
    let moves = position
        .movers
        .iter()
        .zip(&branch.picks)
        .enumerate()
        .filter(|&(at, (_, &pick))| main.is_none_or(|main| main.picks[at] != pick));
    let text = moves
        .map(|(_, (mover, &pick))| format!("{} = {}", mover.place, mover.values[pick]))
        .collect::<Vec<_>>()
        .join(", ");
    shortened(&if main.is_some() { format!("but {text}") } else { text })
}

impl Drawing<'_, '_> {
    fn next_line(&mut self, distance: usize) -> usize {
        self.bottom += distance;
        self.bottom - 2
    }

    fn text(&mut self, x: usize, y: usize, class: &str, text: &str) {
        self.width = self.width.max(x + width_of(text));
        self.labels.push(html! { text x=(x) y=(y) class=(class) { (text) } });
    }

    fn leaf(&mut self, position: &Position, branch: &Branch, x: usize) -> Drawn {
        let (y, sequel, lines) = (self.next_line(LINE), self.figures.sequel(branch), &branch.label.lines);
        let class = if position.on_path && branch.mark != Mark::Plain { class(branch.mark) } else { "leaf" };
        for (at, line) in lines.iter().enumerate() {
            let y = if at == 0 { y } else { self.next_line(CLOSE_LINE) };
            self.text(x + 6, y + 4, class, &(shortened(line) + if at + 1 == lines.len() { &sequel } else { "" }));
        }
        (y, html! { span { (lines.join(" ")) (sequel) } })
    }

    /// Draws a position with its box's left edge at `x`.
    fn position(&mut self, number: usize, x: usize, level: usize) -> Drawn {
        let positions = &self.figures.game.positions;
        let position = &positions[number];
        let rest = position.movers.iter().find_map(|mover| mover.rest.as_deref());
        let (name, rest) = match &position.movers[..] {
            [only] => (only.agent.clone(), rest),
            movers => (format!("{} agents", movers.len()), rest.and(Some("other profiles"))),
        };
        let (standing, aside) = match position {
            Position { at_fault: true, .. } => ("fault", ""),
            Position { on_path: true, .. } => ("reached", ""),
            _ => ("aside", " aside"),
        };
        let labels: Vec<_> = position.branches.iter().map(|branch| move_label(position, branch)).collect();
        let right = x + width_of(&name) + 14;
        let (middle, bend) = (right + 13, right + 26);
        let end = bend + labels.iter().map(|label| width_of(label)).max().unwrap_or(0) + 8;
        self.promised += labels.len() + usize::from(rest.is_some()) - 1;

        let (mut heights, mut items) = (Vec::new(), Vec::new());
        for (branch, label) in position.branches.iter().zip(&labels) {
            let in_place = |next: &Position| {
                !is_table(next)
                    && level < MOST_LEVELS
                    && end < WIDEST_START
                    && (next.on_path && level == 1 || self.promised + next.branches.len() <= MOST_LINES)
            };
            let (y, sequel) = match branch.next {
                Next::Position(next) if in_place(&positions[next]) => self.position(next, end, level + 1),
                _ => self.leaf(position, branch, end),
            };
            self.text(bend + 2, y - 5, "move", label);
            heights.push(y);
            items.push(html! { li class={ (class(branch.mark)) (aside) } { i { (label) } " " (sequel) } });
        }
        if let Some(rest) = rest {
            let y = self.next_line(LINE);
            self.text(bend + 2, y - 4, "rest", &format!("and {rest}"));
            items.push(html! { li.rest { "and " (rest) } });
        }

        let y = (heights[0] + heights[heights.len() - 1]) / 2;
        let mut edges: Vec<_> = position.branches.iter().zip(heights).collect();
        edges.sort_by_key(|(branch, _)| branch.mark != Mark::Plain);
        for (branch, height) in edges {
            let curve = format!("M{right} {y}C{middle} {y} {middle} {height} {bend} {height}H{end}");
            self.edges.push(html! { path class={ (class(branch.mark)) (aside) } d=(curve) {} });
        }
        self.labels.push(html! {
            rect class=(standing) x=(x) y=(y - 10) width=(right - x) height="20" rx="10" {
                title { "line " (position.line) ": " (position.state) }
            }
        });
        self.text((x + right) / 2, y + 4, "agent", &name);
        if position.at_fault {
            let y = self.next_line(LINE);
            self.text(x, y, "breaks", "no pure equilibrium here");
        }
        let list = html! {
            b class=(standing) { (name) }
            ul { @for item in items { (item) } }
            @if position.at_fault { strong { "no pure equilibrium here" } }
        };
        (y, list)
    }
}
