//! Evidence by formulas as format 1 writes it.

use mpl_cert_format::certificate::{Derivation, Number};
use mpl_cert_format::number::Operator;
use serde::{Deserialize, Serialize};

/// A proof of a claim for all cases at once, whose cuts are formulas. Its numbers are places in `terms`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SymbolicProof {
    pub cuts: Vec<Cut>,
    pub terms: Vec<Term>,
    /// For each obligation, in the checker's order, a refutation of its negation.
    pub lemmas: Vec<Vec<Inference>>,
    /// One case that the claim covers, and for `attains` an outcome that meets its formula.
    pub example: Option<Vec<(usize, Number)>>,
    /// For `some`, the outcome that each case attains.
    pub outcome: Vec<usize>,
    pub derivation: Derivation,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Cut {
    /// Before a choice: the equilibrium move, cell by cell, for each mover in turn.
    pub moves: Vec<usize>,
    /// Tuples of integers that fall along equilibrium play; as many at each cut. Where deviations must end too,
    /// there is one for each agent, which also falls when that agent deviates.
    pub ranks: Vec<Vec<usize>>,
    pub formula: usize,
    /// Before a choice: the outcome after each mover's deviation, and last the outcome after any profile.
    pub outcomes: Vec<Vec<usize>>,
}

/// A term of linear arithmetic. A truth value is 0 or 1, and any number of at least 1 counts as true.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Term {
    /// The present value of a cell.
    Cell(usize),
    /// The start value of a `var`'s cell; for an outcome's cell, its value in the outcome to be attained.
    Start(usize),
    /// A cell of the profile that was played.
    Move(usize),
    /// A constant plus multiples of terms.
    Sum(Number, Vec<(Number, usize)>),
    Apply(Operator, usize, usize),
    Floor(usize),
    If(usize, usize, usize),
    NonNegative(usize),
    Not(usize),
    All(Vec<usize>),
}

impl Term {
    pub fn cited(&self) -> Vec<usize> {
        match self {
            Term::Cell(_) | Term::Start(_) | Term::Move(_) => Vec::new(),
            Term::Sum(_, parts) => parts.iter().map(|(_, part)| *part).collect(),
            Term::Apply(_, left, right) => vec![*left, *right],
            Term::Floor(inner) | Term::NonNegative(inner) | Term::Not(inner) => vec![*inner],
            Term::If(condition, then, otherwise) => vec![*condition, *then, *otherwise],
            Term::All(parts) => parts.clone(),
        }
    }
}

/// Twice the number of a node of an obligation, plus one for its negation.
pub type Literal = u32;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Inference {
    /// Names the atom "this constant plus multiples of nodes is not negative", to branch on or to round.
    Atom(Number, Vec<(Number, u32)>),
    /// These multiples of inequalities add up to a contradiction, so one of the literals is false.
    Farkas(Vec<(Number, Literal)>),
    /// If these literals were all false, the listed clauses would each force a literal, and the last would fail.
    Resolve(Vec<Literal>, Vec<u32>),
}
