//! The search for lower bounds of a game with loops: with the hints, by learning invariants, and by unrolling.

use super::hints::Hint;
use super::learn::Learner;
use crate::evaluate::survey::whole_steps;
use crate::formulas::arithmetic::model::Model;
use crate::formulas::arithmetic::terms::{Id, not};
use crate::formulas::findings::{Failing, Findings};
use crate::formulas::lab::Pieces;
use crate::formulas::lab::{Searched, Stuck};
use crate::formulas::samples::SAMPLES;
use crate::formulas::samples::{Trial, describe_case};
use crate::formulas::wpre::predicates::{Demand, Wanted, Wpre};
use crate::formulas::writer::Writer;
use crate::messages::conclusion::Settled;
use crate::messages::diagnostic::Diagnostic;
use mpl_cert_format::formulas::Lower;
use mpl_check::symbolic::lower::deviations_must_end;
use std::collections::BTreeMap;

const MOST_UNROLLED: usize = 24;

type Invariants = BTreeMap<usize, Pieces>;

pub struct Search<'s, 'w, 'p> {
    pub wpre: &'s mut Wpre<'w, 'p>,
    pub writer: &'s mut Writer,
    pub samples: &'s [Model],
    pub findings: &'s mut Findings,
}

pub enum Found {
    Lower(Lower),
    /// Tables settled the claim in a case that came up.
    Settled(Box<Settled>),
}

/// What a search for invariants has to go on, besides the states of small games.
#[derive(Clone, Copy, PartialEq)]
pub enum Aid {
    None,
    Hints,
    /// The nearest ticks of clocks. These mislead where a sum of payoffs only looks like a clock, so they come last.
    Ticks,
}

/// Where a guess fails.
enum Break {
    Loop(usize, Model),
    Start(Model),
}

impl Search<'_, '_, '_> {
    /// Learns an invariant for each loop, or for each that has no hint.
    pub fn with_invariants(&mut self, aid: Aid) -> Searched<Option<Found>> {
        let (program, use_hints) = (self.wpre.lab.program, aid == Aid::Hints);
        self.wpre.hinted.clear();
        let (hints, hinted) = if use_hints { self.wpre.take_hints()? } else { Default::default() };
        if use_hints && hints.is_empty() || aid == Aid::Ticks && !Learner::has_ticks(program) {
            return Ok(None);
        }
        let unhinted: Vec<_> = self.wpre.loops().into_iter().filter(|cut| !hints.contains_key(cut)).collect();
        let plan = Learner::plan(self.wpre.lab, self.wpre.skeleton);
        let step = || whole_steps(program).into_iter().max().unwrap_or(1) as usize;
        let wider = (aid == Aid::Ticks).then(|| self.wpre.lab.draw(SAMPLES, step())).transpose()?;
        let mut learner =
            Learner::new(self.wpre.lab, &plan, &unhinted, wider.as_deref().unwrap_or(self.samples), aid == Aid::Ticks)?;
        while let Some(mut invariants) = learner.guess(self.wpre)? {
            invariants.extend(hinted.clone());
            let (cut, mut model) = match self.test(&invariants) {
                Ok(Ok(outcome)) => match self.with_true_invariants(&hints, &invariants, &outcome)? {
                    // The play of another policy may end where this one's does not.
                    None if !use_hints => {
                        learner.abandon();
                        continue;
                    }
                    settled => return Ok(settled),
                },
                Ok(Err(Break::Loop(cut, model))) => (Some(cut), model),
                Ok(Err(Break::Start(model))) => (None, model),
                Err(Stuck::TooHard | Stuck::Nonlinear) => {
                    learner.abandon();
                    continue;
                }
                Err(stuck) => return Err(stuck),
            };
            if let Some(settled) = self.examine(&mut model) {
                return Ok(Some(settled));
            }
            if let Some(warning) = self.blame(&hints, cut, &mut model, unhinted.is_empty())? {
                self.findings.warnings.push(warning);
                return Ok(None);
            }
            if let Some(cut) = cut {
                self.findings.failed_guess(self.wpre, cut, &invariants[&cut], &mut model);
            }
            learner.add_counterexample(self.wpre.lab, cut, &mut model)?;
        }
        learner.suspect().into_iter().for_each(|case| self.findings.suspect(case, Failing::Missing));
        Ok(None)
    }

    fn blame(
        &mut self,
        hints: &BTreeMap<usize, Hint>,
        cut: Option<usize>,
        model: &mut Model,
        all_hinted: bool,
    ) -> Searched<Option<Diagnostic>> {
        match (cut, hints.values().next_back()) {
            (Some(cut), _) => hints.get(&cut).map(|hint| self.wpre.explain_break(cut, hint, model)).transpose(),
            (None, Some(hint)) if all_hinted => {
                let case = describe_case(self.wpre.lab.program, self.wpre.lab.claim, &self.wpre.lab.case_of(model));
                Ok(Some(self.wpre.wrong_hint(hint.span).note(format!(
                    "in the case {case}, it does not allow the claim's outcome when the loop is first reached"
                ))))
            }
            (None, _) => Ok(None),
        }
    }

    fn with_true_invariants(
        &mut self,
        hints: &BTreeMap<usize, Hint>,
        invariants: &Invariants,
        outcome: &[Id],
    ) -> Searched<Option<Found>> {
        for (&cut, hint) in hints {
            if let Some(warning) = self.wpre.check_exit(cut, hint)? {
                self.findings.warnings.push(warning);
                return Ok(None);
            }
        }
        let Search { wpre, writer, samples, findings } = self;
        let narrower = wpre.with_ties_broken(|wpre| {
            let Ok(outcome) = Search { wpre, writer, samples, findings }.test(invariants)? else { return Ok(None) };
            wpre.fill_unreached()?;
            Ok(wpre.rankings()?.map(|_| outcome))
        });
        if let Some(settled) = self.conclude(narrower.as_deref().unwrap_or(outcome))? {
            return Ok(Some(settled));
        }
        // Where stalling keeps the outcome too, the first equilibrium move may be the one that stalls.
        self.wpre.plays_last = true;
        let settled =
            self.test(invariants).and_then(|tested| tested.map_or(Ok(None), |outcome| self.conclude(&outcome)));
        self.wpre.plays_last = false;
        settled
    }

    /// The e-states from which play ends within some rounds form an invariant. For a bounded loop, one is enough.
    pub fn by_unrolling(&mut self) -> Searched<Option<Found>> {
        self.wpre.hinted.clear();
        let loops = self.wpre.loops();
        let mut invariants: Invariants = loops.iter().map(|&cut| (cut, Pieces::new())).collect();
        for level in 0..MOST_UNROLLED {
            self.wpre.guess(&invariants);
            if let (true, Ok(outcome)) = (level > 0, self.test_start()?) {
                // The proof needs the choices inside the loops solved against these very invariants.
                for &cut in &loops {
                    self.wpre.pieces(
                        self.wpre.skeleton.cuts[cut].next,
                        &self.wpre.lab.anywhere.clone(),
                        &Demand::EVERYTHING,
                    )?;
                }
                return self.conclude(&outcome);
            }
            for &cut in &loops {
                let condition = self.wpre.loop_condition(cut)?;
                let body = self.wpre.pieces(
                    self.wpre.skeleton.cuts[cut].next,
                    &self.wpre.lab.anywhere.clone(),
                    &Demand::EVERYTHING,
                )?;
                let (lab, mut pieces) = (&mut *self.wpre.lab, Pieces::new());
                for (guard, outcome) in body {
                    let guard = lab.all([guard, condition]);
                    pieces.extend(lab.model(guard)?.map(|_| (guard, outcome)));
                }
                invariants.insert(cut, pieces);
            }
        }
        Ok(None)
    }

    /// Whether the invariants hold and give the claim. For a `some` claim, the result is the outcome attained.
    fn test(&mut self, invariants: &Invariants) -> Searched<Result<Vec<Id>, Break>> {
        self.wpre.guess(invariants);
        for (&cut, pieces) in invariants {
            let lab = &mut *self.wpre.lab;
            let invariant = lab.in_pieces(pieces);
            let demand = match &pieces[..] {
                [(guard, outcome)] if !outcome.iter().zip(&lab.outcome).any(|(term, cell)| term == cell) => {
                    Demand { context: *guard, outcome: Wanted::Exactly(outcome.clone()) }
                }
                _ => Demand { context: invariant, outcome: Wanted::All },
            };
            let body = self.wpre.pieces(self.wpre.skeleton.cuts[cut].next, &self.wpre.lab.anywhere.clone(), &demand)?;
            let lab = &mut *self.wpre.lab;
            let kept = lab.in_pieces(&body);
            let breaks = lab.all([invariant, not(kept)]);
            if let Some(model) = lab.small_model(breaks)? {
                return Ok(Err(Break::Loop(cut, model)));
            }
        }
        self.test_start()
    }

    fn test_start(&mut self) -> Searched<Result<Vec<Id>, Break>> {
        Ok(self.wpre.attained()?.map_err(Break::Start))
    }

    /// Tries the claim in the case of a model.
    fn examine(&mut self, model: &mut Model) -> Option<Found> {
        const MOST_STATES: usize = 1 << 22;
        let lab = &mut *self.wpre.lab;
        let case = lab.case_of(model);
        // A small case with many states has infinitely many, and so will the next.
        let largest = case
            .0
            .values()
            .map(|value| usize::try_from(value.clone().max(-value).ceil()).unwrap_or(usize::MAX))
            .max()
            .unwrap_or(0);
        match lab.try_case(&case, largest.saturating_mul(64).clamp(1 << 14, MOST_STATES)) {
            Trial::Settled(settled) => Some(Found::Settled(settled)),
            Trial::OutOfReach | Trial::Holds => None,
        }
    }

    fn conclude(&mut self, outcome: &[Id]) -> Searched<Option<Found>> {
        let program = self.wpre.lab.program;
        // The invariants are true, so the rest is worth finishing even in a first pass.
        self.wpre.lab.effort = self.wpre.lab.effort.max(50);
        self.wpre.lab.allow(8);
        self.wpre.fill_unreached()?;
        let as_found = self.wpre.solved.clone();
        if self.wpre.tidy().is_err() {
            self.wpre.solved = as_found.clone();
        }
        self.wpre.lab.allow(8);
        let mut rankings = Vec::new();
        if !self.wpre.loops().is_empty() {
            // A simpler strategy may be one that stalls.
            let found = self.wpre.rankings().unwrap_or(None).or_else(|| {
                self.wpre.solved = as_found;
                self.wpre.rankings().unwrap_or(None)
            });
            let lacks_measure = found.is_none() && (program.endless_worst || deviations_must_end(program));
            // A hint is not blamed while other moves are still to be tried.
            if !lacks_measure || self.wpre.plays_last {
                self.findings.warnings.extend(self.wpre.check_measures().unwrap_or_default());
            }
            if lacks_measure {
                self.findings.lacks_measure = true;
                return Ok(None);
            }
            rankings = found.unwrap_or_default();
        }
        self.wpre.lab.allow(8);
        Ok(Some(Found::Lower(self.wpre.lower(self.writer, outcome, &mut rankings)?)))
    }
}
