//! The clauses that say what each node of a formula means. All are true whatever the variables may be.

use super::terms::{Id, Node, Range, TRUE, Terms, not};
use crate::format1::evidence::Literal;
use mpl_cert_format::number::Rational;

#[derive(Clone)]
pub struct Clauses {
    pub list: Vec<Vec<Literal>>,
    defined: foldhash::HashSet<Id>,
}

impl Default for Clauses {
    fn default() -> Self {
        Clauses { list: vec![vec![TRUE]], defined: [0].into_iter().collect() }
    }
}

impl Clauses {
    /// Appends the clauses of each node under `formula` that has none yet, depth first.
    pub fn define(&mut self, terms: &mut Terms, formula: Literal) {
        let mut pending = vec![formula / 2];
        while let Some(id) = pending.pop() {
            terms.work += 64;
            if self.defined.insert(id) {
                self.define_node(terms, id, &mut pending);
            }
        }
    }

    fn define_node(&mut self, terms: &mut Terms, id: Id, pending: &mut Vec<Id>) {
        let (node, Range { low, high, .. }) = (terms.nodes[id as usize].clone(), terms.ranges[id as usize].clone());
        // sign * (this node - other) + constant >= 0
        let mut beyond = |sign: i8, other: Option<Id>, constant: Rational| {
            let linear = terms
                .linear(constant, [(id, sign.into())].into_iter().chain(other.map(|other| (other, (-sign).into()))));
            terms.atom(linear)
        };
        match node {
            Node::All(literals) => {
                self.list.extend(literals.iter().map(|&literal| vec![not(2 * id), literal]));
                self.list.push(literals.iter().map(|&literal| not(literal)).chain([2 * id]).collect());
                return pending.extend(literals.iter().map(|literal| literal / 2));
            }
            Node::Sum(linear) | Node::Atom(linear) => return pending.extend(linear.parts.iter().map(|(part, _)| part)),
            Node::If(condition, then, otherwise) => {
                for (unless, value) in [(not(condition), then), (condition, otherwise)] {
                    self.list.extend([1, -1].map(|sign| vec![unless, beyond(sign, Some(value), Rational::ZERO)]));
                }
                pending.extend([condition / 2, then, otherwise]);
            }
            Node::Floor(term) => {
                self.list.push(vec![beyond(-1, Some(term), Rational::ZERO)]);
                self.list.push(vec![not(beyond(-1, Some(term), Rational::NEG_ONE))]);
                pending.push(term);
            }
            Node::Variable(_) | Node::Opaque(..) => {}
        }
        self.list.extend(low.map(|low| vec![beyond(1, None, -low)]));
        self.list.extend(high.map(|high| vec![beyond(-1, None, high)]));
    }
}
