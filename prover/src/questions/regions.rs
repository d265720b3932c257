//! `solve` for an unbounded game: regions of the parameters, each with one description of its equilibrium outcomes.

use super::asking::{Answered, Question, Unanswered};
use super::estimates::{Estimate, offer};
use super::plays::{Plays, Routes};
use super::plot::{Plot, plot};
use super::shortening::{shortened, text, with_constants, without_repeats};
use super::wording::Wording;
use crate::formulas::arithmetic::terms::{FALSE, Formula, Node, TRUE};
use crate::formulas::arithmetic::walk::cone;
use crate::formulas::lab::{Lab, Pieces, Searched, Stuck};
use mpl_cert_format::number::{Rational, Word};
use mpl_cert_format::program::{self, Claim, ClaimKind, Expr, Span};

const MOST_REGIONS: usize = 128;

pub struct Region {
    pub when: String,
    /// An outcome is an equilibrium outcome if it meets one of these.
    pub outcomes: Vec<String>,
    /// `None` if they were not asked for, or were too hard to find.
    pub plays: Option<Plays>,
}

impl Region {
    pub fn equilibria(&self) -> String {
        if self.outcomes.is_empty() { "false".into() } else { self.outcomes.join(" || ") }
    }
}

pub struct Solution {
    pub regions: Vec<Region>,
    /// If not, the outcomes are equilibrium outcomes, but there may be others.
    pub is_complete: bool,
    pub plot: Option<Plot>,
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
        claims.retain(|claim| self.is_complete || claim.kind == ClaimKind::Attains);
        claims
    }
}

/// With `most_plays`, each region gets up to so many plays.
pub fn solve(question: &Question, most_plays: Option<usize>) -> Answered<Solution> {
    let (given, given_at_start, finals) = Default::default();
    let (formula, span) = (Expr::new(program::Node::Number(Word::ONE), 1, Span::default()), Span::default());
    let claim = Claim { name: String::new(), kind: ClaimKind::Some, given, given_at_start, formula, finals, span };
    let (mut lab, mut best) = (Lab::new(question.program, &claim, None, question.context)?, None);
    let offered = offer(&mut lab, true, &mut |estimate| {
        let solution = solution_of(question, estimate, most_plays)?;
        let is_complete = solution.as_ref().is_some_and(|solution| solution.is_complete);
        if is_complete || best.is_none() {
            best = solution;
        }
        Ok(is_complete)
    });
    match (offered, best) {
        (Err(Unanswered::Fault(fault)), _) => Err(Unanswered::Fault(fault)),
        (_, Some(solution)) => Ok(solution),
        (offered, None) => offered.and(Err(Unanswered::NoGuess)),
    }
}

fn solution_of(question: &Question, mut estimate: Estimate, most_plays: Option<usize>) -> Searched<Option<Solution>> {
    let lab = &mut *estimate.wpre.lab;
    let (parts, mut regions) = (partition(lab, estimate.outcomes.clone())?, Vec::new());
    for Part { when, outcomes } in &parts {
        let outcomes = outcomes.iter().map(|piece| lab.describe_piece(piece)).collect();
        regions.push(Region { when: text(lab, *when), outcomes, plays: None });
    }
    lab.terms.spend(0)?;
    let mut solution = Solution { regions, is_complete: true, plot: None };
    if !estimate.is_exact {
        let (lower, upper): (Vec<_>, Vec<_>) =
            solution.claims().into_iter().partition(|claim| claim.kind == ClaimKind::Attains);
        if !lower.iter().all(|claim| question.proves(claim)) {
            return Ok(None);
        }
        solution.is_complete = upper.iter().all(|claim| question.proves(claim));
        if lower.is_empty() && !solution.is_complete {
            return Ok(None);
        }
    }
    let formulas: Vec<_> = parts.iter().map(|part| part.when).collect();
    if question.wants_plot {
        solution.plot = plot(lab, &formulas);
    }
    if let Some(most) = most_plays
        && let Ok(routes) = Routes::of(&mut estimate)
    {
        for (region, when) in solution.regions.iter_mut().zip(formulas) {
            region.plays = within(estimate.wpre.lab, when, |lab| routes.plays(lab, most)).ok();
        }
    }
    Ok(Some(solution))
}

struct Part {
    when: Formula,
    outcomes: Pieces,
}

fn within<T>(lab: &mut Lab, region: Formula, work: impl FnOnce(&mut Lab) -> Searched<T>) -> Searched<T> {
    let outer = lab.enter(region);
    let result = work(lab);
    lab.leave(outer);
    result
}

/// Splits the cases by which pieces have an outcome, and joins the parts again that one description suits.
fn partition(lab: &mut Lab, pieces: Pieces) -> Searched<Vec<Part>> {
    let pieces = without_ifs(lab, pieces)?;
    let (pieces, mut parts) = (lab.tidy_pieces(pieces)?, Vec::<Part>::new());
    let whole = lab.in_pieces(&pieces);
    for Part { when, outcomes } in by_presence(lab, &pieces)? {
        let mut new = Part { when, outcomes: within(lab, when, |lab| without_repeats(lab, outcomes))? };
        let mut kept = Vec::new();
        for old in parts {
            if suits(lab, &old.outcomes, new.when, whole)? {
                new = Part { when: lab.any([old.when, new.when]), outcomes: old.outcomes };
            } else if suits(lab, &new.outcomes, old.when, whole)? {
                new.when = lab.any([old.when, new.when]);
            } else {
                kept.push(old);
            }
        }
        parts = kept;
        parts.push(new);
    }
    for part in &mut parts {
        part.when = shortened(lab, part.when)?;
        within(lab, part.when, |lab| part.outcomes.iter_mut().try_for_each(|piece| with_constants(lab, piece)))?;
    }
    parts.sort_by_key(|part| (part.outcomes.is_empty(), part.outcomes.len(), lab.size(part.when)));
    Ok(parts)
}

/// An `if` in a term becomes a border between regions, unless that makes too many.
fn without_ifs(lab: &mut Lab, pieces: Pieces) -> Searched<Pieces> {
    const MOST_SPLITS: usize = 8;
    let (mut pending, mut split, mut splits) = (pieces.clone(), Pieces::new(), 0);
    while let Some((guard, terms)) = pending.pop() {
        let first_if = terms.iter().enumerate().find_map(|(at, &term)| {
            lab.terms.as_linear(term).parts.into_iter().find_map(|(part, multiple)| match *lab.terms.node(part) {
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
            let (guard, mut terms) = (lab.all([guard, condition]), terms.clone());
            terms[at] = lab
                .terms
                .sum(Rational::ZERO, [(terms[at], Rational::ONE), (part, -&multiple), (branch, multiple.clone())]);
            pending.extend((lab.decide(guard)? != FALSE).then_some((guard, terms)));
        }
        splits += usize::from(pending.len() == before + 2);
        if splits > MOST_SPLITS {
            return Ok(pieces);
        }
    }
    Ok(lab.merged(split))
}

fn by_presence(lab: &mut Lab, pieces: &Pieces) -> Searched<Vec<Part>> {
    let mut presences = Vec::new();
    for (guard, terms) in pieces {
        presences.push(lab.possible(&lab.free_cells(terms), *guard)?);
    }
    let (mut solver, mut parts) = (lab.solver(TRUE), Vec::new());
    while let Some(mut model) = lab.next_model(&mut solver)? {
        if parts.len() == MOST_REGIONS {
            return Err(Stuck::TooHard);
        }
        let is_present: Vec<_> = presences.iter().map(|&presence| lab.holds(&mut model, presence)).collect();
        let when = lab.all(presences.iter().zip(&is_present).map(|(presence, holds)| presence.negated_if(!holds)));
        solver.assert(&mut lab.terms, !when);
        let present = pieces.iter().zip(is_present).filter(|(_, holds)| *holds);
        parts.push(Part { when, outcomes: present.map(|(piece, _)| piece.clone()).collect() });
    }
    parts.sort_by_key(|part| part.outcomes.len());
    Ok(parts)
}

/// Whether some pieces are the whole set throughout a region, and divide by zero nowhere in it.
fn suits(lab: &mut Lab, pieces: &Pieces, region: Formula, whole: Formula) -> Searched<bool> {
    let (described, zero) = (lab.in_pieces(pieces), lab.terms.constant(0));
    let mut flaws = vec![lab.terms.branch(described, !whole, whole)];
    for node in cone(&lab.terms, [described.node()], |_| true) {
        if let Node::Reciprocal(divisor) = *lab.terms.node(node) {
            flaws.push(lab.terms.equal(divisor, zero));
        }
    }
    let flawed = lab.any(flaws);
    let flawed = lab.all([region, flawed]);
    let found = lab.model(flawed).map(|model| Some(model.is_none())).or_else(Stuck::none_if_too_hard)?;
    Ok(found == Some(true))
}
