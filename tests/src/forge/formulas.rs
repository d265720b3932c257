//! Symbolic proofs written by hand, as trees of terms.

use super::{Forgery, derivation_of};
use mpl_cert_format::certificate::{Cut, Evidence, SymbolicProof, Term};
use mpl_cert_format::number::Operator;

/// A term, with the terms that it cites. Each cites those before it in the list, and the last is the whole.
#[derive(Clone, Debug)]
pub struct Tree(Vec<Term>);

pub fn cell(number: usize) -> Tree {
    Tree(vec![Term::Cell(number)])
}

pub fn start(number: usize) -> Tree {
    Tree(vec![Term::Start(number)])
}

pub fn played(number: usize) -> Tree {
    Tree(vec![Term::Move(number)])
}

pub fn number(value: impl ToString) -> Tree {
    Tree(vec![Term::Sum(value.to_string(), Vec::new())])
}

pub fn all<const N: usize>(parts: [Tree; N]) -> Tree {
    Tree::over(parts, |parts| Term::All(parts.into()))
}

pub fn select(condition: Tree, then: Tree, otherwise: Tree) -> Tree {
    Tree::over([condition, then, otherwise], |[condition, then, otherwise]| Term::If(condition, then, otherwise))
}

impl Tree {
    fn over<const N: usize>(parts: [Tree; N], whole: impl FnOnce([usize; N]) -> Term) -> Tree {
        let mut terms = Vec::new();
        let roots = parts.map(|part| part.append_to(&mut terms));
        terms.push(whole(roots));
        Tree(terms)
    }

    /// Returns the place of the whole in `terms`.
    pub fn append_to(&self, terms: &mut Vec<Term>) -> usize {
        let first = terms.len();
        terms.extend(self.0.iter().map(|term| match term {
            Term::Cell(_) | Term::Start(_) | Term::Move(_) => term.clone(),
            Term::Sum(constant, parts) => {
                Term::Sum(constant.clone(), parts.iter().map(|(by, part)| (by.clone(), first + part)).collect())
            }
            Term::Apply(operator, left, right) => Term::Apply(*operator, first + left, first + right),
            Term::Floor(inner) => Term::Floor(first + inner),
            Term::If(condition, then, otherwise) => Term::If(first + condition, first + then, first + otherwise),
            Term::NonNegative(inner) => Term::NonNegative(first + inner),
            Term::Not(inner) => Term::Not(first + inner),
            Term::All(parts) => Term::All(parts.iter().map(|part| first + part).collect()),
        }));
        terms.len() - 1
    }

    pub fn plus(self, constant: i64) -> Tree {
        Tree::over([self], |[inner]| Term::Sum(constant.to_string(), vec![("1".into(), inner)]))
    }

    pub fn apply(self, operator: Operator, other: Tree) -> Tree {
        Tree::over([self, other], |[left, right]| Term::Apply(operator, left, right))
    }

    pub fn floor(self) -> Tree {
        Tree::over([self], |[inner]| Term::Floor(inner))
    }

    pub fn negated(self) -> Tree {
        Tree::over([self], |[inner]| Term::Not(inner))
    }

    pub fn at_least(self, other: Tree) -> Tree {
        Tree::over([self.apply(Operator::Subtract, other)], |[difference]| Term::NonNegative(difference))
    }

    pub fn equals(self, other: Tree) -> Tree {
        all([self.clone().at_least(other.clone()), other.at_least(self)])
    }
}

/// A [`Cut`] with trees for numbers.
#[derive(Clone, Debug)]
pub struct Sketch {
    pub formula: Tree,
    pub moves: Vec<Tree>,
    pub outcomes: Vec<Vec<Tree>>,
    pub ranks: Vec<Vec<Tree>>,
}

impl Forgery {
    /// A proof of a claim about a game, with a cut before each `choose`, the last one first.
    pub fn by_formulas(game: &str, claim: &str, cuts: &[Sketch], outcome: &[Tree]) -> Forgery {
        // A claim without a case costs the prover nothing, and has the same derivation.
        let mut forgery = Forgery::honest(&format!("assume false; {game} claim c: some true;"));
        let derivation = derivation_of(&mut forgery.certificate.claims[0].1).clone();
        let mut terms = Vec::new();
        let mut list = |trees: &[Tree]| trees.iter().map(|tree| tree.append_to(&mut terms)).collect::<Vec<_>>();
        let cut = |sketch: &Sketch| Cut {
            ranks: sketch.ranks.iter().map(|rank| list(rank)).collect(),
            moves: list(&sketch.moves),
            formula: list(std::slice::from_ref(&sketch.formula))[0],
            outcomes: sketch.outcomes.iter().map(|outcome| list(outcome)).collect(),
        };
        let (cuts, outcome) = (cuts.iter().map(cut).collect(), list(outcome));
        let proof = SymbolicProof { cuts, terms, lemmas: Vec::new(), example: None, outcome, derivation };
        forgery.certificate.source = format!("{game} claim c: {claim};");
        forgery.certificate.claims[0].1 = Evidence::Symbolic(proof);
        forgery.with_best_lemmas()
    }

    /// Proves each true obligation anew, so that the first false one is where the checker stops.
    pub fn with_best_lemmas(self) -> Forgery {
        self.edit(mpl_prove::testing::with_best_lemmas)
    }
}
