//! The text of a polynomial with divisions as one fraction in lowest terms, with both sides factored.

use super::numbers::common_denominator;
use super::printer::{Binding, Printer, Text};
use crate::smt::polynomials::factors::Factored;
use crate::smt::polynomials::polynomial::Polynomial;
use crate::smt::terms::Node;
use dashu_base::Abs;
use mpl_cert_format::number::Rational;

const MOST_MONOMIALS: usize = 600;

/// A polynomial over a product of factors.
type Fraction = (Polynomial, Vec<Polynomial>);

impl Printer<'_, '_> {
    /// It equals the polynomial wherever none of its divisors is zero.
    pub(super) fn factored(&self, polynomial: &Polynomial) -> Option<Text> {
        if polynomial.total_degree() < 2 || polynomial.0.len() > MOST_MONOMIALS {
            return None;
        }
        let (top, bottom) = self.in_lowest_terms(polynomial)?;
        let ((above, mut top), (below, mut bottom)) = (whole_factors(&[top]), whole_factors(&bottom));
        let mut multiple = above / below;
        if multiple < Rational::ZERO && (turn_a_difference(&mut top) || turn_a_difference(&mut bottom)) {
            multiple = -multiple;
        }
        let (sign, size) = (if multiple < Rational::ZERO { "-" } else { "" }, multiple.abs());
        let bottom_count = bottom.len();
        let top = self.factors(size.numerator().clone().into(), &top);
        let bottom = self.factors(size.denominator().clone().into(), &bottom);
        let top = if top.is_empty() { "1".into() } else { top.join(" * ") };
        let text = match &bottom[..] {
            [] => format!("{sign}{top}"),
            [only] if !only.contains(" * ") || bottom_count == 1 => format!("{sign}{top} / {only}"),
            _ => format!("{sign}{top} / ({})", bottom.join(" * ")),
        };
        Some(Text::new(if sign.is_empty() { Binding::Product } else { Binding::Sum }, text))
    }

    /// Takes the reciprocals out one by one, the outermost first. `None` if that gets too long.
    fn in_lowest_terms(&self, polynomial: &Polynomial) -> Option<Fraction> {
        let (mut top, mut bottom) = (polynomial.clone(), Vec::new());
        for variable in polynomial.variables().into_iter().rev() {
            let Node::Reciprocal(divisor) = *self.terms.node(variable) else { continue };
            let (divisor, below) = self.in_lowest_terms(&Polynomial::of(self.terms, divisor))?;
            let (Factored { constant, powers }, degree) = (divisor.factored(), top.degree(variable));
            let below = below.iter().fold(Polynomial::constant(1), |product, factor| &product * factor);
            (top.0.len() <= MOST_MONOMIALS && !constant.is_zero()).then_some(())?;
            top = top.at_fraction(variable, &below.scaled(&(Rational::ONE / constant)), &divisor.monic());
            bottom.extend(powers.into_iter().flat_map(|(factor, exponent)| vec![factor; exponent * degree]));
            bottom.retain(|factor| top.divided_by(factor).map(|rest| top = rest).is_none());
        }
        Some((top, bottom))
    }

    fn factors(&self, number: Rational, factors: &[Polynomial]) -> Vec<String> {
        let power = |same: &[Polynomial]| match self.plain_sum(same[0].clone()).within(Binding::Atom) {
            long if same.len() > 1 && same[0].0.len() > 2 => format!("{long} ^ {}", same.len()),
            short => vec![short; same.len()].join(" * "),
        };
        let factors = factors.chunk_by(|first, second| first == second).map(power);
        (!number.is_one()).then(|| number.to_string()).into_iter().chain(factors).collect()
    }
}

/// A constant, and factors with whole multiples of which the first is positive.
fn whole_factors(product: &[Polynomial]) -> (Rational, Vec<Polynomial>) {
    let factored: Vec<_> = product.iter().map(Polynomial::factored).collect();
    let (mut constant, mut factors) = (factored.iter().fold(Rational::ONE, |all, one| all * &one.constant), Vec::new());
    for (factor, exponent) in factored.into_iter().flat_map(|one| one.powers) {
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
