//! What the source is run on: a state of terms over named leaves.

use super::meter::Meter;
use super::ranges::Range;
use super::terms::{Formula, Id, TRUE, Terms};
use crate::failure::{Checked, Condition, require};
use mpl_cert_format::formulas::Leaf;
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Cell, Domain, Kind, Program, Slot};
use std::collections::BTreeMap;

/// The terms in the cells that have been written, by slot. Any other cell holds its own leaf.
pub type State = BTreeMap<Slot, Id>;

/// A result, and the condition that working it out is no fault. Where that fails, the result means nothing.
#[derive(Clone, Copy)]
pub struct Guarded<T> {
    pub value: T,
    pub defined: Formula,
}

impl<T> Guarded<T> {
    pub fn sure(value: T) -> Self {
        Guarded { value, defined: TRUE }
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Guarded<U> {
        Guarded { value: change(self.value), defined: self.defined }
    }
}

pub struct Evaluator<'p> {
    pub program: &'p Program,
    pub terms: Terms,
    /// The term of each leaf so far: an unknown, or the value that a refutation gives it.
    pub leaves: foldhash::HashMap<Leaf, Id>,
    /// By statement, how often a loop that is run is unrolled.
    pub rounds: BTreeMap<usize, usize>,
    /// Whether an `earn` whose amount is not within the size counts as a fault.
    pub(super) bounds_earnings: bool,
    /// The present values of arguments and binders. No `def` recurses, so each has one slot.
    pub(super) locals: foldhash::HashMap<Slot, Id>,
}

impl<'p> Evaluator<'p> {
    pub fn new(program: &'p Program, work: usize) -> Checked<Self> {
        let terms = Terms::new(Meter::new(program.memory.numbers.budget(), work))?;
        Ok(Evaluator {
            program,
            terms,
            leaves: Default::default(),
            rounds: BTreeMap::new(),
            bounds_earnings: false,
            locals: Default::default(),
        })
    }

    pub fn leaf(&mut self, leaf: Leaf) -> Checked<Id> {
        if let Some(&term) = self.leaves.get(&leaf) {
            return Ok(term);
        }
        let domain = match leaf {
            Leaf::Cell(cell) | Leaf::Start(cell) | Leaf::Move(_, cell) | Leaf::Reply(_, cell) => {
                self.program.cells.get(cell).ok_or(Condition::Dangling)?.domain
            }
            Leaf::Slack | Leaf::Size => Domain::REAL,
        };
        let term = self.terms.unknown(self.range_of(&domain))?;
        self.leaves.insert(leaf, term);
        Ok(term)
    }

    pub fn range_of(&self, domain: &Domain) -> Range {
        let end = |end: Option<Word>| end.map(|word| self.program.memory.numbers.value(word));
        Range { integer: domain.kind != Kind::Real, low: end(domain.low), high: end(domain.high) }
    }

    /// The number of the cell at a slot, if it belongs to a variable.
    pub fn cell_number(&self, slot: Slot) -> Option<usize> {
        self.program.cells.binary_search_by_key(&slot, |cell| cell.slot).ok()
    }

    /// The term at the slot of a variable, an argument, a binder or a constant.
    pub fn read(&mut self, state: &State, slot: Slot) -> Checked<Id> {
        self.terms.meter.spend(1)?;
        if let Some(&term) = state.get(&slot).or(self.locals.get(&slot)) {
            return Ok(term);
        }
        match self.cell_number(slot) {
            Some(cell) => self.leaf(Leaf::Cell(cell)),
            None => self.word(self.program.memory.words[slot]),
        }
    }

    pub fn read_all(&mut self, state: &State, cells: &[Cell]) -> Checked<Vec<Id>> {
        cells.iter().map(|cell| self.read(state, cell.slot)).collect()
    }

    pub(super) fn word(&mut self, word: Word) -> Checked<Id> {
        self.terms.constant(self.program.memory.numbers.value(word))
    }

    /// A copy of a state. Copies may pile up on the stack, so each counts as memory that is kept.
    pub fn copy(&mut self, state: &State) -> Checked<State> {
        self.terms.meter.spend(1 + state.len() / 8)?;
        // A node of the map has room for eleven entries, and may be half empty.
        self.terms.meter.keep(6 + 3 * state.len() / 2)?;
        Ok(state.clone())
    }

    /// A state with other values in some cells.
    pub fn with(&mut self, state: &State, cells: &[Cell], values: &[Id]) -> Checked<State> {
        let mut changed = self.copy(state)?;
        self.terms.meter.spend(cells.len() / 4)?;
        changed.extend(cells.iter().map(|cell| cell.slot).zip(values.iter().copied()));
        Ok(changed)
    }

    /// That terms for the cells of whole variables or places are within their types.
    pub fn typed(&mut self, cells: &[Cell], mut values: &[Id]) -> Checked<Formula> {
        require(cells.len() == values.len(), Condition::WrongArity)?;
        let mut conditions = Vec::new();
        for variable in cells.chunk_by(|a, b| a.variable == b.variable) {
            let own;
            (own, values) = values.split_at(variable.len());
            conditions.push(self.within(&variable[0].domain, own)?);
        }
        self.terms.all(conditions)
    }

    /// That terms are the cells of a value of an array over this domain.
    pub(super) fn within(&mut self, domain: &Domain, values: &[Id]) -> Checked<Formula> {
        let low = domain.low.map(|word| self.word(word)).transpose()?;
        let high = domain.high.map(|word| self.word(word)).transpose()?;
        let mut conditions = Vec::new();
        for &value in values {
            require(domain.kind == Kind::Real || self.terms.range(value).integer, Condition::NotAnInteger)?;
            conditions.extend(low.map(|low| self.terms.at_least(value, low)).transpose()?);
            conditions.extend(high.map(|high| self.terms.at_least(high, value)).transpose()?);
        }
        for permutation in values.chunks(domain.perm.max(1)) {
            for (position, &value) in permutation.iter().enumerate() {
                self.terms.meter.room_for(conditions.len())?;
                for &earlier in &permutation[..position] {
                    conditions.push(!self.terms.equal(value, earlier)?);
                }
            }
        }
        self.terms.all(conditions)
    }

    /// That an integer is among `1..=count`.
    pub(super) fn is_position(&mut self, value: Id, count: usize) -> Checked<Formula> {
        let (low, high) = (Some(Word::ONE), Some(Word::from_count(count)));
        self.within(&Domain { kind: Kind::Int, low, high, perm: 0 }, &[value])
    }

    /// That a formula is defined and true.
    pub fn surely(&mut self, truth: Guarded<Formula>) -> Checked<Formula> {
        self.terms.all([truth.defined, truth.value])
    }
}
