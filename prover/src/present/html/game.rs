//! The section of a page that draws one case's game.

use super::escape::escape;
use super::figures::{Figures, is_table, letter};
use super::tree;
use crate::present::play::{Branch, GameView, Mark, Next};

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
    let labels = if !game.labels_are_sets {
        "the outcome that the certificate names after a move"
    } else {
        "the equilibrium outcomes after a move"
    };
    let amber = if game.is_refuted { "the play on which the claim fails" } else { "a play that is no equilibrium" };
    let sentences = [
        (true, format!("Labels give <code>{}</code>: {labels}.", escape(&game.legend))),
        (
            has(&|branch| branch.mark == Mark::Played),
            "<span class=\"key played\">Blue</span> marks the equilibrium play, dashed where it is off the path."
                .into(),
        ),
        (
            has(&|branch| branch.mark == Mark::Stable),
            "<span class=\"key stable\">Boxed</span> cells are the other equilibria of their table.".into(),
        ),
        (has(&|branch| branch.mark == Mark::Leads), format!("<span class=\"key leads\">Amber</span> marks {amber}.")),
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
