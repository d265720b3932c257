//! Restates terms and comparisons that divide or multiply unknowns in simpler ones, by the signs in a model.

use super::polynomial::Polynomial;
use crate::smt::model::Model;
use crate::smt::terms::{Formula, Id, Node, Terms};
use mpl_cert_format::number::Rational;

pub struct Fraction {
    pub top: Polynomial,
    pub bottom: Polynomial,
}

/// Works with the signs that polynomials have in a model, and notes each sign that it relies on.
pub struct Signs<'s, 'p> {
    pub terms: &'s mut Terms<'p>,
    pub model: &'s mut Model,
    /// All hold in the model.
    pub conditions: Vec<Formula>,
}

impl Fraction {
    pub fn term(&self, terms: &mut Terms) -> Id {
        let common = self.top.common_divisor(&self.bottom);
        let [top, bottom] =
            [&self.top, &self.bottom].map(|side| side.divided_by(&common).unwrap_or_else(|| side.clone()));
        let leading = bottom.0.last_key_value().map_or(Rational::ONE, |(_, leading)| Rational::ONE / leading);
        let (top, bottom) = (top.scaled(&leading).term(terms), bottom.scaled(&leading).term(terms));
        let reciprocal = terms.reciprocal(bottom);
        terms.product(top, reciprocal)
    }
}

impl<'s, 'p> Signs<'s, 'p> {
    pub fn new(terms: &'s mut Terms<'p>, model: &'s mut Model) -> Self {
        Signs { terms, model, conditions: Vec::new() }
    }

    pub fn value(&mut self, polynomial: &Polynomial) -> Rational {
        polynomial.value(|variable| self.model.value(self.terms, variable))
    }

    fn note(&mut self, polynomial: &Polynomial, strict: bool) {
        let term = if strict { (-polynomial).term(self.terms) } else { polynomial.term(self.terms) };
        let sum = self.terms.as_linear(term);
        self.conditions.push(self.terms.non_negative(sum).negated_if(strict));
    }

    /// A polynomial that may have reciprocals, as a fraction that has none and whose bottom is positive.
    pub fn fraction(&mut self, polynomial: Polynomial) -> Fraction {
        let mut fraction = Fraction { top: polynomial, bottom: Polynomial::constant(1) };
        let divisor_of = |terms: &Terms, variable: Id| match terms.node(variable) {
            Node::Reciprocal(divisor) => Some((variable, *divisor)),
            _ => None,
        };
        while let Some((reciprocal, divisor)) =
            fraction.top.variables().into_iter().find_map(|own| divisor_of(self.terms, own))
        {
            let divisor = self.fraction(Polynomial::of(self.terms, divisor));
            let sign = self.value(&divisor.top).signum();
            if sign.is_zero() {
                [divisor.top.clone(), -&divisor.top].iter().for_each(|side| self.comparison(side, false));
                fraction.top = fraction.top.coefficients(reciprocal).swap_remove(0);
                continue;
            }
            let (top, bottom) = (divisor.bottom.scaled(&sign), divisor.top.scaled(&sign));
            self.comparison(&bottom, true);
            fraction.bottom = &fraction.bottom * &bottom.power(fraction.top.degree(reciprocal));
            fraction.top = fraction.top.at_fraction(reciprocal, &top, &bottom);
        }
        fraction
    }

    /// A term in lowest terms.
    pub fn reduced(&mut self, term: Id) -> Id {
        self.fraction(Polynomial::of(self.terms, term)).term(self.terms)
    }

    /// Notes comparisons with no reciprocal and no factors, which imply an inequality that holds in the model.
    pub fn restate(&mut self, inequality: Formula) {
        match self.terms.as_inequality(inequality) {
            Some(inequality) => {
                let fraction = self.fraction(Polynomial::of_sum(self.terms, &inequality.sum));
                self.comparison(&fraction.top, inequality.strict);
            }
            None => self.conditions.push(inequality),
        }
    }

    /// Notes signs of a polynomial's factors which imply that it is positive or, unless `strict`, zero.
    fn comparison(&mut self, polynomial: &Polynomial, strict: bool) {
        self.terms.add_work(2000 * polynomial.0.len());
        let factored = polynomial.factored();
        let mut factors: Vec<_> = factored
            .powers
            .iter()
            .map(|(factor, exponent)| (factor, exponent % 2 == 1, self.value(factor).signum()))
            .collect();
        let zero = factors.iter().position(|(_, _, sign)| sign.is_zero());
        factors.iter_mut().filter(|(_, _, sign)| sign.is_zero()).for_each(|(_, _, sign)| *sign = Rational::ONE);
        let odd = factors.iter().filter(|(_, is_odd, _)| *is_odd);
        if odd.fold(factored.constant.signum(), |product, (_, _, sign)| product * sign) < Rational::ZERO {
            // Only a factor that is zero can have made the comparison true.
            match (0..factors.len()).find(|&at| factors[at].1 && self.value(factors[at].0).is_zero()) {
                Some(at) => factors[at].2 = Rational::NEG_ONE,
                None => {
                    let zero = zero.map_or(polynomial, |at| factors[at].0);
                    return [zero.clone(), -zero].iter().for_each(|side| self.note(side, false));
                }
            }
        }
        for (factor, _, sign) in factors.into_iter().filter(|(_, is_odd, _)| strict || *is_odd) {
            self.note(&factor.scaled(&sign), strict);
        }
    }
}
