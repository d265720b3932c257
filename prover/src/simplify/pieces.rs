//! Restates a set of e-states as few pieces with short guards.

use crate::engines::symbolic::pieces::Pieces;
use crate::engines::symbolic::task::Task;
use crate::smt::regions::Region;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{FALSE, TRUE};
use crate::tuning;

impl Task<'_> {
    /// The same set, within what the task assumes.
    pub fn tidy_pieces(&mut self, pieces: Pieces) -> Searched<Pieces> {
        if pieces.iter().all(|(guard, _)| *guard == TRUE) || pieces.len() > tuning::MOST_PIECES_COMPARED {
            return Ok(pieces);
        }
        let mut given = Pieces::new();
        for piece in pieces {
            given.extend(self.by_terms(&piece).or_else(Stuck::none_if_too_hard)?.unwrap_or(vec![piece]));
        }
        let mut pieces = self.smt.merged(given);
        // A piece grows to wherever its outcome is in the set, which makes those on a boundary needless.
        let (whole, outcome) = (self.in_pieces(&pieces), self.outcome.clone());
        if pieces.len() > 1 {
            for (guard, terms) in &mut pieces {
                let grown = [self.smt.replace(whole, &outcome, terms), self.typed_outcome(terms)];
                let grown = self.smt.all(grown);
                *guard = if terms.iter().zip(&outcome).any(|(term, cell)| term == cell) { *guard } else { grown };
            }
            pieces.sort_by_cached_key(|(_, terms)| (self.free_cells(terms).is_empty(), self.smt.nodes_in(terms)));
            let mut solver = self.smt.solver(TRUE);
            for at in (0..pieces.len()).rev() {
                let (guard, terms) = pieces.remove(at);
                let others = self.in_pieces(&pieces);
                let others = self.smt.replace(others, &outcome, &terms);
                if self.smt.core(&mut solver, &[guard, !others])?.is_none() {
                    pieces.insert(at, (guard, terms));
                }
            }
        }
        for (guard, _) in &mut pieces {
            *guard = self.smt.simplified(*guard)?;
        }
        pieces.retain(|(guard, _)| *guard != FALSE);
        Ok(pieces)
    }

    /// Pieces that give terms for the cells which a piece leaves free, if its guard pins them all the same.
    fn by_terms(&mut self, (guard, outcome): &Region) -> Searched<Option<Pieces>> {
        let free = self.free_cells(outcome);
        if free.is_empty() {
            return Ok(None);
        }
        let (mut pieces, mut pinned) = (Pieces::new(), Vec::new());
        for (condition, values) in self.smt.exists(&free, *guard, TRUE)? {
            let (mut choice, same) = (self.smt.substitution(&free, &values), self.smt.same(&free, &values));
            pinned.push(self.smt.all([condition, same]));
            pieces.push((condition, self.smt.in_terms(&mut choice, outcome)));
        }
        let pinned = self.smt.any(pinned);
        let beside = self.smt.all([*guard, !pinned]);
        Ok(self.smt.model(beside)?.is_none().then_some(pieces))
    }
}
