//! The store of terms and formulas.
//!
//! Each node is stored once, in the normal form of `docs/formulas.md`, so two terms have the same normal form exactly
//! if they have the same [`Id`]. Parts are sorted by their ids only to make that so: no rule reads their order.
//! A constructor returns a term with exactly the value that was asked for, or else fails at a limit.

use super::meter::{CELLS_PER_SMALL_NUMBER, Meter};
use super::ranges::Range;
use crate::failure::Checked;
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::Rational;
use std::hash::BuildHasher;

/// The number of a node. On its own, it stands for a node whose value is a number.
pub type Id = u32;

/// A node whose value is a truth value, or its negation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Formula(u32);

/// The empty conjunction, which is the first node.
pub const TRUE: Formula = Formula(0);
pub const FALSE: Formula = Formula(1);

impl Formula {
    pub fn of(node: Id) -> Formula {
        Formula(2 * node)
    }

    pub fn constant(truth: bool) -> Formula {
        if truth { TRUE } else { FALSE }
    }

    pub fn node(self) -> Id {
        self.0 / 2
    }

    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn negated_if(self, negated: bool) -> Formula {
        if negated { !self } else { self }
    }
}

impl std::ops::Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        Formula(self.0 ^ 1)
    }
}

/// A constant plus multiples of distinct nodes that are not sums. No multiple is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    pub constant: Rational,
    pub parts: Vec<(Id, Rational)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// Its own number tells it from all others.
    Unknown(Id),
    Sum(Linear),
    /// Two or more factors, none of which is a sum or a product.
    Product(Vec<Id>),
    /// One over a number, or zero if that is zero.
    Reciprocal(Id),
    /// The square root, or zero for a negative number.
    Root(Id),
    Floor(Id),
    If(Formula, Id, Id),
    /// The sum is not negative. Its multiples are coprime integers; over integers, its constant is an integer too.
    Atom(Linear),
    /// Formulas, none of which is itself a conjunction.
    All(Vec<Formula>),
}

impl Node {
    /// Its list may have been far longer before parts cancelled or repeated, and only what is left is counted.
    fn drop_spare_room(&mut self) {
        match self {
            Node::Sum(linear) | Node::Atom(linear) => linear.parts.shrink_to_fit(),
            Node::All(parts) => parts.shrink_to_fit(),
            _ => {}
        }
    }
}

/// A node and its range, in lists that may be half empty.
const CELLS_PER_NODE: usize = 16;

pub struct Terms {
    nodes: Vec<Node>,
    ranges: Vec<Range>,
    index: hashbrown::HashTable<Id>,
    hasher: foldhash::fast::RandomState,
    pub meter: Meter,
}

impl Terms {
    pub fn new(meter: Meter) -> Checked<Terms> {
        let (index, hasher) = (hashbrown::HashTable::new(), foldhash::fast::RandomState::default());
        let mut terms = Terms { nodes: Vec::new(), ranges: Vec::new(), index, hasher, meter };
        terms.intern(Node::All(Vec::new()))?;
        Ok(terms)
    }

    /// All nodes so far, each after its parts.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn node(&self, id: Id) -> &Node {
        &self.nodes[id as usize]
    }

    pub fn range(&self, id: Id) -> &Range {
        &self.ranges[id as usize]
    }

    /// A new unknown, which may have any value in the range.
    pub fn unknown(&mut self, range: Range) -> Checked<Id> {
        self.add(Node::Unknown(self.nodes.len() as Id), range)
    }

    /// The id of a node that is in normal form.
    pub(super) fn intern(&mut self, node: Node) -> Checked<Id> {
        self.meter.spend(2)?;
        if let Some(&id) = self.index.find(self.hasher.hash_one(&node), |&id| self.nodes[id as usize] == node) {
            return Ok(id);
        }
        let range = self.range_of_node(&node)?;
        self.add(node, range)
    }

    fn add(&mut self, mut node: Node, range: Range) -> Checked<Id> {
        node.drop_spare_room();
        self.count(&node, &range)?;
        let id = Id::try_from(self.nodes.len()).ok().filter(|id| *id < Id::MAX / 2).ok_or(Limit::Cells)?;
        let hash = self.hasher.hash_one(&node);
        self.nodes.push(node);
        self.ranges.push(range);
        self.index.insert_unique(hash, id, |&other| self.hasher.hash_one(&self.nodes[other as usize]));
        Ok(id)
    }

    fn count(&mut self, node: &Node, range: &Range) -> Checked<()> {
        let mut cells = CELLS_PER_NODE;
        for end in range.low.iter().chain(&range.high) {
            cells += self.meter.number(end)? - CELLS_PER_SMALL_NUMBER;
        }
        match node {
            Node::Sum(linear) | Node::Atom(linear) => {
                for number in linear.parts.iter().map(|(_, multiple)| multiple).chain([&linear.constant]) {
                    cells += self.meter.number(number)?;
                }
            }
            Node::Product(factors) => cells += factors.len() / 4,
            Node::All(parts) => cells += parts.len() / 4,
            _ => {}
        }
        self.meter.keep(cells)
    }
}
