//! Terms to try for a variable that a curve constrains.

use crate::smt::model::Model;
use crate::smt::polynomials::fractions::{Fraction, Signs};
use crate::smt::polynomials::polynomial::Polynomial;
use crate::smt::session::Smt;
use crate::smt::terms::{Formula, Id};
use dashu_base::Abs;
use mpl_cert_format::number::Rational;

impl Smt<'_> {
    /// The polynomials of those inequalities that are not linear in a variable.
    pub fn curves(&self, variable: Id, conditions: &[Formula]) -> Vec<Polynomial> {
        let sums = conditions.iter().filter_map(|&condition| self.terms.as_inequality(condition));
        sums.map(|inequality| Polynomial::of_sum(&self.terms, &inequality.sum))
            .filter(|curve| curve.degree(variable) > 1)
            .collect()
    }

    /// The points at which a curve turns, where they are fractions of the other variables.
    pub fn turning_points(&mut self, variable: Id, curves: &[Polynomial]) -> Vec<Id> {
        let mut points = Vec::new();
        for (factor, _) in curves.iter().flat_map(|curve| curve.derivative(variable).factored().powers) {
            if let [constant, slope] = &factor.coefficients(variable)[..] {
                points.push(Fraction { top: -constant, bottom: slope.clone() }.term(&mut self.terms));
            }
        }
        points
    }

    /// Two points on one side of an end: one so near that a curve keeps the sign that it has at the end, and one so far
    /// that its highest power decides.
    pub fn near_and_far(
        &mut self,
        variable: Id,
        curve: &Polynomial,
        end: Id,
        direction: i64,
        model: &mut Model,
    ) -> [Id; 2] {
        let (mut signs, moved) = (Signs::new(&mut self.terms, model), Polynomial::variable(variable));
        let shifted =
            curve.at_fraction(variable, &(&Polynomial::of(signs.terms, end) + &moved), &Polynomial::constant(1));
        let size = |coefficient: Polynomial| {
            let value = signs.value(&coefficient);
            coefficient.scaled(&if value == value.clone().abs() { Rational::ONE } else { Rational::NEG_ONE })
        };
        let mut sizes: Vec<_> = shifted.coefficients(variable).into_iter().map(size).collect();
        sizes.retain(|size| !signs.value(size).is_zero());
        let total = sizes.iter().fold(Polynomial::default(), |total, size| &total + size);
        let (lowest, highest) = (sizes.first().cloned().unwrap_or_default(), sizes.last().cloned().unwrap_or_default());
        [Fraction { top: lowest, bottom: total.clone() }, Fraction { top: total, bottom: highest }].map(|distance| {
            let distance = distance.term(&mut self.terms);
            self.terms.sum(Rational::ZERO, [(end, Rational::ONE), (distance, direction.into())])
        })
    }
}
