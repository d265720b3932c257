//! The heights that show a finite game to end or to fade, or else a cycle on which it does neither.

use super::labels::Label;
use crate::engines::tables::cases::Roots;
use crate::engines::tables::components::Components;
use crate::engines::tables::graph::{Arena, Node};
use crate::engines::tables::obstacle::{Obstacle, Setback};
use crate::engines::tables::walk::Path;
use crate::messages::diagnostic::Diagnostic;
use crate::messages::words;
use mpl_cert_format::program::{Cell, Role};

const NO_HEIGHT: u32 = u32::MAX;

impl Arena<'_> {
    pub(super) fn heights(&mut self, roots: &Roots, components: &Components) -> Result<Vec<u32>, Setback> {
        if components.cycles.is_empty() {
            let mut heights = vec![0; self.graph.len()];
            components.order.iter().zip(0..).for_each(|(&node, height)| heights[node as usize] = height);
            return Ok(heights);
        }
        let heights = self.heights_if(|label| label.factors.iter().all(|factor| !factor.is_one()));
        if !heights.contains(&NO_HEIGHT) {
            return Ok(heights);
        }
        for (place, cell) in self.plan.outcome_cells.iter().enumerate() {
            let shrinks = |label: &Label| !label.factors[place].is_one();
            let heights = self.heights_if(shrinks);
            if heights.contains(&NO_HEIGHT) {
                return Err(Obstacle::Fault(Box::new(self.endless_cycle(roots, cell, &heights, shrinks))).into());
            }
        }
        // Each cell fades, but no certificate can say so.
        Err(Obstacle::OtherEquilibria.into())
    }

    /// A node gets a height once each of its profiles, or some likely value of its draw, ends, shrinks or sinks.
    fn heights_if(&self, shrinks: impl Fn(&Label) -> bool) -> Vec<u32> {
        let nodes = self.graph.len();
        let (mut awaited, mut before, mut ready) = (vec![0; nodes], vec![Vec::new(); nodes], Vec::new());
        for node in 0..nodes as Node {
            let (mut open, mut any_fades) = (0, false);
            for (target, label) in self.ways(node).filter(|(_, label)| !label.probability.is_zero()) {
                match target.node().filter(|_| !shrinks(label)) {
                    Some(next) => {
                        open += 1;
                        before[next as usize].push(node);
                    }
                    None => any_fades = true,
                }
            }
            awaited[node as usize] = if self.is_draw(node) { i64::from(!any_fades) } else { open };
            ready.extend((awaited[node as usize] == 0).then_some(node));
        }
        let (mut heights, mut next_height) = (vec![NO_HEIGHT; nodes], 0..);
        while let Some(node) = ready.pop() {
            heights[node as usize] = next_height.next().expect("the range has no end");
            for &earlier in &before[node as usize] {
                awaited[earlier as usize] -= 1;
                ready.extend((awaited[earlier as usize] == 0).then_some(earlier));
            }
        }
        heights
    }

    fn endless_cycle(
        &mut self,
        roots: &Roots,
        cell: &Cell,
        heights: &[u32],
        shrinks: impl Fn(&Label) -> bool,
    ) -> Diagnostic {
        let (program, is_stuck) = (self.plan.program, |node: Node| heights[node as usize] == NO_HEIGHT);
        let (case, mut path, mut node) = self.path_to(&roots.targets, is_stuck).expect("each node is reached");
        let mut visits = foldhash::HashMap::default();
        while *visits.entry(node).or_insert(path.len()) == path.len() {
            let ways =
                self.ways(node).enumerate().filter(|(_, (_, label))| !label.probability.is_zero() && !shrinks(label));
            let mut stuck = ways
                .filter_map(|(profile, (target, _))| Some((profile, target.node().filter(|&next| is_stuck(next))?)));
            let (profile, next) = stuck.next().expect("a node with no height leads to another");
            path.push((std::mem::replace(&mut node, next), profile));
        }
        let lead: Path = path[..visits[&node]].to_vec();
        let (mut moves, before) = (self.replay(roots, case, &path), self.replay(roots, case, &lead));
        let columns = &self.plan.tables[self.graph.state(node).0].cells;
        let state = words::variables(program, &self.env.memory, |variable| {
            variable.role == Role::Var
                && columns.iter().any(|cell| program.variables[cell.variable].slot == variable.slot)
        });
        self.env.write(&roots.cells, roots.values(case));
        let (case, cycle, name) =
            (words::case(program, &self.case()), moves.split_off(before.len()), program.cell_name(cell));
        let help = if name.contains('(') {
            "an expected value is never discounted, so it needs play to end with probability 1; `earn` the amount instead"
        } else {
            "discount in each round, give play a chance to end, or bound the rounds"
        };
        Diagnostic::error(format!("the game does not fade: play can go on for ever with no discount on `{name}`"))
            .label(self.span_of(node), "play can come back here for ever")
            .note_if(!case.is_empty(), format!("in the case {case}"))
            .note_if(!before.is_empty(), format!("the cycle is reached {}", words::after_moves(&before)))
            .note_if(!state.is_empty(), format!("it starts where {state}"))
            .note_if(!cycle.is_empty(), format!("play is back there {}", words::after_moves(&cycle)))
            .help(help)
    }
}
