//! Lists all values of some cells that meet some formulas: cases, menus, and the outcomes that `post` allows.
//!
//! Equations and bounds in the formulas only prune. A value is listed only if the formulas hold for it.

use super::Machine;
use crate::failure::{Checked, Problem, require};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Cell, Comparison, Expr, Fold, Items, Kind, Node, Slot};

/// Stands for a value that depends on an unknown cell.
const PENDING: Slot = u32::MAX as Slot;

pub struct Query<'q> {
    pub formulas: &'q [&'q Expr],
    /// Unset cells, ascending.
    pub unknown: &'q [Cell],
    /// The unknown cells to list. If that is not all of them, the list may hold values that no solution has.
    pub wanted: &'q [Cell],
    /// Never prune a value at which an earlier conjunct might be a fault.
    pub find_faults: bool,
}

impl<'q> Query<'q> {
    pub fn exact(formulas: &'q [&'q Expr], cells: &'q [Cell]) -> Self {
        Query { formulas, unknown: cells, wanted: cells, find_faults: true }
    }

    /// An equation pins an outcome wherever it stands, and the formula means nothing at other values.
    pub fn outcomes(formulas: &'q [&'q Expr], cells: &'q [Cell]) -> Self {
        Query { find_faults: false, ..Query::exact(formulas, cells) }
    }

    fn position(&self, slot: Slot) -> Option<usize> {
        self.unknown.binary_search_by_key(&slot, |cell| cell.slot).ok()
    }
}

/// An unknown cell, by its position in the query, and the ends of a range of values.
type Choice = (usize, Word, Word);

/// What all solutions have in common.
#[derive(Clone)]
pub enum Hint {
    AtLeast(usize, Word),
    AtMost(usize, Word),
    OneOf(Vec<Choice>),
}

/// Whether a formula holds, given the cells bound so far. `Fails` rules out every way to bind the rest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Fails,
    Open,
    Holds,
}

impl Machine<'_> {
    /// Appends the solutions to `found`, ascending and each once, and counts them.
    pub fn solutions(&mut self, query: &Query, found: &mut Vec<Word>) -> Checked<usize> {
        let (first, width) = (found.len(), query.wanted.len());
        let count = self.search(query, found, 0)?;
        let numbers = &self.memory.numbers;
        if count < 2
            || width == 0
            || found[first..].chunks(width).is_sorted_by(|a, b| numbers.compare_tuples(a, b).is_lt())
        {
            return Ok(count);
        }
        let unsorted = found.split_off(first);
        let mut tuples: Vec<_> = unsorted.chunks(width).collect();
        tuples.sort_by(|a, b| numbers.compare_tuples(a, b));
        tuples.dedup();
        found.extend(tuples.iter().copied().flatten());
        Ok(tuples.len())
    }

    fn unset<'c>(&self, cells: &'c [Cell]) -> impl Iterator<Item = &'c Cell> {
        cells.iter().filter(|cell| self.memory.words[cell.slot].unset_slot().is_some())
    }

    fn search(&mut self, query: &Query, found: &mut Vec<Word>, depth: usize) -> Checked<usize> {
        require(depth <= self.memory.numbers.limits.nesting, Limit::Nesting)?;
        let (mark, top) = (self.mark(), self.stack.len());
        let mut status = Ok(Status::Open);
        let mut seen = None;
        while matches!(status, Ok(Status::Open))
            && seen != Some(self.mark())
            && self.unset(query.unknown).next().is_some()
        {
            seen = Some(self.mark());
            self.hints.clear();
            self.spend(query.unknown.len())?;
            status = self.assume_all(
                query,
                |machine, visit| {
                    query.formulas.iter().try_fold(true, |goes_on, formula| Ok(goes_on && visit(machine, formula)?))
                },
                true,
            );
            self.stack.truncate(top);
        }
        let missing = self.unset(query.wanted).next().map(|cell| cell.slot);
        let mut count = 0;
        match (missing, status) {
            (_, Ok(Status::Fails)) => {}
            (None, Ok(Status::Holds)) => count = self.list(query, found)?,
            (None, _)
                if self.unset(query.unknown).next().is_some() || self.all_hold(query.formulas.iter().copied())? =>
            {
                count = self.list(query, found)?;
            }
            (None, _) => {}
            // A fault met on the way may lie behind a guard that is still open. If it is real, it comes up again.
            (Some(slot), status) => {
                let choices = self
                    .fewest_choices(query, 0)?
                    .ok_or_else(|| status.err().unwrap_or(Problem::Unbounded(slot).into()))?;
                let last = self.unset(query.unknown).nth(1).is_none();
                for (position, low, high) in choices {
                    self.count_up(low, high, |machine, value| {
                        let mark = machine.mark();
                        if machine.bind(&query.unknown[position], value) {
                            if !last {
                                count += machine.search(query, found, depth + 1)?;
                            } else if machine.all_hold(query.formulas.iter().copied())? {
                                count += machine.list(query, found)?;
                            }
                        }
                        machine.undo(mark);
                        Ok(true)
                    })?;
                }
            }
        }
        self.undo(mark);
        Ok(count)
    }

    fn list(&mut self, query: &Query, found: &mut Vec<Word>) -> Checked<usize> {
        found.extend(query.wanted.iter().map(|cell| self.memory.words[cell.slot]));
        self.room_for(found.len()).map(|()| 1)
    }

    /// The shortest finite list of ways to bind one more cell that misses no solution.
    fn fewest_choices(&mut self, query: &Query, first_hint: usize) -> Checked<Option<Vec<Choice>>> {
        self.spend(query.unknown.len() * (1 + self.hints.len()))?;
        let (numbers, hints) = (&self.memory.numbers, &self.hints[first_hint..]);
        let range = |(position, cell): (usize, &Cell)| {
            self.memory.words[cell.slot].unset_slot()?;
            let lows = hints.iter().filter_map(|hint| {
                if let Hint::AtLeast(at, low) = *hint { (at == position).then_some(low) } else { None }
            });
            let highs = hints.iter().filter_map(|hint| {
                if let Hint::AtMost(at, high) = *hint { (at == position).then_some(high) } else { None }
            });
            let low = lows.chain(cell.domain.low).max_by(|&a, &b| numbers.compare(a, b))?;
            Some(vec![(position, low, highs.chain(cell.domain.high).min_by(|&a, &b| numbers.compare(a, b))?)])
        };
        let lists =
            hints.iter().filter_map(|hint| if let Hint::OneOf(choices) = hint { Some(choices.clone()) } else { None });
        let still_unset = |choices: &Vec<Choice>| {
            choices.iter().all(|choice| self.memory.words[query.unknown[choice.0].slot].unset_slot().is_some())
        };
        let size = |&(_, low, high): &Choice| match low.small().zip(high.small()) {
            Some((low, high)) => i128::from(high - low + 1).max(0),
            None => 1 + (i128::from(low != high) << 32),
        };
        let cost = |choices: &Vec<Choice>| {
            let unwanted = |choice: &Choice| {
                query.wanted.binary_search_by_key(&query.unknown[choice.0].slot, |cell| cell.slot).is_err()
            };
            (choices.iter().any(unwanted), choices.iter().map(size).sum::<i128>())
        };
        Ok(query.unknown.iter().enumerate().filter_map(range).chain(lists.filter(still_unset)).min_by_key(cost))
    }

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
                    self.assume_all(query, |machine, visit| machine.for_each(items, visit), wanted)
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
                            self.hints.extend(choices.map(Hint::OneOf));
                            return Ok(Status::Open);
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
                        require(
                            ty.domain.admits(words, &self.memory.numbers),
                            Problem::Fault(argument.span, "a value outside its type"),
                        )?;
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

    fn assume_all<'e>(
        &mut self,
        query: &Query,
        conjuncts: impl FnOnce(&mut Self, &mut dyn FnMut(&mut Self, &'e Expr) -> Checked<bool>) -> Checked<bool>,
        wanted: bool,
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
        self.hints.extend(choices.filter(|_| any == Status::Open).map(Hint::OneOf));
        Ok(any)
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
        *choices = choices.take().zip(own?).map(|(mut all, own)| {
            self.memory.work += all.len() * own.len();
            own.into_iter().for_each(|choice| all.extend((!all.contains(&choice)).then_some(choice)));
            all
        });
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
            let pair = if unsure {
                Status::Open
            } else {
                self.assume_pair(query, comparison, [at, at + width], equation || width == 1)?
            };
            status = if equation { status.min(pair) } else { status.max(pair) };
        }
        self.stack.truncate(top);
        Ok(status)
    }

    fn assume_pair(&mut self, query: &Query, comparison: Comparison, at: [usize; 2], forced: bool) -> Checked<Status> {
        // A copy of an unknown cell may be older than that cell's binding.
        let [left, right] = at
            .map(|at| self.stack[at])
            .map(|word| *word.unset_slot().and_then(|slot| self.memory.words.get(slot)).unwrap_or(&word));
        let (slot, value, may_be_less, may_be_greater) = match (left.unset_slot(), right.unset_slot()) {
            (None, None) => {
                return Ok(if comparison.holds(self.memory.numbers.compare(left, right)) {
                    Status::Holds
                } else {
                    Status::Fails
                });
            }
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
            return Ok(if self.bind(cell, value) { Status::Holds } else { Status::Fails });
        }
        if forced && may_be_less != may_be_greater && cell.domain.kind != Kind::Real {
            let floor = self.memory.numbers.floor(value)?;
            self.hints.push(if may_be_less { Hint::AtMost(position, floor) } else { Hint::AtLeast(position, floor) });
        }
        Ok(Status::Open)
    }
}
