//! In a game with totals, what is best from some point on must be best from the start. So each number of an order is
//! linear in the outcomes, and adds up only cells that are discounted alike.

use crate::number::Operator;
use crate::program::*;
use crate::syntax::{Parsed, error};
use std::collections::BTreeMap;

const NOT_LINEAR: &str = "with chance, `earn` or `discount`, a `prefer` must be linear in the outcomes, or a `lex` of such; \
    let an outcome hold the utility itself, and `prefer` that";
const NOT_ALIKE: &str = "this adds up outcomes that are not discounted alike; \
    write `discount by` for all at once, or let one outcome earn the whole";

/// How the statements that name an outcome variable discount it.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Schedule<'s> {
    /// Each statement's number, with the tokens of a factor.
    pub factors: Vec<(usize, Vec<&'s str>)>,
    /// Whether its cells may get different factors.
    pub is_uneven: bool,
}

/// The outcome cells that the value of a linear expression depends on.
#[derive(Clone, Copy, PartialEq)]
enum Reads {
    Nothing,
    /// Any number of cells that have the schedule with this number.
    Alike(usize),
    /// In each case, one cell or some that are discounted alike.
    Uneven,
}

type Linear = Result<Reads, (Span, &'static str)>;

struct Reader<'p> {
    program: &'p Program,
    /// For the outcome variables that some `discount` names.
    by_variable: BTreeMap<usize, Reads>,
    by_def: Vec<Linear>,
}

pub fn check_orders(program: &Program, schedules: &BTreeMap<usize, Schedule>) -> Parsed<()> {
    let numbers: BTreeMap<_, _> = schedules.values().zip(1..).collect();
    let reads = |schedule: &Schedule| if schedule.is_uneven { Reads::Uneven } else { Reads::Alike(numbers[schedule]) };
    let by_variable = schedules.iter().map(|(&variable, schedule)| (variable, reads(schedule))).collect();
    let mut reader = Reader { program, by_variable, by_def: Vec::new() };
    for def in &program.defs {
        reader.by_def.push(reader.linear(&def.body));
    }
    for Preference { keys, order } in &program.preferences {
        for key in keys {
            let checked = if is_lexical(order) { reader.linear(key) } else { Err((key.span, NOT_LINEAR)) };
            checked.or_else(|(span, why)| error(span, why))?;
        }
    }
    Ok(())
}

fn is_lexical(order: &Order) -> bool {
    match order {
        Order::Key(_) => true,
        Order::Lex(parts) => parts.iter().all(is_lexical),
        Order::All(_) => false,
    }
}

fn added(one: Reads, other: Reads, span: Span) -> Linear {
    match (one, other) {
        (Reads::Nothing, either) | (either, Reads::Nothing) => Ok(either),
        (Reads::Alike(_), _) if one == other => Ok(one),
        _ => Err((span, NOT_ALIKE)),
    }
}

impl Reader<'_> {
    fn linear(&self, expr: &Expr) -> Linear {
        let indices = |indices: &[Index]| self.constant(indices.iter().map(|index| &index.value));
        match &expr.node {
            Node::Load(slot, inside) => {
                let cell = self.program.cell_at(*slot).filter(|cell| cell.role == Role::Outcome);
                let own = cell.map(|cell| self.by_variable.get(&cell.variable).copied().unwrap_or(Reads::Alike(0)));
                indices(inside).map(|_| own.unwrap_or(Reads::Nothing))
            }
            Node::Element(array, inside) => indices(inside).and_then(|_| self.linear(array)),
            Node::Array(items) => self.range(items).and_then(|_| self.one_of(items.as_written())),
            Node::If(arms, otherwise) => {
                self.constant(arms.iter().map(|(condition, _)| condition))?;
                self.one_of(arms.iter().map(|(_, arm)| arm).chain([&**otherwise]))
            }
            Node::Call(def, arguments) => self.constant(arguments).and(self.by_def[*def]),
            Node::Fold(Fold::Sum, items) => items.as_written().iter().try_fold(self.range(items)?, |sum, item| {
                let own = self.linear(item)?;
                added(if matches!(items, Items::Each(..)) { own } else { sum }, own, expr.span)
            }),
            Node::Arithmetic(first, rest) => {
                rest.iter().try_fold(self.linear(first)?, |so_far, (operator, operand)| {
                    match (operator, so_far, self.linear(operand)?) {
                        (Operator::Add | Operator::Subtract, _, own) => added(so_far, own, expr.span),
                        (_, Reads::Nothing, Reads::Nothing) => Ok(so_far),
                        (Operator::Multiply, Reads::Nothing, own) => Ok(own),
                        (Operator::Multiply | Operator::Divide, _, Reads::Nothing) => Ok(so_far),
                        _ => Err((expr.span, NOT_LINEAR)),
                    }
                })
            }
            _ => self.constant(expr.parts()),
        }
    }

    /// Expressions that may read no outcome.
    fn constant<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> Linear {
        let reading = exprs.into_iter().find(|expr| self.linear(expr) != Ok(Reads::Nothing));
        reading.map_or(Ok(Reads::Nothing), |expr| Err((expr.span, NOT_LINEAR)))
    }

    fn range(&self, items: &Items<Expr>) -> Linear {
        match items {
            Items::List(_) => Ok(Reads::Nothing),
            Items::Each(binder, _) => self.constant([&binder.low, &binder.high]),
        }
    }

    /// Expressions among which the case picks one.
    fn one_of<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> Linear {
        let either = |so_far, expr: &Expr| Ok(added(so_far, self.linear(expr)?, expr.span).unwrap_or(Reads::Uneven));
        exprs.into_iter().try_fold(Reads::Nothing, either)
    }
}
