//! Finds a tuple for each location that falls along given edges, which shows that play along them ends.

use super::locations::{Edge, Graph, components};
use crate::engines::symbolic::task::Task;
use crate::game::survey::{game_expressions, literals};
use crate::smt::stuck::Searched;
use crate::smt::terms::{FALSE, Formula, Id, Node};
use crate::smt::walk::cone;
use crate::tuning;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::{Action, Role};
use mpl_check::symbolic::evaluator::State;

#[derive(Clone)]
pub struct Measure {
    /// The least amount by which each place falls.
    pub steps: Vec<Id>,
    /// By node.
    pub tuples: Vec<Vec<Id>>,
}

/// An edge between two locations, with all that is known when it is taken.
pub struct Link {
    pub from: usize,
    pub to: usize,
    pub when: Formula,
    pub state: State,
}

/// The edges between locations, whatever is played.
pub fn links(task: &mut Task, graph: &Graph) -> Vec<Link> {
    let mut links = Vec::new();
    for (from, location) in graph.locations.iter().enumerate() {
        for Edge { when, state, to } in &location.edges {
            let when = task.smt.all([location.context, *when]);
            links.extend(to.map(|to| Link { from, to, when, state: state.clone() }));
        }
    }
    links
}

/// A measure that falls along every edge, whatever is played.
pub fn of_all_play(task: &mut Task, graph: &Graph) -> Searched<Option<Measure>> {
    let (has_cycle, mut possible) = (graph.backwards(|_| false).is_none(), Vec::new());
    for link in links(task, graph) {
        if !has_cycle || task.smt.decide(link.when)? != FALSE {
            possible.push(link);
        }
    }
    let nodes: Vec<_> = graph.locations.iter().map(|location| &location.state).collect();
    along(task, &nodes, possible)
}

/// For each node, the most components that a path from it can pass.
pub fn heights(nodes: usize, links: &[(usize, usize)]) -> Vec<usize> {
    let (mut next, mut heights) = (vec![Vec::new(); nodes], vec![0; nodes]);
    links.iter().for_each(|&(from, to)| next[from].push(to));
    for component in components(nodes, links.iter().copied()) {
        let below = component.iter().flat_map(|&node| &next[node]).map(|&to| heights[to]).max().unwrap_or(0);
        component.into_iter().for_each(|node| heights[node] = below + 1);
    }
    heights
}

/// A measure that falls along some links. `nodes` has the cells that are known at each node.
pub fn along(task: &mut Task, nodes: &[&State], mut links: Vec<Link>) -> Searched<Option<Measure>> {
    let mut candidates = None;
    let mut measure = Measure { steps: Vec::new(), tuples: vec![Vec::new(); nodes.len()] };
    let one = task.smt.constant(1);
    loop {
        let heights = heights(nodes.len(), &links.iter().map(|link| (link.from, link.to)).collect::<Vec<_>>());
        links.retain(|link| heights[link.from] == heights[link.to]);
        measure.steps.push(one);
        measure.tuples.iter_mut().zip(heights).for_each(|(tuple, height)| tuple.push(task.smt.constant(height)));
        if links.is_empty() {
            return Ok(Some(measure));
        }
        let candidates = match &candidates {
            Some(known) => known,
            None => candidates.insert(candidates_for(task, nodes, &links)?),
        };
        let Some((values, step)) = first_that_falls(task, nodes, candidates, &mut links)? else { return Ok(None) };
        measure.steps.push(step);
        measure.tuples.iter_mut().zip(values).for_each(|(tuple, value)| tuple.push(value));
    }
}

/// Finds a term that no link raises and that some lower, and takes those away. Returns its values, and its step.
fn first_that_falls(
    task: &mut Task,
    nodes: &[&State],
    candidates: &[Id],
    links: &mut Vec<Link>,
) -> Searched<Option<(Vec<Id>, Id)>> {
    let (zero, mut models) = (task.smt.constant(0), Vec::new());
    'candidates: for &candidate in candidates {
        let values: Vec<_> = nodes.iter().map(|known| task.term_in(known, candidate)).collect();
        let mut drops = Vec::new();
        for link in links.iter() {
            let after = task.term_in(&link.state, values[link.to]);
            let drop = task.smt.difference(values[link.from], after);
            let rises = [link.when, !task.smt.at_least(drop, zero)];
            let rises = task.smt.all(rises);
            if task.smt.is_possible(rises, &mut models)? {
                continue 'candidates;
            }
            drops.push(drop);
        }
        for step in steps_for(task, candidate, &drops)? {
            let mut stays = Vec::new();
            for (link, &drop) in links.iter().zip(&drops) {
                let falls = [
                    !task.smt.at_least(zero, step),
                    task.smt.at_least(drop, step),
                    task.smt.at_least(values[link.from], zero),
                ];
                let falls = task.smt.all(falls);
                let fails = task.smt.all([link.when, !falls]);
                stays.push(task.smt.is_possible(fails, &mut models)?);
            }
            if stays.contains(&false) {
                let mut stays = stays.into_iter();
                links.retain(|_| stays.next() == Some(true));
                return Ok(Some((values, step)));
            }
        }
    }
    Ok(None)
}

/// The amounts by which a term may fall: 1 for an integer; for a real, what it loses on a link, or a parameter.
fn steps_for(task: &mut Task, candidate: Id, drops: &[Id]) -> Searched<Vec<Id>> {
    let (zero, one) = (task.smt.constant(0), task.smt.constant(1));
    if task.smt.range(candidate).integer {
        return Ok(vec![one]);
    }
    let mut steps: Vec<_> = drops.iter().copied().filter(|&drop| drop != zero && task.is_of_the_case(drop)).collect();
    steps.extend(task.program.cells_of(Role::Param).iter().take(8).map(|cell| task.start[&cell.slot]));
    let numbers = &task.program.memory.numbers;
    let written: std::collections::BTreeSet<_> =
        literals(game_expressions(task.program)).into_iter().map(|word| numbers.value(word)).collect();
    steps.extend(
        written.into_iter().filter(|value| *value > Rational::ZERO).take(3).map(|value| task.smt.constant(value)),
    );
    let mut seen = foldhash::HashSet::default();
    steps.retain(|&step| seen.insert(step));
    Ok(steps)
}

/// The hints, then the distance to each boundary that the links mention, then sums of two.
fn candidates_for(task: &mut Task, nodes: &[&State], links: &[Link]) -> Searched<Vec<Id>> {
    let mut found = Vec::new();
    for statement in &task.program.statements {
        if let Action::While { measures, .. } = &statement.action {
            for measure in measures {
                found.push(task.number(&State::new(), measure)?);
            }
        }
    }
    let written = links.iter().flat_map(|link| link.state.keys().filter(|slot| !nodes[link.to].contains_key(slot)));
    let slots: std::collections::BTreeSet<_> = written.copied().collect();
    let cells: Vec<_> =
        task.var_cells.iter().filter(|cell| slots.contains(&cell.slot)).map(|cell| task.anywhere[&cell.slot]).collect();
    let mut distances = cells.clone();
    for id in cone(&task.smt, links.iter().map(|link| link.when.node()), |_| true) {
        if let Node::Atom(linear) = task.smt.node(id).clone()
            && task.reads_only(id, &cells)
            && !task.is_of_the_case(id)
        {
            let sum = task.smt.sum(linear.constant, linear.parts);
            let slack = if task.smt.range(sum).integer { Rational::ONE } else { Rational::ZERO };
            distances.extend([1, -1].map(|sign| task.smt.sum(slack.clone(), [(sum, sign.into())])));
        }
    }
    for &cell in &cells {
        let parameters =
            task.program.cells_of(Role::Param).into_iter().take(8).map(|parameter| task.start[&parameter.slot]);
        let mut ends: Vec<_> = parameters.collect();
        ends.extend(task.smt.range(cell).high.clone().map(|high| task.smt.constant(high)));
        distances.extend(ends.into_iter().map(|end| task.smt.difference(end, cell)));
    }
    let mut seen = foldhash::HashSet::default();
    distances.retain(|&term| seen.insert(term));
    found.extend(&distances);
    for (position, &first) in distances.iter().enumerate().take(tuning::MOST_SUMMED_IN_A_MEASURE) {
        for &second in &distances[..position] {
            found.push(task.smt.sum(Rational::ZERO, [(first, Rational::ONE), (second, Rational::ONE)]));
        }
    }
    found.retain(|&term| !task.smt.mentions(term, &task.outcome.clone()));
    Ok(found)
}
