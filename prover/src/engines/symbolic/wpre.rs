//! Weakest preconditions as formulas: the equilibrium outcomes at each location, from those at the next.

use super::accounts::Accounts;
use super::graph::locations::{Edge, Graph};
use super::pieces::Pieces;
use super::running::{End, Path};
use super::task::Task;
use crate::game::Game;
use crate::smt::regions::Region;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{FALSE, Formula, Id, TRUE};
use mpl_cert_format::program::{Role, Slot};
use mpl_check::symbolic::evaluator::State;
use std::collections::BTreeMap;

/// The e-states that a cut must cover. Asking for less than everything spares the search much work.
#[derive(Clone, Default)]
pub struct Demand {
    pub context: Formula,
    pub outcome: Wanted,
}

#[derive(Clone, Default)]
pub enum Wanted {
    #[default]
    All,
    Exactly(Vec<Id>),
    OneThatMeets(Formula),
}

impl Demand {
    pub const EVERYTHING: Demand = Demand { context: TRUE, outcome: Wanted::All };
}

/// What is known at a location.
#[derive(Clone, Default)]
pub struct Solved {
    pub pieces: Pieces,
    /// The variables that stand for the cells of the profile played.
    pub profile: Vec<Id>,
    pub moves: Vec<Id>,
    /// The outcome after each mover's deviation, and last after any profile.
    pub outcomes: Vec<Vec<Id>>,
    pub demand: Demand,
    /// Moves, each with the e-states in which they are an equilibrium.
    pub options: Vec<Region>,
    /// If the menus were listed: the profiles after which there may be no outcome.
    pub dead_ends: Option<Vec<Vec<Id>>>,
}

/// How choices are solved.
#[derive(Clone, Copy, Default)]
pub struct Manner {
    /// Which of several equilibrium moves with the same outcome is played.
    pub plays_last: bool,
    /// Whether a listed choice keeps only the outcome of the first equilibrium move in each state.
    pub breaks_ties: bool,
    /// Whether a choice is solved afresh in each state that reaches it, rather than once for its location.
    pub unfolds: bool,
    /// Whether the conditions of a listed choice are left as they are, though the solver might decide them.
    pub keeps_conditions: bool,
    /// Whether any profile that may be played counts, as if nobody could gain by leaving it.
    pub ignores_deviations: bool,
}

/// What a draw keeps of its expected outcomes, which multiply with each tie after it.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Means {
    #[default]
    All,
    /// Some of them, for lower bounds.
    Extremes,
    /// A set around them, for upper bounds.
    Extents,
}

pub struct Wpre<'w, 'p> {
    pub task: &'w mut Task<'p>,
    pub game: &'w Game<'p>,
    pub graph: &'w Graph<'p>,
    /// By location.
    pub solved: BTreeMap<usize, Solved>,
    pub manner: Manner,
    pub means: Means,
    solutions: foldhash::HashMap<Formula, Pieces>,
}

impl<'w, 'p> Wpre<'w, 'p> {
    pub fn new(task: &'w mut Task<'p>, game: &'w Game<'p>, graph: &'w Graph<'p>) -> Self {
        let (solved, manner, means, solutions) = Default::default();
        Wpre { task, game, graph, solved, manner, means, solutions }
    }

    pub fn in_manner<T>(&mut self, manner: Manner, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.manner, manner);
        let done = work(self);
        self.manner = before;
        done
    }

    /// Does some work under what holds whenever play is at a location.
    pub fn at<T>(&mut self, location: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.task.smt.enter(self.graph.locations[location].context);
        let done = work(self);
        self.task.smt.leave(outer);
        done
    }

    /// The predicate that follows the moves of a location.
    pub fn next(&self, location: usize) -> usize {
        self.game.cuts[self.graph.locations[location].cut].next
    }

    pub fn is_live(&self, cut: usize, slot: Slot) -> bool {
        let is_live = |number: usize| {
            self.task.program.cells[number].role == Role::Var && self.game.cuts[cut].live.contains(number)
        };
        self.task.smt.evaluator.cell_number(slot).is_some_and(is_live)
    }

    /// A predicate at a state, from the locations that are solved.
    pub fn pieces(&mut self, predicate: usize, state: &State) -> Searched<Pieces> {
        let mut pieces = Pieces::new();
        for (taken, accounts, own) in self.arrivals(predicate, state)? {
            let own = self.task.worth_of(&accounts, own);
            pieces.extend(self.task.guarded(taken, own));
        }
        Ok(self.task.smt.merged(pieces))
    }

    /// Each way to a next cut: when it is taken, what it earns and discounts, and the outcomes there.
    pub(super) fn arrivals(&mut self, predicate: usize, state: &State) -> Searched<Vec<(Formula, Accounts, Pieces)>> {
        let ((paths, sound), mut arrivals) = (self.task.paths(self.game, predicate, state)?, Vec::new());
        for Path { taken, state: mut reached, end } in paths {
            let accounts = self.task.take_accounts(&mut reached);
            let own = match end {
                End::Post => self.allowed_by_post(&reached)?,
                End::Cut(cut) if self.manner.unfolds && !self.game.cuts[cut].is_head() => {
                    let stage = self.task.stage(&reached, self.game.cuts[cut].moves())?;
                    let pieces = self.choice(&stage, cut, &Demand::EVERYTHING)?.pieces;
                    self.task.tidy_pieces(pieces)?
                }
                End::Cut(cut) => {
                    let mut own = Pieces::new();
                    for (here, location) in self.graph.locate(self.task, cut, &reached) {
                        let there = self.pieces_at(location, &reached);
                        own.extend(self.task.guarded(here, there));
                    }
                    own
                }
            };
            arrivals.push((self.task.smt.all([sound, taken]), accounts, own));
        }
        Ok(arrivals)
    }

    fn pieces_at(&mut self, location: usize, state: &State) -> Pieces {
        self.solved.get(&location).map(|solved| self.task.pieces_in(state, &solved.pieces)).unwrap_or_default()
    }

    /// The outcomes at the end of an edge of the graph.
    pub fn pieces_after(&mut self, edge: &Edge) -> Searched<Pieces> {
        let pieces = match edge.to {
            Some(to) => self.pieces_at(to, &edge.state),
            None => self.allowed_by_post(&edge.state)?,
        };
        let accounts = self.task.accounts_of(&edge.state);
        Ok(self.task.worth_of(&accounts, pieces))
    }

    /// The outcomes after whichever of some edges is taken.
    pub fn pieces_along(&mut self, edges: &[Edge]) -> Searched<Pieces> {
        let mut pieces = Pieces::new();
        for edge in edges {
            let after = self.pieces_after(edge)?;
            pieces.extend(self.task.guarded(edge.when, after));
        }
        Ok(self.task.smt.merged(pieces))
    }

    /// Solves a location, given those that it leads to.
    pub fn solve_location(&mut self, number: usize, demand: &Demand) -> Searched<()> {
        let location = &self.graph.locations[number];
        let solved = self.at(number, |wpre| {
            let solved = wpre.choice(&location.stage, location.cut, demand)?;
            Searched::Ok(match demand.outcome {
                Wanted::All => Solved { pieces: wpre.task.tidy_pieces(solved.pieces)?, ..solved },
                _ => solved,
            })
        })?;
        self.solved.insert(number, solved);
        Ok(())
    }

    pub fn allowed_by_post(&mut self, state: &State) -> Searched<Pieces> {
        let task = &mut *self.task;
        let state = task.with_outcome(state, &task.outcome);
        let holds =
            [task.surely(&state, [&task.program.post])?, task.smt.evaluator.typed(&task.outcome_cells, &task.outcome)?];
        let formula = task.smt.all(holds);
        let mut pieces = self.split_up(formula)?;
        // A division leaves cases for the signs of its divisor, which what is assumed mostly decides.
        let smt = &mut self.task.smt;
        for (guard, _) in pieces.iter_mut().filter(|_| smt.is_nonlinear(formula.node())).collect::<Vec<_>>() {
            *guard = smt.without_known_signs(*guard)?;
        }
        pieces.retain(|(guard, _)| *guard != FALSE);
        Ok(pieces)
    }

    /// A formula about e-states, as pieces.
    pub fn split_up(&mut self, formula: Formula) -> Searched<Pieces> {
        if !self.solutions.contains_key(&formula) {
            let pieces = match self.task.smt.solve_for(&self.task.outcome.clone(), formula) {
                // Careless agents compare no outcomes, so one piece with its cells free will do.
                Err(Stuck::TooMany(_)) if self.task.program.careless > 0 => vec![(formula, self.task.outcome.clone())],
                pieces => pieces?,
            };
            self.solutions.insert(formula, pieces);
        }
        Ok(self.solutions[&formula].clone())
    }
}
