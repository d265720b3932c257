//! The equilibrium plays of an unbounded game, with terms for the moves.

use super::estimates::Estimate;
use super::shortening::{with_constants, without_repeats};
use crate::formulas::arithmetic::substitution::Substitution;
use crate::formulas::arithmetic::terms::{FALSE, Formula, Id, TRUE};
use crate::formulas::bounds::probes::Scrutiny;
use crate::formulas::graph::locations::{Edge, Graph};
use crate::formulas::lab::{Lab, Region, Searched};
use crate::formulas::notation::printer::{Binding, Name, Printer};
use crate::formulas::running::Stage;
use crate::formulas::wpre::predicates::Wpre;
use crate::messages::words::{Choice, place_name};
use mpl_cert_format::program::Cell;
use mpl_check::symbolic::evaluator::State;
use std::collections::BTreeMap;

const MOST_VISITS: usize = 512;
/// In a loop, a play is followed through so many choices.
const MOST_CHOICES_IN_A_LOOP: usize = 8;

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
        let (graph, lab) = (estimate.graph, &mut *estimate.wpre.lab);
        lab.allow(8);
        let (trail, mut as_it_is) =
            (Trail { places: Vec::new(), state: lab.start.clone(), condition: TRUE }, lab.substitution(&[], &[]));
        let routes = Routes { formulas: BTreeMap::new(), moves: BTreeMap::new(), is_cut_short: false };
        let mut walker =
            Walker { wpre: estimate.wpre, graph, routes, stable: BTreeMap::new(), pending: Default::default() };
        walker.leave(&graph.entries, &trail, &mut as_it_is)?;
        let longest = if graph.backwards(|_| false).is_some() { usize::MAX } else { MOST_CHOICES_IN_A_LOOP };
        for visit in 0.. {
            let Some((location, trail)) = walker.pending.pop_front() else { break };
            if visit >= MOST_VISITS || trail.places.len() >= longest {
                walker.routes.is_cut_short = true;
            } else {
                walker.visit(location, trail)?;
            }
        }
        walker.wpre.lab.terms.spend(0)?;
        Ok(walker.routes)
    }

    /// The plays within what the lab assumes.
    pub fn plays(&self, lab: &mut Lab, most: usize) -> Searched<Plays> {
        let (mut shown, mut count) = (Vec::new(), 0);
        for (places, &formula) in &self.formulas {
            // The rest would only be counted, and the count is unknown anyway.
            if self.is_cut_short && count >= most {
                break;
            }
            let written = places.iter().enumerate().flat_map(|(choice, own)| {
                own.iter().flat_map(move |&(first, end)| (first..end).map(move |cell| (choice, cell)))
            });
            let moves: Vec<_> = written.map(|key| (self.moves[&key], lab.program.cells[key.1])).collect();
            for piece in solved(lab, formula, &moves)? {
                count += 1;
                if count <= most {
                    shown.push(describe(lab, places, &moves, piece));
                }
            }
        }
        lab.terms.spend(0)?;
        Ok(Plays { more: (!self.is_cut_short).then_some(count - shown.len()), shown })
    }
}

/// A formula as pieces, in which the moves count as further cells of the outcome.
fn solved(lab: &mut Lab, formula: Formula, moves: &[(Id, Cell)]) -> Searched<Vec<Region>> {
    let width = lab.outcome.len();
    lab.outcome.extend(moves.iter().map(|(variable, _)| *variable));
    lab.outcome_cells.extend(moves.iter().map(|(_, cell)| *cell));
    let mut solve = || {
        let formula = lab.all([formula, lab.background]);
        let variables: Vec<_> = lab.outcome.iter().rev().copied().collect();
        let mut pieces = lab.solve_for(&variables, formula)?;
        pieces.iter_mut().for_each(|(_, terms)| terms.reverse());
        let pieces = lab.merged(pieces);
        let mut pieces = without_repeats(lab, pieces)?;
        pieces.iter_mut().try_for_each(|piece| with_constants(lab, piece))?;
        Ok(pieces)
    };
    let pieces = solve();
    lab.outcome.truncate(width);
    lab.outcome_cells.truncate(width);
    pieces
}

fn describe(lab: &mut Lab, places: &Places, moves: &[(Id, Cell)], (guard, terms): Region) -> Play {
    let (program, outcome) = (lab.program, lab.outcome.clone());
    let (mut printer, mut writes) = (Printer::new(&mut lab.terms), BTreeMap::<usize, usize>::new());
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
            let (name, lengths) = place_name(program, &program.cells[first..end]);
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
            let (lab, choice) = (&mut *self.wpre.lab, trail.places.len());
            let mut pairs: Vec<_> =
                lab.var_cells.iter().map(|cell| (lab.anywhere[&cell.slot], trail.state[&cell.slot])).collect();
            for (cell, &old) in places.iter().flat_map(|&(first, end)| first..end).zip(&location.stage.profile) {
                pairs.push((old, *self.routes.moves.entry((choice, cell)).or_insert_with(|| lab.like(&[old])[0])));
            }
            let mut playing = Substitution::new(&mut lab.terms, pairs);
            let stable = lab.in_formula(&mut playing, stable);
            let mut trail = Trail { condition: lab.all([trail.condition, here, stable]), ..trail.clone() };
            trail.places.extend((!places.is_empty()).then_some(places));
            self.leave(&location.edges, &trail, &mut playing)?;
        }
        Ok(())
    }

    /// Takes each edge that some equilibrium play with this trail takes.
    fn leave(&mut self, edges: &[Edge], trail: &Trail, playing: &mut Substitution) -> Searched<()> {
        for edge in edges {
            let after = self.wpre.pieces_after(edge)?;
            let lab = &mut *self.wpre.lab;
            let taken = [edge.when, lab.in_pieces(&after)].map(|part| lab.in_formula(playing, part));
            let condition = lab.all(taken.into_iter().chain([trail.condition]));
            if lab.model(condition)?.is_none() {
                continue;
            }
            let Some(to) = edge.to else {
                let known = self.routes.formulas.entry(trail.places.clone()).or_insert(FALSE);
                *known = lab.any([*known, condition]);
                continue;
            };
            let mut next = Trail { condition, ..trail.clone() };
            next.state.extend(edge.state.iter().map(|(&slot, &term)| (slot, playing.term(&mut lab.terms, term))));
            self.pending.push_back((to, next));
        }
        Ok(())
    }

    /// The places that the movers may write, each with when they do.
    fn places(&mut self, stage: &Stage, trail: &Trail) -> Searched<Vec<(Formula, Vec<Place>)>> {
        let (lab, mut found) = (&mut *self.wpre.lab, vec![(TRUE, Vec::new())]);
        for mover in &stage.movers {
            for (before, places) in std::mem::take(&mut found) {
                for &(when, slot) in &mover.slots {
                    let when = lab.formula_in(&trail.state, when);
                    let (here, first) =
                        (lab.all([before, when]), lab.program.cells.partition_point(|cell| cell.slot < slot));
                    let reached = lab.all([trail.condition, here]);
                    if when == TRUE || lab.model(reached)?.is_some() {
                        found.push((here, [&places[..], &[(first, first + mover.cells.len())]].concat()));
                    }
                }
            }
        }
        Ok(found)
    }

    fn stable_at(&mut self, number: usize) -> Searched<Formula> {
        if !self.stable.contains_key(&number) {
            let outer = self.wpre.lab.enter(self.graph.locations[number].context);
            let stable = self.without_objections(number);
            self.wpre.lab.leave(outer);
            self.stable.insert(number, stable?);
        }
        Ok(self.stable[&number])
    }

    fn without_objections(&mut self, number: usize) -> Searched<Formula> {
        let location = &self.graph.locations[number];
        let Scrutiny { candidate, objections } =
            self.wpre.scrutiny(&location.stage, self.wpre.skeleton.cuts[location.cut].next)?;
        let (lab, mut stable) = (&mut *self.wpre.lab, candidate);
        for objection in objections {
            let others = lab.like(&objection.variables);
            let holds = lab.replace(objection.holds, &objection.variables, &others);
            let regions = lab.exists(&others, holds, stable)?;
            let objects = lab.covered(&regions);
            stable = lab.all([stable, !objects]);
        }
        Ok(stable)
    }
}
