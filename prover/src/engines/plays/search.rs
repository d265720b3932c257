//! Asks the solver for a play with a wanted outcome, in a game without cycles. Each location has its own copy of the
//! state, so the question is as large as the game. At a judge it asks for two plays, of which leaving is the better.

use super::roles::Role;
use crate::engines::symbolic::graph::locations::{Edge, Graph};
use crate::engines::symbolic::task::Task;
use crate::game::Game;
use crate::smt::model::Model;
use crate::smt::stuck::Searched;
use crate::smt::terms::{FALSE, Formula, Id};
use mpl_cert_format::program::{Role as Class, Slot};
use mpl_cert_format::strategies::{FOLLOWING, LEFT};

/// The copy of a location in one of the two plays.
#[derive(Clone, Default)]
struct Stop {
    /// The cells that matter there and are not known, each with its copy.
    cells: Vec<(Slot, Id)>,
    profile: Vec<Id>,
    /// That play goes on from here as wanted, and by which location.
    ways: Ways,
    /// At a judge, the same for the play in which the agent follows.
    following: Ways,
    holds: Formula,
}

type Ways = Vec<(Formula, Option<usize>)>;

/// A location that a play passes, with constants.
pub struct Visit {
    pub location: usize,
    /// That the arbitrary state is the one there.
    pub is_here: Formula,
    pub profile: Vec<Id>,
}

pub struct Play {
    pub visits: Vec<Visit>,
    pub outcome: Vec<Id>,
}

pub struct Search<'s, 'p> {
    game: &'s Game<'p>,
    graph: &'s Graph<'p>,
    /// For the main play and for the one that follows after a ruling: the locations, and the outcome.
    stops: [Vec<Stop>; 2],
    outcomes: [Vec<Id>; 2],
    entries: Ways,
    /// That the main play has an outcome as wanted.
    pub formula: Formula,
}

impl<'s, 'p> Search<'s, 'p> {
    /// `wanted` is about the arbitrary outcome.
    pub fn new(task: &mut Task<'p>, game: &'s Game<'p>, graph: &'s Graph<'p>, wanted: Formula) -> Searched<Self> {
        let outcomes = [task.outcome.clone(), task.smt.like(&task.outcome.clone())];
        let stops = [(); 2].map(|()| vec![Stop::default(); graph.locations.len()]);
        let mut search = Search { game, graph, stops, outcomes, entries: Vec::new(), formula: FALSE };
        let order = graph.backwards(|_| false).expect("there is no cycle");
        let has_judges = graph.locations.iter().any(|location| matches!(task.role_at(location), Role::Judge(_)));
        for play in [1, 0].into_iter().filter(|&play| play == 0 || has_judges) {
            for &at in &order {
                search.stops[play][at] = search.stop(task, play, at)?;
            }
        }
        search.entries = search.ways(task, 0, &graph.entries, &[], &[])?;
        let gets_there = task.smt.any(search.entries.iter().map(|(way, _)| *way));
        search.formula = task.smt.all([gets_there, wanted]);
        Ok(search)
    }

    fn stop(&self, task: &mut Task<'p>, play: usize, at: usize) -> Searched<Stop> {
        let location = &self.graph.locations[at];
        let live = self.game.cuts[location.cut].live.iter().map(|number| task.program.cells[number]);
        let slots: Vec<_> = live
            .filter(|cell| cell.role == Class::Var && !location.state.contains_key(&cell.slot))
            .map(|cell| cell.slot)
            .collect();
        let old: Vec<_> = slots.iter().map(|slot| task.anywhere[slot]).chain(location.stage.profile.clone()).collect();
        let new = task.smt.like(&old);
        let mut stop = Stop { cells: slots.into_iter().zip(new.clone()).collect(), ..Stop::default() };
        let mut conditions = Vec::new();
        let edges = match task.role_at(location) {
            Role::Judge(_) if play == 1 => Vec::new(),
            Role::Judge(judge) => {
                let (following, keys) = (task.edges_after(location, FOLLOWING), task.keys_at_the_outcome(judge)?);
                stop.following = self.ways(task, 1, &following, &old, &new)?;
                let mut renaming = task.smt.substitution(&self.outcomes[0], &self.outcomes[1]);
                let by_following = task.smt.in_terms(&mut renaming, &keys);
                conditions.push(task.lexically_at_least(&keys, &by_following));
                conditions.push(task.smt.any(stop.following.iter().map(|(way, _)| *way)));
                stop.profile = vec![task.smt.constant(LEFT)];
                task.edges_after(location, LEFT)
            }
            Role::Stopper => {
                stop.profile = vec![task.smt.constant(0)];
                task.edges_played(location)
            }
            Role::Careless => {
                stop.profile = new[stop.cells.len()..].to_vec();
                location.edges.clone()
            }
        };
        stop.ways = self.ways(task, play, &edges, &old, &new)?;
        conditions.push(task.smt.any(stop.ways.iter().map(|(way, _)| *way)));
        Ok(Stop { holds: task.smt.all(conditions), ..stop })
    }

    fn ways(&self, task: &mut Task<'p>, play: usize, edges: &[Edge], old: &[Id], new: &[Id]) -> Searched<Ways> {
        let (mut copying, mut ways) = (task.smt.substitution(old, new), Ways::new());
        for Edge { when, state, to } in edges {
            let (arrives, then) = match to {
                Some(to) => {
                    let next = &self.stops[play][*to];
                    let (held, copies): (Vec<_>, Vec<_>) =
                        next.cells.iter().map(|&(slot, copy)| (task.held(state, slot), copy)).unzip();
                    (task.smt.same(&held, &copies), next.holds)
                }
                None => {
                    let outcome = &self.outcomes[play];
                    let allowed = task.surely(&task.with_outcome(state, outcome), [&task.program.post])?;
                    (allowed, task.typed_outcome(outcome))
                }
            };
            let taken = task.smt.all([*when, arrives]);
            let taken = task.smt.in_formula(&mut copying, taken);
            ways.push((task.smt.all([taken, then]), *to));
        }
        Ok(ways)
    }

    /// The main play of a model of the formula, and the one in which the agent follows from the ruling on.
    pub fn plays(&self, task: &mut Task, model: &mut Model) -> (Play, Option<Play>) {
        let main = self.walk(task, 0, &self.entries, model);
        let judged =
            main.visits.iter().map(|visit| &self.stops[0][visit.location]).find(|stop| !stop.following.is_empty());
        let following = judged.map(|stop| self.walk(task, 1, &stop.following, model));
        (main, following)
    }

    fn walk<'w>(&'w self, task: &mut Task, play: usize, mut ways: &'w Ways, model: &mut Model) -> Play {
        let mut visits = Vec::new();
        while let Some(&(_, Some(location))) = ways.iter().find(|(way, _)| task.smt.holds(model, *way)) {
            let stop = &self.stops[play][location];
            let (cells, copies): (Vec<_>, Vec<_>) =
                stop.cells.iter().map(|(slot, copy)| (task.anywhere[slot], *copy)).unzip();
            let values = task.smt.constants(model, &copies);
            let (is_here, profile) = (task.smt.same(&cells, &values), task.smt.constants(model, &stop.profile));
            visits.push(Visit { location, is_here, profile });
            ways = &stop.ways;
        }
        Play { visits, outcome: task.smt.constants(model, &self.outcomes[play]) }
    }

    /// The variables of the moves and the outcomes of a model's plays, and that those same ways are taken.
    pub fn along(&self, task: &mut Task, model: &mut Model) -> (Vec<Id>, Formula) {
        let (mut variables, mut taken) = (Vec::new(), vec![self.formula]);
        let mut pending = vec![(0, &self.entries)];
        while let Some((play, ways)) = pending.pop() {
            let Some(&(way, to)) = ways.iter().find(|(way, _)| task.smt.holds(model, *way)) else { continue };
            taken.push(way);
            let Some(stop) = to.map(|to| &self.stops[play][to]) else {
                variables.extend(&self.outcomes[play]);
                continue;
            };
            variables.extend(stop.profile.iter().filter(|&&term| task.smt.as_constant(term).is_none()));
            pending.extend([(1, &stop.following), (play, &stop.ways)]);
        }
        (variables, task.smt.all(taken))
    }
}
