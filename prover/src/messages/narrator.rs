//! Tells, move by move, why a claim fails in one case of a game whose locations form no cycle.

use crate::engines::symbolic::graph::locations::{Edge, Graph};
use crate::engines::symbolic::pieces::Pieces;
use crate::engines::symbolic::probes::Scrutiny;
use crate::engines::symbolic::reach::Reach;
use crate::engines::symbolic::running::Stage;
use crate::engines::symbolic::wpre::{Demand, Wpre};
use crate::evaluate::places;
use crate::messages::story::{Ending, Scene, Story};
use crate::smt::model::Model;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{FALSE, Formula};
use mpl_cert_format::program::Role;
use mpl_check::symbolic::evaluator::State;

/// A location with constants in all the cells that matter, and a profile that is played there.
pub struct Visit {
    pub location: usize,
    pub model: Model,
}

/// A story, with what it takes to draw it.
pub struct Narrative {
    pub story: Story,
    /// One for each scene.
    pub visits: Vec<Visit>,
    /// The last visit, with the profile that pays or that leads to no equilibrium.
    pub objection: Option<Model>,
}

pub struct Narrator<'t, 'w, 'p> {
    pub wpre: &'t mut Wpre<'w, 'p>,
    pub graph: &'t Graph<'p>,
}

impl Narrator<'_, '_, '_> {
    /// `is_equilibrium` says whether an outcome that meets `target` is an equilibrium outcome. If not, the story tells
    /// what stops one.
    pub fn tell(&mut self, order: &[usize], target: Formula, is_equilibrium: bool) -> Searched<Narrative> {
        order.iter().try_for_each(|&location| self.wpre.solve_location(location, &Demand::EVERYTHING))?;
        let equilibria = self.outcomes_after(&self.graph.entries, &mut Model::default())?;
        let mut story = Story {
            equilibria: self.words_for(&equilibria),
            scenes: Vec::new(),
            outcome: None,
            ending: Ending::NoPlay,
        };
        let (cells, task) = (self.wpre.task.outcome.clone(), &mut *self.wpre.task);
        if is_equilibrium {
            let both = [task.in_pieces(&equilibria), target];
            let both = task.smt.all(both);
            let mut model = task.simple_model(both, &cells)?.ok_or(Stuck::Nonlinear)?;
            (story.outcome, story.ending) = (Some(task.describe_outcome(&mut model)), Ending::Equilibrium);
            let visits = self.equilibrium_play(model)?;
            return Ok(self.narrative(story, visits, None));
        }
        let mut visits = self.play_towards(order, target)?.unwrap_or_default();
        // The outcome is allowed at the end, and is no equilibrium outcome at the start. Somewhere, it stops being one.
        while let Some(mut visit) = visits.pop() {
            if let Some((ending, objection)) = self.objection(&mut visit)? {
                (story.outcome, story.ending) = (Some(self.wpre.task.describe_outcome(&mut visit.model)), ending);
                visits.push(visit);
                return Ok(self.narrative(story, visits, Some(objection)));
            }
        }
        Ok(self.narrative(story, visits, None))
    }

    fn narrative(&mut self, story: Story, mut visits: Vec<Visit>, objection: Option<Model>) -> Narrative {
        let scenes = visits.iter_mut().map(|visit| self.scene(visit)).collect();
        Narrative { story: Story { scenes, ..story }, visits, objection }
    }

    /// Whether the profile of a model is known to be played in some equilibrium of its subgame.
    pub fn is_equilibrium_profile(&mut self, location: usize, model: &mut Model) -> Searched<bool> {
        let (solved, task) = (&self.wpre.solved[&location], &mut *self.wpre.task);
        let mut ways = Vec::new();
        for (stable, moves) in &solved.options {
            let is_played = task.smt.same(&solved.profile, moves);
            ways.push(task.smt.all([*stable, is_played]));
        }
        let (is_stable, outcome) = (task.smt.any(ways), task.outcome.clone());
        Ok(task.completed(model, is_stable, &outcome)?.is_some())
    }

    /// The moves that lead to a fault, and the statement of the last choice before it.
    pub fn way_to_a_fault(&mut self, reach: &Reach) -> Searched<Vec<Scene>> {
        let graph = self.graph;
        let visits = self.follow(Model::default(), &mut |narrator, number| {
            let (task, location) = (&mut *narrator.wpre.task, &graph.locations[number]);
            let (on_the_way, ahead) =
                (task.smt.all([location.stage.in_menus, !location.sound]), reach.ahead(task, &location.edges)?);
            Ok(task.smt.any([on_the_way, ahead]))
        })?;
        let variables = &self.wpre.task.program.variables;
        let is_told = |visit: &Visit| {
            !places::is_derived(&variables[graph.locations[visit.location].stage.movers[0].cells[0].variable])
        };
        Ok(visits.into_iter().filter(is_told).map(|mut visit| self.scene(&mut visit)).collect())
    }

    fn words_for(&mut self, pieces: &Pieces) -> Option<String> {
        (!pieces.is_empty()).then(|| self.wpre.task.describe_set(pieces))
    }

    /// The equilibrium outcomes after whichever of some edges a model takes.
    pub fn outcomes_after(&mut self, edges: &[Edge], model: &mut Model) -> Searched<Pieces> {
        let Some(edge) = edges.iter().find(|edge| self.wpre.task.smt.holds(model, edge.when)) else {
            return Ok(Pieces::new());
        };
        let (pieces, task) = (self.wpre.pieces_after(edge)?, &mut *self.wpre.task);
        let mut unknowns: Vec<_> = pieces
            .iter()
            .flat_map(|(guard, outcome)| outcome.iter().copied().chain([guard.node()]))
            .flat_map(|node| task.smt.unknowns_in(node))
            .collect();
        unknowns.retain(|unknown| !task.outcome.contains(unknown));
        let values = task.smt.constants(model, &unknowns);
        let mut known = task.smt.substitution(&unknowns, &values);
        let pieces = pieces
            .iter()
            .map(|(guard, outcome)| (task.smt.in_formula(&mut known, *guard), task.smt.in_terms(&mut known, outcome)))
            .collect();
        let pieces = task.smt.merged(pieces);
        task.tidy_pieces(pieces)
    }

    /// Plays from the start, each time with a simple profile that meets what `wanted` says of the location, for as long
    /// as there is one. The model gives the outcome.
    fn follow(
        &mut self,
        mut model: Model,
        wanted: &mut dyn FnMut(&mut Self, usize) -> Searched<Formula>,
    ) -> Searched<Vec<Visit>> {
        let (graph, mut visits) = (self.graph, Vec::new());
        let mut edges = &graph.entries;
        while let Some(Edge { state, to: Some(to), .. }) =
            edges.iter().find(|edge| self.wpre.task.smt.holds(&mut model, edge.when))
        {
            self.wpre.task.move_model(&mut model, state);
            let (condition, profile) = (wanted(self, *to)?, &graph.locations[*to].stage.profile);
            let Some(found) = self.wpre.task.completed(&mut model, condition, profile)? else { break };
            (model, edges) = (found, &graph.locations[*to].edges);
            visits.extend((!profile.is_empty()).then(|| Visit { location: *to, model: model.clone() }));
        }
        Ok(visits)
    }

    fn equilibrium_play(&mut self, model: Model) -> Searched<Vec<Visit>> {
        self.follow(model, &mut |narrator, location| {
            let solved = &narrator.wpre.solved[&location];
            Ok(narrator.wpre.task.smt.same(&solved.profile, &solved.moves))
        })
    }

    /// A play, in equilibrium or not, whose end allows an outcome that meets `target`.
    fn play_towards(&mut self, order: &[usize], target: Formula) -> Searched<Option<Vec<Visit>>> {
        let graph = self.graph;
        // For each location: that some play from it allows the outcome; first with the profile, then with any.
        let (mut with_profile, mut possible) = (vec![FALSE; order.len()], vec![FALSE; order.len()]);
        for &number in order {
            with_profile[number] = self.leads_on(&graph.locations[number].edges, &possible, target)?;
            let task = &mut *self.wpre.task;
            let outer = task.smt.enter(graph.locations[number].context);
            let found = task
                .smt
                .possible(&graph.locations[number].stage.profile, with_profile[number])
                .and_then(|found| task.smt.simplified(found));
            task.smt.leave(outer);
            possible[number] = found?;
        }
        let at_start = self.leads_on(&graph.entries, &possible, target)?;
        let cells = self.wpre.task.outcome.clone();
        let Some(model) = self.wpre.task.simple_model(at_start, &cells)? else { return Ok(None) };
        self.follow(model, &mut |_, location| Ok(with_profile[location])).map(Some)
    }

    fn leads_on(&mut self, edges: &[Edge], possible: &[Formula], target: Formula) -> Searched<Formula> {
        let mut each = Vec::new();
        for edge in edges {
            let then = match edge.to {
                Some(to) => self.wpre.task.formula_in(&edge.state, possible[to]),
                None => {
                    let allowed = self.wpre.pieces_after(edge)?;
                    let allowed = self.wpre.task.in_pieces(&allowed);
                    self.wpre.task.smt.all([allowed, target])
                }
            };
            each.push(self.wpre.task.smt.all([edge.when, then]));
        }
        Ok(self.wpre.task.smt.any(each))
    }

    /// What keeps the outcome from being an equilibrium outcome at a visit, unless another profile makes it one.
    fn objection(&mut self, Visit { location, model }: &mut Visit) -> Searched<Option<(Ending, Model)>> {
        let holds = self.wpre.task.in_pieces(&self.wpre.solved[location].pieces);
        let location = &self.graph.locations[*location];
        if self.wpre.task.smt.holds(model, holds) {
            return Ok(None);
        }
        let Scrutiny { mut objections, .. } =
            self.wpre.scrutiny(&location.stage, self.wpre.game.cuts[location.cut].next)?;
        // A subgame with no equilibrium is an objection of every mover too, but not one of a gain.
        objections.rotate_right(1);
        for objection in objections {
            let Some(mut other) = self.wpre.task.completed(model, objection.holds, &objection.variables)? else {
                continue;
            };
            let after = self.outcomes_after(&location.edges, &mut other)?;
            let (task, movers) = (&*self.wpre.task, &location.stage.movers);
            let ending = match objection.mover {
                None => Ending::NoEquilibriumAfter(
                    movers.iter().map(|mover| task.describe_move(mover, &mut other)).collect(),
                ),
                Some(mover) => Ending::Deviation {
                    mover,
                    instead: task.describe_place(&movers[mover], &mut other),
                    gets: self.wpre.task.describe_set(&after),
                },
            };
            return Ok(Some((ending, other)));
        }
        Ok(None)
    }

    fn scene(&mut self, Visit { location, model }: &mut Visit) -> Scene {
        let (task, location) = (&*self.wpre.task, &self.graph.locations[*location]);
        let Stage { movers, .. } = &location.stage;
        Scene {
            statement: self.wpre.game.cuts[location.cut].statement,
            state: task.describe(&State::new(), model, |number, role| {
                role == Role::Var && self.wpre.game.cuts[location.cut].live.contains(number)
            }),
            moves: movers
                .iter()
                .map(|mover| (task.mover_name(mover, model), task.describe_place(mover, model)))
                .collect(),
        }
    }
}
