//! Warns of a claim that is well formed, but unlikely to say what its author means.

use crate::evaluate::reads::Reads;
use crate::evaluate::survey::written_variables;
use crate::messages::diagnostic::Diagnostic;
use mpl_cert_format::program::{Claim, Program, Role};

/// A `var` in a claim is its start value. That says nothing if it is a constant, or if no play reads it.
pub fn start_value_in(program: &Program, claim: &Claim) -> Option<Diagnostic> {
    let reads = Reads::new(program);
    let (in_claim, cells) = (reads.of([&claim.formula]), || program.cells.iter().enumerate());
    let mut read = cells().filter(|(number, cell)| cell.role == Role::Var && in_claim.contains(*number)).peekable();
    read.peek()?;
    let (live, written) = (reads.of_mechanism(), written_variables(program));
    let (_, cell) = read.find(|(number, cell)| {
        let is_constant = |start| reads.of([start]) == reads.of([]);
        written.contains(&cell.variable)
            && program.variables[cell.variable].start.as_ref().map_or(!live.contains(*number), is_constant)
    })?;
    let name = &program.variables[cell.variable].name;
    let warning =
        Diagnostic::warning(format!("in claim {}, `{name}` is its value before the mechanism runs", claim.name));
    Some(warning.label(claim.formula.span, "this does not see what the agents do").help(format!(
        "to speak of the final `{name}`, declare an `outcome` variable, and make it equal to `{name}` in `post`"
    )))
}
