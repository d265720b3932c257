//! Finds what holds at each location of the cells that do not steer: of many guesses, those that every edge keeps.

use super::locations::{Edge, Graph};
use crate::engines::symbolic::task::Task;
use crate::game::Game;
use crate::game::Turn;
use crate::smt::stuck::Searched;
use crate::smt::terms::{Formula, Id, Node, TRUE};
use crate::tuning;
use mpl_cert_format::program::Role;
use std::collections::BTreeSet;

pub fn add_contexts<'p>(task: &mut Task<'p>, graph: &mut Graph, game: &Game<'p>) -> Searched<()> {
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
            let free = free_cells(task, graph, game, to);
            let (mut own, location) = (guesses[to].clone(), &graph.locations[to]);
            if let Turn::Head { condition, .. } = game.cuts[location.cut].turn {
                let goes_on = task.surely(&location.state, [condition])?;
                let cells: Vec<_> = free.iter().map(|&(_, cell)| cell).collect();
                own.extend(task.smt.conjuncts(&goes_on).iter().filter(|fact| task.reads_only(fact.node(), &cells)));
            }
            for &(from, edge) in &incoming[to] {
                let inherited = from.map_or(&[][..], |from| &guesses[from]);
                let facts = [inherited, task.smt.conjuncts(&edge.when)].concat();
                own.extend(carried(task, &facts, edge, &free));
                if is_loop && from.is_none_or(|from| !component.contains(&from)) {
                    own.extend(comparisons(task, edge, &free));
                }
            }
            let mut seen = BTreeSet::from([TRUE]);
            guesses[to] =
                own.into_iter().filter(|guess| seen.insert(*guess)).take(tuning::MOST_CONTEXT_GUESSES).collect();
        }
        loop {
            let mut dropped = false;
            for &to in &component {
                for &(from, edge) in &incoming[to] {
                    let before = task.smt.all(from.into_iter().flat_map(|from| guesses[from].clone()));
                    dropped |= keep_those_that_hold(task, before, edge, &mut guesses[to])?;
                }
            }
            if !dropped || !is_loop {
                break;
            }
        }
        for &location in &component {
            guesses[location] = task.smt.without_implied(std::mem::take(&mut guesses[location]))?;
        }
    }
    for (location, guesses) in graph.locations.iter_mut().zip(guesses) {
        location.context = task.smt.all(guesses);
    }
    Ok(())
}

/// The variables of the cells that matter at a location, and of which no term is known, with their slots.
fn free_cells(task: &Task, graph: &Graph, game: &Game, location: usize) -> Vec<(usize, Id)> {
    let location = &graph.locations[location];
    let cells = game.cuts[location.cut].live.iter().map(|number| task.program.cells[number]);
    let free = cells.filter(|cell| cell.role == Role::Var && !location.state.contains_key(&cell.slot));
    free.map(|cell| (cell.slot, task.anywhere[&cell.slot])).collect()
}

/// Facts from before an edge, restated about the cells in which their variables end up.
fn carried(task: &mut Task, facts: &[Formula], edge: &Edge, free: &[(usize, Id)]) -> Vec<Formula> {
    let moved = free.iter().map(|&(slot, cell)| (task.held(&edge.state, slot), cell));
    let is_move =
        |(term, _): &(Id, Id)| matches!(task.smt.node(*term), Node::Unknown(_)) && !task.is_of_the_case(*term);
    let (old, new): (Vec<_>, Vec<_>) = moved.filter(is_move).unzip();
    let mut renaming = task.smt.substitution(&old, &new);
    let cells: Vec<_> = free.iter().map(|&(_, cell)| cell).collect();
    let restated: Vec<_> = facts.iter().map(|&fact| task.smt.in_formula(&mut renaming, fact)).collect();
    restated.into_iter().filter(|fact| task.reads_only(fact.node(), &cells)).collect()
}

/// How the cells of a loop may compare with zero, with their first values, and with each other.
fn comparisons(task: &mut Task, entry: &Edge, free: &[(usize, Id)]) -> Vec<Formula> {
    let (zero, mut found) = (task.smt.constant(0), Vec::new());
    for &(slot, cell) in free {
        let first = Some(task.held(&entry.state, slot)).filter(|&first| task.is_of_the_case(first));
        let others = free
            .iter()
            .map(|&(_, other)| other)
            .filter(|&other| other < cell && free.len() <= tuning::MOST_PAIRED_IN_A_CONTEXT);
        found.push(!task.smt.at_least(zero, cell));
        for other in [zero].into_iter().chain(first).chain(others) {
            found.extend([task.smt.at_least(cell, other), task.smt.at_least(other, cell)]);
        }
    }
    found
}

/// Drops the guesses that may fail after an edge, and says whether there were any.
fn keep_those_that_hold(task: &mut Task, before: Formula, edge: &Edge, guesses: &mut Vec<Formula>) -> Searched<bool> {
    let (count, mut moved) = (guesses.len(), task.moving_to(&edge.state));
    let after: Vec<_> = guesses.iter().map(|&guess| task.smt.in_formula(&mut moved, guess)).collect();
    let taken = task.smt.all([before, edge.when]);
    let kept = task.smt.implied(taken, after.clone())?;
    *guesses = guesses.iter().zip(after).filter(|(_, after)| kept.contains(after)).map(|(&guess, _)| guess).collect();
    Ok(guesses.len() < count)
}
