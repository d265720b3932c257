//! `mpl-prove solve --claims`: claims that pin the equilibrium outcomes of each case.

use crate::tables::listing::Equilibria;
use mpl_cert_format::program::{Program, Role};
use mpl_cert_format::text::printable;
use mpl_check::values::as_source;
use serde_json::{Map, Value};

/// A formula is worked out at each of its outcomes, so a longer list is halved by a test, though not without end.
const LONGEST_LIST: usize = 64;
const MOST_TESTS: usize = 32;

/// For each case, that its outcomes are attained and that there are no others.
pub fn write(program: &Program, cases: &[Equilibria], settings: &[(String, String)]) -> String {
    let mut text = String::from("\n// The equilibrium outcomes, as `mpl-prove solve` found them.\n");
    // A pinned parameter is part of each `given`, but a constant can be set only on the command line.
    for constant in program.settings.iter().filter(|setting| setting.role == Role::Const) {
        let own = settings.iter().filter(|(name, _)| *name == constant.name);
        text.extend(own.map(|(name, value)| format!("// Prove these claims with --set {name}={}\n", printable(value))));
    }
    let mut taken: foldhash::HashSet<_> = program.claims.iter().map(|claim| claim.name.clone()).collect();
    for (position, Equilibria { case, outcomes, endless }) in cases.iter().enumerate() {
        let given = if case.is_empty() { String::new() } else { format!("given {} ", equations(case)) };
        let formula = one_of(outcomes, 0);
        let mut claim = |stem: &str, body: String| {
            let stem = if cases.len() > 1 { format!("{stem}_{}", position + 1) } else { stem.to_owned() };
            let name =
                (0..).map(|tries| format!("{stem}{}", "_".repeat(tries))).find(|name| taken.insert(name.clone()));
            format!("claim {}: {given}{body};\n", name.expect("some name is free"))
        };
        if !outcomes.is_empty() {
            text += &claim("these_outcomes", format!("attains {formula}"));
        }
        text += &match (outcomes.is_empty(), endless) {
            (false, false) => claim("no_others", format!("every {formula}")),
            (true, _) => format!(
                "// No pure equilibrium has a play that ends here. The refutation of this claim certifies that.\n{}",
                claim("has_outcome", "some true".into())
            ),
            (false, true) => {
                let claim = claim("has_other", format!("some !({formula})"));
                format!(
                    "// Endless play is an equilibrium too. The refutation of this claim certifies that no other is.\n{claim}"
                )
            }
        };
    }
    text
}

/// A formula that just these outcomes meet. They are ascending, cell by cell.
fn one_of(outcomes: &[Map<String, Value>], tests: usize) -> String {
    match (outcomes.len() > LONGEST_LIST && tests < MOST_TESTS).then(|| halve(outcomes)).flatten() {
        Some((test, middle)) => {
            let [low, high] = [&outcomes[..middle], &outcomes[middle..]].map(|half| one_of(half, tests + 1));
            format!("(if {test} then\n  {low}\n  else {high})")
        }
        None => outcomes.iter().map(equations).collect::<Vec<_>>().join("\n  || "),
    }
}

/// A test that just the first so many outcomes pass, on the first cell in which they differ.
fn halve(outcomes: &[Map<String, Value>]) -> Option<(String, usize)> {
    let (first, last) = (parts(outcomes.first()?, false), parts(outcomes.last()?, false));
    let cell = first.iter().zip(&last).position(|(first, last)| first != last)?;
    let values: Vec<_> = outcomes.iter().map(|outcome| parts(outcome, false)[cell].1).collect();
    let steps = (1..values.len()).filter(|&at| values[at - 1] != values[at]);
    let (name, middle) = (&first[cell].0, steps.min_by_key(|at| at.abs_diff(values.len() / 2))?);
    let value = values[middle];
    Some((if value.is_boolean() { format!("!{name}") } else { format!("{name} < {}", as_source(value)) }, middle))
}

fn equations(values: &Map<String, Value>) -> String {
    let equation = |(name, value)| format!("{name} == {}", as_source(value));
    let equations: Vec<_> = parts(values, true).into_iter().map(equation).collect();
    if equations.is_empty() { "true".into() } else { equations.join(" && ") }
}

/// The cells that are set, by name. With `whole`, an array in which all are set is one part.
fn parts(values: &Map<String, Value>, whole: bool) -> Vec<(String, &Value)> {
    fn is_set(value: &Value) -> bool {
        value.as_array().map_or(!value.is_null(), |items| items.iter().all(is_set))
    }
    fn add<'v>(name: String, value: &'v Value, whole: bool, parts: &mut Vec<(String, &'v Value)>) {
        match value {
            Value::Null => {}
            Value::Array(items) if !(whole && is_set(value)) => {
                items.iter().zip(1..).for_each(|(item, index)| add(format!("{name}[{index}]"), item, whole, parts))
            }
            _ => parts.push((name, value)),
        }
    }
    let mut parts = Vec::new();
    values.iter().for_each(|(name, value)| add(name.clone(), value, whole, &mut parts));
    parts
}
