//! Going through a range of numbers, and through the items of a list or of a binder.

use super::Machine;
use crate::failure::Checked;
use mpl_cert_format::number::{Operator, Word};
use mpl_cert_format::program::{Items, Slot};

/// The numbers `low`, `low + 1` and so on, as far as they are at most `high`.
#[derive(Clone, Copy, PartialEq)]
pub struct Interval {
    pub low: Word,
    pub high: Word,
}

impl Interval {
    #[inline(always)]
    pub fn is_empty(&self, machine: &Machine) -> bool {
        machine.memory.numbers.compare(self.low, self.high).is_gt()
    }

    #[inline(always)]
    pub fn take_lowest(&mut self, machine: &mut Machine) -> Checked<Option<Word>> {
        if self.is_empty(machine) {
            return Ok(None);
        }
        machine.spend(1)?;
        let lowest = self.low;
        self.low = machine.memory.numbers.apply(Operator::Add, lowest, Word::ONE)?;
        Ok(Some(lowest))
    }
}

/// The items that are still to come. Whoever takes them cannot tell a binder from the list that it stands for.
pub enum Walk<'e, T> {
    List(std::slice::Iter<'e, T>),
    Each { binder: Slot, values: Interval, item: &'e T },
}

impl<'e, T> Walk<'e, T> {
    #[inline(always)]
    pub fn new(machine: &mut Machine, items: &'e Items<T>) -> Checked<Self> {
        Ok(match items {
            Items::List(list) => Walk::List(list.iter()),
            Items::Each(binder, item) => {
                let values = Interval { low: machine.value(&binder.low)?, high: machine.value(&binder.high)? };
                Walk::Each { binder: binder.slot, values, item }
            }
        })
    }

    /// The next item, with its binder set.
    #[inline(always)]
    pub fn next(&mut self, machine: &mut Machine) -> Checked<Option<&'e T>> {
        match self {
            Walk::List(rest) => Ok(rest.next()),
            Walk::Each { binder, values, item } => {
                let Some(value) = values.take_lowest(machine)? else { return Ok(None) };
                machine.memory.words[*binder] = value;
                Ok(Some(item))
            }
        }
    }

    #[inline(always)]
    pub fn is_over(&self, machine: &Machine) -> bool {
        match self {
            Walk::List(rest) => rest.len() == 0,
            Walk::Each { values, .. } => values.is_empty(machine),
        }
    }
}
