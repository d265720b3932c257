//! The clause of each axiom. All are true of the real numbers, whatever the unknowns may be.
//!
//! Their atoms are built with [`Terms::atom`]: simplified by ranges, some would say nothing.

use super::terms::{Formula, Id, Node, Terms};
use crate::failure::{Checked, Condition, require};
use mpl_cert_format::formulas::{Axiom, Side};
use mpl_cert_format::number::Rational;

/// At least one of these formulas holds.
pub type Clause = Vec<Formula>;

pub fn clause_of(terms: &mut Terms, axiom: Axiom<Id, Formula>) -> Checked<Clause> {
    match axiom {
        Axiom::Part(whole, part) => part_of(terms, whole, part),
        Axiom::Whole(whole) => whole_of(terms, whole),
        Axiom::Branch(term, taken, side) => branch(terms, term, taken, side),
        Axiom::Floor(term, side) => floor(terms, term, side),
        Axiom::Range(term, side) => range(terms, term, side),
        Axiom::Reciprocal(term, side) => reciprocal(terms, term, side),
        Axiom::Root(term, side) => root(terms, term, side),
        Axiom::Product(left, right) => product(terms, left, right),
        Axiom::Square(term) => square(terms, term),
        Axiom::Scale(zero, factor) => scale(terms, zero, factor),
    }
}

/// On the low side `term >= other`, and on the high side `term <= other`.
fn bounded(terms: &mut Terms, term: Id, side: Side, other: Id) -> Checked<Formula> {
    let difference = match side {
        Side::Low => terms.difference(term, other)?,
        Side::High => terms.difference(other, term)?,
    };
    terms.atom(terms.as_linear(difference))
}

/// `!(term >= 0) || !(term <= 0)`
fn is_not_zero(terms: &mut Terms, term: Id) -> Checked<Clause> {
    let zero = terms.constant(0)?;
    Ok(vec![!bounded(terms, term, Side::Low, zero)?, !bounded(terms, term, Side::High, zero)?])
}

/// `a && b -> a`
fn part_of(terms: &mut Terms, whole: Formula, part: Formula) -> Checked<Clause> {
    require(terms.conjuncts(&whole).binary_search(&part).is_ok(), Condition::WrongAxiom)?;
    Ok(vec![!whole, part])
}

/// `a -> b -> a && b`
fn whole_of(terms: &mut Terms, whole: Formula) -> Checked<Clause> {
    Ok(terms.conjuncts(&whole).iter().map(|&part| !part).chain([whole]).collect())
}

/// `c -> (if c then a else b) == a`, and `!c -> (if c then a else b) == b`
fn branch(terms: &mut Terms, term: Id, taken: Formula, side: Side) -> Checked<Clause> {
    let value = match *terms.node(term) {
        Node::If(condition, then, _) if taken == condition => then,
        Node::If(condition, _, otherwise) if taken == !condition => otherwise,
        _ => return Err(Condition::WrongAxiom.into()),
    };
    Ok(vec![!taken, bounded(terms, term, side, value)?])
}

/// `x - 1 < floor(x) <= x`
fn floor(terms: &mut Terms, term: Id, side: Side) -> Checked<Clause> {
    let Node::Floor(inner) = *terms.node(term) else { return Err(Condition::WrongAxiom.into()) };
    let one_less = terms.sum(Rational::NEG_ONE, [(inner, Rational::ONE)])?;
    Ok(vec![match side {
        Side::Low => !bounded(terms, term, Side::High, one_less)?,
        Side::High => bounded(terms, term, Side::High, inner)?,
    }])
}

/// `low <= x <= high`
fn range(terms: &mut Terms, term: Id, side: Side) -> Checked<Clause> {
    let end = match side {
        Side::Low => terms.range(term).low.clone(),
        Side::High => terms.range(term).high.clone(),
    };
    let end = terms.constant(end.ok_or(Condition::WrongAxiom)?)?;
    Ok(vec![bounded(terms, term, side, end)?])
}

/// `x == 0 || x * (1 / x) == 1`
fn reciprocal(terms: &mut Terms, term: Id, side: Side) -> Checked<Clause> {
    let Node::Reciprocal(inner) = *terms.node(term) else { return Err(Condition::WrongAxiom.into()) };
    let not_zero = is_not_zero(terms, inner)?;
    let (product, one) = (terms.product(inner, term)?, terms.constant(1)?);
    Ok(vec![!terms.any(not_zero)?, bounded(terms, product, side, one)?])
}

/// `x >= 0 -> root(x) * root(x) == x`
fn root(terms: &mut Terms, term: Id, side: Side) -> Checked<Clause> {
    let Node::Root(inner) = *terms.node(term) else { return Err(Condition::WrongAxiom.into()) };
    let square = terms.product(term, term)?;
    Ok(vec![!terms.atom(terms.as_linear(inner))?, bounded(terms, square, side, inner)?])
}

/// `a >= 0 && b >= 0 -> a * b >= 0`, which is strict if both factors are
fn product(terms: &mut Terms, left: Formula, right: Formula) -> Checked<Clause> {
    let (Some(a), Some(b)) = (terms.as_inequality(left), terms.as_inequality(right)) else {
        return Err(Condition::WrongAxiom.into());
    };
    let (a_sum, b_sum) = (terms.sum(a.sum.constant, a.sum.parts)?, terms.sum(b.sum.constant, b.sum.parts)?);
    let (product, zero) = (terms.product(a_sum, b_sum)?, terms.constant(0)?);
    let conclusion = if a.strict && b.strict {
        !bounded(terms, product, Side::High, zero)?
    } else {
        bounded(terms, product, Side::Low, zero)?
    };
    Ok(vec![!left, !right, conclusion])
}

/// `x * x >= 0`
fn square(terms: &mut Terms, term: Id) -> Checked<Clause> {
    let square = terms.product(term, term)?;
    Ok(vec![terms.atom(terms.as_linear(square))?])
}

/// `a == 0 -> a * b >= 0`; the other half is this axiom for `-b`
fn scale(terms: &mut Terms, zero: Id, factor: Id) -> Checked<Clause> {
    let (mut clause, product) = (is_not_zero(terms, zero)?, terms.product(zero, factor)?);
    clause.push(terms.atom(terms.as_linear(product))?);
    Ok(clause)
}
