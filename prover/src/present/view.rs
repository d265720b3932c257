//! What is shown of a certificate, before it is laid out as text or as a page.

use super::cuts::Definition;
use super::{outline, play};
use mpl_check::{ClaimReport, Report};

pub struct Presentation {
    pub report: Report,
    pub claims: Vec<ClaimView>,
}

pub struct ClaimView {
    pub report: ClaimReport,
    pub statement: String,
    /// For a refutation, why the claim fails. For a proof of `no`, why it holds in one case.
    pub reasons: Vec<String>,
    pub outline: Vec<outline::Line>,
    pub definitions: Vec<Definition>,
    /// The game in one case, or why none is shown.
    pub game: Result<play::GameView, String>,
}
