//! The choice rule, row by row: each row's outcome is an equilibrium outcome of its state.

use super::Replay;
use super::records::{Entry, Member};
use crate::failure::{Checked, Condition, Failure, require};

impl Replay<'_> {
    pub(super) fn check_rows(&mut self, entry: &Entry) -> Checked<()> {
        self.reset_floors();
        let all_have_outcomes = self.game.after.iter().all(|after| !after.rows.is_empty());
        for row in entry.rows.clone() {
            let row = self.sets.members[row];
            let checked =
                require(all_have_outcomes, Condition::ProfileWithoutOutcome).and_then(|()| self.check_row(row));
            checked.map_err(|failure| failure.at(format!("the row with {}", self.describe_outcome(row.at))))?;
        }
        Ok(())
    }

    /// Given that (3) R allows some outcome after every profile, `(s, o)` is in `wpre(choose, R)` if for the
    /// witness `d`: (1) `(s[d], o)` is in R, and (2) after each deviation R allows an outcome that is no better.
    fn check_row(&mut self, row: Member) -> Checked<()> {
        let profile = usize::try_from(row.witness).unwrap_or(usize::MAX);
        let after = self.game.after.get(profile).ok_or(Condition::WitnessOutsideMenu)?;
        let successor = self.find(&after.rows, row.at).ok_or(Condition::WitnessMissesOutcome)?;
        if let Some(agent) = self.paying_deviation(profile, row.at, |_, after| Some(after.rows.clone()))? {
            return Err(Box::<Failure>::from(Condition::DeviationPays).at(format!("agent {}", agent + 1)));
        }
        self.ends &= row.rank > 0;
        require(row.rank == 0 || (1..row.rank).contains(&successor.rank), Condition::RankDoesNotFall)?;
        require(row.rank > 0 || row.at.is_none() || !self.machine.program.endless_worst, Condition::EndlessPlay)
    }
}
