//! Refutes a claim in one case, by proving its opposite there.

use super::bounds::reach::Reach;
use super::draft::{Attempt, Sides};
use super::findings::{Failing, Findings};
use super::lab::{Lab, Searched, Stuck};
use super::lemmas::add_lemmas_to_either;
use super::samples::describe_case;
use super::search::{graph_of, search, with_skeleton};
use super::story::{Tale, Teller};
use super::wpre::predicates::Wpre;
use crate::context::Context;
use crate::evaluate::case::Case;
use crate::messages::conclusion::{Conclusion, Focus, Settled};
use crate::messages::diagnostic::Diagnostic;
use crate::messages::story::{Scene, Story};
use crate::messages::words::after_moves;
use mpl_cert_format::certificate::Evidence;
use mpl_cert_format::formulas::SymbolicProof;
use mpl_cert_format::program::{Claim, ClaimKind, Expr, Node, Program};
use mpl_check::symbolic::evaluator::Evaluator;
use mpl_check::symbolic::written;
use std::collections::BTreeSet;

/// The claim whose proof, in one case, refutes a claim there. An `attains` stands for its own denial.
fn opposite(claim: &Claim, failing: Failing) -> Claim {
    let negated = || Expr::new(Node::Not(Box::new(claim.formula.clone())), 1, claim.formula.span);
    let (kind, formula) = match (claim.kind, failing) {
        (ClaimKind::Attains, _) => (ClaimKind::Attains, claim.formula.clone()),
        (ClaimKind::Every, Failing::Unwanted) => (ClaimKind::Some, negated()),
        (ClaimKind::Every, Failing::Missing) => (ClaimKind::No, claim.existence().formula),
        (ClaimKind::Some, _) => (ClaimKind::No, claim.formula.clone()),
        (ClaimKind::No, _) => (ClaimKind::Some, claim.formula.clone()),
    };
    let (name, given, given_at_start) = (claim.name.clone(), claim.given.clone(), claim.given_at_start.clone());
    Claim { name, kind, given, given_at_start, formula, finals: Vec::new(), span: claim.span }
}

/// `effort` is the share of the usual work that may be spent.
pub fn refute(
    outer: &Lab,
    case: &Case,
    failing: Failing,
    effort: usize,
    findings: &mut Findings,
) -> Searched<Option<Settled>> {
    let (program, claim, opposite) = (outer.program, outer.claim, opposite(outer.claim, failing));
    let mut lab = Lab::new(program, &opposite, Some(case), outer.context)?.with_effort(effort);
    let (samples, mut own) = (lab.draw(1, 1)?, Findings::default());
    let sides = Sides { lower: opposite.kind == ClaimKind::Some, upper: opposite.kind != ClaimKind::Some };
    let mut proof = match search(&mut lab, sides, &samples, &mut own)? {
        Attempt::Found(proof) => proof,
        Attempt::MayFault(_) => return fault(&mut lab, case).map(|fault| Some(Err(fault))),
        _ => {
            findings.stuck = findings.stuck.take().or(own.stuck);
            return Ok(None);
        }
    };
    proof.counterexample = Some(case.written());
    if !add_lemmas_to_either(program, claim, own.restated, &mut proof)?.missing.is_empty() {
        return Err(Stuck::Unproved);
    }
    let story = story(program, claim, case, failing, outer.context);
    let mut reason = reason(program, claim, case, failing, story.as_ref());
    if story.is_none()
        && let Some(outcome) = shown_outcome(&mut lab, &proof)
    {
        reason = reason.note(format!("that outcome is {outcome}")).help("`mpl-prove explain` shows the play");
    }
    Ok(Some(Ok(Conclusion::refuted(Evidence::Symbolic(*proof), reason, Focus::default()))))
}

/// The equilibrium outcome that a refutation shows, if it shows one.
fn shown_outcome(lab: &mut Lab, proof: &SymbolicProof) -> Option<String> {
    let places = proof.lower.as_ref()?.outcome.as_ref()?;
    lab.allow(1);
    let read = written::read(&mut lab.terms.evaluator, &proof.terms, places, Evaluator::leaf).ok()?;
    let outcome: Vec<_> = places.iter().map(|&place| read.number(place).ok()).collect::<Option<_>>()?;
    Some(lab.describe_constants(&outcome))
}

pub fn reason(program: &Program, claim: &Claim, case: &Case, failing: Failing, story: Option<&Story>) -> Diagnostic {
    let described = describe_case(program, claim, case);
    let headline = Diagnostic::refutation(format!(
        "claim {}: refuted{}{described}",
        claim.name,
        if described.is_empty() { "" } else { " for " }
    ));
    match (story, claim.kind, failing) {
        (Some(story), ..) => story.reason(program, claim, headline),
        (None, ClaimKind::Attains, _) => {
            headline.label(claim.formula.span, "an outcome that meets this is no equilibrium outcome")
        }
        (None, ClaimKind::No, _) => headline.label(claim.formula.span, "an equilibrium outcome meets this"),
        (None, _, Failing::Unwanted) => headline.label(claim.formula.span, "an equilibrium outcome breaks this"),
        (None, _, Failing::Missing) => headline.label(claim.formula.span, "no equilibrium outcome meets this"),
    }
}

/// Why a claim fails in a case, unless play can go round a cycle or the game is too hard to solve whole.
fn story(program: &Program, claim: &Claim, case: &Case, failing: Failing, context: &Context) -> Option<Story> {
    with_tale(program, claim, case, failing, context, |_, tale| Ok(tale.story))
}

/// Hands that story on, with the teller that can say more about its game.
pub fn with_tale<T>(
    program: &Program,
    claim: &Claim,
    case: &Case,
    failing: Failing,
    context: &Context,
    mut then: impl FnMut(&mut Teller, Tale) -> Searched<T>,
) -> Option<T> {
    let opposite = opposite(claim, failing);
    let mut lab = Lab::new(program, &opposite, Some(case), context).ok()?;
    lab.allow(4);
    let told = with_skeleton(&mut lab, &mut BTreeSet::new(), |lab, skeleton| {
        let graph = graph_of(lab, skeleton)?;
        let (order, target) = (graph.backwards(|_| false).ok_or(Stuck::TooHard)?, lab.unwanted()?);
        let mut teller = Teller { wpre: &mut Wpre::on(lab, skeleton, &graph), graph: &graph };
        let tale = teller.tell(&order, target, opposite.kind == ClaimKind::Some)?;
        then(&mut teller, tale)
    });
    told.ok()
}

/// The error for a case in which some play is a fault.
fn fault(lab: &mut Lab, case: &Case) -> Searched<Box<Diagnostic>> {
    let program = lab.program;
    let scenes = with_skeleton(lab, &mut BTreeSet::new(), |lab, skeleton| {
        let graph = graph_of(lab, skeleton)?;
        let reach = Reach::new(lab, &graph, false)?;
        if lab.model(reach.at_start)?.is_none() {
            return Err(Stuck::MayFault(program.post.span));
        }
        Teller { wpre: &mut Wpre::on(lab, skeleton, &graph), graph: &graph }.way_to_a_fault(&reach)
    })?;
    let mut error = Diagnostic::error(
        "fault: a play divides by zero, leaves a type or a range, or meets a choice that cannot be made",
    );
    if let Some(last) = scenes.last() {
        let moves: Vec<_> = scenes.iter().flat_map(Scene::narrate).collect();
        error = error.label(program.statements[last.statement].span, "after this choice").note(after_moves(&moves));
    }
    let case = describe_case(program, lab.claim, case);
    Ok(Box::new(error.note_if(!case.is_empty(), format!("in the case {case}"))))
}
