//! Draws what is at stake: `post`, and the agents' orders.

use quickcheck::Gen;

use super::ast::*;
use super::dice::Dice;
use super::scope::Scope;

pub fn post(g: &mut Gen, program: &Program) -> Expr {
    let scope = Scope::params(program).with_state(program).with_state(program);
    let (depth, looseness) = (g.pick(&[0, 1, 1, 2]), g.pick(&[0, 0, 0, 25, 50]));
    Pins { program, scope: &scope, looseness }.cases(g, depth)
}

/// Draws formulas that pin every `int` outcome by equations.
pub struct Pins<'a> {
    pub program: &'a Program,
    /// It holds no outcome, so that an equation's other side is known.
    pub scope: &'a Scope,
    /// The percentage of places that allow several outcomes.
    pub looseness: usize,
}

impl Pins<'_> {
    pub fn cases(&self, g: &mut Gen, depth: usize) -> Expr {
        if depth == 0 {
            return self.alternatives(g);
        }
        let (guard, then, otherwise) = (self.scope.condition(g, 1), self.cases(g, 0), self.cases(g, depth - 1));
        if g.percent(70) {
            guard.then_else(then, otherwise)
        } else {
            guard.clone().logic(Logic::Implies, then).and(guard.negated().logic(Logic::Implies, otherwise))
        }
    }

    fn alternatives(&self, g: &mut Gen) -> Expr {
        let mut formula = self.outcome(g);
        if g.percent(self.looseness) {
            formula = formula.or(self.outcome(g));
        }
        // This may leave no outcome at all.
        if g.percent(4) {
            formula = formula.and(self.scope.with_outcomes(self.program).condition(g, 0));
        }
        formula
    }

    fn outcome(&self, g: &mut Gen) -> Expr {
        let pins = self.program.outcomes.iter().map(|(name, ty)| {
            if matches!(ty, Type::Bool | Type::Array(..)) {
                return self.scope.test_of(g, Expr::Name(name), ty);
            }
            let (outcome, payoff) = (Expr::Name(name), self.payoff(g, ty));
            if *ty != Type::Int && g.percent(self.looseness / 2) {
                outcome.compare(g.pick(&[Relation::Le, Relation::Ge, Relation::Ne]), payoff)
            } else if g.percent(15) {
                payoff.equals(outcome)
            } else {
                outcome.equals(payoff)
            }
        });
        pins.reduce(Expr::and).unwrap_or_default()
    }

    fn payoff(&self, g: &mut Gen, ty: &Type) -> Expr {
        let (low, high) = if let Type::Range(low, high) = ty { (*low, *high) } else { (-2, 4) };
        match g.below(10) {
            0 => Expr::Int(g.between(low, high)),
            1..5 => self.scope.value(g, ty, 1),
            _ => self.table(g, low, high),
        }
    }

    /// Random payoffs looked up by one or two variables, which gives games without a pure equilibrium too.
    fn table(&self, g: &mut Gen, low: i64, high: i64) -> Expr {
        let vars = &self.program.vars;
        let first = g.below(vars.len());
        let axes: Vec<_> = (0..vars.len().min(2)).map(|offset| axis(g, &vars[(first + offset) % vars.len()])).collect();
        let entries = entries(g, &axes, low, high);
        axes.into_iter().fold(entries, |table, (index, _)| table.at(index))
    }
}

/// An index that follows a variable, and how far it goes.
fn axis(g: &mut Gen, var: &Var) -> (Expr, i64) {
    let name = Expr::Name(var.name);
    match &var.ty {
        Type::Range(low, high) => (name.plus(1 - low), high - low + 1),
        Type::Array(_, length) => (name.at(Expr::Int(g.between(1, *length))).plus(1), 2),
        _ => (name.then_else(Expr::Int(2), Expr::Int(1)), 2),
    }
}

fn entries(g: &mut Gen, axes: &[(Expr, i64)], low: i64, high: i64) -> Expr {
    match axes {
        [] => Expr::Int(g.between(low, high)),
        [(_, length), rest @ ..] => Expr::Array((0..*length).map(|_| entries(g, rest, low, high)).collect()),
    }
}

pub fn order(g: &mut Gen, program: &Program, agent: i64) -> Order {
    nested_order(g, program, agent as usize - 1, 2)
}

/// Leans towards the outcome variable numbered `own`, so that the agents' interests differ.
fn nested_order(g: &mut Gen, program: &Program, own: usize, depth: usize) -> Order {
    if g.percent([0, 20, 30][depth]) {
        let parts =
            (0..g.pick(&[1, 2, 2, 2, 2, 2, 3])).map(|at| nested_order(g, program, own + at, depth - 1)).collect();
        return if g.percent(55) { Order::Lex(parts) } else { Order::All(parts) };
    }
    let outcome = Expr::Name(program.outcomes[own % program.outcomes.len()].0);
    let params = Scope::params(program);
    Order::Number(match g.below(12) {
        0..6 => outcome,
        6..8 => Expr::Neg(outcome.into()),
        8 => outcome.arith(Arith::Mul, params.number(g, 0)),
        9 => Expr::Neg(Expr::Abs(outcome.arith(Arith::Sub, params.number(g, 0)).into()).into()),
        _ => params.with_outcomes(program).number(g, 1),
    })
}
