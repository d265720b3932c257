//! Weakest preconditions as formulas, from `post` backwards, given a guess at each loop.

use crate::derivation::{Skeleton, cited};
use crate::evaluate::reads::{CellSet, Reads};
use crate::formulas::arithmetic::terms::{FALSE, Formula, Id, TRUE};
use crate::formulas::graph::locations::{Edge, Graph};
use crate::formulas::lab::{Lab, Pieces, Region, Searched};
use crate::formulas::running::{End, Path};
use mpl_cert_format::certificate::Predicate;
use mpl_cert_format::program::Slot;
use mpl_cert_format::program::{Action, Role};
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

/// What the proof says at a cut.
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
    pub barren: Option<Vec<Vec<Id>>>,
}

pub struct Wpre<'w, 'p> {
    pub lab: &'w mut Lab<'p>,
    pub skeleton: &'w Skeleton,
    /// With a graph, `solved` is by location and is filled in order. Without, it is by cut and is filled on demand.
    pub graph: Option<&'w Graph<'p>>,
    pub solved: BTreeMap<usize, Solved>,
    /// The hints that stand in for the predicates at the heads of loops.
    pub hinted: BTreeMap<usize, Pieces>,
    /// For each cut, the cells that matter there.
    pub live: Vec<CellSet>,
    /// Which of several equilibrium moves with the same outcome is played.
    pub plays_last: bool,
    /// Whether a listed choice keeps only the outcome of the first equilibrium move in each state.
    pub breaks_ties: bool,
    /// Whether a choice is solved afresh in each state that reaches it, rather than once for its location.
    pub unfolds: bool,
    uses: Vec<usize>,
    solutions: foldhash::HashMap<Formula, Pieces>,
}

impl<'w, 'p> Wpre<'w, 'p> {
    pub fn new(lab: &'w mut Lab<'p>, skeleton: &'w Skeleton) -> Self {
        let predicates = &skeleton.derivation.predicates;
        let mut uses = vec![0; predicates.len()];
        let nexts = skeleton.cuts.iter().map(|cut| &cut.next).chain([&skeleton.root]);
        predicates.iter().flat_map(cited).chain(nexts).for_each(|&predicate| uses[predicate] += 1);
        let live = Reads::new(lab.program).live_at_cuts(skeleton);
        Wpre {
            lab,
            skeleton,
            live,
            graph: None,
            solved: BTreeMap::new(),
            hinted: BTreeMap::new(),
            plays_last: false,
            breaks_ties: false,
            unfolds: false,
            uses,
            solutions: Default::default(),
        }
    }

    pub fn on(lab: &'w mut Lab<'p>, skeleton: &'w Skeleton, graph: &'w Graph<'p>) -> Self {
        Wpre { graph: Some(graph), ..Wpre::new(lab, skeleton) }
    }

    pub fn is_loop(&self, cut: usize) -> bool {
        matches!(self.lab.program.statements[self.skeleton.cuts[cut].statement].action, Action::While { .. })
    }

    pub fn loops(&self) -> Vec<usize> {
        (0..self.skeleton.cuts.len()).filter(|&cut| self.is_loop(cut)).collect()
    }

    /// Starts afresh from a guess at each loop's cut.
    pub fn guess(&mut self, invariants: &BTreeMap<usize, Pieces>) {
        self.solved = invariants
            .iter()
            .map(|(&cut, pieces)| (cut, Solved { pieces: pieces.clone(), ..Solved::default() }))
            .collect();
    }

    /// The ways from a predicate and a state to the next cuts, and the condition that none is a fault.
    pub fn paths(&mut self, predicate: usize, state: &State, stop_at_hints: bool) -> Searched<(Vec<Path>, Formula)> {
        self.lab
            .paths(self.skeleton, predicate, state, &|predicate| stop_at_hints && self.hinted.contains_key(&predicate))
    }

    pub fn is_live(&self, cut: usize, slot: Slot) -> bool {
        let number = self.lab.terms.evaluator.cell_number(slot);
        number.is_some_and(|number| self.lab.program.cells[number].role == Role::Var && self.live[cut].contains(number))
    }

    /// A predicate at a state. `demand` applies to the cut that follows, if nothing else leads there.
    pub fn pieces(&mut self, predicate: usize, state: &State, demand: &Demand) -> Searched<Pieces> {
        let (paths, sound) = self.paths(predicate, state, true)?;
        let mut pieces = Pieces::new();
        for Path { taken, state: reached, end } in paths {
            let own = match (end, self.graph) {
                (End::Post, _) => self.allowed_by_post(&reached)?,
                (End::Hinted(head), _) => self.lab.pieces_in(&reached, &self.hinted[&head]),
                (End::Cut(cut), _) if self.unfolds && !self.is_loop(cut) => {
                    let stage = self.stage(cut, &reached)?;
                    let pieces = self.choice(&stage, cut, &Demand::EVERYTHING)?.pieces;
                    self.lab.tidy_pieces(pieces)?
                }
                (End::Cut(cut), Some(graph)) => {
                    let mut own = Pieces::new();
                    for (here, location) in graph.locate(self.lab, cut, &reached) {
                        let there = self.pieces_at(location, &reached);
                        own.extend(there.into_iter().map(|(guard, outcome)| (self.lab.all([here, guard]), outcome)));
                    }
                    own
                }
                (End::Cut(cut), None) => {
                    if !self.solved.contains_key(&cut) {
                        let demand = self.passed_on(cut, predicate, state, &reached, demand);
                        let stage = self.stage(cut, &self.lab.anywhere.clone())?;
                        let solved = self.choice(&stage, cut, &demand)?;
                        self.solved.insert(cut, solved);
                    }
                    self.pieces_at(cut, &reached)
                }
            };
            pieces.extend(own.into_iter().map(|(guard, outcome)| (self.lab.all([sound, taken, guard]), outcome)));
        }
        Ok(self.lab.merged(pieces))
    }

    fn pieces_at(&mut self, key: usize, state: &State) -> Pieces {
        self.solved.get(&key).map(|solved| self.lab.pieces_in(state, &solved.pieces)).unwrap_or_default()
    }

    /// The outcomes at the end of an edge of the graph.
    pub fn pieces_after(&mut self, edge: &Edge) -> Searched<Pieces> {
        match edge.to {
            Some(to) => Ok(self.pieces_at(to, &edge.state)),
            None => self.allowed_by_post(&edge.state),
        }
    }

    /// Solves a location of the graph, given those that it leads to.
    pub fn solve_location(&mut self, number: usize, demand: &Demand) -> Searched<()> {
        let location = &self.graph.expect("a location is in a graph").locations[number];
        let outer = self.lab.enter(location.context);
        let solved = self.choice(&location.stage, location.cut, demand).and_then(|solved| match demand.outcome {
            Wanted::All => Ok(Solved { pieces: self.lab.tidy_pieces(solved.pieces)?, ..solved }),
            _ => Ok(solved),
        });
        self.lab.leave(outer);
        self.solved.insert(number, solved?);
        Ok(())
    }

    fn passed_on(
        &mut self,
        cut: usize,
        mut predicate: usize,
        from: &State,
        reached: &State,
        demand: &Demand,
    ) -> Demand {
        while let (1, Predicate::After(_, next)) =
            (self.uses[predicate], &self.skeleton.derivation.predicates[predicate])
        {
            predicate = *next;
        }
        let direct =
            self.uses[predicate] == 1 && matches!(self.skeleton.derivation.predicates[predicate], Predicate::Cut(_));
        let lab = &mut *self.lab;
        match (direct, *from == lab.start) {
            (true, true) => {
                let (here, there): (Vec<_>, Vec<_>) = lab
                    .program
                    .cells
                    .iter()
                    .enumerate()
                    .filter(|&(number, cell)| cell.role == Role::Var && self.live[cut].contains(number))
                    .map(|(_, cell)| (lab.anywhere[&cell.slot], reached[&cell.slot]))
                    .unzip();
                Demand { context: lab.same(&here, &there), outcome: demand.outcome.clone() }
            }
            (true, false) if from == reached => demand.clone(),
            _ => Demand::EVERYTHING,
        }
    }

    fn allowed_by_post(&mut self, state: &State) -> Searched<Pieces> {
        let lab = &mut *self.lab;
        let state = lab.with_outcome(state, &lab.outcome);
        let holds =
            [lab.surely(&state, [&lab.program.post])?, lab.terms.evaluator.typed(&lab.outcome_cells, &lab.outcome)?];
        let formula = lab.all(holds);
        self.split_up(formula)
    }

    /// A formula about e-states, as pieces.
    pub fn split_up(&mut self, formula: Formula) -> Searched<Pieces> {
        if !self.solutions.contains_key(&formula) {
            let pieces = self.lab.solve_for(&self.lab.outcome.clone(), formula)?;
            self.solutions.insert(formula, pieces);
        }
        Ok(self.solutions[&formula].clone())
    }
}

impl Lab<'_> {
    /// One piece for each outcome.
    pub fn merged(&mut self, pieces: Pieces) -> Pieces {
        let mut guards = BTreeMap::<Vec<Id>, Vec<Formula>>::new();
        for (guard, outcome) in pieces.into_iter().filter(|(guard, _)| *guard != FALSE) {
            guards.entry(outcome).or_default().push(guard);
        }
        guards.into_iter().map(|(outcome, guards)| (self.any(guards), outcome)).collect()
    }

    /// Pieces about the arbitrary state, at a state of terms.
    pub fn pieces_in(&mut self, state: &State, pieces: &[Region]) -> Pieces {
        let mut moved = self.moving_to(state);
        pieces
            .iter()
            .map(|(guard, outcome)| (self.in_formula(&mut moved, *guard), self.in_terms(&mut moved, outcome)))
            .collect()
    }

    /// The variables of the cells that a piece's terms leave free.
    pub fn free_cells(&self, outcome: &[Id]) -> Vec<Id> {
        outcome.iter().zip(&self.outcome).filter(|(term, cell)| term == cell).map(|(_, &cell)| cell).collect()
    }

    /// That the arbitrary outcome is in a piece.
    pub fn in_piece(&mut self, (guard, outcome): &Region) -> Formula {
        let same = self.same(&self.outcome.clone(), outcome);
        self.all([*guard, same])
    }

    pub fn in_pieces(&mut self, pieces: &[Region]) -> Formula {
        let each: Vec<_> = pieces.iter().map(|piece| self.in_piece(piece)).collect();
        self.any(each)
    }

    /// Regions with outcomes from the pieces that meet a condition, which may mention the arbitrary outcome.
    pub fn outcomes_where(
        &mut self,
        pieces: &[Region],
        condition: impl Fn(&mut Self, &[Id]) -> Searched<Formula>,
    ) -> Searched<Vec<Region>> {
        let mut regions = Vec::new();
        for (guard, outcome) in pieces {
            let free = self.free_cells(outcome);
            let fresh = self.like(&free);
            let mut renaming = self.substitution(&free, &fresh);
            let (guard, outcome) = (self.in_formula(&mut renaming, *guard), self.in_terms(&mut renaming, outcome));
            let meets = condition(self, &outcome)?;
            let formula = self.all([guard, meets]);
            for (holds, values) in self.exists(&fresh, formula, TRUE)? {
                let mut choice = self.substitution(&fresh, &values);
                regions.extend((holds != FALSE).then(|| (holds, self.in_terms(&mut choice, &outcome))));
            }
        }
        Ok(regions)
    }

    pub fn covered(&mut self, regions: &[Region]) -> Formula {
        self.any(regions.iter().map(|(condition, _)| *condition))
    }
}
