//! Reads the packed records of a part, and looks up what a predicate says of a state.

use super::Replay;
use super::sets::{Bound, Entry, Member, Outcome, Set};
use crate::concrete::{Query, Reached};
use crate::failure::{Checked, Condition, require};
use mpl_cert_format::budget::{Budget, List, Reservation};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::Word;
use mpl_cert_format::packing::read_count;
use mpl_cert_format::program::Expr;
use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

/// The tables of one part. They stay packed, and a record is unpacked each time that it is needed.
pub struct PackedPart<'c> {
    bytes: &'c [u8],
    tables: List<Table>,
}

struct Table {
    /// Where each record starts in the part's bytes.
    records: List<usize>,
    /// The same, by the hash of the record's packed state.
    index: hashbrown::HashTable<usize>,
    hasher: foldhash::fast::RandomState,
    _reservation: Reservation,
}

impl<'c> PackedPart<'c> {
    pub fn without_tables(budget: &Budget) -> Self {
        PackedPart { bytes: &[], tables: List::new(budget) }
    }

    pub fn records_in(&self, cut: usize) -> usize {
        self.tables[cut].records.len()
    }

    /// Where the record of a packed state goes on after that state.
    #[inline(always)]
    fn find(&self, cut: usize, state: &[u8]) -> Option<usize> {
        let table = &self.tables[cut];
        // No packed state is a prefix of another.
        let start = table.index.find(table.hasher.hash_one(state), |&start| self.bytes[start..].starts_with(state))?;
        Some(start + state.len())
    }
}

impl Table {
    /// Indexes the records whose packed states are these ranges of `bytes`.
    fn new(bytes: &[u8], states: &[Range<usize>], budget: &Budget) -> Checked<Table> {
        // A hash table takes nine bytes for each place, and fills at least seven sixteenths of its places.
        let _reservation = budget.reserve(21 * states.len())?;
        let mut index = hashbrown::HashTable::with_capacity(states.len());
        let (hasher, mut records) = (foldhash::fast::RandomState::default(), List::new(budget));
        records.extend(states.iter().map(|state| state.start))?;
        for range in states {
            let state = &bytes[range.clone()];
            let never_grows = |_: &usize| unreachable!("the capacity suffices");
            let entry = index.entry(hasher.hash_one(state), |&other| bytes[other..].starts_with(state), never_grows);
            let first_with_this_state = *entry.or_insert(range.start).get();
            require(first_with_this_state == range.start, Condition::Unordered)?;
        }
        Ok(Table { records, index, hasher, _reservation })
    }
}

/// Look-ups that are asked for and not yet done. Doing them together lets their cache misses overlap.
pub struct LookUps {
    /// Packed states, one after another.
    states: List<u8>,
    pending: List<LookUp>,
}

struct LookUp {
    /// The place in `game.after` that awaits the entry.
    profile: usize,
    cut: usize,
    state: Range<usize>,
    /// Once the record is found, where its entry starts in the part's bytes.
    entry: usize,
}

impl LookUps {
    pub fn new(budget: &Budget) -> Self {
        LookUps { states: List::new(budget), pending: List::new(budget) }
    }
}

impl<'c> Replay<'c> {
    /// Checks the form of a part's tables, and makes it the present part. With no bytes, each table is empty.
    pub(super) fn enter_part(&mut self, bytes: Option<&'c [u8]>) -> Checked<()> {
        let mut part = PackedPart { bytes: bytes.unwrap_or_default(), tables: self.machine.list() };
        let mut rest = part.bytes;
        for cut in 0..self.frame.tables.len() {
            self.machine.spend(8)?;
            let count = if bytes.is_some() { read_count(&mut rest)? } else { 0 };
            let mut states = self.machine.list();
            for _ in 0..count {
                require(states.len() < self.machine.limits().states, Limit::States)?;
                let start = part.bytes.len() - rest.len();
                self.read_state(cut, &mut rest)?;
                states.push(start..part.bytes.len() - rest.len())?;
                self.sets.clear();
                self.read_entry(&mut rest)?;
            }
            self.leave_table(cut);
            part.tables.push(Table::new(part.bytes, &states, self.machine.budget())?)?;
        }
        self.part = Arc::new(part);
        require(rest.is_empty(), Condition::Malformed)
    }

    /// Sets the state of a record, and unpacks what the record says of it.
    pub(super) fn enter_record(&mut self, cut: usize, record: usize) -> Checked<Entry> {
        let mut bytes = &self.part.bytes[self.part.tables[cut].records[record]..];
        self.read_state(cut, &mut bytes)?;
        self.sets.clear();
        self.read_entry(&mut bytes)
    }

    /// Overwrites all columns of a table. Only [`Replay::leave_table`] takes that back.
    #[inline(always)]
    fn read_state(&mut self, cut: usize, bytes: &mut &[u8]) -> Checked<()> {
        let (columns, memory) = (&self.frame.tables[cut], &mut self.machine.memory);
        columns.layout.unpack(bytes, &mut memory.numbers, &mut memory.words)?;
        self.machine.spend(columns.cells.len())
    }

    pub(super) fn leave_table(&mut self, cut: usize) {
        for cell in &self.frame.tables[cut].cells {
            self.machine.memory.words[cell.slot] = Word::unset(cell.slot);
        }
        self.machine.count(self.frame.tables[cut].cells.len());
    }

    /// Reads what follows the state in a record.
    fn read_entry(&mut self, bytes: &mut &[u8]) -> Checked<Entry> {
        if self.machine.program.has_totals {
            return self.read_entry_with_totals(bytes);
        }
        let rows = self.read_set(bytes)?;
        for row in &mut self.sets.members[rows.clone()] {
            row.witness = read_count(bytes)?;
            row.rank = read_count(bytes)?;
        }
        let (first, mut previous_stage) = (self.sets.bounds.len(), 0);
        for _ in 0..read_count(bytes)? {
            self.machine.spend(4)?;
            let bound = Bound { stage: read_count(bytes)?, set: self.read_set(bytes)? };
            require(previous_stage < bound.stage, Condition::Unordered)?;
            previous_stage = bound.stage;
            self.sets.bounds.push(bound)?;
        }
        Ok(Entry { rows, bounds: first..self.sets.bounds.len() })
    }

    #[inline(always)]
    pub(super) fn read_set(&mut self, bytes: &mut &[u8]) -> Checked<Set> {
        let (head, first) = (read_count(bytes)?, self.sets.members.len());
        let member = |outcome| Member { outcome, witness: 0, rank: 0 };
        if head % 2 == 1 {
            require(self.machine.program.endless_worst, Condition::WorstNotAllowed)?;
            self.sets.members.push(member(Outcome::Worst))?;
        }
        let mut previous = None;
        for _ in 0..head / 2 {
            let at = self.read_outcome(bytes)?;
            let (sets, numbers) = (&self.sets, &self.machine.memory.numbers);
            let is_below = |previous| numbers.compare_tuples(sets.words_at(previous), sets.words_at(at)).is_lt();
            require(previous.is_none_or(is_below), Condition::Unordered)?;
            previous = Some(at);
            self.sets.members.push(member(Outcome::Proper(at)))?;
        }
        Ok(first..self.sets.members.len())
    }

    /// Appends the cells of an outcome to the words of the sets, and says where they start.
    #[inline(always)]
    fn read_outcome(&mut self, bytes: &mut &[u8]) -> Checked<usize> {
        self.machine.spend(self.frame.outcome_work)?;
        let (cells, at) = (&self.frame.outcome.cells, self.sets.words.len());
        self.sets.words.extend(std::iter::repeat_n(Word::ZERO, cells.len()))?;
        let words = &mut self.sets.words[at..];
        self.frame.outcome_layout.unpack(bytes, &mut self.machine.memory.numbers, words)?;
        for (place, (cell, word)) in cells.iter().zip(&*words).enumerate() {
            let repeats = cell.domain.perm > 0 && words[place - self.machine.place_in_perm(cell)..place].contains(word);
            require(word.is_set() && !repeats, Condition::Malformed)?;
        }
        Ok(at)
    }

    /// All outcomes that meet the formulas in the present state. As rows they have rank 1.
    pub(super) fn outcomes_meeting(&mut self, formulas: &[&Expr]) -> Checked<Set> {
        let query = Query::lenient(formulas, &self.frame.outcome.cells);
        let (found, first) = (self.machine.solutions(&query, &mut self.sets.words)?, self.sets.members.len());
        for tuple in 0..found.count {
            self.sets.members.push(Member { outcome: Outcome::Proper(found.start_of(tuple)), witness: 0, rank: 1 })?;
        }
        Ok(first..self.sets.members.len())
    }

    /// Asks what a predicate says of the present state, which this changes. The answer is the next entry of
    /// `game.after`, but only once [`Replay::finish_look_ups`] has run.
    pub(super) fn look_up(&mut self, predicate: usize) -> Checked<()> {
        let entry = match self.machine.follow(self.frame.plan.predicates, predicate)? {
            Reached::Post => {
                // `post` is exact, so it is its own bound.
                let (rows, first) = (self.outcomes_meeting(&[&self.machine.program.post])?, self.sets.bounds.len());
                self.sets.bounds.push(Bound { stage: 0, set: rows.clone() })?;
                Entry { rows, bounds: first..first + 1 }
            }
            Reached::Cut(cut) => {
                let LookUps { states, pending } = &mut self.look_ups;
                let first = states.len();
                self.frame.tables[cut].pack(&mut self.machine, states)?;
                pending.push(LookUp { profile: self.game.after.len(), cut, state: first..states.len(), entry: 0 })?;
                Entry::default()
            }
        };
        Ok(self.game.after.push(entry)?)
    }

    pub(super) fn finish_look_ups(&mut self) -> Checked<()> {
        for look_up in self.look_ups.pending.iter_mut() {
            let state = &self.look_ups.states[look_up.state.clone()];
            look_up.entry = self.part.find(look_up.cut, state).ok_or(Condition::StateLeftOut)?;
        }
        for number in 0..self.look_ups.pending.len() {
            let LookUp { profile, entry, .. } = self.look_ups.pending[number];
            self.game.after[profile] = self.read_entry(&mut &self.part.bytes[entry..])?;
        }
        self.look_ups.pending.clear();
        self.look_ups.states.clear();
        Ok(())
    }
}
