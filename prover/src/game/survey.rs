//! Looks through the expressions of a source for its constants, its clocks, and for what is not linear.

use mpl_cert_format::number::{Operator, Rational, Word};
use mpl_cert_format::program::{Action, Expr, Index, Items, Node, Program, Slot, Span};
use std::collections::BTreeSet;

fn values(indices: &[Index]) -> impl Iterator<Item = &Expr> {
    indices.iter().map(|index| &index.value)
}

/// Some expressions and all their parts.
fn with_parts(mut found: Vec<&Expr>) -> Vec<&Expr> {
    let mut next = 0;
    while let Some(&expr) = found.get(next) {
        found.extend(expr.parts());
        next += 1;
    }
    found
}

/// The expressions that make up the game: all but those of the claims and the hints.
pub fn game_expressions(program: &Program) -> Vec<&Expr> {
    let mut roots = vec![&program.post];
    roots.extend(
        program.defs.iter().map(|def| &def.body).chain(program.variables.iter().flat_map(|variable| &variable.start)),
    );
    roots.extend(program.preferences.iter().flat_map(|preference| &preference.keys));
    for statement in &program.statements {
        roots.extend(statement.action.conditions().iter().chain(statement.action.amounts()));
        match &statement.action {
            Action::Assign(place, value) => roots.extend(values(&place.indices).chain([value])),
            Action::Choose(moves) => roots.extend(
                moves
                    .iter()
                    .flat_map(Items::as_written)
                    .flat_map(|one| one.condition.iter().chain([&one.agent]).chain(one.probability())),
            ),
            _ => {}
        }
    }
    roots
}

pub fn literals(roots: Vec<&Expr>) -> Vec<Word> {
    with_parts(roots)
        .into_iter()
        .filter_map(|expr| if let Node::Number(word) = expr.node { Some(word) } else { None })
        .collect()
}

/// Each cell that some assignment moves up or down by a constant, with the size of that step.
pub fn steps(program: &Program) -> std::collections::BTreeSet<(Slot, Rational)> {
    let step = |action: &Action| match action {
        Action::Assign(place, Expr { node: Node::Arithmetic(first, rest), .. }) => match (&first.node, &rest[..]) {
            (Node::Load(slot, _), [(Operator::Add | Operator::Subtract, Expr { node: Node::Number(step), .. })])
                if *slot == place.slot && *step != Word::ZERO =>
            {
                Some((*slot, dashu_base::Abs::abs(program.memory.numbers.value(*step))))
            }
            _ => None,
        },
        _ => None,
    };
    program.statements.iter().filter_map(|statement| step(&statement.action)).collect()
}

/// Those steps that are whole numbers of a moderate size.
pub fn whole_steps(program: &Program) -> Vec<i64> {
    const LARGEST: i64 = 128;
    let whole = steps(program).into_iter().filter(|(_, step)| step.is_int());
    whole.filter_map(|(_, step)| i64::try_from(step.numerator()).ok()).filter(|&step| step <= LARGEST).collect()
}

/// The divisors of `div` and `mod` in the claims that are one cell plus a constant, as those two.
pub fn divisors_in_claims(program: &Program) -> BTreeSet<(Slot, Rational)> {
    let roots = program.claims.iter().flat_map(|claim| claim.given.iter().chain([&claim.formula]));
    let chains = with_parts(roots.collect()).into_iter().filter_map(|expr| match &expr.node {
        Node::Arithmetic(_, rest) => Some(rest),
        _ => None,
    });
    let shifted = |divisor: &Expr| match &divisor.node {
        Node::Load(slot, _) => Some((*slot, Rational::ZERO)),
        Node::Arithmetic(first, rest) => match (&first.node, &rest[..]) {
            (
                Node::Load(slot, _),
                [(sign @ (Operator::Add | Operator::Subtract), Expr { node: Node::Number(word), .. })],
            ) => {
                let shift = program.memory.numbers.value(*word);
                Some((*slot, if *sign == Operator::Add { shift } else { -shift }))
            }
            _ => None,
        },
        _ => None,
    };
    let divisions = chains.flatten().filter(|(operator, _)| matches!(operator, Operator::Div | Operator::Mod));
    divisions.filter_map(|(_, divisor)| shifted(divisor)).collect()
}

/// The products and quotients in the game whose sides are not literals.
pub fn nonlinear_spans(program: &Program) -> Vec<Span> {
    let varies = |expr: &Expr| !matches!(expr.node, Node::Number(_));
    let is_nonlinear = |expr: &&Expr| match &expr.node {
        Node::Arithmetic(first, rest) if !matches!(rest[0].0, Operator::Add | Operator::Subtract) => {
            usize::from(varies(first))
                + rest
                    .iter()
                    .filter(|(_, operand)| varies(operand))
                    .map(|(operator, _)| 1 + usize::from(operator.divides()))
                    .sum::<usize>()
                > 1
        }
        Node::Root(inner) => varies(inner),
        _ => false,
    };
    let mut spans: Vec<_> =
        with_parts(game_expressions(program)).into_iter().filter(is_nonlinear).map(|expr| expr.span).collect();
    spans.sort_by_key(|span| span.start);
    spans.dedup();
    spans
}
