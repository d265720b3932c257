//! Ways in which a true verdict may say less than a reader thinks. No verdict depends on anything here.

mod equilibria;
mod formulas;
mod post;
mod source;

pub use equilibria::{MAY_HAVE_NO_EQUILIBRIUM, ShownEquilibria, for_want_of_equilibria, shows_equilibria};
pub use formulas::plainly_has_outcome;
pub use post::left_free;
pub use source::SourceWarnings;

use crate::report::{ClaimReport, Emptiness, Verdict};
use mpl_cert_format::program::{ClaimKind, Program, Span};
use mpl_cert_format::text::line_ends;

#[derive(Clone)]
pub struct Warning {
    pub text: String,
    /// The part of the source that may be misread.
    pub span: Option<Span>,
}

/// Gives each claim of a report all the warnings that bear on it. `with_equilibria` marks the claims beside which
/// `some true` is proved.
pub(crate) fn add_to(claims: &mut [ClaimReport], with_equilibria: &[bool], program: &Program, source: &str) {
    let line_ends: Vec<_> = line_ends(source).collect();
    let with_line = |Warning { text, span }: &Warning| match span {
        Some(span) => format!("line {}: {text}", 1 + line_ends.partition_point(|&end| end < span.range().start)),
        None => text.clone(),
    };
    let mut shown = ShownEquilibria::new(program);
    for (number, claim) in claims.iter().enumerate() {
        if let Verdict::Proved { ends, outcome_in_each_case, .. } = claim.verdict
            && (with_equilibria[number]
                || shows_equilibria(claim.kind, ends || program.values_endless_play(), outcome_in_each_case))
        {
            shown.add(number);
        }
    }
    let in_source = SourceWarnings::new(program);
    for (number, claim) in claims.iter_mut().enumerate() {
        let doubts = match claim.verdict {
            Verdict::Proved { ends, empty, outcome_in_each_case, .. } => {
                let mut doubts =
                    about_proof(claim.kind, ends || program.values_endless_play(), empty, outcome_in_each_case);
                if empty != Some(Emptiness::NoCase) {
                    let text = for_want_of_equilibria(&program.claims[number]).into();
                    doubts.extend(shown.are_missing_for(number).then_some(Warning { text, span: None }));
                    doubts.extend(in_source.about_proved_claim(number));
                }
                doubts
            }
            Verdict::Refuted { ends: false, .. } if !program.values_endless_play() => {
                vec![Warning { text: about_endless_play("refutation"), span: None }]
            }
            Verdict::Refuted { .. } | Verdict::Open => Vec::new(),
        };
        let own = in_source.about_claim(number);
        claim.warnings = doubts.iter().chain(&in_source.about_game).chain(&own).map(with_line).collect();
    }
}

/// What a proof leaves in doubt. `ends_or_is_worst` says that play ends in the equilibria that it shows, or that an
/// endless play has a value of its own. The other arguments are those of [`Verdict::Proved`].
pub fn about_proof(
    kind: ClaimKind,
    ends_or_is_worst: bool,
    empty: Option<Emptiness>,
    outcome_in_each_case: bool,
) -> Vec<Warning> {
    let mut texts = Vec::new();
    if let Some(empty) = empty {
        texts.push(empty.to_string());
    } else if kind == ClaimKind::Attains && !outcome_in_each_case {
        texts.push(
            "the claim may be empty in some cases: not each is shown to have an outcome that meets its formula".into(),
        );
    }
    if !ends_or_is_worst && kind != ClaimKind::No {
        texts.push(about_endless_play("proof"));
    }
    texts.into_iter().map(|text| Warning { text, span: None }).collect()
}

fn about_endless_play(evidence: &str) -> String {
    format!("the {evidence} may rest on a play without end, which `endless any` lets have any outcome")
}
