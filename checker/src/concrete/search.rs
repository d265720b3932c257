//! Lists all values of some cells that meet some formulas: cases, menus, and the outcomes that `post` allows.
//!
//! Equations and bounds in the formulas only prune. A value is listed only if the formulas hold for it.

use super::Machine;
use super::propagate::Status;
use crate::failure::{Checked, Problem, require};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Cell, Expr, Slot};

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

    pub(super) fn position(&self, slot: Slot) -> Option<usize> {
        self.unknown.binary_search_by_key(&slot, |cell| cell.slot).ok()
    }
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
        let mut status: Checked<_> = Ok(Status::Open);
        let mut seen = None;
        while matches!(status, Ok(Status::Open))
            && seen != Some(self.mark())
            && self.unset(query.unknown).next().is_some()
        {
            seen = Some(self.mark());
            self.hints.clear();
            self.spend(query.unknown.len() + query.formulas.len())?;
            let mut all = Status::Holds;
            let conjoin = |goes_on, formula: &&Expr| Ok(goes_on && self.conjoin(query, formula, true, &mut all)?);
            status = query.formulas.iter().try_fold(true, conjoin).map(|_| all);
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
                        if machine.bind(&query.unknown[position], value)? {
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
        self.memory.work += query.wanted.len();
        self.room_for(found.len()).map(|()| 1)
    }
}
