//! Says why a claim fails in one case of an infinite game.

use super::narrator::{Narrative, Narrator};
use crate::context::Context;
use crate::engines::symbolic::graph::explore::map;
use crate::engines::symbolic::reach::Reach;
use crate::engines::symbolic::samples::describe_case;
use crate::engines::symbolic::task::{Problem, Task};
use crate::engines::symbolic::wpre::Wpre;
use crate::evaluate::case::Case;
use crate::messages::conclusion::Failing;
use crate::messages::diagnostic::Diagnostic;
use crate::messages::story::{Scene, Story};
use crate::messages::words::after_moves;
use crate::smt::stuck::{Searched, Stuck};
use mpl_cert_format::formulas::SymbolicProof;
use mpl_cert_format::program::{Claim, ClaimKind, Expr, Node, Program};
use mpl_check::symbolic::evaluator::Evaluator;
use mpl_check::symbolic::written;

/// The claim whose proof, in one case, refutes a claim there. An `attains` stands for its own denial.
pub fn opposite(claim: &Claim, failing: Failing) -> Claim {
    let negated = || Expr::new(Node::Not(Box::new(claim.formula.clone())), 1, claim.formula.span);
    let (kind, formula) = match (claim.kind, failing) {
        (ClaimKind::Attains, _) => (ClaimKind::Attains, claim.formula.clone()),
        (ClaimKind::Every, Failing::Unwanted) => (ClaimKind::Some, negated()),
        (ClaimKind::Every, _) => (ClaimKind::No, claim.existence().formula),
        (ClaimKind::Some, _) => (ClaimKind::No, claim.formula.clone()),
        (ClaimKind::No, _) => (ClaimKind::Some, claim.formula.clone()),
    };
    let (name, given, given_at_start) = (claim.name.clone(), claim.given.clone(), claim.given_at_start.clone());
    Claim {
        name,
        kind,
        about: claim.about.clone(),
        given,
        given_at_start,
        formula,
        finals: Vec::new(),
        span: claim.span,
    }
}

/// The equilibrium outcome that a refutation shows, if it shows one.
pub fn shown_outcome(task: &mut Task, proof: &SymbolicProof) -> Option<String> {
    let places = proof.lower.as_ref()?.outcome.as_ref()?;
    task.smt.allow(1);
    let read = written::read(&mut task.smt.evaluator, &proof.terms, places, Evaluator::leaf).ok()?;
    let outcome: Vec<_> = places.iter().map(|&place| read.number(place).ok()).collect::<Option<_>>()?;
    Some(task.describe_constants(&outcome))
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
        (None, ClaimKind::Every, Failing::Unwanted) if claim.about.is_some() => {
            headline.label(claim.formula.span, "play by the strategy may have an outcome that breaks this")
        }
        (None, ClaimKind::No, _) => headline.label(claim.formula.span, "an equilibrium outcome meets this"),
        (None, _, Failing::Unwanted) => headline.label(claim.formula.span, "an equilibrium outcome breaks this"),
        (None, ..) => headline.label(claim.formula.span, "no equilibrium outcome meets this"),
    }
}

/// Why a claim fails in a case, unless play can go round a cycle or the game is too hard to solve whole.
pub fn story(program: &Program, claim: &Claim, case: &Case, failing: Failing, context: &Context) -> Option<Story> {
    with_narrative(program, claim, case, failing, context, |_, narrative| Ok(narrative.story))
}

/// Hands that story on, with the narrator that can say more about its game.
pub fn with_narrative<T>(
    program: &Program,
    claim: &Claim,
    case: &Case,
    failing: Failing,
    context: &Context,
    mut then: impl FnMut(&mut Narrator, Narrative) -> Searched<T>,
) -> Option<T> {
    let opposite = Some(opposite(claim, failing)).filter(|_| !program.has_totals)?;
    let task = &mut Task::new(Problem { program, claim: &opposite, pinned: Some(case), context }).ok()?;
    task.smt.allow(4);
    let (game, graph) = map(task, None).ok()?;
    let (order, target) = (graph.backwards(|_| false)?, task.unwanted().ok()?);
    let mut narrator = Narrator { wpre: &mut Wpre::new(task, &game, &graph), graph: &graph };
    let narrative = narrator.tell(&order, target, opposite.kind == ClaimKind::Some).ok()?;
    then(&mut narrator, narrative).ok()
}

/// The error for a case in which some play is a fault.
pub fn fault(task: &mut Task, case: &Case) -> Searched<Box<Diagnostic>> {
    let (program, (game, graph)) = (task.program, map(task, None)?);
    let reach = Reach::new(task, &graph, false)?;
    if task.smt.model(reach.at_start)?.is_none() {
        return Err(Stuck::MayFault(program.post.span));
    }
    let scenes = Narrator { wpre: &mut Wpre::new(task, &game, &graph), graph: &graph }.way_to_a_fault(&reach)?;
    let by_strategy =
        if task.claim.about.is_some() { ", such as one at which the strategy's move is outside the menu" } else { "" };
    let of_totals = if program.has_totals {
        " has a factor outside (0, 1] or odds that are negative or do not sum to 1,"
    } else {
        ""
    };
    let mut error = Diagnostic::error(format!(
        "fault: a play divides by zero, leaves a type or a range,{of_totals} or meets a choice that cannot be made{by_strategy}"
    ));
    if let Some(last) = scenes.last() {
        let moves: Vec<_> = scenes.iter().flat_map(Scene::narrate).collect();
        error = error.label(program.statements[last.statement].span, "after this choice").note(after_moves(&moves));
    }
    let case = describe_case(program, task.claim, case);
    Ok(Box::new(error.note_if(!case.is_empty(), format!("in the case {case}"))))
}
