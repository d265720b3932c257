//! Builds numbers in normal form: a polynomial is a sum of distinct products.

use super::terms::{FALSE, Formula, Id, Linear, Node, TRUE, Terms};
use crate::failure::{Checked, require};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::{Operator, Rational, square_root};

impl Terms {
    pub fn constant(&mut self, value: impl Into<Rational>) -> Checked<Id> {
        self.intern(Node::Sum(Linear { constant: value.into(), parts: Vec::new() }))
    }

    pub fn as_constant(&self, term: Id) -> Option<&Rational> {
        match self.node(term) {
            Node::Sum(Linear { constant, parts }) if parts.is_empty() => Some(constant),
            _ => None,
        }
    }

    /// Any number as a sum.
    pub fn as_linear(&self, term: Id) -> Linear {
        match self.node(term) {
            Node::Sum(linear) => linear.clone(),
            _ => Linear { constant: Rational::ZERO, parts: vec![(term, Rational::ONE)] },
        }
    }

    /// A constant plus multiples of any numbers, with inner sums multiplied out and like parts collected.
    pub fn linear(
        &mut self,
        mut constant: Rational,
        terms: impl IntoIterator<Item = (Id, Rational)>,
    ) -> Checked<Linear> {
        let (mut multiples, mut cells) = (Vec::new(), 0);
        for (term, factor) in terms {
            let inner = self.as_linear(term);
            if !inner.constant.is_zero() {
                constant += &factor * inner.constant;
            }
            self.meter.number(&constant)?;
            for (part, multiple) in inner.parts {
                let multiple = if multiple.is_one() { factor.clone() } else { multiple * &factor };
                cells += self.meter.number(&multiple)?;
                self.meter.room_for(2 * cells)?;
                multiples.push((part, multiple));
            }
        }
        multiples.sort_by_key(|(part, _)| *part);
        let mut parts = Vec::<(Id, Rational)>::with_capacity(multiples.len());
        for (part, multiple) in multiples {
            match parts.last_mut() {
                Some((last, total)) if *last == part => {
                    *total += multiple;
                    self.meter.number(total)?;
                }
                _ => parts.push((part, multiple)),
            }
        }
        parts.retain(|(_, multiple)| !multiple.is_zero());
        Ok(Linear { constant, parts })
    }

    pub fn sum(&mut self, constant: Rational, terms: impl IntoIterator<Item = (Id, Rational)>) -> Checked<Id> {
        let linear = self.linear(constant, terms)?;
        match &linear.parts[..] {
            [(part, multiple)] if multiple.is_one() && linear.constant.is_zero() => Ok(*part),
            _ => self.intern(Node::Sum(linear)),
        }
    }

    pub fn scaled(&mut self, factor: Rational, term: Id) -> Checked<Id> {
        self.sum(Rational::ZERO, [(term, factor)])
    }

    pub fn difference(&mut self, left: Id, right: Id) -> Checked<Id> {
        self.sum(Rational::ZERO, [(left, Rational::ONE), (right, Rational::NEG_ONE)])
    }

    /// With `c` and `d` constants, `(c + L) * (d + R)` is `c * (d + R) + d * L + L * R`.
    pub fn product(&mut self, left: Id, right: Id) -> Checked<Id> {
        let (left_sum, right_sum) = (self.as_linear(left), self.as_linear(right));
        let (mut multiples, mut cells) = (vec![(right, left_sum.constant)], 0);
        for (left_part, left_multiple) in left_sum.parts {
            let mut row = vec![(left_part, right_sum.constant.clone())];
            for (right_part, right_multiple) in &right_sum.parts {
                row.push((self.monomial(left_part, *right_part)?, right_multiple.clone()));
            }
            for (part, multiple) in row {
                let multiple = multiple * &left_multiple;
                cells += self.meter.number(&multiple)?;
                self.meter.room_for(4 * cells)?;
                multiples.push((part, multiple));
            }
        }
        self.sum(Rational::ZERO, multiples)
    }

    /// The factors of a number that is not a sum.
    pub fn factors(&self, term: Id) -> Vec<Id> {
        match self.node(term) {
            Node::Product(factors) => factors.clone(),
            _ => vec![term],
        }
    }

    fn monomial(&mut self, left: Id, right: Id) -> Checked<Id> {
        let mut factors = [self.factors(left), self.factors(right)].concat();
        require(factors.len() <= self.meter.limits.degree, Limit::Degree)?;
        factors.sort_unstable();
        self.intern(Node::Product(factors))
    }

    pub fn reciprocal(&mut self, term: Id) -> Checked<Id> {
        match self.as_constant(term) {
            Some(value) if value.is_zero() => Ok(term),
            Some(value) => self.constant(Rational::ONE / value),
            None => self.intern(Node::Reciprocal(term)),
        }
    }

    pub fn root(&mut self, term: Id) -> Checked<Id> {
        let Some(value) = self.as_constant(term).cloned() else { return self.intern(Node::Root(term)) };
        self.meter.number(&value)?;
        match square_root(&value) {
            Some(root) => self.constant(root),
            None => self.intern(Node::Root(term)),
        }
    }

    pub fn floor(&mut self, term: Id) -> Checked<Id> {
        match self.as_constant(term) {
            _ if self.range(term).integer => Ok(term),
            Some(value) => self.constant(value.floor()),
            None => self.intern(Node::Floor(term)),
        }
    }

    /// `if condition then then else otherwise`.
    pub fn select(&mut self, condition: Formula, then: Id, otherwise: Id) -> Checked<Id> {
        if condition == TRUE || then == otherwise {
            Ok(then)
        } else if condition == FALSE {
            Ok(otherwise)
        } else if condition.is_negated() {
            self.intern(Node::If(!condition, otherwise, then))
        } else {
            self.intern(Node::If(condition, then, otherwise))
        }
    }

    /// The number of the first case whose condition holds, or else that of the last case. With no case, it is zero.
    pub fn first_of(&mut self, cases: &[(Formula, Id)]) -> Checked<Id> {
        let Some((&(_, mut rest), earlier)) = cases.split_last() else { return self.constant(0) };
        for &(condition, term) in earlier.iter().rev() {
            rest = self.select(condition, term, rest)?;
        }
        Ok(rest)
    }

    /// A truth value as the number 0 or 1.
    pub fn indicator(&mut self, formula: Formula) -> Checked<Id> {
        let (one, zero) = (self.constant(1)?, self.constant(0)?);
        self.select(formula, one, zero)
    }

    /// An operator of the language. Whoever divides must rule out a zero divisor.
    pub fn apply(&mut self, operator: Operator, left: Id, right: Id) -> Checked<Id> {
        match operator {
            Operator::Add => self.sum(Rational::ZERO, [(left, Rational::ONE), (right, Rational::ONE)]),
            Operator::Subtract => self.difference(left, right),
            Operator::Multiply => self.product(left, right),
            Operator::Divide => {
                let reciprocal = self.reciprocal(right)?;
                self.product(left, reciprocal)
            }
            Operator::Div => self.euclidean_quotient(left, right),
            Operator::Mod => {
                let quotient = self.euclidean_quotient(left, right)?;
                let multiple = self.product(right, quotient)?;
                self.difference(left, multiple)
            }
        }
    }

    /// The quotient is rounded down if the divisor is positive, and up if it is negative.
    fn euclidean_quotient(&mut self, left: Id, right: Id) -> Checked<Id> {
        let exact = self.apply(Operator::Divide, left, right)?;
        let down = self.floor(exact)?;
        let negated = self.scaled(Rational::NEG_ONE, exact)?;
        let negated_down = self.floor(negated)?;
        let up = self.scaled(Rational::NEG_ONE, negated_down)?;
        let positive = self.non_negative(self.as_linear(right))?;
        self.select(positive, down, up)
    }
}
