//! Reads a formula with unknown cells: binds those that it forces, and notes hints about the others.

use super::expressions::within_type;
use super::hints::{Choice, Hint};
use super::{Machine, Query};
use crate::failure::{Checked, Problem, require};
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Comparison, Expr, Fold, Items, Kind, Node, Slot};

/// Stands for a value that depends on an unknown cell.
const PENDING: Slot = u32::MAX as Slot;

/// Whether a formula holds, given the cells bound so far. `Fails` rules out every way to bind the rest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Fails,
    Open,
    Holds,
}

impl Machine<'_> {
    /// Binds the cells that are forced if `expr` is to have the truth value `wanted`, and notes hints.
    fn assume(&mut self, query: &Query, expr: &Expr, wanted: bool) -> Checked<Status> {
        self.memory.work += 1;
        match &expr.node {
            Node::Not(inner) => self.assume(query, inner, !wanted),
            Node::Compare(comparison, left, right) => {
                self.assume_comparison(query, comparison.when(wanted), left, right)
            }
            Node::Fold(fold, items) => {
                let status = if (*fold == Fold::Forall) == wanted {
                    self.assume_all(query, wanted, |machine, visit| machine.for_each(items, visit))
                } else {
                    self.assume_any(query, items, wanted)
                };
                Ok(self.unless_pending(query, status)?.unwrap_or(Status::Open))
            }
            Node::If(arms, otherwise) => {
                for (position, (condition, arm)) in arms.iter().enumerate() {
                    let truth = self.truth(condition);
                    match self.unless_pending(query, truth)? {
                        Some(true) => return self.assume(query, arm, wanted),
                        Some(false) => {}
                        None if query.find_faults => return Ok(Status::Open),
                        None => {
                            let mut choices = Some(Vec::new());
                            for arm in arms[position..].iter().map(|(_, arm)| arm).chain([&**otherwise]) {
                                self.suppose(query, arm, wanted, &mut choices)?;
                            }
                            return self.note(choices.map(Hint::OneOf)).map(|()| Status::Open);
                        }
                    }
                }
                self.assume(query, otherwise, wanted)
            }
            Node::Call(def, arguments) => {
                let (mut ceiling, top) = (Status::Holds, self.stack.len());
                for (argument, (_, ty)) in arguments.iter().zip(&self.defs[*def].parameters) {
                    let first = self.stack.len();
                    self.probe(query, argument)?;
                    let words = &self.stack[first..];
                    // The type of an argument is checked in full once all cells are bound.
                    if words.iter().any(|word| word.unset_slot().is_some()) {
                        ceiling = Status::Open;
                    } else {
                        within_type(ty.domain.admits(words, &self.memory.numbers), argument)?;
                    }
                }
                if ceiling == Status::Open && query.find_faults {
                    self.stack.truncate(top);
                    return Ok(ceiling);
                }
                self.pop_arguments(*def)?;
                Ok(self.assume(query, &self.defs[*def].body, wanted)?.min(ceiling))
            }
            _ => {
                let (truth, comparison) = (Expr::default(), Comparison { less: true, equal: false, greater: true });
                self.assume_comparison(query, comparison.when(wanted), expr, &truth)
            }
        }
    }

    /// Turns the reading of an unknown cell from a failure into `None`.
    fn unless_pending<T>(&self, query: &Query, result: Checked<T>) -> Checked<Option<T>> {
        match result {
            Err(failure) if matches!(failure.problem, Problem::Unset(slot) if slot == PENDING || query.position(slot).is_some()) => {
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    pub(super) fn assume_all<'e>(
        &mut self,
        query: &Query,
        wanted: bool,
        conjuncts: impl FnOnce(&mut Self, &mut dyn FnMut(&mut Self, &'e Expr) -> Checked<bool>) -> Checked<bool>,
    ) -> Checked<Status> {
        let mut all = Status::Holds;
        conjuncts(self, &mut |machine, conjunct| {
            let status = machine.assume(query, conjunct, wanted)?;
            all = all.min(status);
            Ok(status == Status::Holds || status == Status::Open && !(query.find_faults && conjunct.may_fault()))
        })?;
        Ok(all)
    }

    fn assume_any(&mut self, query: &Query, items: &Items<Expr>, wanted: bool) -> Checked<Status> {
        let (mut any, mut choices) = (Status::Fails, Some(Vec::new()));
        self.for_each(items, |machine, item| {
            if any == Status::Fails && matches!(items, Items::List(list) if std::ptr::eq(item, &list[list.len() - 1])) {
                choices = None;
                any = machine.assume(query, item, wanted)?;
                return Ok(false);
            }
            let status = machine.suppose(query, item, wanted, &mut choices)?;
            any = if any == Status::Fails { status } else { Status::Open };
            Ok(status != Status::Holds)
        })?;
        self.note(choices.filter(|_| any == Status::Open).map(Hint::OneOf)).map(|()| any)
    }

    /// Tries one alternative without keeping its bindings, and adds its solutions to what `choices` covers.
    fn suppose(
        &mut self,
        query: &Query,
        expr: &Expr,
        wanted: bool,
        choices: &mut Option<Vec<Choice>>,
    ) -> Checked<Status> {
        let (mark, first_hint) = (self.mark(), self.hints.len());
        let status = self.assume(query, expr, wanted);
        let forced = self.trail.get(mark).and_then(|&(slot, _)| Some((query.position(slot)?, self.memory.words[slot])));
        let own = match (&status, forced) {
            (Ok(Status::Fails), _) => Ok(Some(Vec::new())),
            (Ok(_), Some((position, word))) => Ok(Some(vec![(position, word, word)])),
            (Ok(Status::Open), None) => self.fewest_choices(query, first_hint),
            _ => Ok(None),
        };
        self.undo(mark);
        self.hints.truncate(first_hint);
        if let Some((all, own)) = choices.as_mut().zip(own?) {
            self.spend(all.len() * own.len())?;
            own.into_iter().for_each(|choice| all.extend((!all.contains(&choice)).then_some(choice)));
        } else {
            *choices = None;
        }
        status.map(|status| if forced.is_some() { status.min(Status::Open) } else { status })
    }

    /// Pushes the cells of an expression: unknown ones as they are, and those that depend on them as pending.
    fn probe(&mut self, query: &Query, expr: &Expr) -> Checked<()> {
        let top = self.stack.len();
        let pushed = match &expr.node {
            Node::Array(items) => {
                self.for_each(items, |machine, item| machine.probe(query, item).map(|()| true)).map(drop)
            }
            _ => self.push(expr),
        };
        if self.unless_pending(query, pushed)?.is_none() {
            self.stack.truncate(top);
            self.stack.resize(top + expr.width, Word::unset(PENDING));
        }
        self.room_for(self.stack.len())
    }

    fn assume_comparison(
        &mut self,
        query: &Query,
        comparison: Comparison,
        left: &Expr,
        right: &Expr,
    ) -> Checked<Status> {
        let (top, width) = (self.stack.len(), left.width);
        self.probe(query, left).and_then(|()| self.probe(query, right))?;
        let equation = !comparison.less && !comparison.greater;
        let unsure = width > 1 && query.find_faults && self.stack[top..].contains(&Word::unset(PENDING));
        // Arrays are equal if all pairs of cells are, and differ if any pair does.
        let mut status = if equation { Status::Holds } else { Status::Fails };
        for at in top..top + width {
            let forced = equation || width == 1;
            let pair =
                if unsure { Status::Open } else { self.assume_pair(query, comparison, [at, at + width], forced)? };
            if at > top {
                self.spend(1)?;
            }
            status = if equation { status.min(pair) } else { status.max(pair) };
        }
        self.stack.truncate(top);
        Ok(status)
    }

    fn assume_pair(&mut self, query: &Query, comparison: Comparison, at: [usize; 2], forced: bool) -> Checked<Status> {
        let settled = |holds| if holds { Status::Holds } else { Status::Fails };
        // A copy of an unknown cell may be older than that cell's binding.
        let [left, right] = at
            .map(|at| self.stack[at])
            .map(|word| *word.unset_slot().and_then(|slot| self.memory.words.get(slot)).unwrap_or(&word));
        let (slot, value, may_be_less, may_be_greater) = match (left.unset_slot(), right.unset_slot()) {
            (None, None) => return Ok(settled(comparison.holds(self.memory.numbers.compare(left, right)))),
            (Some(slot), None) => (slot, right, comparison.less, comparison.greater),
            (None, Some(slot)) => (slot, left, comparison.greater, comparison.less),
            (Some(left), Some(right)) => {
                let known = |slot| require(slot == PENDING || query.position(slot).is_some(), Problem::Unset(slot));
                return known(left).and(known(right)).map(|()| Status::Open);
            }
        };
        let Some(position) = query.position(slot) else {
            return require(slot == PENDING, Problem::Unset(slot)).map(|()| Status::Open);
        };
        let cell = &query.unknown[position];
        if forced && !may_be_less && !may_be_greater {
            return self.bind(cell, value).map(settled);
        }
        if forced && may_be_less != may_be_greater && cell.domain.kind != Kind::Real {
            let floor = self.memory.numbers.floor(value)?;
            self.note(Some(if may_be_less { Hint::AtMost(position, floor) } else { Hint::AtLeast(position, floor) }))?;
        }
        Ok(Status::Open)
    }
}
