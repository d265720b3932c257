//! What the prover makes of one claim.

use super::diagnostic::Diagnostic;
use super::words;
use mpl_cert_format::certificate::Evidence;
use mpl_cert_format::program::Claim;
use mpl_check::Emptiness;

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Proved,
    Open,
    Refuted,
}

/// Where in the game of its case a claim fails.
#[derive(Default)]
pub struct Focus {
    /// The profiles played at the choices on the way.
    pub path: Vec<usize>,
    /// The profile that pays or leads to no outcome, with the number of choices before it.
    pub breaking: Option<(usize, usize)>,
    /// Whether the path ends at a subgame with no equilibrium.
    pub is_subgame: bool,
}

pub struct Conclusion {
    pub focus: Option<Focus>,
    pub verdict: Verdict,
    pub evidence: Option<Evidence>,
    /// The verdict in words, and any warnings.
    pub diagnostics: Vec<Diagnostic>,
}

impl Conclusion {
    pub fn proved(claim: &Claim, evidence: Evidence, cases: Option<u64>, ends: bool, empty: Option<Emptiness>) -> Self {
        let cases = cases.map_or("all cases".into(), |cases| words::count(cases, "case"));
        let endless = if ends { "" } else { "; equilibrium play may not end" };
        let verdict = Diagnostic::plain(format!("claim {}: proved for {cases}{endless}", claim.name));
        let why = "under `endless any`, a play without end may have any outcome; `endless worst;` rules that out";
        let mut diagnostics = vec![verdict.note_if(!ends, why)];
        diagnostics.extend(
            empty.map(|empty| {
                Diagnostic::warning(empty.to_string()).label(claim.span, "this is true, but says nothing")
            }),
        );
        Conclusion { focus: None, verdict: Verdict::Proved, evidence: Some(evidence), diagnostics }
    }

    pub fn refuted(evidence: Evidence, reason: Diagnostic, focus: Focus) -> Self {
        Conclusion {
            focus: Some(focus),
            verdict: Verdict::Refuted,
            evidence: Some(evidence),
            diagnostics: vec![reason],
        }
    }

    pub fn open(reason: Diagnostic) -> Self {
        Conclusion { focus: None, verdict: Verdict::Open, evidence: None, diagnostics: vec![reason] }
    }
}

/// A conclusion, or a fault of the input.
pub type Settled = Result<Conclusion, Box<Diagnostic>>;
