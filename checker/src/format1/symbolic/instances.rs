//! Turns the terms that a certificate writes into terms about the present e-state.

use super::expressions::{Evaluator, State};
use super::kernel::number;
use super::obligations::Case;
use super::terms::{Id, Terms, not};
use crate::failure::{Checked, Condition, require};
use crate::format1::evidence::{Literal, Term};
use std::collections::{BTreeMap, BTreeSet};

/// The value of a certificate's term.
#[derive(Clone, Copy)]
pub enum Value {
    Number(Id),
    Truth(Literal),
}

impl Value {
    pub fn number(self, terms: &mut Terms) -> Id {
        match self {
            Value::Number(term) => term,
            Value::Truth(truth) => terms.indicator(truth),
        }
    }

    pub fn truth(self, terms: &mut Terms) -> Literal {
        match self {
            Value::Number(term) => terms.truth(term),
            Value::Truth(truth) => truth,
        }
    }
}

/// The values of some of the written terms in the present e-state, after these moves.
pub fn instantiate(case: &mut Case, written: &[Term], roots: &[usize], moves: Option<&[Id]>) -> Checked<Vec<Value>> {
    let Evaluator { terms, state, program, .. } = &mut case.evaluator;
    let (mut needed, mut pending) = (BTreeSet::new(), roots.to_vec());
    while let Some(position) = pending.pop() {
        terms.spend(1)?;
        if needed.insert(position) {
            let cited = written.get(position).ok_or(Condition::Dangling)?.cited();
            require(cited.iter().all(|&cited| cited < position), Condition::NotEarlier)?;
            pending.extend(cited);
        }
    }
    let mut values = BTreeMap::<usize, Value>::new();
    for position in needed {
        let cell = |cell: &usize, state: &State| {
            program.cells.get(*cell).map(|cell| Value::Number(state[&cell.slot])).ok_or(Condition::Dangling)
        };
        let value = match &written[position] {
            Term::Cell(number) => cell(number, state)?,
            Term::Start(number) => cell(number, &case.start)?,
            Term::Move(at) => {
                Value::Number(*moves.ok_or(Condition::LeafOutOfScope)?.get(*at).ok_or(Condition::Dangling)?)
            }
            Term::Sum(constant, parts) => {
                let parts =
                    parts.iter().map(|(multiple, part)| Ok((values[part].number(terms), number(terms, multiple)?)));
                let (parts, constant) = (parts.collect::<Checked<Vec<_>>>()?, number(terms, constant)?);
                Value::Number(terms.sum(constant, parts))
            }
            Term::Apply(operator, left, right) => {
                let [left, right] = [left, right].map(|term| values[term].number(terms));
                Value::Number(terms.apply(*operator, left, right))
            }
            Term::Floor(inner) => {
                let inner = values[inner].number(terms);
                Value::Number(terms.floor(inner))
            }
            Term::If(condition, then, otherwise) => {
                let (condition, [then, otherwise]) =
                    (values[condition].truth(terms), [then, otherwise].map(|term| values[term].number(terms)));
                Value::Number(terms.select(condition, then, otherwise))
            }
            Term::NonNegative(inner) => {
                let (inner, zero) = (values[inner].number(terms), terms.constant(0));
                Value::Truth(terms.at_least(inner, zero))
            }
            Term::Not(inner) => Value::Truth(not(values[inner].truth(terms))),
            Term::All(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| values[part].truth(terms)).collect();
                Value::Truth(terms.all(parts))
            }
        };
        terms.spend(1)?;
        values.insert(position, value);
    }
    Ok(roots.iter().map(|root| values[root]).collect())
}
