//! Tries small integers where a quotient is by a variable. Reasoning about reals is slow to find such a model.

use crate::smt::dice::Dice;
use crate::smt::model::Model;
use crate::smt::terms::{Formula, Id, Node, Terms};
use crate::smt::walk::cone;
use crate::tuning;
use mpl_cert_format::number::Rational;
use std::collections::BTreeMap;

/// Other values for the integers among `values`, with which the inequalities hold.
pub fn small_integers(
    terms: &mut Terms,
    inequalities: &[Formula],
    values: &BTreeMap<Id, Rational>,
) -> Option<BTreeMap<Id, Rational>> {
    let mut nodes = cone(terms, inequalities.iter().map(|inequality| inequality.node()), |_| true);
    let quotients: Vec<_> = nodes.iter().copied().filter(|&id| matches!(terms.node(id), Node::Floor(_))).collect();
    quotients.into_iter().find(|&quotient| terms.is_nonlinear(quotient))?;
    terms.add_work(100 * nodes.len() * tuning::MOST_INTEGER_GUESSES);
    nodes.retain(|&id| matches!(terms.node(id), Node::Unknown(_)) && terms.range(id).integer);
    let (mut dice, mut values) = (Dice::default(), values.clone());
    values.retain(|&id, _| matches!(terms.node(id), Node::Unknown(_)));
    for attempt in 0..tuning::MOST_INTEGER_GUESSES {
        for &integer in &nodes {
            let range = terms.range(integer);
            let value = range.low.clone().unwrap_or(Rational::NEG_ONE) + Rational::from(dice.below(4 + attempt / 24));
            values.insert(integer, range.high.iter().cloned().fold(value, Ord::min));
        }
        let mut model = Model::new(values.clone());
        if inequalities.iter().all(|&inequality| model.holds(terms, inequality)) {
            return Some(values);
        }
    }
    None
}
