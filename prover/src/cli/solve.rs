//! `mpl-prove solve`: the equilibrium outcomes of each case as a table, as JSON, or as claims.

use super::claims;
use super::exit::{Exit, Outcome};
use super::supervisor::Job;
use crate::messages::diagnostic::Diagnostic;
use crate::options::Options;
use crate::settle::unsolvable;
use crate::tables::listing;
use crate::tables::listing::Equilibria;
use crate::tables::obstacle::Obstacle;
use mpl_cert_format::program::{Program, Role};
use mpl_check::values::as_source;
use serde_json::{Map, Value, json};
use std::path::Path;

pub fn run(file: Option<&Path>, options: &Options, json: bool, claims: bool, job: &Job) -> Outcome<Exit> {
    let program = crate::source::parse(job.read_text(file, &options.limits)?, options)?;
    let cases = match listing::list(&program, &job.context) {
        Ok(cases) => cases,
        Err(Obstacle::Fault(fault)) => return Err(fault),
        Err(obstacle) => {
            job.say(&unsolvable(&program, &obstacle));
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
        (_, true) => claims::write(&program, &cases, &options.settings),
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
        let remark = if *endless { Some("endless play") } else { outcomes.is_empty().then_some("no pure equilibrium") };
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
