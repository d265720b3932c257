//! Points out in the source what the checker will warn of.

use crate::messages::diagnostic::Diagnostic;
use mpl_cert_format::program::Program;
use mpl_check::warnings::{SourceWarnings, Warning};

/// The warnings about the claim with this number. Those about the whole game come once, with the first claim.
pub fn warnings(program: &Program, number: usize) -> Vec<Diagnostic> {
    let warnings = SourceWarnings::new(program);
    let about_game = warnings.about_game.iter().filter(|_| number == 0);
    let shown = |Warning { text, span }: &Warning| {
        span.iter().fold(Diagnostic::warning(text), |warning, span| warning.label(*span, "this is easy to misread"))
    };
    about_game.chain(&warnings.about_claim(number)).map(shown).collect()
}
