//! The choice rule, row by row: each row's outcome is an equilibrium outcome of its state.

use super::Replay;
use super::game::Threats;
use super::sets::{Entry, Member, Outcome};
use crate::failure::{Checked, Condition, Failure, require};

impl Replay<'_> {
    /// `(s, o)` is in `wpre(choose, R)` if for the witness `d`: (1) `(s[d], o)` is in R, (2) after each deviation R
    /// allows an outcome that is no better, and (3) R allows some outcome after every profile.
    pub(super) fn check_rows(&mut self, entry: &Entry) -> Checked<()> {
        self.threaten_with(Threats::Rows)?;
        let all_have_outcomes = self.game.after.iter().all(|after| !after.rows.is_empty());
        for row in entry.rows.clone() {
            let row = self.sets.members[row];
            let checked =
                if all_have_outcomes { self.check_row(row) } else { Err(Condition::ProfileWithoutOutcome.into()) };
            checked.map_err(|failure| failure.at(format!("the row with {}", self.describe_outcome(row.outcome))))?;
        }
        Ok(())
    }

    fn check_row(&mut self, row: Member) -> Checked<()> {
        require(row.witness < self.game.after.len() as u64, Condition::WitnessOutsideMenu)?;
        let profile = row.witness as usize;
        require(self.game.may_be_played(profile), Condition::WitnessNotPrescribed)?;
        let rows_after = self.game.after[profile].rows.clone();
        let successor = self.find(&rows_after, row.outcome)?.ok_or(Condition::WitnessMissesOutcome)?;
        for mover in 0..self.game.movers.len() {
            self.check_deviations(mover, profile, row.outcome)?;
        }
        if row.rank > 0 {
            return require((1..row.rank).contains(&successor.rank), Condition::RankDoesNotFall);
        }
        self.ends = false;
        require(row.outcome == Outcome::Worst || !self.machine.program.endless_worst, Condition::EndlessPlay)
    }

    fn check_deviations(&mut self, mover: usize, profile: usize, outcome: Outcome) -> Checked<()> {
        let (line, worth) = (self.game.line(mover, profile), self.worth(mover, outcome)?);
        for value in 0..line.size {
            if value != line.played && self.pays(mover, line.profile(value), worth)? {
                let agent = self.game.movers[mover].agent + 1;
                return Err(Box::<Failure>::from(Condition::DeviationPays).at(format!("agent {agent}")));
            }
        }
        Ok(())
    }
}
