//! Terms to try for a variable that a curve constrains.

use crate::smt::model::Model;
use crate::smt::polynomials::fractions::{Fraction, Signs};
use crate::smt::polynomials::polynomial::Polynomial;
use crate::smt::session::Smt;
use crate::smt::terms::{Formula, Id, Node};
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

    /// The points at which a curve turns, where fractions and square roots give them.
    pub fn turning_points(&mut self, variable: Id, curves: &[Polynomial], model: &mut Model) -> Vec<Id> {
        let mut points = Vec::new();
        for (factor, _) in curves.iter().flat_map(|curve| curve.derivative(variable).factored().powers) {
            if let [constant, slope] = &factor.coefficients(variable)[..] {
                points.push(Fraction { top: -constant, bottom: slope.clone() }.term(&mut self.terms));
            }
        }
        points.extend(curves.iter().flat_map(|curve| self.roots(variable, &curve.derivative(variable), model)));
        points
    }

    /// The points at which the quadratic factors of a curve are zero.
    pub fn roots(&mut self, variable: Id, curve: &Polynomial, model: &mut Model) -> Vec<Id> {
        let mut points = Vec::new();
        for (factor, _) in curve.factored().powers {
            let [c, b, a] = &factor.coefficients(variable)[..] else { continue };
            let discriminant = &(b * b) - &(a * c).scaled(&4.into());
            let Some(root) = Signs::new(&mut self.terms, model).root(&discriminant) else { continue };
            let point = |top: Polynomial| Fraction { top, bottom: a.scaled(&2.into()) }.term(&mut self.terms);
            points.extend([&root - b, &-&root - b].map(point));
        }
        points.retain(|&point| !self.mentions(point, &[variable]));
        points
    }

    /// If a variable stands in a quotient by something that varies: that quotient, and one without the variable that is
    /// a constant away from it in the model. The third is that the two are equal.
    pub fn steadied(
        &mut self,
        variables: &[Id],
        conditions: &[Formula],
        model: &mut Model,
    ) -> Option<(Id, Id, Formula)> {
        let dependents = self.terms.dependents(conditions.iter().map(|condition| condition.node()), variables);
        let (quotient, exact) = dependents.into_iter().find_map(|id| match *self.terms.node(id) {
            Node::Floor(exact) => self.terms.is_nonlinear(exact).then_some((id, exact)),
            _ => None,
        })?;
        let zeros = vec![self.constant(0); variables.len()];
        let steady = self.substitution(variables, &zeros).term(&mut self.terms, quotient);
        let distance = self.value(model, quotient) - self.value(model, steady);
        let [low, high] =
            [distance.clone(), distance + Rational::ONE].map(|shift| self.sum(shift, [(steady, Rational::ONE)]));
        let between = [self.at_least(exact, low), !self.at_least(exact, high)];
        Some((quotient, low, self.all(between)))
    }

    /// If a variable stands under a root, and is linear there: that root, a new variable for it, and the term in the new
    /// variable that the old one is. The new one is the easier to eliminate.
    pub fn straightened(&mut self, variable: Id, conditions: &[Formula], model: &mut Model) -> Option<[Id; 3]> {
        let dependents = self.terms.dependents(conditions.iter().map(|condition| condition.node()), &[variable]);
        let (root, square) = dependents.into_iter().find_map(|id| match *self.terms.node(id) {
            Node::Root(square) => Some((id, Polynomial::of(&self.terms, square))),
            _ => None,
        })?;
        let [constant, slope] = &square.coefficients(variable)[..] else { return None };
        let mut signs = Signs::new(&mut self.terms, model);
        let is_regular = !signs.value(slope).is_zero() && signs.value(&square) >= Rational::ZERO;
        let mut others = square.variables().into_iter().filter(|&other| other != variable);
        if !is_regular || self.terms.range(variable).integer || others.any(|other| self.mentions(other, &[variable])) {
            return None;
        }
        let (value, new) = (self.value(model, root), self.like(&[root])[0]);
        model.set(new, value);
        let top = &Polynomial::variable(new).power(2) - constant;
        Some([root, new, Fraction { top, bottom: slope.clone() }.term(&mut self.terms)])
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
