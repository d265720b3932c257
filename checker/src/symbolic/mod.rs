//! Evidence whose cuts are formulas of linear arithmetic: proofs for all cases at once.

pub mod clauses;
pub mod expressions;
mod kernel;
pub mod obligations;
pub mod statements;
pub mod terms;

use crate::concrete::{Machine, Query};
use crate::failure::{Checked, Condition, require};
use crate::{Emptiness, Verdict};
use mpl_cert_format::certificate::SymbolicProof;
use mpl_cert_format::program::{Cell, Claim, Role};

/// The cases of a symbolic proof are counted only if the parameters' types have at most this many values.
const MOST_COUNTED: i64 = 1 << 22;

pub(crate) fn check_proof(machine: &mut Machine, claim: &Claim, proof: &SymbolicProof) -> Checked<Verdict> {
    let mut lemmas = proof.lemmas.iter();
    let ends = obligations::for_each(
        machine.program,
        claim,
        proof,
        &mut machine.memory.work,
        &mut |terms, counterexample| kernel::refute(terms, counterexample, lemmas.next().ok_or(Condition::WrongArity)?),
    )?;
    require(lemmas.next().is_none(), Condition::WrongArity)?;
    let mark = machine.mark();
    if let Some(example) = &proof.example {
        crate::finite::enter_case(machine, claim, example).map_err(|failure| failure.at("the example"))?;
        machine.undo(mark);
    }
    Ok(Verdict::Proved {
        cases: count_cases(machine, claim)?,
        ends,
        empty: proof.example.is_none().then_some(Emptiness::NoExample),
    })
}

fn count_cases(machine: &mut Machine, claim: &Claim) -> Checked<Option<u64>> {
    let parameters = machine.program.cells_of(Role::Param);
    let times =
        |product: i64, cell: &Cell| product.checked_mul(cell.domain.high?.small()? - cell.domain.low?.small()? + 1);
    if !claim.given_at_start.is_empty()
        || parameters
            .iter()
            .try_fold(parameters.len().max(1) as i64, times)
            .is_none_or(|cells| cells > 4 * MOST_COUNTED)
    {
        return Ok(None);
    }
    Ok(Some(machine.solutions(&Query::exact(&machine.program.conditions(claim), &parameters), &mut Vec::new())? as u64))
}
