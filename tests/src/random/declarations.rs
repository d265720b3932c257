//! Draws a program's parameters, variables, outcomes and definitions.

use quickcheck::Gen;

use super::ast::*;
use super::dice::Dice;
use super::scope::Scope;

/// A program that has only these declarations so far.
pub fn draw(g: &mut Gen, agents: i64) -> Program {
    let mut program = Program::default();
    for name in ["p", "q"].into_iter().take(g.pick(&[0, 1, 1, 2])) {
        program.params.push(Param { name, ty: scalar(g), ghost: g.percent(50) });
    }
    if !program.params.is_empty() && g.percent(25) {
        program.assume = Some(Scope::params(&program).condition(g, 1));
    }

    let mut vars: Vec<_> =
        ["x", "y", "z"].into_iter().take(g.pick(&[1, 2, 2, 2, 3, 3])).map(|name| (name, scalar(g))).collect();
    if g.percent(22) {
        vars.truncate(2);
        vars.push(("a", Type::Array(Type::Range(0, 1).into(), g.pick(&[2, 2, 3]))));
    }
    for (name, ty) in vars {
        let start = g.percent(78).then(|| Scope::public(&program).value(g, &ty, 0));
        program.vars.push(Var { name, ty, start });
    }

    let count = if g.percent(65) { agents } else { g.between(1, 2) };
    let unbounded = g.percent(20);
    for name in ["o1", "o2", "o3"].into_iter().take(count as usize) {
        let low = g.pick(&[0, 0, 0, -1, 1]);
        let range = Type::Range(low, low + g.between(1, 5 - count));
        program.outcomes.push((name, if unbounded && g.percent(80) { Type::Int } else { range }));
    }

    if g.percent(20) {
        let args = if g.percent(70) { vec![("n", Type::Range(0, 2))] } else { vec![] };
        let scope = Scope::public(&program).with_state(&program).with(args.clone());
        let first = args.first().map_or(Expr::Int(1), |(name, _)| Expr::Name(name));
        let body = first.arith(g.pick(&[Arith::Add, Arith::Sub]), scope.number(g, 1));
        program.defs.push(Def { name: "f", args, body });
    }
    program
}

fn scalar(g: &mut Gen) -> Type {
    if g.percent(25) {
        return Type::Bool;
    }
    let low = g.pick(&[0, 0, 0, 1, 1, -1]);
    Type::Range(low, low + g.pick(&[1, 1, 2]))
}
