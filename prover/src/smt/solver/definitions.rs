//! The axioms that say what each node means. With them, only a product of unknowns is left to search about.

use crate::smt::terms::{Formula, Id, Node, Terms};
use mpl_cert_format::formulas::{Axiom, Side};
use mpl_cert_format::number::Rational;

const SIDES: [Side; 2] = [Side::Low, Side::High];

pub type Instance = Axiom<Id, Formula>;

pub fn axioms_of(terms: &mut Terms, id: Id) -> Vec<Instance> {
    let mut axioms = Vec::new();
    match terms.node(id).clone() {
        Node::All(parts) => {
            let whole = Formula::of(id);
            return parts.into_iter().map(|part| Axiom::Part(whole, part)).chain([Axiom::Whole(whole)]).collect();
        }
        Node::Sum(_) | Node::Atom(_) => return axioms,
        Node::Unknown(_) => {}
        Node::If(condition, ..) => {
            for taken in [condition, !condition] {
                axioms.extend(SIDES.map(|side| Axiom::Branch(id, taken, side)));
            }
        }
        Node::Floor(_) => axioms.extend(SIDES.map(|side| Axiom::Floor(id, side))),
        Node::Reciprocal(_) => axioms.extend(SIDES.map(|side| Axiom::Reciprocal(id, side))),
        Node::Root(_) => axioms.extend(SIDES.map(|side| Axiom::Root(id, side))),
        Node::Product(factors) => axioms = by_cases(terms, factors),
    }
    let range = terms.range(id);
    axioms.extend(range.low.as_ref().map(|_| Axiom::Range(id, Side::Low)));
    axioms.extend(range.high.as_ref().map(|_| Axiom::Range(id, Side::High)));
    axioms
}

/// If some factor equals one of a few terms, the product is each of those times the other factors.
fn by_cases(terms: &mut Terms, mut factors: Vec<Id>) -> Vec<Instance> {
    let mut splits = Vec::new();
    for (position, &factor) in factors.iter().enumerate() {
        let values = match *terms.node(factor) {
            Node::If(_, then, otherwise) => vec![then, otherwise],
            _ => terms.few_values(factor).into_iter().flatten().map(|value| terms.constant(value)).collect(),
        };
        splits.extend((!values.is_empty()).then_some((position, values)));
    }
    // A reciprocal's value is known only once its divisor has been split.
    let cost = |(position, values): &(usize, Vec<Id>)| {
        (matches!(terms.node(factors[*position]), Node::Reciprocal(_)), values.len())
    };
    let Some((position, values)) = splits.into_iter().min_by_key(cost) else { return Vec::new() };
    let factor = factors.remove(position);
    let rest = terms.product_of(&factors);
    let negated = terms.scaled(Rational::NEG_ONE, rest);
    let differences = values.into_iter().map(|value| terms.difference(factor, value));
    differences.flat_map(|difference| [Axiom::Scale(difference, rest), Axiom::Scale(difference, negated)]).collect()
}
