//! All that only format 1 needs. It is frozen: its lemmas cite nodes and clauses by the numbers that this very code
//! gives them, so a change to the order of its work would reject archived certificates. Format 2 never enters it.

mod display;
pub mod evidence;
mod symbolic;
pub(crate) mod syntax;

pub use display::for_display;

use crate::concrete::Machine;
use crate::failure::Checked;
use crate::{Formulas, Rejection, Verdict};
use mpl_cert_format::certificate::{Certificate, Evidence};
use mpl_cert_format::program::{Claim, ClaimKind, Program};

impl Formulas for evidence::SymbolicProof {
    /// The lemmas of format 1 are about the program that its own parser gives.
    fn own_program(certificate: &Certificate<Self>, program: &Program) -> Result<Option<Program>, Rejection> {
        if program.claims.iter().any(|claim| claim.kind == ClaimKind::No || !claim.finals.is_empty()) {
            return Err(Rejection::new("its source uses `no` or `final`, which format 1 does not have".into(), false));
        }
        let Certificate { claims, source, settings, .. } = certificate;
        let has_lemmas = claims.iter().any(|(_, evidence)| matches!(evidence, Evidence::Symbolic(_)));
        let parse = || crate::parse_as_format_1_within(source, settings, program.memory.numbers.budget());
        Ok(has_lemmas.then(parse).transpose()?.map(crate::room::fit_old_terms))
    }

    fn check(&self, machine: &mut Machine, claim: &Claim) -> Checked<Verdict> {
        symbolic::check_proof(machine, claim, self)
    }
}
