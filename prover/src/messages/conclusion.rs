//! What the prover makes of one claim.

use super::diagnostic::Diagnostic;
use mpl_cert_format::certificate::Evidence;
use mpl_cert_format::program::{Claim, Program};
use mpl_check::counting::Extents;
use mpl_check::{Emptiness, warnings};

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Proved,
    Open,
    Refuted,
}

/// How a claim fails in a case.
#[derive(Clone, Copy, PartialEq)]
pub enum Failing {
    /// No equilibrium has an outcome that it asks for.
    Missing,
    /// An equilibrium has an outcome that it excludes.
    Unwanted,
    /// Some play may be a fault.
    Fault,
}

/// Where in the game of its case a claim fails.
#[derive(Clone, Default)]
pub struct Focus {
    /// The profiles played at the choices on the way.
    pub path: Vec<usize>,
    /// The profile that pays or leads to no outcome, with the number of choices before it.
    pub breaking: Option<(usize, usize)>,
    /// Whether the path ends at a subgame with no equilibrium.
    pub is_subgame: bool,
}

#[derive(Clone)]
pub struct Conclusion {
    pub focus: Option<Focus>,
    pub verdict: Verdict,
    pub evidence: Option<Evidence>,
    /// The verdict in words, and any warnings.
    pub diagnostics: Vec<Diagnostic>,
    pub equilibria: Existence,
    /// Whether the evidence is about a derived game in which play may be stopped.
    pub may_stop: bool,
    /// Whether its source does.
    pub needs_format_3: bool,
}

/// What is known of whether each case of a claim has an equilibrium whose play ends.
#[derive(Clone)]
pub enum Existence {
    Unknown,
    NoCase,
    /// The claim's own proof shows it.
    Shown,
    /// A proof of `some true` is still being looked for, so a later conclusion takes the place of this one.
    Pending,
    ShownBy(Box<Evidence>),
}

impl Conclusion {
    /// The last four arguments are the fields of [`mpl_check::Verdict::Proved`].
    pub fn proved(
        program: &Program,
        claim: &Claim,
        evidence: Evidence,
        cases: Option<u64>,
        ends: bool,
        empty: Option<Emptiness>,
        outcome_in_each_case: bool,
    ) -> Self {
        let (cases, ends) = (Extents::new(program).in_words(claim, cases), ends || program.values_endless_play());
        let mut diagnostics = vec![Diagnostic::plain(format!("claim {}: proved for {cases}", claim.name))];
        for warning in warnings::about_proof(claim.kind, ends, empty, outcome_in_each_case) {
            diagnostics.push(Diagnostic::warning(warning.text).label(claim.span, "this is true, but may say little"));
        }
        Conclusion {
            may_stop: false,
            needs_format_3: false,
            focus: None,
            verdict: Verdict::Proved,
            evidence: Some(evidence),
            diagnostics,
            equilibria: match empty {
                _ if warnings::shows_equilibria(claim.kind, ends, outcome_in_each_case) => Existence::Shown,
                Some(Emptiness::NoCase) => Existence::NoCase,
                _ => Existence::Unknown,
            },
        }
    }

    pub fn refuted(evidence: Evidence, reason: Diagnostic, focus: Focus) -> Self {
        Conclusion {
            may_stop: false,
            needs_format_3: false,
            focus: Some(focus),
            verdict: Verdict::Refuted,
            evidence: Some(evidence),
            diagnostics: vec![reason],
            equilibria: Existence::Unknown,
        }
    }

    pub fn open(reason: Diagnostic) -> Self {
        Conclusion {
            may_stop: false,
            needs_format_3: false,
            focus: None,
            verdict: Verdict::Open,
            evidence: None,
            diagnostics: vec![reason],
            equilibria: Existence::Unknown,
        }
    }
}

/// A conclusion, or a fault of the input.
pub type Settled = Result<Conclusion, Box<Diagnostic>>;
