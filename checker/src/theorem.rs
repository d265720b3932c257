//! States in words what each verdict says, with all that it assumes.

use crate::counting::Extents;
use crate::report::{ClaimReport, Flaw, Verdict};
use crate::strategies::Strategies;
use crate::values::as_equations;
use mpl_cert_format::program::{ClaimKind, Program};
use serde_json::{Map, Value};

/// Of a longer quotation, such as a table of payoffs, only the start is shown.
const LONGEST_QUOTATION: usize = 1000;

pub fn line(introduction: &str, quotation: &str) -> String {
    let rest = if quotation.chars().count() > LONGEST_QUOTATION { " ... (the source has the rest)" } else { "" };
    format!("{introduction} {quotation:.LONGEST_QUOTATION$}{rest}")
}

/// The lines that bear on all claims of a source.
pub fn premises(program: &Program, settings: &Map<String, Value>) -> Vec<String> {
    let (wording, mut lines) = (&program.wording, Vec::new());
    if !settings.is_empty() {
        lines.push(format!("with the settings {}", as_equations(settings)));
    }
    for (introduction, quotations) in [
        ("with the constant", &wording.constants),
        ("with parameters", &wording.parameters),
        ("assuming", &wording.assumptions),
        ("where", &wording.defs),
    ] {
        lines.extend(quotations.iter().map(|quotation| line(introduction, quotation)));
    }
    if program.has_totals {
        lines.push("each outcome is the expected total of what is earned and what `post` gives, as discounted".into());
    } else if program.has_loops() {
        let endless = if program.endless_worst { "is the worst for everyone" } else { "may be given any outcome" };
        lines.push(format!("a play that never ends {endless}"));
    }
    lines
}

pub fn add_to(claims: &mut [ClaimReport], program: &Program) {
    let (extents, has_loops) = (Extents::new(program), program.has_loops());
    let mut strategies = Strategies::new(program);
    for ((report, claim), wording) in claims.iter_mut().zip(&program.claims).zip(&program.wording.claims) {
        report.statement.extend(wording.given.iter().map(|given| line("given", given)));
        report.statement.extend((!wording.formula.is_empty()).then(|| line("the formula is", &wording.formula)));
        match &claim.about {
            Some(about) => strategies.add_to(report, about, wording),
            None => report.statement.push(meaning(report, has_loops && program.endless_worst)),
        }
        if let Verdict::Proved { cases, ends, .. } = report.verdict {
            report.extent = extents.in_words(claim, cases);
            // A proof of `no` shows no equilibrium.
            if has_loops && ends && claim.kind != ClaimKind::No && claim.about.is_none() {
                let ending = if program.has_totals {
                    "all play ends"
                } else {
                    "the equilibrium can be chosen so that the game ends"
                };
                report.statement.push(ending.into());
            }
        }
    }
}

/// What a verdict says of each case that it is about.
fn meaning(claim: &ClaimReport, may_be_worst: bool) -> String {
    let meaning = match (&claim.verdict, claim.kind) {
        (Verdict::Open, _) => return "the certificate says nothing about it".into(),
        (Verdict::Proved { .. }, ClaimKind::Attains) => {
            "each outcome that meets the formula is a subgame-perfect equilibrium outcome"
        }
        (Verdict::Proved { .. }, ClaimKind::Every) => {
            "there is a subgame-perfect equilibrium, and the outcome of every one meets the formula"
        }
        (Verdict::Proved { .. }, ClaimKind::Some) | (Verdict::Refuted { flaw: Flaw::OneMeets, .. }, _) => {
            "some subgame-perfect equilibrium outcome meets the formula"
        }
        (Verdict::Proved { .. }, ClaimKind::No) | (Verdict::Refuted { flaw: Flaw::NoneMeets, .. }, _) => {
            "no subgame-perfect equilibrium outcome meets the formula"
        }
        (Verdict::Refuted { flaw: Flaw::Missing, outcome, .. }, _) => {
            &format!("{} meets the formula, but is no subgame-perfect equilibrium outcome", as_equations(outcome))
        }
        (Verdict::Refuted { flaw: Flaw::OneBreaks, .. }, _) => {
            "there is a subgame-perfect equilibrium whose outcome breaks the formula"
        }
        (Verdict::Refuted { flaw: Flaw::Endless, .. }, _) => {
            "there is a subgame-perfect equilibrium in which the game never ends"
        }
        (Verdict::Refuted { flaw: Flaw::NoOutcome, .. }, _) if may_be_worst => {
            "there is no subgame-perfect equilibrium in which the game ends"
        }
        (Verdict::Refuted { flaw: Flaw::NoOutcome, .. }, _) => "there is no subgame-perfect equilibrium",
    };
    format!("in pure strategies, {meaning}")
}
