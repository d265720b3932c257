//! What a question is about, and how it consults the prover.

use super::wording::{Names, Wording};
use crate::context::Context;
use crate::formulas::lab::Stuck;
use crate::messages::conclusion::Verdict;
use crate::messages::diagnostic::Diagnostic;
use crate::options::Options;
use crate::settle::settle_one;
use mpl_cert_format::limits::Limit;
use mpl_cert_format::program::Program;
use mpl_check::failure::{Failure, Problem};

pub struct Question<'q> {
    pub source: &'q str,
    pub options: &'q Options,
    pub program: &'q Program,
    pub context: &'q Context,
    pub wants_claims: bool,
    pub wants_plot: bool,
}

/// Why a question has no answer.
pub enum Unanswered {
    Fault(Box<Diagnostic>),
    Stuck(Stuck),
    /// The game has a loop, and no guess at it held.
    NoGuess,
}

pub type Answered<T> = Result<T, Unanswered>;

impl From<Stuck> for Unanswered {
    fn from(stuck: Stuck) -> Self {
        Unanswered::Stuck(stuck)
    }
}

impl From<Box<Failure>> for Unanswered {
    fn from(failure: Box<Failure>) -> Self {
        Unanswered::Stuck(failure.into())
    }
}

impl Unanswered {
    /// What was in the way, in words, unless it is a fault of the input.
    pub fn reason(self, program: &Program) -> Result<String, Box<Diagnostic>> {
        Ok(match self {
            Unanswered::Fault(fault) => return Err(fault),
            Unanswered::NoGuess | Unanswered::Stuck(Stuck::NeedsInvariant(_)) => {
                "no guess at the equilibria of the loop could be proved".into()
            }
            Unanswered::Stuck(Stuck::Failure(failure)) if matches!(failure.problem, Problem::Limit(Limit::Work)) => {
                "the formulas grew too large; allow them more with --max-work".into()
            }
            Unanswered::Stuck(Stuck::Failure(failure)) => failure.describe(program, ""),
            Unanswered::Stuck(Stuck::Nonlinear) => "the search gave up on a product or quotient of unknowns".into(),
            Unanswered::Stuck(Stuck::Irrational) => "an equilibrium or a boundary seems to be irrational".into(),
            Unanswered::Stuck(Stuck::MayFault(_)) => "a fault is not ruled out".into(),
            Unanswered::Stuck(Stuck::UnboundedRange(_)) => "a range has no constant bounds".into(),
            Unanswered::Stuck(_) => "the formulas have too many cases".into(),
        })
    }
}

impl Question<'_> {
    /// The program with some more claims at its end, if they are well formed.
    fn with_claims(&self, claims: &[Wording]) -> Option<Program> {
        let mut names = Names::beside(self.program);
        let added: String = claims.iter().map(|claim| claim.written(&names.fresh(&claim.stem))).collect();
        crate::source::parse(&format!("{}\n{added}", self.source), self.options).ok()
    }

    /// Some conditions need what the language lacks, such as the floor of a real.
    pub fn can_write(&self, claims: &[Wording]) -> bool {
        self.with_claims(claims).is_some()
    }

    pub fn proves(&self, claim: &Wording) -> bool {
        self.with_claims(std::slice::from_ref(claim)).is_some_and(|program| {
            let settled = settle_one(&program, program.claims.len() - 1, self.context);
            settled.is_ok_and(|conclusion| conclusion.verdict == Verdict::Proved)
        })
    }
}
