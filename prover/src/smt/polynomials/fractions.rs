//! Restates terms and comparisons that divide or multiply unknowns in simpler ones, by the signs in a model.

use super::factors::Factored;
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
        let value = polynomial.value(|variable| self.model.value(self.terms, variable));
        self.model.snapped(value)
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
        loop {
            (fraction.top, fraction.bottom) =
                (self.without_squared_roots(fraction.top), self.without_squared_roots(fraction.bottom));
            let mut variables = fraction.top.variables().into_iter();
            let Some((reciprocal, divisor)) = variables.find_map(|own| divisor_of(self.terms, own)) else {
                return fraction;
            };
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
    }

    fn without_squared_roots(&mut self, mut polynomial: Polynomial) -> Polynomial {
        for root in polynomial.variables().into_iter().rev() {
            let (Node::Root(square), 2..) = (self.terms.node(root).clone(), polynomial.degree(root)) else { continue };
            let square = Polynomial::of(self.terms, square);
            if self.value(&square) >= Rational::ZERO {
                self.note(&square, false);
                polynomial =
                    polynomial.pseudo_divide(&(&Polynomial::variable(root).power(2) - &square), root).remainder;
            }
        }
        polynomial
    }

    /// The square root of a polynomial, with the squares among its factors taken out. `None` if it is negative.
    pub fn root(&mut self, square: &Polynomial) -> Option<Polynomial> {
        (self.value(square) >= Rational::ZERO).then_some(())?;
        let Factored { constant, powers } = square.factored();
        let (outer, inner) = split_square(&constant);
        let (mut outside, mut inside) = (Polynomial::constant(outer), Polynomial::constant(inner));
        for (factor, exponent) in powers {
            outside = &outside * &factor.power(exponent / 2);
            inside = &inside * &factor.power(exponent % 2);
        }
        let inside = inside.term(self.terms);
        let root = self.terms.root(inside);
        let root = &outside * &Polynomial::of(self.terms, root);
        Some(if self.value(&root) < Rational::ZERO { -&root } else { root })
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

/// A fraction and a whole number with no small square factor, such that `value` is the first squared times the second.
fn split_square(value: &Rational) -> (Rational, Rational) {
    let denominator = Rational::from(value.denominator().clone());
    let (mut outside, mut inside) = (Rational::ONE / &denominator, value * &denominator * &denominator);
    for factor in (2..100).map(Rational::from) {
        while !inside.is_zero() && (&inside / (&factor * &factor)).is_int() {
            (outside, inside) = (outside * &factor, inside / (&factor * &factor));
        }
    }
    (outside, inside)
}
