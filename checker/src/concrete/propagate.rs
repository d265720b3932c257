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

impl From<bool> for Status {
    fn from(holds: bool) -> Status {
        if holds { Status::Holds } else { Status::Fails }
    }
}

impl Machine<'_> {
    /// Binds the cells that are forced if `expr` is to have the truth value `wanted`, and notes hints.
    fn assume(&mut self, query: &Query, expr: &Expr, wanted: bool) -> Checked<Status> {
        self.memory.work += 1;
        match &expr.node {
            Node::Not(inner) => self.assume(query, inner, !wanted),
            Node::Compare(comparison, left, right) if left.width == 1 => {
                let sides = [self.side(query, left)?, self.side(query, right)?];
                if sides.contains(&Word::unset(PENDING)) {
                    self.note_bounds(query, comparison.when(wanted), [left, right])?;
                }
                self.assume_pair(query, comparison.when(wanted), sides, true)
            }
            Node::Compare(comparison, left, right) => self.assume_arrays(query, comparison.when(wanted), left, right),
            Node::Fold(fold, items) => {
                let status = if (*fold == Fold::Forall) == wanted {
                    let mut all = Status::Holds;
                    self.for_each(items, |machine, item| machine.conjoin(query, item, wanted, &mut all)).map(|_| all)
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
                            return choices
                                .map_or(Ok(()), |choices| self.note(Hint::OneOf(choices)))
                                .map(|()| Status::Open);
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
                let (sides, differ) =
                    ([self.side(query, expr)?, Word::ZERO], Comparison { less: true, equal: false, greater: true });
                self.assume_pair(query, differ.when(wanted), sides, true)
            }
        }
    }

    /// Turns the reading of an unknown cell from a failure into `None`.
    #[inline(always)]
    pub(super) fn unless_pending<T>(&self, query: &Query, result: Checked<T>) -> Checked<Option<T>> {
        match result {
            Err(failure) if matches!(failure.problem, Problem::Unset(slot) if slot == PENDING || query.position(slot).is_some()) => {
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    /// Adds a conjunct to the status of a conjunction, and says whether to go on to the next.
    #[inline(always)]
    pub(super) fn conjoin(&mut self, query: &Query, conjunct: &Expr, wanted: bool, all: &mut Status) -> Checked<bool> {
        let status = self.assume(query, conjunct, wanted)?;
        *all = status.min(*all);
        Ok(status == Status::Holds || status == Status::Open && !(query.find_faults && conjunct.may_fault()))
    }

    fn assume_any(&mut self, query: &Query, items: &Items<Expr>, wanted: bool) -> Checked<Status> {
        let (mut any, mut choices) = (Status::Fails, Some(Vec::new()));
        self.for_each(items, |machine, item| {
            if any == Status::Fails && matches!(items, Items::List(list) if std::ptr::eq(item, &list[list.len() - 1])) {
                choices = None;
                any = machine.assume(query, item, wanted)?;
                return Ok(false);
            }
            // The premise of an implication seldom reads an unknown cell, and then it is simply true or false.
            let premise = (any == Status::Fails && matches!(item.node, Node::Not(_))).then(|| machine.truth(item).ok());
            let status = match premise.flatten() {
                Some(truth) => Status::from(truth == wanted),
                None => machine.suppose(query, item, wanted, &mut choices)?,
            };
            any = if any == Status::Fails { status } else { Status::Open };
            Ok(status != Status::Holds)
        })?;
        choices.filter(|_| any == Status::Open).map_or(Ok(()), |choices| self.note(Hint::OneOf(choices))).map(|()| any)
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
            all.extend(own);
            self.room_for(4 * all.len())?;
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

    /// Like [`Machine::probe`], for one cell.
    #[inline(always)]
    pub(super) fn side(&mut self, query: &Query, expr: &Expr) -> Checked<Word> {
        match &expr.node {
            Node::Number(word) => Ok(*word),
            Node::Load(slot, indices) if indices.is_empty() => Ok(self.memory.words[*slot]),
            Node::Arithmetic(..) => {
                let value = self.value(expr);
                Ok(self.unless_pending(query, value)?.unwrap_or(Word::unset(PENDING)))
            }
            _ => self.probe(query, expr).map(|()| self.stack.pop().unwrap_or(Word::unset(PENDING))),
        }
    }

    /// Arrays are equal if all pairs of cells are, and differ if any pair does.
    fn assume_arrays(&mut self, query: &Query, comparison: Comparison, left: &Expr, right: &Expr) -> Checked<Status> {
        let (top, width) = (self.stack.len(), left.width);
        self.probe(query, left).and_then(|()| self.probe(query, right))?;
        let unsure = query.find_faults && self.stack[top..].contains(&Word::unset(PENDING));
        let mut status = Status::from(comparison.equal);
        for at in top..top + width {
            let sides = [self.stack[at], self.stack[at + width]];
            let pair =
                if unsure { Status::Open } else { self.assume_pair(query, comparison, sides, comparison.equal)? };
            status = if comparison.equal { status.min(pair) } else { status.max(pair) };
            self.spend(1)?;
        }
        self.stack.truncate(top);
        Ok(status)
    }

    #[inline(always)]
    fn assume_pair(
        &mut self,
        query: &Query,
        comparison: Comparison,
        sides: [Word; 2],
        forced: bool,
    ) -> Checked<Status> {
        // A copy of an unknown cell may be older than that cell's binding.
        let current = |word: Word| *word.unset_slot().and_then(|slot| self.memory.words.get(slot)).unwrap_or(&word);
        let (left, right) = (current(sides[0]), current(sides[1]));
        let (slot, value, may_be_less, may_be_greater) = match (left.unset_slot(), right.unset_slot()) {
            (None, None) => return Ok(comparison.holds(self.memory.numbers.compare(left, right)).into()),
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
            return self.bind(cell, value).map(Status::from);
        }
        if forced && may_be_less != may_be_greater && cell.domain.kind != Kind::Real {
            let floor = self.memory.numbers.floor(value)?;
            self.note(if may_be_less { Hint::AtMost(position, floor) } else { Hint::AtLeast(position, floor) })?;
        }
        Ok(Status::Open)
    }
}
