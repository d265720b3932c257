//! What can be said of an expression while some unknown cells are unset. Nothing here binds a cell or makes a note.

use super::reading::Reader;
use crate::concrete::walk::Walk;
use crate::concrete::{Attempt, Machine};
use crate::failure::{Checked, Problem};
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Expr, Fold, Node, Slot};

/// An expression of one cell.
#[derive(Clone, Copy)]
pub enum Operand {
    /// It has this value at every completion.
    Known(Word),
    /// At every completion it is a copy of the unknown cell at this position, which is still unset.
    Unknown(usize),
    Other,
}

/// An array or an argument holds words, not operands. There, a cell that cannot be worked out is a copy of a cell that
/// does not exist, so that the evaluator is stuck if it reads it.
const NOT_WORKED_OUT: Word = Word::unset(u32::MAX as Slot);

impl<'p> Reader<'_, 'p> {
    /// The result of an evaluation, unless it is stuck. One that is not has the same result at every completion.
    #[inline(always)]
    pub(super) fn evaluate<T>(&mut self, evaluate: impl FnOnce(&mut Machine<'p>) -> Checked<T>) -> Checked<Option<T>> {
        match self.machine.attempt(evaluate)? {
            Attempt::Gives(result) => Ok(Some(result)),
            Attempt::Stuck(failure) => {
                let must_wait = matches!(failure.problem, Problem::Unset(slot) if !self.is_left_out(slot));
                if !must_wait {
                    self.obstacle.get_or_insert(failure);
                }
                Ok(None)
            }
        }
    }

    /// Whether an unset cell stays unset in every completion.
    fn is_left_out(&self, slot: Slot) -> bool {
        self.query.position(slot).is_none() && Word::unset(slot) != NOT_WORKED_OUT
    }

    #[inline(always)]
    pub(super) fn operand(&mut self, expr: &Expr) -> Checked<Operand> {
        let word = match &expr.node {
            Node::Number(word) => return Ok(Operand::Known(*word)),
            Node::Load(slot, indices) if indices.is_empty() => Some(self.machine.memory.words[*slot]),
            Node::Arithmetic(..) => self.evaluate(|machine| machine.value(expr))?,
            _ => self.evaluate(|machine| machine.copy_of(expr))?,
        };
        let Some(word) = word else { return Ok(Operand::Other) };
        Ok(self.classify(word))
    }

    /// The operand at a place on the stack.
    pub(super) fn pushed(&mut self, at: usize) -> Operand {
        self.classify(self.machine.stack[at])
    }

    #[inline(always)]
    fn classify(&mut self, word: Word) -> Operand {
        let Some(slot) = word.unset_slot() else { return Operand::Known(word) };
        let Some(position) = self.query.position(slot) else {
            if self.is_left_out(slot) {
                self.obstacle.get_or_insert_with(|| Problem::Unset(slot).into());
            }
            return Operand::Other;
        };
        // The cell may have been bound since the copy was made.
        let now = self.machine.memory.words[slot];
        if now.is_set() { Operand::Known(now) } else { Operand::Unknown(position) }
    }

    /// Pushes the cells of an expression. The items of `[...]` are worked out one by one, each as far as it can be.
    pub(super) fn push_cells(&mut self, expr: &Expr) -> Checked<()> {
        if let Node::Array(items) = &expr.node {
            // The range of an array is constant, so it is never stuck.
            let mut items = Walk::new(self.machine, items)?;
            while let Some(item) = items.next(self.machine)? {
                self.push_cells(item)?;
            }
        } else if self.evaluate(|machine| machine.push(expr))?.is_none() {
            self.machine.stack.extend(std::iter::repeat_n(NOT_WORKED_OUT, expr.width))?;
        }
        Ok(())
    }

    /// Whether all cells from this place on the stack are values or copies.
    pub(super) fn are_worked_out(&self, first: usize) -> bool {
        !self.machine.stack[first..].contains(&NOT_WORKED_OUT)
    }

    pub(super) fn are_safe<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Checked<bool> {
        for expr in exprs {
            if !self.is_safe(expr)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// True only if no values of the unset cells make this a fault.
    fn is_safe(&mut self, expr: &Expr) -> Checked<bool> {
        self.machine.count(1);
        match &expr.node {
            Node::Not(inner) | Node::Abs(inner) => self.is_safe(inner),
            Node::Compare(_, left, right) => self.are_safe([&**left, right]),
            Node::Arithmetic(first, rest) => {
                for (operator, operand) in rest {
                    let is_safe = if operator.divides() { self.is_not_zero(operand)? } else { self.is_safe(operand)? };
                    if !is_safe {
                        return Ok(false);
                    }
                }
                self.is_safe(first)
            }
            Node::Fold(fold, items) => {
                let Some(mut items) = self.evaluate(|machine| Walk::new(machine, items))? else { return Ok(false) };
                if matches!(fold, Fold::Max | Fold::Min) && items.is_over(self.machine) {
                    return Ok(false);
                }
                while let Some(item) = items.next(self.machine)? {
                    if !self.is_safe(item)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            _ => {
                let top = self.machine.stack.len();
                let pushed = self.evaluate(|machine| machine.push(expr))?;
                self.machine.stack.truncate(top);
                Ok(pushed.is_some())
            }
        }
    }

    fn is_not_zero(&mut self, expr: &Expr) -> Checked<bool> {
        Ok(self.evaluate(|machine| machine.value(expr))?.is_some_and(|value| value != Word::ZERO))
    }
}
