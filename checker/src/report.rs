//! What the checker found, in words and as JSON.

use crate::values::as_equations;
use mpl_cert_format::program::ClaimKind;
use mpl_cert_format::text::{unmistakable, with_plain_line_ends};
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
    /// An open claim has none.
    pub(crate) evidence: Option<EvidenceKind>,
    /// Ways in which the verdict, though true, may say less than it seems to.
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum EvidenceKind {
    Tables,
    Formulas,
}

impl Display for EvidenceKind {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(match self {
            EvidenceKind::Tables => "tables",
            EvidenceKind::Formulas => "formulas",
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    /// `cases` counts the parameter values covered, unless they are unbounded or too many to count. `ends` says
    /// that play ends in the equilibria that the certificate shows; there may be others in which it does not.
    /// `outcome_in_each_case` says that each case is shown to have an outcome that meets an `attains` formula.
    #[non_exhaustive]
    Proved {
        cases: Option<u64>,
        ends: bool,
        empty: Option<Emptiness>,
        outcome_in_each_case: bool,
    },
    /// For `attains`, `outcome` meets the formula and is no equilibrium outcome in this `case`. `ends` says that play
    /// ends in the equilibria that the certificate shows, if it shows any.
    #[non_exhaustive]
    Refuted {
        case: Map<String, Value>,
        outcome: Map<String, Value>,
        ends: bool,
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
        Rejection { message: unmistakable(&message), at_limit }
    }
}

impl Display for Rejection {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "{}: {}", if self.at_limit { "stopped" } else { "rejected" }, self.message)
    }
}

impl std::error::Error for Rejection {}

impl ClaimReport {
    /// What the verdict says of the game.
    fn meaning(&self) -> String {
        let meaning = match (&self.verdict, self.kind) {
            (Verdict::Open, _) => "the certificate says nothing about it",
            (Verdict::Proved { .. }, ClaimKind::Attains) => {
                "each outcome that meets the formula is a subgame-perfect equilibrium outcome"
            }
            (Verdict::Refuted { outcome, .. }, ClaimKind::Attains) => {
                &format!("{} meets the formula, but is no subgame-perfect equilibrium outcome", as_equations(outcome))
            }
            (Verdict::Proved { .. }, ClaimKind::Every) => {
                "there is a subgame-perfect equilibrium, and the outcome of every one meets the formula"
            }
            (Verdict::Refuted { .. }, ClaimKind::Every) => {
                "in pure strategies, there is no subgame-perfect equilibrium, or one whose outcome breaks the formula"
            }
            (Verdict::Proved { .. }, ClaimKind::Some) | (Verdict::Refuted { .. }, ClaimKind::No) => {
                "some subgame-perfect equilibrium outcome meets the formula"
            }
            (Verdict::Proved { .. }, ClaimKind::No) | (Verdict::Refuted { .. }, ClaimKind::Some) => {
                "no subgame-perfect equilibrium outcome meets the formula, in pure strategies"
            }
        };
        meaning.to_owned()
    }

    fn to_json(&self) -> Value {
        let name = &self.name;
        let mut object = match &self.verdict {
            Verdict::Proved { cases, ends, empty: None, .. } => {
                json!({"name": name, "verdict": "proved", "cases": cases, "ends": ends})
            }
            Verdict::Proved { cases, ends, empty: Some(empty), .. } => {
                json!({"name": name, "verdict": "proved", "cases": cases, "ends": ends, "warning": empty.to_string()})
            }
            Verdict::Refuted { case, outcome, .. } if outcome.is_empty() => {
                json!({"name": name, "verdict": "refuted", "case": case})
            }
            Verdict::Refuted { case, outcome, .. } => {
                json!({"name": name, "verdict": "refuted", "case": case, "outcome": outcome})
            }
            Verdict::Open => json!({"name": name, "verdict": "open"}),
        };
        if let Some(evidence) = self.evidence {
            object["evidence"] = json!(evidence.to_string());
        }
        object["warnings"] = json!(self.warnings);
        object
    }
}

impl Display for ClaimReport {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "claim {}: ", self.name)?;
        match &self.verdict {
            Verdict::Open => write!(out, "open"),
            Verdict::Proved { cases: None, .. } => write!(out, "proved for all cases"),
            Verdict::Proved { cases: Some(1), .. } => write!(out, "proved for 1 case"),
            Verdict::Proved { cases: Some(cases), .. } => write!(out, "proved for {cases} cases"),
            Verdict::Refuted { case, .. } if case.is_empty() => write!(out, "refuted"),
            Verdict::Refuted { case, .. } => write!(out, "refuted for {}", as_equations(case)),
        }?;
        write!(out, "\n  {}", self.meaning())?;
        if let Some(evidence) = self.evidence {
            write!(out, "\n  the evidence is {evidence}")?;
        }
        // A proof of `no` shows no equilibrium.
        if matches!(self.verdict, Verdict::Proved { ends: true, .. }) && self.kind != ClaimKind::No {
            write!(out, "; in the equilibria that they show, play ends")?;
        }
        self.warnings.iter().try_for_each(|warning| write!(out, "\n  warning: {warning}"))
    }
}

/// A line of the listing is never wider than a terminal, so that no part of it can wrap out from behind the margin.
const COLUMNS: usize = 80;

/// Prints a source behind a margin, which keeps its lines from passing for lines of the report.
fn write_listing(out: &mut Formatter, source: &str) -> fmt::Result {
    for (number, line) in with_plain_line_ends(source).lines().enumerate() {
        let (line, mut margin) = (unmistakable(line), format!("{:4} | ", number + 1));
        let mut rest = line.trim_end();
        while let Some((end, _)) = rest.char_indices().nth(COLUMNS - margin.len()) {
            let after_space = rest[..end].rfind(' ').map(|space| space + 1).filter(|&after| after > end / 2);
            let (part, later) = rest.split_at(after_space.unwrap_or(end));
            writeln!(out, "{}", format!("{margin}{part}").trim_end())?;
            (rest, margin) = (later, " ... | ".into());
        }
        writeln!(out, "{}", format!("{margin}{rest}").trim_end())?;
    }
    writeln!(out)
}

impl Display for Report {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        if !out.alternate() {
            write_listing(out, &self.source)?;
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
        let claims: Value = self.claims.iter().map(ClaimReport::to_json).collect();
        json!({"accepted": true, "id": self.id, "mechanism": self.mechanism, "settings": self.settings, "claims": claims})
    }
}
