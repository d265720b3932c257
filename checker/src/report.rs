//! What the checker found, in words and as JSON.

use crate::values::as_equations;
use mpl_cert_format::program::ClaimKind;
use mpl_cert_format::text::{printable, with_plain_line_ends};
use serde_json::{Map, Value, json};
use std::fmt::{self, Display, Formatter};

/// What an accepted certificate shows. `{:#}` prints it without the source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The BLAKE3 hash of the certificate, in hex.
    pub id: String,
    pub mechanism: String,
    pub source: String,
    pub settings: Map<String, Value>,
    pub claims: Vec<ClaimReport>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClaimReport {
    pub name: String,
    pub(crate) kind: ClaimKind,
    pub verdict: Verdict,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    /// `cases` counts the parameter values covered, unless they are unbounded or too many to count. `ends` says
    /// that equilibrium play is shown to end from every subgame.
    #[non_exhaustive]
    Proved {
        cases: Option<u64>,
        ends: bool,
        empty: Option<Emptiness>,
    },
    /// For `attains`, `outcome` meets the formula and is no equilibrium outcome in this `case`.
    #[non_exhaustive]
    Refuted {
        case: Map<String, Value>,
        outcome: Map<String, Value>,
    },
    Open,
}

/// Why a proved claim may be worthless.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Emptiness {
    NoCase,
    NoOutcome,
    NoExample,
}

impl Display for Emptiness {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(match self {
            Emptiness::NoCase => "the claim is empty: no case meets `assume` and `given`",
            Emptiness::NoOutcome => "the claim is empty: no outcome meets its formula",
            Emptiness::NoExample => "the claim may be empty: no case with an outcome that meets its formula is shown",
        })
    }
}

/// Why a certificate was not accepted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rejection {
    pub message: String,
    /// The checker stopped at a limit, so the certificate may still be sound.
    pub at_limit: bool,
}

impl Rejection {
    #[doc(hidden)]
    pub fn new(message: String, at_limit: bool) -> Self {
        Rejection { message: printable(&message), at_limit }
    }
}

impl Display for Rejection {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "{}: {}", if self.at_limit { "stopped" } else { "rejected" }, self.message)
    }
}

impl std::error::Error for Rejection {}

impl Display for ClaimReport {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "claim {}: ", self.name)?;
        match &self.verdict {
            Verdict::Open => write!(out, "open\n  the certificate says nothing about it"),
            Verdict::Proved { cases, ends, empty } => {
                let cases = cases
                    .map_or("all cases".into(), |cases| format!("{cases} case{}", if cases == 1 { "" } else { "s" }));
                let meaning = match self.kind {
                    ClaimKind::Attains => {
                        "each outcome that meets the formula is a subgame-perfect equilibrium outcome"
                    }
                    ClaimKind::Some => "some subgame-perfect equilibrium outcome meets the formula",
                    ClaimKind::Every => {
                        "there is a subgame-perfect equilibrium, and the outcome of every one meets the formula"
                    }
                    ClaimKind::No => "no subgame-perfect equilibrium outcome meets the formula",
                };
                let ends = if *ends { "ends from every subgame" } else { "is not shown to end" };
                write!(out, "proved for {cases}\n  {meaning}\n  equilibrium play {ends}")?;
                empty.map_or(Ok(()), |empty| write!(out, "\n  warning: {empty}"))
            }
            Verdict::Refuted { case, outcome } => {
                let case = if case.is_empty() { String::new() } else { format!(" for {}", as_equations(case)) };
                let meaning = match self.kind {
                    ClaimKind::Attains => &format!(
                        "{} meets the formula, but is no subgame-perfect equilibrium outcome",
                        as_equations(outcome)
                    ),
                    ClaimKind::Some => "no subgame-perfect equilibrium outcome meets the formula",
                    ClaimKind::Every => {
                        "there is no subgame-perfect equilibrium, or one whose outcome breaks the formula"
                    }
                    ClaimKind::No => "some subgame-perfect equilibrium outcome meets the formula",
                };
                write!(out, "refuted{case}\n  {meaning}")
            }
        }
    }
}

impl Display for Report {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        if !out.alternate() {
            // The margin keeps a line of the source from passing for a line of the report.
            for (number, line) in with_plain_line_ends(&self.source).lines().enumerate() {
                writeln!(out, "{}", format!("{:4} | {}", number + 1, printable(line)).trim_end())?;
            }
            writeln!(out)?;
        }
        writeln!(out, "mechanism {}", self.mechanism)?;
        if !self.settings.is_empty() {
            writeln!(out, "with the settings {}", as_equations(&self.settings))?;
        }
        self.claims.iter().try_for_each(|claim| writeln!(out, "{claim}"))?;
        write!(out, "accepted: certificate {}", self.id)
    }
}

impl Report {
    /// The object that `mpl-check --json` prints, less its `path`.
    pub fn to_json(&self) -> Value {
        let claims = self.claims.iter().map(|ClaimReport { name, verdict, .. }| match verdict {
            Verdict::Proved { cases, ends, empty: None } => {
                json!({"name": name, "verdict": "proved", "cases": cases, "ends": ends})
            }
            Verdict::Proved { cases, ends, empty: Some(empty) } => {
                json!({"name": name, "verdict": "proved", "cases": cases, "ends": ends, "warning": empty.to_string()})
            }
            Verdict::Refuted { case, outcome } if outcome.is_empty() => {
                json!({"name": name, "verdict": "refuted", "case": case})
            }
            Verdict::Refuted { case, outcome } => {
                json!({"name": name, "verdict": "refuted", "case": case, "outcome": outcome})
            }
            Verdict::Open => json!({"name": name, "verdict": "open"}),
        });
        json!({"accepted": true, "id": self.id, "mechanism": self.mechanism, "settings": self.settings, "claims": claims.collect::<Value>()})
    }
}
