//! Splits polynomials into factors, as far as that is cheap.

use super::polynomial::{Polynomial, without};
use super::roots::Univariate;
use crate::smt::terms::Id;
use crate::tuning;
use mpl_cert_format::number::{Rational, square_root};

/// A constant, times powers of polynomials whose leading multiple is 1.
pub struct Factored {
    pub constant: Rational,
    pub powers: Vec<(Polynomial, usize)>,
}

impl Polynomial {
    pub fn monic(&self) -> Polynomial {
        self.0.last_key_value().map_or_else(Polynomial::default, |(_, leading)| self.scaled(&(Rational::ONE / leading)))
    }

    /// A common divisor, which is the greatest unless the remainders grow too long.
    pub fn common_divisor(&self, other: &Polynomial) -> Polynomial {
        if self.is_zero() || other.is_zero() {
            return (self + other).monic();
        }
        let (own, others) = (self.variables(), other.variables());
        if own.is_disjoint(&others) {
            return Polynomial::constant(1);
        }
        if let Some(&variable) = own.symmetric_difference(&others).next() {
            return self.content(variable).common_divisor(&other.content(variable));
        }
        let degree = |&variable: &Id| self.degree(variable).max(other.degree(variable));
        let variable = own.into_iter().min_by_key(degree).expect("they share a variable");
        let content = self.content(variable).common_divisor(&other.content(variable));
        let (mut larger, mut smaller) = (self.primitive(variable), other.primitive(variable));
        while !smaller.is_zero() {
            if smaller.degree(variable) == 0 || smaller.0.len() > tuning::LONGEST_FACTORED {
                return content;
            }
            let remainder = larger.pseudo_divide(&smaller, variable).remainder;
            (larger, smaller) = (smaller, remainder.primitive(variable));
        }
        let found = (&content * &larger).monic();
        if self.divided_by(&found).is_some() && other.divided_by(&found).is_some() { found } else { content }
    }

    /// What the coefficients of a variable's powers have in common.
    fn content(&self, variable: Id) -> Polynomial {
        let mut coefficients = self.coefficients(variable);
        coefficients.sort_by_key(|coefficient| coefficient.0.len());
        coefficients.iter().fold(Polynomial::default(), |common, coefficient| common.common_divisor(coefficient))
    }

    fn primitive(&self, variable: Id) -> Polynomial {
        self.divided_by(&self.content(variable)).unwrap_or_default().monic()
    }

    fn square_root(&self) -> Option<Polynomial> {
        let Some((monomial, multiple)) = self.0.last_key_value() else { return Some(Polynomial::default()) };
        let (half, factor): (Vec<_>, _) = (monomial.iter().copied().step_by(2).collect(), square_root(multiple)?);
        let mut root = Polynomial::monomial(half.clone(), factor.clone());
        for _ in 0..tuning::LONGEST_FACTORED {
            let rest = self - &(&root * &root);
            let Some((next, multiple)) = rest.0.last_key_value() else { return Some(root) };
            let next = without(next, &half).filter(|next| *next < half)?;
            root = &root + &Polynomial::monomial(next, multiple / (&factor * Rational::from(2)));
        }
        None
    }

    /// A divisor that is neither a constant nor the whole.
    pub fn proper_factor(&self) -> Option<Polynomial> {
        if self.total_degree() < 2 || self.0.len() > tuning::LONGEST_FACTORED {
            return None;
        }
        let is_proper = |factor: &Polynomial| (1..self.total_degree()).contains(&factor.total_degree());
        let variables = self.variables();
        let shared = variables.iter().find(|variable| self.0.keys().all(|monomial| monomial.contains(variable)));
        if let Some(&variable) = shared {
            return Some(Polynomial::variable(variable));
        }
        let variable = variables.iter().copied().min_by_key(|&variable| self.degree(variable))?;
        let (content, coefficients) = (self.content(variable), self.coefficients(variable));
        let factor = match &coefficients[..] {
            _ if is_proper(&content) => content,
            [_, _] => return None,
            [c, b, a] => {
                let root = (&(b * b) - &(a * c).scaled(&4.into())).square_root()?;
                (&self.derivative(variable) - &root).primitive(variable)
            }
            _ if variables.len() == 1 => {
                let univariate = Univariate(coefficients.iter().filter_map(Polynomial::as_constant).collect());
                let root = univariate.landmarks().into_iter().find(|point| univariate.value(point).is_zero())?;
                &Polynomial::variable(variable) - &Polynomial::constant(root)
            }
            _ => variables
                .iter()
                .map(|&other| self.content(other))
                .find(is_proper)
                .unwrap_or_else(|| self.common_divisor(&self.derivative(variable))),
        };
        (is_proper(&factor) && self.divided_by(&factor).is_some()).then_some(factor)
    }

    pub fn factored(&self) -> Factored {
        let constant = self.0.last_key_value().map_or(Rational::ZERO, |(_, leading)| leading.clone());
        let (mut pending, mut powers) = (vec![self.monic()], Vec::<(Polynomial, usize)>::new());
        while let Some(part) = pending.pop() {
            if let Some(factor) = part.proper_factor().map(|factor| factor.monic()) {
                pending.extend(part.divided_by(&factor));
                pending.push(factor);
            } else if let Some((_, exponent)) = powers.iter_mut().find(|(known, _)| *known == part) {
                *exponent += 1;
            } else if part.as_constant().is_none() {
                powers.push((part, 1));
            }
        }
        Factored { constant, powers }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::smt::dice::Dice;

    fn pairs() -> impl Iterator<Item = [Polynomial; 2]> {
        let mut dice = Dice::default();
        let mut random = move || {
            (0..3).fold(Polynomial::default(), |sum, _| {
                let variables = (0..dice.below(3)).map(|_| dice.below(3) as Id).collect();
                &sum + &Polynomial::monomial(variables, Rational::from(dice.below(9) as i64 - 4))
            })
        };
        (0..300).map(move |_| [random(), random()]).filter(|pair| pair.iter().all(|one| !one.is_zero()))
    }

    #[test]
    fn a_product_has_the_product_of_the_values_and_divides_back() {
        let value = |polynomial: &Polynomial| polynomial.value(|variable| Rational::from(3 * variable + 2));
        for [left, right] in pairs() {
            let product = &left * &right;
            assert_eq!(value(&product), value(&left) * value(&right));
            assert_eq!(product.divided_by(&right), Some(left.clone()));
            let (division, leading) = (left.pseudo_divide(&right, 0), right.leading(0));
            assert_eq!(
                &leading.power(division.multiplications) * &left,
                &(&division.quotient * &right) + &division.remainder
            );
        }
    }

    #[test]
    fn a_common_factor_is_found_and_factors_multiply_back() {
        for [left, right] in pairs() {
            let product = &left * &right;
            assert_eq!(product.common_divisor(&(&product + &left)), left.monic());
            let Factored { constant, powers } = product.factored();
            let whole = powers
                .iter()
                .fold(Polynomial::constant(constant), |whole, (factor, power)| &whole * &factor.power(*power));
            assert_eq!(whole, product);
        }
    }
}
