//! The checker's terms, with constructors that suit a search.
//!
//! A search builds terms in hundreds of places and can do nothing about a limit in any of them. So here a constructor
//! that meets one returns a placeholder, and the next [`Terms::spend`] fails. Lemmas are about terms that the checker's
//! own rules build, so a placeholder never reaches a certificate as a proof.

use super::walk::{NONLINEAR, Supports};
use crate::tuning;
use mpl_cert_format::number::{Operator, Rational};
use mpl_check::failure::{Checked, Failure};
use mpl_check::symbolic::evaluator::Evaluator;
pub use mpl_check::symbolic::ranges::Range;
use mpl_check::symbolic::terms as checker;
pub use mpl_check::symbolic::terms::{FALSE, Formula, Id, Linear, Node, TRUE};

pub fn not(formula: Formula) -> Formula {
    !formula
}

pub struct Terms<'p> {
    pub evaluator: Evaluator<'p>,
    pub supports: Supports,
    /// The factors that are not to be split into their cases.
    pub whole_factors: Vec<Id>,
    /// Variables that stand for terms, by [`super::session::Smt::abbreviated`].
    pub abbreviations: std::collections::BTreeMap<Id, Id>,
    failure: Option<Box<Failure>>,
}

impl std::ops::Deref for Terms<'_> {
    type Target = checker::Terms;

    fn deref(&self) -> &checker::Terms {
        &self.evaluator.terms
    }
}

macro_rules! constructors {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {
        $(pub fn $name(&mut self, $($argument: $type),*) -> $result {
            let result = self.evaluator.terms.$name($($argument),*);
            self.or_placeholder(result)
        })*
    };
}

impl<'p> Terms<'p> {
    pub fn new(evaluator: Evaluator<'p>) -> Self {
        Terms {
            evaluator,
            supports: Supports::default(),
            whole_factors: Vec::new(),
            abbreviations: Default::default(),
            failure: None,
        }
    }

    pub fn or_placeholder<T: Default>(&mut self, result: Checked<T>) -> T {
        result.unwrap_or_else(|failure| {
            self.failure.get_or_insert(failure);
            T::default()
        })
    }

    pub fn spend(&mut self, steps: usize) -> Checked<()> {
        self.failure.take().map_or_else(|| self.evaluator.terms.meter.spend(steps), Err)
    }

    pub fn is_spent(&self) -> bool {
        self.failure.is_some() || self.meter.work > self.meter.limits.work
    }

    pub fn add_work(&mut self, work: usize) {
        self.evaluator.terms.meter.work += work;
    }

    /// Lets so much more work be done, and no more.
    pub fn allow(&mut self, work: usize) {
        let meter = &mut self.evaluator.terms.meter;
        (meter.limits.work, self.failure) = (meter.work.saturating_add(work), None);
    }

    constructors! {
        unknown(range: Range) -> Id;
        constant(value: impl Into<Rational>) -> Id;
        linear(constant: Rational, terms: impl IntoIterator<Item = (Id, Rational)>) -> Linear;
        sum(constant: Rational, terms: impl IntoIterator<Item = (Id, Rational)>) -> Id;
        scaled(factor: Rational, term: Id) -> Id;
        difference(left: Id, right: Id) -> Id;
        product(left: Id, right: Id) -> Id;
        reciprocal(term: Id) -> Id;
        root(term: Id) -> Id;
        floor(term: Id) -> Id;
        select(condition: Formula, then: Id, otherwise: Id) -> Id;
        first_of(cases: &[(Formula, Id)]) -> Id;
        apply(operator: Operator, left: Id, right: Id) -> Id;
        atom(sum: Linear) -> Formula;
        non_negative(sum: Linear) -> Formula;
        at_least(left: Id, right: Id) -> Formula;
        equal(left: Id, right: Id) -> Formula;
        truth(term: Id) -> Formula;
        all(formulas: impl IntoIterator<Item = Formula>) -> Formula;
        any(formulas: impl IntoIterator<Item = Formula>) -> Formula;
        branch(condition: Formula, then: Formula, otherwise: Formula) -> Formula;
    }

    pub fn mask(&mut self, nodes: impl IntoIterator<Item = Id>) -> u128 {
        self.supports.of(&self.evaluator.terms, nodes)
    }

    pub fn is_nonlinear(&mut self, node: Id) -> bool {
        self.mask([node]) & NONLINEAR != 0
    }

    pub fn dependents(&mut self, roots: impl IntoIterator<Item = Id>, variables: &[Id]) -> Vec<Id> {
        self.supports.dependents(&self.evaluator.terms, roots, variables)
    }

    /// The values of an integer term, if there are at most `most`.
    pub fn values(&self, term: Id, most: usize) -> Option<std::ops::RangeInclusive<i64>> {
        let Range { integer: true, low: Some(low), high: Some(high) } = self.range(term) else { return None };
        let (low, high) = (i64::try_from(low.ceil()).ok()?, i64::try_from(high.floor()).ok()?);
        (high.abs_diff(low) < most as u64).then_some(low..=high)
    }

    /// The values that a term may have, ascending, if its form shows that they are few.
    pub fn few_values(&self, term: Id) -> Option<Vec<Rational>> {
        self.values_within(term, tuning::MOST_CASES_OF_A_FACTOR)
    }

    fn values_within(&self, term: Id, depth: usize) -> Option<Vec<Rational>> {
        let inner = |term: &Id| self.values_within(*term, depth.checked_sub(1)?);
        let mut values = match (self.node(term), self.values(term, tuning::MOST_CASES_OF_A_FACTOR)) {
            (_, Some(values)) => values.map(Rational::from).collect(),
            (Node::Sum(Linear { constant, parts }), _) => match &parts[..] {
                [] => vec![constant.clone()],
                [(part, multiple)] => inner(part)?.into_iter().map(|value| value * multiple + constant).collect(),
                _ => return None,
            },
            (Node::If(_, then, otherwise), _) => {
                let then = self.values_within(*then, depth.checked_sub(1)?.min(4))?;
                [then, inner(otherwise)?].concat()
            }
            (Node::Reciprocal(divisor), _) => inner(divisor)?.iter().map(reciprocal_of).collect(),
            _ => return None,
        };
        values.sort();
        values.dedup();
        (values.len() <= tuning::MOST_CASES_OF_A_FACTOR).then_some(values)
    }

    /// The product of some numbers, multiplied out and no more.
    pub fn product_of(&mut self, factors: &[Id]) -> Id {
        factors.iter().fold(self.constant(1), |product, &factor| self.product(product, factor))
    }

    /// A product in which no factor is an `if` or has few values: those are split into cases.
    pub fn split_product(&mut self, factors: &[Id]) -> Id {
        let product = self.product_of(factors);
        let Linear { constant, parts } = self.as_linear(product);
        let parts: Vec<_> = parts.into_iter().map(|(part, multiple)| (self.split_monomial(part), multiple)).collect();
        self.sum(constant, parts)
    }

    fn split_monomial(&mut self, monomial: Id) -> Id {
        let Node::Product(factors) = self.node(monomial).clone() else { return monomial };
        let with = |terms: &mut Self, old: Id, new: Id| {
            let factors: Vec<_> = factors.iter().map(|&factor| if factor == old { new } else { factor }).collect();
            if terms.evaluator.terms.meter.spend(8).is_ok() { terms.split_product(&factors) } else { monomial }
        };
        for &factor in &factors {
            if let Node::If(condition, then, otherwise) = *self.node(factor)
                && !self.whole_factors.contains(&factor)
            {
                let (then, otherwise) = (with(self, factor, then), with(self, factor, otherwise));
                return self.select(condition, then, otherwise);
            }
        }
        let few = factors.iter().filter_map(|&factor| Some((factor, self.few_values(factor)?)));
        let Some((factor, values)) = few.min_by_key(|(_, values)| values.len()) else { return monomial };
        self.by_values(factor, values, |terms, value| with(terms, factor, value))
    }

    /// A reciprocal, split into cases if the divisor has few values.
    pub fn split_reciprocal(&mut self, divisor: Id) -> Id {
        match self.few_values(divisor) {
            Some(values) => self.by_values(divisor, values, Self::reciprocal),
            None => self.reciprocal(divisor),
        }
    }

    fn by_values(&mut self, term: Id, values: Vec<Rational>, result: impl Fn(&mut Self, Id) -> Id) -> Id {
        let case = |value| {
            let value = self.constant(value);
            (self.at_least(value, term), result(self, value))
        };
        let cases: Vec<_> = values.into_iter().map(case).collect();
        self.first_of(&cases)
    }
}

/// As in the checker's terms, the reciprocal of zero is zero.
pub fn reciprocal_of(value: &Rational) -> Rational {
    if value.is_zero() { Rational::ZERO } else { Rational::ONE / value }
}
