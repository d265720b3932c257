//! What a strategy prescribes at each node of a game, and where play can go while some agents follow it.

use std::collections::BTreeSet;

use crate::oracle::eval::Env;
use crate::oracle::game::Game;
use crate::oracle::graph::{Branch, Cell, Node};
use crate::oracle::value::{Bindings, Value};
use crate::random::ast::Program;
use crate::random::strategies::Rule;

pub struct Following<'a> {
    pub game: &'a Game,
    /// By node, then by mover: a position in its menu. `None` if a cell has no rule, or the move is not on the menu.
    pub moves: Vec<Vec<Option<usize>>>,
}

/// What can come of some plays.
pub struct Prospect {
    pub outcomes: BTreeSet<usize>,
    pub may_be_endless: bool,
    /// Whether `post` allows nothing at the end of one of them.
    pub has_dead_end: bool,
}

impl<'a> Following<'a> {
    pub fn new(program: &Program, game: &'a Game, rules: &[Rule]) -> Self {
        let at = |node: &Node| {
            let Node::Step { choice, .. } = node else { return Vec::new() };
            let position = |(cell, menu): &(Cell, Vec<Value>)| {
                let value = prescribed(program, rules, &choice.state, *cell)?;
                menu.iter().position(|offered| *offered == value)
            };
            choice.menus.iter().map(position).collect()
        };
        Self { game, moves: game.nodes.iter().map(at).collect() }
    }

    /// Whether each of these agents that moves at a node makes the strategy's move in a branch.
    pub fn is_followed(&self, node: usize, branch: &Branch, followers: &[usize]) -> bool {
        let mut movers = self.game.nodes[node].movers().iter().enumerate();
        movers.all(|(at, mover)| !followers.contains(&mover.agent) || self.moves[node][at] == Some(branch.profile[at]))
    }

    fn successors(&self, node: usize, followers: &[usize]) -> Vec<usize> {
        let branches = self.game.nodes[node].branches().iter();
        branches.filter(|branch| self.is_followed(node, branch, followers)).map(|branch| branch.next).collect()
    }

    pub fn reachable(&self, from: impl IntoIterator<Item = usize>, followers: &[usize]) -> BTreeSet<usize> {
        let (mut seen, mut todo) = (BTreeSet::new(), Vec::from_iter(from));
        while let Some(node) = todo.pop() {
            if seen.insert(node) {
                todo.extend(self.successors(node, followers));
            }
        }
        seen
    }

    /// Of all plays from these nodes in which these agents follow, whatever the others do.
    pub fn prospect(&self, from: impl IntoIterator<Item = usize>, followers: &[usize]) -> Prospect {
        let reached = self.reachable(from, followers);
        let ends: Vec<_> = reached.iter().filter(|node| matches!(self.game.nodes[**node], Node::End(_))).collect();
        let mut outcomes: BTreeSet<_> = ends.iter().flat_map(|end| &self.game.finished[**end]).copied().collect();
        let has_dead_end = ends.iter().any(|end| self.game.finished[**end].is_empty());
        let may_be_endless = self.game.is_cyclic() && self.has_cycle(reached, followers);
        if may_be_endless {
            outcomes.extend(&self.game.endless);
        }
        Prospect { outcomes, may_be_endless, has_dead_end }
    }

    /// Drops each node with no successor left. Whatever stays leads to a cycle.
    fn has_cycle(&self, mut nodes: BTreeSet<usize>, followers: &[usize]) -> bool {
        loop {
            let before = nodes.clone();
            for node in before.iter().rev() {
                if !self.successors(*node, followers).iter().any(|next| nodes.contains(next)) {
                    nodes.remove(node);
                }
            }
            if nodes == before {
                return !nodes.is_empty();
            }
        }
    }
}

/// The strategy's move for a place, if each of its cells has a rule.
fn prescribed(program: &Program, rules: &[Rule], state: &Bindings, (var, element): Cell) -> Option<Value> {
    let (name, old) = &state[var];
    if let (Value::Array(items), None) = (old, element) {
        let each = (0..items.len()).map(|at| prescribed(program, rules, state, (var, Some(at))));
        return each.collect::<Option<_>>().map(Value::Array);
    }
    let before = Env::new(program, state);
    for Rule { place, value, binder } in rules.iter().filter(|rule| rule.place.var == *name) {
        let instances = binder.as_ref().map_or(Ok(vec![Vec::new()]), |binder| before.instances(binder));
        for bound in instances.expect("constant ends") {
            let env = before.with(&bound);
            let index = place.index.as_ref().map(|index| env.number(index).expect("a constant") as usize - 1);
            if index.is_none() || index == element {
                return Some(match (env.value(value).expect("no fault in a rule"), element) {
                    (Value::Array(mut items), Some(at)) => items.swap_remove(at),
                    (whole, _) => whole,
                });
            }
        }
    }
    None
}
