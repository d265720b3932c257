//! From what an outcome is worth in a state, back to the outcome at the next cut, which is what a certificate names.

use super::wpre::Wpre;
use crate::smt::stuck::Searched;
use crate::smt::terms::{Id, TRUE};
use mpl_check::symbolic::evaluator::State;

impl Wpre<'_, '_> {
    /// The outcome at the next cut that a predicate allows there, and that is worth so much in a state.
    pub fn onward(&mut self, predicate: usize, state: &State, worth: &[Id]) -> Searched<Vec<Id>> {
        let mut cases = Vec::new();
        for (taken, accounts, pieces) in self.arrivals(predicate, state)? {
            let task = &mut *self.task;
            if accounts.0.is_empty() {
                cases.push((taken, worth.to_vec()));
                continue;
            }
            let (later, mut own) = (task.later(&accounts, worth), Vec::new());
            for piece in &pieces {
                let (guard, terms) = task.with_free_cells(piece, &later);
                let is_it = if task.free_cells(&piece.1).is_empty() {
                    let its_worth = task.worth(&accounts, &terms);
                    task.smt.same(&its_worth, worth)
                } else {
                    task.smt.same(&terms, &later)
                };
                let is_it = task.smt.all([guard, is_it]);
                own.push((if pieces.len() > 1 { task.multiplied_out(is_it, &accounts) } else { TRUE }, terms));
            }
            cases.extend((!own.is_empty()).then(|| (taken, task.smt.first_terms(&own, worth.len()))));
        }
        Ok(self.task.smt.first_terms(&cases, worth.len()))
    }
}
