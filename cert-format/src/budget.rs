//! The memory that one check may take, shared by all its threads.
//!
//! Whatever can grow with the input holds a [`Reservation`] for its bytes, taken before it grows. A [`List`] does
//! that by itself.

use crate::limits::{Limit, Limits};
use std::ops::{Deref, DerefMut};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Clones draw on the same [`Limits::memory`] bytes.
#[derive(Clone, Debug, Default)]
pub struct Budget(Arc<Account>);

#[derive(Debug, Default)]
struct Account {
    limits: Limits,
    reserved: AtomicUsize,
}

impl Budget {
    pub fn new(limits: &Limits) -> Budget {
        Budget(Arc::new(Account { limits: *limits, reserved: AtomicUsize::new(0) }))
    }

    pub fn limits(&self) -> &Limits {
        &self.0.limits
    }

    /// The bytes that nobody has reserved.
    pub fn left(&self) -> usize {
        self.0.limits.memory - self.0.reserved.load(Relaxed)
    }

    pub fn reserve(&self, bytes: usize) -> Result<Reservation, Limit> {
        let mut reservation = self.empty_reservation();
        reservation.grow_to(bytes)?;
        Ok(reservation)
    }

    pub fn empty_reservation(&self) -> Reservation {
        Reservation { budget: self.clone(), bytes: 0 }
    }
}

/// Some bytes of a budget, which go back to it when this is dropped.
#[derive(Debug, Default)]
pub struct Reservation {
    budget: Budget,
    bytes: usize,
}

impl Reservation {
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Makes this hold at least so many bytes in all.
    #[inline]
    pub fn grow_to(&mut self, bytes: usize) -> Result<(), Limit> {
        if bytes > self.bytes { self.grow_by(bytes - self.bytes) } else { Ok(()) }
    }

    pub fn grow_by(&mut self, bytes: usize) -> Result<(), Limit> {
        let Account { limits, reserved } = &*self.budget.0;
        let add = |before: usize| before.checked_add(bytes).filter(|&after| after <= limits.memory);
        reserved.fetch_update(Relaxed, Relaxed, add).map_err(|_| Limit::Memory)?;
        self.bytes += bytes;
        Ok(())
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.budget.0.reserved.fetch_sub(self.bytes, Relaxed);
    }
}

/// A vector that stays within the limits on memory and on cells. An item is one cell, and so are eight bytes of text.
#[derive(Debug)]
pub struct List<T> {
    items: Vec<T>,
    reservation: Reservation,
}

impl<T> List<T> {
    pub fn new(budget: &Budget) -> Self {
        List { items: Vec::new(), reservation: budget.empty_reservation() }
    }

    #[inline(always)]
    fn make_room(&mut self, more: usize) -> Result<(), Limit> {
        if more > self.items.capacity() - self.items.len() { self.grow(more) } else { Ok(()) }
    }

    #[cold]
    fn grow(&mut self, more: usize) -> Result<(), Limit> {
        let items_per_cell = if size_of::<T>() == 1 { 8 } else { 1 };
        let most = self.reservation.budget.limits().cells.saturating_mul(items_per_cell);
        let needed = self.items.len().checked_add(more).filter(|&needed| needed <= most).ok_or(Limit::Cells)?;
        let capacity = needed.max(2 * self.items.capacity()).min(most);
        self.reservation.grow_to(capacity.saturating_mul(size_of::<T>()))?;
        self.items.try_reserve_exact(capacity - self.items.len()).map_err(|_| Limit::Memory)
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) -> Result<(), Limit> {
        if self.items.len() == self.items.capacity() {
            return self.grow_and_push(item);
        }
        self.items.push(item);
        Ok(())
    }

    #[cold]
    fn grow_and_push(&mut self, item: T) -> Result<(), Limit> {
        self.grow(1).map(|()| self.items.push(item))
    }

    #[inline(always)]
    pub fn extend(&mut self, items: impl ExactSizeIterator<Item = T>) -> Result<(), Limit> {
        self.append_with(items.len(), |list| list.extend(items))
    }

    /// Lets `append` add up to `most` items.
    #[inline(always)]
    pub fn append_with(&mut self, most: usize, append: impl FnOnce(&mut Vec<T>)) -> Result<(), Limit> {
        self.make_room(most)?;
        append(&mut self.items);
        Ok(())
    }

    #[inline(always)]
    pub fn truncate(&mut self, length: usize) {
        self.items.truncate(length);
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.items.clear();
    }

    pub fn retain(&mut self, keep: impl Fn(&T) -> bool) {
        self.items.retain(keep);
    }

    /// Drops each item that equals the one before it.
    pub fn dedup_by(&mut self, equal: impl Fn(&T, &T) -> bool) {
        self.items.dedup_by(|a, b| equal(a, b));
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for List<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}
