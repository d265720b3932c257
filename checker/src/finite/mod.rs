//! Evidence whose cuts are tables: proofs for finitely many cases, and refutations. `docs/tables.md` defines it.
//!
//! Each record is checked on its own. [`Replay::check_record`] plays every profile from its state (`game.rs`), looks
//! up what is known after each (`records.rs`), and then applies the rules for rows (`lower.rs`) and for upper bounds
//! (`upper.rs`). `claims.rs` looks up the start of each case, and `cases.rs` finds the cases. `totals.rs` has what
//! chance, earnings and discounts add.

mod cases;
mod claims;
mod game;
mod lower;
mod orders;
mod records;
mod sets;
mod totals;
mod upper;

pub use cases::{check_proof, check_refutation};

use crate::concrete::Machine;
use crate::derivation::Plan;
use crate::failure::{Checked, Condition, ascending, require};
use crate::threads;
use crate::values::describe;
use game::Game;
use mpl_cert_format::budget::{List, Reservation};
use mpl_cert_format::packing::Layout;
use mpl_cert_format::program::{Cell, Program, Role};
use records::{LookUps, PackedPart};
use sets::{Outcome, Sets};
use std::ops::Range;
use std::sync::Arc;

const RECORDS_PER_THREAD: usize = 1024;

/// Some cells, ascending, and how their values are packed.
struct Columns {
    cells: Vec<Cell>,
    layout: Layout,
    _reservation: Reservation,
}

impl Columns {
    /// The cells with these numbers, which must be ascending and all `allowed`.
    fn numbered(program: &Program, numbers: &[usize], allowed: impl Fn(&Cell) -> bool) -> Checked<Columns> {
        ascending(numbers)?;
        let is_allowed = |&number: &usize| program.cells.get(number).is_some_and(&allowed);
        require(numbers.iter().all(is_allowed), Condition::Dangling)?;
        Columns::new(program, numbers.iter().map(|&number| &program.cells[number]))
    }

    fn all(program: &Program, wanted: impl Fn(&Cell) -> bool + Copy) -> Checked<Columns> {
        Columns::new(program, program.cells.iter().filter(|cell| wanted(cell)))
    }

    fn new<'a>(program: &Program, cells: impl Iterator<Item = &'a Cell> + Clone) -> Checked<Columns> {
        // A layout takes less for each cell than the cell does, and both vectors may be half empty.
        let _reservation = program.memory.numbers.budget().reserve(4 * size_of::<Cell>() * cells.clone().count())?;
        let layout = Layout::new(cells.clone().map(|cell| (cell.slot, cell.domain)));
        Ok(Columns { cells: cells.copied().collect(), layout, _reservation })
    }

    fn contains(&self, cell: &Cell) -> bool {
        self.cells.binary_search_by_key(&cell.slot, |cell| cell.slot).is_ok()
    }

    /// Appends the present values, packed.
    #[inline(always)]
    fn pack(&self, machine: &mut Machine, bytes: &mut List<u8>) -> Checked<()> {
        machine.spend(8 + self.cells.len())?;
        let (words, numbers) = (&machine.memory.words, &machine.memory.numbers);
        Ok(bytes
            .append_with(self.layout.most_bytes(words, numbers), |bytes| self.layout.pack(words, numbers, bytes))?)
    }
}

/// What all parts of a proof have in common.
struct Frame<'c> {
    plan: Plan<'c>,
    /// For each table, the cells that it keeps.
    tables: Vec<Columns>,
    outcome: Columns,
    /// Unlike `outcome.layout`, this puts the cells of an outcome side by side.
    outcome_layout: Layout,
    /// The work of reading an outcome, or of finding it in a set.
    outcome_work: usize,
}

impl<'c> Frame<'c> {
    fn new(program: &Program, plan: Plan<'c>, columns: &[Vec<usize>], fixed: &Columns) -> Checked<Self> {
        let varies = |cell: &Cell| cell.role != Role::Outcome && !fixed.contains(cell);
        let tables = columns.iter().map(|numbers| Columns::numbered(program, numbers, varies));
        let outcome = Columns::all(program, |cell| cell.role == Role::Outcome)?;
        Ok(Frame {
            plan,
            tables: tables.collect::<Checked<_>>()?,
            outcome_layout: Layout::new(outcome.cells.iter().map(|cell| cell.domain).enumerate()),
            outcome_work: 4 + outcome.cells.iter().map(|cell| 1 + cell.domain.perm).sum::<usize>(),
            outcome,
        })
    }
}

/// One thread's means of checking the tables of one part after another.
struct Replay<'c> {
    machine: Machine<'c>,
    frame: &'c Frame<'c>,
    part: Arc<PackedPart<'c>>,
    /// These three are about the present record or case.
    sets: Sets,
    game: Game<'c>,
    look_ups: LookUps,
    /// In a game with totals, that of the record that was read last; none after `post`.
    heading: Option<totals::Heading>,
    /// Whether every row so far has a rank, or with totals whether every way sinks.
    ends: bool,
}

impl<'c> Replay<'c> {
    /// It works on a copy of the machine.
    fn new(machine: &Machine<'c>, frame: &'c Frame) -> Checked<Self> {
        let budget = machine.budget();
        Ok(Replay {
            machine: machine.fork()?,
            frame,
            part: Arc::new(PackedPart::without_tables(budget)),
            sets: Sets::new(budget, frame.outcome.cells.len()),
            game: Game::new(budget),
            look_ups: LookUps::new(budget),
            heading: None,
            ends: true,
        })
    }

    /// Checks each record of the present part; those of a large table on up to `jobs` threads.
    fn check_tables(&mut self, jobs: usize) -> Checked<()> {
        for cut in 0..self.frame.tables.len() {
            let records = self.part.records_in(cut);
            match jobs.min(records / RECORDS_PER_THREAD) {
                0 | 1 => self.check_records(cut, 0..records)?,
                threads => self.share_records(cut, records, threads)?,
            }
        }
        Ok(())
    }

    fn share_records(&mut self, cut: usize, records: usize, count: usize) -> Checked<()> {
        let work_before = self.machine.work();
        let check_share = |thread: usize| -> Checked<Replay<'c>> {
            let mut own = Replay { part: self.part.clone(), ..Replay::new(&self.machine, self.frame)? };
            own.check_records(cut, thread * records / count..(thread + 1) * records / count)?;
            Ok(own)
        };
        for checked in threads::run(count, self.machine.budget(), check_share)? {
            let other = checked?;
            self.ends &= other.ends;
            self.machine.spend(other.machine.work() - work_before)?;
        }
        Ok(())
    }

    fn check_records(&mut self, cut: usize, records: Range<usize>) -> Checked<()> {
        for record in records {
            let mark = self.machine.mark();
            let checked = self.check_record(cut, record);
            self.machine.undo(mark);
            if let Err(failure) = checked {
                let state = describe(&mut self.machine, |variable| variable.role != Role::Outcome);
                return Err(failure.at(format!("at {state}")).at(&self.frame.plan.cuts[cut].place));
            }
        }
        self.leave_table(cut);
        Ok(())
    }

    /// Only the fixed parameters and the table's columns are set, so a record that holds here holds whatever the cells
    /// that it leaves out may be.
    fn check_record(&mut self, cut: usize, record: usize) -> Checked<()> {
        let entry = self.enter_record(cut, record)?;
        if let Some(heading) = self.heading.take() {
            return self.check_with_totals(&self.frame.plan.cuts[cut], &entry, heading);
        }
        self.play_profiles(&self.frame.plan.cuts[cut])?;
        self.check_rows(&entry)?;
        self.check_bounds(&entry)
    }

    /// Works something out with the outcome variables set to the words that start here.
    #[inline(always)]
    fn at_outcome<T>(&mut self, at: usize, work_out: impl FnOnce(&mut Machine<'c>) -> Checked<T>) -> Checked<T> {
        let mark = self.machine.mark();
        self.machine.set_all(&self.frame.outcome.cells, self.sets.words_at(at))?;
        let result = work_out(&mut self.machine);
        self.machine.undo(mark);
        result
    }

    fn describe_outcome(&mut self, outcome: Outcome) -> String {
        let Outcome::Proper(at) = outcome else { return "the worst value".into() };
        let described = self.at_outcome(at, |machine| Ok(describe(machine, |variable| variable.role == Role::Outcome)));
        described.unwrap_or_else(|_past_a_limit| "{...}".into())
    }
}
