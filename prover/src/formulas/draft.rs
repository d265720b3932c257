//! A proof while it is being put together, and what a search for one may come to.

use super::arithmetic::model::Model;
use super::lab::Lab;
use super::writer::{Table, Writer};
use crate::derivation::Skeleton;
use crate::messages::conclusion::Settled;
use mpl_cert_format::certificate::Rule;
use mpl_cert_format::formulas::{Lower, SymbolicProof, Upper};

/// Which bounds a verdict needs.
#[derive(Clone, Copy)]
pub struct Sides {
    pub lower: bool,
    pub upper: bool,
}

pub enum Attempt {
    /// A proof, less its lemmas.
    Found(Box<SymbolicProof>),
    /// In this case, no equilibrium has an outcome that the claim asks for.
    Missing(Model),
    /// In this case, an equilibrium has an outcome that the claim excludes.
    Unwanted(Model),
    MayFault(Model),
    /// Tables settled the claim in a case that came up.
    Settled(Box<Settled>),
    Nothing,
}

pub struct Draft {
    pub writer: Writer,
    pub lower: Option<Lower>,
    pub upper: Option<Upper>,
}

impl Draft {
    pub fn new(lab: &Lab) -> Draft {
        Draft { writer: Writer::new(Table::default(), &lab.terms), lower: None, upper: None }
    }

    pub fn into_proof(self, lab: &Lab, skeleton: &Skeleton) -> SymbolicProof {
        let (derivation, mut rounds) = (skeleton.derivation.clone(), lab.terms.evaluator.rounds.clone());
        for step in derivation.steps.iter().filter(|step| step.rule == Rule::While) {
            rounds.remove(&step.statement);
        }
        let (Draft { writer, lower, upper }, rounds) = (self, rounds.into_iter().collect());
        SymbolicProof { lower, upper, terms: writer.table.terms, rounds, derivation, ..SymbolicProof::default() }
    }
}
