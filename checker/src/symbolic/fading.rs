//! That all play of a game with totals ends or fades, and that its amounts are bounded. `docs/totals.md` defines it.
//!
//! With a loss, the rank is bounded. So within a bounded number of steps, whatever the agents do, play ends or loses
//! some fixed part of its weight.

use super::evaluator::{Evaluator, State};
use super::rules::{End, Faults, Measure, Rules, Scope};
use super::terms::{Formula, Id, Node, TRUE};
use super::totals::Way;
use crate::failure::Checked;
use mpl_cert_format::formulas::{Fading, Layer, Leaf};
use std::collections::{BTreeMap, BTreeSet};

impl<'p> Rules<'p> {
    /// The conclusion of `fade`. `played` is the state after an arbitrary profile, of which `in_menus` speaks.
    pub(super) fn fades(
        &mut self,
        (fading, layers): (&Fading, &[Layer]),
        cut: usize,
        ways: &[Way],
        (in_menus, played): (Formula, &State),
    ) -> Checked<Formula> {
        let (here, next) = (State::new(), self.plan.cuts[cut].next);
        let rank = self.measure(&self.reach[cut].rank, &fading.steps, Scope::state(&here))?;
        let loss = self.numbers(fading.loss.as_slice(), Scope::case())?.pop();
        let sinks = match loss.zip(self.draw_at(cut)) {
            Some((loss, draw)) => {
                let mut each = Vec::new();
                for way in ways {
                    let is_likely = if draw.probability().is_some() {
                        self.evaluator.terms.at_least(way.weight, loss)?
                    } else {
                        TRUE
                    };
                    let sinks = self.sinks(next, &way.state, &rank, Some(loss))?;
                    each.push(self.evaluator.terms.all([way.present, is_likely, sinks])?);
                }
                self.evaluator.terms.any(each)?
            }
            None => {
                let sinks = self.sinks(next, played, &rank, loss)?;
                self.evaluator.terms.implies(in_menus, sinks)?
            }
        };
        let Some(loss) = loss else { return Ok(sinks) };

        let gaps: Vec<_> = layers.iter().flat_map(|layer| layer.bounds[cut].gaps.iter().copied()).collect();
        let gaps = self.numbers(&gaps, Scope::e_state(&here))?;
        let (rank_is_bounded, gaps_are_bounded) =
            (self.evaluator.bounded(&rank.values)?, self.evaluator.bounded(&gaps)?);
        let (outcome_is_bounded, is_tame) = (self.has_bounded_outcome(&here)?, self.is_tame(next, played)?);
        let terms = &mut self.evaluator.terms;
        let zero = terms.constant(0)?;
        let conditions = [
            sinks,
            terms.above(loss, zero)?,
            rank_is_bounded,
            terms.implies(in_menus, is_tame)?,
            terms.implies(outcome_is_bounded, gaps_are_bounded)?,
        ];
        terms.all(conditions)
    }

    /// That play ends where a predicate leads, or that the rank falls, or that each factor is less than 1 by the loss.
    fn sinks(&mut self, predicate: usize, state: &State, rank: &Measure, loss: Option<Id>) -> Checked<Formula> {
        self.follow(predicate, state.clone(), Faults::RuledOut, &|rules, end, state| {
            let End::Cut(cut) = end else { return Ok(TRUE) };
            let rank_there = rules.numbers(&rules.reach[cut].rank, Scope::state(state))?;
            let falls = rules.falls(rank, &rank_there)?;
            let Some(loss) = loss else { return Ok(falls) };
            let (one, mut shrinks) = (rules.evaluator.terms.constant(1)?, Vec::new());
            for cell in &rules.case.outcome_cells {
                let (factor, most) =
                    (rules.evaluator.account(state, cell)?.1, rules.evaluator.terms.difference(one, loss)?);
                shrinks.push(rules.evaluator.terms.at_least(most, factor)?);
            }
            let shrinks = rules.evaluator.terms.all(shrinks)?;
            rules.evaluator.terms.any([falls, shrinks])
        })
    }

    /// That what is earned on the way is bounded, and so is what `post` may give.
    fn is_tame(&mut self, predicate: usize, state: &State) -> Checked<Formula> {
        self.follow(predicate, state.clone(), Faults::RuledOut, &|rules, end, state| {
            let earned = rules.case.outcome_cells.iter().map(|cell| Ok(rules.evaluator.account(state, cell)?.0));
            let earned = earned.collect::<Checked<Vec<_>>>()?;
            let mut conditions = vec![rules.evaluator.bounded(&earned)?];
            if let End::Post = end {
                let allowed = rules.evaluator.truth(state, &rules.evaluator.program.post)?.value;
                let is_bounded = rules.has_bounded_outcome(state)?;
                conditions.push(rules.evaluator.terms.implies(allowed, is_bounded)?);
            }
            rules.evaluator.terms.all(conditions)
        })
    }

    /// True unless there is a loss.
    pub(super) fn has_bounded_outcome(&mut self, state: &State) -> Checked<Formula> {
        if !self.has_loss() {
            return Ok(TRUE);
        }
        let outcome = self.evaluator.read_all(state, &self.case.outcome_cells)?;
        self.evaluator.bounded(&outcome)
    }
}

impl Evaluator<'_> {
    /// That the leaves and the reciprocals in some numbers are within the size, where they count. All else that a
    /// number is built with keeps bounded things bounded.
    pub(super) fn bounded(&mut self, numbers: &[Id]) -> Checked<Formula> {
        let (size, terms) = (self.leaf(Leaf::Size)?, &mut self.terms);
        let (mut nodes, mut pending) = (BTreeSet::new(), numbers.to_vec());
        while let Some(node) = pending.pop() {
            terms.meter.spend(2)?;
            if nodes.insert(node) {
                pending.extend(operands(terms.node(node)));
                terms.meter.room_for(pending.len() + 2 * nodes.len())?;
            }
        }
        // A node comes after its operands.
        let mut known = BTreeMap::new();
        for node in nodes {
            let has_ends = terms.range(node).low.is_some() && terms.range(node).high.is_some();
            let formula = match terms.node(node).clone() {
                _ if has_ends => TRUE,
                Node::If(condition, then, otherwise) => terms.branch(condition, known[&then], known[&otherwise])?,
                Node::Unknown(_) | Node::Reciprocal(_) => {
                    let least = terms.scaled((-1).into(), size)?;
                    let within = [terms.at_least(size, node)?, terms.at_least(node, least)?];
                    terms.all(within)?
                }
                other => terms.all(operands(&other).iter().map(|operand| known[operand]))?,
            };
            known.insert(node, formula);
        }
        terms.all(numbers.iter().map(|number| known[number]))
    }
}

/// The numbers whose bounds give a node's.
pub fn operands(node: &Node) -> Vec<Id> {
    match node {
        Node::Sum(sum) => sum.parts.iter().map(|(part, _)| *part).collect(),
        Node::Product(factors) => factors.clone(),
        Node::If(_, then, otherwise) => vec![*then, *otherwise],
        Node::Floor(inner) | Node::Root(inner) => vec![*inner],
        Node::Unknown(_) | Node::Reciprocal(_) | Node::Atom(_) | Node::All(_) => Vec::new(),
    }
}
