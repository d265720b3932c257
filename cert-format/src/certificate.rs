//! What a certificate holds, field by field, and its one permitted encoding. `docs/certificate.cddl` says the same.
//!
//! Lists are flat, and an entry refers only to earlier entries. Fields stand in the order of deterministic CBOR:
//! shorter names first, then by the alphabet.

use crate::formulas::SymbolicProof;
use crate::limits::{Limit, Limits};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
pub use serde_bytes::ByteBuf;

/// The latest format. It adds [`Certificate::stops`] and [`Certificate::exists`] to the keys of format 2.
pub const VERSION: u64 = 3;

/// A number in lowest terms, such as `"12"` or `"-1/2"`.
pub type Number = String;

/// `S` is the evidence by formulas, of which format 1 has its own.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Certificate<S = SymbolicProof> {
    /// Claims of dominance by their place, ascending, in whose derived game play may be stopped.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stops: Vec<usize>,
    /// The settled claims by their place in the source, ascending. All others are open.
    pub claims: Vec<(usize, Evidence<S>)>,
    /// For proved `no` claims by their place, ascending: a proof of `some true` in the same cases.
    #[serde(default = "Vec::new", skip_serializing_if = "Vec::is_empty")]
    pub exists: Vec<(usize, Evidence<S>)>,
    /// The statement. Every obligation is derived from this text.
    pub source: String,
    pub version: u64,
    /// The `--set` values, as names and constant expressions, ascending by name.
    pub settings: Vec<(String, String)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Evidence<S = SymbolicProof> {
    Finite(FiniteProof),
    Symbolic(S),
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

#[derive(Debug)]
pub enum DecodeError {
    Malformed(String),
    Limit(Limit),
}

/// What can be told of a certificate before it is decoded.
pub struct Outline {
    /// The number after the last text `version`. If the bytes decode, that is the certificate's own field, because only
    /// the settings follow it, and they hold no number.
    pub version: u64,
    /// The number of its CBOR items.
    pub items: usize,
}

impl<S: Serialize + DeserializeOwned> Certificate<S> {
    /// Whether it holds anything that format 2 does not have.
    pub fn needs_format_3(&self) -> bool {
        !self.exists.is_empty() || !self.stops.is_empty()
    }

    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        ciborium::into_writer(self, &mut bytes).expect("writing to memory cannot fail");
        bytes
    }

    /// Reads bytes that [`outline`] has passed.
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let malformed = |why: String| Err(DecodeError::Malformed(why));
        match ciborium::from_reader::<Self, _>(bytes) {
            Ok(certificate) if certificate.needs_format_3() && certificate.version < 3 => {
                malformed(format!("format {} has no key `exists` or `stops`", certificate.version))
            }
            // Encoding again refuses every second encoding at once: long forms, tags, unknown keys, other orders.
            Ok(certificate) if certificate.encode() == bytes => Ok(certificate),
            Err(ciborium::de::Error::Semantic(_, why)) => malformed(format!("{why:.200}")),
            _ => malformed("it is not in the deterministic encoding, or has unknown keys or trailing bytes".into()),
        }
    }
}

/// The major types of CBOR, which are the three high bits of an item's first byte.
const UNSIGNED: u8 = 0;
const BYTES: u8 = 2;
const TEXT: u8 = 3;
const ARRAY: u8 = 4;
const MAP: u8 = 5;
const TAG: u8 = 6;

/// Walks the heads of the CBOR items, so that no length promises more than the file holds. A tag would hide its item.
pub fn outline(mut bytes: &[u8], limits: &Limits) -> Result<Outline, DecodeError> {
    if str::from_utf8(bytes).is_ok() {
        let why = "it is empty, or is text; `mpl-prove a.mpl` makes a certificate of a source";
        return Err(DecodeError::Malformed(why.into()));
    }
    let broken = || DecodeError::Malformed("it is cut short, or is not deterministic CBOR".into());
    let (mut awaited, mut items) = (1u64, 0);
    let (mut last_text, mut version) = (&[][..], None);
    if bytes.len() > limits.bytes {
        return Err(DecodeError::Limit(Limit::Bytes));
    }
    while awaited > 0 {
        let head = *bytes.split_off_first().ok_or_else(broken)?;
        // The five low bits are the argument, or say that it follows in 1, 2, 4 or 8 bytes.
        let argument = match head & 31 {
            short @ 0..24 => u64::from(short),
            long @ 24..28 => bytes
                .split_off(..1 << (long - 24))
                .ok_or_else(broken)?
                .iter()
                .fold(0, |sum, &byte| sum << 8 | u64::from(byte)),
            _ => return Err(broken()),
        };
        let after_key = std::mem::take(&mut last_text) == b"version";
        match head >> 5 {
            UNSIGNED if after_key => version = Some(argument),
            BYTES | TEXT | ARRAY | MAP if argument > bytes.len() as u64 => return Err(broken()),
            BYTES | TEXT => (last_text, bytes) = bytes.split_at(argument as usize),
            ARRAY => awaited += argument,
            MAP => awaited += 2 * argument,
            TAG => return Err(broken()),
            _ => {}
        }
        (awaited, items) = (awaited - 1, items + 1);
        if items > limits.cells {
            return Err(DecodeError::Limit(Limit::Cells));
        }
    }
    let version = version.ok_or_else(|| DecodeError::Malformed("it names no format version".into()))?;
    Ok(Outline { version, items })
}
