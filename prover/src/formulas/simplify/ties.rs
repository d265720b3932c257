//! Narrows a solution to one equilibrium of each subgame, so that its strategies need not read a promised outcome.

use crate::formulas::arithmetic::terms::FALSE;
use crate::formulas::lab::Searched;
use crate::formulas::wpre::predicates::{Solved, Wanted, Wpre};

impl Wpre<'_, '_> {
    /// Runs `solve` with all ties broken one way, and then the other, until it finds something. If it finds nothing,
    /// the proof does rest on a promise, and the solution stays as it was.
    pub fn with_ties_broken<T>(&mut self, mut solve: impl FnMut(&mut Self) -> Searched<Option<T>>) -> Option<T> {
        let (as_found, played_last) = (self.solved.clone(), self.plays_last);
        self.lab.allow(1);
        let has_ties = self.has_ties().unwrap_or(false);
        self.breaks_ties = true;
        let found = [true, false].into_iter().filter(|_| has_ties).find_map(|plays_last| {
            self.plays_last = plays_last;
            solve(self).ok().flatten().filter(|_| !self.lab.terms.is_spent())
        });
        (self.breaks_ties, self.plays_last) = (false, played_last);
        if found.is_none() {
            self.solved = as_found;
        }
        self.lab.allow(8);
        found
    }

    /// Whether some choice with listed menus has two outcomes in one state.
    fn has_ties(&mut self) -> Searched<bool> {
        // In a loop, `tidy` narrows a choice that must give one outcome.
        let is_left_to_tidy =
            |solved: &Solved| self.graph.is_none() && matches!(solved.demand.outcome, Wanted::Exactly(_));
        let is_listed = |solved: &&Solved| solved.barren.is_some() && !is_left_to_tidy(solved);
        for solved in self.solved.values().filter(is_listed) {
            let (mut earlier, mut twice) = (FALSE, FALSE);
            for &(guard, _) in &solved.pieces {
                let again = self.lab.all([earlier, guard]);
                (earlier, twice) = (self.lab.any([earlier, guard]), self.lab.any([twice, again]));
            }
            if self.lab.model(twice)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
