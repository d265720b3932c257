//! The search for a proof of one claim over formulas: with the hints, by learning invariants, and by unrolling.

use super::arithmetic::model::Model;
use super::lab::{Searched, Stuck};
use super::lemmas::add_lemmas;
use super::loops::hints::Hint;
use super::loops::learn::Learner;
use super::samples::{Trial, describe_case};
use super::wpre::predicates::{Demand, Pieces, Wanted, Wpre};
use super::writer::{Table, Writer};
use crate::evaluate::case::Case;
use crate::evaluate::survey::whole_steps;
use crate::formulas::arithmetic::terms::{Id, TRUE, not};
use crate::messages::conclusion::{Conclusion, Settled};
use crate::messages::diagnostic::Diagnostic;
use mpl_cert_format::certificate::Evidence;
use mpl_cert_format::formulas::{Goal, SymbolicProof};
use mpl_cert_format::program::ClaimKind;
use mpl_check::Emptiness;
use mpl_check::counting::reported_cases;
use mpl_check::symbolic::lower::deviations_must_end;
use std::collections::BTreeMap;

pub const SAMPLES: usize = 96;
const MOST_UNROLLED: usize = 24;

type Invariants = BTreeMap<usize, Pieces>;

pub struct Search<'s, 'w, 'p> {
    pub wpre: &'s mut Wpre<'w, 'p>,
    pub samples: &'s [Model],
    pub warnings: &'s mut Vec<Diagnostic>,
    /// A case in which the claim may be false, but which the finite engine cannot decide.
    pub suspect: &'s mut Option<Case>,
    /// A proof failed only because play was not shown to end.
    pub lacks_measure: &'s mut bool,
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
    /// Without loops the preconditions are exact, so one pass decides the claim.
    pub fn without_loops(&mut self) -> Searched<Option<Settled>> {
        match self.test(&Invariants::new())? {
            Ok(outcome) => self.conclude(&outcome),
            Err(Break::Start(mut model) | Break::Loop(_, mut model)) => Ok(self.examine(&mut model, true)),
        }
    }

    /// Learns an invariant for each loop, or for each that has no hint.
    pub fn with_invariants(&mut self, aid: Aid) -> Searched<Option<Settled>> {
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
                Err(Stuck::TooHard) => {
                    learner.abandon();
                    continue;
                }
                Err(stuck) => return Err(stuck),
            };
            if let Some(settled) = self.examine(&mut model, false) {
                return Ok(Some(settled));
            }
            if let Some(warning) = self.blame(&hints, cut, &mut model, unhinted.is_empty())? {
                self.warnings.push(warning);
                return Ok(None);
            }
            learner.add_counterexample(self.wpre.lab, cut, &mut model)?;
        }
        *self.suspect = self.suspect.take().or_else(|| learner.suspect());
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
    ) -> Searched<Option<Settled>> {
        for (&cut, hint) in hints {
            if let Some(warning) = self.wpre.check_exit(cut, hint)? {
                self.warnings.push(warning);
                return Ok(None);
            }
        }
        if let Some(settled) = self.conclude(outcome)? {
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
    pub fn by_unrolling(&mut self) -> Searched<Option<Settled>> {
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
        let lab = &mut *self.wpre.lab;
        let (outcome, start) = (lab.outcome.clone(), lab.start.clone());
        let goal = lab.goal.clone();
        let wanted = match lab.claim.kind {
            ClaimKind::Attains => Wanted::Exactly(goal.clone()),
            ClaimKind::Some => Wanted::OneThatMeets(lab.meets_formula(&outcome)?),
            ClaimKind::Every | ClaimKind::No => Wanted::All,
        };
        let pieces = self.wpre.pieces(self.wpre.skeleton.root, &start, &Demand { context: TRUE, outcome: wanted })?;
        let lab = &mut *self.wpre.lab;
        let (holds, attained) = if lab.claim.kind == ClaimKind::Attains {
            let allowed = lab.in_pieces(&pieces);
            (lab.replace(allowed, &outcome, &goal), Vec::new())
        } else {
            let meeting = lab.outcomes_where(&pieces, |lab, outcome| lab.meets_formula(outcome))?;
            let every = lab.claim.kind == ClaimKind::Every;
            let breaking = if every {
                lab.outcomes_where(&pieces, |lab, outcome| lab.meets_formula(outcome).map(not))?
            } else {
                Vec::new()
            };
            let holds = [lab.covered(&meeting), not(lab.covered(&breaking))];
            (lab.all(holds), lab.first_of(&meeting, outcome.len()))
        };
        Ok(lab.small_model(not(holds))?.map_or(Ok(attained), |model| Err(Break::Start(model))))
    }

    /// Tries the claim in the case of a model. If the model is `exact`, the claim should fail there.
    fn examine(&mut self, model: &mut Model, exact: bool) -> Option<Settled> {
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
        match lab
            .try_case(&case, if exact { usize::MAX } else { largest.saturating_mul(64).clamp(1 << 14, MOST_STATES) })
        {
            Trial::Settled(settled) => return Some(*settled),
            Trial::OutOfReach | Trial::Holds if exact => *self.suspect = Some(case),
            _ => {}
        }
        None
    }

    fn conclude(&mut self, outcome: &[Id]) -> Searched<Option<Settled>> {
        let (program, claim) = (self.wpre.lab.program, self.wpre.lab.claim);
        if claim.kind == ClaimKind::Every {
            return Err(Stuck::Every);
        }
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
                self.warnings.extend(self.wpre.check_measures().unwrap_or_default());
            }
            if lacks_measure {
                *self.lacks_measure = true;
                return Ok(None);
            }
            rankings = found.unwrap_or_default();
        }
        self.wpre.lab.allow(8);
        let mut writer = Writer::new(Table::default(), &self.wpre.lab.terms);
        let lower = self.wpre.lower(&mut writer, outcome, &mut rankings)?;
        let mut proof = SymbolicProof { lower: Some(lower), ..self.wpre.frame(writer) };
        let lemmas = add_lemmas(program, claim, &mut proof)?;
        match (&lemmas.missing[..], &mut proof.lower) {
            ([], _) => {}
            ([Goal::Inhabited], Some(lower)) => lower.outcome = None,
            _ => return Err(Stuck::TooHard),
        }
        let lab = &mut *self.wpre.lab;
        let mut true_models = self.samples.iter().map(|model| model.without_opaque(&lab.terms));
        let example =
            true_models.find_map(|mut model| lab.holds(&mut model, lab.background).then(|| lab.case_of(&mut model)));
        let empty = example.is_none().then_some(Emptiness::NoExample);
        proof.example = example.map(|case| case.0.iter().map(|(&cell, value)| (cell, value.to_string())).collect());
        let outcome_in_each_case = proof.lower.iter().any(|lower| lower.outcome.is_some())
            || mpl_check::warnings::plainly_has_outcome(program, claim);
        Ok(Some(Ok(Conclusion::proved(
            claim,
            Evidence::Symbolic(proof),
            reported_cases(program, claim),
            lemmas.ends,
            empty,
            outcome_in_each_case,
        ))))
    }
}
