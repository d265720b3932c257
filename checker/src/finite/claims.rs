//! What each kind of claim demands of the start of a case: to hold there, and to fail there.

use super::Replay;
use super::sets::{Allowed, Entry, Outcome, Set};
use crate::failure::{Checked, Condition, Failure, require};
use crate::report::Flaw;
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Claim, ClaimKind};

impl Replay<'_> {
    /// What the derivation says of the present state, which is the start of a case.
    pub(super) fn look_up_start(&mut self) -> Checked<Entry> {
        self.sets.clear();
        self.game.after.clear();
        let mark = self.machine.mark();
        let root = self.frame.plan.root;
        let asked = if self.machine.program.has_totals { self.go_on(root).map(drop) } else { self.look_up(root) };
        self.machine.undo(mark);
        asked?;
        self.finish_look_ups()?;
        Ok(self.game.after[0].clone())
    }

    /// Checks that the claim holds in this case. Says false if it does only because no outcome meets an `attains`.
    pub(super) fn check_holds(&mut self, claim: &Claim, start: &Entry) -> Checked<bool> {
        let bound = self.sets.last_bound(start);
        match claim.kind {
            ClaimKind::Attains => {
                let wanted = self.outcomes_meeting(&[&claim.formula])?;
                self.check_attained(&wanted, &start.rows)?;
                return Ok(!wanted.is_empty());
            }
            ClaimKind::Some => require(self.has_member(claim, &start.rows, true)?, Condition::NoOutcomeMeetsFormula)?,
            ClaimKind::Every => {
                require(!start.rows.is_empty(), Condition::NoEquilibriumShown)?;
                require(!self.allows(claim, &bound, false)?, Condition::BoundBreaksFormula)?;
            }
            ClaimKind::No => require(!self.allows(claim, &bound, true)?, Condition::BoundMeetsFormula)?,
        }
        Ok(true)
    }

    /// Checks that the claim fails in this case. For `attains`, `missing` is an outcome that meets the formula.
    pub(super) fn check_fails(&mut self, claim: &Claim, start: &Entry, missing: &[Word]) -> Checked<Flaw> {
        let bound = self.sets.last_bound(start);
        let (flaw, is_shown) = match claim.kind {
            ClaimKind::Attains => {
                let outcome = Outcome::Proper(self.sets.words.len());
                self.sets.words.extend(missing.iter().copied())?;
                match bound {
                    Allowed::Anything => (Flaw::Missing, false),
                    Allowed::Only(set) => (Flaw::Missing, self.find(&set, outcome)?.is_none()),
                }
            }
            ClaimKind::Some => (Flaw::NoneMeets, !self.allows(claim, &bound, true)?),
            ClaimKind::Every if bound.is_nothing() => (Flaw::NoOutcome, true),
            ClaimKind::Every => {
                let has_worst = start.rows.clone().any(|row| matches!(self.sets.members[row].outcome, Outcome::Worst));
                (if has_worst { Flaw::Endless } else { Flaw::OneBreaks }, self.has_member(claim, &start.rows, false)?)
            }
            ClaimKind::No => (Flaw::OneMeets, self.has_member(claim, &start.rows, true)?),
        };
        require(is_shown, Condition::NotRefuted)?;
        Ok(flaw)
    }

    fn check_attained(&mut self, wanted: &Set, rows: &Set) -> Checked<()> {
        for member in wanted.clone() {
            let outcome = self.sets.members[member].outcome;
            if self.find(rows, outcome)?.is_none() {
                return Err(Box::<Failure>::from(Condition::OutcomeNotAttained).at(self.describe_outcome(outcome)));
            }
        }
        Ok(())
    }

    /// Whether a bound leaves room for an outcome at which the claim's formula has this truth value.
    fn allows(&mut self, claim: &Claim, bound: &Allowed, truth: bool) -> Checked<bool> {
        match bound {
            Allowed::Anything => Ok(true),
            Allowed::Only(set) => self.has_member(claim, set, truth),
        }
    }

    /// Whether a set has a member at which the claim's formula has this truth value. The worst value meets no formula.
    fn has_member(&mut self, claim: &Claim, set: &Set, truth: bool) -> Checked<bool> {
        for member in set.clone() {
            let meets = match self.sets.members[member].outcome {
                Outcome::Worst => false,
                Outcome::Proper(at) => self.at_outcome(at, |machine| machine.truth(&claim.formula))?,
            };
            if meets == truth {
                return Ok(true);
            }
            self.machine.spend(1)?;
        }
        Ok(false)
    }
}
