//! Finds what holds at each location of the cells that do not steer: of many guesses, those that every edge keeps.

use super::locations::{Edge, Graph};
use crate::derivation::Skeleton;
use crate::evaluate::reads::CellSet;
use crate::evaluate::reads::Reads;
use crate::formulas::arithmetic::terms::{Formula, Id, Node, TRUE};
use crate::formulas::lab::{Lab, Searched, Stuck};
use mpl_cert_format::program::Action;
use mpl_cert_format::program::Role;
use std::collections::BTreeSet;

const MOST_GUESSES: usize = 48;
/// Up to so many variables of a loop are compared in pairs.
const MOST_PAIRED: usize = 4;

pub fn add_contexts(lab: &mut Lab, graph: &mut Graph, skeleton: &Skeleton) -> Searched<()> {
    let live = &Reads::new(lab.program).live_at_cuts(skeleton);
    let mut incoming = vec![Vec::new(); graph.locations.len()];
    let sources = graph.locations.iter().enumerate().map(|(from, location)| (Some(from), &location.edges));
    for (from, edges) in [(None, &graph.entries)].into_iter().chain(sources) {
        edges.iter().filter_map(|edge| Some((edge.to?, edge))).for_each(|(to, edge)| incoming[to].push((from, edge)));
    }
    let mut guesses = vec![Vec::<Formula>::new(); graph.locations.len()];
    let mut components = super::locations::components(graph.locations.len(), graph.links());
    while let Some(mut component) = components.pop() {
        component.sort_unstable();
        let is_loop = component.len() > 1 || incoming[component[0]].iter().any(|(from, _)| *from == Some(component[0]));
        for &to in component.iter().cycle().take(component.len() * if is_loop { 2 } else { 1 }) {
            let free = free_cells(lab, graph, live, to);
            let (mut own, location) = (guesses[to].clone(), &graph.locations[to]);
            if let Action::While { condition, .. } =
                &lab.program.statements[skeleton.cuts[location.cut].statement].action
            {
                let goes_on = lab.surely(&location.state, [condition])?;
                let cells: Vec<_> = free.iter().map(|&(_, cell)| cell).collect();
                own.extend(lab.terms.conjuncts(&goes_on).iter().filter(|fact| lab.reads_only(fact.node(), &cells)));
            }
            for &(from, edge) in &incoming[to] {
                let inherited = from.map_or(&[][..], |from| &guesses[from]);
                let facts = [inherited, lab.terms.conjuncts(&edge.when)].concat();
                own.extend(carried(lab, &facts, edge, &free));
                if is_loop && from.is_none_or(|from| !component.contains(&from)) {
                    own.extend(comparisons(lab, edge, &free));
                }
            }
            let mut seen = BTreeSet::from([TRUE]);
            guesses[to] = own.into_iter().filter(|guess| seen.insert(*guess)).take(MOST_GUESSES).collect();
        }
        loop {
            let mut dropped = false;
            for &to in &component {
                for &(from, edge) in &incoming[to] {
                    let before = lab.all(from.into_iter().flat_map(|from| guesses[from].clone()));
                    dropped |= keep_those_that_hold(lab, before, edge, &mut guesses[to])?;
                }
            }
            if !dropped || !is_loop {
                break;
            }
        }
        for &location in &component {
            guesses[location] = lab.without_implied(std::mem::take(&mut guesses[location]))?;
        }
    }
    for (location, guesses) in graph.locations.iter_mut().zip(guesses) {
        location.context = lab.all(guesses);
    }
    Ok(())
}

/// The variables of the cells that matter at a location, and of which no term is known, with their slots.
fn free_cells(lab: &Lab, graph: &Graph, live: &[CellSet], location: usize) -> Vec<(usize, Id)> {
    let location = &graph.locations[location];
    let cells = live[location.cut].iter().map(|number| lab.program.cells[number]);
    let free = cells.filter(|cell| cell.role == Role::Var && !location.state.contains_key(&cell.slot));
    free.map(|cell| (cell.slot, lab.anywhere[&cell.slot])).collect()
}

/// Facts from before an edge, restated about the cells in which their variables end up.
fn carried(lab: &mut Lab, facts: &[Formula], edge: &Edge, free: &[(usize, Id)]) -> Vec<Formula> {
    let moved = free.iter().map(|&(slot, cell)| (lab.held(&edge.state, slot), cell));
    let is_move =
        |(term, _): &(Id, Id)| matches!(lab.terms.node(*term), Node::Unknown(_)) && !lab.is_of_the_case(*term);
    let (old, new): (Vec<_>, Vec<_>) = moved.filter(is_move).unzip();
    let mut renaming = lab.substitution(&old, &new);
    let cells: Vec<_> = free.iter().map(|&(_, cell)| cell).collect();
    let restated: Vec<_> = facts.iter().map(|&fact| lab.in_formula(&mut renaming, fact)).collect();
    restated.into_iter().filter(|fact| lab.reads_only(fact.node(), &cells)).collect()
}

/// How the cells of a loop may compare with zero, with their first values, and with each other.
fn comparisons(lab: &mut Lab, entry: &Edge, free: &[(usize, Id)]) -> Vec<Formula> {
    let (zero, mut found) = (lab.terms.constant(0), Vec::new());
    for &(slot, cell) in free {
        let first = Some(lab.held(&entry.state, slot)).filter(|&first| lab.is_of_the_case(first));
        let others = free.iter().map(|&(_, other)| other).filter(|&other| other < cell && free.len() <= MOST_PAIRED);
        found.push(!lab.terms.at_least(zero, cell));
        for other in [zero].into_iter().chain(first).chain(others) {
            found.extend([lab.terms.at_least(cell, other), lab.terms.at_least(other, cell)]);
        }
    }
    found
}

/// Drops the guesses that may fail after an edge, and says whether there were any.
fn keep_those_that_hold(lab: &mut Lab, before: Formula, edge: &Edge, guesses: &mut Vec<Formula>) -> Searched<bool> {
    let (count, mut moved) = (guesses.len(), lab.moving_to(&edge.state));
    while !guesses.is_empty() {
        let after: Vec<_> = guesses.iter().map(|&guess| lab.in_formula(&mut moved, guess)).collect();
        let kept = lab.all(after.clone());
        let breaks = lab.all([before, edge.when, !kept]);
        match lab.model(breaks) {
            Ok(Some(mut model)) => {
                let holding = guesses.iter().zip(after).filter(|&(_, after)| lab.holds(&mut model, after));
                *guesses = holding.map(|(&guess, _)| guess).collect();
            }
            Ok(None) => break,
            Err(Stuck::TooHard | Stuck::Nonlinear | Stuck::Irrational) => guesses.clear(),
            Err(stuck) => return Err(stuck),
        }
    }
    Ok(guesses.len() < count)
}
