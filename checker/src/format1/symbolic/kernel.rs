//! The arithmetic kernel: replays a refutation of a formula. It multiplies, adds and compares, and never searches.

use super::clauses::Clauses;
use super::terms::{Id, Node, Terms, not};
use crate::failure::{Checked, Condition, require};
use crate::format1::evidence::{Inference, Literal};
use mpl_cert_format::certificate::Number;
use mpl_cert_format::number::{Rational, parse_canonical};

pub fn number(terms: &mut Terms, text: &Number) -> Checked<Rational> {
    terms.spend(1 + (text.len() / 128).pow(2))?;
    Ok(parse_canonical(text, &terms.limits)?.ok_or(Condition::Malformed)?)
}

/// Succeeds only if no values of the variables make `formula` true.
pub fn refute(terms: &mut Terms, formula: Literal, inferences: &[Inference]) -> Checked<()> {
    let mut clauses = Clauses::default();
    clauses.define(terms, formula);
    clauses.list.push(vec![formula]);
    for (position, inference) in inferences.iter().enumerate() {
        let clause = match inference {
            Inference::Atom(constant, parts) => name_atom(terms, constant, parts).map(|()| None),
            Inference::Farkas(multiples) => farkas(terms, multiples).map(Some),
            Inference::Resolve(clause, cited) => {
                resolve(terms, &clauses.list, clause, cited).map(|()| Some(clause.clone()))
            }
        };
        clauses.list.extend(clause.map_err(|failure| failure.at(format!("inference {position}")))?);
    }
    terms.spend(0)?;
    require(clauses.list.last().is_some_and(Vec::is_empty), Condition::LemmaUnfinished)
}

/// An atom asserts nothing. Resolving on it is a branch, and its normal form rounds.
fn name_atom(terms: &mut Terms, constant: &Number, parts: &[(Number, Id)]) -> Checked<()> {
    let (constant, mut multiples) = (number(terms, constant)?, Vec::new());
    for (multiple, part) in parts {
        require(
            !matches!(terms.nodes.get(*part as usize), None | Some(Node::Atom(_) | Node::All(_))),
            Condition::Dangling,
        )?;
        multiples.push((*part, number(terms, multiple)?));
    }
    let linear = terms.linear(constant, multiples);
    terms.atom(linear);
    Ok(())
}

/// Positive multiples of true inequalities never add up to `-1 >= 0` or to `0 > 0`.
fn farkas(terms: &mut Terms, multiples: &[(Number, Literal)]) -> Checked<Vec<Literal>> {
    let (mut total, mut strict) = (terms.linear(Rational::ZERO, []), false);
    for (multiplier, literal) in multiples {
        let (multiplier, atom) = (number(terms, multiplier)?, *literal as usize / 2);
        require(multiplier > Rational::ZERO, Condition::MultiplierNotPositive)?;
        let Some(Node::Atom(sum)) = terms.nodes.get(atom).cloned() else { return Err(Condition::Dangling.into()) };
        // The negation of `s >= 0` is `-s > 0`, which over integers is `-s - 1 >= 0`.
        let (negated, integer) = (literal % 2 == 1, terms.ranges[atom].integer);
        let factor = if negated { -multiplier } else { multiplier };
        let constant = total.constant + &factor * (sum.constant + Rational::from(u8::from(negated && integer)));
        strict |= negated && !integer;
        total = terms.linear(
            constant,
            total.parts.into_iter().chain(sum.parts.into_iter().map(|(part, multiple)| (part, multiple * &factor))),
        );
    }
    let absurd = total.parts.is_empty() && (total.constant < Rational::ZERO || strict && total.constant.is_zero());
    require(absurd, Condition::NoContradiction).map(|()| multiples.iter().map(|&(_, literal)| not(literal)).collect())
}

/// Suppose that `clause` fails. Each cited clause must then force its one open literal, and the last must fail.
fn resolve(terms: &mut Terms, clauses: &[Vec<Literal>], clause: &[Literal], cited: &[u32]) -> Checked<()> {
    let mut false_literals: foldhash::HashSet<_> = clause.iter().copied().collect();
    for (position, &number) in cited.iter().enumerate() {
        let cited_clause = clauses.get(number as usize).ok_or(Condition::NotEarlier)?;
        terms.spend(1 + cited_clause.len() / 8)?;
        let mut open = cited_clause.iter().copied().filter(|literal| !false_literals.contains(literal));
        match open.next() {
            None if position + 1 == cited.len() => return Ok(()),
            Some(forced) if open.all(|other| other == forced) => false_literals.insert(not(forced)),
            _ => break,
        };
    }
    Err(Condition::NotForced.into())
}
