//! Upper bounds that rest on all plays. The states from which some play breaks the claim are left out of `reach`, and all
//! that the bounds need say is that the claim holds. Only after a judge's ruling do they say what the judge may get.

use super::fixed_points::FixedPoint;
use super::roles::Role;
use crate::engines::symbolic::bounds::Bound;
use crate::engines::symbolic::graph::locations::Edge;
use crate::engines::symbolic::graph::measures::{Measure, along, heights, links};
use crate::engines::symbolic::probes::Probe;
use crate::engines::symbolic::reach::Reach;
use crate::engines::symbolic::task::Task;
use crate::evidence::upper::Layer;
use crate::smt::stuck::Searched;
use crate::smt::terms::{FALSE, Formula, Id, Range, TRUE};
use mpl_cert_format::strategies::{FOLLOWING, LEFT};

pub struct AllPlays<'a, 'p> {
    solver: FixedPoint<'a, 'p>,
    /// For each location that comes after a ruling, the judge who made it.
    judges: Vec<Option<usize>>,
    /// Variables for the numbers in a judge's order. Its last is below 0 if the agent leaves.
    keys: Vec<Id>,
    /// For each location after a ruling: that some play from it gives those.
    gives: Vec<Formula>,
}

impl<'a, 'p> AllPlays<'a, 'p> {
    /// `None` if the locations do not tell play before a ruling from play after it.
    pub fn new(task: &mut Task<'p>, solver: FixedPoint<'a, 'p>) -> Searched<Option<Self>> {
        let graph = solver.graph;
        let Some(judges) = task.judges_before(graph) else { return Ok(None) };
        let most_keys = task.program.preferences.iter().map(|preference| preference.keys.len()).max().unwrap_or(0);
        let keys = (0..most_keys).map(|_| task.smt.unknown(Range { integer: false, low: None, high: None })).collect();
        let mut plays = AllPlays { solver, judges, keys, gives: Vec::new() };
        plays.gives = plays.solver.solve(task, &mut |task, at, gives| {
            let (location, Some(judge)) = (&graph.locations[at], plays.judges[at]) else { return Ok((vec![], FALSE)) };
            let edges = task.edges_played(location);
            let formula = plays.giving(task, &edges, judge, gives)?;
            Ok(([&location.stage.profile[..], &task.outcome].concat(), formula))
        })?;
        Ok(Some(plays))
    }

    fn keys_of(&self, task: &Task, judge: usize) -> &[Id] {
        &self.keys[..task.program.preferences[judge].keys.len()]
    }

    /// That some play along these edges gives a judge its keys. If it ends there, it has the arbitrary outcome.
    fn giving(&self, task: &mut Task<'p>, edges: &[Edge], judge: usize, gives: &[Formula]) -> Searched<Formula> {
        let mut ways = Vec::new();
        for Edge { when, state, to } in edges {
            let then = match to {
                Some(to) => task.formula_in(state, gives[*to]),
                None => {
                    let values = task.keys_at_the_outcome(judge)?;
                    let are_given = task.smt.same(&self.keys[..values.len()], &values);
                    let allowed = task.allowed_as_far_as(state, &values)?;
                    task.smt.all([allowed, are_given])
                }
            };
            ways.push(task.smt.all([*when, then]));
        }
        Ok(task.smt.any(ways))
    }

    fn leaves(&self, task: &mut Task, judge: usize) -> Formula {
        let (last, zero) = (self.keys_of(task, judge).last().expect("a judge has a tie-break"), task.smt.constant(0));
        !task.smt.at_least(*last, zero)
    }

    /// That a way on from before any ruling gives an outcome that the claim excludes.
    fn breaking(&self, task: &mut Task<'p>, edges: &[Edge]) -> Searched<Formula> {
        let mut ways = Vec::new();
        for Edge { when, state, to } in edges {
            let then = match to.map(|to| (to, self.judges[to])) {
                None => {
                    let unwanted = task.unwanted()?;
                    let allowed = task.allowed_as_far_as(state, &[unwanted.node()])?;
                    task.smt.all([allowed, unwanted])
                }
                Some((_, None)) => FALSE,
                Some((to, Some(judge))) => {
                    let both = [task.formula_in(state, self.gives[to]), self.leaves(task, judge)];
                    task.smt.all(both)
                }
            };
            ways.push(task.smt.all([*when, then]));
        }
        Ok(task.smt.any(ways))
    }

    /// That the claim fails by what is done at a location, for some values of the variables.
    fn failing(&self, task: &mut Task<'p>, at: usize) -> Searched<(Vec<Id>, Formula)> {
        let location = &self.solver.graph.locations[at];
        let own = [&task.outcome[..], &self.keys].concat();
        let judge = match task.role_at(location) {
            _ if self.judges[at].is_some() => return Ok((Vec::new(), FALSE)),
            Role::Judge(judge) => judge,
            _ => {
                let edges = task.edges_played(location);
                return Ok((own, self.breaking(task, &edges)?));
            }
        };
        let (left, following) = (task.edges_after(location, LEFT), task.edges_after(location, FOLLOWING));
        let (others, count) = (task.smt.like(&own), self.keys_of(task, judge).len());
        let by_following = self.giving(task, &following, judge, &self.gives)?;
        let pays = [
            self.giving(task, &left, judge, &self.gives)?,
            self.leaves(task, judge),
            task.smt.replace(by_following, &own, &others),
            task.lexically_at_least(&self.keys[..count], &others[task.outcome.len()..][..count]),
        ];
        let either = [task.smt.all(pays), self.breaking(task, &following)?];
        Ok(([own, others].concat(), task.smt.any(either)))
    }

    /// `faulty` has the states from which some play may be a fault or break the claim, and `at_start` such cases.
    pub fn reach(&self, task: &mut Task<'p>) -> Searched<Reach> {
        let graph = self.solver.graph;
        let mut reach = Reach::of_single_steps(task, graph)?;
        let onward = |task: &mut Task, edges: &[Edge], bad: &[Formula]| -> Vec<Formula> {
            let ahead = |edge: &Edge| {
                let there = task.formula_in(&edge.state, bad[edge.to?]);
                Some(task.smt.all([edge.when, there]))
            };
            edges.iter().filter_map(ahead).collect()
        };
        reach.faulty = self.solver.solve(task, &mut |task, at, bad| {
            let (location, (variables, fails)) = (&graph.locations[at], self.failing(task, at)?);
            let ways = onward(task, &location.edges, bad).into_iter().chain([fails, reach.faulty[at]]);
            Ok(([&location.stage.profile[..], &variables].concat(), task.smt.any(ways)))
        })?;
        let at_once = [reach.at_start, self.breaking(task, &graph.entries)?];
        let ways = onward(task, &graph.entries, &reach.faulty).into_iter().chain(at_once);
        reach.at_start = task.smt.any(ways);
        Ok(reach)
    }

    /// `None` if play is not shown to end where it must. `of_all_play` falls whatever is played.
    pub fn layers(&self, task: &mut Task<'p>, of_all_play: Option<&Measure>) -> Searched<Option<Vec<Layer>>> {
        let graph = self.solver.graph;
        let bounds = (0..graph.locations.len()).map(|at| self.bound(task, at)).collect::<Searched<_>>()?;
        if let Some(measure) = of_all_play {
            return Ok(Some(vec![Layer { bounds, measure: measure.clone(), excludes_worst: true, squeeze: None }]));
        }
        let must_end = self.must_end(task);
        if !task.program.endless_worst || !task.claim.about.as_ref().is_some_and(|about| about.property.is_dominance())
        {
            return Ok(None);
        }
        let nodes: Vec<_> = graph.locations.iter().map(|location| &location.state).collect();
        let own_links = links(task, graph).into_iter().filter(|link| must_end[link.from]).collect();
        let Some(measure) = along(task, &nodes, own_links)? else { return Ok(None) };
        let of_ending = |&ends: &bool| Bound { formula: TRUE, probes: Vec::new(), allows_worst: !ends };
        let ending =
            Layer { bounds: must_end.iter().map(of_ending).collect(), measure, excludes_worst: true, squeeze: None };
        // A play with a proper outcome ends, so within a loop this stage need not fall.
        let heights = heights(nodes.len(), &graph.links().collect::<Vec<_>>());
        let tuples = heights.into_iter().map(|height| vec![task.smt.constant(height)]).collect();
        let measure = Measure { steps: vec![task.smt.constant(1)], tuples };
        Ok(Some(vec![ending, Layer { bounds, measure, excludes_worst: false, squeeze: None }]))
    }

    /// The locations after a ruling that the agent follows, and after play was not stopped.
    fn must_end(&self, task: &mut Task) -> Vec<bool> {
        let graph = self.solver.graph;
        let (mut marked, mut pending) = (vec![false; graph.locations.len()], Vec::new());
        for location in &graph.locations {
            let edges = match task.role_at(location) {
                Role::Careless => continue,
                Role::Judge(_) => task.edges_after(location, FOLLOWING),
                Role::Stopper => task.edges_played(location),
            };
            pending.extend(edges.iter().filter_map(|edge| edge.to));
        }
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut marked[next], true) {
                pending.extend(graph.locations[next].edges.iter().filter_map(|edge| edge.to));
            }
        }
        marked
    }

    fn bound(&self, task: &mut Task<'p>, at: usize) -> Searched<Bound> {
        let mut holds = vec![match self.judges[at] {
            None => !task.unwanted()?,
            Some(judge) => {
                let values = task.keys_at_the_outcome(judge)?;
                task.smt.replace(self.gives[at], &self.keys[..values.len()], &values)
            }
        }];
        // The stopper comes last among the agents, and its one key is below 0 if it has stopped play.
        let last = task.program.agents - 1;
        if last >= task.program.careless && task.program.preferences[last].keys.len() == 1 {
            let (key, zero) = (task.keys_at_the_outcome(last)?[0], task.smt.constant(0));
            holds.push(task.smt.at_least(key, zero));
        }
        let probe = match task.role_at(&self.solver.graph.locations[at]) {
            Role::Careless => None,
            Role::Judge(_) => Some(FOLLOWING),
            Role::Stopper => Some(0),
        };
        let probes = probe.map(|value| Probe { mover: Some(0), moves: vec![task.smt.constant(value)] });
        Ok(Bound { formula: task.smt.all(holds), probes: Vec::from_iter(probes), allows_worst: false })
    }
}
