//! Builds terms for arbitrary parameters with the checker's symbolic evaluator, and works them out at given values.

use mpl_cert_format::certificate::Literal;
use mpl_cert_format::number::{Operator, Rational};
use mpl_cert_format::program::{Action, Program, Role};
use mpl_check::failure::Checked;
use mpl_check::symbolic::clauses::Clauses;
use mpl_check::symbolic::expressions::Evaluator;
use mpl_check::symbolic::terms::{Linear, Node, Terms};

/// The first claim's formula after a run of the mechanism. A `choose` only has its movers worked out.
pub struct Run {
    terms: Terms,
    clauses: Clauses,
    holds: Literal,
    faults: Literal,
}

impl Run {
    pub fn new(program: &Program) -> Checked<Run> {
        let mut evaluator = Evaluator::new(program, 0);
        for role in [Role::Param, Role::Var, Role::Outcome] {
            let cells = program.cells_of(role);
            let (values, _) = evaluator.fresh(&cells)?;
            evaluator.write(&cells, &values);
        }
        let Some(Action::Block(parts)) = program.statements.last().map(|last| &last.action) else { panic!("no block") };
        for &part in parts {
            match &program.statements[part].action {
                Action::Choose(moves) => drop(evaluator.movers(moves, Evaluator::fresh)?),
                _ => evaluator.run(part)?,
            }
        }
        let holds = evaluator.truth(&program.claims[0].formula)?;
        let (mut terms, mut clauses) = (evaluator.terms, Clauses::default());
        let faults = terms.any(evaluator.faults);
        [holds, faults].into_iter().for_each(|formula| clauses.define(&mut terms, formula));
        terms.spend(0).map(|()| Run { terms, clauses, holds, faults })
    }

    /// The truth of the formula, or `None` for a fault. It asserts that every range and every clause is true.
    pub fn at(&self, parameters: &[&str]) -> Option<bool> {
        let mut parameters = parameters.iter().map(|text| text.parse::<Rational>().expect("a number"));
        let mut values = Vec::<Rational>::new();
        for (node, range) in self.terms.nodes.iter().zip(&self.terms.ranges) {
            let value = match node {
                Node::Variable(_) => parameters.next().or(range.low.clone()).unwrap_or_default(),
                other => value_of(other, &values),
            };
            let within = range.low.iter().all(|low| *low <= value) && range.high.iter().all(|high| value <= *high);
            let measured = if let Node::Atom(linear) = node { &sum(linear, &values) } else { &value };
            assert!(within && (measured.is_int() || !range.integer), "{node:?} is {value}, outside {range:?}");
            values.push(value);
        }
        for clause in &self.clauses.list {
            assert!(clause.iter().any(|&literal| truth(literal, &values)), "the clause {clause:?} is false");
        }
        (!truth(self.faults, &values)).then(|| truth(self.holds, &values))
    }
}

fn truth(literal: Literal, values: &[Rational]) -> bool {
    values[literal as usize / 2].is_zero() == (literal % 2 == 1)
}

fn sum(Linear { constant, parts }: &Linear, values: &[Rational]) -> Rational {
    parts.iter().fold(constant.clone(), |sum, (part, multiple)| sum + multiple * &values[*part as usize])
}

fn value_of(node: &Node, values: &[Rational]) -> Rational {
    let at = |id: &u32| values[*id as usize].clone();
    match node {
        Node::Variable(_) => unreachable!("it has no definition"),
        Node::Sum(linear) => sum(linear, values),
        Node::Floor(inner) => at(inner).floor().into(),
        Node::If(condition, then, otherwise) => at(if truth(*condition, values) { then } else { otherwise }),
        Node::Opaque(operator, left, right) => apply(*operator, at(left), at(right)),
        Node::Atom(linear) => u8::from(sum(linear, values) >= Rational::ZERO).into(),
        Node::All(literals) => u8::from(literals.iter().all(|&literal| truth(literal, values))).into(),
    }
}

fn apply(operator: Operator, left: Rational, right: Rational) -> Rational {
    match operator {
        Operator::Multiply => left * right,
        Operator::Mod => &left - &right * apply(Operator::Div, left.clone(), right.clone()),
        _ if right.is_zero() => Rational::ZERO,
        Operator::Divide => left / right,
        Operator::Div if right > Rational::ZERO => (left / right).floor().into(),
        Operator::Div => (left / right).ceil().into(),
        Operator::Add | Operator::Subtract => unreachable!("a sum is never opaque"),
    }
}
