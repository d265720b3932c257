//! Draws a few levels of a game tree as SVG, from left to right, with one leaf to a line. A narrow screen gets the same
//! tree as nested lists.

use super::escape::escape;
use super::figures::{Figures, class, is_table};
use crate::present::play::{Branch, Mark, Next, Position};

const LINE: usize = 26;
/// The width of a character of the labels, rounded up.
const LETTER: usize = 8;
const MOST_LEVELS: usize = 4;
/// A subgame is drawn in place only while the figure is narrower than this, and one off the play only while the
/// figure has fewer lines than this.
const WIDEST_START: usize = 520;
const MOST_LINES: usize = 20;

struct Drawing<'d, 'g> {
    figures: &'d mut Figures<'g>,
    edges: String,
    labels: String,
    list: String,
    lines: usize,
    /// The lines taken so far, and those that the branches still to be drawn will need.
    promised: usize,
    width: usize,
}

pub fn draw(figures: &mut Figures, start: usize) -> String {
    let mut drawing = Drawing {
        figures,
        edges: String::new(),
        labels: String::new(),
        list: String::new(),
        lines: 0,
        promised: 1,
        width: 0,
    };
    drawing.position(start, 2, 1);
    let (width, height) = (drawing.width + 8, drawing.lines * LINE + 16);
    format!(
        "<svg role=\"img\" aria-label=\"a game tree\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" style=\"min-width:{}px\">\n{}{}</svg>\n<div class=\"branches\">{}</div>\n",
        width * 2 / 3,
        drawing.edges,
        drawing.labels,
        drawing.list
    )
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
    if main.is_some() { format!("but {text:.80}") } else { format!("{text:.80}") }
}

impl Drawing<'_, '_> {
    fn next_line(&mut self) -> usize {
        self.lines += 1;
        self.lines * LINE - 2
    }

    fn text(&mut self, x: usize, y: usize, class: &str, text: &str) {
        self.width = self.width.max(x + width_of(text));
        self.labels += &format!("<text x=\"{x}\" y=\"{y}\" class=\"{class}\">{}</text>\n", escape(text));
    }

    /// Draws a position with its box's left edge at `x`, and returns the height of the box.
    fn position(&mut self, number: usize, x: usize, level: usize) -> usize {
        let position = &self.figures.game.positions[number];
        let name = if let [only] = &position.movers[..] {
            only.agent.clone()
        } else {
            format!("{} agents", position.movers.len())
        };
        let labels: Vec<_> = position.branches.iter().map(|branch| move_label(position, branch)).collect();
        let (right, rests) =
            (x + width_of(&name) + 14, position.movers.iter().filter(|mover| mover.rest.is_some()).count().min(1));
        let (bend, mut heights) = (right + 26, Vec::new());
        let end = bend + labels.iter().map(|label| width_of(label)).max().unwrap_or(0) + 8;
        self.promised += labels.len() + rests - 1;
        let (standing, aside) = match position {
            Position { at_fault: true, .. } => ("fault", ""),
            Position { on_path: true, .. } => ("reached", ""),
            _ => ("aside", " aside"),
        };
        self.list += &format!("<b class=\"{standing}\">{}</b>\n<ul>\n", escape(&name));
        for (branch, label) in position.branches.iter().zip(&labels) {
            self.list += &format!("<li class=\"{}{aside}\"><i>{}</i> ", class(branch.mark), escape(label));
            let in_place = |next: &Position| {
                !is_table(next)
                    && level < MOST_LEVELS
                    && end < WIDEST_START
                    && (next.on_path && level == 1 || self.promised + next.branches.len() <= MOST_LINES)
            };
            let y = match branch.next {
                Next::Position(next) if in_place(&self.figures.game.positions[next]) => {
                    self.position(next, end, level + 1)
                }
                _ => {
                    let (y, sequel) = (self.next_line(), self.figures.sequel(branch));
                    let on_path = position.on_path && branch.mark != Mark::Plain;
                    self.list += &format!("<span>{}{sequel}</span>", escape(&branch.outcome[1]));
                    self.text(
                        end + 6,
                        y + 4,
                        if on_path { class(branch.mark) } else { "leaf" },
                        &format!("{:.90}{sequel}", branch.outcome[1]),
                    );
                    y
                }
            };
            self.text(bend + 2, y - 5, "move", label);
            heights.push(y);
            self.list += "</li>\n";
        }
        if let Some(rest) = position.movers.iter().find_map(|mover| mover.rest.as_ref()) {
            let (y, rest) = (self.next_line(), if position.movers.len() == 1 { rest } else { "other profiles" });
            self.text(bend + 2, y - 4, "rest", &format!("and {rest}"));
            self.list += &format!("<li class=\"rest\">and {}</li>\n", escape(rest));
        }
        self.list += if position.at_fault { "</ul><strong>no pure equilibrium here</strong>\n" } else { "</ul>\n" };
        let y = (heights[0] + heights[heights.len() - 1]) / 2;
        let mut edges: Vec<_> = position.branches.iter().zip(heights).collect();
        edges.sort_by_key(|(branch, _)| branch.mark != Mark::Plain);
        for (branch, height) in edges {
            let middle = right + 13;
            self.edges += &format!(
                "<path class=\"{}{aside}\" d=\"M{right} {y}C{middle} {y} {middle} {height} {bend} {height}H{end}\"/>\n",
                class(branch.mark)
            );
        }
        self.labels += &format!(
            "<rect class=\"{standing}\" x=\"{x}\" y=\"{}\" width=\"{}\" height=\"20\" rx=\"10\"><title>line {}: {}</title></rect>\n",
            y - 10,
            right - x,
            position.line,
            escape(&position.state)
        );
        self.text((x + right) / 2, y + 4, "agent", &name);
        if position.at_fault {
            let y = self.next_line();
            self.text(x, y, "breaks", "no pure equilibrium here");
        }
        y
    }
}
