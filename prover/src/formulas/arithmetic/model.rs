//! Walking the graph of terms: what a term depends on, its value in a model, and substitution.

use dashu_base::Abs;
use mpl_cert_format::certificate::Literal;
use mpl_cert_format::number::{Operator, Rational};
use mpl_check::symbolic::terms::{Id, Linear, Node, Range, Terms};

pub fn parts(node: &Node) -> Vec<Id> {
    match node {
        Node::Variable(_) => Vec::new(),
        Node::Sum(linear) | Node::Atom(linear) => linear.parts.iter().map(|(part, _)| *part).collect(),
        Node::Floor(inner) => vec![*inner],
        Node::If(condition, then, otherwise) => vec![condition / 2, *then, *otherwise],
        Node::Opaque(_, left, right) => vec![*left, *right],
        Node::All(literals) => literals.iter().map(|literal| literal / 2).collect(),
    }
}

/// The nodes under some roots, parts first. It does not enter a node that `enter` refuses.
pub fn cone(terms: &Terms, roots: impl IntoIterator<Item = Id>, enter: impl Fn(Id) -> bool) -> Vec<Id> {
    let (mut pending, mut seen, mut found): (Vec<_>, _, _) =
        (roots.into_iter().collect(), foldhash::HashSet::default(), Vec::new());
    while let Some(id) = pending.pop() {
        if enter(id) && seen.insert(id) {
            found.push(id);
            pending.extend(parts(&terms.nodes[id as usize]));
        }
    }
    found.sort_unstable();
    found
}

/// Values for variables and opaque terms. A variable without one has the value nearest to zero.
#[derive(Clone, Default)]
pub struct Model {
    given: foldhash::HashMap<Id, Rational>,
    known: foldhash::HashMap<Id, Rational>,
}

impl Model {
    pub fn new(values: impl IntoIterator<Item = (Id, Rational)>) -> Model {
        Model { given: values.into_iter().collect(), known: Default::default() }
    }

    pub fn set(&mut self, variable: Id, value: Rational) {
        self.given.insert(variable, value);
        self.known.clear();
    }

    /// The same variables, with products and quotients at their true values.
    pub fn without_opaque(&self, terms: &Terms) -> Model {
        Model::new(
            self.given
                .iter()
                .filter(|(id, _)| matches!(terms.nodes[**id as usize], Node::Variable(_)))
                .map(|(id, value)| (*id, value.clone())),
        )
    }

    pub fn holds(&mut self, terms: &Terms, literal: Literal) -> bool {
        self.value(terms, literal / 2).is_zero() == (literal % 2 == 1)
    }

    pub fn value(&mut self, terms: &Terms, term: Id) -> Rational {
        if let Some(value) = self.known.get(&term) {
            return value.clone();
        }
        for id in cone(terms, [term], |id| !self.known.contains_key(&id)) {
            let value = self.given.get(&id).cloned().unwrap_or_else(|| self.work_out(terms, id));
            self.known.insert(id, value);
        }
        self.known[&term].clone()
    }

    fn work_out(&self, terms: &Terms, id: Id) -> Rational {
        let holds = |literal: &Literal| self.known[&(literal / 2)].is_zero() == (literal % 2 == 1);
        let sum = |linear: &Linear| {
            linear
                .parts
                .iter()
                .fold(linear.constant.clone(), |sum, (part, multiple)| sum + multiple * &self.known[part])
        };
        match &terms.nodes[id as usize] {
            Node::Variable(_) => {
                let Range { low, high, .. } = terms.ranges[id as usize].clone();
                high.into_iter().fold(low.into_iter().fold(Rational::ZERO, Ord::max), Ord::min)
            }
            Node::Sum(linear) => sum(linear),
            Node::Atom(linear) => u8::from(sum(linear) >= Rational::ZERO).into(),
            Node::All(literals) => u8::from(literals.iter().all(holds)).into(),
            Node::Floor(inner) => self.known[inner].floor().into(),
            Node::If(condition, then, otherwise) => self.known[if holds(condition) { then } else { otherwise }].clone(),
            Node::Opaque(operator, left, right) => multiply_or_divide(*operator, &self.known[left], &self.known[right]),
        }
    }
}

/// As in the checker's terms, a quotient by zero is zero.
pub fn multiply_or_divide(operator: Operator, left: &Rational, right: &Rational) -> Rational {
    let quotient = || {
        if right.is_zero() {
            Rational::ZERO
        } else {
            Rational::from((left / right.clone().abs()).floor()) * right.signum()
        }
    };
    match operator {
        Operator::Div => quotient(),
        Operator::Mod => left - quotient() * right,
        Operator::Divide if right.is_zero() => Rational::ZERO,
        Operator::Divide => left / right,
        _ => left * right,
    }
}

/// For each node, a summary of the variables under it: where two summaries share no bit, no variable is shared.
#[derive(Default)]
pub struct Supports {
    masks: Vec<u128>,
    variables: u32,
}

impl Supports {
    pub fn of(&mut self, terms: &Terms, nodes: impl IntoIterator<Item = Id>) -> u128 {
        for node in &terms.nodes[self.masks.len()..] {
            let own = u128::from(matches!(node, Node::Variable(_)));
            self.variables += own as u32;
            self.masks.push(
                parts(node)
                    .into_iter()
                    .fold(own << (self.variables % 128), |mask, part| mask | self.masks[part as usize]),
            );
        }
        nodes.into_iter().fold(0, |mask, node| mask | self.masks[node as usize])
    }

    /// The nodes under `roots` that depend on some of `variables`, parts first.
    pub fn dependents(&mut self, terms: &Terms, roots: impl IntoIterator<Item = Id>, variables: &[Id]) -> Vec<Id> {
        let (mask, mut found) = (self.of(terms, variables.iter().copied()), Vec::<Id>::new());
        for id in cone(terms, roots, |id| self.masks[id as usize] & mask != 0) {
            if variables.contains(&id)
                || parts(&terms.nodes[id as usize]).iter().any(|part| found.binary_search(part).is_ok())
            {
                found.push(id);
            }
        }
        found
    }
}

/// Replaces nodes by others, in as many terms and formulas as it is asked for.
pub struct Substitution {
    mask: u128,
    /// A formula's node maps to a literal.
    images: foldhash::HashMap<Id, u32>,
}

impl Substitution {
    pub fn new(terms: &Terms, supports: &mut Supports, pairs: impl IntoIterator<Item = (Id, Id)>) -> Self {
        let images: foldhash::HashMap<_, _> = pairs.into_iter().filter(|(old, new)| old != new).collect();
        Substitution { mask: supports.of(terms, images.keys().copied()), images }
    }

    pub fn formula(&mut self, terms: &mut Terms, supports: &mut Supports, formula: Literal) -> Literal {
        self.term(terms, supports, formula / 2);
        self.literal(formula)
    }

    pub fn term(&mut self, terms: &mut Terms, supports: &mut Supports, term: Id) -> Id {
        supports.of(terms, []);
        for id in
            cone(terms, [term], |id| supports.masks[id as usize] & self.mask != 0 && !self.images.contains_key(&id))
        {
            let image = self.rebuild(terms, id);
            self.images.insert(id, image);
        }
        self.number(term)
    }

    fn literal(&self, literal: Literal) -> Literal {
        self.images.get(&(literal / 2)).map_or(literal, |image| image ^ (literal % 2))
    }

    fn number(&self, term: Id) -> Id {
        self.images.get(&term).copied().unwrap_or(term)
    }

    fn rebuild(&self, terms: &mut Terms, id: Id) -> u32 {
        let replaced =
            |parts: Vec<(Id, Rational)>| parts.into_iter().map(|(part, multiple)| (self.number(part), multiple));
        match terms.nodes[id as usize].clone() {
            Node::Variable(_) => id,
            Node::Sum(Linear { constant, parts }) => terms.sum(constant, replaced(parts)),
            Node::Atom(Linear { constant, parts }) => {
                let linear = terms.linear(constant, replaced(parts));
                terms.non_negative(linear)
            }
            Node::All(literals) => terms.all(literals.into_iter().map(|literal| self.literal(literal))),
            Node::Floor(inner) => terms.floor(self.number(inner)),
            Node::If(condition, then, otherwise) => {
                terms.select(self.literal(condition), self.number(then), self.number(otherwise))
            }
            Node::Opaque(operator, left, right) => terms.apply(operator, self.number(left), self.number(right)),
        }
    }
}
