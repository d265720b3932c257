//! Finds a tuple for each location that falls along given edges, which shows that play along them ends.

use super::locations::{Edge, Graph, components};
use crate::formulas::arithmetic::terms::{Formula, Id, Node, TRUE};
use crate::formulas::arithmetic::walk::cone;
use crate::formulas::lab::{Lab, Searched};
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::{Action, Role};
use mpl_check::symbolic::evaluator::State;

const MOST_SUMMED: usize = 10;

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

/// A term that may fall, and by how much, if that is known.
#[derive(Clone, Copy)]
struct Candidate {
    term: Id,
    step: Option<Id>,
}

/// The links of a graph, where `restriction` says at each location which profiles count.
pub fn links(lab: &mut Lab, graph: &Graph, restriction: &dyn Fn(usize) -> Formula) -> Vec<Link> {
    let mut links = Vec::new();
    for (from, location) in graph.locations.iter().enumerate() {
        for Edge { when, state, to } in &location.edges {
            let when = lab.all([location.context, *when, restriction(from)]);
            links.extend(to.map(|to| Link { from, to, when, state: state.clone() }));
        }
    }
    links
}

/// A measure that falls along every edge, whatever is played.
pub fn of_all_play(lab: &mut Lab, graph: &Graph) -> Searched<Option<Measure>> {
    let links = links(lab, graph, &|_| TRUE);
    let mut possible = Vec::new();
    let has_cycle = graph.backwards(|_| false).is_none();
    for link in links {
        if !has_cycle || lab.model(link.when)?.is_some() {
            possible.push(link);
        }
    }
    along(lab, &graph.locations.iter().map(|location| &location.state).collect::<Vec<_>>(), possible)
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
pub fn along(lab: &mut Lab, nodes: &[&State], mut links: Vec<Link>) -> Searched<Option<Measure>> {
    let mut measure = Measure { steps: Vec::new(), tuples: vec![Vec::new(); nodes.len()] };
    let (one, mut candidates) = (lab.terms.constant(1), None);
    loop {
        let heights = heights(nodes.len(), &links.iter().map(|link| (link.from, link.to)).collect::<Vec<_>>());
        links.retain(|link| heights[link.from] == heights[link.to]);
        measure.steps.push(one);
        measure.tuples.iter_mut().zip(heights).for_each(|(tuple, height)| tuple.push(lab.terms.constant(height)));
        if links.is_empty() {
            return Ok(Some(measure));
        }
        let candidates = match &candidates {
            Some(known) => known,
            None => candidates.insert(candidates_for(lab, nodes, &links)?),
        };
        let Some((values, step)) = first_that_falls(lab, nodes, candidates, &mut links)? else { return Ok(None) };
        measure.steps.push(step);
        measure.tuples.iter_mut().zip(values).for_each(|(tuple, value)| tuple.push(value));
    }
}

/// Finds a term that no link raises and that some lower, and takes those away. Returns its values, and its step.
fn first_that_falls(
    lab: &mut Lab,
    nodes: &[&State],
    candidates: &[Candidate],
    links: &mut Vec<Link>,
) -> Searched<Option<(Vec<Id>, Id)>> {
    let (zero, mut models) = (lab.terms.constant(0), Vec::new());
    'candidates: for candidate in candidates {
        let values: Vec<_> = nodes.iter().map(|known| lab.term_in(known, candidate.term)).collect();
        let mut drops = Vec::new();
        for link in links.iter() {
            let after = lab.term_in(&link.state, values[link.to]);
            let drop = lab.terms.difference(values[link.from], after);
            let rises = [link.when, !lab.terms.at_least(drop, zero)];
            let rises = lab.all(rises);
            if lab.is_possible(rises, &mut models)? {
                continue 'candidates;
            }
            drops.push(drop);
        }
        for step in steps_for(lab, candidate, &drops)? {
            let mut stays = Vec::new();
            for (link, &drop) in links.iter().zip(&drops) {
                let falls = [
                    !lab.terms.at_least(zero, step),
                    lab.terms.at_least(drop, step),
                    lab.terms.at_least(values[link.from], zero),
                ];
                let falls = lab.all(falls);
                let fails = lab.all([link.when, !falls]);
                stays.push(lab.is_possible(fails, &mut models)?);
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
fn steps_for(lab: &mut Lab, candidate: &Candidate, drops: &[Id]) -> Searched<Vec<Id>> {
    let (zero, one) = (lab.terms.constant(0), lab.terms.constant(1));
    if lab.terms.range(candidate.term).integer || candidate.step.is_some() {
        return Ok(vec![candidate.step.unwrap_or(one)]);
    }
    let mut steps: Vec<_> = drops.iter().copied().filter(|&drop| drop != zero && lab.is_of_the_case(drop)).collect();
    steps.extend(lab.program.cells_of(Role::Param).iter().take(8).map(|cell| lab.start[&cell.slot]));
    steps.extend(
        lab.literals()
            .into_iter()
            .filter(|value| *value > Rational::ZERO)
            .take(3)
            .map(|value| lab.terms.constant(value)),
    );
    let mut seen = foldhash::HashSet::default();
    steps.retain(|&step| seen.insert(step));
    Ok(steps)
}

/// The hints, then the distance to each boundary that the links mention, then sums of two.
fn candidates_for(lab: &mut Lab, nodes: &[&State], links: &[Link]) -> Searched<Vec<Candidate>> {
    let mut found = Vec::new();
    for statement in &lab.program.statements {
        if let Action::While { measures, .. } = &statement.action {
            for measure in measures {
                found.push(lab.number(&State::new(), measure)?);
            }
        }
    }
    let written = links.iter().flat_map(|link| link.state.keys().filter(|slot| !nodes[link.to].contains_key(slot)));
    let slots: std::collections::BTreeSet<_> = written.copied().collect();
    let cells: Vec<_> =
        lab.var_cells.iter().filter(|cell| slots.contains(&cell.slot)).map(|cell| lab.anywhere[&cell.slot]).collect();
    let mut distances = cells.clone();
    for id in cone(&lab.terms, links.iter().map(|link| link.when.node()), |_| true) {
        if let Node::Atom(linear) = lab.terms.node(id).clone()
            && lab.reads_only(id, &cells)
            && !lab.is_of_the_case(id)
        {
            let sum = lab.terms.sum(linear.constant, linear.parts);
            let slack = if lab.terms.range(sum).integer { Rational::ONE } else { Rational::ZERO };
            distances.extend([1, -1].map(|sign| lab.terms.sum(slack.clone(), [(sum, sign.into())])));
        }
    }
    for &cell in &cells {
        let parameters =
            lab.program.cells_of(Role::Param).into_iter().take(8).map(|parameter| lab.start[&parameter.slot]);
        let mut ends: Vec<_> = parameters.collect();
        ends.extend(lab.terms.range(cell).high.clone().map(|high| lab.terms.constant(high)));
        distances.extend(ends.into_iter().map(|end| lab.terms.difference(end, cell)));
    }
    let mut seen = foldhash::HashSet::default();
    distances.retain(|&term| seen.insert(term));
    found.extend(&distances);
    for (position, &first) in distances.iter().enumerate().take(MOST_SUMMED) {
        for &second in &distances[..position] {
            found.push(lab.terms.sum(Rational::ZERO, [(first, Rational::ONE), (second, Rational::ONE)]));
        }
    }
    found.retain(|&term| !lab.mentions(term, &lab.outcome.clone()));
    Ok(found.into_iter().map(|term| Candidate { term, step: None }).collect())
}
