//! Tries the profiles in which many movers all follow one simple rule, such as bidding their own value.
//!
//! Testing a profile takes one question for each mover, while solving their choice grows exponentially with their number.

use super::predicates::{Demand, Solved, Wanted};
use crate::formulas::arithmetic::terms::{Formula, Id};
use crate::formulas::lab::{Lab, Region, Searched};
use crate::formulas::running::Stage;
use mpl_cert_format::program::Role;

const FEWEST_MOVERS: usize = 4;

impl Lab<'_> {
    /// `after` has the outcomes that follow a profile, and `answers` those that deter each mover and last any.
    pub fn by_symmetry(
        &mut self,
        stage: &Stage,
        after: &[Region],
        answers: &[Vec<Region>],
        demand: &Demand,
        sound: Formula,
    ) -> Searched<Option<Solved>> {
        if stage.movers.len() < FEWEST_MOVERS || matches!(demand.outcome, Wanted::All) {
            return Ok(None);
        }
        let (cells, width) = (self.outcome.clone(), self.outcome.len());
        for moves in self.symmetric_profiles(stage) {
            let (outcome, wanted) = match &demand.outcome {
                Wanted::Exactly(terms) => (terms.clone(), sound),
                Wanted::OneThatMeets(formula) => {
                    let (any, mut playing) =
                        (self.first_of(&answers[stage.movers.len()], width), self.substitution(&stage.profile, &moves));
                    (self.in_terms(&mut playing, &any), self.all([sound, *formula]))
                }
                Wanted::All => continue,
            };
            let follows = [wanted, stage.in_menus, self.in_pieces(after)];
            let follows = self.all(follows);
            let follows = self.stable_at(stage, follows, &moves)?;
            let mut failures = vec![!follows];
            let deviators = stage
                .movers
                .iter()
                .map(|mover| (&mover.values, mover.in_menu))
                .chain([(&stage.profile, stage.in_menus)]);
            for ((variables, in_menu), regions) in deviators.zip(answers) {
                let (others, theirs): (Vec<_>, Vec<_>) =
                    stage.profile.iter().zip(&moves).filter(|(cell, _)| !variables.contains(cell)).unzip();
                let unanswered = [in_menu, !self.covered(regions)];
                let unanswered = self.all(unanswered);
                failures.push(self.replace(unanswered, &others, &theirs));
            }
            if self.never_happen(demand.context, failures, &cells, &outcome)? {
                let outcomes = answers.iter().map(|regions| self.first_of(regions, width)).collect();
                let options = vec![(demand.context, moves.clone())];
                return Ok(Some(Solved {
                    pieces: vec![(demand.context, outcome)],
                    moves,
                    outcomes,
                    options,
                    ..Solved::default()
                }));
            }
        }
        Ok(None)
    }

    fn never_happen(
        &mut self,
        context: Formula,
        failures: Vec<Formula>,
        cells: &[Id],
        outcome: &[Id],
    ) -> Searched<bool> {
        for failure in failures {
            let happens = [context, self.replace(failure, cells, outcome)];
            let happens = self.all(happens);
            // The background of an `attains` has all the payoffs in it, of which one mover's deviation needs few.
            let in_some_case = self.all([self.covered, happens]);
            if self.model_alone(in_some_case)?.is_some() && self.model(happens)?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Each plays its own cell of an array of parameters, or all play the same parameter, 0 or 1.
    fn symmetric_profiles(&mut self, stage: &Stage) -> Vec<Vec<Id>> {
        let (parameters, count) = (self.program.cells_of(Role::Param), stage.profile.len());
        let arrays = parameters.chunk_by(|first, second| first.variable == second.variable).chain([&parameters[..]]);
        let fitting = arrays.filter(|cells| cells.len() == 1 || cells.len() == count);
        let mut profiles: Vec<Vec<_>> = fitting
            .map(|cells| cells.iter().cycle().take(count).map(|cell| self.start[&cell.slot]).collect())
            .collect();
        profiles.extend([0, 1].map(|value| vec![self.terms.constant(value); count]));
        let keeps_integers = |moves: &Vec<Id>| {
            stage
                .profile
                .iter()
                .zip(moves)
                .all(|(&cell, &term)| self.terms.range(term).integer || !self.terms.range(cell).integer)
        };
        profiles.retain(keeps_integers);
        profiles.dedup();
        profiles
    }
}
