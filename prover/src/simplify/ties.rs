//! Narrows a solution to one equilibrium of each subgame, so that its strategies need not read a promised outcome.

use crate::engines::symbolic::wpre::{Manner, Wpre};
use crate::smt::stuck::Searched;
use crate::smt::terms::FALSE;

impl Wpre<'_, '_> {
    /// The manners that break all ties one way or the other, if there are any ties. Where neither gives the claim, the
    /// proof does rest on a promise.
    pub fn tie_breaks(&mut self) -> Vec<Manner> {
        self.task.smt.allow(1);
        let ways = if self.has_ties().unwrap_or(false) { &[true, false][..] } else { &[] };
        ways.iter().map(|&plays_last| Manner { plays_last, breaks_ties: true, ..Manner::default() }).collect()
    }

    /// Whether some choice with listed menus has two outcomes in one state.
    fn has_ties(&mut self) -> Searched<bool> {
        for solved in self.solved.values().filter(|solved| solved.dead_ends.is_some()) {
            let (mut earlier, mut twice) = (FALSE, FALSE);
            for &(guard, _) in &solved.pieces {
                let again = self.task.smt.all([earlier, guard]);
                (earlier, twice) = (self.task.smt.any([earlier, guard]), self.task.smt.any([twice, again]));
            }
            if self.task.smt.model(twice)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
