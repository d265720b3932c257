//! `mpl-prove solve`: the equilibrium outcomes of each case as a table, as JSON, or as claims.

use super::supervisor::Job;
use super::{Exit, Outcome};
use crate::diagnostic::Diagnostic;
use crate::finite::{Obstacle, listing};
use crate::{Equilibria, Options, syntax};
use mpl_cert_format::program::{Program, Role};
use mpl_check::values::as_source;
use serde_json::{Map, Value, json};
use std::path::Path;

pub fn run(file: Option<&Path>, options: &Options, json: bool, claims: bool, job: &Job) -> Outcome<Exit> {
    let program = syntax::parse(job.read_text(file, &options.limits)?, options)?;
    let cases = match listing::list(&program, &job.context) {
        Ok(cases) => cases,
        Err(Obstacle::Fault(fault)) => return Err(fault),
        Err(obstacle) => {
            job.say(&crate::unsolvable(&program, &obstacle));
            return Ok(Exit::Open);
        }
    };
    if cases.is_empty() {
        job.say(&Diagnostic::warning("no case meets `assume`"));
    }
    let line = |case: &Equilibria| {
        format!("{}\n", json!({"case": case.case, "outcomes": case.outcomes, "endless": case.endless}))
    };
    let text = match (json, claims) {
        (true, _) => cases.iter().map(line).collect(),
        (_, true) => as_claims(&program, &cases),
        _ => as_table(&program, &cases),
    };
    job.print(text.as_bytes())
}

/// A line for each outcome; the case stands on the first.
fn as_table(program: &Program, cases: &[Equilibria]) -> String {
    let Some(first) = cases.first() else { return String::new() };
    let outcome_names = program
        .variables
        .iter()
        .filter(|variable| variable.role == Role::Outcome)
        .map(|variable| variable.name.clone());
    let mut lines = vec![(first.case.keys().cloned().collect::<Vec<_>>(), Ok(outcome_names.collect::<Vec<_>>()))];
    let cells = |values: &Map<String, Value>| values.values().map(as_source).collect::<Vec<_>>();
    for Equilibria { case, outcomes, endless } in cases {
        let remark = if *endless { Some("endless play") } else { outcomes.is_empty().then_some("no equilibrium") };
        for (position, right) in outcomes.iter().map(|outcome| Ok(cells(outcome))).chain(remark.map(Err)).enumerate() {
            lines.push((if position == 0 { cells(case) } else { vec![String::new(); case.len()] }, right));
        }
    }
    let widths = |rows: &mut dyn Iterator<Item = &Vec<String>>| {
        rows.fold(Vec::new(), |widths: Vec<usize>, row| {
            row.iter().enumerate().map(|(at, cell)| cell.len().max(widths.get(at).copied().unwrap_or(0))).collect()
        })
    };
    let (left_widths, right_widths) =
        (widths(&mut lines.iter().map(|line| &line.0)), widths(&mut lines.iter().flat_map(|line| &line.1)));
    let aligned = |row: &[String], widths: &[usize]| {
        row.iter().zip(widths).map(|(cell, width)| " ".repeat(width - cell.len()) + cell).collect::<Vec<_>>().join("  ")
    };
    let separator = if left_widths.is_empty() { "" } else { " | " };
    let line = |(left, right): &(Vec<String>, Result<Vec<String>, &str>)| {
        let right = right.as_ref().map_or_else(|remark| remark.to_string(), |right| aligned(right, &right_widths));
        format!("{}{separator}{right}\n", aligned(left, &left_widths))
    };
    lines.iter().map(line).collect()
}

/// For each case, that its outcomes are attained and that there are no others.
fn as_claims(program: &Program, cases: &[Equilibria]) -> String {
    let mut text = String::from("\n// The equilibrium outcomes, as `mpl-prove solve` found them.\n");
    let mut taken: foldhash::HashSet<_> = program.claims.iter().map(|claim| claim.name.clone()).collect();
    for (position, Equilibria { case, outcomes, endless }) in cases.iter().enumerate() {
        let given = if case.is_empty() { String::new() } else { format!("given {} ", equations(case)) };
        let formula = outcomes.iter().map(equations).collect::<Vec<_>>().join("\n  || ");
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
                "// No equilibrium play ends here. The refutation of this claim certifies that.\n{}",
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

fn equations(values: &Map<String, Value>) -> String {
    /// An array with unset cells is pinned cell by cell.
    fn pin(name: String, value: &Value, equations: &mut Vec<String>) {
        fn is_whole(value: &Value) -> bool {
            value.as_array().map_or(!value.is_null(), |items| items.iter().all(is_whole))
        }
        match value {
            _ if is_whole(value) => equations.push(format!("{name} == {}", as_source(value))),
            Value::Array(items) => {
                items.iter().zip(1..).for_each(|(item, index)| pin(format!("{name}[{index}]"), item, equations))
            }
            _ => {}
        }
    }
    let mut equations = Vec::new();
    values.iter().for_each(|(name, value)| pin(name.clone(), value, &mut equations));
    if equations.is_empty() { "true".into() } else { equations.join(" && ") }
}
