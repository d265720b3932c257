//! Models that are fit to be shown to a reader.

use super::task::Task;
use crate::smt::model::Model;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{Formula, Id, TRUE};
use mpl_cert_format::number::Rational;
use mpl_check::symbolic::evaluator::State;

impl Task<'_> {
    /// Gives the arbitrary state of a model the values that a state of terms has in it.
    pub fn move_model(&self, model: &mut Model, state: &State) {
        let written =
            self.var_cells.iter().filter_map(|cell| Some((self.anywhere[&cell.slot], *state.get(&cell.slot)?)));
        let values: Vec<_> = written.map(|(cell, term)| (cell, self.smt.value(model, term))).collect();
        values.into_iter().for_each(|(cell, value)| model.set(cell, value));
    }

    /// A model with other values for some variables, as simple as is easily done, with which it meets a formula.
    pub fn completed(&mut self, model: &mut Model, formula: Formula, variables: &[Id]) -> Searched<Option<Model>> {
        let mut others = self.smt.unknowns_in(formula.node());
        others.retain(|unknown| !variables.contains(unknown));
        let values = self.smt.constants(model, &others);
        let concrete = self.smt.replace(formula, &others, &values);
        let Some(mut found) = self.simple_model(concrete, variables)? else { return Ok(None) };
        let mut completed = model.clone();
        variables.iter().for_each(|&variable| completed.set(variable, self.smt.value(&mut found, variable)));
        Ok(Some(completed))
    }

    /// A model in which each of some variables in turn has a small denominator, if it can.
    pub fn simple_model(&mut self, mut formula: Formula, variables: &[Id]) -> Searched<Option<Model>> {
        let Some(mut best) = self.smt.model(formula)? else { return Ok(None) };
        for &variable in variables {
            for denominator in [1, 2, 4, 10].into_iter().filter(|_| formula != TRUE) {
                let value = self.smt.value(&mut best, variable) * Rational::from(denominator);
                let near = [value.floor(), value.ceil()]
                    .map(|top| self.smt.constant(Rational::from(top) / Rational::from(denominator)));
                let is_near = near.map(|near| self.smt.equal(variable, near));
                let is_near = self.smt.any(is_near);
                let narrower = self.smt.all([formula, is_near]);
                if let Some(found) = self.smt.model(narrower).or_else(Stuck::none_if_too_hard)? {
                    (best, formula) = (found, narrower);
                    break;
                }
            }
        }
        Ok(Some(best))
    }
}
