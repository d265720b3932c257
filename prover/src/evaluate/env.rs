//! What compiled code runs on, and why it may stop.

use super::clues::Clue;
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::{Numbers, Word};
use mpl_cert_format::program::{Cell, Domain, Kind, Memory, Program, Slot, Span};

/// Why evaluation cannot go on.
#[derive(Clone, Debug)]
pub enum Stop {
    /// A cell without a value was read.
    Unset(Slot),
    /// A cell has infinitely many candidate values.
    Unbounded(Slot),
    /// This loop without a choice has run so long that it may never end.
    LongRun(usize),
    Fault(Span, String),
    Limit(Limit),
}

impl From<Limit> for Box<Stop> {
    #[cold]
    fn from(limit: Limit) -> Self {
        Box::new(Stop::Limit(limit))
    }
}

pub type Run<T> = Result<T, Box<Stop>>;

#[cold]
pub fn fault<T>(span: Span, message: impl Into<String>) -> Run<T> {
    Err(Box::new(Stop::Fault(span, message.into())))
}

/// What compiled code runs on.
#[derive(Clone, Default)]
pub struct Env {
    pub memory: Memory,
    /// If there are any, these values stand in for a large or infinite menu.
    pub window: Vec<Word>,
    pub(super) earlier_effort: usize,
    pub(super) stack: Vec<Word>,
    /// The rounds of loops since the last statement that a predicate names.
    pub(super) rounds: usize,
    /// The cells that a search has bound, in order.
    pub(super) bound: Vec<Slot>,
    pub(super) clues: Vec<Clue>,
}

impl Env {
    pub fn new(program: &Program) -> Env {
        Env { memory: program.memory.clone(), ..Env::default() }
    }

    pub fn numbers(&self) -> &Numbers {
        &self.memory.numbers
    }

    pub fn work(&self) -> usize {
        self.memory.work + self.memory.numbers.effort() - self.earlier_effort
    }

    pub fn restart_work(&mut self) {
        (self.memory.work, self.earlier_effort) = (0, self.memory.numbers.effort());
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Run<()> {
        self.memory.work += work;
        if self.work() > self.numbers().limits.work { Err(Limit::Work.into()) } else { self.room_for(self.stack.len()) }
    }

    #[inline]
    pub fn room_for(&self, cells: usize) -> Run<()> {
        if cells > self.numbers().limits.cells { Err(Limit::Cells.into()) } else { Ok(()) }
    }

    #[inline]
    pub fn write(&mut self, cells: &[Cell], words: &[Word]) {
        for (cell, &word) in cells.iter().zip(words) {
            self.memory.words[cell.slot] = word;
        }
    }

    #[inline]
    pub fn erase(&mut self, cells: &[Cell]) {
        for cell in cells {
            self.memory.words[cell.slot] = Word::unset(cell.slot);
        }
    }

    pub fn show(&self, word: Word) -> String {
        self.numbers().value(word).to_string()
    }

    /// A domain as a type of the language.
    pub fn show_domain(&self, domain: &Domain) -> String {
        match (domain.kind, domain.low, domain.high) {
            _ if domain.perm > 0 => format!("perm({})", domain.perm),
            (Kind::Bool, ..) => "bool".into(),
            (Kind::Real, ..) => "real".into(),
            (_, Some(low), Some(high)) => format!("{}..{}", self.show(low), self.show(high)),
            (_, Some(_), None) => "nat".into(),
            _ => "int".into(),
        }
    }
}
