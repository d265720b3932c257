//! Asks the solver for a play with a wanted outcome, in a game without cycles. Each location has its own copy of the
//! state, so the question is as large as the game. At a judge it asks for two plays, of which leaving is the better.

use super::roles::Role;
use crate::engines::symbolic::graph::locations::{Edge, Graph};
use crate::engines::symbolic::task::Task;
use crate::game::Game;
use crate::smt::model::Model;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{Formula, Id, TRUE};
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

#[derive(Clone)]
struct Way {
    /// That play goes this way, and on as wanted.
    holds: Formula,
    to: Option<usize>,
    /// Where play ends: that `post` allows the whole outcome, and not just the part that matters.
    is_allowed: Formula,
}

type Ways = Vec<Way>;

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
    judges: Vec<Option<usize>>,
    /// What the outcome of the main play is to meet.
    wanted: Formula,
}

impl<'s, 'p> Search<'s, 'p> {
    /// `wanted` is about the arbitrary outcome.
    pub fn new(task: &mut Task<'p>, game: &'s Game<'p>, graph: &'s Graph<'p>, wanted: Formula) -> Searched<Self> {
        let outcomes = [task.outcome.clone(), task.smt.like(&task.outcome.clone())];
        let stops = [(); 2].map(|()| vec![Stop::default(); graph.locations.len()]);
        let judges = task.judges_before(graph).ok_or(Stuck::TooMany("locations"))?;
        let mut search = Search { game, graph, stops, outcomes, entries: Vec::new(), judges, wanted };
        let order = graph.backwards(|_| false).expect("there is no cycle");
        let has_judges = graph.locations.iter().any(|location| matches!(task.role_at(location), Role::Judge(_)));
        for play in [1, 0].into_iter().filter(|&play| play == 0 || has_judges) {
            for &at in &order {
                search.stops[play][at] = search.stop(task, play, at)?;
            }
        }
        search.entries = search.ways(task, 0, None, &graph.entries, &[], &[])?;
        Ok(search)
    }

    /// Formulas of which one holds just if there are such plays. Each way from the first choice has its own, since in
    /// the derived game of dominance that picks the judge.
    pub fn questions(&self, task: &mut Task) -> Vec<Formula> {
        let mut questions = Vec::new();
        for entry in &self.entries {
            let onward = entry.to.map_or(std::slice::from_ref(entry), |first| &self.stops[0][first].ways);
            questions.extend(onward.iter().map(|way| task.smt.all([entry.holds, way.holds, self.wanted])));
        }
        questions
    }

    /// A model of the first of the questions that has one.
    pub fn model(&self, task: &mut Task) -> Searched<Option<Model>> {
        self.questions(task).into_iter().find_map(|question| task.smt.model(question).transpose()).transpose()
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
                stop.following = self.ways(task, 1, Some(judge), &following, &old, &new)?;
                let mut renaming = task.smt.substitution(&self.outcomes[0], &self.outcomes[1]);
                let by_following = task.smt.in_terms(&mut renaming, &keys);
                conditions.push(task.lexically_at_least(&keys, &by_following));
                conditions.push(task.smt.any(stop.following.iter().map(|way| way.holds)));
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
        let judge = if let Role::Judge(judge) = task.role_at(location) { Some(judge) } else { self.judges[at] };
        stop.ways = self.ways(task, play, judge, &edges, &old, &new)?;
        conditions.push(task.smt.any(stop.ways.iter().map(|way| way.holds)));
        Ok(Stop { holds: task.smt.all(conditions), ..stop })
    }

    fn ways(
        &self,
        task: &mut Task<'p>,
        play: usize,
        judge: Option<usize>,
        edges: &[Edge],
        old: &[Id],
        new: &[Id],
    ) -> Searched<Ways> {
        let (old, new) = ([old, &self.outcomes[0]].concat(), [new, &self.outcomes[play]].concat());
        let (mut copying, mut ways) = (task.smt.substitution(&old, &new), Ways::new());
        let mut what_matters = judge.map(|judge| task.keys_at_the_outcome(judge)).transpose()?.unwrap_or_default();
        what_matters.push(self.wanted.node());
        for Edge { when, state, to } in edges {
            let (arrives, then, is_allowed) = match to {
                Some(to) => {
                    let next = &self.stops[play][*to];
                    let (held, copies): (Vec<_>, Vec<_>) =
                        next.cells.iter().map(|&(slot, copy)| (task.held(state, slot), copy)).unzip();
                    (task.smt.same(&held, &copies), next.holds, TRUE)
                }
                None => {
                    let whole = task.allowed_as_far_as(state, &self.outcomes[0])?;
                    (task.allowed_as_far_as(state, &what_matters)?, TRUE, whole)
                }
            };
            let taken = task.smt.all([*when, arrives]);
            let [taken, is_allowed] = [taken, is_allowed].map(|formula| task.smt.in_formula(&mut copying, formula));
            ways.push(Way { holds: task.smt.all([taken, then]), to: *to, is_allowed });
        }
        Ok(ways)
    }

    /// The main play of a model of a question, and the one in which the agent follows from the ruling on.
    pub fn plays(&self, task: &mut Task, model: &mut Model) -> (Play, Option<Play>) {
        let main = self.walk(task, 0, &self.entries, model);
        let judged =
            main.visits.iter().map(|visit| &self.stops[0][visit.location]).find(|stop| !stop.following.is_empty());
        let following = judged.map(|stop| self.walk(task, 1, &stop.following, model));
        (main, following)
    }

    fn walk<'w>(&'w self, task: &mut Task, play: usize, mut ways: &'w Ways, model: &mut Model) -> Play {
        let mut visits = Vec::new();
        while let Some(&Way { to: Some(location), .. }) = ways.iter().find(|way| task.smt.holds(model, way.holds)) {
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

    /// Such plays with plain numbers and whole outcomes, to be shown.
    pub fn plain_plays(&self, task: &mut Task) -> Searched<Option<(Play, Option<Play>)>> {
        let Some(mut model) = self.model(task)? else { return Ok(None) };
        let (mut moves, mut taken, mut ends) = (Vec::new(), vec![self.wanted], Vec::new());
        let mut pending = vec![(0, &self.entries)];
        while let Some((play, ways)) = pending.pop() {
            let Some(way) = ways.iter().find(|way| task.smt.holds(&mut model, way.holds)) else { continue };
            taken.push(way.holds);
            ends.push(way.is_allowed);
            if let Some(stop) = way.to.map(|to| &self.stops[play][to]) {
                moves.extend(stop.profile.iter().filter(|&&term| task.smt.as_constant(term).is_none()));
                pending.extend([(1, &stop.following), (play, &stop.ways)]);
            }
        }
        let (is_taken, is_whole) = (task.smt.all(taken.clone()), task.smt.all(taken.into_iter().chain(ends)));
        let plain = task.simple_model(is_taken, &moves).or_else(Stuck::none_if_too_hard)?;
        let whole = task.completed(&mut plain.unwrap_or(model), is_whole, &self.outcomes.concat())?;
        Ok(whole.map(|mut model| self.plays(task, &mut model)))
    }
}
