//! The parts of variables that moves write, as the source would spell them.

use mpl_cert_format::program::{Cell, Memory, Program, Variable};
use mpl_check::values::{as_source, value};

/// Whether a derived game has added a variable. No name of a source has brackets around it.
pub fn is_derived(variable: &Variable) -> bool {
    variable.name.starts_with('(')
}

/// The name of the part of a variable that has these cells, and the lengths of that part.
pub fn name<'p>(program: &'p Program, cells: &[Cell]) -> (String, &'p [usize]) {
    let variable = &program.variables[cells[0].variable];
    let (mut name, mut lengths, offset) =
        (variable.name.clone(), &variable.ty.lengths[..], cells[0].slot - variable.slot);
    while let ([length, inner @ ..], true) = (lengths, lengths.iter().product::<usize>() > cells.len()) {
        name += &format!("[{}]", offset / inner.iter().product::<usize>() % length + 1);
        lengths = inner;
    }
    (name, lengths)
}

pub fn shown(program: &Program, memory: &Memory, cells: &[Cell]) -> String {
    as_source(&value(program, memory, &program.variables[cells[0].variable].ty, name(program, cells).1, cells[0].slot))
}

/// A part of a variable with its value, as `x[2] = 5`.
pub fn with_value(program: &Program, memory: &Memory, cells: &[Cell]) -> String {
    format!("{} = {}", name(program, cells).0, shown(program, memory, cells))
}
