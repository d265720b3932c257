//! Least solutions of "some play from this location does such and such": exact without cycles, and from above with them.

use crate::engines::symbolic::graph::locations::{Graph, components};
use crate::engines::symbolic::task::Task;
use crate::game::Game;
use crate::smt::stuck::Searched;
use crate::smt::terms::{FALSE, Formula, Id, Linear, Node};
use crate::smt::walk::cone;
use crate::tuning;
use mpl_cert_format::program::Action;

/// What holds at a location, given what holds at all: that some values of the variables meet the formula.
pub type Step<'s, 'p> = dyn FnMut(&mut Task<'p>, usize, &[Formula]) -> Searched<(Vec<Id>, Formula)> + 's;

pub struct FixedPoint<'f, 'p> {
    pub game: &'f Game<'p>,
    pub graph: &'f Graph<'p>,
    /// So many rounds of a loop are followed exactly. The solution is then made of the comparisons that came up.
    pub rounds: usize,
}

impl<'p> FixedPoint<'_, 'p> {
    pub fn solve(&self, task: &mut Task<'p>, step: &mut Step<'_, 'p>) -> Searched<Vec<Formula>> {
        let graph = self.graph;
        let order = graph.backwards(|location| self.is_head(location)).expect("each cycle passes the head of a loop");
        let mut holds = vec![FALSE; graph.locations.len()];
        for component in components(graph.locations.len(), graph.links()) {
            match component[..] {
                [only] if graph.locations[only].edges.iter().all(|edge| edge.to != Some(only)) => {
                    holds[only] = self.exactly(task, only, &holds, step)?;
                }
                _ => {
                    let members: Vec<_> = order.iter().copied().filter(|member| component.contains(member)).collect();
                    self.solve_cycle(task, &members, &mut holds, step)?;
                }
            }
        }
        Ok(holds)
    }

    fn is_head(&self, location: usize) -> bool {
        self.game.cuts[self.graph.locations[location].cut].is_head()
    }

    fn exactly(&self, task: &mut Task<'p>, at: usize, holds: &[Formula], step: &mut Step<'_, 'p>) -> Searched<Formula> {
        let (variables, formula) = step(task, at, holds)?;
        task.within(self.graph.locations[at].context, |task| {
            let regions = task.smt.exists(&variables, formula, !FALSE)?;
            let found = task.smt.union(&regions);
            task.smt.simplified(found)
        })
    }

    /// Those about the state in the hints of some locations' loops and in their ways on. With more rounds, also those
    /// that are one off.
    fn comparisons_of_the_game(&self, task: &mut Task<'p>, members: &[usize]) -> Searched<Vec<Formula>> {
        let (program, mut hinted) = (task.program, Vec::new());
        let locations = || members.iter().map(|&member| &self.graph.locations[member]);
        for location in locations() {
            if let Action::While { invariants, .. } = &program.statements[self.game.cuts[location.cut].statement].action
            {
                hinted.push(task.truth(&location.state, invariants)?.value);
            }
        }
        let ways_on = locations().flat_map(|location| &location.edges).map(|edge| edge.when);
        let mut found = [comparisons(task, hinted.into_iter()), comparisons(task, ways_on)].concat();
        let state: Vec<_> = task.var_cells.iter().map(|cell| task.anywhere[&cell.slot]).collect();
        found.retain(|comparison| task.reads_only(comparison.node(), &state));
        for comparison in found.clone().into_iter().filter(|_| self.rounds > tuning::ROUNDS_OF_A_FIXED_POINT[0]) {
            let Node::Atom(Linear { constant, parts }) = task.smt.node(comparison.node()).clone() else { continue };
            let sum = task.smt.sum(constant, parts);
            found.extend([-1, 1].map(|end| {
                let end = task.smt.constant(end);
                task.smt.at_least(sum, end)
            }));
        }
        Ok(found)
    }

    fn solve_cycle(
        &self,
        task: &mut Task<'p>,
        members: &[usize],
        holds: &mut [Formula],
        step: &mut Step<'_, 'p>,
    ) -> Searched<()> {
        let of_the_game = self.comparisons_of_the_game(task, members)?;
        let mut seen = vec![Vec::new(); members.len()];
        for round in 0.. {
            let mut has_grown = false;
            for (&at, seen) in members.iter().zip(&mut seen) {
                let found = self.exactly(task, at, holds, step)?;
                if !self.is_head(at) {
                    holds[at] = found;
                    continue;
                }
                if round < self.rounds {
                    seen.push(found);
                }
                let mut words = [of_the_game.clone(), comparisons(task, seen.iter().copied())].concat();
                let mut known = std::collections::BTreeSet::new();
                words.retain(|word| known.insert(word.node()));
                words.truncate(tuning::MOST_COMPARISONS_OF_A_FIXED_POINT);
                let words = (round >= self.rounds).then_some(&words[..]);
                let context = self.graph.locations[at].context;
                if let Some(wider) = task.within(context, |task| widened(task, holds[at], found, words))? {
                    (holds[at], has_grown) = (wider, true);
                }
            }
            if !has_grown {
                break;
            }
        }
        Ok(())
    }
}

/// What holds both formulas, unless the first holds the second. If there are words, it adds only what they can say.
fn widened(task: &mut Task, known: Formula, found: Formula, words: Option<&[Formula]>) -> Searched<Option<Formula>> {
    let (new, mut parts) = (task.smt.all([found, !known]), vec![known]);
    let mut solver = task.smt.solver(new);
    while let Some(mut model) = task.smt.next_model(&mut solver)? {
        let part = match words {
            None => found,
            Some(words) => {
                let signs: Vec<_> =
                    words.iter().map(|&word| word.negated_if(!task.smt.holds(&mut model, word))).collect();
                task.smt.all(signs)
            }
        };
        solver.assert(&mut task.smt, !part);
        parts.push(part);
    }
    let has_grown = parts.len() > 1;
    let wider = task.smt.any(parts);
    has_grown.then(|| task.smt.simplified(wider)).transpose()
}

fn comparisons(task: &Task, formulas: impl Iterator<Item = Formula>) -> Vec<Formula> {
    let nodes = cone(&task.smt, formulas.map(Formula::node), |_| true).into_iter();
    nodes.filter(|&node| matches!(task.smt.node(node), Node::Atom(_))).map(Formula::of).collect()
}
