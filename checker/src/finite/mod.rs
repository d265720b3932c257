//! Evidence whose cuts are tables: proofs for finitely many cases, and refutations.

mod claims;
mod lower;
mod records;
mod successors;
mod upper;

pub use claims::{check_proof, check_refutation, enter_case};

use crate::concrete::Machine;
use crate::derivation::Plan;
use crate::failure::{Checked, Condition, ascending};
use crate::values::describe;
use mpl_cert_format::number::Word;
use mpl_cert_format::packing::Layout;
use mpl_cert_format::program::{Cell, Program, Role};
use records::{Sets, Table};
use std::sync::Arc;

const RECORDS_PER_THREAD: usize = 1024;

/// The cells with these numbers, which must be ascending and all `allowed`.
fn cells(program: &Program, numbers: &[usize], allowed: impl Fn(&Cell) -> bool) -> Checked<Vec<Cell>> {
    ascending(numbers)?;
    let cell = |&number: &usize| program.cells.get(number).copied().filter(&allowed).ok_or(Condition::Dangling.into());
    numbers.iter().map(cell).collect()
}

fn layout(cells: &[Cell]) -> Layout {
    Layout::new(cells.iter().map(|cell| (cell.slot, cell.domain)))
}

/// Checks the tables of one part after another.
#[derive(Clone)]
struct Replay<'c> {
    machine: Machine<'c>,
    plan: &'c Plan<'c>,
    outcome_cells: &'c [Cell],
    outcome_layout: Layout,
    /// The work of reading an outcome, or of finding it in a set.
    outcome_work: usize,
    tables: Vec<Arc<Table>>,
    /// The packed records of the present part.
    bytes: &'c [u8],
    sets: Sets,
    game: successors::Game<'c>,
    /// Packed states; and for each, its place in `game.after`, its table, and its range of `keys` or, once it is
    /// found, of `bytes`.
    keys: Vec<u8>,
    asked: Vec<(usize, usize, std::ops::Range<usize>)>,
    /// Whether every row so far has a rank.
    ends: bool,
}

impl<'c> Replay<'c> {
    fn new(
        machine: Machine<'c>,
        plan: &'c Plan,
        outcome_cells: &'c [Cell],
        columns: &[Vec<usize>],
        fixed: &[Cell],
    ) -> Checked<Self> {
        let varies = |cell: &Cell| {
            cell.role != Role::Outcome && fixed.binary_search_by_key(&cell.slot, |cell| cell.slot).is_err()
        };
        let tables = columns
            .iter()
            .map(|numbers| cells(machine.program, numbers, varies).map(|cells| Arc::new(Table::new(cells))));
        Ok(Replay {
            tables: tables.collect::<Checked<_>>()?,
            outcome_layout: Layout::new(outcome_cells.iter().map(|cell| cell.domain).enumerate()),
            outcome_work: outcome_cells.iter().fold(4, |work, cell| work + 1 + cell.domain.perm),
            machine,
            plan,
            outcome_cells,
            bytes: &[],
            sets: Sets::default(),
            game: Default::default(),
            keys: Vec::new(),
            asked: Vec::new(),
            ends: true,
        })
    }

    /// Checks each record against its obligation; those of a large table on up to `jobs` threads.
    fn check_tables(&mut self, bytes: Option<&'c [u8]>, jobs: usize) -> Checked<()> {
        self.index_tables(bytes)?;
        for cut in 0..self.tables.len() {
            let (records, before) = (self.tables[cut].records.len(), self.machine.work());
            let threads = jobs.min(records / RECORDS_PER_THREAD);
            if threads < 2 {
                (0..records).try_for_each(|record| self.check_record(cut, record))?;
                continue;
            }
            let stretch = |thread: usize| {
                let (mut own, mut records) =
                    (self.clone(), thread * records / threads..(thread + 1) * records / threads);
                records.try_for_each(|record| own.check_record(cut, record)).map(|()| (own.ends, own.machine.work()))
            };
            for result in crate::on_threads(threads, &self.machine.memory.numbers.limits, stretch)? {
                let (ends, work) = result?;
                self.ends &= ends;
                self.machine.spend(work - before)?;
            }
        }
        Ok(())
    }

    /// Only the fixed parameters are set, so a record that holds here holds whatever the cells that it leaves out
    /// may be.
    fn check_record(&mut self, cut: usize, record: usize) -> Checked<()> {
        let (mark, obligation) = (self.machine.mark(), &self.plan.obligations[cut]);
        let (mut rest, memory) = (&self.bytes[self.tables[cut].records[record]..], &mut self.machine.memory);
        self.tables[cut].layout.unpack(&mut rest, &mut memory.numbers, &mut memory.words)?;
        self.sets.clear();
        let checked = self.read_entry(&mut rest).and_then(|entry| {
            self.expand(obligation)?;
            self.check_rows(&entry)?;
            self.check_bounds(&entry)
        });
        self.machine.undo(mark);
        let mut state = || format!("at {}", describe(&mut self.machine, |variable| variable.role != Role::Outcome));
        checked.map_err(|failure| failure.at(state()).at(&obligation.place))?;
        self.tables[cut].forget(&mut self.machine);
        Ok(())
    }

    /// Works something out with the outcome variables set.
    fn at_outcome<T>(&mut self, at: usize, work_out: impl FnOnce(&mut Machine<'c>) -> Checked<T>) -> Checked<T> {
        let mark = self.machine.mark();
        self.machine.set_all(self.outcome_cells, &self.sets.words[at..]);
        let result = work_out(&mut self.machine);
        self.machine.undo(mark);
        result
    }

    fn outcome(&self, at: usize) -> &[Word] {
        &self.sets.words[at..at + self.outcome_cells.len()]
    }

    fn describe_outcome(&mut self, at: Option<usize>) -> String {
        let outcome = |machine: &mut Machine| Ok(describe(machine, |variable| variable.role == Role::Outcome));
        at.and_then(|at| self.at_outcome(at, outcome).ok()).unwrap_or("the worst value".into())
    }
}
