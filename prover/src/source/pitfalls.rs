//! Points out in the source what the checker will warn of.

use crate::messages::diagnostic::Diagnostic;
use mpl_cert_format::program::Program;
use mpl_check::warnings::{SourceWarnings, Warning, about_source};

/// The warnings about the claim with this number. Those about the whole game come once, with the first claim.
pub fn warnings(program: &Program, number: usize) -> Vec<Diagnostic> {
    let SourceWarnings { about_game, about_claims } = about_source(program);
    let about_game = about_game.iter().filter(|_| number == 0);
    let shown = |Warning { text, span }: &Warning| {
        span.iter().fold(Diagnostic::warning(text), |warning, span| warning.label(*span, "this is easy to misread"))
    };
    about_game.chain(&about_claims[number]).map(shown).collect()
}
