//! Evidence whose cuts are formulas of linear arithmetic: proofs for all cases at once.

pub mod clauses;
pub mod expressions;
mod instances;
mod kernel;
pub mod obligations;
pub mod statements;
pub mod terms;

use crate::concrete::{Machine, Query};
use crate::failure::{Checked, Condition, require};
use crate::{Emptiness, Verdict};
use mpl_cert_format::certificate::SymbolicProof;
use mpl_cert_format::program::{Cell, Claim, Role};

/// The cases of a symbolic proof are counted only if all values of the parameters' types fill at most this many cells.
const MOST_COUNTED: i64 = 1 << 24;

pub(crate) fn check_proof(machine: &mut Machine, claim: &Claim, proof: &SymbolicProof) -> Checked<Verdict> {
    let mut lemmas = proof.lemmas.iter();
    let refute: obligations::Refute =
        &mut |terms, counterexample| kernel::refute(terms, counterexample, lemmas.next().ok_or(Condition::WrongArity)?);
    let ends = obligations::for_each(machine.program, claim, proof, &mut machine.memory.work, refute)?;
    require(lemmas.next().is_none(), Condition::WrongArity)?;
    let mark = machine.mark();
    if let Some(example) = &proof.example {
        crate::finite::enter_case(machine, claim, example).map_err(|failure| failure.at("the example"))?;
        machine.undo(mark);
    }
    let empty = proof.example.is_none().then_some(Emptiness::NoExample);
    let outcome_in_each_case = crate::warnings::plainly_has_outcome(machine.program, claim);
    Ok(Verdict::Proved { cases: count_cases(machine, claim)?, ends, empty, outcome_in_each_case })
}

fn count_cases(machine: &mut Machine, claim: &Claim) -> Checked<Option<u64>> {
    let parameters = machine.program.cells_of(Role::Param);
    let values = |cell: &Cell| (cell.domain.high?.small()? - cell.domain.low?.small()?).checked_add(1);
    let cells = parameters.iter().try_fold(parameters.len() as i64, |cells, cell| cells.checked_mul(values(cell)?));
    if !claim.given_at_start.is_empty() || cells.is_none_or(|cells| cells > MOST_COUNTED) {
        return Ok(None);
    }
    let (conditions, mut values) = (machine.program.conditions(claim), machine.list());
    Ok(Some(machine.solutions(&Query::exact(&conditions, &parameters), &mut values)?.count as u64))
}
