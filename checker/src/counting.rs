//! Counts the cases of a proof by formulas for the report. No verdict depends on the count.

use crate::concrete::{Machine, Query};
use crate::failure::Checked;
use mpl_cert_format::program::{Cell, Claim, Program, Role};

/// The cases are counted only if all values of the parameters' types fill at most this many cells.
const MOST_COUNTED: i64 = 1 << 24;

pub(crate) fn count_cases(machine: &mut Machine, claim: &Claim) -> Checked<Option<u64>> {
    let parameters = machine.program.cells_of(Role::Param);
    let values = |cell: &Cell| (cell.domain.high?.small()? - cell.domain.low?.small()?).checked_add(1);
    let cells = parameters.iter().try_fold(parameters.len() as i64, |cells, cell| cells.checked_mul(values(cell)?));
    if !claim.given_at_start.is_empty() || cells.is_none_or(|cells| cells > MOST_COUNTED) {
        return Ok(None);
    }
    let (conditions, mut values) = (machine.program.conditions(claim), machine.list());
    Ok(Some(machine.solutions(&Query::strict(&conditions, &parameters), &mut values)?.count as u64))
}

/// The count that the checker reports for a proof of this claim by formulas.
pub fn reported_cases(program: &Program, claim: &Claim) -> Option<u64> {
    count_cases(&mut Machine::new(program).ok()?, claim).ok().flatten()
}
