//! Finds moves for random strategies to be made of. No verdict rests on them.

use quickcheck::Gen;

use super::Games;
use crate::oracle::game::Game;
use crate::oracle::graph::{Branch, Node};
use crate::oracle::value::{Bindings, Value};
use crate::random::Dice;
use crate::random::ast::Name;

/// A move for one cell in one state.
#[derive(Clone)]
pub struct Decision {
    pub state: Bindings,
    pub var: Name,
    /// Counts from 0.
    pub element: Option<usize>,
    pub value: Value,
}

#[derive(Clone, Copy)]
pub enum Player {
    /// Takes any move on the menu.
    Random,
    /// Works back from the end, and takes moves that are best replies to each other where there are such.
    Rational,
}

impl Games {
    /// Two choices may be made in the same state, and then the decision for the later one comes first.
    pub(crate) fn decisions(&self, g: &mut Gen, player: Player) -> Vec<Decision> {
        let mut decisions = Vec::new();
        for game in self.cases.iter().flat_map(|(_, game)| game) {
            let endless = g.choose(&game.endless).copied();
            let (seen, worth) = (vec![false; game.nodes.len()], vec![endless; game.nodes.len()]);
            Induction { game, player, seen, worth, decisions: &mut decisions }.visit(g, 0);
        }
        decisions
    }
}

struct Induction<'a> {
    game: &'a Game,
    player: Player,
    seen: Vec<bool>,
    /// The outcome that each node leads to. A node that is still being visited is on a cycle.
    worth: Vec<Option<usize>>,
    decisions: &'a mut Vec<Decision>,
}

impl Induction<'_> {
    fn visit(&mut self, g: &mut Gen, node: usize) {
        if std::mem::replace(&mut self.seen[node], true) {
            return;
        }
        let Node::Step { branches, choice, .. } = &self.game.nodes[node] else {
            self.worth[node] = g.choose(&self.game.finished[node]).copied();
            return;
        };
        branches.iter().for_each(|branch| self.visit(g, branch.next));
        let is_rational = matches!(self.player, Player::Rational);
        let stable: Vec<_> = branches.iter().filter(|branch| is_rational && self.is_stable(node, branch)).collect();
        let played = if stable.is_empty() { &branches[g.below(branches.len())] } else { g.pick(&stable) };
        self.worth[node] = self.worth[played.next];
        for (((var, element), menu), pick) in choice.menus.iter().zip(&played.profile) {
            let decision = |element, value: &Value| Decision {
                state: choice.state.clone(),
                var: choice.state[*var].0,
                element,
                value: value.clone(),
            };
            match &menu[*pick] {
                Value::Array(items) => {
                    self.decisions.extend((0..).zip(items).map(|(at, item)| decision(Some(at), item)))
                }
                value => self.decisions.push(decision(*element, value)),
            }
        }
    }

    fn is_stable(&self, node: usize, played: &Branch) -> bool {
        let movers = self.game.nodes[node].movers();
        self.game.nodes[node].branches().iter().all(|other| {
            let mut deviators = (0..movers.len()).filter(|at| played.profile[*at] != other.profile[*at]);
            match (deviators.next(), deviators.next(), self.worth[played.next], self.worth[other.next]) {
                (Some(at), None, Some(own), Some(gained)) => self.game.at_least(movers[at].agent, own, gained),
                _ => true,
            }
        })
    }
}
