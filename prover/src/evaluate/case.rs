//! One case of a claim, as values of cells.

use super::env::{Env, Run};
use dashu_base::Abs;
use mpl_cert_format::number::{Rational, Word};
use mpl_cert_format::program::{Cell, Program};
use std::collections::BTreeMap;

/// Values of cells, by number: the parameters, some start values, and perhaps an outcome.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Case(pub BTreeMap<usize, Rational>);

impl Case {
    pub fn of(program: &Program, env: &Env, cells: &[Cell], words: &[Word]) -> Case {
        let number = |cell: &Cell| program.cells.partition_point(|other| other.slot < cell.slot);
        Case(cells.iter().zip(words).map(|(cell, &word)| (number(cell), env.numbers().value(word))).collect())
    }

    /// The same values for a program that has the cells of `from` and perhaps more.
    pub fn renumbered(&self, from: &Program, to: &Program) -> Case {
        let number = |cell: usize| to.cells.partition_point(|other| other.slot < from.cells[cell].slot);
        Case(self.0.iter().map(|(&cell, value)| (number(cell), value.clone())).collect())
    }

    /// Small cases come first: by the sum of the values' sizes, then by the values.
    pub fn rank(&self) -> (Rational, Vec<Rational>) {
        (
            self.0.values().fold(Rational::ZERO, |sum, value| sum + value.clone().abs()),
            self.0.values().cloned().collect(),
        )
    }

    /// As a certificate writes it.
    pub fn written(&self) -> Vec<(usize, String)> {
        self.0.iter().map(|(&cell, value)| (cell, value.to_string())).collect()
    }

    pub fn enter(&self, program: &Program, env: &mut Env) -> Run<()> {
        env.erase(&program.cells);
        for (&cell, value) in &self.0 {
            env.memory.words[program.cells[cell].slot] = env.memory.numbers.intern(value.clone())?;
        }
        Ok(())
    }
}
