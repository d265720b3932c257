//! The value of an expression.

use super::Machine;
use crate::failure::{Checked, Problem, require};
use mpl_cert_format::number::{Operator, Word};
use mpl_cert_format::program::{Domain, Expr, Fold, Index, Items, Node, Span};

#[inline(always)]
fn present(word: Word) -> Checked<Word> {
    word.unset_slot().map_or(Ok(word), |slot| Err(Problem::Unset(slot).into()))
}

#[inline(always)]
pub fn within_type(fits: bool, value: &Expr) -> Checked<()> {
    require(fits, Problem::Fault(value.span, "a value outside its type"))
}

impl Machine<'_> {
    #[inline(always)]
    pub fn truth(&mut self, expr: &Expr) -> Checked<bool> {
        match &expr.node {
            Node::Compare(comparison, left, right) if left.width == 1 => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                Ok(comparison.holds(self.memory.numbers.compare(left, right)))
            }
            Node::Fold(fold, items) => self.junction(*fold == Fold::Forall, items),
            _ => Ok(self.value(expr)? != Word::ZERO),
        }
    }

    /// `forall` goes on while its items are true, and `exists` while they are false.
    fn junction(&mut self, goes_on: bool, items: &Items<Expr>) -> Checked<bool> {
        self.memory.work += 1;
        let all = self.for_each(
            items,
            #[inline(always)]
            |machine, item| Ok(machine.truth(item)? == goes_on),
        );
        Ok(all? == goes_on)
    }

    /// Whether all hold, from the left.
    #[inline]
    pub fn all_hold<'e>(&mut self, formulas: impl IntoIterator<Item = &'e Expr>) -> Checked<bool> {
        for formula in formulas {
            if !self.truth(formula)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The value of an expression of one cell.
    #[inline(always)]
    pub fn value(&mut self, expr: &Expr) -> Checked<Word> {
        self.memory.work += 1;
        match &expr.node {
            Node::Number(word) => Ok(*word),
            Node::Load(slot, indices) if indices.is_empty() => present(self.memory.words[*slot]),
            _ => self.operation(expr),
        }
    }

    fn operation(&mut self, expr: &Expr) -> Checked<Word> {
        match &expr.node {
            Node::Load(slot, indices) => {
                self.offset(indices).and_then(|offset| present(self.memory.words[slot + offset]))
            }
            Node::Not(inner) => Ok(Word::from_truth(!self.truth(inner)?)),
            Node::Arithmetic(first, rest) => {
                let mut left = self.value(first)?;
                for (operator, operand) in rest {
                    let right = self.value(operand)?;
                    if right.small().is_none() {
                        self.spend(1)?;
                    } else if right == Word::ZERO && operator.divides() {
                        return Err(Problem::Fault(operand.span, "division by zero").into());
                    }
                    left = self.memory.numbers.apply(*operator, left, right)?;
                }
                Ok(left)
            }
            Node::Compare(_, left, _) if left.width == 1 => self.truth(expr).map(Word::from_truth),
            Node::If(arms, otherwise) => self.arm(arms, otherwise).and_then(|arm| self.value(arm)),
            Node::Fold(Fold::Forall | Fold::Exists, _) => self.truth(expr).map(Word::from_truth),
            _ => self.rare_operation(expr),
        }
    }

    #[inline(never)]
    fn rare_operation(&mut self, expr: &Expr) -> Checked<Word> {
        let top = self.stack.len();
        let value = match &expr.node {
            Node::Abs(inner) => {
                let value = self.value(inner)?;
                let negative = self.memory.numbers.compare(value, Word::ZERO).is_lt();
                if negative { self.memory.numbers.apply(Operator::Subtract, Word::ZERO, value)? } else { value }
            }
            Node::Compare(comparison, left, right) => {
                self.push(left).and_then(|()| self.push(right))?;
                self.stack[top..].iter().try_for_each(|&word| present(word).map(drop))?;
                let (left, right) = self.stack[top..].split_at(left.width);
                Word::from_truth((left == right) == comparison.equal)
            }
            Node::Fold(fold, items) => self.fold(*fold, items, expr.span)?,
            Node::Call(def, arguments) => {
                self.pass(*def, arguments).and_then(|()| self.value(&self.defs[*def].body))?
            }
            _ => self.push(expr).and_then(|()| present(self.stack[top]))?,
        };
        self.stack.truncate(top);
        Ok(value)
    }

    fn fold(&mut self, fold: Fold, items: &Items<Expr>, span: Span) -> Checked<Word> {
        let mut result = (fold == Fold::Sum).then_some(Word::ZERO);
        self.for_each(items, |machine, item| {
            let (value, numbers) = (machine.value(item)?, &mut machine.memory.numbers);
            result = Some(match result {
                Some(sum) if fold == Fold::Sum => numbers.apply(Operator::Add, sum, value)?,
                Some(best) if numbers.compare(best, value).is_gt() == (fold == Fold::Max) => best,
                _ => value,
            });
            machine.spend(0).map(|()| true)
        })?;
        result.ok_or_else(|| Problem::Fault(span, "`max` or `min` of nothing").into())
    }

    /// Puts the cells of any expression on the stack. Cells that are merely copied may be unset.
    pub fn push(&mut self, expr: &Expr) -> Checked<()> {
        self.memory.work += expr.width;
        if expr.width > 1 {
            self.spend(0)?;
        }
        match &expr.node {
            Node::Load(slot, indices) => {
                let first = slot + self.offset(indices)?;
                self.stack.extend((first..first + expr.width).map(|slot| self.memory.words[slot]));
            }
            Node::Element(array, indices) => {
                let top = self.stack.len();
                self.push(array)?;
                let first = top + self.offset(indices)?;
                self.stack.copy_within(first..first + expr.width, top);
                self.stack.truncate(top + expr.width);
            }
            Node::Array(items) => drop(self.for_each(items, |machine, item| machine.push(item).map(|()| true))?),
            Node::If(arms, otherwise) => self.arm(arms, otherwise).and_then(|arm| self.push(arm))?,
            Node::Call(def, arguments) => self.pass(*def, arguments).and_then(|()| self.push(&self.defs[*def].body))?,
            _ => self.value(expr).map(|word| self.stack.push(word))?,
        }
        Ok(())
    }

    /// Pushes a value that must be set and within a type.
    pub fn push_within(&mut self, expr: &Expr, domain: &Domain) -> Checked<()> {
        let top = self.stack.len();
        self.push(expr)?;
        self.stack[top..].iter().try_for_each(|&word| present(word).map(drop))?;
        within_type(domain.admits(&self.stack[top..], &self.memory.numbers), expr)
    }

    #[inline(always)]
    pub fn offset(&mut self, indices: &[Index]) -> Checked<usize> {
        let mut offset = 0;
        for Index { value, length, stride } in indices {
            offset += stride
                * self.value(value)?.position(*length).ok_or(Problem::Fault(value.span, "an index out of range"))?;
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

    pub fn pop_arguments(&mut self, def: usize) -> Checked<()> {
        for (slot, ty) in self.defs[def].parameters.iter().rev() {
            let first = self.stack.len() - ty.width();
            self.memory.words[*slot..][..ty.width()].copy_from_slice(&self.stack[first..]);
            self.stack.truncate(first);
        }
        self.spend(1)
    }

    /// Visits the items for as long as `visit` returns true, and says whether it always did.
    #[inline(always)]
    pub fn for_each<'e, T>(
        &mut self,
        items: &'e Items<T>,
        mut visit: impl FnMut(&mut Self, &'e T) -> Checked<bool>,
    ) -> Checked<bool> {
        match items {
            Items::List(list) => {
                for item in list {
                    if !visit(self, item)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            Items::Each(binder, item) => {
                let (low, high) = (self.value(&binder.low)?, self.value(&binder.high)?);
                self.count_up(low, high, |machine, value| {
                    machine.memory.words[binder.slot] = value;
                    visit(machine, item)
                })
            }
        }
    }

    pub fn count_up(
        &mut self,
        mut value: Word,
        last: Word,
        mut visit: impl FnMut(&mut Self, Word) -> Checked<bool>,
    ) -> Checked<bool> {
        while self.memory.numbers.compare(value, last).is_le() {
            self.spend(1)?;
            if !visit(self, value)? {
                return Ok(false);
            }
            value = self.memory.numbers.apply(Operator::Add, value, Word::ONE)?;
        }
        Ok(true)
    }
}
