//! The text of a polynomial with divisions as one fraction in lowest terms, with both sides factored.

use super::numbers::common_denominator;
use super::printer::{Binding, Printer, Text};
use crate::smt::polynomials::polynomial::Polynomial;
use crate::smt::terms::Node;
use dashu_base::Abs;
use mpl_cert_format::number::Rational;

const MOST_MONOMIALS: usize = 32;

impl Printer<'_, '_> {
    /// It equals the polynomial wherever none of its divisors is zero.
    pub(super) fn factored(&self, polynomial: &Polynomial) -> Option<Text> {
        if polynomial.total_degree() < 2 || !(2..=MOST_MONOMIALS).contains(&polynomial.0.len()) {
            return None;
        }
        let [top, bottom] = self.in_lowest_terms(polynomial)?;
        let ((above, mut top), (below, mut bottom)) = (whole_factors(&top), whole_factors(&bottom));
        let mut multiple = above / below;
        if multiple < Rational::ZERO && (turn_a_difference(&mut top) || turn_a_difference(&mut bottom)) {
            multiple = -multiple;
        }
        let (sign, size) = (if multiple < Rational::ZERO { "-" } else { "" }, multiple.abs());
        let top = self.factors(size.numerator().clone().into(), &top);
        let bottom = self.factors(size.denominator().clone().into(), &bottom);
        let top = if top.is_empty() { "1".into() } else { top.join(" * ") };
        let text = match &bottom[..] {
            [] => format!("{sign}{top}"),
            [only] => format!("{sign}{top} / {only}"),
            _ => format!("{sign}{top} / ({})", bottom.join(" * ")),
        };
        Some(Text::new(if sign.is_empty() { Binding::Product } else { Binding::Sum }, text))
    }

    /// `None` if a divisor has divisions of its own.
    fn in_lowest_terms(&self, polynomial: &Polynomial) -> Option<[Polynomial; 2]> {
        let (mut top, mut bottom) = (polynomial.clone(), Polynomial::constant(1));
        for variable in polynomial.variables() {
            let Node::Reciprocal(divisor) = *self.terms.node(variable) else { continue };
            let divisor = Polynomial::of(self.terms, divisor);
            let divides = |part| matches!(self.terms.node(part), Node::Reciprocal(_));
            if divisor.variables().into_iter().any(divides) || top.0.len().max(bottom.0.len()) > MOST_MONOMIALS {
                return None;
            }
            bottom = &bottom * &divisor.power(top.degree(variable));
            top = top.at_fraction(variable, &Polynomial::constant(1), &divisor);
        }
        let common = top.common_divisor(&bottom);
        Some([top.divided_by(&common)?, bottom.divided_by(&common)?])
    }

    fn factors(&self, number: Rational, factors: &[Polynomial]) -> Vec<String> {
        let factors = factors.iter().map(|factor| self.plain_sum(factor.clone()).within(Binding::Atom));
        (!number.is_one()).then(|| number.to_string()).into_iter().chain(factors).collect()
    }
}

/// A constant, and factors with whole multiples of which the first is positive.
fn whole_factors(polynomial: &Polynomial) -> (Rational, Vec<Polynomial>) {
    let factored = polynomial.factored();
    let (mut constant, mut factors) = (factored.constant, Vec::new());
    for (factor, exponent) in factored.powers {
        let scale = common_denominator(&factor) * factor.0.values().next().map_or(Rational::ONE, Rational::signum);
        constant /= scale.pow(exponent as isize);
        factors.extend(std::iter::repeat_n(factor.scaled(&scale), exponent));
    }
    factors.sort_by_key(|factor| (factor.0.len(), factor.clone()));
    (constant, factors)
}

/// Changes the sign of a product by writing a factor `a - b` as `b - a`, if it has one that stands only once.
fn turn_a_difference(factors: &mut [Polynomial]) -> bool {
    let is_a_difference = |factor: &Polynomial| factor.0.values().any(|multiple| *multiple < Rational::ZERO);
    let is_single = |factor: &Polynomial| factors.iter().filter(|other| *other == factor).count() == 1;
    let found = factors.iter().position(|factor| is_a_difference(factor) && is_single(factor));
    found.inspect(|&at| factors[at] = -&factors[at]).is_some()
}
