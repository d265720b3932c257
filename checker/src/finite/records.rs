//! Reads the packed records of a table, and finds the record of a state.

use super::{Replay, layout};
use crate::concrete::{Machine, Query};
use crate::failure::{Checked, Condition, require};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::Word;
use mpl_cert_format::packing::{Layout, read_count};
use mpl_cert_format::program::{Cell, Expr};
use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone)]
pub struct Table {
    columns: Vec<Cell>,
    pub layout: Layout,
    /// Where each record starts in the part's bytes.
    pub records: Vec<usize>,
    index: hashbrown::HashTable<usize>,
    hasher: foldhash::fast::RandomState,
}

impl Table {
    pub fn new(columns: Vec<Cell>) -> Table {
        let (records, index, hasher) = Default::default();
        Table { layout: layout(&columns), columns, records, index, hasher }
    }

    pub fn forget(&self, machine: &mut Machine) {
        self.columns.iter().for_each(|cell| machine.memory.words[cell.slot] = Word::unset(cell.slot));
        machine.memory.work += self.columns.len();
    }
}

#[derive(Clone, Copy)]
pub struct Member {
    /// Where the outcome starts in [`Sets::words`]; `None` is the worst value.
    pub at: Option<usize>,
    /// The equilibrium profile, by its place among all profiles.
    pub witness: u64,
    /// It falls along equilibrium play, to 1 at the end. A row with 0 does not say that play ends.
    pub rank: u64,
}

/// A run of [`Sets::members`], ascending, with the worst value first.
pub type Set = Range<usize>;

/// What is known of one state: outcomes that are equilibria, and upper bounds (a run of [`Sets::stages`]).
#[derive(Clone)]
pub struct Entry {
    pub rows: Set,
    pub stages: Range<usize>,
}

/// The unpacked sets of one state and its successors.
#[derive(Clone, Default)]
pub struct Sets {
    pub words: Vec<Word>,
    pub members: Vec<Member>,
    pub stages: Vec<(u64, Set)>,
}

impl Sets {
    pub fn clear(&mut self) {
        self.words.clear();
        self.members.clear();
        self.stages.clear();
    }

    fn cells(&self) -> usize {
        self.words.len() + self.members.len() + self.stages.len()
    }

    /// The latest upper bound of an entry whose stage is at most `stage`.
    pub fn bound(&self, entry: &Entry, stage: u64) -> Option<Set> {
        let stages = &self.stages[entry.stages.clone()];
        stages[..stages.partition_point(|(number, _)| *number <= stage)].last().map(|(_, set)| set.clone())
    }
}

impl<'c> Replay<'c> {
    /// A part that the certificate leaves out has empty tables.
    pub(super) fn index_tables(&mut self, bytes: Option<&'c [u8]>) -> Checked<()> {
        self.bytes = bytes.unwrap_or_default();
        let (mut rest, mut keys) = (self.bytes, Vec::new());
        for cut in 0..self.tables.len() {
            let count = if bytes.is_some() { read_count(&mut rest)? } else { 0 };
            self.machine.spend(8)?;
            let mut records = Vec::new();
            keys.clear();
            for _ in 0..count {
                require(keys.len() < self.machine.memory.numbers.limits.states, Limit::States)?;
                let (record, memory, table) = (rest, &mut self.machine.memory, &self.tables[cut]);
                records.push(self.bytes.len() - rest.len());
                table.layout.unpack(&mut rest, &mut memory.numbers, &mut memory.words)?;
                keys.push(&record[..record.len() - rest.len()]);
                self.sets.clear();
                self.read_entry(&mut rest)?;
            }
            let table = Arc::make_mut(&mut self.tables[cut]);
            table.forget(&mut self.machine);
            (table.records, table.index) = (records, hashbrown::HashTable::with_capacity(keys.len()));
            for (&start, &key) in table.records.iter().zip(&keys) {
                // The capacity suffices, so no hash is ever needed again.
                let entry =
                    table.index.entry(table.hasher.hash_one(key), |&other| self.bytes[other..].starts_with(key), |_| 0);
                require(*entry.or_insert(start).get() == start, Condition::Unordered)?;
            }
        }
        require(rest.is_empty(), Condition::Malformed)
    }

    /// Reads what follows the state in a record.
    pub(super) fn read_entry(&mut self, bytes: &mut &[u8]) -> Checked<Entry> {
        let rows = self.read_set(bytes)?;
        for row in &mut self.sets.members[rows.clone()] {
            (row.witness, row.rank) = (read_count(bytes)?, read_count(bytes)?);
        }
        let (first, mut previous) = (self.sets.stages.len(), 0);
        for _ in 0..read_count(bytes)? {
            let (stage, set) = (read_count(bytes)?, self.read_set(bytes)?);
            require(std::mem::replace(&mut previous, stage) < stage, Condition::Unordered)?;
            self.sets.stages.push((stage, set));
            self.machine.spend(4).and_then(|()| self.machine.room_for(self.sets.cells()))?;
        }
        Ok(Entry { rows, stages: first..self.sets.stages.len() })
    }

    #[inline(always)]
    fn read_set(&mut self, bytes: &mut &[u8]) -> Checked<Set> {
        let (head, first, width) = (read_count(bytes)?, self.sets.members.len(), self.outcome_cells.len());
        if head % 2 == 1 {
            require(self.machine.program.endless_worst, Condition::WorstNotAllowed)?;
            self.sets.members.push(Member { at: None, witness: 0, rank: 0 });
        }
        for position in 0..head / 2 {
            self.machine.spend(self.outcome_work)?;
            let (at, words, numbers) = (self.sets.words.len(), &mut self.sets.words, &mut self.machine.memory.numbers);
            words.resize(at + width, Word::ZERO);
            self.outcome_layout.unpack(bytes, numbers, &mut words[at..])?;
            let typed = |(offset, cell): (usize, &Cell)| {
                let perm = cell.domain.perm;
                let before =
                    if perm > 0 { (cell.slot - self.machine.program.variables[cell.variable].slot) % perm } else { 0 };
                words[at + offset].unset_slot().is_none()
                    && !words[at + offset - before..at + offset].contains(&words[at + offset])
            };
            require(self.outcome_cells.iter().enumerate().all(typed), Condition::Malformed)?;
            let rises = position == 0 || numbers.compare_tuples(&words[at - width..at], &words[at..]).is_lt();
            require(rises, Condition::Unordered)?;
            self.sets.members.push(Member { at: Some(at), witness: 0, rank: 0 });
            self.machine.room_for(self.sets.cells())?;
        }
        Ok(first..self.sets.members.len())
    }

    /// All outcomes that meet the formulas in the present state.
    pub(super) fn outcomes_meeting(&mut self, formulas: &[&Expr]) -> Checked<Set> {
        let (first, at, width) = (self.sets.members.len(), self.sets.words.len(), self.outcome_cells.len());
        let count = self.machine.solutions(&Query::outcomes(formulas, self.outcome_cells), &mut self.sets.words)?;
        let member = |position| Member { at: Some(at + position * width), witness: 0, rank: 1 };
        self.machine.room_for(self.sets.cells() + count)?;
        self.sets.members.extend((0..count).map(member));
        Ok(first..first + count)
    }

    /// Asks what a predicate says of the present state, which this changes. `post` is exact, so it is its own bound.
    /// A table's entry is only filled in by [`Replay::read_asked`].
    pub(super) fn ask(&mut self, predicate: usize) -> Checked<()> {
        let Some(cut) = self.machine.follow(self.plan.predicates, predicate)? else {
            let rows = self.outcomes_meeting(&[&self.machine.program.post])?;
            self.game
                .after
                .push(Entry { rows: rows.clone(), stages: self.sets.stages.len()..self.sets.stages.len() + 1 });
            self.sets.stages.push((0, rows));
            return Ok(());
        };
        let (layout, memory, first) = (&self.tables[cut].layout, &self.machine.memory, self.keys.len());
        layout.pack(&memory.words, &memory.numbers, &mut self.keys);
        self.asked.push((self.game.after.len(), cut, first..self.keys.len()));
        self.game.after.push(Entry { rows: 0..0, stages: 0..0 });
        self.machine.spend(8 + layout.columns()).and_then(|()| self.machine.room_for(self.keys.len() / 8))
    }

    /// Finding all the records before reading any lets their cache misses overlap.
    pub(super) fn read_asked(&mut self) -> Checked<()> {
        let mut asked = std::mem::take(&mut self.asked);
        for (_, cut, place) in &mut asked {
            let (table, key) = (&self.tables[*cut], &self.keys[place.clone()]);
            // No packed state is a prefix of another.
            let found = table.index.find(table.hasher.hash_one(key), |&start| self.bytes[start..].starts_with(key));
            *place = found.ok_or(Condition::StateLeftOut)? + key.len()..self.bytes.len();
        }
        for (position, _, place) in asked.drain(..) {
            self.game.after[position] = self.read_entry(&mut &self.bytes[place])?;
        }
        self.asked = asked;
        self.keys.clear();
        Ok(())
    }

    /// The member of a set with this outcome.
    pub(super) fn find(&self, set: &Set, outcome: Option<usize>) -> Option<Member> {
        let members = &self.sets.members[set.clone()];
        let found = members.binary_search_by(|member| match (member.at, outcome) {
            (Some(a), Some(b)) => self.machine.memory.numbers.compare_tuples(self.outcome(a), self.outcome(b)),
            (a, b) => a.is_some().cmp(&b.is_some()),
        });
        found.ok().map(|position| members[position])
    }
}
