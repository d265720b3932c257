//! The checker's own plain evaluator, for one state at a time.

mod expressions;
mod hints;
mod linear;
mod propagate;
mod search;
mod statements;

pub use search::Query;
pub use statements::Mover;

use crate::failure::{Checked, Problem, require};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Cell, Def, Expr, Memory, Program, Slot};
use mpl_cert_format::syntax::{self, Parsed};

#[derive(Clone)]
pub struct Machine<'p> {
    pub program: &'p Program,
    defs: &'p [Def],
    pub memory: Memory,
    /// The cells of arrays that are being worked out.
    stack: Vec<Word>,
    /// The overwritten cells with their old words, for [`Machine::undo`].
    trail: Vec<(Slot, Word)>,
    hints: Vec<hints::Hint>,
    /// The room that the values in the report take.
    pub shown: usize,
}

pub fn evaluate_constant(defs: &[Def], memory: &mut Memory, expr: &Expr) -> Parsed<Vec<Word>> {
    let program = Program::default();
    let mut machine = Machine { defs, memory: std::mem::take(memory), ..Machine::new(&program) };
    let result = machine.push(expr);
    *memory = machine.memory;
    match result.map_err(|failure| failure.problem) {
        Ok(()) => Ok(machine.stack),
        Err(Problem::Limit(limit)) => Err(syntax::past_limit(expr.span, limit, &memory.numbers.limits)),
        Err(Problem::Fault(span, what)) => syntax::error(span, what),
        Err(_) => syntax::error(expr.span, "this is not a constant"),
    }
}

impl<'p> Machine<'p> {
    pub fn new(program: &'p Program) -> Self {
        let (stack, trail, hints, shown) = Default::default();
        Machine { program, defs: &program.defs, memory: program.memory.clone(), stack, trail, hints, shown }
    }

    pub fn work(&self) -> usize {
        self.memory.work + self.memory.numbers.effort()
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Checked<()> {
        self.memory.work += work;
        require(self.work() <= self.memory.numbers.limits.work, Limit::Work)?;
        self.room_for(self.stack.len() + self.trail.len())
    }

    #[inline]
    pub fn room_for(&self, cells: usize) -> Checked<()> {
        require(cells <= self.memory.numbers.limits.cells, Limit::Cells)
    }

    #[inline]
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    #[inline]
    pub fn set(&mut self, slot: Slot, word: Word) {
        self.trail.push((slot, std::mem::replace(&mut self.memory.words[slot], word)));
    }

    #[inline]
    pub fn set_all(&mut self, cells: &[Cell], words: &[Word]) {
        cells.iter().zip(words).for_each(|(cell, &word)| self.set(cell.slot, word));
    }

    /// Takes back every [`Machine::set`] since the mark.
    #[inline]
    pub fn undo(&mut self, mark: usize) {
        self.trail[mark..].iter().rev().for_each(|&(slot, word)| self.memory.words[slot] = word);
        self.trail.truncate(mark);
    }

    /// Gives an unset cell a value, unless its type forbids that.
    #[inline(always)]
    pub fn bind(&mut self, cell: &Cell, word: Word) -> Checked<bool> {
        let repeats = cell.domain.perm > 0 && {
            let first = cell.slot - (cell.slot - self.program.variables[cell.variable].slot) % cell.domain.perm;
            self.spend(cell.domain.perm)?;
            self.memory.words[first..first + cell.domain.perm].contains(&word)
        };
        let fits = !repeats && cell.domain.contains(word, &self.memory.numbers);
        if fits {
            self.set(cell.slot, word);
        }
        Ok(fits)
    }
}
