//! Restates a set of e-states as few pieces with short guards.

use crate::formulas::arithmetic::terms::{FALSE, TRUE};
use crate::formulas::lab::{Lab, Pieces, Region, Searched, Stuck};

/// More pieces than this are not compared with each other.
const MOST_COMPARED: usize = 48;

impl Lab<'_> {
    /// The same set, within what the lab assumes.
    pub fn tidy_pieces(&mut self, pieces: Pieces) -> Searched<Pieces> {
        if pieces.iter().all(|(guard, _)| *guard == TRUE) || pieces.len() > MOST_COMPARED {
            return Ok(pieces);
        }
        let mut given = Pieces::new();
        for piece in pieces {
            given.extend(self.by_terms(&piece).or_else(Stuck::none_if_too_hard)?.unwrap_or(vec![piece]));
        }
        let mut pieces = self.merged(given);
        // A piece grows to wherever its outcome is in the set, which makes those on a boundary needless.
        let (whole, outcome) = (self.in_pieces(&pieces), self.outcome.clone());
        if pieces.len() > 1 {
            for (guard, terms) in &mut pieces {
                let grown = [self.replace(whole, &outcome, terms), self.typed_outcome(terms)];
                let grown = self.all(grown);
                *guard = if terms.iter().zip(&outcome).any(|(term, cell)| term == cell) { *guard } else { grown };
            }
            pieces.sort_by_cached_key(|(_, terms)| (self.free_cells(terms).is_empty(), self.nodes_in(terms)));
            let mut solver = self.solver(TRUE);
            for at in (0..pieces.len()).rev() {
                let (guard, terms) = pieces.remove(at);
                let others = self.in_pieces(&pieces);
                let others = self.replace(others, &outcome, &terms);
                if self.core(&mut solver, &[guard, !others])?.is_none() {
                    pieces.insert(at, (guard, terms));
                }
            }
        }
        for (guard, _) in &mut pieces {
            *guard = self.simplified(*guard)?;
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
        for (condition, values) in self.exists(&free, *guard, TRUE)? {
            let (mut choice, same) = (self.substitution(&free, &values), self.same(&free, &values));
            pinned.push(self.all([condition, same]));
            pieces.push((condition, self.in_terms(&mut choice, outcome)));
        }
        let pinned = self.any(pinned);
        let beside = self.all([*guard, !pinned]);
        Ok(self.model(beside)?.is_none().then_some(pieces))
    }
}
