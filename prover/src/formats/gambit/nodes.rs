//! The nodes of an `.efg` file, as they are written.

use crate::formats::tree::Menu;
use mpl_cert_format::program::Span;

pub struct InformationSet<'t> {
    /// As the file numbers it.
    pub number: i64,
    pub menu: Menu<'t>,
    pub members: usize,
    /// Its first node.
    pub place: Span,
}

pub struct Node {
    pub place: Span,
    /// `None` at a leaf.
    pub set: Option<usize>,
    /// The sum of the outcomes from the root to this node.
    pub payoffs: usize,
    /// The first node after its subtree.
    pub end: usize,
}
