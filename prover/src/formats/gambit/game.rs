//! A game as either of Gambit's formats gives it.

use super::payoffs::Payoffs;
use crate::formats::tree::{Label, Tree};

/// A leaf of the tree is a vector of `payoffs`.
pub struct Game<'t> {
    pub title: Label<'t>,
    pub remark: Option<Label<'t>>,
    pub tree: Tree<'t>,
    pub payoffs: Payoffs<'t>,
}
