//! Upper bounds: every equilibrium outcome of a state is in each of its bounds. The reasoning is inductive.

use super::Replay;
use super::game::Threats;
use super::sets::{Allowed, Entry, Outcome, Set};
use crate::concrete::Attempt;
use crate::failure::{Checked, Condition, require};

impl Replay<'_> {
    pub(super) fn check_bounds(&mut self, entry: &Entry) -> Checked<()> {
        for bound in entry.bounds.clone() {
            let (stage, set) = (self.sets.bounds[bound].stage, self.sets.bounds[bound].set.clone());
            self.check_bound(stage, &set).map_err(|failure| failure.at(format!("the upper bound of stage {stage}")))?;
        }
        Ok(())
    }

    /// By the bounds of earlier stages, some successor has no equilibrium, or each outcome of each profile is in
    /// `bound` or is blocked by a deviation. A successor with no earlier bound may have any outcome.
    pub(super) fn check_bound(&mut self, stage: u64, bound: &Set) -> Checked<()> {
        self.threaten_with(Threats::BoundsUpTo(stage - 1))?;
        if self.game.after.iter().any(|after| self.sets.bound_up_to(after, stage - 1).is_nothing()) {
            return Ok(());
        }
        let mut all_outcomes = None;
        for profile in 0..self.game.after.len() {
            if !self.game.may_be_played(profile) {
                continue;
            }
            let proper = self.proper_outcomes_after(profile, stage, &mut all_outcomes)?;
            if self.may_be_worst_after(profile, stage) {
                self.check_candidate(profile, Outcome::Worst, bound)?;
            }
            for member in proper {
                let outcome = self.sets.members[member].outcome;
                if outcome != Outcome::Worst {
                    self.check_candidate(profile, outcome, bound)?;
                }
            }
        }
        Ok(())
    }

    /// A set that holds all proper equilibrium outcomes after a profile. `all_outcomes` is listed when first needed.
    fn proper_outcomes_after(&mut self, profile: usize, stage: u64, all_outcomes: &mut Option<Set>) -> Checked<Set> {
        let endless_worst = self.machine.program.endless_worst;
        // Under `endless worst` a play with a proper outcome ends, so induction on its length lets a stage rest on itself.
        let latest = if endless_worst { stage } else { stage - 1 };
        if let Allowed::Only(set) = self.sets.bound_up_to(&self.game.after[profile], latest) {
            return Ok(set);
        }
        if let Some(all) = all_outcomes {
            return Ok(all.clone());
        }
        let are_finite = self.frame.outcome.cells.iter().all(|cell| cell.domain.is_finite());
        require(!endless_worst && are_finite, Condition::CircularBound)?;
        Ok(all_outcomes.insert(self.outcomes_meeting(&[])?).clone())
    }

    fn may_be_worst_after(&self, profile: usize, stage: u64) -> bool {
        self.machine.program.endless_worst
            && match self.sets.bound_up_to(&self.game.after[profile], stage - 1) {
                Allowed::Anything => true,
                Allowed::Only(set) => self.sets.has_worst(&set),
            }
    }

    /// An outcome after a profile must be in the bound, unless some deviation pays.
    fn check_candidate(&mut self, profile: usize, outcome: Outcome, bound: &Set) -> Checked<()> {
        if self.find(bound, outcome)?.is_some() {
            return Ok(());
        }
        self.check_blocked(profile, outcome).map_err(|failure| failure.at(self.describe_outcome(outcome)))
    }

    /// A deviation for which the order cannot be evaluated does not count. It only explains a failure, so that the
    /// result does not depend on which deviation is tried first.
    fn check_blocked(&mut self, profile: usize, outcome: Outcome) -> Checked<()> {
        let mut obstacle = None;
        for mover in 0..self.game.movers.len() {
            let worth = match self.attempt(|replay| replay.worth(mover, outcome))? {
                Attempt::Gives(worth) => worth,
                Attempt::Stuck(failure) => {
                    obstacle = obstacle.or(Some(failure));
                    continue;
                }
            };
            // What paid last time is likely to pay again, which keeps a bound to about one pass over the profiles.
            let (line, likely) = (self.game.line(mover, profile), self.game.movers[mover].last_paying);
            for value in (likely..line.size).chain(0..likely).filter(|&value| value != line.played) {
                match self.attempt(|replay| replay.pays(mover, line.profile(value), worth))? {
                    Attempt::Gives(false) => {}
                    Attempt::Gives(true) => {
                        self.game.movers[mover].last_paying = value;
                        return Ok(());
                    }
                    Attempt::Stuck(failure) => obstacle = obstacle.or(Some(failure)),
                }
            }
        }
        Err(obstacle.unwrap_or_else(|| Condition::BoundTooSmall.into()))
    }

    /// Tries a comparison. One that is stuck leaves no outcome cell set.
    #[inline(always)]
    fn attempt<T>(&mut self, compare: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<Attempt<T>> {
        let mark = self.machine.mark();
        let result = compare(self);
        self.machine.undo(mark);
        Attempt::of(result)
    }
}
