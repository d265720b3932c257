//! The one-step game at a state: its profiles, what is known after each, and how the movers compare outcomes.

use super::Replay;
use super::records::{Entry, Set};
use crate::concrete::Mover;
use crate::derivation::Obligation;
use crate::failure::Checked;
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::{Numbers, Word};
use mpl_cert_format::program::Order;
use std::ops::Range;

#[derive(Clone, Default)]
pub struct Game<'c> {
    pub movers: Vec<Mover<'c>>,
    menus: Vec<Word>,
    /// For each profile, in ascending order of the first mover's value, then the second's, and so on.
    pub after: Vec<Entry>,
    /// The values of the movers' orders at outcomes.
    keys: Vec<Word>,
    /// For each mover and profile, once needed: the keys of the outcomes that have no worse one beside them.
    floors: Vec<Option<Range<usize>>>,
}

/// Whether the outcome with keys `a` is at least as good as that with keys `b`, and whether the converse holds.
#[inline]
fn compare(order: &Order, a: &[Word], b: &[Word], numbers: &Numbers) -> (bool, bool) {
    match order {
        Order::Key(key) => {
            let ordering = numbers.compare(a[*key], b[*key]);
            (ordering.is_ge(), ordering.is_le())
        }
        Order::Lex(parts) => parts
            .iter()
            .map(|part| compare(part, a, b, numbers))
            .find(|&ways| ways != (true, true))
            .unwrap_or((true, true)),
        Order::All(parts) => {
            parts.iter().map(|part| compare(part, a, b, numbers)).fold((true, true), |x, y| (x.0 && y.0, x.1 && y.1))
        }
    }
}

impl<'c> Replay<'c> {
    /// Plays every profile from the present state. The menus come from the source, never from the certificate.
    pub(super) fn expand(&mut self, obligation: &Obligation) -> Checked<()> {
        self.game.movers.clear();
        self.game.menus.clear();
        self.game.after.clear();
        self.machine.movers(obligation.moves, &mut self.game.movers, &mut self.game.menus)?;
        let profiles = self.game.movers.iter().try_fold(1usize, |product, mover| product.checked_mul(mover.size));
        let profiles =
            profiles.filter(|&profiles| profiles <= self.machine.memory.numbers.limits.states).ok_or(Limit::States)?;
        self.machine.room_for(profiles.saturating_mul(self.game.movers.len()))?;
        for profile in 0..profiles {
            let (mark, mut rest) = (self.machine.mark(), profile);
            for Mover { cells, menu, size, .. } in self.game.movers.iter().rev() {
                self.machine.set_all(cells, &self.game.menus[menu + rest % size * cells.len()..]);
                rest /= size;
            }
            self.machine.spend(self.machine.mark() - mark + 4)?;
            self.ask(obligation.next)?;
            self.machine.undo(mark);
        }
        self.read_asked()
    }

    /// Forgets the floors, before the sets after the profiles are read in another way.
    pub(super) fn reset_floors(&mut self) {
        self.game.keys.clear();
        self.game.floors.clear();
        self.game.floors.resize(self.game.movers.len() * self.game.after.len(), None);
        self.machine.memory.work += self.game.floors.len();
    }

    /// Appends the values of a mover's order at an outcome, and says where they are.
    #[inline(always)]
    fn push_keys(&mut self, mover: usize, outcome: usize) -> Checked<usize> {
        let (first, mark) = (self.game.keys.len(), self.machine.mark());
        self.machine.set_all(self.outcome_cells, &self.sets.words[outcome..]);
        for key in &self.machine.program.preferences[self.game.movers[mover].agent].keys {
            self.game.keys.push(self.machine.value(key)?);
        }
        self.machine.undo(mark);
        self.machine.spend(self.outcome_cells.len())?;
        self.machine.room_for(self.game.keys.len()).map(|()| first)
    }

    #[inline(always)]
    fn floor(&mut self, mover: usize, profile: usize, set: Set) -> Checked<Range<usize>> {
        let (cache, first) = (mover * self.game.after.len() + profile, self.game.keys.len());
        if let Some(floor) = &self.game.floors[cache] {
            return Ok(floor.clone());
        }
        let preference = &self.machine.program.preferences[self.game.movers[mover].agent];
        let width = preference.keys.len();
        for member in set {
            let Some(outcome) = self.sets.members[member].at else { continue };
            let new = self.push_keys(mover, outcome)?;
            self.machine.spend(new - first)?;
            let (keys, numbers) = (&mut self.game.keys, &self.machine.memory.numbers);
            let settled = (first..new).step_by(width).find_map(|old| {
                match compare(&preference.order, &keys[new..], &keys[old..], numbers) {
                    (true, _) => Some(new),
                    (_, true) => Some(old),
                    _ => None,
                }
            });
            // Of two comparable outcomes, only the worse is needed.
            if let Some(place) = settled {
                keys.copy_within(new.., place);
                keys.truncate(new);
            }
        }
        Ok(self.game.floors[cache].insert(first..self.game.keys.len()).clone())
    }

    /// Finds a deviation from `profile` after which `allowed` has no outcome that is at most as good as `outcome`
    /// for the deviator, and returns that agent. `allowed` gives `None` where any outcome is possible.
    pub(super) fn paying_deviation(
        &mut self,
        profile: usize,
        outcome: Option<usize>,
        allowed: impl Fn(&Self, &Entry) -> Option<Set>,
    ) -> Checked<Option<usize>> {
        let mut stride = self.game.after.len();
        for mover in 0..self.game.movers.len() {
            let Mover { agent, size, last_paying, .. } = self.game.movers[mover];
            let preference = &self.machine.program.preferences[agent];
            stride /= size;
            let played = profile / stride % size;
            let own_keys = outcome.map(|outcome| self.push_keys(mover, outcome)).transpose()?;
            // What paid last time is likely to pay again, which keeps an upper bound to about one pass.
            for value in (last_paying..size).chain(0..last_paying).filter(|&value| value != played) {
                let deviation = profile - played * stride + value * stride;
                self.machine.spend(2)?;
                let Some(set) = allowed(self, &self.game.after[deviation]) else { continue };
                if self.sets.members[set.clone()].first().is_some_and(|member| member.at.is_none()) {
                    continue;
                }
                let floor = self.floor(mover, deviation, set)?;
                self.machine.memory.work += floor.len();
                let (keys, numbers) = (&self.game.keys, &self.machine.memory.numbers);
                let deters = |other: &[Word]| {
                    own_keys.is_some_and(|own| compare(&preference.order, &keys[own..], other, numbers).0)
                };
                if !keys[floor].chunks(preference.keys.len()).any(deters) {
                    self.game.movers[mover].last_paying = value;
                    return Ok(Some(agent));
                }
            }
        }
        Ok(None)
    }
}
