//! Turns what the search found into the lower bounds of a certificate.

use crate::formulas::arithmetic::terms::{Id, TRUE};
use crate::formulas::graph::locations::Graph;
use crate::formulas::graph::measures::Measure;
use crate::formulas::lab::{Lab, Searched};
use crate::formulas::loops::ranking::Ranking;
use crate::formulas::running::Stage;
use crate::formulas::wpre::predicates::{Solved, Wpre};
use crate::formulas::writer::Writer;
use mpl_cert_format::certificate::Rule;
use mpl_cert_format::formulas::{Cut, Leaf, Lower};
use mpl_cert_format::program::ClaimKind;
use mpl_check::symbolic::evaluator::State;
use mpl_check::symbolic::lower::deviations_must_end;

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
        lower.outcome = self.written_outcome(writer, outcome);
        Ok(lower)
    }

    fn written_outcome(&mut self, writer: &mut Writer, outcome: &[Id]) -> Option<Vec<usize>> {
        let outcome = match self.lab.claim.kind {
            ClaimKind::Attains => self.lab.inhabitant().unwrap_or(None)?,
            _ => outcome.to_vec(),
        };
        Some(writer.list(&mut self.lab.terms, &outcome))
    }

    /// The same from solved locations. A `measure` must fall on deviations too, if those have to end.
    pub fn lower_by_locations(
        &mut self,
        writer: &mut Writer,
        graph: &Graph,
        outcome: &[Id],
        measure: Option<&Measure>,
    ) -> Searched<Lower> {
        let (program, mut lower) = (self.lab.program, Lower::default());
        let has_loops = self.skeleton.derivation.steps.iter().any(|step| step.rule == Rule::While);
        let (measure, ranks) =
            (measure.filter(|_| has_loops), if deviations_must_end(program) { program.agents } else { 1 });
        for cut in 0..self.skeleton.cuts.len() {
            let lab = &mut *self.lab;
            let stage = lab.stage(&State::new(), self.skeleton.cuts[cut].moves(program))?;
            lab.name_profile(writer, &stage, &stage.profile);
            let formula = graph.formula(lab, cut, |lab, location| {
                let holds = [graph.is_at(lab, location), lab.in_pieces(&self.solved[&location].pieces)];
                lab.all(holds)
            });
            let moves = graph.numbers(lab, cut, stage.profile.len(), |location| self.solved[&location].moves.clone());
            let mut outcomes = Vec::new();
            for answer in 0..if stage.movers.is_empty() { 0 } else { stage.movers.len() + 1 } {
                let mut renamed = foldhash::HashMap::default();
                for &location in &graph.at_cut[cut] {
                    let mut renaming = lab.substitution(&self.solved[&location].profile, &stage.profile);
                    renamed.insert(location, lab.in_terms(&mut renaming, &self.solved[&location].outcomes[answer]));
                }
                let outcome = graph.numbers(lab, cut, lab.outcome.len(), |location| Vec::clone(&renamed[&location]));
                outcomes.push(writer.list(&mut lab.terms, &outcome));
            }
            let rank = measure.map(|measure| {
                graph.numbers(lab, cut, measure.steps.len(), |location| measure.tuples[location].clone())
            });
            lower.cuts.push(Cut {
                formula: writer.formula(&mut lab.terms, formula),
                moves: writer.list(&mut lab.terms, &moves),
                ranks: rank.map_or(Vec::new(), |rank| vec![writer.list(&mut lab.terms, &rank); ranks]),
                outcomes,
            });
        }
        lower.steps =
            measure.map_or(Vec::new(), |measure| vec![writer.list(&mut self.lab.terms, &measure.steps); ranks]);
        lower.outcome = self.written_outcome(writer, outcome);
        Ok(lower)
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
