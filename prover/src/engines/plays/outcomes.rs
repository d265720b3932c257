//! The part of an outcome that matters to a judge or to a guarantee.

use crate::engines::symbolic::task::Task;
use crate::smt::stuck::Searched;
use crate::smt::terms::{Formula, Id};
use mpl_check::symbolic::evaluator::State;

impl<'p> Task<'p> {
    /// The numbers in an agent's order, at the arbitrary outcome.
    pub fn keys_at_the_outcome(&mut self, agent: usize) -> Searched<Vec<Id>> {
        self.program.preferences[agent].keys.iter().map(|key| self.number(&State::new(), key)).collect()
    }

    /// That `post` allows the arbitrary outcome in a state. What it says of cells that have no bearing on some nodes is
    /// left out.
    pub fn allowed_as_far_as(&mut self, state: &State, nodes: &[Id]) -> Searched<Formula> {
        let post = self.truth(&self.with_outcome(state, &self.outcome), [&self.program.post])?.value;
        let cells_in = |node: Id| -> Vec<Id> {
            self.smt.unknowns_in(node).into_iter().filter(|cell| self.outcome.contains(cell)).collect()
        };
        let mut others: Vec<_> = self.smt.conjuncts(&post).iter().map(|&part| (part, cells_in(part.node()))).collect();
        let (mut kept, mut cells) = (Vec::new(), nodes.iter().flat_map(|&node| cells_in(node)).collect::<Vec<_>>());
        while let Some(at) =
            others.iter().position(|(_, own)| own.is_empty() || own.iter().any(|cell| cells.contains(cell)))
        {
            let (part, own) = others.swap_remove(at);
            kept.push(part);
            cells.extend(own);
        }
        kept.push(self.typed_outcome(&self.outcome.clone()));
        Ok(self.smt.all(kept))
    }
}
