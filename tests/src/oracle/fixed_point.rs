//! Finds E as a fixed point of the choice rule on the graph of configurations, cycles included.

use std::collections::BTreeSet;

use super::game::Game;
use super::graph::{Branch, Mover, Node};
use super::outcome::Outcome;
use crate::random::ast::Endless;

/// A set of e-states: by node, then by outcome.
type Table = Vec<Vec<bool>>;

/// Whether an equilibrium may take a branch of a node.
type MayPlay<'a> = &'a dyn Fn(usize, &Branch) -> bool;

pub fn by_fixed_point(game: &Game) -> BTreeSet<Outcome> {
    outcomes_of_equilibria(game, &|_, _| true)
}

/// The outcomes of the equilibria that take only such branches, after every history.
pub(super) fn outcomes_of_equilibria(game: &Game, may_play: MayPlay) -> BTreeSet<Outcome> {
    let filled = |mark| vec![vec![mark; game.outcomes.len()]; game.nodes.len()];
    let table = match game.mode {
        Endless::Any => settle(filled(true), |table, node| rule(game, node, may_play, table, |next, o| table[next][o])),
        // A real outcome needs an equilibrium play that ends, so along that play it takes the least fixed point.
        Endless::Worst => {
            let mut outer = filled(true);
            loop {
                let inner = settle(filled(false), |inner, node| {
                    let along = |next: usize, o: usize| match game.outcomes[o] {
                        Outcome::Worst => outer[next][o],
                        Outcome::Values(_) => inner[next][o],
                    };
                    rule(game, node, may_play, &outer, along)
                });
                if inner == outer {
                    break outer;
                }
                outer = inner;
            }
        }
    };
    game.select(&table[0])
}

/// Recomputes rows until none changes. As `row` is monotone, a full table gives the greatest fixed point and an empty
/// one the least.
fn settle(mut table: Table, row: impl Fn(&Table, usize) -> Vec<bool>) -> Table {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for node in (0..table.len()).rev() {
            let new = row(&table, node);
            changed |= new != table[node];
            table[node] = new;
        }
    }
    table
}

/// The outcomes before a node. `along` says what equilibrium play may go on to; `off`, what any other profile may.
fn rule(game: &Game, node: usize, may_play: MayPlay, off: &Table, along: impl Fn(usize, usize) -> bool) -> Vec<bool> {
    let outcomes = 0..game.outcomes.len();
    match &game.nodes[node] {
        Node::End(_) => outcomes.map(|o| game.finished[node].contains(&o)).collect(),
        Node::Step { movers, branches, .. } => {
            let none_is_stuck = branches.iter().all(|branch| off[branch.next].contains(&true));
            let is_witness = |played: &Branch, o| {
                may_play(node, played)
                    && along(played.next, o)
                    && branches.iter().all(|other| is_deterred(game, movers, played, other, o, off))
            };
            outcomes.map(|o| none_is_stuck && branches.iter().any(|played| is_witness(played, o))).collect()
        }
    }
}

/// If `other` is one agent's deviation from `played`, it must allow an outcome that `o` is at least as good as.
fn is_deterred(game: &Game, movers: &[Mover], played: &Branch, other: &Branch, o: usize, off: &Table) -> bool {
    let mut deviators = (0..movers.len()).filter(|at| played.profile[*at] != other.profile[*at]);
    let (Some(deviator), None) = (deviators.next(), deviators.next()) else { return true };
    (0..game.outcomes.len()).any(|threat| off[other.next][threat] && game.at_least(movers[deviator].agent, o, threat))
}
