//! Turns what the search found into the lower bounds of a certificate.

use super::arithmetic::terms::{Id, TRUE};
use super::lab::{Lab, Searched};
use super::loops::ranking::Ranking;
use super::wpre::predicates::{Solved, Wpre};
use super::writer::Writer;
use crate::formulas::running::Stage;
use mpl_cert_format::certificate::Rule;
use mpl_cert_format::formulas::{Cut, Leaf, Lower, SymbolicProof};
use mpl_cert_format::program::ClaimKind;

impl Lab<'_> {
    /// Lets a writer name the variables of a profile.
    pub fn name_profile(&self, writer: &mut Writer, stage: &Stage, profile: &[Id]) {
        let first_cell = |slot| self.terms.evaluator.cell_number(slot).expect("a mover writes a variable");
        let types = stage.movers.iter().flat_map(|mover| mover.cells.iter().map(|_| first_cell(mover.cells[0].slot)));
        for (place, (&variable, cell)) in profile.iter().zip(types).enumerate() {
            writer.leaves.insert(variable, Leaf::Move(place, cell));
        }
    }

    /// For `attains`, an outcome that meets the formula in each case, if every case has one.
    fn inhabitant(&mut self) -> Searched<Option<Vec<Id>>> {
        let variables: Vec<_> = self.outcome_cells.iter().map(|cell| self.start[&cell.slot]).collect();
        let conditions =
            [self.meets_formula(&variables)?, self.terms.evaluator.typed(&self.outcome_cells, &variables)?];
        let meets = self.all(conditions);
        let regions = self.exists(&variables, meets, TRUE)?;
        Ok((!regions.is_empty()).then(|| self.first_of(&regions, variables.len())))
    }
}

impl Wpre<'_, '_> {
    /// `outcome` is the one that is shown, unless the claim is `attains`.
    pub fn lower(&mut self, writer: &mut Writer, outcome: &[Id], rankings: &mut [Ranking]) -> Searched<Lower> {
        let mut lower = Lower::default();
        for (cut, Solved { pieces, profile, moves, outcomes, .. }) in self.solved.clone() {
            let ranks = rankings.iter_mut().map(|ranking| self.rank(cut, ranking)).collect::<Searched<Vec<_>>>()?;
            let (formula, stage) = (self.lab.in_pieces(&pieces), self.stage(cut, &self.lab.anywhere.clone())?);
            self.lab.name_profile(writer, &stage, &profile);
            let terms = &mut self.lab.terms;
            lower.cuts.push(Cut {
                formula: writer.formula(terms, formula),
                moves: writer.list(terms, &moves),
                ranks: ranks.iter().map(|rank| writer.list(terms, rank)).collect(),
                outcomes: outcomes.iter().map(|outcome| writer.list(terms, outcome)).collect(),
            });
        }
        for ranking in rankings.iter().filter(|_| !lower.cuts.is_empty()) {
            let steps = ranking.steps(&mut self.lab.terms);
            lower.steps.push(writer.list(&mut self.lab.terms, &steps));
        }
        let outcome = match self.lab.claim.kind {
            ClaimKind::Attains => self.lab.inhabitant().unwrap_or(None),
            _ => Some(outcome.to_vec()),
        };
        lower.outcome = outcome.map(|outcome| writer.list(&mut self.lab.terms, &outcome));
        Ok(lower)
    }

    /// A proof with this derivation, and with nothing else but the terms that a writer has written.
    pub fn frame(&self, writer: Writer) -> SymbolicProof {
        let derivation = self.skeleton.derivation.clone();
        let mut rounds = self.lab.terms.evaluator.rounds.clone();
        for step in derivation.steps.iter().filter(|step| step.rule == Rule::While) {
            rounds.remove(&step.statement);
        }
        let rounds = rounds.into_iter().collect();
        SymbolicProof { terms: writer.table.terms, rounds, derivation, ..SymbolicProof::default() }
    }

    pub fn fill_unreached(&mut self) -> Searched<()> {
        for cut in 0..self.skeleton.cuts.len() {
            if !self.solved.contains_key(&cut) {
                let unreached = self.unreached(cut)?;
                self.solved.insert(cut, unreached);
            }
        }
        Ok(())
    }

    /// A cut that no play reaches holds nowhere, so any terms will do.
    fn unreached(&mut self, cut: usize) -> Searched<Solved> {
        let (stage, zero) = (self.stage(cut, &self.lab.anywhere.clone())?, self.lab.terms.constant(0));
        let answers = if stage.movers.is_empty() { 0 } else { stage.movers.len() + 1 };
        Ok(Solved {
            moves: vec![zero; stage.profile.len()],
            profile: stage.profile,
            outcomes: vec![vec![zero; self.lab.outcome.len()]; answers],
            ..Solved::default()
        })
    }
}
