//! Shows that play on a graph fades: a loss, and a rank that falls wherever play may not lose that much.

use super::locations::{Edge, Graph};
use super::measures::{Link, Measure, along, of_all_play};
use crate::engines::symbolic::running::Way;
use crate::engines::symbolic::task::Task;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{FALSE, Formula, Id};
use mpl_cert_format::number::Rational;

pub struct Fade {
    pub rank: Measure,
    /// Without one, all play ends.
    pub loss: Option<Id>,
}

/// The values of a draw to which play is trusted, and the margins of their probability.
struct Trusted {
    is_drawn: Formula,
    margins: Vec<Id>,
}

pub fn fade(task: &mut Task, graph: &Graph) -> Searched<Fade> {
    if let Some(rank) = of_all_play(task, graph)? {
        return Ok(Fade { rank, loss: None });
    }
    let (mut margins, mut lasting) = (Vec::new(), Vec::new());
    for location in &graph.locations {
        let mut own = Vec::new();
        for edge in location.edges.iter().filter(|edge| edge.to.is_some()) {
            let when = task.smt.all([location.context, edge.when]);
            match shrinking(task, when, edge)? {
                Some(found) => margins.extend(found),
                None => own.push(Edge { when, ..edge.clone() }),
            }
        }
        lasting.push(own);
    }
    let nodes: Vec<_> = graph.locations.iter().map(|location| &location.state).collect();
    let by_locations = nearer_the_end(task, graph, &lasting)?;
    let most_ways = (0..nodes.len()).map(|location| ways(graph, location).len()).max().unwrap_or(0);
    // Where the locations do not tell, each draw is trusted to all its values, and then to each in turn.
    for position in [None].into_iter().chain((0..most_ways).map(Some)) {
        let (mut links, mut margins) = (Vec::new(), margins.clone());
        for (from, edges) in lasting.iter().enumerate() {
            let own = match (&by_locations[from], position.and_then(|position| ways(graph, from).get(position))) {
                (None, Some(way)) => &trusted(task, graph, from, &[way])?,
                (None, None) => &trusted(task, graph, from, &Vec::from_iter(ways(graph, from)))?,
                (known, _) => known,
            };
            margins.extend(own.iter().flat_map(|own| own.margins.clone()));
            for Edge { when, state, to } in edges {
                let when = task.smt.all(own.iter().map(|own| own.is_drawn).chain([*when]));
                if let Some(to) = to.filter(|_| task.smt.decide(when).is_ok_and(|when| when != FALSE)) {
                    links.push(Link { from, to, when, state: state.clone() });
                }
            }
        }
        if let Some(rank) = along(task, &nodes, links)? {
            margins.sort_unstable();
            margins.dedup();
            return Ok(Fade { rank, loss: Some(task.smt.least_positive(&margins)?) });
        }
    }
    Err(Stuck::MayNotFade)
}

fn ways<'g>(graph: &'g Graph, location: usize) -> &'g [Way] {
    graph.locations[location].stage.draw.as_ref().and_then(|draw| draw.ways.as_deref()).unwrap_or_default()
}

/// The margins by which all factors of an edge are below 1, if they are.
fn shrinking(task: &mut Task, when: Formula, edge: &Edge) -> Searched<Option<Vec<Id>>> {
    let (accounts, one, mut margins) = (task.accounts_of(&edge.state), task.smt.constant(1), Vec::new());
    let mut factors: Vec<_> = accounts.0.iter().map(|(_, factor)| *factor).collect();
    factors.dedup();
    for &factor in &factors {
        let (loss, stays) = (task.smt.difference(one, factor), task.case_variables());
        let Some(own) = task.smt.margins(when, loss, &stays)? else { return Ok(None) };
        margins.extend(own);
    }
    Ok((!factors.is_empty()).then_some(margins))
}

/// `None` unless one of these ways of a draw is always present and likely.
fn trusted(task: &mut Task, graph: &Graph, location: usize, ways: &[&Way]) -> Searched<Option<Trusted>> {
    let (location, zero, stays) = (&graph.locations[location], task.smt.constant(0), task.case_variables());
    let share = Rational::ONE / Rational::from(ways.len().max(1));
    let shares: Vec<_> =
        ways.iter().map(|way| (task.smt.select(way.present, way.weight, zero), share.clone())).collect();
    let mean = task.smt.sum(Rational::ZERO, shares);
    let each: Vec<_> = ways.iter().map(|way| task.smt.same(&location.stage.profile, &way.value)).collect();
    let is_drawn = task.smt.any(each);
    let margins = if ways.is_empty() { None } else { task.smt.margins(location.context, mean, &stays)? };
    let is_uniform = location.stage.draw.as_ref().is_some_and(|draw| draw.probability.is_none());
    Ok(margins.map(|margins| Trusted { is_drawn, margins: if is_uniform { Vec::new() } else { margins } }))
}

/// Works back from where play ends or shrinks. A draw is trusted to the values that lead to locations found before it.
fn nearer_the_end(task: &mut Task, graph: &Graph, lasting: &[Vec<Edge>]) -> Searched<Vec<Option<Trusted>>> {
    let (mut found, mut is_ranked) = (Vec::from_iter(lasting.iter().map(|_| None)), vec![false; lasting.len()]);
    let (mut goes_on, mut tried) = (true, vec![usize::MAX; lasting.len()]);
    while std::mem::take(&mut goes_on) {
        for (location, edges) in lasting.iter().enumerate() {
            let open: Vec<_> = edges.iter().filter(|edge| edge.to.is_some_and(|to| !is_ranked[to])).collect();
            if is_ranked[location] || std::mem::replace(&mut tried[location], open.len()) == open.len() {
                continue;
            }
            let (may_last, mut good) = (task.smt.any(open.iter().map(|edge| edge.when)), Vec::new());
            for way in ways(graph, location) {
                let lasts = task.smt.replace(may_last, &graph.locations[location].stage.profile, &way.value);
                good.extend(task.smt.is_ruled_out(lasts)?.then_some(way));
            }
            found[location] = trusted(task, graph, location, &good)?;
            is_ranked[location] = open.is_empty() || found[location].is_some();
            goes_on |= is_ranked[location];
        }
    }
    Ok(found)
}
