//! The values of variables, as JSON and as text.

use crate::concrete::Machine;
use mpl_cert_format::program::{Kind, Memory, Program, Slot, Type, Variable};
use serde_json::{Map, Value};

/// An unset cell is `null`.
pub fn value(program: &Program, memory: &Memory, ty: &Type, lengths: &[usize], slot: Slot) -> Value {
    if let [length, inner @ ..] = lengths {
        let stride: usize = inner.iter().product();
        return (0..*length).map(|position| value(program, memory, ty, inner, slot + position * stride)).collect();
    }
    let word = memory.words[slot];
    let name =
        ty.enumeration.map(|names| &program.enums[names]).and_then(|names| names.get(word.position(names.len())?));
    match (word.small(), name) {
        _ if word.unset_slot().is_some() => Value::Null,
        (_, Some(name)) => name.as_str().into(),
        (Some(number), _) if ty.domain.kind == Kind::Bool => (number != 0).into(),
        (Some(number), _) if number.unsigned_abs() < 1 << 53 => number.into(),
        _ => memory.numbers.value(word).to_string().into(),
    }
}

/// The variables that have a value, by name.
pub fn values_of<'v>(
    program: &Program,
    memory: &Memory,
    variables: impl IntoIterator<Item = &'v Variable>,
) -> Map<String, Value> {
    let is_set = |variable: &&Variable| {
        memory.words[variable.slot..][..variable.ty.width()].iter().any(|word| word.unset_slot().is_none())
    };
    let entry = |variable: &Variable| {
        (variable.name.clone(), value(program, memory, &variable.ty, &variable.ty.lengths, variable.slot))
    };
    variables.into_iter().filter(is_set).map(entry).collect()
}

pub(crate) fn named_values(machine: &Machine, wanted: impl Fn(&Variable) -> bool) -> Map<String, Value> {
    values_of(machine.program, &machine.memory, machine.program.variables.iter().filter(|variable| wanted(variable)))
}

pub(crate) fn describe(machine: &Machine, wanted: impl Fn(&Variable) -> bool) -> String {
    format!("{{{}}}", as_equations(&named_values(machine, wanted)))
}

/// A value as a source would write it.
pub fn as_source(value: &Value) -> String {
    value.to_string().replace('"', "").replace(',', ", ")
}

pub fn as_equations(values: &Map<String, Value>) -> String {
    values.iter().map(|(name, value)| format!("{name} = {}", as_source(value))).collect::<Vec<_>>().join(", ")
}
