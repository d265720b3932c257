//! Bounds on unknown integers that follow from a linear comparison, such as a budget.

use super::operands::Operand;
use super::reading::{Reader, Status};
use crate::concrete::walk::Walk;
use crate::failure::Checked;
use mpl_cert_format::budget::List;
use mpl_cert_format::number::{Operator, Word};
use mpl_cert_format::program::{Comparison, Expr, Fold, Items, Node};

/// A constant plus multiples of unset unknown cells. At every completion it equals its expression, which is no fault.
struct Linear {
    constant: Word,
    /// Ascending by position, and none is zero.
    terms: List<Term>,
}

#[derive(Clone, Copy)]
struct Term {
    position: usize,
    multiple: Word,
}

impl Reader<'_, '_> {
    /// The status of a comparison whose sides are linear, and `None` for any other.
    #[inline(never)]
    pub(super) fn read_linear(&mut self, comparison: Comparison, left: &Expr, right: &Expr) -> Checked<Option<Status>> {
        // Finite types are covers themselves, so this would only take time.
        if self.query.unknown.iter().all(|cell| cell.domain.is_finite()) {
            return Ok(None);
        }
        let Some(left) = self.linear(left)? else { return Ok(None) };
        let Some(right) = self.linear(right)? else { return Ok(None) };
        let difference = self.add(left, Operator::Subtract, right)?;
        if difference.terms.is_empty() {
            let ordering = self.machine.memory.numbers.compare(difference.constant, Word::ZERO);
            return Ok(Some(Status::from(comparison.holds(ordering))));
        }
        if !comparison.greater {
            self.note_not_positive(&difference)?;
        }
        if !comparison.less {
            let negation = self.add(self.constant(Word::ZERO), Operator::Subtract, difference)?;
            self.note_not_positive(&negation)?;
        }
        Ok(Some(Status::Open))
    }

    /// If a sum is at most 0, each term is at most what is left when the others are as low as their types allow.
    fn note_not_positive(&mut self, sum: &Linear) -> Checked<()> {
        let (mut left, mut bottomless) = (self.machine.apply(Operator::Subtract, Word::ZERO, sum.constant)?, 0);
        for term in sum.terms.iter() {
            match self.least(term)? {
                Some(least) => left = self.machine.apply(Operator::Subtract, left, least)?,
                None => bottomless += 1,
            }
        }
        for term in sum.terms.iter() {
            let most = match (self.least(term)?, bottomless) {
                (Some(own_least), 0) => self.machine.apply(Operator::Add, left, own_least)?,
                (None, 1) => left,
                // Another term can make up for any value of this one.
                _ => continue,
            };
            let end = self.machine.apply(Operator::Divide, most, term.multiple)?;
            self.note_end(term.position, self.is_rising(term), end)?;
        }
        Ok(())
    }

    fn is_rising(&self, term: &Term) -> bool {
        self.machine.memory.numbers.compare(term.multiple, Word::ZERO).is_gt()
    }

    /// The least value that its cell's type allows a term, if there is one.
    fn least(&mut self, term: &Term) -> Checked<Option<Word>> {
        let domain = self.query.unknown[term.position].domain;
        let end = if self.is_rising(term) { domain.low } else { domain.high };
        end.map(|end| self.machine.apply(Operator::Multiply, term.multiple, end)).transpose()
    }

    fn constant(&self, constant: Word) -> Linear {
        Linear { constant, terms: self.machine.list() }
    }

    fn linear(&mut self, expr: &Expr) -> Checked<Option<Linear>> {
        self.machine.spend(16)?;
        match &expr.node {
            Node::Arithmetic(first, rest) => self.linear_chain(first, rest),
            Node::Fold(Fold::Sum, items) => self.linear_sum(items),
            _ => Ok(match self.operand(expr)? {
                Operand::Known(word) => Some(self.constant(word)),
                Operand::Unknown(position) => {
                    let mut cell = self.constant(Word::ZERO);
                    cell.terms.push(Term { position, multiple: Word::ONE })?;
                    Some(cell)
                }
                Operand::Other => None,
            }),
        }
    }

    fn linear_chain(&mut self, first: &Expr, rest: &[(Operator, Expr)]) -> Checked<Option<Linear>> {
        let Some(mut left) = self.linear(first)? else { return Ok(None) };
        for &(operator, ref operand) in rest {
            let Some(right) = self.linear(operand)? else { return Ok(None) };
            left = match operator {
                Operator::Add | Operator::Subtract => self.add(left, operator, right)?,
                Operator::Multiply if right.terms.is_empty() => self.scale(left, right.constant)?,
                Operator::Multiply if left.terms.is_empty() => self.scale(right, left.constant)?,
                _ if left.terms.is_empty() && right.terms.is_empty() && right.constant != Word::ZERO => {
                    let quotient = self.machine.apply(operator, left.constant, right.constant)?;
                    self.constant(quotient)
                }
                _ => return Ok(None),
            };
        }
        Ok(Some(left))
    }

    fn linear_sum(&mut self, items: &Items<Expr>) -> Checked<Option<Linear>> {
        let Some(mut items) = self.evaluate(|machine| Walk::new(machine, items))? else { return Ok(None) };
        let mut sum = self.constant(Word::ZERO);
        while let Some(item) = items.next(self.machine)? {
            let Some(item) = self.linear(item)? else { return Ok(None) };
            sum = self.add(sum, Operator::Add, item)?;
        }
        Ok(Some(sum))
    }

    fn add(&mut self, mut sum: Linear, plus_or_minus: Operator, other: Linear) -> Checked<Linear> {
        self.machine.spend(sum.terms.len() * other.terms.len())?;
        sum.constant = self.machine.apply(plus_or_minus, sum.constant, other.constant)?;
        for &Term { position, multiple } in other.terms.iter() {
            let at = sum.terms.partition_point(|term| term.position < position);
            if sum.terms.get(at).is_none_or(|term| term.position != position) {
                sum.terms.push(Term { position, multiple: Word::ZERO })?;
                sum.terms[at..].rotate_right(1);
            }
            sum.terms[at].multiple = self.machine.apply(plus_or_minus, sum.terms[at].multiple, multiple)?;
        }
        if !other.terms.is_empty() {
            sum.terms.retain(|term| term.multiple != Word::ZERO);
        }
        Ok(sum)
    }

    fn scale(&mut self, mut sum: Linear, factor: Word) -> Checked<Linear> {
        self.machine.spend(sum.terms.len())?;
        sum.constant = self.machine.apply(Operator::Multiply, sum.constant, factor)?;
        for term in sum.terms.iter_mut() {
            term.multiple = self.machine.apply(Operator::Multiply, term.multiple, factor)?;
        }
        sum.terms.retain(|term| term.multiple != Word::ZERO);
        Ok(sum)
    }
}
