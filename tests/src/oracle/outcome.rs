//! Outcomes: which ones meet a formula, and how an agent ranks them.

use super::eval::Env;
use super::value::{Bindings, Value, all_bindings, values_of};
use crate::random::ast::*;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// What an endless play gets under `endless worst`.
    Worst,
    Values(Bindings),
}

impl Outcome {
    pub(super) fn meets(&self, env: &Env, formula: &Expr) -> bool {
        match self {
            Self::Worst => false,
            Self::Values(values) => env.with(values).holds(formula),
        }
    }
}

/// All outcomes that meet a formula, which must pin each `int` outcome.
pub fn meeting(program: &Program, env: &Env, formula: &Expr) -> Vec<Outcome> {
    // No equation gives these, so a formula that they meet has not pinned its outcome.
    const STRAYS: [Value; 2] = [Value::Int(-99_991), Value::Int(99_991)];

    let names: Vec<_> = program.outcomes.iter().map(|(name, _)| *name).collect();
    let candidates = program.outcomes.iter().map(|(name, ty)| {
        if *ty != Type::Int {
            return (*name, values_of(ty));
        }
        let known = other_sides(formula, name).into_iter().filter(|side| !side.mentions(&names));
        let mut values: Vec<_> = known.flat_map(|side| env.value(side)).chain(STRAYS).collect();
        values.sort();
        values.dedup();
        (*name, values)
    });
    let mut met = all_bindings(candidates);
    met.retain(|values| env.with(values).holds(formula));
    assert!(!met.iter().flatten().any(|(_, value)| STRAYS.contains(value)), "an outcome is not pinned in {formula}");
    met.into_iter().map(Outcome::Values).collect()
}

/// Some of infinitely many outcomes: a low, a middling and a high value of each `int`.
pub fn sample(program: &Program) -> Vec<Outcome> {
    let values = |ty: &Type| if *ty == Type::Int { [-20, 0, 20].map(Value::Int).into() } else { values_of(ty) };
    let all = all_bindings(program.outcomes.iter().map(|(name, ty)| (*name, values(ty))));
    all.into_iter().map(Outcome::Values).collect()
}

/// Each `e` of an equation `name == e` or `e == name`.
fn other_sides(formula: &Expr, name: Name) -> Vec<&Expr> {
    match formula {
        Expr::Logic(_, a, b) | Expr::If(_, a, b) => [other_sides(a, name), other_sides(b, name)].concat(),
        Expr::Compare(left, rest) => match &rest[..] {
            [(Relation::Eq, right)] if **left == Expr::Name(name) => vec![right],
            [(Relation::Eq, right)] if *right == Expr::Name(name) => vec![left],
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

/// An order with its numbers worked out for one outcome.
pub enum Rank {
    Worst,
    Number(i64),
    Lex(Vec<Rank>),
    All(Vec<Rank>),
}

impl Rank {
    pub fn new(params: &Env, order: &Order, outcome: &Outcome) -> Self {
        let Outcome::Values(values) = outcome else { return Self::Worst };
        let each = |orders: &[Order]| orders.iter().map(|order| Self::new(params, order, outcome)).collect();
        match order {
            Order::Number(number) => Self::Number(params.with(values).number(number).expect("no fault in an order")),
            Order::Lex(orders) => Self::Lex(each(orders)),
            Order::All(orders) => Self::All(each(orders)),
        }
    }

    pub fn at_least(&self, other: &Self) -> bool {
        match (self, other) {
            (_, Self::Worst) => true,
            (Self::Worst, _) => false,
            (Self::Number(a), Self::Number(b)) => a >= b,
            (Self::All(a), Self::All(b)) => a.iter().zip(b).all(|(a, b)| a.at_least(b)),
            // The first part that is not a tie decides.
            (Self::Lex(a), Self::Lex(b)) => {
                a.iter().zip(b).find(|(a, b)| !(a.at_least(b) && b.at_least(a))).is_none_or(|(a, b)| a.at_least(b))
            }
            _ => unreachable!("both ranks come from one order"),
        }
    }
}
