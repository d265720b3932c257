//! Tells, move by move, why a claim fails in one case of a game whose locations form no cycle.

use super::arithmetic::model::Model;
use super::arithmetic::terms::{FALSE, Formula, Id, TRUE};
use super::bounds::probes::Scrutiny;
use super::bounds::reach::Reach;
use super::graph::locations::{Edge, Graph};
use super::lab::{Lab, Pieces, Searched, Stuck};
use super::running::Stage;
use super::wpre::predicates::{Demand, Wpre};
use crate::messages::story::{Ending, Scene, Story};
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::Role;
use mpl_check::symbolic::evaluator::State;

/// A location with constants in all the cells that matter, and a profile that is played there.
pub struct Visit {
    pub location: usize,
    pub model: Model,
}

/// A story, with what it takes to draw it.
pub struct Tale {
    pub story: Story,
    /// One for each scene.
    pub visits: Vec<Visit>,
    /// The last visit, with the profile that pays or that leads to no equilibrium.
    pub objection: Option<Model>,
}

pub struct Teller<'t, 'w, 'p> {
    pub wpre: &'t mut Wpre<'w, 'p>,
    pub graph: &'t Graph<'p>,
}

impl Teller<'_, '_, '_> {
    /// `is_equilibrium` says whether an outcome that meets `target` is an equilibrium outcome. If not, the story tells
    /// what stops one.
    pub fn tell(&mut self, order: &[usize], target: Formula, is_equilibrium: bool) -> Searched<Tale> {
        order.iter().try_for_each(|&location| self.wpre.solve_location(location, &Demand::EVERYTHING))?;
        let equilibria = self.outcomes_after(&self.graph.entries, &mut Model::default())?;
        let mut story = Story {
            equilibria: self.words_for(&equilibria),
            scenes: Vec::new(),
            outcome: None,
            ending: Ending::NoPlay,
        };
        let (cells, lab) = (self.wpre.lab.outcome.clone(), &mut *self.wpre.lab);
        if is_equilibrium {
            let both = [lab.in_pieces(&equilibria), target];
            let both = lab.all(both);
            let mut model = lab.simple_model(both, &cells)?.ok_or(Stuck::TooHard)?;
            (story.outcome, story.ending) = (Some(lab.describe_outcome(&mut model)), Ending::Equilibrium);
            let visits = self.equilibrium_play(model)?;
            return Ok(self.tale(story, visits, None));
        }
        let mut visits = self.play_towards(order, target)?.unwrap_or_default();
        // The outcome is allowed at the end, and is no equilibrium outcome at the start. Somewhere, it stops being one.
        while let Some(mut visit) = visits.pop() {
            if let Some((ending, objection)) = self.objection(&mut visit)? {
                (story.outcome, story.ending) = (Some(self.wpre.lab.describe_outcome(&mut visit.model)), ending);
                visits.push(visit);
                return Ok(self.tale(story, visits, Some(objection)));
            }
        }
        Ok(self.tale(story, visits, None))
    }

    fn tale(&mut self, story: Story, mut visits: Vec<Visit>, objection: Option<Model>) -> Tale {
        let scenes = visits.iter_mut().map(|visit| self.scene(visit)).collect();
        Tale { story: Story { scenes, ..story }, visits, objection }
    }

    /// Whether the profile of a model is known to be played in some equilibrium of its subgame.
    pub fn is_equilibrium_profile(&mut self, location: usize, model: &mut Model) -> Searched<bool> {
        let (solved, lab) = (&self.wpre.solved[&location], &mut *self.wpre.lab);
        let mut ways = Vec::new();
        for (stable, moves) in &solved.options {
            let is_played = lab.same(&solved.profile, moves);
            ways.push(lab.all([*stable, is_played]));
        }
        let (is_stable, outcome) = (lab.any(ways), lab.outcome.clone());
        Ok(lab.completed(model, is_stable, &outcome)?.is_some())
    }

    /// The moves that lead to a fault, and the statement of the last choice before it.
    pub fn way_to_a_fault(&mut self, reach: &Reach) -> Searched<Vec<Scene>> {
        let graph = self.graph;
        let visits = self.follow(Model::default(), &mut |teller, number| {
            let (lab, location) = (&mut *teller.wpre.lab, &graph.locations[number]);
            let (on_the_way, ahead) =
                (lab.all([location.stage.in_menus, !location.sound]), reach.ahead(lab, &location.edges)?);
            Ok(lab.any([on_the_way, ahead]))
        })?;
        Ok(visits.into_iter().map(|mut visit| self.scene(&mut visit)).collect())
    }

    fn words_for(&mut self, pieces: &Pieces) -> Option<String> {
        (!pieces.is_empty()).then(|| self.wpre.lab.describe_set(pieces))
    }

    /// The equilibrium outcomes after whichever of some edges a model takes.
    pub fn outcomes_after(&mut self, edges: &[Edge], model: &mut Model) -> Searched<Pieces> {
        let Some(edge) = edges.iter().find(|edge| self.wpre.lab.holds(model, edge.when)) else {
            return Ok(Pieces::new());
        };
        let (pieces, lab) = (self.wpre.pieces_after(edge)?, &mut *self.wpre.lab);
        let mut unknowns: Vec<_> = pieces
            .iter()
            .flat_map(|(guard, outcome)| outcome.iter().copied().chain([guard.node()]))
            .flat_map(|node| lab.unknowns_in(node))
            .collect();
        unknowns.retain(|unknown| !lab.outcome.contains(unknown));
        let values = lab.constants(model, &unknowns);
        let mut known = lab.substitution(&unknowns, &values);
        let pieces = pieces
            .iter()
            .map(|(guard, outcome)| (lab.in_formula(&mut known, *guard), lab.in_terms(&mut known, outcome)))
            .collect();
        let pieces = lab.merged(pieces);
        lab.tidy_pieces(pieces)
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
            edges.iter().find(|edge| self.wpre.lab.holds(&mut model, edge.when))
        {
            let lab = &mut *self.wpre.lab;
            let written =
                lab.var_cells.iter().filter_map(|cell| Some((lab.anywhere[&cell.slot], *state.get(&cell.slot)?)));
            let values: Vec<_> = written.map(|(cell, term)| (cell, lab.value(&mut model, term))).collect();
            values.into_iter().for_each(|(cell, value)| model.set(cell, value));
            let (condition, profile) = (wanted(self, *to)?, &graph.locations[*to].stage.profile);
            let Some(found) = self.wpre.lab.completed(&mut model, condition, profile)? else { break };
            (model, edges) = (found, &graph.locations[*to].edges);
            visits.extend((!profile.is_empty()).then(|| Visit { location: *to, model: model.clone() }));
        }
        Ok(visits)
    }

    fn equilibrium_play(&mut self, model: Model) -> Searched<Vec<Visit>> {
        self.follow(model, &mut |teller, location| {
            let solved = &teller.wpre.solved[&location];
            Ok(teller.wpre.lab.same(&solved.profile, &solved.moves))
        })
    }

    /// A play, in equilibrium or not, whose end allows an outcome that meets `target`.
    fn play_towards(&mut self, order: &[usize], target: Formula) -> Searched<Option<Vec<Visit>>> {
        let graph = self.graph;
        // For each location: that some play from it allows the outcome; first with the profile, then with any.
        let (mut with_profile, mut possible) = (vec![FALSE; order.len()], vec![FALSE; order.len()]);
        for &number in order {
            with_profile[number] = self.leads_on(&graph.locations[number].edges, &possible, target)?;
            let lab = &mut *self.wpre.lab;
            let outer = lab.enter(graph.locations[number].context);
            let found = lab
                .possible(&graph.locations[number].stage.profile, with_profile[number])
                .and_then(|found| lab.simplified(found));
            lab.leave(outer);
            possible[number] = found?;
        }
        let at_start = self.leads_on(&graph.entries, &possible, target)?;
        let cells = self.wpre.lab.outcome.clone();
        let Some(model) = self.wpre.lab.simple_model(at_start, &cells)? else { return Ok(None) };
        self.follow(model, &mut |_, location| Ok(with_profile[location])).map(Some)
    }

    fn leads_on(&mut self, edges: &[Edge], possible: &[Formula], target: Formula) -> Searched<Formula> {
        let mut each = Vec::new();
        for edge in edges {
            let then = match edge.to {
                Some(to) => self.wpre.lab.formula_in(&edge.state, possible[to]),
                None => {
                    let allowed = self.wpre.pieces_after(edge)?;
                    let allowed = self.wpre.lab.in_pieces(&allowed);
                    self.wpre.lab.all([allowed, target])
                }
            };
            each.push(self.wpre.lab.all([edge.when, then]));
        }
        Ok(self.wpre.lab.any(each))
    }

    /// What keeps the outcome from being an equilibrium outcome at a visit, unless another profile makes it one.
    fn objection(&mut self, Visit { location, model }: &mut Visit) -> Searched<Option<(Ending, Model)>> {
        let holds = self.wpre.lab.in_pieces(&self.wpre.solved[location].pieces);
        let location = &self.graph.locations[*location];
        if self.wpre.lab.holds(model, holds) {
            return Ok(None);
        }
        let Scrutiny { mut objections, .. } =
            self.wpre.scrutiny(&location.stage, self.wpre.skeleton.cuts[location.cut].next)?;
        // A subgame with no equilibrium is an objection of every mover too, but not one of a gain.
        objections.rotate_right(1);
        for objection in objections {
            let Some(mut other) = self.wpre.lab.completed(model, objection.holds, &objection.variables)? else {
                continue;
            };
            let after = self.outcomes_after(&location.edges, &mut other)?;
            let (lab, movers) = (&*self.wpre.lab, &location.stage.movers);
            let ending = match objection.mover {
                None => Ending::NoEquilibriumAfter(
                    movers.iter().map(|mover| lab.describe_move(mover, &mut other)).collect(),
                ),
                Some(mover) => Ending::Deviation {
                    mover,
                    instead: lab.describe_place(&movers[mover], &mut other),
                    gets: self.wpre.lab.describe_set(&after),
                },
            };
            return Ok(Some((ending, other)));
        }
        Ok(None)
    }

    fn scene(&mut self, Visit { location, model }: &mut Visit) -> Scene {
        let (lab, location) = (&*self.wpre.lab, &self.graph.locations[*location]);
        let Stage { movers, .. } = &location.stage;
        Scene {
            statement: self.wpre.skeleton.cuts[location.cut].statement,
            state: lab.describe(&State::new(), model, |number, role| {
                role == Role::Var && self.wpre.live[location.cut].contains(number)
            }),
            moves: movers
                .iter()
                .map(|mover| (lab.mover_name(mover, model), lab.describe_place(mover, model)))
                .collect(),
        }
    }
}

impl Lab<'_> {
    /// A model with other values for some variables, as simple as is easily done, with which it meets a formula.
    fn completed(&mut self, model: &mut Model, formula: Formula, variables: &[Id]) -> Searched<Option<Model>> {
        let mut others = self.unknowns_in(formula.node());
        others.retain(|unknown| !variables.contains(unknown));
        let values = self.constants(model, &others);
        let concrete = self.replace(formula, &others, &values);
        let Some(mut found) = self.simple_model(concrete, variables)? else { return Ok(None) };
        let mut completed = model.clone();
        variables.iter().for_each(|&variable| completed.set(variable, self.value(&mut found, variable)));
        Ok(Some(completed))
    }

    /// A model in which each of some variables in turn has a small denominator, if it can.
    fn simple_model(&mut self, mut formula: Formula, variables: &[Id]) -> Searched<Option<Model>> {
        let Some(mut best) = self.model(formula)? else { return Ok(None) };
        for &variable in variables {
            for denominator in [1, 2, 4, 10].into_iter().filter(|_| formula != TRUE) {
                let value = self.value(&mut best, variable) * Rational::from(denominator);
                let near = [value.floor(), value.ceil()]
                    .map(|top| self.terms.constant(Rational::from(top) / Rational::from(denominator)));
                let is_near = near.map(|near| self.terms.equal(variable, near));
                let is_near = self.any(is_near);
                let narrower = self.all([formula, is_near]);
                if let Some(found) = self.model(narrower).or_else(Stuck::none_if_too_hard)? {
                    (best, formula) = (found, narrower);
                    break;
                }
            }
        }
        Ok(Some(best))
    }
}
