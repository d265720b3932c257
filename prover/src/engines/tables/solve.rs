//! Backward induction over sets: the full set of equilibrium outcomes at each state.

use super::components::Components;
use super::graph::{Arena, Mover, Node};
use super::outcomes::{Outcome, Outcomes, Set, WORST};
use crate::evaluate::env::Run;
use crate::evaluate::expressions::Compiler;
use crate::evaluate::search::Search;
use mpl_cert_format::number::Numbers;
use mpl_cert_format::number::{Operator, Word};

/// What a play that never ends may be worth.
#[derive(Clone, Copy, PartialEq)]
pub enum Endless {
    /// Any of these outcomes.
    Any(Set),
    Worst,
    /// Nothing: only equilibria count whose play ends from every subgame.
    Never,
}

#[derive(Default)]
pub struct Solution {
    pub sets: Vec<Set>,
    /// Whether endless play may have outcomes that the sets lack.
    pub is_partial: bool,
    /// For a node on a cycle, its upper bounds by stage.
    pub stages: foldhash::HashMap<Node, Vec<(u64, Set)>>,
    /// For any node, the last stage of its upper bound. Empty unless bounds were asked for.
    pub last_stage: Vec<u64>,
    /// For a node on a cycle and an outcome, a profile that brings the end of the play nearer.
    pub witnesses: foldhash::HashMap<(Node, Outcome), u32>,
}

/// The one-step game at a node, given the sets with which its successors can answer a deviation.
#[derive(Default)]
pub struct StageGame {
    pub threats: Vec<Set>,
    /// For each mover with a total order and each profile: the best that the mover can secure by deviating.
    bars: Vec<Outcome>,
}

impl StageGame {
    /// False if some profile has no outcome at all, which leaves the node with none.
    pub fn prepare(&mut self, arena: &Arena, node: Node, sets: &[Set]) -> bool {
        let (outcomes, numbers) = (&arena.outcomes, arena.env.numbers());
        self.threats.clear();
        self.threats.extend(arena.graph.edges(node).iter().map(|target| target.set(sets)));
        if self.threats.contains(&Set::EMPTY) {
            return false;
        }
        let (profiles, movers) = (self.threats.len(), arena.graph.movers(node));
        self.bars.resize(movers.len() * profiles, 0);
        let mut stride = profiles;
        for (&Mover { agent, size, .. }, bars) in movers.iter().zip(self.bars.chunks_mut(profiles)) {
            let (agent, block) = (agent as usize, stride);
            stride /= size as usize;
            if !outcomes.has_total_order(agent) {
                continue;
            }
            // One pass along each line of the mover's axis. Its own move may count too: that bar is always met.
            let mut start = 0;
            while start < profiles {
                for first in start..start + stride {
                    let line = (0..size as usize).map(|value| first + value * stride);
                    let secured = line.clone().map(|profile| outcomes.least(self.threats[profile], agent));
                    let bar =
                        secured.fold(
                            WORST,
                            |best, next| if outcomes.at_least(agent, best, next, numbers) { best } else { next },
                        );
                    line.for_each(|profile| bars[profile] = bar);
                }
                start += block;
            }
        }
        true
    }

    /// Whether a profile may be played, and no mover gains by leaving it if its outcome is `outcome`.
    #[inline(always)]
    pub fn is_stable(
        &self,
        movers: &[Mover],
        profile: usize,
        outcome: Outcome,
        outcomes: &Outcomes,
        numbers: &Numbers,
    ) -> bool {
        prescribed_profile(movers).is_none_or(|only| only == profile)
            && movers.iter().enumerate().all(|(position, mover)| {
                let agent = mover.agent as usize;
                if outcomes.has_total_order(agent) {
                    return outcomes.at_least(
                        agent,
                        outcome,
                        self.bars[position * self.threats.len() + profile],
                        numbers,
                    );
                }
                deviations(movers, position, profile)
                    .all(|other| outcomes.threat(self.threats[other], agent, outcome, numbers).is_some())
            })
    }

    /// Visits each profile with each outcome that it has in equilibrium, if play goes on as in `on_path`.
    #[inline]
    pub fn equilibria(&self, arena: &Arena, node: Node, on_path: &[Set], mut visit: impl FnMut(usize, Outcome)) {
        let movers = arena.graph.movers(node);
        for (profile, target) in arena.graph.edges(node).iter().enumerate() {
            let (set, outcomes, numbers) = (target.set(on_path), &arena.outcomes, arena.env.numbers());
            // If each mover's least outcome clears its bar, all do.
            let clears = |(position, mover): (usize, &Mover)| {
                let (agent, bar) = (mover.agent as usize, self.bars[position * self.threats.len() + profile]);
                outcomes.has_total_order(agent) && outcomes.at_least(agent, outcomes.least(set, agent), bar, numbers)
            };
            let all_stable = set.only_member().is_none()
                && prescribed_profile(movers).is_none()
                && movers.iter().enumerate().all(clears);
            for &outcome in outcomes.members(&set) {
                if all_stable || self.is_stable(movers, profile, outcome, outcomes, numbers) {
                    visit(profile, outcome);
                }
            }
        }
    }
}

/// The only profile that may be played, if moves are prescribed. Either all movers have one, or none.
#[inline]
pub fn prescribed_profile(movers: &[Mover]) -> Option<usize> {
    movers.first()?.prescribed?;
    movers.iter().try_fold(0, |profile, mover| Some(profile * mover.size as usize + mover.prescribed? as usize))
}

/// The profiles that differ from `profile` in the move of the mover at `position`.
#[inline]
pub fn deviations(movers: &[Mover], position: usize, profile: usize) -> impl Iterator<Item = usize> + use<> {
    let (size, stride) = (
        movers[position].size as usize,
        movers[position + 1..].iter().map(|mover| mover.size as usize).product::<usize>(),
    );
    let first = if movers.len() == 1 { 0 } else { profile - profile / stride % size * stride };
    (0..size).map(move |value| first + value * stride).filter(move |&other| other != profile)
}

impl Arena<'_> {
    /// What the source says of endless plays, and whether that is exact. It is not if they may have any of
    /// infinitely many outcomes; then those met so far stand in, and the sets that result are only lower bounds.
    pub fn endless(&mut self) -> Run<(Endless, bool)> {
        let plan = self.plan;
        if plan.program.endless_worst {
            return Ok((Endless::Worst, true));
        }
        let finite = plan.has_finite_outcomes();
        if finite {
            let (anything, mut all, width) = (Compiler::new(&[]).goal([]), Vec::new(), plan.outcome_cells.len());
            for position in
                0..Search::outcomes(plan.program, &anything, &plan.outcome_cells).run(&mut self.env, &mut all)?
            {
                self.outcomes.intern(plan, &mut self.env, &all[position * width..][..width])?;
            }
        } else {
            // An outcome beside each that ends play is often all that a counterexample needs.
            for outcome in self.outcomes.all() {
                let cells = self.outcomes.cells(outcome).to_vec();
                for (at, cell) in plan.outcome_cells.iter().enumerate() {
                    let ends = [(cell.domain.high, Operator::Add), (cell.domain.low, Operator::Subtract)];
                    for (_, direction) in ends.into_iter().filter(|(end, _)| end.is_none()) {
                        let mut beside = cells.clone();
                        beside[at] = self.env.memory.numbers.apply(direction, cells[at], Word::ONE)?;
                        self.outcomes.intern(plan, &mut self.env, &beside)?;
                    }
                }
            }
        }
        let mut all = self.outcomes.all().collect();
        Ok((Endless::Any(self.outcomes.set(&mut all, self.env.numbers())), finite))
    }

    pub fn solve(&mut self, components: &Components, endless: Endless, with_stages: bool) -> Run<Solution> {
        let nodes = self.graph.len();
        let mut solution = Solution {
            sets: vec![Set::EMPTY; nodes],
            last_stage: vec![0; if with_stages { nodes } else { 0 }],
            ..Solution::default()
        };
        let (mut stage, mut found, mut seen_at, mut spare) = (StageGame::default(), Vec::new(), Vec::new(), Vec::new());
        seen_at.resize(self.outcomes.all().end as usize, Node::MAX);
        for (members, cyclic) in components.iter() {
            let successors = members.iter().flat_map(|&node| self.graph.edges(node)).filter_map(|target| target.node());
            let base = if with_stages {
                successors.map(|next| solution.last_stage[next as usize]).max().unwrap_or(0)
            } else {
                0
            };
            let last_stage = if cyclic {
                self.solve_cycle(members, endless, base, &mut solution, &mut spare)?
            } else {
                let (node, mut visits) = (members[0], 0);
                found.clear();
                if stage.prepare(self, node, &solution.sets) {
                    stage.equilibria(self, node, &solution.sets, |_, outcome| {
                        visits += 1;
                        if std::mem::replace(&mut seen_at[outcome as usize], node) != node {
                            found.push(outcome);
                        }
                    });
                }
                solution.sets[node as usize] = self.outcomes.set(&mut found, self.env.numbers());
                self.env.spend(visits)?;
                base + 1
            };
            self.env.room_for(self.outcomes.size())?;
            if with_stages {
                members.iter().for_each(|&node| solution.last_stage[node as usize] = last_stage);
            }
        }
        Ok(solution)
    }
}
