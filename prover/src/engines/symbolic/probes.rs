//! Finds the deviations and the subgames without equilibrium that rule out whatever lies outside a bound.

use crate::engines::symbolic::running::Stage;
use crate::engines::symbolic::task::Task;
use crate::engines::symbolic::wpre::Wpre;
use crate::smt::model::Model;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{Formula, Id, TRUE};
use crate::tuning;
use mpl_cert_format::number::Rational;

/// Other moves for one mover, or for all.
#[derive(Clone, PartialEq)]
pub struct Probe {
    pub mover: Option<usize>,
    pub moves: Vec<Id>,
}

/// A way in which the arbitrary profile and outcome may fail to be an equilibrium.
pub struct Objection {
    pub mover: Option<usize>,
    /// The variables of the moves that are changed.
    pub variables: Vec<Id>,
    /// That these moves are on offer, and that the mover gains by them or that no outcome follows.
    pub holds: Formula,
}

/// What the next bounds say of a location's choice.
pub struct Scrutiny {
    /// That the profile is in the menus, and that the outcome may follow it.
    pub candidate: Formula,
    pub objections: Vec<Objection>,
}

impl Wpre<'_, '_> {
    pub fn scrutiny(&mut self, stage: &Stage, next: usize) -> Searched<Scrutiny> {
        if stage.draw.is_some() {
            let means = self.draw(stage, next, TRUE)?.pieces;
            return Ok(Scrutiny { candidate: self.task.in_pieces(&means), objections: Vec::new() });
        }
        let after = self.pieces(next, &stage.played)?;
        let task = &mut *self.task;
        let (allowed, answers) = (task.in_pieces(&after), task.answers(&stage.movers, &after)?);
        let movers = stage.movers.iter().enumerate().map(|(at, mover)| (Some(at), &mover.values, mover.in_menu));
        let mut objections = Vec::new();
        for ((mover, variables, in_menu), regions) in
            movers.chain([(None, &stage.profile, stage.in_menus)]).zip(&answers)
        {
            let answered = task.smt.union(regions);
            objections.push(Objection {
                mover,
                variables: variables.clone(),
                holds: task.smt.all([in_menu, !answered]),
            });
        }
        Ok(Scrutiny { candidate: task.smt.all([stage.in_menus, stage.playable, allowed]), objections })
    }

    /// Probes that object to each candidate outside a bound, or else a model of an equilibrium outside it.
    pub fn probes_for(&mut self, stage: &Stage, next: usize, bound: Formula) -> Searched<Result<Vec<Probe>, Model>> {
        let (Scrutiny { candidate, objections }, mut probes) = (self.scrutiny(stage, next)?, Vec::new());
        let task = &mut *self.task;
        let mut left = task.smt.all([candidate, !bound]);
        let mut solver = task.smt.solver(left);
        while let Some(mut model) = task.smt.next_model(&mut solver)? {
            let Some((objection, mut witness)) = task.objection_in(&objections, &mut model)? else {
                // A small case is the better counterexample, if it is one.
                let Some(mut small) = task.small_model(left)? else { return Ok(Err(model)) };
                return Ok(Err(if task.objection_in(&objections, &mut small)?.is_none() { small } else { model }));
            };
            let (_, moves) = task.smt.project(&objection.variables, objection.holds, &mut witness, false)?;
            let objects = [
                task.smt.replace(objection.holds, &objection.variables, &moves),
                task.in_ranges(&objection.variables, &moves),
            ];
            let objects = task.smt.all(objects);
            solver.assert(&mut task.smt, !objects);
            left = task.smt.all([left, !objects]);
            probes.push((objects, Probe { mover: objection.mover, moves }));
            if probes.len() > tuning::MOST_PROBES {
                return Err(Stuck::TooMany("deviations to try"));
            }
        }
        if probes.len() > 1 {
            let outside = task.smt.all([candidate, !bound]);
            let (mut solver, silent) =
                (task.smt.solver(outside), probes.iter().rev().map(|(objects, _)| !*objects).collect::<Vec<_>>());
            let needed = task.smt.core(&mut solver, &silent)?.unwrap_or(silent);
            probes.retain(|(objects, _)| needed.contains(&!*objects));
        }
        Ok(Ok(probes.into_iter().map(|(_, probe)| probe).collect()))
    }
}

impl Task<'_> {
    /// An objection that holds in a model once its variables are changed, and the model with them changed.
    pub fn objection_in<'o>(
        &mut self,
        objections: &'o [Objection],
        model: &mut Model,
    ) -> Searched<Option<(&'o Objection, Model)>> {
        for objection in objections {
            let mut others = self.smt.unknowns_in(objection.holds.node());
            others.retain(|unknown| !objection.variables.contains(unknown));
            let values = self.smt.constants(model, &others);
            let concrete = self.smt.replace(objection.holds, &others, &values);
            if let Some(mut found) = self.smt.model_alone(concrete)? {
                let mut witness = model.clone();
                objection
                    .variables
                    .iter()
                    .for_each(|&variable| witness.set(variable, self.smt.value(&mut found, variable)));
                // What only the error of an approximation allows is no objection.
                if self.smt.holds(&mut witness, objection.holds) {
                    return Ok(Some((objection, witness)));
                }
            }
        }
        Ok(None)
    }

    /// With small menus no search is needed: each other move is a probe, and so is each profile that may lack an outcome.
    pub fn listed_probes(&mut self, stage: &Stage, dead_ends: &[Vec<Id>]) -> Vec<Probe> {
        let mut probes = Vec::new();
        for (position, mover) in stage.movers.iter().enumerate().filter(|_| stage.draw.is_none()) {
            let menu = self.listed_menu(mover).unwrap_or_default();
            let others = match &menu[..] {
                [_] => Vec::new(),
                [(_, first), (_, second)] => {
                    let other = |at: usize| {
                        let parts = [
                            (first[at], Rational::ONE),
                            (second[at], Rational::ONE),
                            (mover.values[at], Rational::NEG_ONE),
                        ];
                        self.smt.sum(Rational::ZERO, parts)
                    };
                    vec![(0..first.len()).map(other).collect()]
                }
                _ => menu.into_iter().map(|(_, values)| values).collect(),
            };
            probes.extend(others.into_iter().map(|moves| Probe { mover: Some(position), moves }));
        }
        probes.extend(
            dead_ends
                .iter()
                .filter(|_| stage.movers.len() > 1)
                .map(|moves| Probe { mover: None, moves: moves.clone() }),
        );
        probes
    }

    /// That some terms are within the ranges of the variables that they replace.
    pub fn in_ranges(&mut self, variables: &[Id], terms: &[Id]) -> Formula {
        let mut conditions = vec![TRUE];
        for (&variable, &term) in variables.iter().zip(terms) {
            let range = self.smt.range(variable).clone();
            let [low, high] = [range.low, range.high].map(|end| end.map(|end| self.smt.constant(end)));
            conditions.extend(low.map(|low| self.smt.at_least(term, low)));
            conditions.extend(high.map(|high| self.smt.at_least(high, term)));
        }
        self.smt.all(conditions)
    }
}
