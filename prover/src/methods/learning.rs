//! Guesses invariants from the equilibria of small games.

use crate::evidence::finding::Finding;
use crate::game::survey::divisors_in_claims;
use crate::invariants::refining::{Aid, refine};
use crate::schedule::method::{Fit, Method, Run};
use crate::schedule::record::Need;
use crate::smt::stuck::Searched;
use mpl_cert_format::program::Role;

pub struct Learning;

impl Method for Learning {
    fn fit(&self, run: &mut Run) -> Fit {
        // Small games stand in badly for real moves, and for plays that go on for ever.
        let applies = run.takes_guesses() && (run.need == Need::Lower || run.all_play_ends());
        let is_linear = divisors_in_claims(run.task.program).is_empty();
        Fit::when(applies, is_linear && run.need != Need::Outcomes && !run.task.has_reals(Role::Var))
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        refine(run, Aid::None)
    }
}
