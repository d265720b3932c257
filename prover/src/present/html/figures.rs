//! Cuts a game into figures along its play: a payoff table for a choice of two agents, and trees for the rest.

use crate::present::play::{Branch, GameView, Mark, Next, Position};
use maud::{Markup, html};

const MOST_FIGURES: usize = 9;

/// The positions at which figures start, in order.
pub struct Figures<'g> {
    pub game: &'g GameView,
    pub starts: Vec<usize>,
    pub folded: bool,
}

pub fn is_table(position: &Position) -> bool {
    position.movers.len() == 2
}

pub fn letter(figure: usize) -> char {
    char::from(b'A' + figure as u8)
}

pub fn class(mark: Mark) -> &'static str {
    match mark {
        Mark::Plain => "plain",
        Mark::Played => "played",
        Mark::Stable => "stable",
        Mark::Leads => "leads",
        Mark::Breaks => "breaks",
    }
}

impl Figures<'_> {
    /// What follows a branch whose subgame is not drawn in place. A subgame on the play gets a figure of its own.
    pub fn sequel(&mut self, branch: &Branch) -> String {
        match branch.next {
            Next::End => String::new(),
            Next::Again(_) => " ↺".into(),
            Next::Position(next) if self.game.positions[next].on_path && self.starts.len() < MOST_FIGURES => {
                self.starts.push(next);
                format!(" → {}", letter(self.starts.len() - 1))
            }
            _ => {
                self.folded = true;
                " …".into()
            }
        }
    }

    pub fn table(&mut self, position: &Position) -> Markup {
        let [rows, columns] = [&position.movers[0], &position.movers[1]];
        html! {
            table.payoffs {
                tr {
                    td colspan="2" {}
                    th.second colspan=(columns.values.len()) { (columns.agent) " " code { (columns.place) } }
                }
                tr { td colspan="2" {} @for value in &columns.values { th { (value) } } }
                @for (row, branches) in position.branches.chunks(columns.values.len()).enumerate() {
                    tr {
                        @if row == 0 { th.first rowspan=(rows.values.len()) { (rows.agent) br; code { (rows.place) } } }
                        th { (rows.values[row]) }
                        @for branch in branches {
                            td class=(class(branch.mark)) {
                                (branch.label.lines.join("\n").replace(" pays ", "\npays ")) (self.sequel(branch))
                            }
                        }
                    }
                }
            }
        }
    }
}
