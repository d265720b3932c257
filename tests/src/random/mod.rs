//! Tiny random MPL programs, in a syntax tree that shares nothing with the prover's or the checker's.
//!
//! Every claim is finite, and only the mechanism can fault.

pub mod ast;
mod claims;
mod declarations;
mod dice;
mod expression;
mod mechanism;
mod mutate;
mod payoffs;
mod print;
pub mod real_games;
mod scope;
pub mod strategies;
pub mod totals;

use quickcheck::{Arbitrary, Gen};

pub use self::ast::Program;
use self::ast::{Claim, Endless, FINALS, Name};
pub use self::dice::Dice;
use crate::oracle::{self, Fault, SolvedCase, first_fault};

const HAZARDS: [Fault; 7] = [
    Fault::OutsideType,
    Fault::IndexOutOfRange,
    Fault::DivisionByZero,
    Fault::EmptyMenu,
    Fault::UnknownAgent,
    Fault::AgentTwice,
    Fault::PlaceTwice,
];

const MAX_CASES: usize = 36;

/// Over all cases together.
const MAX_CONFIGURATIONS: usize = 1500;

impl Program {
    pub fn from_seed(seed: u64) -> Self {
        Self::arbitrary(&mut Gen::from_size_and_seed(10, seed))
    }
}

impl Arbitrary for Program {
    fn arbitrary(g: &mut Gen) -> Self {
        let fault = g.percent(4).then(|| g.pick(&HAZARDS));
        // A hazard that no play runs into must not be reported.
        let hazard = fault.or_else(|| g.percent(15).then(|| g.pick(&HAZARDS)));
        loop {
            let mut program = without_claims(g, hazard);
            let Some(cases) = solve_if_small(&program) else { continue };
            if first_fault(&cases) != fault || (fault.is_none() && is_dull(&cases) && g.percent(85)) {
                continue;
            }
            let names = ["c1", "c2", "c3"].into_iter().take(g.pick(&[1, 2, 3]));
            program.claims = names.map(|name| draw_claim(g, &program, &cases, name)).collect();
            return program;
        }
    }

    /// Drops one claim, or one statement at the top of the mechanism.
    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let claims = each_without_one(&self.claims).filter(|claims| !claims.is_empty());
        let claims = claims.map(|claims| Self { claims, ..self.clone() });
        let mechanisms = each_without_one(&self.mechanism).map(|mechanism| Self { mechanism, ..self.clone() });
        Box::new(claims.chain(mechanisms).collect::<Vec<_>>().into_iter())
    }
}

/// Some claims may speak of the final value of a `var`.
fn draw_claim(g: &mut Gen, program: &Program, cases: &[SolvedCase], name: Name) -> Claim {
    if g.percent(70) {
        return claims::draw(g, program, cases, name);
    }
    let (_, last) = g.pick(&FINALS);
    let extended = program.with_finals(|name| name == last);
    claims::draw(g, &extended, &solve_if_small(&extended).expect("it has the same plays"), name)
}

fn without_claims(g: &mut Gen, hazard: Option<Fault>) -> Program {
    let agents = g.pick(&[1, 2, 2, 2, 3]);
    let mut program = declarations::draw(g, agents);
    mechanism::draw(g, &mut program, agents, hazard);
    program.prefer = (1..=agents).map(|agent| payoffs::order(g, &program, agent)).collect();
    program.post = payoffs::post(g, &program);
    program.endless = g.pick(&[Endless::Any, Endless::Worst]);
    program
}

fn solve_if_small(program: &Program) -> Option<Vec<SolvedCase>> {
    let cases = oracle::cases(program);
    if cases.len() > MAX_CASES {
        return None;
    }
    let mut configurations = 0;
    let solve = |case: oracle::Case| {
        let game = case.game(program);
        configurations += game.as_ref().map_or(0, oracle::Game::configurations);
        (configurations <= MAX_CONFIGURATIONS).then(|| SolvedCase::new(case, game))
    };
    cases.into_iter().map(solve).collect()
}

/// In no case does equilibrium rule out an outcome, so the preferences hardly matter.
fn is_dull(cases: &[SolvedCase]) -> bool {
    !cases.iter().flat_map(|solved| &solved.equilibria).any(|equilibria| equilibria.excludes_some)
}

fn each_without_one<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..items.len()).map(|at| [&items[..at], &items[at + 1..]].concat())
}
