//! `when`: the condition on the parameters under which a claim holds.

use super::asking::{Answered, Question, Unanswered};
use super::estimates::{Estimate, explain_fault, offer};
use super::plot::{Plot, plot};
use super::samples::{small_cases, telling_apart};
use super::shortening::{shortened, text};
use super::wording::Wording;
use crate::evaluate::case::Case;
use crate::formulas::arithmetic::terms::{FALSE, Formula, Id, TRUE};
use crate::formulas::lab::{Lab, Pieces, Searched};
use crate::messages::conclusion::Verdict;
use crate::settle::settle_one;
use crate::tables::obstacle::Obstacle;
use crate::tables::verdicts::{Flaw, Judged, guess_in_case, in_all_cases};
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::{Claim, ClaimKind, Kind};
use std::collections::BTreeSet;

/// A condition from tables that is longer than this is compared with the one from formulas.
const SHORT: usize = 60;
const MOST_PARTS_TRIED: usize = 6;

pub struct Answer {
    pub condition: String,
    /// If not, the condition is only known to be sufficient.
    pub is_exact: bool,
    /// They say that the claim holds under the condition, and if that is exact, that it fails elsewhere.
    pub claims: Vec<Wording>,
    /// Whether the claim fails somewhere only because endless play is an equilibrium, which no claim can say.
    pub omits_endless_play: bool,
    /// Its regions are the condition and the rest.
    pub plot: Option<Plot>,
}

/// A condition, and why the claim fails elsewhere.
struct Candidate {
    holds: Formula,
    failures: Vec<(Formula, Denial)>,
}

/// A missing outcome is given by a term for each cell.
type Denial = Flaw<Id>;

/// A condition that is known to be sufficient.
struct Finding {
    /// Its parts, each of which has its own proof.
    parts: Vec<Formula>,
    /// If it is necessary too, why.
    failures: Option<Vec<(Formula, Denial)>>,
}

impl Candidate {
    fn exact(self) -> Finding {
        Finding { parts: vec![self.holds], failures: Some(self.failures) }
    }
}

/// The claim whose condition is sought.
struct Inquiry<'i> {
    question: &'i Question<'i>,
    number: usize,
    claim: &'i Claim,
    wording: &'i Wording,
}

pub fn when(question: &Question, number: usize, wording: &Wording) -> Answered<Answer> {
    let program = &*question.program.for_claim(number);
    let claim = &program.claims[number];
    // The outcome is no part of a case here, even for `attains`.
    let about_parameters = Claim { kind: ClaimKind::Some, ..claim.clone() };
    let lab = &mut Lab::new(program, &about_parameters, None, question.context)?;
    let inquiry = Inquiry { question, number, claim, wording };
    let Finding { parts, failures } = inquiry.find(lab)?;
    lab.allow(16);
    let holds = lab.any(parts.iter().copied());
    let holds = if parts.len() > 1 { shortened(lab, holds)? } else { holds };
    let mut claims: Vec<_> =
        parts.iter().filter(|&&part| part != FALSE).map(|&part| inquiry.holding(lab, part)).collect();
    claims.extend(failures.iter().flatten().filter_map(|(region, denial)| inquiry.failing(lab, *region, denial)));
    Ok(Answer {
        condition: text(lab, holds),
        is_exact: failures.is_some(),
        claims,
        omits_endless_play: failures.iter().flatten().any(|(_, denial)| *denial == Denial::Endless),
        plot: if question.wants_plot { plot(lab, &[holds, !holds]) } else { None },
    })
}

impl Inquiry<'_> {
    fn find(&self, lab: &mut Lab) -> Answered<Finding> {
        lab.allow(32);
        let listed = match in_all_cases(lab.program, self.claim, lab.context) {
            Ok(cases) => self.of_cases(lab, &cases, self.question.wants_claims).ok(),
            Err(Obstacle::Fault(fault)) => return Err(Unanswered::Fault(fault)),
            Err(_) => None,
        };
        match listed {
            Some(listed) if text(lab, listed.holds).len() <= SHORT => Ok(listed.exact()),
            Some(listed) => {
                let both = self.exactly(lab).ok().flatten().into_iter().chain([listed]);
                Ok(both.min_by_key(|found| text(lab, found.holds).len()).expect("one is listed").exact())
            }
            None => match self.exactly(lab) {
                Ok(Some(found)) => Ok(found.exact()),
                Ok(None) => self.by_guessing(lab),
                Err(Unanswered::Stuck(stuck)) => self.by_guessing(lab).map_err(|why| match why {
                    Unanswered::Fault(_) => why,
                    _ => stuck.into(),
                }),
                Err(other) => Err(other),
            },
        }
    }

    /// `None` if play can go round a loop.
    fn exactly(&self, lab: &mut Lab) -> Answered<Option<Candidate>> {
        let mut outcomes = None;
        offer(lab, false, &mut |estimate| Ok(outcomes.replace(estimate.outcomes).is_none()))?;
        let Some(outcomes) = outcomes else { return Ok(None) };
        let undefined = lab.outcomes_where(&outcomes, |lab, outcome| {
            Ok(!lab.truth(&lab.with_outcome(&lab.start, outcome), [&lab.claim.formula])?.defined)
        })?;
        let undefined = lab.covered(&undefined);
        if lab.model(undefined)?.is_some() {
            return Err(explain_fault(lab, undefined));
        }
        Ok(Some(self.of_outcomes(lab, &outcomes, self.question.wants_claims)?))
    }

    fn by_guessing(&self, lab: &mut Lab) -> Answered<Finding> {
        let question = self.question;
        lab.allow(8);
        let sampled = self.of_samples(lab)?;
        // Small cases may already show that the claim does not always hold.
        if sampled.as_ref().is_none_or(|sampled| sampled.holds == TRUE) {
            let conclusion = settle_one(question.program, self.number, question.context).map_err(Unanswered::Fault)?;
            if conclusion.verdict == Verdict::Proved {
                return Ok(Finding { parts: vec![TRUE], failures: Some(Vec::new()) });
            }
        }
        let sampled = sampled.filter(|sampled| sampled.holds != TRUE);
        let mut best = sampled.map(|sampled| self.certified(lab, sampled)).transpose()?.flatten();
        // Small cases stand in badly for real moves.
        let has_reals = lab.var_cells.iter().any(|cell| cell.domain.kind == Kind::Real);
        if let Some(found) = best.take_if(|found| found.failures.is_some() || !has_reals) {
            return Ok(found);
        }
        let offered = offer(lab, true, &mut |Estimate { wpre, outcomes, is_exact, .. }| {
            let candidate = self.of_outcomes(wpre.lab, &outcomes, true)?;
            let found = if is_exact { Some(candidate.exact()) } else { self.certified(wpre.lab, candidate)? };
            let is_enough = found.as_ref().is_some_and(|found| found.failures.is_some());
            if is_enough || best.is_none() {
                best = found;
            }
            Ok(is_enough)
        });
        best.ok_or_else(|| offered.err().unwrap_or(Unanswered::NoGuess))
    }

    /// As much of a candidate as the prover proves.
    fn certified(&self, lab: &mut Lab, Candidate { holds, failures }: Candidate) -> Searched<Option<Finding>> {
        let proves = |lab: &mut Lab, part| part == FALSE || self.question.proves(&self.holding(lab, part));
        let (mut parts, mut is_whole) = (vec![holds], true);
        if !proves(lab, holds) {
            let cubes = lab.cubes(holds)?.filter(|cubes| cubes.len() > 1).unwrap_or_default();
            parts = cubes.iter().take(MOST_PARTS_TRIED).map(|cube| lab.all(cube.iter().copied())).collect();
            parts.retain(|&part| proves(lab, part));
            is_whole = !parts.is_empty() && parts.len() == cubes.len();
        }
        let is_denied = |(region, denial): &(Formula, Denial)| {
            self.failing(lab, *region, denial).is_some_and(|claim| self.question.proves(&claim))
        };
        let is_exact = is_whole && failures.iter().all(is_denied);
        let says_something = is_exact || parts.iter().any(|&part| part != FALSE);
        Ok(says_something.then(|| Finding { parts, failures: is_exact.then_some(failures) }))
    }

    fn of_outcomes(&self, lab: &mut Lab, outcomes: &Pieces, with_failures: bool) -> Searched<Candidate> {
        let one_that = |lab: &mut Lab, test: &dyn Fn(Formula) -> Formula| -> Searched<Formula> {
            let regions = lab.outcomes_where(outcomes, |lab, outcome| lab.meets_formula(outcome).map(test))?;
            Ok(lab.covered(&regions))
        };
        let mut failures = match self.claim.kind {
            ClaimKind::Some => vec![(!one_that(lab, &|meets| meets)?, Denial::NoneMeets)],
            ClaimKind::No => vec![(one_that(lab, &|meets| meets)?, Denial::OneMeets)],
            ClaimKind::Every => {
                vec![
                    (one_that(lab, &|meets| !meets)?, Denial::OneBreaks),
                    (!one_that(lab, &|_| TRUE)?, Denial::NoEquilibrium),
                ]
            }
            ClaimKind::Attains => {
                let (outcome, one_meets) = (lab.outcome.clone(), one_that(lab, &|meets| meets)?);
                let missing = [lab.meets_formula(&outcome)?, lab.typed_outcome(&outcome), !lab.in_pieces(outcomes)];
                let missing = lab.all(missing);
                let regions = lab.exists(&outcome, missing, TRUE)?;
                let fails = lab.covered(&regions);
                let mut failures = vec![(lab.all([fails, !one_meets]), Denial::NoneMeets)];
                for (region, terms) in lab.merged(regions) {
                    failures.push((lab.all([region, one_meets]), Denial::Missing(terms)));
                }
                failures
            }
        };
        let holds = lab.all(failures.iter().map(|(region, _)| !*region));
        failures.retain(|_| with_failures);
        for (region, _) in &mut failures {
            *region = shortened(lab, *region)?;
        }
        failures.retain(|(region, _)| *region != FALSE);
        Ok(Candidate { holds: shortened(lab, holds)?, failures })
    }

    /// `None` if even the small cases have too many states.
    fn of_samples(&self, lab: &mut Lab) -> Answered<Option<Candidate>> {
        const MOST_MISSES: usize = 8;
        let (mut judged, mut misses, constants) = (Vec::new(), 0, lab.constants_in_source());
        for case in small_cases(lab).unwrap_or_default() {
            match guess_in_case(lab.program, self.claim, &case, &constants, lab.context) {
                Ok(found) => judged.extend(found),
                Err(Obstacle::Fault(fault)) => return Err(Unanswered::Fault(fault)),
                Err(_) if misses == MOST_MISSES => break,
                Err(_) => misses += 1,
            }
        }
        lab.allow(8);
        Ok((!judged.is_empty()).then(|| self.of_cases(lab, &judged, true).ok()).flatten())
    }

    fn of_cases(&self, lab: &mut Lab, judged: &[Judged], with_failures: bool) -> Searched<Candidate> {
        let region = |lab: &mut Lab, flaw: Option<&Flaw<Rational>>| {
            let marked: Vec<(&Case, bool)> = judged.iter().map(|one| (&one.case, one.flaw.as_ref() == flaw)).collect();
            telling_apart(lab, &marked)
        };
        let holds = region(lab, None)?;
        let flaws = judged.iter().filter_map(|one| one.flaw.as_ref()).filter(|_| with_failures);
        let flaws: BTreeSet<_> = flaws.collect();
        let (is_alone, mut failures) = (flaws.len() == 1, Vec::new());
        for flaw in flaws {
            let denial = flaw.map(|value| lab.terms.constant(value.clone()));
            failures.push((if is_alone { !holds } else { region(lab, Some(flaw))? }, denial));
        }
        lab.terms.spend(0)?;
        Ok(Candidate { holds, failures })
    }

    fn holding(&self, lab: &mut Lab, region: Formula) -> Wording {
        Wording { stem: format!("{}_holds", self.claim.name), ..self.wording.clone() }.given(&text(lab, region))
    }

    fn failing(&self, lab: &mut Lab, region: Formula, denial: &Denial) -> Option<Wording> {
        let own = &self.wording.formula;
        let (kind, formula) = match denial {
            Denial::NoneMeets => (ClaimKind::No, own.clone()),
            Denial::OneMeets => (ClaimKind::Some, own.clone()),
            Denial::OneBreaks => (ClaimKind::Some, format!("!({own})")),
            Denial::NoEquilibrium => (ClaimKind::No, "true".into()),
            Denial::Missing(terms) => (ClaimKind::No, lab.describe_piece(&(TRUE, terms.clone()))),
            Denial::Endless => return None,
        };
        let remark = matches!(denial, Denial::Missing(_))
            .then(|| format!("This outcome meets the formula of {}.", self.claim.name));
        let (stem, given) = (format!("{}_fails", self.claim.name), self.wording.given.clone());
        Some(Wording { stem, remark, given, kind, formula }.given(&text(lab, region)))
    }
}
