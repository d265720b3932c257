//! One case that a certificate spells out: that of a refutation, or the example of a proof by formulas.

use crate::concrete::Machine;
use crate::failure::{Checked, Condition, ascending, require};
use crate::report::{Flaw, Verdict};
use crate::values::named_values;
use mpl_cert_format::certificate::Number;
use mpl_cert_format::program::{Cell, Claim, ClaimKind, Program, Role};
use serde_json::{Map, Value};

pub fn has_arbitrary_start(program: &Program, cell: &Cell) -> bool {
    cell.role == Role::Var && program.variables[cell.variable].start.is_none()
}

/// Sets the cells of one case, and checks that the claim covers it and, for `attains`, its outcome. A start value that
/// it leaves out stays unset, so the claim covers all values of that.
pub fn enter_case(machine: &mut Machine, claim: &Claim, case: &[(usize, Number)]) -> Checked<()> {
    let (program, attains) = (machine.program, claim.kind == ClaimKind::Attains);
    let needed = |cell: &Cell| cell.role == Role::Param || cell.role == Role::Outcome && attains;
    ascending(case.iter().map(|(cell, _)| cell))?;
    for (cell, number) in case {
        let word = machine.memory.numbers.read(number)?.ok_or(Condition::Malformed)?;
        let cell = program.cells.get(*cell).filter(|cell| needed(cell) || has_arbitrary_start(program, cell));
        require(machine.bind(cell.ok_or(Condition::Dangling)?, word)?, Condition::Malformed)?;
    }
    let complete = program.cells.iter().all(|cell| !needed(cell) || machine.is_set(cell));
    require(complete && machine.all_hold(program.conditions(claim))?, Condition::CaseNotCovered)?;
    machine.start()?;
    let goal = attains.then_some(&claim.formula);
    require(machine.all_hold(claim.given_at_start.iter().chain(goal))?, Condition::CaseNotCovered)
}

/// The case that has been entered, as a refutation shows it.
pub struct ShownCase {
    case: Map<String, Value>,
    outcome: Map<String, Value>,
}

impl ShownCase {
    pub fn of(machine: &mut Machine) -> Checked<Self> {
        let case = named_values(machine, |variable| variable.role != Role::Outcome && variable.start.is_none())?;
        Ok(ShownCase { case, outcome: named_values(machine, |variable| variable.role == Role::Outcome)? })
    }

    pub fn refuted(self, flaw: Flaw, ends: bool) -> Verdict {
        Verdict::Refuted { case: self.case, outcome: self.outcome, ends, flaw }
    }
}
