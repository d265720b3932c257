//! What only format 1 needs: its evidence by formulas, and the parser that this was written for. It is frozen: its lemmas
//! cite nodes and clauses by the numbers that this very code gives them, so a change to the order of its work would reject
//! archived certificates.
//!
//! The one way in is the version 1 in `check_here`, so format 2 never enters it. The two formats share all else: the
//! derivation, the tables, and the parser that gives the program for tables and for the report.

mod display;
pub mod evidence;
mod symbolic;
mod syntax;

pub use display::for_display;

use crate::concrete::{Machine, evaluate_constant};
use crate::failure::{Checked, Problem};
use crate::{Formulas, Rejection, Verdict, reject_source};
use mpl_cert_format::budget::Budget;
use mpl_cert_format::certificate::{Certificate, Evidence};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::program::{Claim, ClaimKind, Program};

const BYTES_PER_CELL: usize = 80;

pub fn parse(source: &str, settings: &[(String, String)], budget: &Budget) -> Result<Program, Rejection> {
    syntax::parse(source, settings, budget, evaluate_constant).map_err(|error| reject_source(source, &error))
}

impl Formulas for evidence::SymbolicProof {
    /// The lemmas of format 1 are about the program that its own parser gives.
    fn own_program(certificate: &Certificate<Self>, program: &Program) -> Result<Option<Program>, Rejection> {
        if program.claims.iter().any(|claim| claim.kind == ClaimKind::No || !claim.finals.is_empty()) {
            return Err(Rejection::new("its source uses `no` or `final`, which format 1 does not have".into(), false));
        }
        let Certificate { claims, source, settings, .. } = certificate;
        let has_lemmas = claims.iter().any(|(_, evidence)| matches!(evidence, Evidence::Symbolic(_)));
        if !has_lemmas {
            return Ok(None);
        }
        let mut own = parse(source, settings, program.memory.numbers.budget())?;
        // Its terms count only cells, so they get no more cells than the memory that is left can hold.
        let numbers = &mut own.memory.numbers;
        numbers.limits.cells = numbers.limits.cells.min(numbers.budget().left() / BYTES_PER_CELL);
        Ok(Some(own))
    }

    fn check(&self, machine: &mut Machine, claim: &Claim) -> Checked<Verdict> {
        let has_fewer_cells = machine.limits().cells < machine.budget().limits().cells;
        symbolic::check_proof(machine, claim, self).map_err(|mut failure| {
            if has_fewer_cells && matches!(failure.problem, Problem::Limit(Limit::Cells)) {
                failure.problem = Problem::Limit(Limit::Memory);
            }
            failure
        })
    }
}
