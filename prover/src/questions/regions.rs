//! `solve` for an unbounded game: regions of the parameters, each with one description of its equilibrium outcomes.

use super::asking::{Answered, Question, Unanswered, proves};
use super::estimates::offer;
use super::payoffs::payoffs;
use super::plays::{Plays, Routes};
use super::plot::{Plot, plot};
use super::wording::Wording;
use crate::engines::symbolic::pieces::Pieces;
use crate::engines::symbolic::task::{Problem, Task};
use crate::schedule::method::Estimate;
use crate::simplify::shortening::{shortened, text, with_constants, without_repeats};
use crate::smt::polynomials::polynomial::Polynomial;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{FALSE, Formula, Node, TRUE};
use crate::smt::walk::cone;
use crate::tuning;
use mpl_cert_format::number::{Rational, Word};
use mpl_cert_format::program::{self, Claim, ClaimKind, Expr, Span};
use std::collections::BTreeSet;

pub struct Row {
    pub when: String,
    /// An outcome is an equilibrium outcome if it meets one of these.
    pub outcomes: Vec<String>,
    /// `None` if they were not asked for, or were too hard to find.
    pub plays: Option<Plays>,
}

impl Row {
    pub fn equilibria(&self) -> String {
        if self.outcomes.is_empty() { "false".into() } else { self.outcomes.join(" || ") }
    }
}

pub struct Solution {
    pub regions: Vec<Row>,
    /// If not, the outcomes are equilibrium outcomes, but there may be others.
    pub is_complete: bool,
    pub plot: Option<Plot>,
    /// For a game of two that fades, in the plane of the outcomes.
    pub payoffs: Option<Plot>,
}

impl Solution {
    pub fn claims(&self) -> Vec<Wording> {
        let mut claims = Vec::new();
        for (region, number) in self.regions.iter().zip(1..) {
            let suffix = if self.regions.len() > 1 { format!("_{number}") } else { String::new() };
            let claim =
                |stem, kind, formula| Wording::new(format!("{stem}{suffix}"), kind, formula).given(&region.when);
            if region.outcomes.is_empty() {
                claims.push(claim("no_equilibrium", ClaimKind::No, "true".into()));
            } else {
                claims.push(claim("these_outcomes", ClaimKind::Attains, region.equilibria()));
                claims.push(claim("no_others", ClaimKind::Every, region.equilibria()));
            }
        }
        claims.retain(|claim| self.is_complete || claim.kind == Some(ClaimKind::Attains));
        claims
    }
}

/// `some true`
pub fn about_any_outcome() -> Claim {
    let (given, given_at_start, finals) = Default::default();
    let (formula, span) = (Expr::new(program::Node::Number(Word::ONE), 1, Span::default()), Span::default());
    Claim { name: "outcomes".into(), kind: ClaimKind::Some, about: None, given, given_at_start, formula, finals, span }
}

/// With `most_plays`, each region gets up to so many plays.
pub fn solve(question: &Question, most_plays: Option<usize>) -> Answered<Solution> {
    let claim = about_any_outcome();
    let (mut task, mut best) = (Task::new(Problem::new(question.program, &claim, question.context))?, None);
    let offered = offer(&mut task, true, &mut |estimate| {
        let solution = solution_of(question, estimate, most_plays)?;
        let is_complete = solution.as_ref().is_some_and(|solution| solution.is_complete);
        // With totals, each estimate includes the one before.
        if is_complete || best.is_none() || question.program.has_totals && solution.is_some() {
            best = solution;
        }
        Ok(is_complete)
    });
    match (offered, best) {
        (Err(Unanswered::Fault(fault)), _) => Err(Unanswered::Fault(fault)),
        (_, Some(solution)) if question.wants_plot => Ok(Solution { payoffs: payoffs(&mut task), ..solution }),
        (_, Some(solution)) => Ok(solution),
        (offered, None) => offered.and(Err(Unanswered::NoGuess)),
    }
}

fn solution_of(question: &Question, mut estimate: Estimate, most_plays: Option<usize>) -> Searched<Option<Solution>> {
    let task = &mut *estimate.wpre.task;
    let (parts, mut regions) = (partition(task, estimate.outcomes.clone())?, Vec::new());
    for Part { when, outcomes } in &parts {
        let outcomes = outcomes.iter().map(|piece| task.describe_piece(piece)).collect();
        regions.push(Row { when: text(task, *when), outcomes, plays: None });
    }
    task.smt.spend(0)?;
    let mut solution = Solution { regions, is_complete: true, plot: None, payoffs: None };
    if !estimate.is_exact {
        let holds_in = |Part { when, outcomes }: &Part, kind: ClaimKind| {
            let claim = match task.membership(outcomes) {
                _ if outcomes.is_empty() => Claim { kind: ClaimKind::No, ..task.claim.clone() },
                Some(formula) => Claim { kind, formula, ..task.claim.clone() },
                None => return false,
            };
            proves(task, claim, *when)
        };
        let shown: Vec<_> = parts.iter().filter(|part| !part.outcomes.is_empty()).collect();
        if !shown.iter().all(|part| holds_in(part, ClaimKind::Attains)) {
            return Ok(None);
        }
        // Where a game that fades has two outcomes it mostly has many, as play can pass from one to the other at any time.
        let has_more = task.program.has_totals && parts.iter().any(|part| part.outcomes.len() > 1);
        solution.is_complete = !has_more && parts.iter().all(|part| holds_in(part, ClaimKind::Every));
        if shown.is_empty() && !solution.is_complete {
            return Ok(None);
        }
    }
    let formulas: Vec<_> = parts.iter().map(|part| part.when).collect();
    if question.wants_plot {
        solution.plot = plot(task, &formulas);
    }
    if let Some(most) = most_plays
        && let Ok(routes) = Routes::of(&mut estimate)
    {
        for (region, when) in solution.regions.iter_mut().zip(formulas) {
            region.plays = estimate.wpre.task.within(when, |task| routes.plays(task, most)).ok();
        }
    }
    Ok(Some(solution))
}

struct Part {
    when: Formula,
    outcomes: Pieces,
}

/// Splits the cases by which pieces have an outcome, and joins the parts again that one description suits.
fn partition(task: &mut Task, pieces: Pieces) -> Searched<Vec<Part>> {
    let pieces = without_ifs(task, pieces)?;
    let (pieces, mut parts) = (task.tidy_pieces(pieces)?, Vec::<Part>::new());
    let whole = task.in_pieces(&pieces);
    for Part { when, outcomes } in by_presence(task, &pieces)? {
        let mut new = Part { when, outcomes: task.within(when, |task| without_repeats(task, outcomes))? };
        let mut kept = Vec::new();
        for old in parts {
            if suits(task, &old.outcomes, new.when, whole)? {
                new = Part { when: task.smt.any([old.when, new.when]), outcomes: old.outcomes };
            } else if suits(task, &new.outcomes, old.when, whole)? {
                new.when = task.smt.any([old.when, new.when]);
            } else {
                kept.push(old);
            }
        }
        parts = kept;
        parts.push(new);
    }
    for part in &mut parts {
        part.when = shortened(task, part.when)?;
        task.within(part.when, |task| part.outcomes.iter_mut().try_for_each(|piece| with_constants(task, piece)))?;
    }
    let borders = borders(task, &parts);
    let mut ranked = Vec::new();
    for mut part in parts {
        part.when = in_terms_of(task, part.when, &borders)?;
        let mut model = task.smt.model(part.when)?.unwrap_or_default();
        let passed = borders.iter().flatten().filter(|&&side| task.smt.holds(&mut model, side)).count();
        ranked.push((passed, part));
    }
    ranked.sort_by_key(|(passed, part)| (part.outcomes.is_empty(), *passed, part.outcomes.len()));
    let parts = ranked.into_iter().map(|(_, part)| part).collect();
    Ok(parts)
}

/// Each comparison of some regions, as "at least" and "above", turned so that its first parameter is on the larger side.
fn borders(task: &mut Task, parts: &[Part]) -> Vec<[Formula; 2]> {
    let atoms = cone(&task.smt, parts.iter().map(|part| part.when.node()), |_| true).into_iter();
    let sums: Vec<_> = atoms.filter_map(|atom| task.smt.as_inequality(Formula::of(atom))).collect();
    let turned = sums.iter().map(|inequality| {
        let side = Polynomial::of_sum(&task.smt, &inequality.sum);
        let first = side.0.iter().find(|(monomial, _)| !monomial.is_empty()).map(|(_, multiple)| multiple.signum());
        side.scaled(&first.unwrap_or_default())
    });
    let sides: BTreeSet<_> = turned.collect();
    sides.iter().map(|side| [false, true].map(|strict| side.positive(&mut task.smt, strict))).collect()
}

/// A region in which each curved comparison gives way to a shorter one of another region, where that says the same.
fn in_terms_of(task: &mut Task, region: Formula, borders: &[[Formula; 2]]) -> Searched<Formula> {
    let mut conjuncts = task.smt.conjuncts(&region).to_vec();
    for at in 0..conjuncts.len() {
        for side in borders.iter().flatten().flat_map(|&side| [side, !side]) {
            let [old, new] = [conjuncts[at], side].map(|formula| task.smt.nodes_in(&[formula.node()]));
            let instead = task.smt.all([&conjuncts[..at], &[side], &conjuncts[at + 1..]].concat());
            let differs = task.smt.branch(region, !instead, instead);
            if new < old && task.smt.is_nonlinear(conjuncts[at].node()) && task.smt.decide(differs)? == FALSE {
                conjuncts[at] = side;
            }
        }
    }
    Ok(task.smt.all(conjuncts))
}

/// An `if` in a term becomes a border between regions, unless that makes too many.
fn without_ifs(task: &mut Task, pieces: Pieces) -> Searched<Pieces> {
    let (mut pending, mut split, mut splits) = (pieces.clone(), Pieces::new(), 0);
    while let Some((guard, terms)) = pending.pop() {
        let first_if = terms.iter().enumerate().find_map(|(at, &term)| {
            task.smt.as_linear(term).parts.into_iter().find_map(|(part, multiple)| match *task.smt.node(part) {
                Node::If(condition, then, otherwise) => {
                    Some((at, part, multiple, [(condition, then), (!condition, otherwise)]))
                }
                _ => None,
            })
        });
        let Some((at, part, multiple, branches)) = first_if else {
            split.push((guard, terms));
            continue;
        };
        let before = pending.len();
        for (condition, branch) in branches {
            let (guard, mut terms) = (task.smt.all([guard, condition]), terms.clone());
            terms[at] = task
                .smt
                .sum(Rational::ZERO, [(terms[at], Rational::ONE), (part, -&multiple), (branch, multiple.clone())]);
            pending.extend((task.smt.decide(guard)? != FALSE).then_some((guard, terms)));
        }
        splits += usize::from(pending.len() == before + 2);
        if splits > tuning::MOST_IFS_SPLIT {
            return Ok(pieces);
        }
    }
    Ok(task.smt.merged(split))
}

fn by_presence(task: &mut Task, pieces: &Pieces) -> Searched<Vec<Part>> {
    let mut presences = Vec::new();
    for (guard, terms) in pieces {
        presences.push(task.smt.possible(&task.free_cells(terms), *guard)?);
    }
    let (mut solver, mut parts) = (task.smt.solver(TRUE), Vec::new());
    while let Some(mut model) = task.smt.next_model(&mut solver)? {
        if parts.len() == tuning::MOST_REGIONS_OF_AN_ANSWER {
            return Err(Stuck::TooMany("regions"));
        }
        let is_present: Vec<_> = presences.iter().map(|&presence| task.smt.holds(&mut model, presence)).collect();
        let when = task.smt.all(presences.iter().zip(&is_present).map(|(presence, holds)| presence.negated_if(!holds)));
        solver.assert(&mut task.smt, !when);
        let present = pieces.iter().zip(is_present).filter(|(_, holds)| *holds);
        parts.push(Part { when, outcomes: present.map(|(piece, _)| piece.clone()).collect() });
    }
    parts.sort_by_key(|part| part.outcomes.len());
    Ok(parts)
}

/// Whether some pieces are the whole set throughout a region, and divide by zero nowhere in it.
fn suits(task: &mut Task, pieces: &Pieces, region: Formula, whole: Formula) -> Searched<bool> {
    let (described, zero) = (task.in_pieces(pieces), task.smt.constant(0));
    let mut flaws = vec![task.smt.branch(described, !whole, whole)];
    for node in cone(&task.smt, [described.node()], |_| true) {
        if let Node::Reciprocal(divisor) = *task.smt.node(node) {
            flaws.push(task.smt.equal(divisor, zero));
        }
    }
    let flawed = task.smt.any(flaws);
    let flawed = task.smt.all([region, flawed]);
    let found = task.smt.model(flawed).map(|model| Some(model.is_none())).or_else(Stuck::none_if_too_hard)?;
    Ok(found == Some(true))
}
