//! The value of an expression.

use super::Machine;
use super::walk::Walk;
use crate::failure::{Checked, Problem, require};
use mpl_cert_format::number::{Operator, Word};
use mpl_cert_format::program::{Comparison, Domain, Expr, Fold, Index, Items, Node, Span};

/// The word of a cell that is read, which must be set.
#[inline(always)]
fn present(word: Word) -> Checked<Word> {
    match word.unset_slot() {
        Some(slot) => Err(Problem::Unset(slot).into()),
        None => Ok(word),
    }
}

fn all_present(words: &[Word]) -> Checked<()> {
    for &word in words {
        present(word)?;
    }
    Ok(())
}

#[inline(always)]
pub fn within_type(fits: bool, value: &Expr) -> Checked<()> {
    require(fits, Problem::Fault(value.span, "a value outside its type"))
}

impl Machine<'_> {
    #[inline(always)]
    pub fn truth(&mut self, expr: &Expr) -> Checked<bool> {
        let (inner, wanted) = self.without_negations(expr, true);
        let truth = match &inner.node {
            Node::Compare(comparison, left, right) if left.width == 1 => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                comparison.holds(self.memory.numbers.compare(left, right))
            }
            Node::Fold(Fold::Forall, items) => !self.has_item(items, false)?,
            Node::Fold(Fold::Exists, items) => self.has_item(items, true)?,
            _ => self.value(inner)? != Word::ZERO,
        };
        Ok(truth == wanted)
    }

    /// What stands under a formula's negations, and the truth value that it has if the formula has `wanted`.
    #[inline(always)]
    pub(super) fn without_negations<'e>(&mut self, mut formula: &'e Expr, mut wanted: bool) -> (&'e Expr, bool) {
        self.count(1);
        while let Node::Not(inner) = &formula.node {
            self.count(1);
            (formula, wanted) = (inner, !wanted);
        }
        (formula, wanted)
    }

    /// Whether an item has this truth value. Those after the first that has it are not evaluated.
    fn has_item(&mut self, items: &Items<Expr>, truth: bool) -> Checked<bool> {
        let mut items = Walk::new(self, items)?;
        while let Some(item) = items.next(self)? {
            if self.truth(item)? == truth {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether all hold, from the left.
    #[inline(always)]
    pub fn all_hold<'e>(&mut self, formulas: impl IntoIterator<Item = &'e Expr>) -> Checked<bool> {
        for formula in formulas {
            if !self.truth(formula)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The value of an expression of one cell. The cases are spread over three functions, the commonest first.
    #[inline(always)]
    pub fn value(&mut self, expr: &Expr) -> Checked<Word> {
        self.count(1);
        match &expr.node {
            Node::Number(word) => Ok(*word),
            Node::Load(slot, indices) if indices.is_empty() => present(self.memory.words[*slot]),
            _ => self.operation(expr),
        }
    }

    fn operation(&mut self, expr: &Expr) -> Checked<Word> {
        match &expr.node {
            Node::Load(slot, indices) => {
                let offset = self.offset(indices)?;
                present(self.memory.words[slot + offset])
            }
            Node::Arithmetic(first, rest) => {
                let mut left = self.value(first)?;
                for (operator, operand) in rest {
                    let right = self.value(operand)?;
                    if right == Word::ZERO && operator.divides() {
                        return Err(Problem::Fault(operand.span, "division by zero").into());
                    }
                    left = self.apply(*operator, left, right)?;
                }
                Ok(left)
            }
            Node::If(arms, otherwise) => {
                let arm = self.arm(arms, otherwise)?;
                self.value(arm)
            }
            _ => self.rare_operation(expr),
        }
    }

    #[inline(never)]
    fn rare_operation(&mut self, expr: &Expr) -> Checked<Word> {
        match &expr.node {
            Node::Abs(inner) => {
                let value = self.value(inner)?;
                let negative = self.memory.numbers.compare(value, Word::ZERO).is_lt();
                if negative { self.apply(Operator::Subtract, Word::ZERO, value) } else { Ok(value) }
            }
            Node::Root(inner) => {
                let value = self.value(inner)?;
                let is_negative = self.memory.numbers.compare(value, Word::ZERO).is_lt();
                require(!is_negative, Problem::Fault(inner.span, "the square root of a negative number"))?;
                let root = self.memory.numbers.root(value)?;
                // Squaring counts the work that a long number takes.
                self.apply(Operator::Multiply, root, root)?;
                Ok(root)
            }
            Node::Compare(comparison, left, right) if left.width > 1 => {
                Ok(Word::from_truth(self.compare_arrays(*comparison, left, right)?))
            }
            Node::Not(_) | Node::Compare(..) | Node::Fold(Fold::Forall | Fold::Exists, _) => {
                Ok(Word::from_truth(self.truth(expr)?))
            }
            Node::Fold(Fold::Sum, items) => self.sum(items),
            Node::Fold(fold, items) => self.extreme(*fold, items, expr.span),
            Node::Call(def, arguments) => {
                self.pass(*def, arguments)?;
                self.value(&self.defs[*def].body)
            }
            _ => present(self.copy_of(expr)?),
        }
    }

    /// Arithmetic on large numbers is dear, so the work is checked at each step of it.
    #[inline(always)]
    pub fn apply(&mut self, operator: Operator, left: Word, right: Word) -> Checked<Word> {
        if left.small().is_none() || right.small().is_none() {
            self.spend(1)?;
        }
        Ok(self.memory.numbers.apply(operator, left, right)?)
    }

    fn compare_arrays(&mut self, comparison: Comparison, left: &Expr, right: &Expr) -> Checked<bool> {
        let top = self.stack.len();
        self.push(left)?;
        self.push(right)?;
        all_present(&self.stack[top..])?;
        let (left, right) = self.stack[top..].split_at(left.width);
        let equal = left == right;
        self.stack.truncate(top);
        Ok(equal == comparison.equal)
    }

    fn sum(&mut self, items: &Items<Expr>) -> Checked<Word> {
        let (mut items, mut sum) = (Walk::new(self, items)?, Word::ZERO);
        while let Some(item) = items.next(self)? {
            let value = self.value(item)?;
            sum = self.apply(Operator::Add, sum, value)?;
        }
        Ok(sum)
    }

    fn extreme(&mut self, max_or_min: Fold, items: &Items<Expr>, span: Span) -> Checked<Word> {
        let mut items = Walk::new(self, items)?;
        let first = items.next(self)?.ok_or(Problem::Fault(span, "`max` or `min` of nothing"))?;
        let mut extreme = self.value(first)?;
        while let Some(item) = items.next(self)? {
            let value = self.value(item)?;
            if self.memory.numbers.compare(value, extreme).is_gt() == (max_or_min == Fold::Max) {
                extreme = value;
            }
            // Comparing large numbers has counted as work.
            self.check_work()?;
        }
        Ok(extreme)
    }

    /// Puts the cells of any expression on the stack. Cells that are merely copied may be unset.
    pub(super) fn push(&mut self, expr: &Expr) -> Checked<()> {
        self.spend(expr.width)?;
        match &expr.node {
            Node::Load(slot, indices) => {
                let first = slot + self.offset(indices)?;
                self.stack.extend(self.memory.words[first..][..expr.width].iter().copied())?;
            }
            Node::Element(array, indices) => {
                let top = self.stack.len();
                self.push(array)?;
                let first = top + self.offset(indices)?;
                self.stack.copy_within(first..first + expr.width, top);
                self.stack.truncate(top + expr.width);
            }
            Node::Array(items) => {
                let mut items = Walk::new(self, items)?;
                while let Some(item) = items.next(self)? {
                    self.push(item)?;
                }
            }
            Node::If(arms, otherwise) => {
                let arm = self.arm(arms, otherwise)?;
                self.push(arm)?;
            }
            Node::Call(def, arguments) => {
                self.pass(*def, arguments)?;
                self.push(&self.defs[*def].body)?;
            }
            _ => {
                let value = self.value(expr)?;
                self.stack.push(value)?;
            }
        }
        Ok(())
    }

    /// Like [`Machine::value`], but a cell that is merely copied may be unset.
    pub(super) fn copy_of(&mut self, expr: &Expr) -> Checked<Word> {
        let top = self.stack.len();
        self.push(expr)?;
        let word = self.stack[top];
        self.stack.truncate(top);
        Ok(word)
    }

    /// Pushes a value that must be set and within a type.
    pub(super) fn push_within(&mut self, expr: &Expr, domain: &Domain) -> Checked<()> {
        let top = self.stack.len();
        self.push(expr)?;
        all_present(&self.stack[top..])?;
        within_type(domain.admits(&self.stack[top..], &self.memory.numbers), expr)
    }

    #[inline(always)]
    pub(super) fn offset(&mut self, indices: &[Index]) -> Checked<usize> {
        let mut offset = 0;
        for Index { value, length, stride } in indices {
            let position = self.value(value)?.position(*length);
            offset += stride * position.ok_or(Problem::Fault(value.span, "an index out of range"))?;
        }
        Ok(offset)
    }

    #[inline]
    fn arm<'e>(&mut self, arms: &'e [(Expr, Expr)], otherwise: &'e Expr) -> Checked<&'e Expr> {
        for (condition, value) in arms {
            if self.truth(condition)? {
                return Ok(value);
            }
        }
        Ok(otherwise)
    }

    fn pass(&mut self, def: usize, arguments: &[Expr]) -> Checked<()> {
        // All are worked out before any is stored, because an argument may call the same `def`.
        for (argument, (_, ty)) in arguments.iter().zip(&self.defs[def].parameters) {
            self.push_within(argument, &ty.domain)?;
        }
        self.pop_arguments(def)
    }

    pub(super) fn pop_arguments(&mut self, def: usize) -> Checked<()> {
        for (slot, ty) in self.defs[def].parameters.iter().rev() {
            let first = self.stack.len() - ty.width();
            self.memory.words[*slot..][..ty.width()].copy_from_slice(&self.stack[first..]);
            self.stack.truncate(first);
        }
        self.spend(1)
    }
}
