//! A game as either of Gambit's formats gives it.

use super::payoffs::Payoffs;
use crate::formats::tree::{Label, Tree};
use crate::messages::diagnostic::Diagnostic;

/// A leaf of the tree is a vector of `payoffs`.
pub struct Game<'t> {
    pub title: Label<'t>,
    pub remark: Option<Label<'t>>,
    pub tree: Tree<'t>,
    pub payoffs: Payoffs<'t>,
    /// That there is text after the game.
    pub warning: Option<Diagnostic>,
}
