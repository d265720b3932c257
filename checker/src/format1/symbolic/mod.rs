//! Evidence whose cuts are formulas of linear arithmetic: proofs for all cases at once.

mod clauses;
mod expressions;
mod instances;
mod kernel;
mod obligations;
mod statements;
mod terms;

use crate::Verdict;
use crate::concrete::Machine;
use crate::failure::{Checked, Condition, require};
use crate::format1::evidence::SymbolicProof;
use mpl_cert_format::program::Claim;

pub(crate) fn check_proof(machine: &mut Machine, claim: &Claim, proof: &SymbolicProof) -> Checked<Verdict> {
    let mut lemmas = proof.lemmas.iter();
    let refute: obligations::Refute =
        &mut |terms, counterexample| kernel::refute(terms, counterexample, lemmas.next().ok_or(Condition::WrongArity)?);
    let ends = obligations::for_each(machine.program, claim, proof, &mut machine.memory.work, refute)?;
    require(lemmas.next().is_none(), Condition::WrongArity)?;
    crate::symbolic::proved(machine, claim, proof.example.as_ref(), ends, false)
}
