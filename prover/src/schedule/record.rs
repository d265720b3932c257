//! The record of a search: each attempt, with its work, its best guess and why it stopped.
//!
//! `--trace` prints it as it grows, and the notes on an open claim are read off it.

use crate::evaluate::case::Case;
use crate::evidence::finding::{Finding, Reason};
use crate::messages::conclusion::Failing;
use crate::messages::diagnostic::Diagnostic;
use crate::tuning;
use mpl_cert_format::program::{Program, Span};

/// What a method is asked for.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    /// A whole proof, or a counterexample.
    Verdict,
    /// Equilibria of a game with loops that give the claim.
    Lower,
    /// That a game with loops has no equilibria which the claim excludes.
    Upper,
    /// The equilibrium outcomes of all cases, for `solve` and `when`.
    Outcomes,
}

/// A guess at a loop that a round does not keep.
#[derive(Clone)]
pub struct FailedGuess {
    pub the_loop: Span,
    pub guess: String,
    /// A sentence with the state and the outcome.
    pub failure: String,
}

pub struct Attempt {
    pub method: &'static str,
    pub need: Need,
    pub best_guess: Option<FailedGuess>,
    /// `None` if it succeeded.
    pub reason: Option<Reason>,
}

#[derive(Default)]
pub struct Record {
    pub attempts: Vec<Attempt>,
    pub warnings: Vec<Diagnostic>,
    /// Cases in which a guess did not give the claim. The claim itself may well hold there.
    pub suspects: Vec<(Case, Failing)>,
    /// A case in which the claim is known to fail, though no refutation has been written.
    pub counterexample: Option<Case>,
    /// The loops that need an invariant.
    pub loops: Vec<Span>,
    /// Of the attempt that is under way.
    best_guess: Option<FailedGuess>,
}

impl Record {
    /// Closes the attempt that is under way.
    pub fn add(&mut self, program: &Program, method: &'static str, need: Need, work: usize, finding: &Finding) {
        let (ending, reason) = match finding {
            Finding::Nothing(reason) => (format!("stopped: {}", reason.in_words(program)), Some(reason.clone())),
            Finding::Proof(_) | Finding::Certified(..) => ("found a proof".into(), None),
            Finding::Lower(..) | Finding::Upper(..) => ("found bounds".into(), None),
            Finding::Counterexample(..) | Finding::Settled(_) => ("found a counterexample".into(), None),
            Finding::Answer => ("found the outcomes".into(), None),
        };
        let best_guess = self.best_guess.take().filter(|_| reason.is_some());
        let guessed = |best: &FailedGuess| format!("; its best guess was {}; {}", best.guess, best.failure);
        let side = match need {
            Need::Lower => " (lower)",
            Need::Upper => " (upper)",
            Need::Verdict | Need::Outcomes => "",
        };
        tracing::info!("{method}{side}, work {work}: {ending}{}", best_guess.as_ref().map_or(String::new(), guessed));
        self.attempts.push(Attempt { method, need, best_guess, reason });
    }

    /// Keeps the shortest of an attempt's guesses.
    pub fn failed(&mut self, guess: FailedGuess) {
        if self.best_guess.as_ref().is_none_or(|best| guess.guess.len() < best.guess.len()) {
            self.best_guess = Some(guess);
        }
    }

    pub fn suspect(&mut self, case: Case, failing: Failing) {
        if self.suspects.len() < tuning::MOST_SUSPECTS && !self.suspects.contains(&(case.clone(), failing)) {
            self.suspects.push((case, failing));
        }
    }

    /// Warns of a place once, though several methods may find fault with it.
    pub fn warn(&mut self, warning: Diagnostic) {
        if self.warnings.iter().all(|said| said.place() != warning.place()) {
            self.warnings.push(warning);
        }
    }

    pub fn last_reason(&self) -> Option<&Reason> {
        self.attempts.last()?.reason.as_ref()
    }
}

impl Reason {
    pub fn in_words(&self, program: &Program) -> String {
        match self {
            Reason::Stuck(stuck) => stuck.in_words(program),
            Reason::Unsuited(why) => (*why).into(),
            Reason::HoldsInSamples(count) => format!("the claim holds in the small cases that were tried ({count})"),
            Reason::NoGuessHolds => "no guess holds".into(),
            Reason::TooWeak => "a guess holds, but is too weak".into(),
            Reason::NoMeasure => "a guess holds, but play is not shown to end".into(),
        }
    }
}
