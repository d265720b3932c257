//! What a claim asks of the equilibria at the start.

use super::predicates::{Demand, Wanted, Wpre};
use crate::formulas::arithmetic::model::Model;
use crate::formulas::arithmetic::terms::{Formula, Id, TRUE};
use crate::formulas::lab::{Lab, Searched};
use mpl_cert_format::program::ClaimKind;

impl Lab<'_> {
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
            ClaimKind::Attains => self.same(&outcome, &goal),
            ClaimKind::Every => !meets.value,
            ClaimKind::Some | ClaimKind::No => meets.value,
        };
        Ok(if self.claim.kind == ClaimKind::Attains { unwanted } else { self.any([unwanted, !meets.defined]) })
    }
}

impl Wpre<'_, '_> {
    /// When the lower bounds give what the claim asks for; and unless that is `attains`, the outcome that they give.
    pub fn attainment(&mut self) -> Searched<(Formula, Vec<Id>)> {
        let (demand, start) = (self.lab.demand_of_the_claim()?, self.lab.start.clone());
        let pieces = self.pieces(self.skeleton.root, &start, &demand)?;
        let lab = &mut *self.lab;
        let (outcome, goal) = (lab.outcome.clone(), lab.goal.clone());
        if lab.claim.kind == ClaimKind::Attains {
            let allowed = lab.in_pieces(&pieces);
            return Ok((lab.replace(allowed, &outcome, &goal), Vec::new()));
        }
        let meeting = lab.outcomes_where(&pieces, |lab, outcome| lab.meets_formula(outcome))?;
        Ok((lab.covered(&meeting), lab.first_of(&meeting, outcome.len())))
    }

    /// The outcome that the lower bounds give in each case, or else a case in which they give none.
    pub fn attained(&mut self) -> Searched<Result<Vec<Id>, Model>> {
        let (holds, outcome) = self.attainment()?;
        Ok(self.lab.small_model(!holds)?.map_or(Ok(outcome), Err))
    }
}
