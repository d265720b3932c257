//! Lists the values of some *unknown* cells at which some formulas hold: cases, menus and outcomes.
//!
//! **All that is listed is a solution.** A value is listed only by [`Search::keep_if_solution`], which has every unknown
//! cell set and evaluates the formulas there.
//!
//! **No solution is missed.** The search binds one cell after another. A *completion* gives values to the cells that are
//! still unset. At each point the search reads the formulas (`reading.rs`), which *rules out* completions only if they
//! make the formulas false. It binds a cell only if all other values are ruled out, and otherwise it tries each
//! value of a *cover* (`notes.rs`): each completion that is not ruled out has one of those. If there is no finite
//! cover, the check fails. So every solution is reached.
//!
//! More bound cells never make a reading weaker. So the list, the faults that are noticed and whether there is a cover
//! do not depend on which cover is taken. `docs/tables.md` defines them without a search.

mod linear;
mod notes;
mod operands;
mod reading;

pub use notes::Note;

use super::walk::Interval;
use super::{Attempt, Machine};
use crate::failure::{Checked, Failure, Problem, require};
use mpl_cert_format::budget::List;
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Cell, Expr, Slot};
use notes::Cover;
use reading::{Reader, Status};

/// Where a fault in the formulas fails the check.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    /// At every value of the unknown cells.
    Strict,
    /// At the values that no conjunct rules out, be it before or after the fault.
    Lenient,
}

#[derive(Clone, Copy)]
pub struct Query<'q> {
    formulas: &'q [&'q Expr],
    /// Ascending, and unset when the listing starts.
    unknown: &'q [Cell],
    mode: Mode,
}

impl<'q> Query<'q> {
    /// For cases and menus.
    pub fn strict(formulas: &'q [&'q Expr], unknown: &'q [Cell]) -> Self {
        Query { formulas, unknown, mode: Mode::Strict }
    }

    /// For outcomes: an equation pins one wherever it stands, and the formula means nothing at other values.
    pub fn lenient(formulas: &'q [&'q Expr], unknown: &'q [Cell]) -> Self {
        Query { formulas, unknown, mode: Mode::Lenient }
    }

    /// The place of a slot among the unknown cells.
    #[inline(always)]
    fn position(&self, slot: Slot) -> Option<usize> {
        // Most unknown cells stand side by side.
        let guess = slot.checked_sub(self.unknown.first()?.slot)?;
        match self.unknown.get(guess) {
            Some(cell) if cell.slot == slot => Some(guess),
            _ => self.unknown.binary_search_by_key(&slot, |cell| cell.slot).ok(),
        }
    }
}

/// Where some tuples stand in a list of words, one after another. They ascend, and no two are equal.
#[derive(Clone, Copy)]
pub struct Tuples {
    first: usize,
    width: usize,
    pub count: usize,
}

impl Tuples {
    pub(super) fn one_at(first: usize, width: usize) -> Tuples {
        Tuples { first, width, count: 1 }
    }

    #[inline(always)]
    pub fn start_of(&self, tuple: usize) -> usize {
        self.first + tuple * self.width
    }

    #[inline(always)]
    pub fn get<'w>(&self, tuple: usize, words: &'w [Word]) -> &'w [Word] {
        &words[self.start_of(tuple)..][..self.width]
    }

    pub fn iter(self, words: &[Word]) -> impl Iterator<Item = &[Word]> {
        (0..self.count).map(move |tuple| self.get(tuple, words))
    }
}

impl Machine<'_> {
    /// Appends the solutions to `found`.
    pub fn solutions(&mut self, query: &Query, found: &mut List<Word>) -> Checked<Tuples> {
        self.solutions_in(query, query.unknown, found)
    }

    /// Appends the values that the solutions give to `wanted`, which are some of the unknown cells, ascending. One
    /// solution is enough for each value, so a fault at another goes unnoticed until those are listed too.
    pub fn solutions_in(&mut self, query: &Query, wanted: &[Cell], found: &mut List<Word>) -> Checked<Tuples> {
        let mut search = Search::new(self, query, wanted, found);
        search.explore(0)?;
        search.finish()
    }

    /// The same as [`Machine::solutions`], for a strict query. For one cell with few values, it is quicker to try them all
    /// than to read. The caller has unset the cell, and its `undo` takes back the last value that is tried.
    #[inline(always)]
    pub(super) fn menu(&mut self, query: &Query, found: &mut List<Word>) -> Checked<Tuples> {
        let [cell] = query.unknown else { return self.solutions(query, found) };
        let (Some(low), Some(high)) = (cell.domain.low, cell.domain.high) else { return self.solutions(query, found) };
        let mut values = Interval { low, high };
        if notes::size(values) > 64 {
            return self.solutions(query, found);
        }
        let mut search = Search::new(self, query, query.unknown, found);
        while let Some(value) = values.take_lowest(search.machine)? {
            search.machine.memory.words[cell.slot] = value;
            search.keep_if_solution()?;
        }
        Ok(search.listed)
    }
}

struct Search<'s, 'p> {
    machine: &'s mut Machine<'p>,
    query: &'s Query<'s>,
    wanted: &'s [Cell],
    found: &'s mut List<Word>,
    /// Until [`Search::finish`] they are in any order, and may repeat.
    listed: Tuples,
    /// Whether a reading has met a fault or a cell that is left out.
    has_met_obstacle: bool,
}

/// What is left to do once the forced cells are bound.
enum Next {
    Nothing,
    Evaluate,
    Try(Cover),
}

struct Reading {
    status: Status,
    /// The first fault that it met, or the first read of a cell that is unset and not unknown.
    obstacle: Option<Box<Failure>>,
}

impl<'s, 'p> Search<'s, 'p> {
    fn new(machine: &'s mut Machine<'p>, query: &'s Query, wanted: &'s [Cell], found: &'s mut List<Word>) -> Self {
        let listed = Tuples { first: found.len(), width: wanted.len(), count: 0 };
        Search { machine, query, wanted, found, listed, has_met_obstacle: false }
    }

    /// Lists the solutions among the completions, and leaves the cells as they were.
    fn explore(&mut self, depth: usize) -> Checked<()> {
        require(depth <= self.machine.limits().nesting, Limit::Nesting)?;
        let mark = self.machine.mark();
        match self.bind_forced_cells()? {
            Next::Nothing => {}
            Next::Evaluate => self.keep_if_solution()?,
            Next::Try(cover) => self.try_each(&cover, depth)?,
        }
        self.machine.undo(mark);
        Ok(())
    }

    /// Reads the formulas again and again, for as long as that binds a cell.
    #[inline(always)]
    fn bind_forced_cells(&mut self) -> Checked<Next> {
        while let Some(unset) = self.query.unknown.iter().find(|cell| !self.machine.is_set(cell)) {
            let Reading { status, obstacle } = self.read()?;
            if status == Status::Fails {
                return Ok(Next::Nothing);
            }
            if !self.machine.notes.iter().any(|note| matches!(note, Note::Bound(_))) {
                let cover = notes::best_cover(self.machine, self.query, self.wanted, 0)?;
                // Where an obstacle kept the formulas from bounding the cell, it is the better explanation.
                let cover = cover.ok_or_else(|| obstacle.unwrap_or_else(|| Problem::Unbounded(unset.slot).into()))?;
                return Ok(Next::Try(cover));
            }
        }
        Ok(Next::Evaluate)
    }

    #[inline(always)]
    fn read(&mut self) -> Checked<Reading> {
        self.machine.notes.clear();
        let reading = Reader::read_query(self.machine, self.query)?;
        self.has_met_obstacle |= reading.obstacle.is_some();
        Ok(reading)
    }

    #[inline(never)]
    fn try_each(&mut self, cover: &Cover, depth: usize) -> Checked<()> {
        let one_is_enough = self.wanted.iter().all(|cell| self.machine.is_set(cell));
        let count_before = self.listed.count;
        for candidates in cover.iter() {
            let mut values = candidates.values;
            while let Some(value) = values.take_lowest(self.machine)? {
                let mark = self.machine.mark();
                if self.machine.bind(&self.query.unknown[candidates.position], value)? {
                    self.explore(depth + 1)?;
                }
                self.machine.undo(mark);
                if one_is_enough && self.listed.count > count_before {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn evaluate(&mut self) -> Checked<Attempt<bool>> {
        let formulas = self.query.formulas;
        self.machine.attempt(
            #[inline(always)]
            |machine| machine.all_hold(formulas.iter().copied()),
        )
    }

    /// All unknown cells must be set.
    #[inline(always)]
    fn keep_if_solution(&mut self) -> Checked<()> {
        let holds = match self.evaluate()? {
            Attempt::Gives(holds) => holds,
            Attempt::Stuck(failure) => self.holds_despite(failure)?,
        };
        if holds {
            self.machine.count(self.query.unknown.len());
            self.found.extend(self.wanted.iter().map(|cell| self.machine.memory.words[cell.slot]))?;
            self.listed.count += 1;
        }
        Ok(())
    }

    /// The evaluation is stuck, but perhaps within a conjunction that a later conjunct makes false. Another cover might
    /// have passed over this value for that reason, so it must not matter here either.
    #[cold]
    fn holds_despite(&mut self, failure: Box<Failure>) -> Checked<bool> {
        match self.read()?.status {
            Status::Fails => Ok(false),
            Status::Holds => Ok(true),
            Status::Open | Status::Unsafe => Err(failure),
        }
    }

    #[inline(always)]
    fn finish(mut self) -> Checked<Tuples> {
        if self.has_met_obstacle {
            self.notice_fault_before_any_unknown()?;
        }
        if self.listed.count > 1 {
            self.sort()?;
        }
        Ok(self.listed)
    }

    /// A fault that comes before any unknown cell is read is a fault at every value, so no conjunct excuses it.
    #[cold]
    fn notice_fault_before_any_unknown(&mut self) -> Checked<()> {
        match self.evaluate()? {
            Attempt::Stuck(failure) if matches!(failure.problem, Problem::Fault(..)) => Err(failure),
            Attempt::Stuck(_) | Attempt::Gives(_) => Ok(()),
        }
    }

    /// The values of a cover come in any order, and may overlap.
    #[inline(never)]
    fn sort(&mut self) -> Checked<()> {
        let (listed, numbers) = (self.listed, &self.machine.memory.numbers);
        if listed.iter(self.found).is_sorted_by(|a, b| numbers.compare_tuples(a, b).is_lt()) {
            return Ok(());
        }
        let mut unsorted = self.machine.list();
        unsorted.extend(self.found[listed.first..].iter().copied())?;
        let mut tuples = self.machine.list();
        tuples.extend((0..listed.count).map(|tuple| &unsorted[tuple * listed.width..][..listed.width]))?;
        tuples.sort_unstable_by(|a, b| numbers.compare_tuples(a, b));
        tuples.dedup_by(|a, b| a == b);
        self.found.truncate(listed.first);
        for tuple in tuples.iter() {
            self.found.extend(tuple.iter().copied())?;
        }
        self.listed.count = tuples.len();
        Ok(())
    }
}
