//! Evidence by formulas, field by field. `docs/formulas.md` says what each field means.
//!
//! Terms and formulas are cited by their places in [`SymbolicProof::terms`]. The fields that may be left out are for games
//! with totals, and `docs/totals.md` defines those.

use crate::certificate::{Derivation, Number};
use serde::{Deserialize, Serialize};

/// Values of cells, ascending by cell.
pub type Case = Vec<(usize, Number)>;

/// A proof for all cases at once, or a refutation in one case whose menus may be infinite.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct SymbolicProof {
    pub lower: Option<Lower>,
    pub terms: Vec<Term>,
    pub upper: Option<Upper>,
    /// For each obligation that is not plainly true, a refutation of its negation.
    pub lemmas: Vec<(Goal, Vec<Inference>)>,
    /// For loops without a choice that are simply run, by statement: the rounds within which each ends.
    pub rounds: Vec<(usize, usize)>,
    /// One case that the claim covers, and for `attains` an outcome that meets its formula.
    pub example: Option<Case>,
    pub derivation: Derivation,
    /// If this is a refutation, the case in which the claim fails.
    pub counterexample: Option<Case>,
}

/// Shows that some outcome is an equilibrium outcome.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Lower {
    pub cuts: Vec<Cut>,
    /// For each rank, the least amount by which each of its places falls.
    pub steps: Vec<Vec<usize>>,
    /// The outcome at the first cut.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub onward: Vec<usize>,
    /// The outcome that is shown. `attains` is about all that meet its formula; there, this shows that one does.
    pub outcome: Option<Vec<usize>>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Cut {
    /// Before a choice: the equilibrium move, cell by cell, for each mover in turn.
    pub moves: Vec<usize>,
    /// Tuples that fall along equilibrium play. Where deviations must end too, there is one for each agent, which
    /// also falls when that agent deviates.
    pub ranks: Vec<Vec<usize>>,
    /// The outcome at the next cut: after the equilibrium move, or after each value of a draw.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub onward: Vec<Vec<usize>>,
    /// It holds only of equilibrium outcomes.
    pub formula: usize,
    /// Before a choice: the outcome after each mover's deviation, and last the outcome after any profile.
    pub outcomes: Vec<Vec<usize>>,
}

/// Shows that some outcomes are no equilibrium outcomes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Upper {
    /// One for each cut.
    pub reach: Vec<Reach>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fading: Option<Fading>,
    /// Each may rest on the earlier ones.
    pub layers: Vec<Layer>,
}

/// Shows that all play ends, or with a `loss` that it fades.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Fading {
    /// No discount or probability that counts is smaller.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub loss: Option<usize>,
    /// What must be bounded is so by any number that is at least these.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sizes: Vec<usize>,
    /// The least amount by which each place of a rank falls.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<usize>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Reach {
    /// It falls as [`Fading`] needs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rank: Vec<usize>,
    /// The values that a draw may have.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub draws: Vec<Vec<usize>>,
    /// Any one profile, which shows that no menu is empty.
    pub moves: Vec<usize>,
    /// It holds of every state in which some play reaches the cut.
    pub formula: usize,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Layer {
    /// The least amount by which each place of a stage falls.
    pub steps: Vec<usize>,
    /// One for each cut.
    pub bounds: Vec<Bound>,
    /// If all gaps are at most a positive slack, they are shown to be less by so much.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shrink: Option<usize>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Bound {
    /// They are at most 0 at each equilibrium outcome.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub gaps: Vec<usize>,
    /// A bound rests only on bounds of a lower stage.
    pub stage: Vec<usize>,
    /// It holds wherever the worst value is an equilibrium outcome.
    pub worst: usize,
    pub probes: Vec<Probe>,
    /// It holds of every other equilibrium outcome.
    pub formula: usize,
}

/// A profile besides the one that is played, whose subgame must have an equilibrium too.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Probe {
    /// The one mover that deviates, and must not gain by it. With none, all moves are replaced.
    pub mover: Option<usize>,
    pub moves: Vec<usize>,
}

/// A named unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Leaf {
    /// The present value of a cell.
    Cell(usize),
    /// The value of a cell at the start. For an outcome's cell, that is the outcome in question.
    Start(usize),
    /// A place in the profile, and the first cell of the variable that it writes, which gives its type.
    Move(usize, usize),
    /// A probe, and a cell of the outcome that it leads to.
    Reply(usize, usize),
    /// The least number that is not negative and that no gap of a layer ever exceeds.
    Slack,
    /// Any number that is at least all of [`Fading::sizes`].
    Size,
}

/// A number or a formula. It cites only earlier terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Term {
    Leaf(Leaf),
    /// A constant plus multiples of numbers.
    Sum(Number, Vec<(Number, usize)>),
    Product(Vec<usize>),
    Reciprocal(usize),
    Root(usize),
    Floor(usize),
    If(usize, usize, usize),
    NonNegative(usize),
    /// The same, but not simplified by what the types say of the number.
    Atom(usize),
    Not(usize),
    All(Vec<usize>),
}

impl Term {
    pub fn cited(&self) -> Vec<usize> {
        match self {
            Term::Leaf(_) => Vec::new(),
            Term::Sum(_, parts) => parts.iter().map(|(_, part)| *part).collect(),
            Term::Product(parts) | Term::All(parts) => parts.clone(),
            Term::If(condition, then, otherwise) => vec![*condition, *then, *otherwise],
            Term::Reciprocal(inner)
            | Term::Root(inner)
            | Term::Floor(inner)
            | Term::NonNegative(inner)
            | Term::Atom(inner)
            | Term::Not(inner) => vec![*inner],
        }
    }
}

/// The name of an obligation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Goal {
    Case,
    Inhabited,
    Start,
    Played(usize),
    /// A cut and a mover.
    Deviation(usize, usize),
    Profile(usize),
    FirstReach,
    Reach(usize),
    Fade(usize),
    /// A layer and a cut.
    Bound(usize, usize),
    Worst(usize, usize),
    Excluded,
    WorstExcluded,
}

/// Each inference adds one clause, and clauses are cited by the places of their inferences.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Inference {
    /// A hypothesis of the obligation, or the negation of its conclusion.
    Given(usize),
    Axiom(Axiom<usize, usize>),
    /// These multiples of inequalities add up to a contradiction, so one of them is false.
    Farkas(Vec<(Number, usize)>),
    /// If these formulas were all false, the listed clauses would each force a formula, and the last would fail.
    Resolve(Vec<usize>, Vec<usize>),
}

/// A clause that is true whatever the leaves may be, about some numbers `N` and formulas `F`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Axiom<N, F> {
    /// A conjunction implies this part.
    Part(F, F),
    /// A conjunction follows from its parts.
    Whole(F),
    /// An `if` equals the branch that this formula picks.
    Branch(N, F, Side),
    Floor(N, Side),
    Range(N, Side),
    /// A number that is not zero, times this reciprocal of it, is 1.
    Reciprocal(N, Side),
    /// A number that is not negative is the square of this root of it.
    Root(N, Side),
    /// The product of two true inequalities is true.
    Product(F, F),
    Square(N),
    /// If the first number is zero, so is its product with the second.
    Scale(N, N),
}

/// Which half of an equation or of a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Side {
    Low,
    High,
}

/// Turns the numbers and the formulas of an axiom into others.
pub trait Translation<N, F> {
    type Number;
    type Formula;
    type Error;

    fn number(&mut self, number: N) -> Result<Self::Number, Self::Error>;
    fn formula(&mut self, formula: F) -> Result<Self::Formula, Self::Error>;
}

impl<N, F> Axiom<N, F> {
    pub fn translate<T: Translation<N, F>>(self, by: &mut T) -> Result<Axiom<T::Number, T::Formula>, T::Error> {
        Ok(match self {
            Axiom::Part(whole, part) => Axiom::Part(by.formula(whole)?, by.formula(part)?),
            Axiom::Whole(whole) => Axiom::Whole(by.formula(whole)?),
            Axiom::Branch(term, taken, side) => Axiom::Branch(by.number(term)?, by.formula(taken)?, side),
            Axiom::Floor(term, side) => Axiom::Floor(by.number(term)?, side),
            Axiom::Range(term, side) => Axiom::Range(by.number(term)?, side),
            Axiom::Reciprocal(term, side) => Axiom::Reciprocal(by.number(term)?, side),
            Axiom::Root(term, side) => Axiom::Root(by.number(term)?, side),
            Axiom::Product(left, right) => Axiom::Product(by.formula(left)?, by.formula(right)?),
            Axiom::Square(term) => Axiom::Square(by.number(term)?),
            Axiom::Scale(zero, factor) => Axiom::Scale(by.number(zero)?, by.number(factor)?),
        })
    }
}
