//! `when`: the condition on the parameters under which a claim holds.

use super::asking::{Answered, Question, Unanswered, proves};
use super::cases::telling_apart;
use super::estimates::{explain_fault, offer};
use super::expressions::negated;
use super::plot::{Plot, plot};
use super::thresholds::with_thresholds;
use super::wording::Wording;
use crate::engines::plays::bounds::AllPlays;
use crate::engines::plays::fixed_points::FixedPoint;
use crate::engines::symbolic::pieces::Pieces;
use crate::engines::symbolic::reach::Reach;
use crate::engines::symbolic::task::{Problem, Task};
use crate::engines::tables::obstacle::Obstacle;
use crate::engines::tables::verdicts::{Flaw, Judged, guess_in_case, in_all_cases};
use crate::evaluate::case::Case;
use crate::messages::conclusion::Verdict;
use crate::schedule::method::{Estimate, Map};
use crate::schedule::passes::settle;
use crate::simplify::shortening::{shortened, text};
use crate::smt::stuck::Searched;
use crate::smt::terms::{FALSE, Formula, Id, TRUE};
use crate::tuning;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::{Claim, ClaimKind, Role};
use std::collections::BTreeSet;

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
    claim: &'i Claim,
    wording: &'i Wording,
}

pub fn when(question: &Question, number: usize, wording: &Wording) -> Answered<Answer> {
    let program = &*question.program.for_claim(number);
    let claim = &program.claims[number];
    // The outcome is no part of a case here, even for `attains`.
    let about_parameters = Claim { kind: ClaimKind::Some, ..claim.clone() };
    let task = &mut Task::new(Problem::new(program, &about_parameters, question.context))?;
    let inquiry = Inquiry { question, claim, wording };
    let Finding { parts, failures } = inquiry.find(task)?;
    task.smt.allow(16);
    let holds = task.smt.any(parts.iter().copied());
    let holds = if parts.len() > 1 { shortened(task, holds)? } else { holds };
    let mut claims: Vec<_> =
        parts.iter().filter(|&&part| part != FALSE).map(|&part| inquiry.holding(task, part)).collect();
    claims.extend(failures.iter().flatten().filter_map(|(region, denial)| inquiry.failing(task, *region, denial)));
    Ok(Answer {
        condition: with_thresholds(task, holds),
        is_exact: failures.is_some(),
        claims,
        omits_endless_play: claim.about.is_none()
            && failures.iter().flatten().any(|(_, denial)| *denial == Denial::Endless),
        plot: if question.wants_plot { plot(task, &[holds, !holds]) } else { None },
    })
}

impl Inquiry<'_> {
    fn find(&self, task: &mut Task) -> Answered<Finding> {
        task.smt.allow(32);
        let listed = match in_all_cases(task.program, self.claim, task.context) {
            Ok(cases) => self.of_cases(task, &cases, self.question.wants_claims).ok(),
            Err(Obstacle::Fault(fault)) => return Err(Unanswered::Fault(fault)),
            Err(_) => None,
        };
        match listed {
            Some(listed) if text(task, listed.holds).len() <= tuning::SHORT_CONDITION => Ok(listed.exact()),
            Some(listed) => {
                let both = self.exactly(task).ok().flatten().into_iter().chain([listed]);
                Ok(both.min_by_key(|found| text(task, found.holds).len()).expect("one is listed").exact())
            }
            None => match self.exactly(task) {
                Ok(Some(found)) => Ok(found.exact()),
                Ok(None) => self.by_guessing(task),
                Err(Unanswered::Stuck(stuck)) => self.by_guessing(task).map_err(|why| match why {
                    Unanswered::Fault(_) => why,
                    _ => stuck.into(),
                }),
                Err(other) => Err(other),
            },
        }
    }

    /// `None` if play can go round a loop.
    fn exactly(&self, task: &mut Task) -> Answered<Option<Candidate>> {
        if let Some(found) = self.by_all_plays(task)? {
            return Ok(Some(found));
        }
        let mut outcomes = None;
        offer(task, false, &mut |estimate| Ok(outcomes.replace(estimate.outcomes).is_none()))?;
        let Some(outcomes) = outcomes else { return Ok(None) };
        let undefined = task.outcomes_where(&outcomes, |task, outcome| {
            Ok(!task.truth(&task.with_outcome(&task.start, outcome), [&task.claim.formula])?.defined)
        })?;
        let undefined = task.smt.union(&undefined);
        if task.smt.model(undefined)?.is_some() {
            return Err(explain_fault(task, undefined));
        }
        Ok(Some(self.of_outcomes(task, &outcomes, self.question.wants_claims)?))
    }

    /// For dominance in a game with no cycle and no fault.
    fn by_all_plays(&self, task: &mut Task) -> Searched<Option<Candidate>> {
        if !self.claim.about.as_ref().is_some_and(|about| about.property.is_dominance()) {
            return Ok(None);
        }
        let Map { game, graph, is_acyclic: true, .. } = &Map::new(task, None)? else { return Ok(None) };
        let faulty = Reach::new(task, graph, true)?.at_start;
        let Some(plays) = AllPlays::new(task, FixedPoint { game, graph, rounds: 0 })? else { return Ok(None) };
        if task.smt.model(faulty)?.is_some() || task.smt.model_alone(task.start_fault)?.is_some() {
            return Ok(None);
        }
        let fails = plays.reach(task)?.at_start;
        let holds = shortened(task, !fails)?;
        Ok(Some(Candidate { holds, failures: vec![(!holds, Denial::OneMeets)] }))
    }

    fn by_guessing(&self, task: &mut Task) -> Answered<Finding> {
        task.smt.allow(8);
        let sampled = self.of_samples(task)?;
        // Small cases may already show that the claim does not always hold.
        if sampled.as_ref().is_none_or(|sampled| sampled.holds == TRUE) {
            let conclusion = settle(task.program, self.claim, None, task.context).map_err(Unanswered::Fault)?;
            if conclusion.verdict == Verdict::Proved {
                return Ok(Finding { parts: vec![TRUE], failures: Some(Vec::new()) });
            }
        }
        let sampled = sampled.filter(|sampled| sampled.holds != TRUE);
        let mut best = sampled.map(|sampled| self.certified(task, sampled)).transpose()?.flatten();
        // Small cases stand in badly for real moves.
        let has_reals = task.has_reals(Role::Var);
        if let Some(found) = best.take_if(|found| found.failures.is_some() || !has_reals) {
            return Ok(found);
        }
        let offered = offer(task, true, &mut |Estimate { wpre, outcomes, is_exact }| {
            let candidate = self.of_outcomes(wpre.task, &outcomes, true)?;
            let found = if is_exact { Some(candidate.exact()) } else { self.certified(wpre.task, candidate)? };
            let is_enough = found.as_ref().is_some_and(|found| found.failures.is_some());
            if is_enough || best.is_none() {
                best = found;
            }
            Ok(is_enough)
        });
        best.ok_or_else(|| offered.err().unwrap_or(Unanswered::NoGuess))
    }

    /// As much of a candidate as the prover proves.
    fn certified(&self, task: &mut Task, Candidate { holds, failures }: Candidate) -> Searched<Option<Finding>> {
        let holds_in = |task: &Task, part| part == FALSE || proves(task, self.claim.clone(), part);
        let (mut parts, mut is_whole) = (vec![holds], true);
        if !holds_in(task, holds) {
            let cubes = task.smt.cubes(holds)?.filter(|cubes| cubes.len() > 1).unwrap_or_default();
            parts =
                cubes.iter().take(tuning::MOST_PARTS_TRIED).map(|cube| task.smt.all(cube.iter().copied())).collect();
            parts.retain(|&part| holds_in(task, part));
            is_whole = !parts.is_empty() && parts.len() == cubes.len();
        }
        let is_denied = |(region, denial): &(Formula, Denial)| {
            self.denying(task, denial).is_some_and(|claim| proves(task, claim, *region))
        };
        let is_exact = is_whole && failures.iter().all(is_denied);
        let says_something = is_exact || parts.iter().any(|&part| part != FALSE);
        Ok(says_something.then(|| Finding { parts, failures: is_exact.then_some(failures) }))
    }

    fn of_outcomes(&self, task: &mut Task, outcomes: &Pieces, with_failures: bool) -> Searched<Candidate> {
        let one_that = |task: &mut Task, test: &dyn Fn(Formula) -> Formula| -> Searched<Formula> {
            let regions = task.outcomes_where(outcomes, |task, outcome| task.meets_formula(outcome).map(test))?;
            Ok(task.smt.union(&regions))
        };
        let mut failures = match self.claim.kind {
            ClaimKind::Some => vec![(!one_that(task, &|meets| meets)?, Denial::NoneMeets)],
            ClaimKind::No => vec![(one_that(task, &|meets| meets)?, Denial::OneMeets)],
            ClaimKind::Every => {
                vec![
                    (one_that(task, &|meets| !meets)?, Denial::OneBreaks),
                    (!one_that(task, &|_| TRUE)?, Denial::NoEquilibrium),
                ]
            }
            ClaimKind::Attains => {
                let (outcome, one_meets) = (task.outcome.clone(), one_that(task, &|meets| meets)?);
                let missing = [task.meets_formula(&outcome)?, task.typed_outcome(&outcome), !task.in_pieces(outcomes)];
                let missing = task.smt.all(missing);
                let regions = task.smt.exists(&outcome, missing, TRUE)?;
                let fails = task.smt.union(&regions);
                let mut failures = vec![(task.smt.all([fails, !one_meets]), Denial::NoneMeets)];
                for (region, terms) in task.smt.merged(regions) {
                    failures.push((task.smt.all([region, one_meets]), Denial::Missing(terms)));
                }
                failures
            }
        };
        let holds = task.smt.all(failures.iter().map(|(region, _)| !*region));
        failures.retain(|_| with_failures);
        for (region, _) in &mut failures {
            *region = shortened(task, *region)?;
        }
        failures.retain(|(region, _)| *region != FALSE);
        Ok(Candidate { holds: shortened(task, holds)?, failures })
    }

    /// `None` if even the small cases have too many states.
    fn of_samples(&self, task: &mut Task) -> Answered<Option<Candidate>> {
        let (mut judged, mut misses, constants) = (Vec::new(), 0, task.constants_in_source());
        for case in task.small_cases().unwrap_or_default() {
            match guess_in_case(task.program, self.claim, &case, &constants, task.context) {
                Ok(found) => judged.extend(found),
                Err(Obstacle::Fault(fault)) => return Err(Unanswered::Fault(fault)),
                Err(_) if misses == tuning::MOST_CASES_TOO_LARGE => break,
                Err(_) => misses += 1,
            }
        }
        task.smt.allow(8);
        Ok((!judged.is_empty()).then(|| self.of_cases(task, &judged, true).ok()).flatten())
    }

    fn of_cases(&self, task: &mut Task, judged: &[Judged], with_failures: bool) -> Searched<Candidate> {
        let region = |task: &mut Task, flaw: Option<&Flaw<Rational>>| {
            let marked: Vec<(&Case, bool)> = judged.iter().map(|one| (&one.case, one.flaw.as_ref() == flaw)).collect();
            telling_apart(task, &marked)
        };
        let holds = region(task, None)?;
        let flaws = judged.iter().filter_map(|one| one.flaw.as_ref()).filter(|_| with_failures);
        let flaws: BTreeSet<_> = flaws.collect();
        let (is_alone, mut failures) = (flaws.len() == 1, Vec::new());
        for flaw in flaws {
            let denial = flaw.map(|value| task.smt.constant(value.clone()));
            failures.push((if is_alone { !holds } else { region(task, Some(flaw))? }, denial));
        }
        task.smt.spend(0)?;
        Ok(Candidate { holds, failures })
    }

    /// The claim that says why the claim fails. [`Inquiry::failing`] has its words.
    fn denying(&self, task: &Task, denial: &Denial) -> Option<Claim> {
        let own = self.claim.formula.clone();
        let (kind, formula) = match denial {
            Denial::NoneMeets => (ClaimKind::No, own),
            Denial::OneMeets => (ClaimKind::Some, own),
            Denial::OneBreaks => (ClaimKind::Some, negated(own)),
            Denial::NoEquilibrium => (ClaimKind::No, self.claim.existence().formula),
            Denial::Missing(terms) => (ClaimKind::No, task.membership(&[(TRUE, terms.clone())])?),
            Denial::Endless => return None,
        };
        Some(Claim { kind, formula, ..self.claim.clone() })
    }

    fn holding(&self, task: &mut Task, region: Formula) -> Wording {
        Wording { stem: format!("{}_holds", self.claim.name), ..self.wording.clone() }.given(&text(task, region))
    }

    fn failing(&self, task: &mut Task, region: Formula, denial: &Denial) -> Option<Wording> {
        // No claim denies one about a strategy.
        let own = self.wording.kind.map(|_| &self.wording.formula)?;
        let (kind, formula) = match denial {
            Denial::NoneMeets => (ClaimKind::No, own.clone()),
            Denial::OneMeets => (ClaimKind::Some, own.clone()),
            Denial::OneBreaks => (ClaimKind::Some, format!("!({own})")),
            Denial::NoEquilibrium => (ClaimKind::No, "true".into()),
            Denial::Missing(terms) => (ClaimKind::No, task.describe_piece(&(TRUE, terms.clone()))),
            Denial::Endless => return None,
        };
        let remark = matches!(denial, Denial::Missing(_))
            .then(|| format!("This outcome meets the formula of {}.", self.claim.name));
        let (stem, given) = (format!("{}_fails", self.claim.name), self.wording.given.clone());
        Some(Wording { stem, remark, given, kind: Some(kind), formula }.given(&text(task, region)))
    }
}
