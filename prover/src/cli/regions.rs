//! `mpl-prove solve` for an unbounded game: its regions as a table, as JSON, as claims or as a page.

use super::claims::Appendix;
use crate::messages::words::{Choice, play};
use crate::present::subject::Subject;
use crate::questions::page::{Entry, Section, page};
use crate::questions::plays::{Play, Plays};
use crate::questions::regions::{Row, Solution};
use serde_json::{Value, json};

/// A condition that is longer than this gets a line of its own.
const WIDEST_COLUMN: usize = 48;

fn without_outcomes(solution: &Solution) -> &'static str {
    if solution.is_complete { "no pure equilibrium" } else { "none was found" }
}

fn more_plays(plays: &Plays) -> Option<String> {
    match plays.more {
        Some(0) => None,
        Some(more) => Some(format!("and {more} more")),
        None => Some("and perhaps more plays".into()),
    }
}

fn lines_of(solution: &Solution, region: &Row) -> Vec<String> {
    let Some(plays) = region.plays.as_ref().filter(|plays| !plays.shown.is_empty()) else {
        let none = region.outcomes.is_empty().then(|| without_outcomes(solution).to_owned());
        return region.outcomes.iter().cloned().chain(none).chain(region.plays.as_ref().and_then(more_plays)).collect();
    };
    let all = solution.regions.iter().flat_map(|region| &region.plays).flat_map(|plays| &plays.shown);
    let width = all.map(|one| one.outcome.len()).filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0);
    let line = |Play { choices, outcome }: &Play| format!("{outcome:width$} | {}", play(choices));
    plays.shown.iter().map(line).chain(more_plays(plays)).collect()
}

pub fn as_table(solution: &Solution) -> String {
    let title = if solution.is_complete { "equilibrium outcomes" } else { "some of the equilibrium outcomes" };
    let label = |region: &Row| if region.when == "true" { "always".into() } else { region.when.clone() };
    let mut rows = vec![("when".to_owned(), vec![title.to_owned()])];
    rows.extend(solution.regions.iter().map(|region| (label(region), lines_of(solution, region))));
    let width = rows.iter().map(|(when, _)| when.len()).filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0);
    let mut text = String::new();
    for (mut when, lines) in rows {
        if when.len() > width {
            text += &format!("{}\n", std::mem::take(&mut when));
        }
        text.extend(lines.iter().map(|line| format!("{:width$} | {line}\n", std::mem::take(&mut when))));
    }
    text
}

pub fn moves_as_json(choices: &[Choice]) -> Value {
    let object = |Choice(moves): &Choice| {
        Value::Object(moves.iter().map(|(place, value)| (place.clone(), json!(value))).collect())
    };
    choices.iter().map(object).collect()
}

pub fn as_json(solution: &Solution) -> String {
    let key = if solution.is_complete { "equilibria" } else { "some_equilibria" };
    let line = |region: &Row| {
        let mut line = json!({"when": region.when, key: region.equilibria()});
        if let Some(Plays { shown, more }) = &region.plays {
            let one = |Play { choices, outcome }: &Play| json!({"outcome": outcome, "moves": moves_as_json(choices)});
            line["plays"] = shown.iter().map(one).collect();
            line["more_plays"] = json!(more);
        }
        format!("{line}\n")
    };
    solution.regions.iter().map(line).collect()
}

pub fn as_claims(solution: &Solution, mut appendix: Appendix) -> String {
    let which = if solution.is_complete { "The" } else { "Some of the" };
    appendix.open(&format!("{which} equilibrium outcomes, as `mpl-prove solve` found them."));
    appendix.add(&solution.claims());
    appendix.text
}

pub fn as_page(subject: &Subject, solution: &Solution) -> String {
    let entry = |region: &Row| {
        let words = if solution.is_complete { "There is no pure equilibrium." } else { "No equilibrium was found." };
        let mut lines = Vec::from_iter(region.outcomes.is_empty().then(|| (words, String::new())));
        lines.extend(
            region.outcomes.iter().enumerate().map(|(at, one)| (if at == 0 { "Outcome" } else { "or" }, one.clone())),
        );
        if let Some(plays) = &region.plays {
            lines.extend(
                plays.shown.iter().map(|one| ("Play", format!("{} gives {}", play(&one.choices), one.outcome))),
            );
            lines.extend(more_plays(plays).map(|more| ("", more)));
        }
        Entry { when: region.when.clone(), lines }
    };
    let heading = if solution.is_complete { "Equilibrium outcomes" } else { "Some of the equilibrium outcomes" };
    let entries = solution.regions.iter().map(entry).collect();
    let mut sections = vec![Section { heading: heading.into(), claim: None, plot: solution.plot.as_ref(), entries }];
    sections.extend(solution.payoffs.as_ref().map(|plot| {
        let entry = |words| Entry { when: String::new(), lines: vec![(words, String::new())] };
        let entries = ["These are equilibrium outcomes.", "These are not ruled out."].map(entry).into();
        Section { heading: "The outcomes of one case".into(), claim: None, plot: Some(plot), entries }
    }));
    page(subject, "solve", &sections)
}
