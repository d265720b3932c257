//! Runs statements that have no `choose` on a state of terms.

use super::conditions::Branch;
use super::evaluator::{Evaluator, Guarded, State};
use super::expressions::Offset;
use super::terms::{FALSE, Formula, Id, TRUE};
use crate::failure::{Checked, Condition};
use mpl_cert_format::program::{Action, Domain, Expr, Slot};
use std::collections::BTreeSet;

/// What must hold for the state after a run to mean anything.
#[derive(Clone, Copy)]
pub struct Run {
    /// That it is no fault.
    pub defined: Formula,
    /// That each loop ends within the rounds that the certificate gives it.
    pub ends: Formula,
}

const SURE: Run = Run { defined: TRUE, ends: TRUE };

/// One way through a branching, and the state that it leaves.
struct Way {
    state: State,
    run: Run,
}

impl Evaluator<'_> {
    pub fn run(&mut self, state: &mut State, statement: usize) -> Checked<Run> {
        self.terms.meter.spend(1)?;
        match &self.program.statements[statement].action {
            Action::Skip => Ok(SURE),
            Action::Assign(place, value) => {
                let offsets = self.offsets(state, &place.indices)?;
                let value = self.typed_value(state, value, &self.program.variables[place.variable].ty.domain)?;
                self.store(state, place.slot, &offsets.value, &value.value)?;
                Ok(Run { defined: self.terms.all([offsets.defined, value.defined])?, ends: TRUE })
            }
            Action::Block(parts) => {
                let runs = parts.iter().map(|&part| self.run(state, part)).collect::<Checked<Vec<_>>>()?;
                self.one_after_another(&runs)
            }
            Action::If { conditions, branches: parts } => {
                let (branches, mut ways) = (self.branches(state, conditions)?, Vec::new());
                for branch in &branches {
                    let mut state = self.copy(state)?;
                    ways.push(Way { run: self.run(&mut state, parts[branch.position])?, state });
                }
                self.merge(state, &branches, &ways)
            }
            Action::While { condition, body, .. } => {
                self.unroll(state, condition, *body, self.rounds.get(&statement).copied().unwrap_or(0))
            }
            Action::Accrue(accrual, clauses) => Ok(Run { defined: self.accrue(state, *accrual, clauses)?, ends: TRUE }),
            // A derivation that would run one has been rejected already.
            Action::Choose(_) => Err(Condition::WrongRule.into()),
        }
    }

    /// The cells of an expression, which are defined only if they are within a type.
    pub(super) fn typed_value(&mut self, state: &State, expr: &Expr, domain: &Domain) -> Checked<Guarded<Vec<Id>>> {
        let Guarded { value, defined } = self.cells(state, expr)?;
        let typed = self.within(domain, &value)?;
        Ok(Guarded { value, defined: self.terms.all([defined, typed])? })
    }

    /// Writes values at whichever of some offsets from a slot the indices give.
    pub(super) fn store(&mut self, state: &mut State, first: Slot, offsets: &[Offset], values: &[Id]) -> Checked<()> {
        for offset in offsets {
            for (slot, &value) in (first + offset.cells..).zip(values) {
                let old = self.read(state, slot)?;
                state.insert(slot, self.terms.select(offset.when, value, old)?);
            }
        }
        Ok(())
    }

    fn one_after_another(&mut self, runs: &[Run]) -> Checked<Run> {
        let defined = self.terms.all(runs.iter().map(|run| run.defined))?;
        Ok(Run { defined, ends: self.terms.all(runs.iter().map(|run| run.ends))? })
    }

    /// Makes `state` that of the way which the conditions pick. Each way started from a copy of it.
    fn merge(&mut self, state: &mut State, branches: &[Branch], ways: &[Way]) -> Checked<Run> {
        let written: BTreeSet<Slot> = ways.iter().flat_map(|way| way.state.keys().copied()).collect();
        for slot in written {
            let values = ways.iter().map(|way| self.read(&way.state, slot)).collect::<Checked<Vec<_>>>()?;
            state.insert(slot, self.number_taken(branches, values.into_iter())?);
        }
        let defined: Vec<_> = ways.iter().map(|way| way.run.defined).collect();
        let ends: Vec<_> = ways.iter().map(|way| way.run.ends).collect();
        Ok(Run { defined: self.surely_taken(branches, &defined)?, ends: self.taken(branches, &ends)? })
    }

    /// With no rounds left, a loop does nothing and must end. With more, it is `if condition { body; loop }`.
    fn unroll(&mut self, state: &mut State, condition: &Expr, body: usize, rounds: usize) -> Checked<Run> {
        struct Round {
            before: State,
            goes_on: Guarded<Formula>,
            body: Run,
        }
        let mut done = Vec::new();
        let mut goes_on = self.truth(state, condition)?;
        while goes_on.value != FALSE && done.len() < rounds {
            self.terms.meter.keep(4)?;
            done.push(Round { before: self.copy(state)?, goes_on, body: self.run(state, body)? });
            goes_on = self.truth(state, condition)?;
        }
        let mut rest = Run { defined: goes_on.defined, ends: !goes_on.value };
        for Round { before, goes_on, body } in done.into_iter().rev() {
            let branches =
                [Branch { position: 0, condition: goes_on }, Branch { position: 1, condition: Guarded::sure(TRUE) }];
            let further = Way { state: std::mem::take(state), run: self.one_after_another(&[body, rest])? };
            rest = self.merge(state, &branches, &[further, Way { state: before, run: SURE }])?;
        }
        Ok(rest)
    }
}
