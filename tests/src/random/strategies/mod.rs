//! Random games with claims about named strategies. Each claim has a strategy of its own, with the same name.

mod claims;
mod print;
mod rules;

use quickcheck::Gen;

use super::ast::*;
use super::dice::Dice;
use super::{HAZARDS, each_without_one, is_dull, solve_if_small, without_claims};
use crate::oracle::first_fault;
use crate::oracle::strategies::Games;

#[derive(Clone, Debug, PartialEq)]
pub struct StrategyProgram {
    /// It has no claims of its own.
    pub game: Program,
    pub claims: Vec<StrategyClaim>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct StrategyClaim {
    pub name: Name,
    pub given: Option<Expr>,
    pub rules: Vec<Rule>,
    pub property: Property,
    pub agents: Agents,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub place: Place,
    pub value: Expr,
    pub binder: Option<Binder>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Property {
    Equilibrium,
    Dominant,
    ObviouslyDominant,
    Yields(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Agents {
    All,
    By(Vec<Expr>),
    Except(Vec<Expr>),
}

impl StrategyProgram {
    /// It has one claim of each kind, or else a single claim that is a fault.
    pub fn from_seed(seed: u64) -> Self {
        let g = &mut Gen::from_size_and_seed(10, seed);
        let hazard = g.percent(2).then(|| g.pick(&HAZARDS));
        let wants_fault = hazard.is_some() || g.percent(6);
        // The two kinds of dominance seldom differ by chance.
        let wants_gap = !wants_fault && g.percent(12);
        loop {
            let game = without_claims(g, hazard);
            if chosen(&game.mechanism).is_empty() || (wants_gap && game.agents() == 1) {
                continue;
            }
            let Some(cases) = solve_if_small(&game) else { continue };
            if first_fault(&cases) != hazard || (hazard.is_none() && is_dull(&cases) && g.percent(70)) {
                continue;
            }
            let drawing = claims::Drawing { program: &game, games: Games::new(&game) };
            let claims = if wants_fault { drawing.one_fault(g) } else { drawing.one_of_each(g, wants_gap) };
            if let Some(claims) = claims {
                return Self { game, claims };
            }
        }
    }

    /// The same with one claim changed: it has another strategy or other agents, or is about a slightly different game.
    pub fn mutated(&self, g: &mut Gen, claim: usize) -> Self {
        let mut mutant = self.clone();
        let own = &mut mutant.claims[claim];
        match g.below(10) {
            0..4 => own.rules = rules::draw(g, &self.game, &Games::new(&self.game)),
            4 if own.property != Property::Equilibrium => {
                own.agents = Agents::By(vec![Expr::Int(g.between(1, self.game.agents()))]);
            }
            _ => mutant.game = self.game.mutated(g),
        }
        mutant
    }

    /// The programs with one claim, one `given` or one statement less.
    pub fn smaller(&self) -> Vec<Self> {
        let fewer = each_without_one(&self.claims).filter(|claims| !claims.is_empty());
        let mut smaller: Vec<_> = fewer.map(|claims| Self { claims, ..self.clone() }).collect();
        for at in (0..self.claims.len()).filter(|at| self.claims[*at].given.is_some()) {
            let mut wider = self.clone();
            wider.claims[at].given = None;
            smaller.push(wider);
        }
        for mechanism in shorter(&self.game.mechanism) {
            let (mut program, chosen) = (self.clone(), chosen(&mechanism));
            program.game.mechanism = mechanism;
            program.claims.iter_mut().for_each(|claim| claim.rules.retain(|rule| chosen.contains(&rule.place.var)));
            smaller.push(program);
        }
        smaller
    }
}

/// The variables that some move is written for.
fn chosen(block: &[Stmt]) -> Vec<Name> {
    let of_statement = |stmt: &Stmt| match stmt {
        Stmt::Skip | Stmt::Assign(..) => Vec::new(),
        Stmt::If(_, then, otherwise) => [chosen(then), chosen(otherwise)].concat(),
        Stmt::While(_, body) => chosen(body),
        Stmt::Choose(moves) => moves.iter().map(|one| one.place.var).collect(),
    };
    block.iter().flat_map(of_statement).collect()
}

/// The blocks with one statement less, at any depth.
fn shorter(block: &[Stmt]) -> Vec<Vec<Stmt>> {
    let mut blocks: Vec<_> = each_without_one(block).collect();
    for (at, stmt) in block.iter().enumerate() {
        let mut replace = |stmt| blocks.push([&block[..at], &[stmt], &block[at + 1..]].concat());
        match stmt {
            Stmt::If(guard, then, otherwise) => {
                shorter(then).into_iter().for_each(|then| replace(Stmt::If(guard.clone(), then, otherwise.clone())));
                shorter(otherwise).into_iter().for_each(|other| replace(Stmt::If(guard.clone(), then.clone(), other)));
            }
            Stmt::While(guard, body) => {
                shorter(body).into_iter().for_each(|body| replace(Stmt::While(guard.clone(), body)));
            }
            _ => {}
        }
    }
    blocks
}
