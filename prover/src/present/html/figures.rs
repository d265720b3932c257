//! Cuts a game into figures along its play: a payoff table for a choice of two agents, and trees for the rest.

use super::{escape, tree};
use crate::present::play::{Branch, GameView, Mark, MoverView, Next, Position};

const MOST_FIGURES: usize = 9;

/// The positions at which figures start, in order.
pub struct Figures<'g> {
    pub game: &'g GameView,
    starts: Vec<usize>,
    pub folded: bool,
}

pub fn is_table(position: &Position) -> bool {
    position.movers.len() == 2
}

fn letter(figure: usize) -> char {
    char::from(b'A' + figure as u8)
}

pub fn class(mark: Mark) -> &'static str {
    match mark {
        Mark::Plain => "plain",
        Mark::Played => "played",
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

    fn table(&mut self, position: &Position) -> String {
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

pub fn game(game: &GameView) -> String {
    let case = if game.case.is_empty() { String::new() } else { format!(" for <code>{}</code>", escape(&game.case)) };
    let mut html = format!("<h3>The game{case}</h3>\n");
    if game.positions.is_empty() {
        return html + "<p>Nobody moves.</p>\n";
    }
    let (mut figures, mut number) = (Figures { game, starts: vec![0], folded: false }, 0);
    html += "<div class=\"figures\">\n";
    while let Some(&start) = figures.starts.get(number) {
        let position = &game.positions[start];
        let drawing = if is_table(position) { figures.table(position) } else { tree::draw(&mut figures, start) };
        let state = if position.state.is_empty() {
            String::new()
        } else {
            format!(", <code>{}</code>", escape(&position.state))
        };
        let fault = if position.at_fault && is_table(position) { " class=\"fault\"" } else { "" };
        let remark = if fault.is_empty() { "" } else { "<br><strong>This subgame has no pure equilibrium.</strong>" };
        html += &format!(
            "<figure{fault}><figcaption><b>{}</b> line {}{state}{remark}</figcaption>\n<div class=\"scroll\">{drawing}</div></figure>\n",
            letter(number),
            position.line
        );
        number += 1;
    }
    html + "</div>\n" + &legend(game, figures.folded)
}

fn legend(game: &GameView, folded: bool) -> String {
    let has =
        |wanted: &dyn Fn(&Branch) -> bool| game.positions.iter().flat_map(|position| &position.branches).any(wanted);
    let partial = game
        .positions
        .iter()
        .any(|position| is_table(position) && position.movers.iter().any(|mover| mover.rest.is_some()));
    let labels = if game.outcome.is_some() {
        "the outcome that the certificate names after a move"
    } else {
        "the equilibrium outcomes after a move"
    };
    let sentences = [
        (true, format!("Labels give <code>{}</code>: {labels}.", escape(&game.legend))),
        (
            has(&|branch| branch.mark == Mark::Played),
            "<span class=\"key played\">Blue</span> marks the equilibrium play, dashed where it is off the path."
                .into(),
        ),
        (
            has(&|branch| branch.mark == Mark::Leads),
            "<span class=\"key leads\">Amber</span> marks the play on which the claim fails.".into(),
        ),
        (
            has(&|branch| branch.mark == Mark::Breaks),
            "<span class=\"key breaks\">Red</span> marks the move that breaks it.".into(),
        ),
        (has(&|branch| matches!(branch.next, Next::Again(_))), "↺ returns to an earlier state.".into()),
        (folded, "The game is folded: … stands for a subgame that is not drawn.".into()),
        (partial, "The tables show only some values of each menu.".into()),
    ];
    format!(
        "<p class=\"note\">{}</p>\n",
        sentences.into_iter().filter(|(shown, _)| *shown).map(|(_, sentence)| sentence).collect::<Vec<_>>().join(" ")
    )
}
