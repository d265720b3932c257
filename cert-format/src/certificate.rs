//! What a certificate holds, field by field, and its one permitted encoding. `docs/certificate.cddl` says the same.
//!
//! Lists are flat, and an entry refers only to earlier entries. Fields stand in the order of deterministic CBOR:
//! shorter names first, then by the alphabet.

use crate::limits::{Limit, Limits};
use crate::number::Operator;
use serde::{Deserialize, Serialize};
pub use serde_bytes::ByteBuf;

pub const VERSION: u64 = 1;

/// A number in lowest terms, such as `"12"` or `"-1/2"`.
pub type Number = String;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Certificate {
    /// The settled claims by their place in the source, ascending. All others are open.
    pub claims: Vec<(usize, Evidence)>,
    /// The statement. Every obligation is derived from this text.
    pub source: String,
    pub version: u64,
    /// The `--set` values, as names and constant expressions, ascending by name.
    pub settings: Vec<(String, String)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Evidence {
    Finite(FiniteProof),
    Symbolic(SymbolicProof),
    Refutation(Refutation),
}

/// A proof in Pauly's calculus. Its last step is about the whole mechanism.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Derivation {
    pub steps: Vec<Step>,
    pub predicates: Vec<Predicate>,
}

/// `{pre} statement {post}`, by `rule` from the `premises`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Step {
    pub pre: usize,
    pub post: usize,
    pub rule: Rule,
    pub premises: Vec<usize>,
    pub statement: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rule {
    Skip,
    Assignment,
    Run,
    Choice,
    Composition,
    If,
    While,
    Consequence,
}

/// A set of e-states: pairs of a state and an outcome.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Predicate {
    /// The source's `post`.
    Post,
    /// A table or a formula that the evidence spells out.
    Cut(usize),
    /// Run a statement that has no `choose`; then this predicate holds. For an assignment, that is substitution.
    After(usize, usize),
    /// The conditions of an `if` or a `while` pick one of these predicates.
    Split(usize, Vec<usize>),
}

/// A proof of a claim for finitely many cases, whose cuts are tables.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FiniteProof {
    /// The cells of parameters that are the same throughout a part.
    pub fixed: Vec<usize>,
    /// Each part packs its values of the fixed cells, then the records of each table.
    pub parts: Vec<ByteBuf>,
    /// The cells whose arbitrary start values are read, and so are part of a case.
    pub starts: Vec<usize>,
    /// For each table, the cells that it keeps.
    pub columns: Vec<Vec<usize>>,
    pub derivation: Derivation,
}

/// One case in which a claim fails, with tables for that case alone.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Refutation {
    /// Values of cells: all parameters, the start values that are read and, for `attains`, the missing outcome.
    pub case: Vec<(usize, Number)>,
    pub columns: Vec<Vec<usize>>,
    pub records: ByteBuf,
    pub derivation: Derivation,
}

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

#[derive(Debug)]
pub enum DecodeError {
    Malformed(String),
    Limit(Limit),
}

impl Certificate {
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        ciborium::into_writer(self, &mut bytes).expect("writing to memory cannot fail");
        bytes
    }

    pub fn decode(bytes: &[u8], limits: &Limits) -> Result<Certificate, DecodeError> {
        #[derive(Deserialize)]
        struct Header {
            version: u64,
        }
        let malformed = |why: String| Err(DecodeError::Malformed(why));
        count_items(bytes, limits)?;
        match ciborium::from_reader::<Certificate, _>(bytes) {
            // Encoding again refuses every second encoding at once: long forms, tags, unknown keys, other orders.
            Ok(certificate) if certificate.version == VERSION && certificate.encode() == bytes => Ok(certificate),
            other => match (ciborium::from_reader::<Header, _>(bytes), other) {
                (Ok(Header { version }), _) if version != VERSION => {
                    malformed(format!("it has format version {version}, and this checker reads version {VERSION}"))
                }
                (_, Err(ciborium::de::Error::Semantic(_, why))) => malformed(format!("{why:.200}")),
                _ => malformed("it is not in the deterministic encoding, or has unknown keys or trailing bytes".into()),
            },
        }
    }
}

/// Walks the heads of the CBOR items, so that no length promises more than the file holds. A tag would hide its item.
pub fn count_items(mut bytes: &[u8], limits: &Limits) -> Result<usize, DecodeError> {
    if str::from_utf8(bytes).is_ok() {
        let why = "it is empty, or is text; `mpl-prove a.mpl` makes a certificate of a source";
        return Err(DecodeError::Malformed(why.into()));
    }
    let broken = || DecodeError::Malformed("it is cut short, or is not deterministic CBOR".into());
    let (mut awaited, mut items) = (1u64, 0);
    if bytes.len() > limits.bytes {
        return Err(DecodeError::Limit(Limit::Bytes));
    }
    while awaited > 0 {
        let head = *bytes.split_off_first().ok_or_else(broken)?;
        let argument = match head & 31 {
            short @ 0..24 => u64::from(short),
            long @ 24..28 => bytes
                .split_off(..1 << (long - 24))
                .ok_or_else(broken)?
                .iter()
                .fold(0, |sum, &byte| sum << 8 | u64::from(byte)),
            _ => return Err(broken()),
        };
        match head >> 5 {
            2..=5 if argument > bytes.len() as u64 => return Err(broken()),
            2 | 3 => bytes = &bytes[argument as usize..],
            4 => awaited += argument,
            5 => awaited += 2 * argument,
            6 => return Err(broken()),
            _ => {}
        }
        (awaited, items) = (awaited - 1, items + 1);
        if items > limits.cells {
            return Err(DecodeError::Limit(Limit::Cells));
        }
    }
    Ok(items)
}
