//! Runs the source on terms for the search, with the checker's evaluator.

use super::arithmetic::terms::{Formula, Id, TRUE};
use super::lab::{Lab, Searched, Stuck};
use mpl_cert_format::program::{Cell, Expr, Items, Move};
use mpl_check::failure::{Condition, Problem};
use mpl_check::symbolic::evaluator::{Guarded, State};

pub struct Mover<'p> {
    pub agent: Id,
    /// Cells with the type of its place.
    pub cells: &'p [Cell],
    /// A variable for each cell of its move, and that these are in its menu.
    pub values: Vec<Id>,
    pub in_menu: Formula,
}

/// The movers of a choice, with a variable for each cell of their moves.
pub struct Stage<'p> {
    pub movers: Vec<Mover<'p>>,
    pub profile: Vec<Id>,
    /// The state after that profile.
    pub played: State,
    pub in_menus: Formula,
    /// That working out the menus is no fault, for these values.
    pub sound: Formula,
}

/// The branches of an `if` or a `while`, each with when it is taken.
pub type Taken = Vec<(Formula, usize)>;

impl<'p> Lab<'p> {
    fn plain_truth(&mut self, Guarded { value, defined }: Guarded<Formula>) -> Guarded<Formula> {
        Guarded { value: self.plain(value), defined: self.plain(defined) }
    }

    pub fn truth(&mut self, state: &State, formulas: impl IntoIterator<Item = &'p Expr>) -> Searched<Guarded<Formula>> {
        let truth = self.terms.evaluator.conjunction(state, formulas)?;
        Ok(self.plain_truth(truth))
    }

    /// That some formulas hold in a state, without a fault.
    pub fn surely(&mut self, state: &State, formulas: impl IntoIterator<Item = &'p Expr>) -> Searched<Formula> {
        let truth = self.truth(state, formulas)?;
        Ok(self.all([truth.value, truth.defined]))
    }

    pub fn number(&mut self, state: &State, expr: &Expr) -> Searched<Id> {
        let number = self.terms.evaluator.number(state, expr)?.value;
        Ok(self.plain_term(number))
    }

    pub fn with_outcome(&self, state: &State, outcome: &[Id]) -> State {
        let mut state = state.clone();
        state.extend(self.outcome_cells.iter().map(|cell| cell.slot).zip(outcome.iter().copied()));
        state
    }

    /// Runs a statement that has no choice, and returns the condition that this is no fault.
    pub fn run(&mut self, state: &mut State, statement: usize) -> Searched<Formula> {
        let run = self.terms.evaluator.run(state, statement).map_err(|failure| match failure.problem {
            Problem::Broken(Condition::OutOfReach) => Stuck::NeedsInvariant(statement),
            _ => failure.into(),
        })?;
        if run.ends != TRUE {
            return Err(Stuck::NeedsInvariant(statement));
        }
        state.values_mut().for_each(|term| *term = self.plain_term(*term));
        Ok(self.plain(run.defined))
    }

    pub fn branches(&mut self, state: &State, conditions: &[Expr]) -> Searched<Guarded<Taken>> {
        let (mut reached, mut taken, mut sound) = (TRUE, Taken::new(), Vec::new());
        for branch in self.terms.evaluator.branches(state, conditions)? {
            let condition = self.plain_truth(branch.condition);
            sound.push(self.any([!reached, condition.defined]));
            taken.push((self.all([reached, condition.value]), branch.position));
            reached = self.all([reached, !condition.value]);
        }
        Ok(Guarded { value: taken, defined: self.all(sound) })
    }

    pub fn stage(&mut self, state: &State, moves: &'p [Items<Move>]) -> Searched<Stage<'p>> {
        let written = self.terms.evaluator.movers(state, moves)?;
        let (mut movers, mut sound) = (Vec::new(), vec![self.plain(written.defined)]);
        for mover in &written.value {
            let range = self.terms.evaluator.range_of(&mover.cells[0].domain);
            let values: Vec<_> = mover.cells.iter().map(|_| self.terms.unknown(range.clone())).collect();
            let in_menu = self.terms.evaluator.in_menu(state, mover, &values)?;
            let in_menu = self.plain_truth(in_menu);
            sound.push(in_menu.defined);
            movers.push(Mover {
                agent: self.plain_term(mover.agent),
                cells: mover.cells,
                values,
                in_menu: in_menu.value,
            });
        }
        let profile: Vec<_> = movers.iter().flat_map(|mover| mover.values.clone()).collect();
        let mut played = self.terms.evaluator.play(state, &written.value, &profile)?;
        played.values_mut().for_each(|term| *term = self.plain_term(*term));
        let in_menus = self.all(movers.iter().map(|mover| mover.in_menu));
        Ok(Stage { movers, profile, played, in_menus, sound: self.all(sound) })
    }

    /// That the claim's formula holds of an outcome.
    pub fn meets_formula(&mut self, outcome: &[Id]) -> Searched<Formula> {
        self.surely(&self.with_outcome(&self.start, outcome), [&self.claim.formula])
    }

    /// That an agent likes the arbitrary outcome at least as much as another.
    pub fn is_deterred_by(&mut self, agent: Id, other: &[Id]) -> Searched<Formula> {
        let other = self.with_outcome(&self.anywhere, other);
        let prefers = self.terms.evaluator.prefers(agent, &self.anywhere, &other)?;
        let prefers = self.plain_truth(prefers);
        Ok(self.all([prefers.value, prefers.defined]))
    }
}
