//! `mpl-prove solve`: the equilibrium outcomes of each case of a finite game, or else of each region.

use super::arguments::Asked;
use super::claims::{self, Appendix};
use super::exit::{Exit, Outcome};
use super::supervisor::Job;
use super::{files, regions};
use crate::engines::tables::listing::{self, Equilibria};
use crate::engines::tables::obstacle::Obstacle;
use crate::engines::tables::plays::Plays;
use crate::messages::diagnostic::Diagnostic;
use crate::messages::words::play;
use crate::options::Options;
use crate::present::subject::Subject;
use crate::questions::asking::Question;
use crate::questions::regions::{Solution, solve};
use crate::schedule::open::unsolvable;
use mpl_cert_format::program::{Program, Role};
use mpl_check::values::as_source;
use serde_json::{Map, Value, json};

pub fn run(asked: &Asked, most_plays: Option<usize>, options: &Options, job: &Job) -> Outcome<Exit> {
    let (source, context) = (job.read_text(asked.source.file.as_deref(), &options.limits)?, &job.context);
    asked.output.iter().try_for_each(|output| files::check_output(output, asked.source.file.as_deref()))?;
    let program = &crate::source::parse(source, options)?;
    let subject = Subject::of(source, program);
    subject.warnings.iter().for_each(|warning| job.say(warning));
    if most_plays.is_some() && program.has_totals {
        let warning = Diagnostic::warning("no plays are listed, since an outcome of this game is a total over many");
        job.say(&warning.help("`solve --strategy` prints the moves of an equilibrium, and `explain` follows one play"));
    }
    let most_plays = most_plays.filter(|_| !program.has_totals);
    let question =
        Question { source, options, program, context, wants_claims: asked.claims, wants_plot: asked.output.is_some() };
    let (listed, appendix) = (listing::list(program, most_plays, context), Appendix::new(program, &options.settings));
    let cases = match listed {
        Err(Obstacle::Fault(fault)) => return Err(fault),
        Ok(cases) if asked.output.is_none() => {
            return job.print(about_cases(asked, program, most_plays.is_some(), &cases, appendix, job).as_bytes());
        }
        other => other,
    };
    let solution = match by_regions(&question, most_plays)? {
        Ok(solution) => solution,
        Err(why) => {
            job.say(&unsolved(program, cases.err(), &why));
            return Ok(Exit::Open);
        }
    };
    if most_plays.is_some() && cases.is_err() && solution.regions.iter().any(|region| region.plays.is_none()) {
        job.say(&Diagnostic::warning("finding the plays was too hard").help("pin some parameters with --set"));
    }
    let text = match &cases {
        Ok(cases) => about_cases(asked, program, most_plays.is_some(), cases, appendix, job),
        Err(_) => about_regions(asked, &solution, appendix, job),
    };
    job.start_writing();
    asked
        .output
        .iter()
        .try_for_each(|output| files::replace(output, regions::as_page(&subject, &solution).as_bytes()))?;
    files::print(if asked.prints_the_page() { b"" } else { text.as_bytes() })?;
    Ok(if solution.is_complete { Exit::Proved } else { Exit::Open })
}

/// The regions, or what is in the way of them.
fn by_regions(question: &Question, most_plays: Option<usize>) -> Outcome<Result<Solution, String>> {
    Ok(match solve(question, most_plays) {
        Ok(solution) if question.can_write(&solution.claims()) => Ok(solution),
        Ok(_) => Err("the language cannot express the regions, which round a real number".into()),
        Err(why) => Err(why.reason(question.program)?),
    })
}

fn unsolved(program: &Program, obstacle: Option<Obstacle>, why: &str) -> Diagnostic {
    match obstacle {
        None => Diagnostic::error(format!("cannot draw the regions: {why}")).help("without -o, the cases are listed"),
        Some(Obstacle::Unbounded(_)) => Diagnostic::error(format!("cannot list the equilibria: {why}")).help(
            "pin some parameters with --set, or state what you expect as a claim, which is often easier to prove",
        ),
        Some(obstacle) => unsolvable(program, &obstacle).note(format!("formulas did not find them either: {why}")),
    }
}

fn about_regions(asked: &Asked, solution: &Solution, appendix: Appendix, job: &Job) -> String {
    if solution.regions.is_empty() {
        job.say(&Diagnostic::warning("no case meets `assume`"));
    } else if !solution.is_complete {
        job.say(&Diagnostic::warning("these are equilibrium outcomes, but it was not shown that there are no others"));
    }
    match (asked.json, asked.claims) {
        (true, _) => regions::as_json(solution),
        (_, true) => regions::as_claims(solution, appendix),
        _ => regions::as_table(solution),
    }
}

fn about_cases(
    asked: &Asked,
    program: &Program,
    with_plays: bool,
    cases: &[Equilibria],
    appendix: Appendix,
    job: &Job,
) -> String {
    if cases.is_empty() {
        job.say(&Diagnostic::warning("no case meets `assume`"));
    }
    match (asked.json, asked.claims) {
        (true, _) => cases.iter().map(|case| as_json(case, with_plays)).collect(),
        (_, true) => claims::write(cases, appendix),
        _ => as_table(program, cases),
    }
}

fn as_json(Equilibria { case, outcomes, endless, plays }: &Equilibria, with_plays: bool) -> String {
    let mut line = json!({"case": case, "outcomes": outcomes, "endless": endless});
    if with_plays {
        let each = outcomes.iter().zip(plays).flat_map(|(outcome, own)| {
            own.shown.iter().map(move |choices| json!({"outcome": outcome, "moves": regions::moves_as_json(choices)}))
        });
        line["plays"] = each.collect();
        let more = plays.iter().map(|own| own.more.clone()).sum::<Option<dashu_int::UBig>>();
        line["more_plays"] = more.map_or(Value::Null, |more| match u64::try_from(&more) {
            Ok(small) if small < 1 << 53 => small.into(),
            _ => more.to_string().into(),
        });
    }
    format!("{line}\n")
}

/// What follows an outcome on each of its lines.
fn endings(plays: Option<&Plays>) -> Vec<String> {
    let Some(Plays { shown, more }) = plays else { return vec![String::new()] };
    let more = match more {
        None if shown.is_empty() => Some("plays that go round a cycle".into()),
        None => Some("and more, since play can go round a cycle".into()),
        Some(more) => (!more.is_zero()).then(|| format!("and {more} more")),
    };
    shown.iter().map(|choices| play(choices)).chain(more).map(|text| format!(" | {text}")).collect()
}

/// A line for each outcome, or for each play; the case stands on the first.
fn as_table(program: &Program, cases: &[Equilibria]) -> String {
    let Some(first) = cases.first() else { return String::new() };
    let outcome_names = program
        .variables
        .iter()
        .filter(|variable| variable.role == Role::Outcome)
        .map(|variable| variable.name.clone());
    let mut lines =
        vec![(first.case.keys().cloned().collect::<Vec<_>>(), Ok(outcome_names.collect::<Vec<_>>()), String::new())];
    let cells = |values: &Map<String, Value>| values.values().map(as_source).collect::<Vec<_>>();
    for Equilibria { case, outcomes, endless, plays } in cases {
        let remark = if *endless { Some("endless play") } else { outcomes.is_empty().then_some("no pure equilibrium") };
        let rows = outcomes.iter().enumerate().flat_map(|(at, outcome)| {
            endings(plays.get(at)).into_iter().map(move |ending| (Ok(cells(outcome)), ending))
        });
        for (position, (right, ending)) in rows.chain(remark.map(|remark| (Err(remark), String::new()))).enumerate() {
            lines.push((if position == 0 { cells(case) } else { vec![String::new(); case.len()] }, right, ending));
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
    let line = |(left, right, ending): &(Vec<String>, Result<Vec<String>, &str>, String)| {
        let right = right.as_ref().map_or_else(|remark| remark.to_string(), |right| aligned(right, &right_widths));
        format!("{}{separator}{right}{ending}\n", aligned(left, &left_widths))
    };
    lines.iter().map(line).collect()
}
