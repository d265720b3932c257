//! Says what verdict a claim about a named strategy must get, from what the claim means. It derives no game.
//!
//! It has two methods: brute force on the tree of histories for tiny games, and a search of the graph for all of them.
//! Wherever both apply it runs both, and panics if they differ.

mod definition;
mod direct;
mod following;
mod replies;

use std::collections::BTreeSet;

use self::following::Following;
pub(crate) use self::replies::{Decision, Player};
use super::case::{Case, cases};
use super::eval::{Env, Fault};
use super::game::Game;
use super::judge::{ClaimJudgement, Expected, any_fails};
use super::outcome::Outcome;
use super::value::valuation;
use crate::random::ast::Program;
use crate::random::strategies::{Agents, Property, StrategyClaim};

pub struct Judged {
    pub claim: ClaimJudgement,
    /// Whether brute force confirmed each covered case.
    pub by_definition: bool,
    /// Whether some play of a covered case never ends.
    pub is_cyclic: bool,
    /// Whether `post` allows nothing at the end of some play of a covered case.
    pub has_dead_end: bool,
    /// Whether, in some covered case without a dead end, an agent in question can leave the strategy.
    pub can_leave: bool,
}

/// The games of all cases of a program.
pub struct Games {
    program: Program,
    cases: Vec<(Case, Result<Game, Fault>)>,
}

/// What a claim asks of one case.
enum Question {
    Equilibrium,
    Dominant {
        obviously: bool,
    },
    /// For each outcome of the game, whether it meets the formula.
    Yields(Vec<bool>),
}

pub fn judge(program: &Program, claim: &StrategyClaim) -> Judged {
    let is_read = |name| matches!(&claim.property, Property::Yields(formula) if formula.mentions(&[name]));
    Games::new(&program.with_finals(is_read)).judge(claim, true)
}

impl Games {
    pub(crate) fn new(program: &Program) -> Self {
        let with_game = |case: Case| {
            let game = Game::sampled(program, &case.start);
            (case, game)
        };
        Self { program: program.clone(), cases: cases(program).into_iter().map(with_game).collect() }
    }

    pub(crate) fn judge(&self, claim: &StrategyClaim, also_by_definition: bool) -> Judged {
        let program = &self.program;
        let (mut failures, mut params, mut has_fault) = (Vec::new(), BTreeSet::new(), false);
        let (mut by_definition, mut is_cyclic, mut has_dead_end, mut can_leave) = (true, false, false, false);
        for (case, game) in self.cases.iter().filter(|(case, _)| case.meets(program, &claim.given)) {
            params.insert(&case.values[..program.params.len()]);
            let start = Env::new(program, &case.start);
            let agents = agents_in_question(program, &start, &claim.agents);
            let Ok(game) = game else {
                // Followers may keep clear of a fault in the mechanism, so that leaves `playing` undecided.
                has_fault |= !matches!(claim.property, Property::Yields(_));
                by_definition = false;
                failures.push((valuation(&case.values), None));
                continue;
            };
            let (following, question) =
                (Following::new(program, game, &claim.rules), Question::new(claim, game, &start));
            if direct::faults(&following, &question, &agents) {
                has_fault = true;
                failures.push((valuation(&case.values), None));
                continue;
            }
            let answer = direct::answer(&following, &question, &agents);
            let literal = also_by_definition.then(|| definition::holds(&following, &question, &agents)).flatten();
            assert!(literal.is_none_or(|holds| holds == answer.holds), "the methods differ on {claim}\n{program}");
            failures.push((valuation(&case.values), answer.is_certain.then_some(!answer.holds)));
            by_definition &= literal.is_some();
            is_cyclic |= game.is_cyclic();
            has_dead_end |= direct::has_dead_end(game);
            can_leave |= !direct::has_dead_end(game) && direct::can_leave(&following, &agents);
        }
        let expected = match any_fails(failures.iter().map(|(_, fails)| *fails)) {
            _ if has_fault => Expected::Fault,
            Some(true) => Expected::Refuted,
            Some(false) => Expected::Proved { cases: params.len() },
            None => Expected::Undecided,
        };
        let claim = ClaimJudgement { name: claim.name.to_string(), expected, failures };
        Judged { claim, by_definition: by_definition && !has_fault, is_cyclic, has_dead_end, can_leave }
    }

    pub(crate) fn cases(&self) -> impl Iterator<Item = &Case> {
        self.cases.iter().map(|(case, _)| case)
    }

    /// The outcomes of the plays, in the cases that a claim covers, in which the agents in question follow it.
    pub(crate) fn outcomes_of_following(&self, claim: &StrategyClaim) -> BTreeSet<Outcome> {
        let mut outcomes = BTreeSet::new();
        for (case, game) in self.cases.iter().filter(|(case, _)| case.meets(&self.program, &claim.given)) {
            let Ok(game) = game else { continue };
            let agents = agents_in_question(&self.program, &Env::new(&self.program, &case.start), &claim.agents);
            let prospect = Following::new(&self.program, game, &claim.rules).prospect([0], &agents);
            outcomes.extend(prospect.outcomes.into_iter().map(|outcome| game.outcomes[outcome].clone()));
        }
        outcomes
    }
}

impl Question {
    fn new(claim: &StrategyClaim, game: &Game, start: &Env) -> Self {
        match &claim.property {
            Property::Equilibrium => Self::Equilibrium,
            Property::Dominant => Self::Dominant { obviously: false },
            Property::ObviouslyDominant => Self::Dominant { obviously: true },
            Property::Yields(formula) => {
                Self::Yields(game.outcomes.iter().map(|outcome| outcome.meets(start, formula)).collect())
            }
        }
    }
}

/// They count from 0.
fn agents_in_question(program: &Program, start: &Env, agents: &Agents) -> Vec<usize> {
    let is_in_question = |agent: &i64| match agents {
        Agents::All => true,
        Agents::By(named) => named.iter().any(|named| start.number(named) == Ok(*agent)),
        Agents::Except(named) => named.iter().all(|named| start.number(named) != Ok(*agent)),
    };
    (1..=program.agents()).filter(is_in_question).map(|agent| agent as usize - 1).collect()
}
