//! Bounds on a number, in terms of some variables that stay.

use super::polynomials::fractions::{Fraction, Signs};
use super::polynomials::polynomial::Polynomial;
use super::session::Smt;
use super::stuck::{Searched, Stuck};
use super::terms::{Formula, Id, Range, TRUE};
use crate::tuning;
use mpl_cert_format::number::Rational;

/// Whether a variable may stand in a bound.
pub type Stays<'s> = &'s dyn Fn(Id) -> bool;

impl Smt<'_> {
    /// Terms such that, wherever a formula holds, a number is at most one of them. `None` if none are found.
    pub fn upper_bounds(&mut self, formula: Formula, number: Id, stays: Stays) -> Searched<Option<Vec<Id>>> {
        if self.unknowns_in(number).into_iter().all(stays) {
            return Ok(Some(vec![number]));
        }
        let level = self.unknown(Range { integer: false, low: None, high: None });
        let reaches = [formula, self.at_least(number, level)];
        let (reaches, mut solver, mut found) = (self.all(reaches), self.solver(formula), Vec::new());
        let mut variables = self.unknowns_in(reaches.node());
        variables.retain(|&variable| variable != level && !stays(variable));
        while let Some(mut model) = self.next_model(&mut solver)? {
            let value = self.value(&mut model, number);
            model.set(level, value.clone());
            let (region, _) = self.project(&variables, reaches, &mut model, false)?;
            let mut bounds = Vec::new();
            for comparison in self.comparisons_behind(region, &mut model) {
                let Some(inequality) = self.as_inequality(comparison) else { continue };
                let mut signs = Signs::new(&mut self.terms, &mut model);
                let top = signs.fraction(Polynomial::of_sum(signs.terms, &inequality.sum)).top;
                if let [constant, slope] = &top.coefficients(level)[..]
                    && signs.value(slope) < Rational::ZERO
                {
                    bounds.push(Fraction { top: constant.clone(), bottom: -slope }.term(signs.terms));
                }
            }
            let Some(bound) = bounds.into_iter().min_by_key(|&bound| self.value(&mut model, bound)) else {
                return Ok(None);
            };
            if found.len() == tuning::MOST_BOUNDS || self.value(&mut model, bound) < value {
                return Ok(None);
            }
            let is_within = self.at_least(bound, number);
            solver.assert(&mut self.terms, !is_within);
            found.push(bound);
        }
        Ok(Some(found))
    }

    /// Terms such that, wherever a formula holds, a number is at least their [`Smt::least_positive`].
    pub fn margins(&mut self, formula: Formula, number: Id, stays: Stays) -> Searched<Option<Vec<Id>>> {
        let negated = self.scaled(Rational::NEG_ONE, number);
        let Some(bounds) = self.upper_bounds(formula, negated, stays).or_else(Stuck::none_if_too_hard)? else {
            return Ok(None);
        };
        let margins: Vec<_> = bounds.into_iter().map(|bound| self.scaled(Rational::NEG_ONE, bound)).collect();
        let least = self.least_positive(&margins)?;
        let falls_short = [formula, !self.at_least(number, least)];
        let falls_short = self.all(falls_short);
        Ok(self.is_ruled_out(falls_short)?.then_some(margins))
    }

    /// False too if that is too hard to tell.
    pub fn is_ruled_out(&mut self, formula: Formula) -> Searched<bool> {
        self.model(formula).map(|model| model.is_none()).or_else(|stuck| stuck.none_if_too_hard::<()>().map(|_| false))
    }

    /// A positive number, which is at most each of some terms that is positive.
    pub fn least_positive(&mut self, terms: &[Id]) -> Searched<Id> {
        let (zero, one, mut least) = (self.constant(0), self.constant(1), None);
        for &term in terms {
            let is_positive = !self.at_least(zero, term);
            let is_less = least.map_or(TRUE, |least| !self.at_least(term, least));
            let takes_over = [self.decide(is_positive)?, self.decide(is_less)?];
            let takes_over = self.all(takes_over);
            least = Some(self.select(takes_over, term, least.unwrap_or(one)));
        }
        Ok(least.unwrap_or(one))
    }
}
