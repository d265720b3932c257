//! The equilibrium plays of an unbounded game, with terms for the moves.

use crate::engines::symbolic::graph::locations::{Edge, Graph};
use crate::engines::symbolic::probes::Scrutiny;
use crate::engines::symbolic::running::Stage;
use crate::engines::symbolic::task::Task;
use crate::engines::symbolic::wpre::Wpre;
use crate::evaluate::places;
use crate::messages::notation::printer::{Binding, Name, Printer};
use crate::messages::words::Choice;
use crate::schedule::method::Estimate;
use crate::simplify::shortening::{with_constants, without_repeats};
use crate::smt::regions::Region;
use crate::smt::stuck::Searched;
use crate::smt::substitution::Substitution;
use crate::smt::terms::{FALSE, Formula, Id, TRUE};
use crate::tuning;
use mpl_cert_format::program::Cell;
use mpl_check::symbolic::evaluator::State;
use std::collections::BTreeMap;

/// Some plays that differ only in the moves that are left free.
pub struct Play {
    pub choices: Vec<Choice>,
    /// A formula of the outcome, the parameters and the free moves.
    pub outcome: String,
}

pub struct Plays {
    pub shown: Vec<Play>,
    /// `None` if they were not counted.
    pub more: Option<usize>,
}

/// The number of its first cell, and the one after its last.
type Place = (usize, usize);

/// For each choice on the way, the places that its movers write.
type Places = Vec<Vec<Place>>;

/// The equilibrium plays, by the places that they write.
pub struct Routes {
    /// That the moves are an equilibrium play with the arbitrary outcome.
    formulas: BTreeMap<Places, Formula>,
    /// The variable for what a cell gets at the choice with some number.
    moves: BTreeMap<(usize, usize), Id>,
    is_cut_short: bool,
}

#[derive(Clone)]
struct Trail {
    places: Places,
    state: State,
    condition: Formula,
}

struct Walker<'k, 'w, 'p> {
    wpre: &'k mut Wpre<'w, 'p>,
    graph: &'k Graph<'p>,
    routes: Routes,
    /// By location: that the profile and the outcome are an equilibrium there.
    stable: BTreeMap<usize, Formula>,
    /// The trails that have reached a location, and have yet to leave it.
    pending: std::collections::VecDeque<(usize, Trail)>,
}

impl Routes {
    pub fn of(estimate: &mut Estimate) -> Searched<Routes> {
        let (graph, task) = (estimate.wpre.graph, &mut *estimate.wpre.task);
        task.smt.allow(8);
        let (trail, mut as_it_is) =
            (Trail { places: Vec::new(), state: task.start.clone(), condition: TRUE }, task.smt.substitution(&[], &[]));
        let routes = Routes { formulas: BTreeMap::new(), moves: BTreeMap::new(), is_cut_short: false };
        let mut walker =
            Walker { wpre: estimate.wpre, graph, routes, stable: BTreeMap::new(), pending: Default::default() };
        walker.leave(&graph.entries, &trail, &mut as_it_is)?;
        let longest = if graph.backwards(|_| false).is_some() { usize::MAX } else { tuning::MOST_CHOICES_IN_A_LOOP };
        for visit in 0.. {
            let Some((location, trail)) = walker.pending.pop_front() else { break };
            if visit >= tuning::MOST_VISITS_OF_PLAYS || trail.places.len() >= longest {
                walker.routes.is_cut_short = true;
            } else {
                walker.visit(location, trail)?;
            }
        }
        walker.wpre.task.smt.spend(0)?;
        Ok(walker.routes)
    }

    /// The plays within what the task assumes.
    pub fn plays(&self, task: &mut Task, most: usize) -> Searched<Plays> {
        let (mut shown, mut count) = (Vec::new(), 0);
        for (places, &formula) in &self.formulas {
            // The rest would only be counted, and the count is unknown anyway.
            if self.is_cut_short && count >= most {
                break;
            }
            let written = places.iter().enumerate().flat_map(|(choice, own)| {
                own.iter().flat_map(move |&(first, end)| (first..end).map(move |cell| (choice, cell)))
            });
            let moves: Vec<_> = written.map(|key| (self.moves[&key], task.program.cells[key.1])).collect();
            for piece in solved(task, formula, &moves)? {
                count += 1;
                if count <= most {
                    shown.push(describe(task, places, &moves, piece));
                }
            }
        }
        task.smt.spend(0)?;
        Ok(Plays { more: (!self.is_cut_short).then_some(count - shown.len()), shown })
    }
}

/// A formula as pieces, in which the moves count as further cells of the outcome.
fn solved(task: &mut Task, formula: Formula, moves: &[(Id, Cell)]) -> Searched<Vec<Region>> {
    let width = task.outcome.len();
    task.outcome.extend(moves.iter().map(|(variable, _)| *variable));
    task.outcome_cells.extend(moves.iter().map(|(_, cell)| *cell));
    let mut solve = || {
        let both = [formula, task.smt.background];
        let formula = task.smt.all(both);
        let variables: Vec<_> = task.outcome.iter().rev().copied().collect();
        let mut pieces = task.smt.solve_for(&variables, formula)?;
        pieces.iter_mut().for_each(|(_, terms)| terms.reverse());
        let pieces = task.smt.merged(pieces);
        let mut pieces = without_repeats(task, pieces)?;
        pieces.iter_mut().try_for_each(|piece| with_constants(task, piece))?;
        Ok(pieces)
    };
    let pieces = solve();
    task.outcome.truncate(width);
    task.outcome_cells.truncate(width);
    pieces
}

fn describe(task: &mut Task, places: &Places, moves: &[(Id, Cell)], (guard, terms): Region) -> Play {
    let (program, outcome) = (task.program, task.outcome.clone());
    let (mut printer, mut writes) = (Printer::new(&mut task.smt), BTreeMap::<usize, usize>::new());
    let mut values = Vec::new();
    // A cell that is written again gets a prime.
    for (variable, cell) in moves {
        let primes = writes.entry(cell.slot).and_modify(|count| *count += 1).or_default();
        let (text, ty) = (program.cell_name(cell) + &"'".repeat(*primes), &program.variables[cell.variable].ty);
        printer.names.insert(*variable, Name { text, ty, interest: 3 });
    }
    for (&(variable, cell), &term) in moves.iter().zip(&terms[outcome.len()..]) {
        let ty = &program.variables[cell.variable].ty;
        values.push(if term == variable { "any".into() } else { printer.value(term, ty).within(Binding::Or) });
    }
    let (mut values, mut choices) = (values.into_iter(), Vec::new());
    writes.clear();
    for own in places {
        let mut one_move = |&(first, end): &(usize, usize)| {
            let (name, lengths) = places::name(program, &program.cells[first..end]);
            let primes = writes.entry(first).and_modify(|count| *count += 1).or_default();
            (name + &"'".repeat(*primes), as_array(lengths, &mut values))
        };
        choices.push(Choice(own.iter().map(&mut one_move).collect()));
    }
    let given: Vec<_> = outcome.into_iter().zip(terms).collect();
    Play { choices, outcome: printer.piece(guard, &given) }
}

fn as_array(lengths: &[usize], cells: &mut impl Iterator<Item = String>) -> String {
    let [length, inner @ ..] = lengths else { return cells.next().unwrap_or_default() };
    format!("[{}]", (0..*length).map(|_| as_array(inner, cells)).collect::<Vec<_>>().join(", "))
}

impl Walker<'_, '_, '_> {
    fn visit(&mut self, number: usize, trail: Trail) -> Searched<()> {
        let (stable, location) = (self.stable_at(number)?, &self.graph.locations[number]);
        for (here, places) in self.places(&location.stage, &trail)? {
            let (task, choice) = (&mut *self.wpre.task, trail.places.len());
            let mut pairs: Vec<_> =
                task.var_cells.iter().map(|cell| (task.anywhere[&cell.slot], trail.state[&cell.slot])).collect();
            for (cell, &old) in places.iter().flat_map(|&(first, end)| first..end).zip(&location.stage.profile) {
                pairs.push((old, *self.routes.moves.entry((choice, cell)).or_insert_with(|| task.smt.like(&[old])[0])));
            }
            let mut playing = Substitution::new(&mut task.smt, pairs);
            let stable = task.smt.in_formula(&mut playing, stable);
            let mut trail = Trail { condition: task.smt.all([trail.condition, here, stable]), ..trail.clone() };
            trail.places.extend((!places.is_empty()).then_some(places));
            self.leave(&location.edges, &trail, &mut playing)?;
        }
        Ok(())
    }

    /// Takes each edge that some equilibrium play with this trail takes.
    fn leave(&mut self, edges: &[Edge], trail: &Trail, playing: &mut Substitution) -> Searched<()> {
        for edge in edges {
            let after = self.wpre.pieces_after(edge)?;
            let task = &mut *self.wpre.task;
            let taken = [edge.when, task.in_pieces(&after)].map(|part| task.smt.in_formula(playing, part));
            let condition = task.smt.all(taken.into_iter().chain([trail.condition]));
            if task.smt.model(condition)?.is_none() {
                continue;
            }
            let Some(to) = edge.to else {
                let known = self.routes.formulas.entry(trail.places.clone()).or_insert(FALSE);
                *known = task.smt.any([*known, condition]);
                continue;
            };
            let mut next = Trail { condition, ..trail.clone() };
            next.state.extend(edge.state.iter().map(|(&slot, &term)| (slot, playing.term(&mut task.smt, term))));
            self.pending.push_back((to, next));
        }
        Ok(())
    }

    /// The places that the movers may write, each with when they do.
    fn places(&mut self, stage: &Stage, trail: &Trail) -> Searched<Vec<(Formula, Vec<Place>)>> {
        let (task, mut found) = (&mut *self.wpre.task, vec![(TRUE, Vec::new())]);
        for mover in &stage.movers {
            for (before, places) in std::mem::take(&mut found) {
                for &(when, slot) in &mover.slots {
                    let when = task.formula_in(&trail.state, when);
                    let (here, first) =
                        (task.smt.all([before, when]), task.program.cells.partition_point(|cell| cell.slot < slot));
                    let reached = task.smt.all([trail.condition, here]);
                    if when == TRUE || task.smt.model(reached)?.is_some() {
                        found.push((here, [&places[..], &[(first, first + mover.cells.len())]].concat()));
                    }
                }
            }
        }
        Ok(found)
    }

    fn stable_at(&mut self, number: usize) -> Searched<Formula> {
        if !self.stable.contains_key(&number) {
            let stable = self.wpre.at(number, |wpre| without_objections(wpre, number));
            self.stable.insert(number, stable?);
        }
        Ok(self.stable[&number])
    }
}

fn without_objections(wpre: &mut Wpre, number: usize) -> Searched<Formula> {
    let Scrutiny { candidate, objections } = wpre.scrutiny(&wpre.graph.locations[number].stage, wpre.next(number))?;
    let (task, mut stable) = (&mut *wpre.task, candidate);
    for objection in objections {
        let others = task.smt.like(&objection.variables);
        let holds = task.smt.replace(objection.holds, &objection.variables, &others);
        let regions = task.smt.exists(&others, holds, stable)?;
        let objects = task.smt.union(&regions);
        stable = task.smt.all([stable, !objects]);
    }
    Ok(stable)
}
