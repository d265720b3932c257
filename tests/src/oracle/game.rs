//! A case's game: its graph, the outcomes that each play may get, and the agents' preferences.

use std::collections::BTreeSet;

use super::eval::{Env, Fault};
use super::graph::{self, Node};
use super::outcome::{self, Outcome, Rank};
use super::value::Bindings;
use crate::random::ast::{Endless, Expr, Program};

/// Why a case has no known set E.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unsolved {
    Fault(Fault),
    /// Under `endless any`, an endless play may get any of infinitely many outcomes.
    Undecided,
}

/// The solvers name an outcome by its position in `outcomes`.
pub struct Game {
    pub(super) nodes: Vec<Node>,
    /// All that any play may get.
    pub(super) outcomes: Vec<Outcome>,
    /// For each node at which the play is over, the outcomes that meet `post`.
    pub(super) finished: Vec<Vec<usize>>,
    /// What an endless play may get; nothing if there is no such play.
    pub(super) endless: Vec<usize>,
    /// Whether `endless` is only a sample of infinitely many outcomes.
    pub(super) is_sampled: bool,
    pub(super) mode: Endless,
    /// By agent, then by outcome.
    ranks: Vec<Vec<Rank>>,
}

impl Game {
    pub(super) fn new(program: &Program, start: &Bindings) -> Result<Self, Unsolved> {
        let game = Self::sampled(program, start).map_err(Unsolved::Fault)?;
        if game.is_sampled { Err(Unsolved::Undecided) } else { Ok(game) }
    }

    /// Where an endless play may get any of infinitely many outcomes, this game gives it only a few of them.
    pub(super) fn sampled(program: &Program, start: &Bindings) -> Result<Self, Fault> {
        let nodes = graph::explore(program, start.clone())?;
        let params = Env::new(program, &start[..program.params.len()]);
        let endless = match program.endless {
            _ if !graph::has_cycle(&nodes) => Vec::new(),
            Endless::Worst => vec![Outcome::Worst],
            Endless::Any if program.int_outcomes().is_empty() => outcome::meeting(program, &params, &Expr::Bool(true)),
            Endless::Any => outcome::sample(program),
        };
        let is_sampled = !endless.is_empty() && program.endless == Endless::Any && !program.int_outcomes().is_empty();
        let meeting_post = |node: &Node| match node {
            Node::End(state) => outcome::meeting(program, &Env::new(program, state), &program.post),
            Node::Step { .. } => Vec::new(),
        };
        let finished: Vec<_> = nodes.iter().map(meeting_post).collect();

        let distinct: BTreeSet<_> = finished.iter().flatten().chain(&endless).collect();
        let outcomes: Vec<_> = distinct.into_iter().cloned().collect();
        let positions = |some: &Vec<_>| some.iter().flat_map(|outcome| outcomes.binary_search(outcome)).collect();
        let ranks = |order| outcomes.iter().map(|outcome| Rank::new(&params, order, outcome)).collect();
        Ok(Self {
            finished: finished.iter().map(positions).collect(),
            endless: positions(&endless),
            ranks: program.prefer.iter().map(ranks).collect(),
            is_sampled,
            mode: program.endless,
            nodes,
            outcomes,
        })
    }

    pub fn configurations(&self) -> usize {
        self.nodes.len()
    }

    /// Whether some play never ends.
    pub fn is_cyclic(&self) -> bool {
        !self.endless.is_empty()
    }

    pub(super) fn agents(&self) -> usize {
        self.ranks.len()
    }

    pub(super) fn at_least(&self, agent: usize, outcome: usize, other: usize) -> bool {
        self.ranks[agent][outcome].at_least(&self.ranks[agent][other])
    }

    /// The outcomes whose positions are marked.
    pub(super) fn select(&self, marks: &[bool]) -> BTreeSet<Outcome> {
        self.outcomes.iter().zip(marks).filter(|(_, marked)| **marked).map(|(outcome, _)| outcome.clone()).collect()
    }
}
