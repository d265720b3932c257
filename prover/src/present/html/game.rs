//! The section of a page that draws one case's game.

use super::figures::{Figures, class, is_table, letter};
use super::tree;
use crate::present::play::{Branch, GameView, Mark, Next, Position, Theme};
use maud::{Markup, html};

pub fn game(game: &GameView, tells_the_play: bool) -> Markup {
    let starts = if game.positions.is_empty() { Vec::new() } else { vec![0] };
    let (mut figures, mut drawn) = (Figures { game, starts, folded: false }, Vec::new());
    while let Some(&start) = figures.starts.get(drawn.len()) {
        drawn.push(figure(&mut figures, start, letter(drawn.len())));
    }
    html! {
        h3 { "The game" @if !game.case.is_empty() { " for " code { (game.case) } } }
        @if drawn.is_empty() {
            p { "Nobody moves." }
        } @else {
            div.figures { @for figure in drawn { (figure) } }
            (legend(game, figures.folded))
            @if tells_the_play { (play(game)) }
        }
    }
}

fn figure(figures: &mut Figures, start: usize, letter: char) -> Markup {
    let position = &figures.game.positions[start];
    let is_fault = position.at_fault && is_table(position);
    html! {
        figure class=[is_fault.then_some("fault")] {
            figcaption {
                b { (letter) } " line " (position.line)
                @if !position.state.is_empty() { ", " code { (position.state) } }
                @if is_fault { br; strong { "This subgame has no pure equilibrium." } }
            }
            div.scroll { @if is_table(position) { (figures.table(position)) } @else { (tree::draw(figures, start)) } }
        }
    }
}

/// The play that matters, move by move, with what each move brings about.
fn play(game: &GameView) -> Markup {
    let goes_on = game.path().last().and_then(Position::main_branch).is_some_and(|last| last.next != Next::End);
    html! {
        h3 { (game.title()) }
        ol.play {
            @for position in game.path().filter(|position| position.at_fault || position.main_branch().is_some()) {
                li {
                    @if let Some(main) = position.main_branch() {
                        (position.moves(main, |_| true))
                        @if !position.effect.is_empty() { ", so " (position.effect) }
                    }
                    @if position.at_fault { strong { " The subgame that starts here has no pure equilibrium." } }
                    @for branch in position.branches.iter().filter(|branch| branch.mark == Mark::Breaks) {
                        br;
                        strong { "but if " (position.moves(branch, |_| true)) ": " (position.remark(branch).unwrap_or_default()) }
                    }
                }
            }
        }
        p.ending {
            @if goes_on { "The play goes on. " }
            @if let Some(outcome) = &game.outcome {
                (if game.has_totals { "The expected total of the whole game is " } else { "The outcome is " }) (outcome) ". "
            }
            @if let Some(payoffs) = &game.payoffs { "It pays " (payoffs) "." }
        }
    }
}

fn legend(game: &GameView, folded: bool) -> Markup {
    let branches = || game.positions.iter().flat_map(|position| &position.branches);
    let is_partial = |position: &Position| is_table(position) && position.movers.iter().any(|own| own.rest.is_some());
    let amber = if game.is_refuted { "the play on which the claim fails" } else { "a play that is no equilibrium" };
    let equilibrium = "marks the equilibrium play, dashed where it is off the path";
    let (labelled, blue) = match (game.theme, game.is_refuted) {
        (Theme::AllEquilibria, _) => ("the equilibrium outcomes", equilibrium),
        (Theme::OneEquilibrium, _) => ("the outcome that the certificate names", equilibrium),
        (Theme::Strategy, false) => ("the outcome if all follow the strategy", "marks the strategy's play"),
        (Theme::Strategy, true) => {
            ("the outcome of the play that is drawn", "marks the play in which the agent follows")
        }
    };
    let colours = [
        (Mark::Played, "Blue", blue.into()),
        (Mark::Stable, "Boxed", "cells are the other equilibria of their table".into()),
        (Mark::Leads, "Amber", format!("marks {amber}")),
        (Mark::Breaks, "Red", "marks the move that breaks it".into()),
    ];
    html! {
        p.note {
            "Labels give " code { (game.legend.outcomes) } ": "
            (labelled)
            (if game.has_totals { " after a move, as an expected total from that move on. " } else { " after a move. " }) (game.legend.payoffs)
            @for (mark, name, meaning) in colours {
                @if branches().any(|branch| branch.mark == mark) {
                    " " span.key.(class(mark)) { (name) } " " (meaning) "."
                }
            }
            @if branches().any(|branch: &Branch| matches!(branch.next, Next::Again(_))) {
                " ↺ returns to an earlier state."
            }
            @if folded { " The game is folded: … stands for a subgame that is not drawn." }
            @if game.positions.iter().any(is_partial) { " The tables show only some values of each menu." }
        }
    }
}
