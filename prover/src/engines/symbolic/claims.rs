//! What a claim asks of the equilibria at the start.

use super::wpre::{Demand, Wanted, Wpre};
use crate::engines::symbolic::task::Task;
use crate::smt::model::Model;
use crate::smt::stuck::Searched;
use crate::smt::terms::{Formula, Id, TRUE};
use mpl_cert_format::program::ClaimKind;

impl Task<'_> {
    /// The outcomes that a lower bound must show at the start.
    pub fn demand_of_the_claim(&mut self) -> Searched<Demand> {
        let outcome = match self.claim.kind {
            ClaimKind::Attains => Wanted::Exactly(self.goal.clone()),
            _ => Wanted::OneThatMeets(self.meets_formula(&self.outcome.clone())?),
        };
        Ok(Demand { context: TRUE, outcome })
    }

    /// That the arbitrary outcome is one that an upper bound must exclude.
    pub fn unwanted(&mut self) -> Searched<Formula> {
        let (outcome, goal) = (self.outcome.clone(), self.goal.clone());
        let meets = self.truth(&self.with_outcome(&self.start, &outcome), [&self.claim.formula])?;
        let unwanted = match self.claim.kind {
            ClaimKind::Attains => self.smt.same(&outcome, &goal),
            ClaimKind::Every => !meets.value,
            ClaimKind::Some | ClaimKind::No => meets.value,
        };
        Ok(if self.claim.kind == ClaimKind::Attains { unwanted } else { self.smt.any([unwanted, !meets.defined]) })
    }
}

impl Wpre<'_, '_> {
    /// When the lower bounds give what the claim asks for; and unless that is `attains`, the outcome that they give.
    pub fn attainment(&mut self) -> Searched<(Formula, Vec<Id>)> {
        let start = self.task.start.clone();
        let pieces = self.pieces(self.game.root, &start)?;
        let task = &mut *self.task;
        if task.claim.kind == ClaimKind::Attains {
            return Ok((task.has_outcome(&pieces, &task.goal.clone()), Vec::new()));
        }
        let meeting = task.outcomes_where(&pieces, |task, outcome| task.meets_formula(outcome))?;
        Ok((task.smt.union(&meeting), task.smt.first_terms(&meeting, task.outcome.len())))
    }

    /// The outcome that the lower bounds give in each case, or else a case in which they give none.
    pub fn attained(&mut self) -> Searched<Result<Vec<Id>, Model>> {
        let (holds, outcome) = self.attainment()?;
        Ok(self.task.small_model(!holds)?.map_or(Ok(outcome), Err))
    }
}
