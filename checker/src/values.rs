//! The values of variables, as JSON and as text.

use crate::concrete::Machine;
use crate::failure::Checked;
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
        _ if !word.is_set() => Value::Null,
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
    let is_set =
        |variable: &&Variable| memory.words[variable.slot..][..variable.ty.width()].iter().any(|word| word.is_set());
    let entry = |variable: &Variable| {
        (variable.name.clone(), value(program, memory, &variable.ty, &variable.ty.lengths, variable.slot))
    };
    variables.into_iter().filter(is_set).map(entry).collect()
}

/// The same, within the limit on cells: a short source can name a vast value.
pub(crate) fn shown<'v>(
    machine: &mut Machine,
    variables: impl Iterator<Item = &'v Variable> + Clone,
) -> Checked<Map<String, Value>> {
    for Variable { name, ty, slot, .. } in variables.clone() {
        for slot in *slot..slot + ty.width() {
            let text = value(machine.program, &machine.memory, ty, &[], slot).as_str().map_or(0, str::len);
            machine.make_room_to_show(text + 16 * ty.lengths.len())?;
        }
        machine.make_room_to_show(name.len())?;
    }
    Ok(values_of(machine.program, &machine.memory, variables))
}

pub(crate) fn named_values(machine: &mut Machine, wanted: fn(&&Variable) -> bool) -> Checked<Map<String, Value>> {
    shown(machine, machine.program.variables.iter().filter(wanted))
}

pub(crate) fn describe(machine: &mut Machine, wanted: fn(&&Variable) -> bool) -> String {
    match named_values(machine, wanted) {
        Ok(values) => format!("{{{}}}", as_equations(&values)),
        // The failure that is being described matters more than this limit.
        Err(_past_a_limit) => "{...}".into(),
    }
}

/// A value as a source would write it.
pub fn as_source(value: &Value) -> String {
    value.to_string().replace('"', "").replace(',', ", ")
}

pub fn as_equations(values: &Map<String, Value>) -> String {
    values.iter().map(|(name, value)| format!("{name} = {}", as_source(value))).collect::<Vec<_>>().join(", ")
}
