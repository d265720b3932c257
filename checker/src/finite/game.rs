//! The one-step game at a state: its profiles, what is known after each, and whether a deviation pays.

use super::Replay;
use super::orders::{Standing, compare};
use super::sets::{Allowed, Entry, Member, Outcome, Set};
use crate::concrete::Mover;
use crate::derivation::CutPoint;
use crate::failure::Checked;
use mpl_cert_format::budget::{Budget, List};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::Word;
use mpl_cert_format::program::Preference;
use std::ops::Range;

pub struct Game<'c> {
    pub movers: List<Mover<'c>>,
    menus: List<Word>,
    /// For each profile, in ascending order of the first mover's value, then the second's, and so on.
    pub after: List<Entry>,
    /// What may follow a deviation. An outcome that may is a *threat*.
    threats: Threats,
    /// The values that the numbers in the movers' orders take at outcomes.
    keys: List<Word>,
    /// For each mover and profile, once it is needed: its [`Replay::lowest_threats`].
    lowest_threats: List<Option<Range<usize>>>,
}

/// Which of a successor's sets holds the outcomes with which a deviation can be met.
#[derive(Clone, Copy)]
pub enum Threats {
    Rows,
    BoundsUpTo(u64),
}

/// The profiles that differ only in one mover's value.
#[derive(Clone, Copy)]
pub struct Line {
    first: usize,
    stride: usize,
    /// The place in the menu of the value that is played, and the size of the menu.
    pub played: usize,
    pub size: usize,
}

impl Line {
    #[inline(always)]
    pub fn profile(&self, value: usize) -> usize {
        self.first + value * self.stride
    }
}

/// An outcome as one mover sees it.
#[derive(Clone, Copy)]
pub enum Worth {
    Worst,
    /// Where the values of the mover's order start in [`Game::keys`].
    Keys(usize),
}

impl Game<'_> {
    pub fn new(budget: &Budget) -> Self {
        Game {
            movers: List::new(budget),
            menus: List::new(budget),
            after: List::new(budget),
            threats: Threats::Rows,
            keys: List::new(budget),
            lowest_threats: List::new(budget),
        }
    }

    /// The line through a profile along which a mover deviates.
    #[inline(always)]
    pub fn line(&self, mover: usize, profile: usize) -> Line {
        let stride: usize = self.movers[mover + 1..].iter().map(|later| later.menu.count).product();
        let size = self.movers[mover].menu.count;
        let played = profile / stride % size;
        Line { first: profile - played * stride, stride, played, size }
    }

    /// Whether each mover makes the move that is prescribed for it, if any is.
    #[inline(always)]
    pub fn may_be_played(&self, profile: usize) -> bool {
        let mut movers = self.movers.iter().enumerate();
        movers.all(|(at, mover)| mover.prescribed.is_none_or(|value| self.line(at, profile).played == value))
    }
}

impl<'c> Replay<'c> {
    /// Plays every profile from the present state. The menus come from the source, never from the certificate.
    pub(super) fn play_profiles(&mut self, cut: &CutPoint) -> Checked<()> {
        for profile in 0..self.list_profiles(cut)? {
            let mark = self.machine.mark();
            self.play(profile)?;
            self.look_up(cut.next)?;
            self.machine.undo(mark);
        }
        self.finish_look_ups()
    }

    /// Works out the menus, and gives the number of profiles.
    pub(super) fn list_profiles(&mut self, cut: &CutPoint) -> Checked<usize> {
        self.game.movers.clear();
        self.game.menus.clear();
        self.game.after.clear();
        self.machine.movers(cut.moves, &mut self.game.movers, &mut self.game.menus)?;
        let product = self.game.movers.iter().try_fold(1usize, |product, mover| product.checked_mul(mover.menu.count));
        Ok(product.filter(|&product| product <= self.machine.limits().states).ok_or(Limit::States)?)
    }

    /// The last mover's value is the lowest digit of a profile's number.
    #[inline(always)]
    pub(super) fn play(&mut self, profile: usize) -> Checked<()> {
        let mut digits = profile;
        for Mover { cells, menu, .. } in self.game.movers.iter().rev() {
            self.machine.set_all(cells, menu.get(digits % menu.count, &self.game.menus))?;
            digits /= menu.count;
        }
        self.machine.spend(4)
    }

    /// Says how [`Replay::pays`] is to judge from now on.
    pub(super) fn threaten_with(&mut self, threats: Threats) -> Checked<()> {
        let Game { movers, after, keys, lowest_threats, .. } = &mut self.game;
        self.machine.spend((movers.len() + 1) * after.len())?;
        keys.clear();
        lowest_threats.clear();
        lowest_threats.extend(std::iter::repeat_n(None, movers.len() * after.len()))?;
        self.game.threats = threats;
        Ok(())
    }

    #[inline(always)]
    fn preference(&self, mover: usize) -> &'c Preference {
        &self.machine.program.preferences[self.game.movers[mover].agent]
    }

    #[inline(always)]
    pub(super) fn worth(&mut self, mover: usize, outcome: Outcome) -> Checked<Worth> {
        self.machine.count(self.game.movers.len());
        match outcome {
            Outcome::Worst => Ok(Worth::Worst),
            Outcome::Proper(at) => Ok(Worth::Keys(self.push_keys(mover, at)?)),
        }
    }

    /// Appends the values of a mover's order at an outcome to the keys, and says where they start.
    #[inline(always)]
    fn push_keys(&mut self, mover: usize, outcome: usize) -> Checked<usize> {
        let (first, mark) = (self.game.keys.len(), self.machine.mark());
        self.machine.set_all(&self.frame.outcome.cells, self.sets.words_at(outcome))?;
        for key in &self.preference(mover).keys {
            self.game.keys.push(self.machine.value(key)?)?;
        }
        self.machine.undo(mark);
        Ok(first)
    }

    /// Whether no threat after the profile `deviation` is at most as good for the mover as `worth`.
    #[inline(always)]
    pub(super) fn pays(&mut self, mover: usize, deviation: usize, worth: Worth) -> Checked<bool> {
        self.machine.spend(2)?;
        let after = &self.game.after[deviation];
        let threats = match self.game.threats {
            Threats::Rows => Allowed::Only(after.rows.clone()),
            Threats::BoundsUpTo(stage) => self.sets.bound_up_to(after, stage),
        };
        let Allowed::Only(threats) = threats else { return Ok(false) };
        if self.sets.has_worst(&threats) || self.game.movers[mover].agent < self.machine.program.careless {
            return Ok(false);
        }
        let lowest = self.lowest_threats(mover, deviation, threats)?;
        let Worth::Keys(own) = worth else { return Ok(true) };
        self.machine.count(lowest.len());
        let (keys, numbers, preference) = (&self.game.keys, &self.machine.memory.numbers, self.preference(mover));
        let deters = |threat| compare(&preference.order, &keys[own..], threat, numbers).is_at_least_as_good();
        Ok(!keys[lowest].chunks(preference.keys.len()).any(deters))
    }

    /// The keys of some of the threats after a profile, such that each other threat is at least as good as one of them.
    /// Orders are transitive, so an outcome is at least as good as some threat only if it is as good as one of these.
    #[inline(always)]
    fn lowest_threats(&mut self, mover: usize, profile: usize, threats: Set) -> Checked<Range<usize>> {
        let (cache, first) = (mover * self.game.after.len() + profile, self.game.keys.len());
        if let Some(lowest) = &self.game.lowest_threats[cache] {
            return Ok(lowest.clone());
        }
        for member in threats {
            if let Outcome::Proper(outcome) = self.sets.members[member].outcome {
                let new = self.push_keys(mover, outcome)?;
                self.keep_the_worse(self.preference(mover), first, new)?;
            }
        }
        self.game.lowest_threats[cache] = Some(first..self.game.keys.len());
        Ok(first..self.game.keys.len())
    }

    /// If the last keys, at `new`, are comparable with earlier ones from `first` on, keeps only the worse of the two.
    #[inline(always)]
    fn keep_the_worse(&mut self, preference: &Preference, first: usize, new: usize) -> Checked<()> {
        self.machine.spend(new - first)?;
        let (keys, mut old) = (&mut self.game.keys, first);
        while old < new {
            match compare(&preference.order, &keys[new..], &keys[old..], &self.machine.memory.numbers) {
                Standing::Incomparable => {
                    old += preference.keys.len();
                    continue;
                }
                Standing::Worse => keys.copy_within(new.., old),
                Standing::Tied | Standing::Better => {}
            }
            keys.truncate(new);
            break;
        }
        Ok(())
    }

    /// The member of a set with this outcome.
    #[inline(always)]
    pub(super) fn find(&mut self, set: &Set, outcome: Outcome) -> Checked<Option<Member>> {
        self.machine.spend(self.frame.outcome_work)?;
        Ok(self.sets.find(set, outcome, &self.machine.memory.numbers))
    }
}
