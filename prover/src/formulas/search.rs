//! Looks for the bounds that a verdict needs: exactly if the game's locations form no cycle, and else by guessing.

use super::arithmetic::model::Model;
use super::bounds::exact;
use super::draft::{Attempt, Sides};
use super::findings::Findings;
use super::graph::contexts::add_contexts;
use super::graph::explore::{Grain, explore};
use super::graph::locations::Graph;
use super::lab::{Lab, Searched, Stuck};
use super::loops::methods::Looping;
use super::simplify::proofs::restated;
use super::trees;
use crate::derivation::{Skeleton, Style, derive};
use mpl_cert_format::program::{Action, Program, Span};
use std::collections::BTreeSet;

const WITHOUT_LOOPS: Grain = Grain { most_locations: 64, most_values: 64 };
/// A loop whose rounds fit in so many locations needs no invariant.
const WITH_LOOPS: Grain = Grain { most_locations: 1024, most_values: 32 };
const ONE_FOR_EACH_CUT: Grain = Grain { most_locations: 1, most_values: 1 };

fn is_loop(program: &Program, statement: usize) -> bool {
    matches!(program.statements[statement].action, Action::While { .. })
}

fn has_hint(program: &Program, statement: usize) -> bool {
    matches!(&program.statements[statement].action, Action::While { invariants, .. } if !invariants.is_empty())
}

pub fn has_loops(program: &Program) -> bool {
    (0..program.statements.len()).any(|statement| is_loop(program, statement))
}

/// Runs `work` with a derivation in which just those loops have a cut that need one. `loops` become those.
pub fn with_skeleton<'p, T>(
    lab: &mut Lab<'p>,
    loops: &mut BTreeSet<usize>,
    mut work: impl FnMut(&mut Lab<'p>, &Skeleton) -> Searched<T>,
) -> Searched<T> {
    const MOST_SPLIT_BRANCHES: usize = 6;
    let program = lab.program;
    let all_loops: Vec<_> = (0..program.statements.len()).filter(|&statement| is_loop(program, statement)).collect();
    loops.extend(
        all_loops.iter().filter(|&&statement| program.statements[statement].chooses || has_hint(program, statement)),
    );
    let plain_branches = program
        .statements
        .iter()
        .filter(|statement| !statement.chooses && matches!(statement.action, Action::If { .. }));
    let runs_branches = plain_branches.count() > MOST_SPLIT_BRANCHES;
    loop {
        let skeleton = derive(program, &Style { cuts_loop: &|statement| loops.contains(&statement), runs_branches });
        let statement = match work(lab, &skeleton) {
            Err(Stuck::NeedsInvariant(statement)) => statement,
            other => return other,
        };
        let Span { start, end } = program.statements[statement].span;
        let is_inside =
            |&&inner: &&usize| (start..end).contains(&program.statements[inner].span.start) && !loops.contains(&inner);
        let outermost = *all_loops.iter().rfind(is_inside).ok_or(Stuck::UnboundedRange(statement))?;
        loops.insert(outermost);
    }
}

fn graph_with<'p>(lab: &mut Lab<'p>, skeleton: &Skeleton, grain: Grain) -> Searched<Graph<'p>> {
    let mut graph = explore(lab, skeleton, grain)?;
    add_contexts(lab, &mut graph, skeleton)?;
    Ok(graph)
}

/// The locations of the game, as finely as is likely to pay.
pub fn graph_of<'p>(lab: &mut Lab<'p>, skeleton: &Skeleton) -> Searched<Graph<'p>> {
    let has_loops = skeleton.cuts.iter().any(|cut| is_loop(lab.program, cut.statement));
    graph_with(lab, skeleton, if has_loops { WITH_LOOPS } else { WITHOUT_LOOPS })
}

pub fn search(lab: &mut Lab, sides: Sides, samples: &[Model], findings: &mut Findings) -> Searched<Attempt> {
    if let Some(attempt) = findings.unless_stuck(trees::decide(lab, sides))? {
        return Ok(attempt);
    }
    let mut loops = BTreeSet::new();
    let attempt = with_skeleton(lab, &mut loops, |lab, skeleton| search_with(lab, skeleton, sides, samples, findings));
    (findings.loops, findings.hard_choice) = (loops, lab.solving);
    attempt
}

fn search_with(
    lab: &mut Lab,
    skeleton: &Skeleton,
    sides: Sides,
    samples: &[Model],
    findings: &mut Findings,
) -> Searched<Attempt> {
    let program = lab.program;
    let has_loops = skeleton.cuts.iter().any(|cut| is_loop(program, cut.statement));
    lab.allow(if has_loops { 6 } else { 20 });
    let graph = findings.unless_stuck(graph_of(lab, skeleton).map(Some))?;
    // A hint is there to be used, or else to be found fault with.
    let uses_hints = sides.lower && skeleton.cuts.iter().any(|cut| has_hint(program, cut.statement));
    if let (Some(graph), false) = (&graph, uses_hints)
        && let Some(attempt) = findings.unless_stuck(exact::decide(lab, skeleton, graph, sides))?
    {
        return Ok(with_restatement(lab, Some(graph), attempt, findings));
    }
    if has_loops {
        let attempt = Looping { skeleton, graph: graph.as_ref(), samples }.search(lab, sides, findings)?;
        return Ok(with_restatement(lab, graph.as_ref(), attempt, findings));
    }
    if graph.is_some_and(|graph| graph.locations.len() <= skeleton.cuts.len()) {
        return Ok(Attempt::Nothing);
    }
    lab.allow(8);
    let graph = graph_with(lab, skeleton, ONE_FOR_EACH_CUT)?;
    let attempt = exact::decide(lab, skeleton, &graph, sides)?.unwrap_or(Attempt::Nothing);
    Ok(with_restatement(lab, Some(&graph), attempt, findings))
}

fn with_restatement<'p>(
    lab: &mut Lab<'p>,
    graph: Option<&Graph<'p>>,
    attempt: Attempt,
    findings: &mut Findings,
) -> Attempt {
    if let (Attempt::Found(proof), Some(graph)) = (&attempt, graph) {
        findings.restated = restated(lab, graph, proof).ok();
    }
    attempt
}
