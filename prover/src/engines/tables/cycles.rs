//! The fixed points that solve a component with a cycle, from "any outcome" downward.

use super::graph::{Arena, Node};
use super::outcomes::{Set, WORST};
use super::solve::{Endless, Solution, StageGame};
use crate::evaluate::env::Run;
use std::collections::VecDeque;

/// The nodes of a component that wait to be worked out again.
struct Worklist {
    predecessors: foldhash::HashMap<Node, Vec<Node>>,
    queue: VecDeque<Node>,
    queued: foldhash::HashSet<Node>,
}

impl Worklist {
    fn new(arena: &Arena, members: &[Node]) -> Worklist {
        let mut predecessors: foldhash::HashMap<_, _> = members.iter().map(|&node| (node, Vec::new())).collect();
        for &node in members {
            for next in arena.graph.edges(node).iter().filter_map(|target| target.node()) {
                if let Some(before) = predecessors.get_mut(&next).filter(|before| before.last() != Some(&node)) {
                    before.push(node);
                }
            }
        }
        Worklist { predecessors, queue: VecDeque::new(), queued: Default::default() }
    }

    fn fill(&mut self, members: &[Node]) {
        self.queue.extend(members);
        self.queued.extend(members);
    }

    fn pop(&mut self) -> Option<Node> {
        self.queue.pop_front().and_then(|node| self.queued.take(&node))
    }

    fn changed(&mut self, node: Node) {
        self.queue.extend(self.predecessors[&node].iter().filter(|&&before| self.queued.insert(before)));
    }
}

impl Arena<'_> {
    /// Solves a component whose successors have bounds of stages up to `base`, and returns its last stage.
    /// `spare` is room for a second copy of the sets.
    pub(super) fn solve_cycle(
        &mut self,
        members: &[Node],
        endless: Endless,
        base: u64,
        solution: &mut Solution,
        spare: &mut Vec<Set>,
    ) -> Run<u64> {
        let worklist = Worklist::new(self, members);
        match endless {
            Endless::Any(all) => self.greatest(members, all, base, worklist, solution),
            _ => self.nested(members, endless == Endless::Worst, base, worklist, solution, spare),
        }
    }

    /// The greatest fixed point. Each change to a node is a stage of its own.
    fn greatest(
        &mut self,
        members: &[Node],
        all: Set,
        mut stage_number: u64,
        mut worklist: Worklist,
        solution: &mut Solution,
    ) -> Run<u64> {
        let (mut stage, mut found) = (StageGame::default(), Vec::new());
        members.iter().for_each(|&node| solution.sets[node as usize] = all);
        worklist.fill(members);
        while let Some(node) = worklist.pop() {
            found.clear();
            if stage.prepare(self, node, &solution.sets) {
                stage.equilibria(self, node, &solution.sets, |_, outcome| found.push(outcome));
            }
            self.charge(&stage)?;
            let set = self.outcomes.set(&mut found, self.env.numbers());
            if std::mem::replace(&mut solution.sets[node as usize], set) != set {
                worklist.changed(node);
            }
            stage_number += 1;
            record(solution, node, stage_number, set);
        }
        Ok(stage_number)
    }

    /// The greatest fixed point for deviations around the least along equilibrium play.
    fn nested(
        &mut self,
        members: &[Node],
        keep_worst: bool,
        mut stage_number: u64,
        mut worklist: Worklist,
        solution: &mut Solution,
        on_path: &mut Vec<Set>,
    ) -> Run<u64> {
        let (mut stage, mut found) = (StageGame::default(), Vec::new());
        on_path.resize(solution.sets.len(), Set::EMPTY);
        for next in members.iter().flat_map(|&node| self.graph.edges(node)).filter_map(|target| target.node()) {
            on_path[next as usize] = solution.sets[next as usize];
        }
        // As a threat, the worst value does all that any outcome could.
        members.iter().for_each(|&node| solution.sets[node as usize] = Set::ONLY_WORST);
        loop {
            for &node in members {
                let mut endless = false;
                if keep_worst && stage.prepare(self, node, &solution.sets) {
                    stage.equilibria(self, node, &solution.sets, |_, outcome| endless |= outcome == WORST);
                }
                on_path[node as usize] = if endless { Set::ONLY_WORST } else { Set::EMPTY };
            }
            worklist.fill(members);
            while let Some(node) = worklist.pop() {
                let before = on_path[node as usize];
                found.clear();
                if stage.prepare(self, node, &solution.sets) {
                    stage.equilibria(self, node, on_path, |profile, outcome| {
                        if outcome != WORST && !self.outcomes.contains(before, outcome) {
                            found.push(outcome);
                            solution.witnesses.insert((node, outcome), profile as u32);
                        }
                    });
                }
                self.charge(&stage)?;
                if !found.is_empty() {
                    found.extend(self.outcomes.members(&before));
                    on_path[node as usize] = self.outcomes.set(&mut found, self.env.numbers());
                    worklist.changed(node);
                }
            }
            stage_number += 1;
            let mut changed = false;
            for &node in members {
                let set = on_path[node as usize];
                changed |= std::mem::replace(&mut solution.sets[node as usize], set) != set;
                record(solution, node, stage_number, set);
            }
            if !changed {
                return Ok(stage_number);
            }
        }
    }

    fn charge(&mut self, stage: &StageGame) -> Run<()> {
        self.env.spend(stage.threats.iter().map(|set| 32 + 4 * self.outcomes.members(set).len()).sum())?;
        self.env.room_for(self.outcomes.size())
    }
}

fn record(solution: &mut Solution, node: Node, stage: u64, set: Set) {
    let stages = solution.stages.entry(node).or_default();
    if stages.last().is_none_or(|&(_, last)| last != set) {
        stages.push((stage, set));
    }
}
