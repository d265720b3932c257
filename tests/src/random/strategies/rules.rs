//! Draws the rules of a strategy: blindly, or as decision trees for moves that are picked in the game itself.

use std::collections::BTreeSet;

use quickcheck::Gen;

use super::{Rule, chosen};
use crate::oracle::Value;
use crate::oracle::strategies::{Decision, Games, Player};
use crate::random::ast::*;
use crate::random::claims::{equations, literal};
use crate::random::dice::Dice;
use crate::random::scope::Scope;

pub fn draw(g: &mut Gen, program: &Program, games: &Games) -> Vec<Rule> {
    let decisions = match g.below(10) {
        0..2 => Vec::new(),
        2 => games.decisions(g, Player::Random),
        3..5 => {
            // One slip, most often off the strategy's own path.
            let slips = games.decisions(g, Player::Random);
            let slip = g.choose(&slips).cloned();
            slip.into_iter().chain(games.decisions(g, Player::Rational)).collect()
        }
        _ => games.decisions(g, Player::Rational),
    };
    let (scope, chosen) = (Scope::params(program).with_state(program), chosen(&program.mechanism));
    let mut rules = Vec::new();
    for Var { name, ty, .. } in program.vars.iter().filter(|var| chosen.contains(&var.name)) {
        let mut value_for = |element, ty| {
            let own = decisions.iter().filter(|decision| (decision.var, decision.element) == (*name, element));
            let mut states = BTreeSet::new();
            let first_in_each_state: Vec<_> = own.filter(|decision| states.insert(&decision.state)).collect();
            if first_in_each_state.is_empty() { blind(g, &scope, ty) } else { tree(&first_in_each_state) }
        };
        if let Type::Array(element, length) = ty {
            let values = (0..*length as usize).map(|at| value_for(Some(at), element)).collect();
            rules.extend(for_array(g, name, values));
        } else {
            rules.push(Rule { place: Place::whole(name), value: value_for(None, ty), binder: None });
        }
    }
    rules
}

/// A few values may be outside the type.
fn blind(g: &mut Gen, scope: &Scope, ty: &Type) -> Expr {
    let depth = g.below(2);
    if *ty != Type::Bool && g.percent(10) { scope.number(g, depth) } else { scope.value(g, ty, depth) }
}

/// Gives the cells these values, by one rule or by several. The last cell may get none.
fn for_array(g: &mut Gen, var: Name, mut values: Vec<Expr>) -> Vec<Rule> {
    if g.percent(30) {
        return vec![Rule { place: Place::whole(var), value: Expr::Array(values), binder: None }];
    }
    if g.percent(25) {
        values.pop();
    }
    let rule = |index, value, binder| Rule { place: Place { var, index: Some(index) }, value, binder };
    if g.percent(40) {
        let binder = Binder { name: "j", low: Expr::Int(1), high: Expr::Int(values.len() as i64) };
        return vec![rule(Expr::Name("j"), Expr::Array(values).at(Expr::Name("j")), Some(binder))];
    }
    let mut rules: Vec<_> = (1..).zip(values).map(|(index, value)| rule(Expr::Int(index), value, None)).collect();
    if g.percent(50) {
        rules.reverse();
    }
    rules
}

/// An expression with each decision's value in its state. No two have the same state.
fn tree(decisions: &[&Decision]) -> Expr {
    let first = decisions[0];
    if decisions.iter().all(|decision| decision.value == first.value) {
        return literal(&first.value);
    }
    let split = |at: usize| decisions.iter().partition::<Vec<&Decision>, _>(|other| other.state[at] == first.state[at]);
    let variety =
        |some: &[&Decision]| some.iter().map(|one| &one.value).collect::<BTreeSet<&Value>>().len() * some.len();
    let splits = (0..first.state.len()).map(|at| (at, split(at))).filter(|(_, (_, unlike))| !unlike.is_empty());
    let (at, (like, unlike)) =
        splits.min_by_key(|(_, (like, unlike))| variety(like) + variety(unlike)).expect("the states differ");
    equations([&first.state[at]]).unwrap_or_default().then_else(tree(&like), tree(&unlike))
}
