//! What the checker found, in words and as JSON.

use crate::listing::{write_folded, write_listing};
use crate::values::as_equations;
use mpl_cert_format::program::{Claim, ClaimKind};
use mpl_cert_format::text::unmistakable;
use serde_json::{Map, Value, json};
use std::fmt::{self, Display, Formatter};

/// What an accepted certificate shows. `{:#}` prints it without the source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The BLAKE3 hash of the certificate, in hex.
    pub id: String,
    /// The version of the certificate's format.
    pub format: u64,
    pub mechanism: String,
    pub source: String,
    pub settings: Map<String, Value>,
    pub claims: Vec<ClaimReport>,
    /// The lines that all its theorems start with.
    pub(crate) premises: Vec<String>,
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
    /// The cases of a proof, in words.
    pub(crate) extent: String,
    /// The lines of its theorem after the report's premises.
    pub(crate) statement: Vec<String>,
    /// For a verdict on a strategy: each agent, and the ghost parameters that its rules may read.
    pub(crate) ghosts_read: Vec<(String, Vec<String>)>,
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
        #[doc(hidden)]
        flaw: Flaw,
    },
    Open,
}

/// What a refutation shows of the equilibrium outcomes of its case, and the claim's formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// An outcome that meets the formula is not among them.
    Missing,
    OneMeets,
    NoneMeets,
    OneBreaks,
    /// The worst value is among them.
    Endless,
    /// There is none, but for the worst value.
    NoOutcome,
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
    pub(crate) fn open(claim: &Claim) -> Self {
        ClaimReport {
            name: claim.name.clone(),
            kind: claim.kind,
            verdict: Verdict::Open,
            evidence: None,
            warnings: Vec::new(),
            extent: String::new(),
            statement: Vec::new(),
            ghosts_read: Vec::new(),
        }
    }

    /// The verdict with its cases, as in "proved for 36 cases".
    #[doc(hidden)]
    pub fn headline(&self) -> String {
        match &self.verdict {
            Verdict::Open => "open".into(),
            Verdict::Proved { .. } => format!("proved for {}", self.extent),
            Verdict::Refuted { case, .. } if case.is_empty() => "refuted".into(),
            Verdict::Refuted { case, .. } => format!("refuted for {}", as_equations(case)),
        }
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
        if !self.ghosts_read.is_empty() {
            let agents = self.ghosts_read.iter().map(|(agent, ghosts)| json!({"agent": agent, "ghosts": ghosts}));
            object["reads"] = agents.collect();
        }
        object["warnings"] = json!(self.warnings);
        object
    }
}

impl Display for ClaimReport {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "claim {}: {}", self.name, self.headline())?;
        for line in &self.statement {
            writeln!(out)?;
            write_folded(out, "  ", "    ", line)?;
        }
        if let Some(evidence) = self.evidence {
            write!(out, "\n  the evidence is {evidence}")?;
        }
        self.warnings.iter().try_for_each(|warning| write!(out, "\n  warning: {warning}"))
    }
}

impl Display for Report {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        if !out.alternate() {
            write_listing(out, &self.source)?;
        }
        writeln!(out, "mechanism {}", self.mechanism)?;
        for line in &self.premises {
            write_folded(out, "", "    ", line)?;
            writeln!(out)?;
        }
        self.claims.iter().try_for_each(|claim| writeln!(out, "{claim}"))?;
        self.format_note().iter().try_for_each(|note| writeln!(out, "note: {note}"))?;
        write!(out, "accepted: certificate {}", self.id)
    }
}

impl Report {
    /// The object that `mpl-check --json` prints, less its `path`.
    pub fn to_json(&self) -> Value {
        let claims: Value = self.claims.iter().map(ClaimReport::to_json).collect();
        let Report { id, format, mechanism, settings, .. } = self;
        json!({"accepted": true, "id": id, "format": format, "mechanism": mechanism, "settings": settings, "claims": claims})
    }

    /// All that the verdict on one of its claims says, line by line.
    #[doc(hidden)]
    pub fn theorem(&self, claim: &ClaimReport) -> Vec<String> {
        [&[format!("in the mechanism {}", self.mechanism)], &self.premises[..], &claim.statement[..]].concat()
    }

    /// A certificate's author picks its format, and with it the code that must be trusted.
    #[doc(hidden)]
    pub fn format_note(&self) -> Option<String> {
        let note = "it has format 1, so older code has helped to check it; `mpl-check --min-format 2` rejects it";
        (self.format == 1).then(|| note.into())
    }
}
