//! Turns terms into those of a certificate.

use crate::smt::terms::{Formula, Id, Linear, Node, Terms};
use crate::smt::walk::cone;
use mpl_cert_format::formulas::{Leaf, Term, Translation};
use std::convert::Infallible;

/// The terms of one proof, each written once.
#[derive(Default)]
pub struct Table {
    pub terms: Vec<Term>,
    places: foldhash::HashMap<Term, usize>,
}

impl Table {
    pub fn new(terms: Vec<Term>) -> Table {
        Table { places: terms.iter().cloned().zip(0..).collect(), terms }
    }

    fn add(&mut self, term: Term) -> usize {
        *self.places.entry(term).or_insert_with_key(|term| {
            self.terms.push(term.clone());
            self.terms.len() - 1
        })
    }
}

/// Writes the nodes of one store of terms.
pub struct Writer {
    pub table: Table,
    written: foldhash::HashMap<Id, usize>,
    /// The name of each unknown that may be written.
    pub leaves: foldhash::HashMap<Id, Leaf>,
    /// By location, the e-states of the lower bounds that it has written.
    pub promised: Vec<Formula>,
}

impl Writer {
    pub fn new(table: Table, terms: &Terms) -> Writer {
        let leaves = terms.evaluator.leaves.iter().map(|(&leaf, &id)| (id, leaf)).collect();
        Writer { table, written: Default::default(), leaves, promised: Vec::new() }
    }

    /// Those that it has written.
    pub fn nodes(&self) -> impl Iterator<Item = Id> {
        self.written.keys().copied()
    }

    pub fn formula(&mut self, terms: &mut Terms, formula: Formula) -> usize {
        let positive = self.term(terms, formula.node());
        if formula.is_negated() { self.table.add(Term::Not(positive)) } else { positive }
    }

    pub fn list(&mut self, terms: &mut Terms, list: &[Id]) -> Vec<usize> {
        list.iter().map(|&term| self.term(terms, term)).collect()
    }

    fn sum(&mut self, Linear { constant, parts }: &Linear) -> usize {
        let parts: Vec<_> = parts.iter().map(|(part, multiple)| (multiple.to_string(), self.written[part])).collect();
        self.table.add(Term::Sum(constant.to_string(), parts))
    }

    pub fn term(&mut self, terms: &mut Terms, root: Id) -> usize {
        if let Some(&place) = self.written.get(&root) {
            return place;
        }
        for id in cone(terms, [root], |id| !self.written.contains_key(&id)) {
            let term = match terms.node(id).clone() {
                Node::Unknown(_) if terms.abbreviations.contains_key(&id) => {
                    let place = self.term(terms, terms.abbreviations[&id]);
                    self.written.insert(id, place);
                    continue;
                }
                Node::Unknown(_) => Term::Leaf(self.leaves[&id]),
                Node::Sum(linear) => {
                    let place = self.sum(&linear);
                    self.written.insert(id, place);
                    continue;
                }
                Node::Atom(linear) => {
                    let sum = self.sum(&linear);
                    if terms.non_negative(linear) == Formula::of(id) { Term::NonNegative(sum) } else { Term::Atom(sum) }
                }
                Node::Root(inner) => Term::Root(self.written[&inner]),
                Node::Floor(inner) => Term::Floor(self.written[&inner]),
                Node::Reciprocal(inner) => Term::Reciprocal(self.written[&inner]),
                Node::Product(factors) => Term::Product(self.list(terms, &factors)),
                Node::If(condition, then, otherwise) => {
                    Term::If(self.formula(terms, condition), self.written[&then], self.written[&otherwise])
                }
                Node::All(parts) => Term::All(parts.into_iter().map(|part| self.formula(terms, part)).collect()),
            };
            let place = self.table.add(term);
            self.written.insert(id, place);
        }
        self.written[&root]
    }
}

/// A writer with the store that it writes from.
pub struct Writing<'w, 'p>(pub &'w mut Writer, pub &'w mut Terms<'p>);

impl Translation<Id, Formula> for Writing<'_, '_> {
    type Number = usize;
    type Formula = usize;
    type Error = Infallible;

    fn number(&mut self, number: Id) -> Result<usize, Infallible> {
        Ok(self.0.term(self.1, number))
    }

    fn formula(&mut self, formula: Formula) -> Result<usize, Infallible> {
        Ok(self.0.formula(self.1, formula))
    }
}
