//! Counts the work and the memory that terms take, so that the rules need not.

use crate::failure::{Checked, require};
use mpl_cert_format::budget::{Budget, Reservation};
use mpl_cert_format::limits::{Limit, Limits};
use mpl_cert_format::number::{Rational, machine_words};

/// A step on terms is slow, so it counts as this many steps of work.
const WORK_PER_STEP: usize = 64;
/// A cell stands for about a third of a multiple in a sum, with its share of the tables that find it.
const BYTES_PER_CELL: usize = 24;
/// A number of up to 128 bits takes no memory besides its place in a list or a range.
pub const CELLS_PER_SMALL_NUMBER: usize = 3;
/// Memory is reserved in blocks, because the budget is shared between threads.
const CELLS_PER_BLOCK: usize = 1 << 12;

pub struct Meter {
    pub limits: Limits,
    pub work: usize,
    cells: usize,
    reservation: Reservation,
}

impl Meter {
    pub fn new(budget: &Budget, work: usize) -> Meter {
        Meter { limits: *budget.limits(), work, cells: 0, reservation: budget.empty_reservation() }
    }

    pub fn spend(&mut self, steps: usize) -> Checked<()> {
        self.work = self.work.saturating_add(steps.saturating_mul(WORK_PER_STEP));
        require(self.work <= self.limits.work, Limit::Work)
    }

    /// Counts cells that stay in memory until the claim is checked.
    pub fn keep(&mut self, cells: usize) -> Checked<()> {
        self.room_for(cells)?;
        self.cells += cells;
        Ok(())
    }

    /// Makes room for cells besides those that are kept, for what is held only while one term is built.
    pub fn room_for(&mut self, cells: usize) -> Checked<()> {
        let total = self.cells.saturating_add(cells);
        require(total <= self.limits.cells, Limit::Cells)?;
        Ok(self.reservation.grow_to(total.next_multiple_of(CELLS_PER_BLOCK).saturating_mul(BYTES_PER_CELL))?)
    }

    /// Counts a number that has just been worked out, and returns the cells that it takes.
    pub fn number(&mut self, value: &Rational) -> Checked<usize> {
        let words = machine_words(value, &self.limits)?;
        self.spend(1 + words * words / WORK_PER_STEP)?;
        // A larger one has a block for its numerator and one for its denominator, each with some slack.
        Ok(CELLS_PER_SMALL_NUMBER + if words < 4 { 0 } else { 4 + words / 2 })
    }
}
