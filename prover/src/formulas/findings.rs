//! What the methods note on their way, for the next method and for the message if the claim stays open.

use super::arithmetic::model::Model;
use super::lab::{Region, Searched, Stuck};
use super::wpre::predicates::Wpre;
use crate::evaluate::case::Case;
use crate::messages::diagnostic::Diagnostic;
use mpl_cert_format::formulas::SymbolicProof;
use mpl_cert_format::program::{Role, Span};
use mpl_check::failure::Problem;
use mpl_check::symbolic::evaluator::State;
use std::collections::BTreeSet;

const MOST_SUSPECTS: usize = 3;

/// How a claim may fail in a case.
#[derive(Clone, Copy, PartialEq)]
pub enum Failing {
    /// No equilibrium has an outcome that it asks for.
    Missing,
    /// An equilibrium has an outcome that it excludes.
    Unwanted,
}

/// A guess at a loop that does not hold.
pub struct FailedGuess {
    pub the_loop: Span,
    pub guess: String,
    /// The state and the outcome at which it fails.
    pub at: String,
}

#[derive(Default)]
pub struct Findings {
    pub warnings: Vec<Diagnostic>,
    /// The proof that was found, in plainer terms.
    pub restated: Option<SymbolicProof>,
    /// Cases in which a guess did not give the claim. The claim itself may well hold there.
    pub suspects: Vec<(Case, Failing)>,
    /// A case in which the claim is known to fail, though no refutation has been written.
    pub counterexample: Option<Case>,
    /// The search found all the bounds that the verdict needs.
    pub has_bounds: bool,
    /// Even a small case has too many states or moves for tables.
    pub is_beyond_tables: bool,
    /// Bounds were found, but play was not shown to end.
    pub lacks_measure: bool,
    /// Whether the search had come to the upper bounds, and if so whether all play is known to end.
    pub at_upper_bounds: Option<bool>,
    /// A fault inside a loop was not ruled out.
    pub may_fault: bool,
    /// The loops for which an invariant is sought.
    pub loops: BTreeSet<usize>,
    /// The shortest guess that failed.
    pub best_guess: Option<FailedGuess>,
    /// What ended the last method that got stuck.
    pub stuck: Option<Stuck>,
    /// The choice that was being solved then.
    pub hard_choice: Option<usize>,
}

impl Findings {
    /// Notes why a method gave up, and goes on, unless no other method could do better.
    pub fn unless_stuck<T>(&mut self, result: Searched<Option<T>>) -> Searched<Option<T>> {
        match result {
            Err(Stuck::Failure(failure)) if !matches!(failure.problem, Problem::Limit(_)) => {
                Err(Stuck::Failure(failure))
            }
            Err(stuck @ (Stuck::Failure(_) | Stuck::Nonlinear | Stuck::Irrational | Stuck::TooHard)) => {
                if !matches!(self.stuck, Some(Stuck::Irrational)) {
                    self.stuck = Some(stuck);
                }
                Ok(None)
            }
            other => other,
        }
    }

    pub fn suspect(&mut self, case: Case, failing: Failing) {
        if self.suspects.len() < MOST_SUSPECTS && !self.suspects.contains(&(case.clone(), failing)) {
            self.suspects.push((case, failing));
        }
    }

    pub fn start_on_upper_bounds(&mut self, all_play_ends: bool) {
        (self.at_upper_bounds, self.best_guess, self.stuck, self.lacks_measure) =
            (Some(all_play_ends), None, None, false);
        self.suspects.clear();
    }

    /// Notes that a guess at a loop's cut fails in the e-state of a model.
    pub fn failed_guess(&mut self, wpre: &mut Wpre, cut: usize, pieces: &[Region], model: &mut Model) {
        const LONGEST: usize = 120;
        let lab = &mut *wpre.lab;
        let roots: Vec<_> =
            pieces.iter().flat_map(|(guard, outcome)| outcome.iter().copied().chain([guard.node()])).collect();
        if lab.nodes_in(&roots) > LONGEST || pieces.is_empty() {
            return;
        }
        let guess = pieces.iter().map(|piece| lab.describe_piece(piece)).collect::<Vec<_>>().join(" || ");
        let is_shown = |number, role| role == Role::Param || role == Role::Var && wpre.live[cut].contains(number);
        let at = format!(
            "{}, with the outcome ({})",
            lab.describe(&State::new(), model, is_shown),
            lab.describe_outcome(model)
        );
        if self.best_guess.as_ref().is_none_or(|best| guess.len() < best.guess.len()) {
            let the_loop = lab.program.statements[wpre.skeleton.cuts[cut].statement].span;
            self.best_guess = Some(FailedGuess { the_loop, guess, at });
        }
    }
}
