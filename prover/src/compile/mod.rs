//! The prover's evaluator. It compiles the language to closures once, and shares no code with the checker's.

mod expressions;
mod goals;
mod menus;
pub mod reads;
mod search;
mod statements;
mod sums;
pub mod survey;

pub use expressions::{Compiler, Value};
pub use goals::Goal;
pub use menus::{Choice, Menu, Menus};
pub use search::Search;
pub use statements::Flow;

use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::{Numbers, Word};
use mpl_cert_format::program::{Cell, Def, Domain, Expr, Kind, Memory, Program, Slot, Span};
use mpl_cert_format::syntax::{self, Parsed};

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

pub type Run<T> = Result<T, Box<Stop>>;

impl From<Limit> for Box<Stop> {
    #[cold]
    fn from(limit: Limit) -> Self {
        Box::new(Stop::Limit(limit))
    }
}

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
    earlier_effort: usize,
    stack: Vec<Word>,
    /// The rounds of loops since the last statement that a predicate names.
    rounds: usize,
    /// The cells that a search has bound, in order.
    bound: Vec<Slot>,
    clues: Vec<search::Clue>,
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

pub fn evaluate_constant(defs: &[Def], memory: &mut Memory, expr: &Expr) -> Parsed<Vec<Word>> {
    let mut env = Env { memory: std::mem::take(memory), ..Env::default() };
    let result = Compiler::new(defs).cells(expr)(&mut env);
    *memory = env.memory;
    match result.map_err(|stop| *stop) {
        Ok(()) => Ok(env.stack),
        Err(Stop::Limit(limit)) => Err(syntax::past_limit(expr.span, limit, &memory.numbers.limits)),
        Err(Stop::Fault(span, message)) => syntax::error(span, message),
        Err(_) => syntax::error(expr.span, "this is not a constant"),
    }
}
