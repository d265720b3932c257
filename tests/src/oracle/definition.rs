//! Finds E by the paper's definition: every outcome function, strategy profile, subgame and deviating strategy.
//!
//! The tree leaves out steps without a choice: the subgame before such a step has the same strategies and plays as
//! the one after it. So a loop without a choice that never ends is just one more terminal history.

use std::collections::BTreeSet;
use std::ops::Range;

use super::game::Game;
use super::graph::{Mover, Node};
use super::outcome::Outcome;

const MAX_HISTORIES: usize = 80;

/// The most pairs of an outcome function and a strategy profile.
pub(super) const MAX_PAIRS: usize = 5000;

/// `None` if the tree of histories is infinite or too large.
pub fn by_definition(game: &Game) -> Option<BTreeSet<Outcome>> {
    let tree = Tree::new(game)?;
    let (function_sizes, profile_sizes) = (tree.function_sizes(), tree.profile_sizes());
    let pairs = function_sizes.iter().chain(&profile_sizes).fold(1, |pairs: usize, size| pairs.saturating_mul(*size));
    if pairs > MAX_PAIRS {
        return None;
    }

    let mut in_e = vec![false; game.outcomes.len()];
    tree.for_all_functions(|function| {
        for_all_tuples(&profile_sizes, |profile| {
            let outcome = function[tree.run(0, profile)];
            in_e[outcome] = in_e[outcome] || tree.is_subgame_perfect(game, function, profile);
            true
        })
    });
    Some(game.select(&in_e))
}

/// An outcome function gives an outcome to each of `terminals`; a strategy profile, a move to each of `decisions`.
#[derive(Default)]
pub(super) struct Tree<'a> {
    pub histories: Vec<History<'a>>,
    /// For each terminal history, the outcomes that it may get.
    pub terminals: Vec<&'a [usize]>,
    /// One for each history and each agent who moves after it.
    pub decisions: Vec<Mover>,
}

#[derive(Default)]
pub(super) struct History<'a> {
    /// The node of its choice, if it ends at one.
    pub node: usize,
    /// Its position in `terminals`, if it is one.
    pub terminal: Option<usize>,
    /// The decisions made right here.
    pub here: Range<usize>,
    /// The decisions of the whole subgame.
    subgame: Range<usize>,
    /// The history that each combination of moves leads to.
    pub children: Vec<(&'a [usize], usize)>,
}

impl<'a> Tree<'a> {
    /// `None` if there are too many histories.
    pub fn new(game: &'a Game) -> Option<Self> {
        let mut tree = Self::default();
        tree.unfold(game, 0)?;
        Some(tree)
    }

    pub fn function_sizes(&self) -> Vec<usize> {
        self.terminals.iter().map(|allowed| allowed.len()).collect()
    }

    pub fn profile_sizes(&self) -> Vec<usize> {
        self.decisions.iter().map(|mover| mover.menu_size).collect()
    }

    pub fn for_all_functions(&self, mut test: impl FnMut(&[usize]) -> bool) -> bool {
        for_all_tuples(&self.function_sizes(), |picks| {
            let function: Vec<_> = self.terminals.iter().zip(picks).map(|(allowed, pick)| allowed[*pick]).collect();
            test(&function)
        })
    }

    fn unfold(&mut self, game: &'a Game, node: usize) -> Option<usize> {
        let at = self.histories.len();
        if at == MAX_HISTORIES {
            return None;
        }
        self.histories.push(History::default());
        let allowed = match next_stop(game, node).map(|stop| (stop, &game.nodes[stop])) {
            None => &game.endless,
            Some((stop, Node::End(_))) => &game.finished[stop],
            Some((stop, Node::Step { movers, branches, .. })) => {
                let first = self.decisions.len();
                self.decisions.extend(movers);
                for branch in branches {
                    let child = self.unfold(game, branch.next)?;
                    self.histories[at].children.push((&branch.profile, child));
                }
                self.histories[at].node = stop;
                self.histories[at].here = first..first + movers.len();
                self.histories[at].subgame = first..self.decisions.len();
                return Some(at);
            }
        };
        self.histories[at].terminal = Some(self.terminals.len());
        self.terminals.push(allowed);
        Some(at)
    }

    /// The terminal history that a profile leads to from `from`.
    pub fn run(&self, from: usize, profile: &[usize]) -> usize {
        let history = &self.histories[from];
        history.terminal.unwrap_or_else(|| {
            let played = &profile[history.here.clone()];
            let (_, child) = history.children.iter().find(|(moves, _)| *moves == played).expect("moves on the menus");
            self.run(*child, profile)
        })
    }

    pub fn is_subgame_perfect(&self, game: &Game, function: &[usize], profile: &[usize]) -> bool {
        // Small subgames come first, as they are the cheapest to refute. A terminal one has no strategies to compare.
        let mut subgames = (0..self.histories.len()).rev().filter(|root| self.histories[*root].terminal.is_none());
        subgames.all(|root| self.is_nash(game, function, profile, root))
    }

    fn is_nash(&self, game: &Game, function: &[usize], profile: &[usize], root: usize) -> bool {
        let outcome = function[self.run(root, profile)];
        (0..game.agents()).all(|agent| {
            let decisions = self.histories[root].subgame.clone();
            let own: Vec<_> = decisions.filter(|decision| self.decisions[*decision].agent == agent).collect();
            let sizes: Vec<_> = own.iter().map(|decision| self.decisions[*decision].menu_size).collect();
            let mut deviation = profile.to_vec();
            for_all_tuples(&sizes, |strategy| {
                own.iter().zip(strategy).for_each(|(decision, pick)| deviation[*decision] = *pick);
                game.at_least(agent, outcome, function[self.run(root, &deviation)])
            })
        })
    }
}

/// The next choice or end, unless the play goes round forever without one.
fn next_stop(game: &Game, mut node: usize) -> Option<usize> {
    for _ in 0..game.nodes.len() {
        match &game.nodes[node] {
            Node::Step { movers, branches, .. } if movers.is_empty() => node = branches[0].next,
            _ => return Some(node),
        }
    }
    None
}

/// Whether `test` holds of each tuple whose entries are below `sizes`.
pub(super) fn for_all_tuples(sizes: &[usize], mut test: impl FnMut(&[usize]) -> bool) -> bool {
    if sizes.contains(&0) {
        return true;
    }
    let mut tuple = vec![0; sizes.len()];
    while test(&tuple) {
        let Some(at) = (0..sizes.len()).find(|at| tuple[*at] + 1 < sizes[*at]) else { return true };
        tuple[..at].fill(0);
        tuple[at] += 1;
    }
    false
}
