//! Weakest preconditions as formulas, from `post` backwards, given a guess at each loop.

use crate::derivation::{Skeleton, cited};
use crate::evaluate::reads::{CellSet, Reads};
use crate::formulas::arithmetic::terms::{FALSE, Formula, Id, TRUE};
use crate::formulas::lab::{Lab, Region, Searched, Stuck};
use mpl_cert_format::certificate::Predicate;
use mpl_cert_format::program::{Action, Role};
use mpl_check::symbolic::evaluator::State;
use std::collections::BTreeMap;

const MOST_PATHS: usize = 4096;

/// A predicate is a union of pieces: where a guard holds, the outcome is given by terms. A cell that no term gives
/// has its own variable for a term, and the guard may restrict it.
pub type Pieces = Vec<Region>;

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
}

#[derive(Clone, Copy, PartialEq)]
pub enum End {
    Post,
    Cut(usize),
    /// The head of a loop whose invariant is a hint, by its predicate.
    Hinted(usize),
}

pub struct Path {
    pub taken: Formula,
    pub state: State,
    pub end: End,
}

pub struct Wpre<'w, 'p> {
    pub lab: &'w mut Lab<'p>,
    pub skeleton: &'w Skeleton,
    pub solved: BTreeMap<usize, Solved>,
    /// The hints that stand in for the predicates at the heads of loops.
    pub hinted: BTreeMap<usize, Pieces>,
    /// For each cut, the cells that matter there.
    pub live: Vec<CellSet>,
    /// Which of several equilibrium moves with the same outcome is played.
    pub plays_last: bool,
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
            solved: BTreeMap::new(),
            hinted: BTreeMap::new(),
            plays_last: false,
            uses,
            solutions: Default::default(),
        }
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
        let (mut paths, mut pending) = (Vec::new(), vec![(predicate, TRUE, state.clone())]);
        let (lab, mut sound) = (&mut *self.lab, Vec::new());
        while let Some((predicate, taken, mut state)) = pending.pop() {
            if paths.len() + pending.len() > MOST_PATHS {
                return Err(Stuck::TooHard);
            }
            let defined = match &self.skeleton.derivation.predicates[predicate] {
                _ if stop_at_hints && self.hinted.contains_key(&predicate) => {
                    paths.push(Path { taken, state, end: End::Hinted(predicate) });
                    continue;
                }
                Predicate::Post => {
                    paths.push(Path { taken, state, end: End::Post });
                    continue;
                }
                Predicate::Cut(cut) => {
                    paths.push(Path { taken, state, end: End::Cut(*cut) });
                    continue;
                }
                Predicate::After(statement, next) => {
                    let defined = lab.run(&mut state, *statement)?;
                    pending.push((*next, taken, state));
                    defined
                }
                Predicate::Split(statement, next) => {
                    let branches = lab.branches(&state, lab.program.statements[*statement].action.conditions())?;
                    for (here, branch) in branches.value.into_iter().rev() {
                        let taken = lab.all([taken, here]);
                        pending.extend((taken != FALSE).then(|| (next[branch], taken, state.clone())));
                    }
                    branches.defined
                }
            };
            sound.push(lab.any([!taken, defined]));
        }
        Ok((paths, lab.all(sound)))
    }

    /// A predicate at a state. `demand` applies to the cut that follows, if nothing else leads there.
    pub fn pieces(&mut self, predicate: usize, state: &State, demand: &Demand) -> Searched<Pieces> {
        let (paths, sound) = self.paths(predicate, state, true)?;
        let mut pieces = Pieces::new();
        for Path { taken, state: reached, end } in paths {
            let own = match end {
                End::Post => self.allowed_by_post(&reached)?,
                End::Hinted(head) => self.hinted[&head].clone(),
                End::Cut(cut) => {
                    if !self.solved.contains_key(&cut) {
                        let demand = self.passed_on(cut, predicate, state, &reached, demand);
                        let solved = self.choice(cut, &demand)?;
                        self.solved.insert(cut, solved);
                    }
                    self.solved[&cut].pieces.clone()
                }
            };
            let mut moved =
                if end == End::Post { self.lab.substitution(&[], &[]) } else { self.lab.moving_to(&reached) };
            for (guard, outcome) in own {
                let guard = self.lab.in_formula(&mut moved, guard);
                pieces.push((self.lab.all([sound, taken, guard]), self.lab.in_terms(&mut moved, &outcome)));
            }
        }
        Ok(self.merged(pieces))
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

    /// One piece for each outcome.
    pub fn merged(&mut self, pieces: Pieces) -> Pieces {
        let mut guards = BTreeMap::<Vec<Id>, Vec<Formula>>::new();
        for (guard, outcome) in pieces.into_iter().filter(|(guard, _)| *guard != FALSE) {
            guards.entry(outcome).or_default().push(guard);
        }
        guards.into_iter().map(|(outcome, guards)| (self.lab.any(guards), outcome)).collect()
    }
}

impl Lab<'_> {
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
            let is_free = |at: &usize| outcome[*at] == self.outcome[*at];
            let (cells, free): (Vec<_>, Vec<_>) =
                (0..outcome.len()).filter(is_free).map(|at| (at, self.outcome[at])).unzip();
            let ranges: Vec<_> = cells.iter().map(|&at| self.terms.range(self.outcome[at]).clone()).collect();
            let fresh: Vec<_> = ranges.into_iter().map(|range| self.terms.unknown(range)).collect();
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
