//! `--claims`: text to append to a source, and the claims that pin the equilibrium outcomes of each finite case.

use crate::engines::tables::listing::Equilibria;
use crate::questions::wording::{Names, Wording};
use mpl_cert_format::program::{Program, Role};
use mpl_cert_format::text::printable;
use mpl_check::values::{as_source, values_of};
use serde_json::{Map, Value};

/// A formula is worked out at each of its outcomes, so a longer list is halved by a test, though not without end.
const LONGEST_LIST: usize = 64;
const MOST_TESTS: usize = 32;

/// Claims to append to a source, under names that are free there.
#[derive(Clone)]
pub struct Appendix {
    pub text: String,
    names: Names,
    /// A pinned parameter is part of each `given`, but a constant can be set only on the command line.
    pinned: String,
    constants: Vec<String>,
}

impl Appendix {
    pub fn new(program: &Program, settings: &[(String, String)]) -> Appendix {
        let with_role = |role| program.settings.iter().filter(move |setting| setting.role == role);
        let own =
            with_role(Role::Const).flat_map(|constant| settings.iter().filter(|(name, _)| *name == constant.name));
        let constants = own.map(|(name, value)| format!("--set {name}={value}")).collect();
        let pinned = equations(&values_of(program, &program.memory, with_role(Role::Param)));
        Appendix { text: String::new(), names: Names::beside(program), pinned, constants }
    }

    pub fn open(&mut self, heading: &str) {
        self.text += "\n";
        self.remark(heading);
        self.constants.clone().iter().for_each(|flag| self.remark(&format!("Prove these claims with {flag}")));
    }

    pub fn remark(&mut self, text: &str) {
        self.text += &format!("// {}\n", printable(text));
    }

    pub fn add(&mut self, claims: &[Wording]) {
        for mut claim in claims.iter().cloned() {
            claim.given.splice(..0, (self.pinned != "true").then(|| self.pinned.clone()));
            self.text += &claim.written(&self.names.fresh(&claim.stem));
        }
    }
}

/// For each case, that its outcomes are attained and that there are no others.
pub fn write(cases: &[Equilibria], mut appendix: Appendix) -> String {
    appendix.open("The equilibrium outcomes, as `mpl-prove solve` found them.");
    let Appendix { mut text, mut names, .. } = appendix;
    for (position, Equilibria { case, outcomes, endless, .. }) in cases.iter().enumerate() {
        let given = if case.is_empty() { String::new() } else { format!("given {} ", equations(case)) };
        let formula = one_of(outcomes, 0);
        let mut claim = |stem: &str, body: String| {
            let stem = if cases.len() > 1 { format!("{stem}_{}", position + 1) } else { stem.to_owned() };
            format!("claim {}: {given}{body};\n", names.fresh(&stem))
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
