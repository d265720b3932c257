//! What is shown of a certificate, before it is laid out as text or as a page.

use super::cuts::{Definition, Layer};
use super::{outline, play};
use mpl_check::{ClaimReport, Report};

pub struct Presentation {
    pub report: Report,
    pub claims: Vec<ClaimView>,
}

pub struct ClaimView {
    pub report: ClaimReport,
    /// For a refutation, why the claim fails. For a proof of `no`, why it holds in one case.
    pub reasons: Vec<String>,
    pub outline: Vec<outline::Line>,
    pub definitions: Vec<Definition>,
    /// The upper bounds, if they come in several layers. A single one stands in `definitions`.
    pub layers: Vec<Layer>,
    /// The game in one case, or why none is shown.
    pub game: Result<play::GameView, Unshown>,
}

pub enum Unshown {
    NoCase,
    /// The proof does not cover the case that was asked for.
    NotCovered,
    /// The refutation is about this case, and another was asked for.
    RefutedElsewhere(String),
    /// No play at all ends with an outcome that meets the formula.
    NoPlay,
    /// The evidence only rules outcomes out, and the game has too many plays to find one that shows why.
    OnlyBounds,
    /// The claim leaves some agent free, whose rule gives no move in its menu.
    NoPlayByStrategy,
    NoCounterplay,
    /// The verdict on a strategy compares expected totals.
    OnlyMeans,
}

impl std::fmt::Display for Unshown {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Unshown::NoCase => write!(out, "The claim covers no case that can be shown."),
            Unshown::NotCovered => write!(out, "The claim does not cover the case that was asked for."),
            Unshown::RefutedElsewhere(case) => {
                write!(out, "The refutation is only about {case}, not the case that was asked for.")
            }
            Unshown::NoPlay => write!(out, "No play is drawn, since none ends with an outcome that meets the formula."),
            Unshown::NoPlayByStrategy => write!(out, "No play is drawn, since not all agents can follow the strategy."),
            Unshown::NoCounterplay => {
                write!(out, "No play is drawn: none was found that shows by itself why the claim fails.")
            }
            Unshown::OnlyMeans => write!(out, "No play is drawn: the verdict compares the totals of many plays."),
            Unshown::OnlyBounds => {
                write!(out, "No play is drawn: the bounds below rule out all that meet the formula at once.")
            }
        }
    }
}
