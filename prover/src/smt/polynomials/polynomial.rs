//! Sparse polynomials in several variables.

use crate::smt::terms::{Formula, Id, Linear, Terms};
use mpl_cert_format::number::Rational;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Add, Mul, Neg, Sub};

/// The multiple of each monomial, none of them zero. A monomial lists its variables from the highest down, so that
/// monomials compare lexicographically.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Polynomial(pub BTreeMap<Vec<Id>, Rational>);

impl Polynomial {
    pub fn constant(value: impl Into<Rational>) -> Self {
        Polynomial::monomial(Vec::new(), value.into())
    }

    pub fn variable(variable: Id) -> Self {
        Polynomial::monomial(vec![variable], Rational::ONE)
    }

    pub fn monomial(variables: Vec<Id>, multiple: Rational) -> Self {
        let mut polynomial = Polynomial::default();
        polynomial.add_monomial(variables, multiple);
        polynomial
    }

    fn add_monomial(&mut self, mut variables: Vec<Id>, multiple: Rational) {
        variables.sort_unstable_by(|a, b| b.cmp(a));
        let total = self.0.remove(&variables).unwrap_or_default() + multiple;
        if !total.is_zero() {
            self.0.insert(variables, total);
        }
    }

    pub fn of_sum(terms: &Terms, sum: &Linear) -> Self {
        let mut polynomial = Polynomial::constant(sum.constant.clone());
        sum.parts.iter().for_each(|(part, multiple)| polynomial.add_monomial(terms.factors(*part), multiple.clone()));
        polynomial
    }

    pub fn of(terms: &Terms, term: Id) -> Self {
        Polynomial::of_sum(terms, &terms.as_linear(term))
    }

    pub fn term(&self, terms: &mut Terms) -> Id {
        let parts: Vec<_> =
            self.0.iter().map(|(variables, multiple)| (terms.product_of(variables), multiple.clone())).collect();
        terms.sum(Rational::ZERO, parts)
    }

    /// The atom that says that this is positive or, unless `strict`, zero.
    pub fn positive(&self, terms: &mut Terms, strict: bool) -> Formula {
        let term = if strict { (-self).term(terms) } else { self.term(terms) };
        let sum = terms.as_linear(term);
        terms.atom(sum).negated_if(strict)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn as_constant(&self) -> Option<Rational> {
        self.0.keys().all(Vec::is_empty).then(|| self.0.values().next().cloned().unwrap_or_default())
    }

    pub fn variables(&self) -> BTreeSet<Id> {
        self.0.keys().flatten().copied().collect()
    }

    pub fn total_degree(&self) -> usize {
        self.0.keys().map(Vec::len).max().unwrap_or(0)
    }

    pub fn degree(&self, variable: Id) -> usize {
        self.0.keys().map(|monomial| monomial.iter().filter(|&&own| own == variable).count()).max().unwrap_or(0)
    }

    /// The coefficient of each power of a variable, from the lowest.
    pub fn coefficients(&self, variable: Id) -> Vec<Polynomial> {
        let mut coefficients = vec![Polynomial::default(); self.degree(variable) + 1];
        for (monomial, multiple) in &self.0 {
            let rest: Vec<_> = monomial.iter().copied().filter(|&own| own != variable).collect();
            coefficients[monomial.len() - rest.len()].0.insert(rest, multiple.clone());
        }
        coefficients
    }

    pub fn leading(&self, variable: Id) -> Polynomial {
        self.coefficients(variable).pop().unwrap_or_default()
    }

    pub fn scaled(&self, factor: &Rational) -> Polynomial {
        self * &Polynomial::constant(factor.clone())
    }

    pub fn power(&self, exponent: usize) -> Polynomial {
        (0..exponent).fold(Polynomial::constant(1), |power, _| &power * self)
    }

    pub fn derivative(&self, variable: Id) -> Polynomial {
        let mut derivative = Polynomial::default();
        for (monomial, multiple) in &self.0 {
            for at in (0..monomial.len()).filter(|&at| monomial[at] == variable) {
                derivative.add_monomial([&monomial[..at], &monomial[at + 1..]].concat(), multiple.clone());
            }
        }
        derivative
    }

    pub fn value(&self, mut value_of: impl FnMut(Id) -> Rational) -> Rational {
        let mut total = Rational::ZERO;
        for (monomial, multiple) in &self.0 {
            total += monomial.iter().fold(multiple.clone(), |product, &variable| product * value_of(variable));
        }
        total
    }

    /// With `top / bottom` for a variable, times the power of `bottom` that leaves a polynomial.
    pub fn at_fraction(&self, variable: Id, top: &Polynomial, bottom: &Polynomial) -> Polynomial {
        let (mut total, mut scale) = (Polynomial::default(), Polynomial::constant(1));
        for coefficient in self.coefficients(variable).iter().rev() {
            total = &(&total * top) + &(coefficient * &scale);
            scale = &scale * bottom;
        }
        total
    }

    /// Divides in one variable, multiplying by the divisor's leading coefficient as often as that takes.
    pub fn pseudo_divide(&self, divisor: &Polynomial, variable: Id) -> Division {
        let (degree, leading) = (divisor.degree(variable), divisor.leading(variable));
        let mut division = Division { multiplications: 0, quotient: Polynomial::default(), remainder: self.clone() };
        while !division.remainder.is_zero() && division.remainder.degree(variable) >= degree {
            let shift = Polynomial::variable(variable).power(division.remainder.degree(variable) - degree);
            let top = &division.remainder.leading(variable) * &shift;
            let step = top.divided_by(&leading).unwrap_or_else(|| {
                division.multiplications += 1;
                (division.quotient, division.remainder) =
                    (&division.quotient * &leading, &division.remainder * &leading);
                top
            });
            division.remainder = &division.remainder - &(&step * divisor);
            division.quotient = &division.quotient + &step;
        }
        division
    }

    /// The quotient, if there is no remainder.
    pub fn divided_by(&self, divisor: &Polynomial) -> Option<Polynomial> {
        let (leading, multiple) = divisor.0.last_key_value()?;
        let (mut rest, mut quotient) = (self.clone(), Polynomial::default());
        while let Some((monomial, own)) = rest.0.last_key_value() {
            let step = Polynomial::monomial(without(monomial, leading)?, own / multiple);
            rest = &rest - &(&step * divisor);
            quotient = &quotient + &step;
        }
        Some(quotient)
    }
}

/// `leading ^ multiplications * dividend == quotient * divisor + remainder`
pub struct Division {
    pub multiplications: usize,
    pub quotient: Polynomial,
    pub remainder: Polynomial,
}

/// One monomial over another, if that divides it.
pub fn without(monomial: &[Id], divisor: &[Id]) -> Option<Vec<Id>> {
    let mut rest = monomial.to_vec();
    for variable in divisor {
        rest.remove(rest.iter().position(|own| own == variable)?);
    }
    Some(rest)
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: &Polynomial) -> Polynomial {
        let mut sum = self.clone();
        other.0.iter().for_each(|(monomial, multiple)| sum.add_monomial(monomial.clone(), multiple.clone()));
        sum
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        Polynomial(self.0.iter().map(|(monomial, multiple)| (monomial.clone(), -multiple)).collect())
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: &Polynomial) -> Polynomial {
        self + &-other
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: &Polynomial) -> Polynomial {
        let mut product = Polynomial::default();
        for (left, left_multiple) in &self.0 {
            for (right, right_multiple) in &other.0 {
                product.add_monomial([&left[..], right].concat(), left_multiple * right_multiple);
            }
        }
        product
    }
}
