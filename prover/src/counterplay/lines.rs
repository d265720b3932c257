//! The plays that refute a claim about a strategy, as numbers.

use crate::evaluate::places;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::{Cell, Kind, Preference, Program};
use mpl_cert_format::strategies::{Property, total_orders};

/// The cells of each mover's move in turn.
pub type Profile = Vec<Rational>;

#[derive(Clone)]
pub enum Ending {
    /// The outcome cells of the source come first.
    Outcome(Vec<Rational>),
    /// Play can go on for ever. Under `endless any`, with the outcome that it is given.
    Endless(Option<Vec<Rational>>),
    NoOutcome,
    /// All follow the strategy from here on.
    ByStrategy,
}

#[derive(Clone)]
pub struct Line {
    pub profiles: Vec<Profile>,
    pub ending: Ending,
}

pub enum Counterplay {
    /// A play that breaks a guarantee.
    Breach(Line),
    /// After a history, an agent does better by the first profile of `leaving`. In the first of `following`, its part
    /// stands for the strategy's move.
    Departure { history: Vec<Profile>, agent: usize, following: Line, leaving: Line },
}

/// A choice in a derived game.
pub struct Step {
    pub profile: Profile,
    pub by: Chooser,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Chooser {
    /// Agents of the source, at one of its choices.
    Source,
    /// The judge with this number among all agents, from 0.
    Judge(usize),
    Other,
}

impl Chooser {
    /// Of a choice by its first mover, who is this agent from 0 and writes this cell.
    pub fn of(source: &Program, derived: &Program, agent: usize, cell: &Cell) -> Chooser {
        if !places::is_derived(&derived.variables[cell.variable]) {
            Chooser::Source
        } else if agent >= source.agents && cell.domain.kind != Kind::Bool {
            Chooser::Judge(agent)
        } else {
            Chooser::Other
        }
    }
}

/// The agent that a judge of the derived game of dominance rules on, both from 0. `None` for any other mover.
pub fn agent_of_judge(source: &Program, judge: usize) -> Option<usize> {
    let mut judged = source.preferences.iter().enumerate().flat_map(|(agent, Preference { keys, order })| {
        std::iter::repeat_n(agent, total_orders(order, keys.len()).len())
    });
    judged.nth(judge.checked_sub(source.agents)?)
}

pub fn of_source(steps: &[Step]) -> Vec<Profile> {
    steps.iter().filter(|step| step.by == Chooser::Source).map(|step| step.profile.clone()).collect()
}

impl Counterplay {
    /// From a play of the derived game of dominance in which the agent leaves, and the other play from the ruling on.
    pub fn of_ruling(
        source: &Program,
        property: Property,
        (main, left): (&[Step], Ending),
        (other, followed): (&[Step], Ending),
    ) -> Option<Counterplay> {
        let (at, judge) = main.iter().enumerate().find_map(|(at, step)| match step.by {
            Chooser::Judge(judge) => Some((at, judge)),
            _ => None,
        })?;
        let mut history = of_source(&main[..at]);
        // Here the ruling comes after the choice.
        let shared = Vec::from_iter((property == Property::Dominant).then(|| history.pop()).flatten());
        let line = |steps, ending| Line { profiles: [shared.clone(), of_source(steps)].concat(), ending };
        let agent = agent_of_judge(source, judge)?;
        Some(Counterplay::Departure {
            history,
            agent,
            following: line(other, followed),
            leaving: line(&main[at..], left),
        })
    }
}
