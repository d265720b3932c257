//! A proof while it is being put together.

use super::writer::{Table, Writer};
use crate::engines::symbolic::task::Task;
use crate::game::Game;
use mpl_cert_format::certificate::Rule;
use mpl_cert_format::formulas::{Lower, SymbolicProof, Upper};

/// Which bounds a verdict needs.
#[derive(Clone, Copy)]
pub struct Sides {
    pub lower: bool,
    pub upper: bool,
}

pub struct Draft {
    pub writer: Writer,
    pub lower: Option<Lower>,
    pub upper: Option<Upper>,
}

impl Draft {
    pub fn new(task: &Task) -> Draft {
        Draft { writer: Writer::new(Table::default(), &task.smt), lower: None, upper: None }
    }

    pub fn into_proof(self, task: &Task, game: &Game) -> SymbolicProof {
        let (derivation, mut rounds) = (game.derivation.clone(), task.smt.evaluator.rounds.clone());
        for step in derivation.steps.iter().filter(|step| step.rule == Rule::While) {
            rounds.remove(&step.statement);
        }
        let (Draft { writer, lower, upper }, rounds) = (self, rounds.into_iter().collect());
        SymbolicProof { lower, upper, terms: writer.table.terms, rounds, derivation, ..SymbolicProof::default() }
    }
}
