//! Reads the terms that a certificate writes, with given terms for their leaves.

use super::evaluator::Evaluator;
use super::terms::{Formula, Id, Terms};
use crate::failure::{Checked, Condition, require};
use mpl_cert_format::certificate::Number;
use mpl_cert_format::formulas::{Leaf, Term, Translation};
use mpl_cert_format::number::{Rational, parse_canonical};

#[derive(Clone, Copy)]
enum Value {
    Number(Id),
    Formula(Formula),
}

/// The values of some written terms, by their places.
#[derive(Default)]
pub struct Values(foldhash::HashMap<usize, Value>);

impl Values {
    pub fn number(&self, place: usize) -> Checked<Id> {
        match self.0.get(&place).ok_or(Condition::Dangling)? {
            Value::Number(number) => Ok(*number),
            Value::Formula(_) => Err(Condition::WrongSort.into()),
        }
    }

    pub fn formula(&self, place: usize) -> Checked<Formula> {
        match self.0.get(&place).ok_or(Condition::Dangling)? {
            Value::Formula(formula) => Ok(*formula),
            Value::Number(_) => Err(Condition::WrongSort.into()),
        }
    }
}

impl Translation<usize, usize> for &Values {
    type Number = Id;
    type Formula = Formula;
    type Error = Box<crate::failure::Failure>;

    fn number(&mut self, place: usize) -> Checked<Id> {
        Values::number(self, place)
    }

    fn formula(&mut self, place: usize) -> Checked<Formula> {
        Values::formula(self, place)
    }
}

pub fn numeral(terms: &mut Terms, text: &Number) -> Checked<Rational> {
    terms.meter.spend(1 + (text.len() / 128).pow(2))?;
    Ok(parse_canonical(text, &terms.meter.limits)?.ok_or(Condition::Malformed)?)
}

/// The values of the terms at `roots` and of all that they cite, with `leaf` giving those of the leaves.
pub fn read<'p>(
    evaluator: &mut Evaluator<'p>,
    written: &[Term],
    roots: &[usize],
    leaf: impl Fn(&mut Evaluator<'p>, Leaf) -> Checked<Id>,
) -> Checked<Values> {
    let mut values = Values::default();
    for place in cited_by(&mut evaluator.terms, written, roots)? {
        let value = build(evaluator, &values, &written[place], &leaf);
        values.0.insert(place, value.map_err(|failure| failure.at(format!("term {place}")))?);
    }
    Ok(values)
}

/// The places of some terms and of all that they cite, ascending.
fn cited_by(terms: &mut Terms, written: &[Term], roots: &[usize]) -> Checked<Vec<usize>> {
    let (mut found, mut pending) = (foldhash::HashSet::default(), roots.to_vec());
    while let Some(place) = pending.pop() {
        terms.meter.spend(1)?;
        if found.insert(place) {
            let cited = written.get(place).ok_or(Condition::Dangling)?.cited();
            require(cited.iter().all(|&cited| cited < place), Condition::NotEarlier)?;
            pending.extend(cited);
            terms.meter.room_for(pending.len() + 3 * found.len())?;
        }
    }
    let mut places: Vec<_> = found.into_iter().collect();
    places.sort_unstable();
    Ok(places)
}

/// Applies the constructor of a term's name to the values of what it cites.
fn build<'p>(
    evaluator: &mut Evaluator<'p>,
    values: &Values,
    term: &Term,
    leaf: impl Fn(&mut Evaluator<'p>, Leaf) -> Checked<Id>,
) -> Checked<Value> {
    let terms = &mut evaluator.terms;
    Ok(match term {
        Term::Leaf(name) => Value::Number(leaf(evaluator, *name)?),
        Term::Sum(constant, parts) => {
            let part = |(multiple, part): &(Number, usize)| Ok((values.number(*part)?, numeral(terms, multiple)?));
            let parts = parts.iter().map(part).collect::<Checked<Vec<_>>>()?;
            let constant = numeral(terms, constant)?;
            Value::Number(terms.sum(constant, parts)?)
        }
        Term::Product(factors) => {
            let mut product = terms.constant(1)?;
            for &factor in factors {
                product = terms.product(product, values.number(factor)?)?;
            }
            Value::Number(product)
        }
        Term::Reciprocal(inner) => Value::Number(terms.reciprocal(values.number(*inner)?)?),
        Term::Root(inner) => Value::Number(terms.root(values.number(*inner)?)?),
        Term::Floor(inner) => Value::Number(terms.floor(values.number(*inner)?)?),
        Term::If(condition, then, otherwise) => Value::Number(terms.select(
            values.formula(*condition)?,
            values.number(*then)?,
            values.number(*otherwise)?,
        )?),
        Term::NonNegative(inner) => Value::Formula(terms.non_negative(terms.as_linear(values.number(*inner)?))?),
        Term::Atom(inner) => Value::Formula(terms.atom(terms.as_linear(values.number(*inner)?))?),
        Term::Not(inner) => Value::Formula(!values.formula(*inner)?),
        Term::All(parts) => {
            let parts = parts.iter().map(|&part| values.formula(part)).collect::<Checked<Vec<_>>>()?;
            Value::Formula(terms.all(parts)?)
        }
    })
}
