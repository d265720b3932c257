//! Cuts a game into figures along its play: a payoff table for a choice of two agents, and trees for the rest.

use super::escape::escape;
use crate::present::play::{Branch, GameView, Mark, MoverView, Next, Position};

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

    pub fn table(&mut self, position: &Position) -> String {
        let [rows, columns] = [&position.movers[0], &position.movers[1]];
        let title = |mover: &MoverView| format!("{}<br><code>{}</code>", escape(&mover.agent), escape(&mover.place));
        let mut html = format!(
            "<table class=\"payoffs\">\n<tr><td colspan=\"2\"></td><th class=\"second\" colspan=\"{}\">{}</th></tr>\n<tr><td colspan=\"2\"></td>",
            columns.values.len(),
            title(columns).replace("<br>", " ")
        );
        html.extend(columns.values.iter().map(|value| format!("<th>{}</th>", escape(value))));
        for (row, branches) in position.branches.chunks(columns.values.len()).enumerate() {
            let first = if row == 0 {
                format!("<th class=\"first\" rowspan=\"{}\">{}</th>", rows.values.len(), title(rows))
            } else {
                String::new()
            };
            html += &format!("</tr>\n<tr>{first}<th>{}</th>", escape(&rows.values[row]));
            for branch in branches {
                html += &format!(
                    "<td class=\"{}\">{}{}</td>",
                    class(branch.mark),
                    escape(&branch.outcome[1]),
                    self.sequel(branch)
                );
            }
        }
        html + "</tr>\n</table>\n"
    }
}
