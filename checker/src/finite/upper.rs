//! Upper bounds: every equilibrium outcome of a state is in each of its bounds. The reasoning is inductive.

use super::Replay;
use super::records::{Entry, Set};
use crate::failure::{Checked, Condition, Failure, Problem};

impl Replay<'_> {
    pub(super) fn check_bounds(&mut self, entry: &Entry) -> Checked<()> {
        for stage in entry.stages.clone() {
            let (stage, bound) = self.sets.stages[stage].clone();
            self.check_bound(stage, &bound)
                .map_err(|failure| failure.at(format!("the upper bound of stage {stage}")))?;
        }
        Ok(())
    }

    /// By the bounds of earlier stages, some successor has no equilibrium, or each outcome of each profile is in
    /// `bound` or is blocked by a deviation. A successor with no earlier bound may have any outcome.
    fn check_bound(&mut self, stage: u64, bound: &Set) -> Checked<()> {
        let earlier = |replay: &Self, after: &Entry| replay.sets.bound(after, stage - 1);
        self.reset_floors();
        self.machine.spend(self.game.after.len())?;
        if self.game.after.iter().any(|after| earlier(self, after).is_some_and(|set| set.is_empty())) {
            return Ok(());
        }
        let mut all_outcomes = None;
        for profile in 0..self.game.after.len() {
            let after = &self.game.after[profile];
            let before = earlier(self, after);
            let worst =
                self.machine.program.endless_worst && before.as_ref().is_none_or(|set| self.find(set, None).is_some());
            let outcomes = match (before, &all_outcomes) {
                // A play with a proper outcome ends, so induction on its length lets a stage rest on itself.
                _ if self.machine.program.endless_worst => {
                    self.sets.bound(after, stage).ok_or(Condition::CircularBound)?
                }
                (Some(set), _) => set,
                (None, Some(all)) => Set::clone(all),
                (None, None) => all_outcomes.insert(self.outcomes_meeting(&[]).map_err(circular_if_unbounded)?).clone(),
            };
            if worst {
                self.check_excluded(profile, None, bound, earlier)?;
            }
            for member in outcomes {
                if let Some(outcome) = self.sets.members[member].at {
                    self.check_excluded(profile, Some(outcome), bound, earlier)?;
                }
            }
        }
        Ok(())
    }

    fn check_excluded(
        &mut self,
        profile: usize,
        outcome: Option<usize>,
        bound: &Set,
        earlier: impl Fn(&Self, &Entry) -> Option<Set>,
    ) -> Checked<()> {
        self.machine.spend(self.outcome_work)?;
        if self.find(bound, outcome).is_some() || self.paying_deviation(profile, outcome, earlier)?.is_some() {
            return Ok(());
        }
        Err(Box::<Failure>::from(Condition::BoundTooSmall).at(self.describe_outcome(outcome)))
    }
}

fn circular_if_unbounded(failure: Box<Failure>) -> Box<Failure> {
    if matches!(failure.problem, Problem::Unbounded(_)) { Condition::CircularBound.into() } else { failure }
}
