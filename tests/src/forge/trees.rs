//! Terms written by hand, as trees.

use mpl_cert_format::formulas::{Leaf, Term};
use std::ops::{Add, Mul, Neg, Not, Sub};

/// A term, with the terms that it cites. Each cites those before it in the list, and the last is the whole.
#[derive(Clone, Debug)]
pub struct Tree(Vec<Term>);

pub fn leaf(leaf: Leaf) -> Tree {
    Tree(vec![Term::Leaf(leaf)])
}

pub fn cell(number: usize) -> Tree {
    leaf(Leaf::Cell(number))
}

pub fn start(number: usize) -> Tree {
    leaf(Leaf::Start(number))
}

/// A place of the profile. Only a lemma's reading of a `move` depends on its cell.
pub fn played(place: usize) -> Tree {
    leaf(Leaf::Move(place, 0))
}

pub fn reply(probe: usize, cell: usize) -> Tree {
    leaf(Leaf::Reply(probe, cell))
}

pub fn number(value: impl ToString) -> Tree {
    Tree(vec![Term::Sum(value.to_string(), Vec::new())])
}

pub fn always() -> Tree {
    all([])
}

pub fn never() -> Tree {
    !always()
}

pub fn all<const N: usize>(parts: [Tree; N]) -> Tree {
    Tree::over(parts, |parts| Term::All(parts.into()))
}

pub fn any<const N: usize>(parts: [Tree; N]) -> Tree {
    !all(parts.map(Not::not))
}

pub fn select(condition: Tree, then: Tree, otherwise: Tree) -> Tree {
    Tree::over([condition, then, otherwise], |[condition, then, otherwise]| Term::If(condition, then, otherwise))
}

/// The places that a term cites.
pub fn citations(term: &mut Term) -> Vec<&mut usize> {
    match term {
        Term::Leaf(_) => Vec::new(),
        Term::Sum(_, parts) => parts.iter_mut().map(|(_, part)| part).collect(),
        Term::Product(parts) | Term::All(parts) => parts.iter_mut().collect(),
        Term::If(condition, then, otherwise) => vec![condition, then, otherwise],
        Term::Reciprocal(one)
        | Term::Root(one)
        | Term::Floor(one)
        | Term::NonNegative(one)
        | Term::Atom(one)
        | Term::Not(one) => {
            vec![one]
        }
    }
}

impl Tree {
    pub fn over<const N: usize>(parts: [Tree; N], whole: impl FnOnce([usize; N]) -> Term) -> Tree {
        let mut terms = Vec::new();
        let roots = parts.map(|part| part.append_to(&mut terms));
        terms.push(whole(roots));
        Tree(terms)
    }

    /// Returns the place of the whole in `terms`.
    pub fn append_to(&self, terms: &mut Vec<Term>) -> usize {
        let first = terms.len();
        terms.extend(self.0.iter().cloned());
        terms[first..].iter_mut().flat_map(citations).for_each(|cited| *cited += first);
        terms.len() - 1
    }

    pub fn plus(self, constant: i64) -> Tree {
        self + number(constant)
    }

    pub fn root(self) -> Tree {
        Tree::over([self], |[inner]| Term::Root(inner))
    }

    pub fn reciprocal(self) -> Tree {
        Tree::over([self], |[inner]| Term::Reciprocal(inner))
    }

    pub fn floor(self) -> Tree {
        Tree::over([self], |[inner]| Term::Floor(inner))
    }

    /// That it is not negative, whatever its range may say.
    pub fn atom(self) -> Tree {
        Tree::over([self], |[inner]| Term::Atom(inner))
    }

    pub fn at_least(self, other: Tree) -> Tree {
        Tree::over([self - other], |[difference]| Term::NonNegative(difference))
    }

    pub fn equals(self, other: Tree) -> Tree {
        all([self.clone().at_least(other.clone()), other.at_least(self)])
    }

    pub fn is(self, value: i64) -> Tree {
        self.equals(number(value))
    }

    pub fn is_positive(self) -> Tree {
        !number(0).at_least(self)
    }
}

impl Add for Tree {
    type Output = Tree;

    fn add(self, other: Tree) -> Tree {
        Tree::over([self, other], |parts| Term::Sum("0".into(), parts.map(|part| ("1".into(), part)).into()))
    }
}

impl Neg for Tree {
    type Output = Tree;

    fn neg(self) -> Tree {
        Tree::over([self], |[inner]| Term::Sum("0".into(), vec![("-1".into(), inner)]))
    }
}

impl Sub for Tree {
    type Output = Tree;

    fn sub(self, other: Tree) -> Tree {
        self.add(-other)
    }
}

impl Mul for Tree {
    type Output = Tree;

    fn mul(self, other: Tree) -> Tree {
        Tree::over([self, other], |factors| Term::Product(factors.into()))
    }
}

impl Not for Tree {
    type Output = Tree;

    fn not(self) -> Tree {
        Tree::over([self], |[inner]| Term::Not(inner))
    }
}
