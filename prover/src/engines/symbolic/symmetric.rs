//! Tries the profiles in which many movers all follow one simple rule, such as bidding their own value.
//!
//! Testing a profile takes one question for each mover, while solving their choice grows exponentially with their number.

use super::wpre::{Demand, Solved, Wanted};
use crate::engines::symbolic::running::Stage;
use crate::engines::symbolic::task::Task;
use crate::game::survey::{game_expressions, literals};
use crate::smt::regions::Region;
use crate::smt::stuck::Searched;
use crate::smt::terms::{Formula, Id};
use crate::tuning;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::Role;
use std::collections::BTreeSet;

impl Task<'_> {
    /// `after` has the outcomes that follow a profile, and `answers` those that deter each mover and last any.
    pub fn by_symmetry(
        &mut self,
        stage: &Stage,
        after: &[Region],
        answers: &[Vec<Region>],
        demand: &Demand,
        sound: Formula,
    ) -> Searched<Option<Solved>> {
        if stage.movers.len() < tuning::FEWEST_SYMMETRIC_MOVERS || matches!(demand.outcome, Wanted::All) {
            return Ok(None);
        }
        let (cells, width) = (self.outcome.clone(), self.outcome.len());
        for moves in self.symmetric_profiles(stage) {
            let (outcome, wanted) = match &demand.outcome {
                Wanted::Exactly(terms) => (terms.clone(), sound),
                Wanted::OneThatMeets(formula) => {
                    let (any, mut playing) = (
                        self.smt.first_terms(&answers[stage.movers.len()], width),
                        self.smt.substitution(&stage.profile, &moves),
                    );
                    (self.smt.in_terms(&mut playing, &any), self.smt.all([sound, *formula]))
                }
                Wanted::All => continue,
            };
            let follows = [wanted, stage.in_menus, stage.playable, self.in_pieces(after)];
            let follows = self.smt.all(follows);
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
                let unanswered = [in_menu, !self.smt.union(regions)];
                let unanswered = self.smt.all(unanswered);
                failures.push(self.smt.replace(unanswered, &others, &theirs));
            }
            if self.never_happen(demand.context, failures, &cells, &outcome)? {
                let outcomes = answers.iter().map(|regions| self.smt.first_terms(regions, width)).collect();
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
            let happens = [context, self.smt.replace(failure, cells, outcome)];
            let happens = self.smt.all(happens);
            // The background of an `attains` has all the payoffs in it, of which one mover's deviation needs few.
            let in_some_case = self.smt.all([self.covered, happens]);
            if self.smt.model_alone(in_some_case)?.is_some() && self.smt.model(happens)?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Each plays its own cell of an array of parameters, or all play the same parameter, 0 or 1. A constant of the
    /// source may scale the parameters.
    fn symmetric_profiles(&mut self, stage: &Stage) -> Vec<Vec<Id>> {
        let (parameters, count) = (self.program.cells_of(Role::Param), stage.profile.len());
        let arrays = parameters.chunk_by(|first, second| first.variable == second.variable).chain([&parameters[..]]);
        let fitting = arrays.filter(|cells| cells.len() == 1 || cells.len() == count);
        let plain: Vec<Vec<_>> = fitting
            .map(|cells| cells.iter().cycle().take(count).map(|cell| self.start[&cell.slot]).collect())
            .collect();
        let mut profiles = plain.clone();
        let numbers = &self.program.memory.numbers;
        let written = literals([vec![&self.claim.formula], game_expressions(self.program)].concat());
        let scales: BTreeSet<_> = written
            .into_iter()
            .map(|word| numbers.value(word))
            .filter(|scale| *scale > Rational::ZERO && !scale.is_one())
            .collect();
        for scale in scales.into_iter().take(tuning::MOST_SCALES).flat_map(|scale| [Rational::ONE / &scale, scale]) {
            let scaled =
                |moves: &Vec<Id>| moves.iter().map(|&term| self.smt.scaled(scale.clone(), term)).collect::<Vec<_>>();
            profiles.extend(plain.iter().map(scaled));
        }
        profiles.extend([0, 1].map(|value| vec![self.smt.constant(value); count]));
        let keeps_integers = |moves: &Vec<Id>| {
            stage
                .profile
                .iter()
                .zip(moves)
                .all(|(&cell, &term)| self.smt.range(term).integer || !self.smt.range(cell).integer)
        };
        profiles.retain(keeps_integers);
        profiles.dedup();
        profiles
    }
}
