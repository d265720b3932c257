//! States, moves and sets of outcomes of the search, in a mechanism designer's words.

use super::notation::printer::{Binding, Printer};
use crate::engines::symbolic::running::Mover;
use crate::engines::symbolic::task::Task;
use crate::evaluate::case::Case;
use crate::evaluate::env::Env;
use crate::evaluate::places;
use crate::messages::words::{self, agent_name};
use crate::smt::model::Model;
use crate::smt::regions::Region;
use crate::smt::terms::{Formula, Id, TRUE};
use mpl_cert_format::program::Role;
use mpl_check::symbolic::evaluator::State;

impl Task<'_> {
    fn env_with(&self, values: Case) -> Env {
        let mut env = Env::new(self.program);
        // A number past the limits is left out of the description.
        let _ = values.enter(self.program, &mut env);
        env
    }

    /// The cells of a state that are wanted, by their numbers and roles.
    pub fn describe(&self, state: &State, model: &mut Model, wanted: impl Fn(usize, Role) -> bool) -> String {
        let cells = self.program.cells.iter().enumerate().filter(|(number, cell)| wanted(*number, cell.role));
        let values = cells.map(|(number, cell)| (number, self.smt.value(model, self.held(state, cell.slot))));
        words::variables(self.program, &self.env_with(Case(values.collect())).memory, |_| true)
    }

    pub fn describe_outcome(&self, model: &mut Model) -> String {
        self.describe(&State::new(), model, |_, role| role == Role::Outcome)
    }

    pub fn mover_name(&self, mover: &Mover, model: &mut Model) -> String {
        agent_name(self.program, usize::try_from(self.smt.value(model, mover.agent).floor() - 1).unwrap_or(0))
    }

    /// The place that a mover writes, with its move, as `x[2] = 5`.
    pub fn describe_place(&self, mover: &Mover, model: &mut Model) -> String {
        let slot = mover
            .slots
            .iter()
            .find(|(when, _)| self.smt.holds(model, *when))
            .map_or(mover.cells[0].slot, |(_, slot)| *slot);
        let first = self.program.cells.partition_point(|cell| cell.slot < slot);
        let env = self
            .env_with(Case((first..).zip(mover.values.iter().map(|&value| self.smt.value(model, value))).collect()));
        places::with_value(self.program, &env.memory, &self.program.cells[first..][..mover.cells.len()])
    }

    pub fn describe_move(&self, mover: &Mover, model: &mut Model) -> String {
        format!("{} chooses {}", self.mover_name(mover, model), self.describe_place(mover, model))
    }

    /// One piece as a formula of the outcome: an equation for each cell that a term gives, and the guard.
    pub fn describe_piece(&mut self, (guard, outcome): &Region) -> String {
        let cells: Vec<_> = self.outcome.iter().copied().zip(outcome.iter().copied()).collect();
        Printer::new(&mut self.smt).for_a_claim().piece(*guard, &cells)
    }

    /// A set of outcomes: each by its values if they are constants, and otherwise by a formula.
    pub fn describe_set(&mut self, pieces: &[Region]) -> String {
        let is_formula =
            |piece: &Region| piece.0 != TRUE || piece.1.iter().any(|&term| self.smt.as_constant(term).is_none());
        let mut pieces: Vec<_> = pieces.iter().map(|piece| (is_formula(piece), piece)).collect();
        // Formulas come last, so that no outcome seems to be a part of one.
        pieces.sort_by_key(|(is_formula, _)| *is_formula);
        let describe = |&(is_formula, piece): &(bool, &Region)| {
            if is_formula {
                format!("those with {}", self.describe_piece(piece))
            } else {
                self.describe_constants(&piece.1)
            }
        };
        words::some_of(pieces.len(), pieces.iter().map(describe))
    }

    /// An outcome whose terms each have one value, in brackets.
    pub fn describe_constants(&self, outcome: &[Id]) -> String {
        let state = self.with_outcome(&State::new(), outcome);
        format!("({})", self.describe(&state, &mut Model::default(), |_, role| role == Role::Outcome))
    }
}

impl Printer<'_, '_> {
    /// An equation for each cell whose term is not its own variable, and a guard.
    pub fn piece(&mut self, guard: Formula, cells: &[(Id, Id)]) -> String {
        let mut parts = Vec::new();
        for &(cell, term) in cells.iter().filter(|(cell, term)| cell != term) {
            let name = self.names[&cell].clone();
            parts.push(match self.value(term, name.ty).within(Binding::Sum).as_str() {
                "true" => name.text,
                "false" => format!("!{}", name.text),
                value => format!("{} == {value}", name.text),
            });
        }
        if guard != TRUE || parts.is_empty() {
            parts.push(self.condition(guard).within(Binding::And));
        }
        parts.join(" && ")
    }
}
