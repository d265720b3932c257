//! The refutation of a claim about a strategy, in words.

use super::lines::{Counterplay, Line};
use super::rehearsal::{Close, Made, Rehearsal, Turn, rehearse};
use super::{by_formulas, by_tables};
use crate::context::Context;
use crate::engines::symbolic::samples::describe_case;
use crate::engines::tables::totals::departures;
use crate::evaluate::case::Case;
use crate::messages::diagnostic::Diagnostic;
use crate::messages::words::{self, after_moves};
use mpl_cert_format::certificate::Evidence;
use mpl_cert_format::program::{Claim, Program};
use mpl_cert_format::strategies::Property;

/// The plays of a refutation, once they have been rehearsed.
pub struct Told {
    pub history: Vec<Turn>,
    /// For a guarantee, the whole play.
    pub following: (Vec<Turn>, Close),
    /// With the agent who leaves.
    pub leaving: Option<(usize, Vec<Turn>, Close)>,
}

/// The case of a refutation.
pub fn case_of(evidence: &Evidence) -> Option<Case> {
    let cells = match evidence {
        Evidence::Refutation(refutation) => &refutation.case,
        Evidence::Symbolic(proof) => proof.counterexample.as_ref()?,
        Evidence::Finite(_) => return None,
    };
    cells.iter().map(|(cell, value)| Some((*cell, value.parse().ok()?))).collect::<Option<_>>().map(Case)
}

/// Hands on the plays that show a refutation to be right, if they are found.
pub fn with_plays<T>(
    source: &Program,
    number: usize,
    evidence: &Evidence,
    context: &Context,
    then: impl FnOnce(&mut Rehearsal, Told) -> T,
) -> Option<T> {
    let (derived, case) = (source.for_claim(number), case_of(evidence).filter(|_| !source.has_totals)?);
    let counterplay = match evidence {
        Evidence::Symbolic(_) => by_formulas::find(source, &derived, &derived.claims[number], &case, context)?,
        _ => by_tables::find(source, &derived, &derived.claims[number], &case)?,
    };
    rehearse(source, number, &case, |rehearsal| {
        let told = rehearsal.tell(counterplay)?;
        Some(then(rehearsal, told))
    })
}

pub fn reason(source: &Program, number: usize, evidence: &Evidence, context: &Context) -> Diagnostic {
    let (claim, case) = (&source.claims[number], case_of(evidence).unwrap_or_default());
    let case = match evidence {
        Evidence::Symbolic(_) => describe_case(&source.for_claim(number), claim, &case),
        _ => words::case(&source.for_claim(number), &case),
    };
    let headline = format!("claim {}: refuted{}{case}", claim.name, if case.is_empty() { "" } else { " for " });
    let headline = Diagnostic::refutation(headline);
    let told = match case_of(evidence).filter(|_| source.has_totals) {
        Some(case) => {
            let derived = source.for_claim(number);
            departures::told(&derived, &derived.claims[number], &case, headline.clone())
        }
        None => with_plays(source, number, evidence, context, |rehearsal, told| {
            told.reason(rehearsal, claim, headline.clone())
        }),
    };
    told.unwrap_or_else(|| headline.label(claim.formula.span, without_plays(claim)))
}

fn without_plays(claim: &Claim) -> &'static str {
    match claim.about.as_ref().map(|about| about.property) {
        Some(Property::Equilibrium) => {
            "however outcomes are picked, some subgame has a deviation that pays, or no outcome"
        }
        Some(Property::Yields) => "some play in which they follow the strategy does not end with such an outcome",
        _ => "some agent may do better by leaving the strategy",
    }
}

impl Rehearsal<'_> {
    fn tell(&mut self, counterplay: Counterplay) -> Option<Told> {
        let (history, agent, mut following, leaving) = match counterplay {
            Counterplay::Breach(line) => {
                return Some(Told { history: Vec::new(), following: self.play_out(&line)?, leaving: None });
            }
            Counterplay::Departure { history, agent, following, leaving } => (history, agent, following, leaving),
        };
        let history = history.iter().map(|profile| self.play(profile)).collect::<Option<_>>()?;
        let (fork, Line { profiles, .. }) = (self.moment(), &mut following);
        profiles[0] = self.with_following(profiles.first()?, agent)?;
        let following = self.play_out(&following)?;
        self.go_back(&fork);
        let (turns, close) = self.play_out(&leaving)?;
        Some(Told { history, following, leaving: Some((agent, turns, close)) })
    }
}

fn narrated(turns: &[Turn]) -> Vec<String> {
    let one = |Made { name, place, value, is_the_strategys, .. }: &Made| {
        format!("{name} chooses {place} = {value}{}", if *is_the_strategys { "" } else { " (off the strategy)" })
    };
    turns.iter().map(|turn| turn.moves.iter().map(one).collect::<Vec<_>>().join(", ")).collect()
}

impl Told {
    fn reason(&self, rehearsal: &mut Rehearsal, claim: &Claim, headline: Diagnostic) -> Diagnostic {
        let (followed, gets) = (&self.following.0, rehearsal.describe(&self.following.1));
        let Some((agent, left, close)) = &self.leaving else {
            let reason = headline.label(claim.formula.span, format!("a play gives {gets}, and so breaks this"));
            return reason.note_if(!followed.is_empty(), format!("that is {}", after_moves(&narrated(followed))));
        };
        let own = |turns: &'_ [Turn]| {
            let made = turns.first()?.moves.iter().find(|made| made.agent == *agent)?;
            Some((turns[0].span, made.name.clone(), format!("{} = {}", made.place, made.value)))
        };
        let (Some((span, name, by_strategy)), Some((_, _, instead))) = (own(followed), own(left)) else {
            return headline.label(claim.formula.span, without_plays(claim));
        };
        let is_total = crate::game::is_total(&rehearsal.arena.plan.program.preferences[*agent].order);
        let is_obvious = claim.about.as_ref().is_some_and(|about| about.property == Property::ObviouslyDominant);
        let how = match (is_total, is_obvious) {
            (true, false) => "does better with",
            (true, true) => "may do better with",
            (false, _) => "does not do at least as well as with",
        };
        headline
            .label(span, format!("{name} has reason to leave the strategy here"))
            .note_if(!self.history.is_empty(), format!("this choice comes {}", after_moves(&narrated(&self.history))))
            .note(format!("the strategy's move is {by_strategy}, but {name} {how} {instead}"))
            .note(format!("following gives {gets}, {}", after_moves(&narrated(followed))))
            .note(format!("leaving gives {}, {}", rehearsal.describe(close), after_moves(&narrated(left))))
    }
}
