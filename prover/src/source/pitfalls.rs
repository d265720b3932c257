//! Points out in the source what the checker will warn of.

use crate::messages::diagnostic::Diagnostic;
use mpl_cert_format::program::Program;
use mpl_check::warnings::{SourceWarnings, Warning};

/// The warnings that bear on all claims.
pub fn about_game(program: &Program) -> Vec<Diagnostic> {
    SourceWarnings::new(program).about_game.into_iter().map(shown).collect()
}

/// The warnings about the claim with this number. Those about the whole game come once, with the first claim.
pub fn warnings(program: &Program, number: usize, is_proved_of_a_case: bool) -> Vec<Diagnostic> {
    let warnings = SourceWarnings::new(program);
    let of_proof = is_proved_of_a_case.then(|| warnings.about_proved_claim(number)).flatten();
    let about_game = if number == 0 { about_game(program) } else { Vec::new() };
    about_game.into_iter().chain(of_proof.into_iter().chain(warnings.about_claim(number)).map(shown)).collect()
}

fn shown(Warning { text, span }: Warning) -> Diagnostic {
    span.iter().fold(Diagnostic::warning(text), |warning, span| warning.label(*span, "this is easy to misread"))
}
