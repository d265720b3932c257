//! Turns what the search found into the lower bounds of a certificate.

use crate::engines::symbolic::graph::measures::Measure;
use crate::engines::symbolic::running::Stage;
use crate::engines::symbolic::task::Task;
use crate::engines::symbolic::wpre::Wpre;
use crate::evidence::totals::Named;
use crate::evidence::writer::Writer;
use crate::smt::stuck::Searched;
use crate::smt::terms::{Id, TRUE};
use mpl_cert_format::formulas::{Cut, Leaf, Lower};
use mpl_cert_format::program::ClaimKind;
use mpl_check::symbolic::evaluator::State;

impl Task<'_> {
    /// Lets a writer name the variables of a profile.
    pub fn name_profile(&self, writer: &mut Writer, stage: &Stage, profile: &[Id]) {
        let first_cell = |slot| self.smt.evaluator.cell_number(slot).expect("a mover writes a variable");
        let types = stage.movers.iter().flat_map(|mover| mover.cells.iter().map(|_| first_cell(mover.cells[0].slot)));
        for (place, (&variable, cell)) in profile.iter().zip(types).enumerate() {
            writer.leaves.insert(variable, Leaf::Move(place, cell));
        }
    }

    /// For `attains`, an outcome that meets the formula in each case, if every case has one.
    fn inhabitant(&mut self) -> Searched<Option<Vec<Id>>> {
        let variables: Vec<_> = self.outcome_cells.iter().map(|cell| self.start[&cell.slot]).collect();
        let conditions = [self.meets_formula(&variables)?, self.smt.evaluator.typed(&self.outcome_cells, &variables)?];
        let meets = self.smt.all(conditions);
        let regions = self.smt.exists(&variables, meets, TRUE)?;
        Ok((!regions.is_empty()).then(|| self.smt.first_terms(&regions, variables.len())))
    }
}

impl Wpre<'_, '_> {
    fn written_outcome(&mut self, writer: &mut Writer, outcome: &[Id]) -> Option<Vec<usize>> {
        let outcome = match self.task.claim.kind {
            ClaimKind::Attains => self.task.inhabitant().unwrap_or(None)?,
            _ => outcome.to_vec(),
        };
        Some(writer.list(&mut self.task.smt, &outcome))
    }

    /// The bounds of the solved locations. `outcome` is the one that is shown, unless the claim is `attains`.
    /// `measures` are those of [`Wpre::measures`], or none.
    pub fn lower(&mut self, writer: &mut Writer, outcome: &[Id], measures: &[Measure]) -> Searched<Lower> {
        let (graph, mut lower, has_totals) = (self.graph, Lower::default(), self.task.program.has_totals);
        let measures = if self.game.loops().is_empty() { &[] } else { measures };
        for cut in 0..self.game.cuts.len() {
            let task = &mut *self.task;
            let stage = task.stage(&State::new(), self.game.cuts[cut].moves())?;
            task.name_profile(writer, &stage, &stage.profile);
            let formula = graph.formula(task, cut, |task, location| {
                let holds = [graph.is_at(task, location), task.in_pieces(&self.solved[&location].pieces)];
                task.smt.all(holds)
            });
            let (values, mut named) = (self.values_written(cut, &stage), foldhash::HashMap::default());
            for &location in &graph.at_cut[cut] {
                let mut own = self.named_at(location, &values)?;
                let mut renaming = self.task.smt.substitution(&self.solved[&location].profile, &stage.profile);
                own.outcomes.iter_mut().for_each(|outcome| *outcome = self.task.smt.in_terms(&mut renaming, outcome));
                named.insert(location, own);
            }
            let (task, is_choice) = (&mut *self.task, stage.draw.is_none() && !stage.movers.is_empty());
            let width = if is_choice { stage.profile.len() } else { 0 };
            let moves = graph.numbers(task, cut, width, |location| self.solved[&location].moves.clone());
            let mut written = |of: &dyn Fn(&Named) -> Vec<Id>| {
                let outcome = graph.numbers(task, cut, task.outcome.len(), |location| of(&named[&location]));
                writer.list(&mut task.smt, &outcome)
            };
            let answers = 0..if is_choice { stage.movers.len() + 1 } else { 0 };
            let outcomes = answers.map(|answer| written(&|own| own.outcomes[answer].clone())).collect();
            let ways = 0..if has_totals { values.len().max(1) } else { 0 };
            let onward = ways.map(|way| written(&|own| own.onward[way].clone())).collect();
            let mut ranks = Vec::new();
            for measure in measures {
                let rank = graph.numbers(task, cut, measure.steps.len(), |location| measure.tuples[location].clone());
                ranks.push(writer.list(&mut task.smt, &rank));
            }
            lower.cuts.push(Cut {
                formula: writer.formula(&mut task.smt, formula),
                moves: writer.list(&mut task.smt, &moves),
                ranks,
                outcomes,
                onward,
            });
        }
        lower.steps = measures.iter().map(|measure| writer.list(&mut self.task.smt, &measure.steps)).collect();
        lower.outcome = self.written_outcome(writer, outcome);
        if has_totals {
            // Nothing is earned or discounted before the first cut.
            let task = &mut *self.task;
            let first = if task.claim.kind == ClaimKind::Attains { &task.goal[..] } else { outcome };
            lower.onward = writer.list(&mut task.smt, first);
            writer.promised = self.solved.values().map(|solved| task.in_pieces(&solved.pieces)).collect();
        }
        Ok(lower)
    }
}
