//! Sets of e-states, as pieces.

use super::task::Task;
use crate::smt::regions::Region;
use crate::smt::stuck::Searched;
use crate::smt::terms::{FALSE, Formula, Id, TRUE};
use mpl_check::symbolic::evaluator::State;

/// A union of pieces: where a guard holds, the outcome is given by terms. A cell that no term gives has its own
/// variable for a term, and the guard may restrict it.
pub type Pieces = Vec<Region>;

impl Task<'_> {
    /// Pieces about the arbitrary state, at a state of terms.
    pub fn pieces_in(&mut self, state: &State, pieces: &[Region]) -> Pieces {
        let mut moved = self.moving_to(state);
        self.smt.in_regions(&mut moved, pieces)
    }

    /// The part of some pieces in which a condition holds.
    pub fn guarded(&mut self, condition: Formula, pieces: Pieces) -> Pieces {
        pieces.into_iter().map(|(guard, outcome)| (self.smt.all([condition, guard]), outcome)).collect()
    }

    /// That some pieces have the outcome with these terms.
    pub fn has_outcome(&mut self, pieces: &[Region], outcome: &[Id]) -> Formula {
        let inside = self.in_pieces(pieces);
        self.smt.replace(inside, &self.outcome, outcome)
    }

    /// The variables of the cells that a piece's terms leave free.
    pub fn free_cells(&self, outcome: &[Id]) -> Vec<Id> {
        outcome.iter().zip(&self.outcome).filter(|(term, cell)| term == cell).map(|(_, &cell)| cell).collect()
    }

    /// That the arbitrary outcome is in a piece.
    pub fn in_piece(&mut self, (guard, outcome): &Region) -> Formula {
        let same = self.smt.same(&self.outcome.clone(), outcome);
        self.smt.all([*guard, same])
    }

    pub fn in_pieces(&mut self, pieces: &[Region]) -> Formula {
        let each: Vec<_> = pieces.iter().map(|piece| self.in_piece(piece)).collect();
        self.smt.any(each)
    }

    /// Regions with outcomes from the pieces that meet a condition, which may mention the arbitrary outcome.
    pub fn outcomes_where(
        &mut self,
        pieces: &[Region],
        condition: impl Fn(&mut Self, &[Id]) -> Searched<Formula>,
    ) -> Searched<Vec<Region>> {
        let mut regions = Vec::new();
        for (guard, outcome) in pieces {
            let free = self.free_cells(outcome);
            let fresh = self.smt.like(&free);
            let mut renaming = self.smt.substitution(&free, &fresh);
            let (guard, outcome) =
                (self.smt.in_formula(&mut renaming, *guard), self.smt.in_terms(&mut renaming, outcome));
            let meets = condition(self, &outcome)?;
            let formula = self.smt.all([guard, meets]);
            for (holds, values) in self.smt.exists(&fresh, formula, TRUE)? {
                let mut choice = self.smt.substitution(&fresh, &values);
                regions.extend((holds != FALSE).then(|| (holds, self.smt.in_terms(&mut choice, &outcome))));
            }
        }
        Ok(regions)
    }
}
