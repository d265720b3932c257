//! What a question is about, and how it consults the prover.

use super::wording::{Names, Wording};
use crate::context::Context;
use crate::engines::symbolic::task::Task;
use crate::messages::conclusion::Verdict;
use crate::messages::diagnostic::Diagnostic;
use crate::options::Options;
use crate::schedule::passes::{FirstPass, cheaply, settle};
use crate::smt::stuck::Stuck;
use crate::smt::terms::Formula;
use mpl_cert_format::program::{Claim, Program};
use mpl_check::failure::Failure;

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
            Unanswered::NoGuess => "no guess at the equilibria of the loop could be proved".into(),
            Unanswered::Stuck(stuck) => stuck.in_words(program),
        })
    }
}

impl Question<'_> {
    /// Some conditions need what the language lacks, such as the floor of a real.
    pub fn can_write(&self, claims: &[Wording]) -> bool {
        let mut names = Names::beside(self.program);
        let added: String = claims.iter().map(|claim| claim.written(&names.fresh(&claim.stem))).collect();
        crate::source::parse(&format!("{}\n{added}", self.source), self.options).is_ok()
    }
}

/// Whether the scheduler proves a claim in a region of the task's cases.
pub fn proves(task: &Task, claim: Claim, region: Formula) -> bool {
    let Some(claim) = task.restricted(claim, region) else { return false };
    // With totals most guesses are false, and a second pass would take minutes to give each up.
    let settled = match task.program.has_totals {
        true => match cheaply(task.program, &claim, None, task.context) {
            Ok(FirstPass::Settled(conclusion)) => Some(*conclusion),
            _ => None,
        },
        false => settle(task.program, &claim, None, task.context).ok(),
    };
    settled.is_some_and(|conclusion| conclusion.verdict == Verdict::Proved)
}
