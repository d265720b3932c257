//! The checker's own evaluator, for one state at a time. `docs/grammar.md` defines what it computes. Read `expressions`,
//! `walk` and `statements` first, and `listing` last.
//!
//! A cell may be unset, and to read one is an error like a fault: the evaluation is *stuck*. So a result that is not stuck
//! is the same whatever values the unset cells have. Calls of `count` and `spend` only meter work, and `#[inline]` only
//! buys speed; neither bears on a verdict.

mod expressions;
mod listing;
mod statements;
mod walk;

pub use listing::{Query, Tuples};
pub use statements::{Mover, Reached};

use crate::failure::{Checked, Failure, Problem, require};
use mpl_cert_format::budget::{Budget, List, Reservation};
use mpl_cert_format::limits::{Limit, Limits};
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Cell, Def, Expr, Memory, Program, Slot};
use mpl_cert_format::syntax::{self, Parsed};

pub struct Machine<'p> {
    pub program: &'p Program,
    /// Those of the program. While a source is being parsed there is no program yet, but a constant may call these.
    defs: &'p [Def],
    pub memory: Memory,
    /// The cells of arrays that are being worked out.
    stack: List<Word>,
    /// For [`Machine::undo`], oldest first.
    overwritten: List<Overwritten>,
    /// Those of the listing under way. They are kept here so that each listing need not allocate.
    notes: List<listing::Note>,
    /// The room that the values in the report take, in cells.
    shown: usize,
    /// For the words of `memory`, and for what is shown.
    reservation: Reservation,
}

struct Overwritten {
    slot: Slot,
    old: Word,
}

/// A moment to which [`Machine::undo`] can go back.
#[derive(Clone, Copy)]
pub struct Mark(usize);

/// What comes of an evaluation that may fail without ending the check.
pub enum Attempt<T> {
    Gives(T),
    /// It met a fault or read an unset cell.
    Stuck(Box<Failure>),
}

impl<T> Attempt<T> {
    /// Any other failure, such as a passed limit, still ends the check.
    #[inline(always)]
    pub fn of(result: Checked<T>) -> Checked<Self> {
        match result {
            Ok(value) => Ok(Attempt::Gives(value)),
            Err(failure) if failure.is_stuck() => Ok(Attempt::Stuck(failure)),
            Err(failure) => Err(failure),
        }
    }
}

pub fn evaluate_constant(defs: &[Def], memory: &mut Memory, expr: &Expr) -> Parsed<Vec<Word>> {
    let program = Program::default();
    let mut machine = Machine { defs, ..Machine::with_memory(&program, std::mem::take(memory)) };
    let result = machine.push(expr);
    *memory = machine.memory;
    match result.map_err(|failure| failure.problem) {
        Ok(()) => Ok(machine.stack.to_vec()),
        Err(Problem::Limit(limit)) => Err(syntax::past_limit(expr.span, limit, &memory.numbers.limits)),
        Err(Problem::Fault(span, what)) => syntax::error(span, what),
        Err(_) => syntax::error(expr.span, "this is not a constant"),
    }
}

impl<'p> Machine<'p> {
    /// Only the constants are set.
    pub fn new(program: &'p Program) -> Checked<Self> {
        Machine::with_copy_of(program, &program.memory)
    }

    /// Another machine in the same state, with nothing to undo.
    pub fn fork(&self) -> Checked<Self> {
        Machine::with_copy_of(self.program, &self.memory)
    }

    /// Runs a check on a new machine for one claim's program. What that spends and shows counts against this one.
    pub fn on_behalf_of<T>(&mut self, program: &Program, check: impl FnOnce(&mut Machine) -> Checked<T>) -> Checked<T> {
        let mut other = Machine::new(program)?;
        other.count(self.work().saturating_sub(other.work()));
        let work_before = other.work();
        let result = check(&mut other)?;
        let (work, shown) = (other.work() - work_before, other.shown);
        drop(other);
        self.spend(work)?;
        self.make_room_to_show(shown)?;
        Ok(result)
    }

    fn with_copy_of(program: &'p Program, memory: &Memory) -> Checked<Self> {
        let reservation = memory.numbers.budget().reserve(size_of_val(&memory.words[..]))?;
        let copy = Memory { words: memory.words.clone(), numbers: memory.numbers.try_clone()?, work: memory.work };
        Ok(Machine { reservation, ..Machine::with_memory(program, copy) })
    }

    fn with_memory(program: &'p Program, memory: Memory) -> Self {
        let budget = memory.numbers.budget();
        Machine {
            program,
            defs: &program.defs,
            stack: List::new(budget),
            overwritten: List::new(budget),
            notes: List::new(budget),
            shown: 0,
            reservation: budget.empty_reservation(),
            memory,
        }
    }

    pub fn limits(&self) -> &Limits {
        &self.memory.numbers.limits
    }

    pub fn budget(&self) -> &Budget {
        self.memory.numbers.budget()
    }

    pub fn list<T>(&self) -> List<T> {
        List::new(self.budget())
    }

    pub fn work(&self) -> usize {
        self.memory.work + self.memory.numbers.effort()
    }

    /// Counts work, and leaves it to the next [`Machine::spend`] to compare the total with the limit.
    #[inline(always)]
    pub fn count(&mut self, work: usize) {
        self.memory.work += work;
    }

    #[inline(always)]
    pub fn spend(&mut self, work: usize) -> Checked<()> {
        self.count(work);
        self.check_work()
    }

    #[inline(always)]
    fn check_work(&self) -> Checked<()> {
        require(self.work() <= self.limits().work, Limit::Work)
    }

    /// Counts the room for a value in the report. It is held as JSON, and later copied and turned into text.
    pub fn make_room_to_show(&mut self, cells: usize) -> Checked<()> {
        self.shown += cells;
        require(self.shown <= self.limits().cells, Limit::Cells)?;
        Ok(self.reservation.grow_by(16 * cells)?)
    }

    #[inline(always)]
    pub fn is_set(&self, cell: &Cell) -> bool {
        self.memory.words[cell.slot].is_set()
    }

    #[inline(always)]
    pub fn mark(&self) -> Mark {
        Mark(self.overwritten.len())
    }

    #[inline(always)]
    pub fn set(&mut self, slot: Slot, word: Word) -> Checked<()> {
        let old = std::mem::replace(&mut self.memory.words[slot], word);
        Ok(self.overwritten.push(Overwritten { slot, old })?)
    }

    #[inline(always)]
    pub fn set_all(&mut self, cells: &[Cell], words: &[Word]) -> Checked<()> {
        self.count(cells.len());
        for (cell, &word) in cells.iter().zip(words) {
            self.set(cell.slot, word)?;
        }
        Ok(())
    }

    #[inline(always)]
    pub fn unset_all(&mut self, cells: &[Cell]) -> Checked<()> {
        self.count(cells.len());
        for cell in cells {
            self.set(cell.slot, Word::unset(cell.slot))?;
        }
        Ok(())
    }

    /// Takes back every [`Machine::set`] since the mark.
    #[inline(always)]
    pub fn undo(&mut self, Mark(length): Mark) {
        for &Overwritten { slot, old } in self.overwritten[length..].iter().rev() {
            self.memory.words[slot] = old;
        }
        self.overwritten.truncate(length);
    }

    /// Gives an unset cell a value, unless its type forbids that, and says whether it did.
    #[inline(always)]
    pub fn bind(&mut self, cell: &Cell, word: Word) -> Checked<bool> {
        if !cell.domain.contains(word, &self.memory.numbers) {
            return Ok(false);
        }
        if cell.domain.perm > 0 {
            self.spend(cell.domain.perm)?;
            let first = cell.slot - self.place_in_perm(cell);
            if self.memory.words[first..][..cell.domain.perm].contains(&word) {
                return Ok(false);
            }
        }
        self.set(cell.slot, word)?;
        Ok(true)
    }

    /// How many cells come before this one in its `perm`, which it must belong to.
    pub fn place_in_perm(&self, cell: &Cell) -> usize {
        (cell.slot - self.program.variables[cell.variable].slot) % cell.domain.perm
    }

    /// Tries an evaluation. One that is stuck leaves nothing on the stack.
    #[inline(always)]
    pub fn attempt<T>(&mut self, evaluate: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<Attempt<T>> {
        let top = self.stack.len();
        let result = evaluate(self);
        if result.is_err() {
            self.stack.truncate(top);
        }
        Attempt::of(result)
    }
}
