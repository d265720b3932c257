//! Restates a formula as a few short conjunctions, given the assumptions.

use crate::smt::session::Smt;
use crate::smt::solver::Solver;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{FALSE, Formula, Id, Node, TRUE};
use crate::smt::walk::cone;
use crate::tuning;

/// A conjunction of comparisons.
pub type Cube = Vec<Formula>;

impl Smt<'_> {
    /// The number of comparisons in a formula.
    pub fn size(&self, formula: Formula) -> usize {
        self.comparisons_in(&[formula.node()])
    }

    pub fn comparisons_in(&self, nodes: &[Id]) -> usize {
        let all = cone(&self.terms, nodes.iter().copied(), |_| true);
        all.into_iter().filter(|&id| matches!(self.terms.node(id), Node::Atom(_))).count()
    }

    /// An equivalent formula that is no longer, and usually much shorter.
    pub fn simplified(&mut self, formula: Formula) -> Searched<Formula> {
        if formula == TRUE || formula == FALSE {
            return Ok(formula);
        }
        let Some(cubes) = self.cubes(formula).or_else(Stuck::none_if_too_hard)? else { return Ok(formula) };
        let length: usize = cubes.iter().map(Vec::len).sum();
        let disjunction = self.of_cubes(&cubes);
        if cubes.len() > 2
            && let Some(exceptions) = self.cubes(!formula).or_else(Stuck::none_if_too_hard)?
            && exceptions.iter().map(Vec::len).sum::<usize>() < length
        {
            return Ok(!self.of_cubes(&exceptions));
        }
        Ok(if length <= 2 * self.size(formula) { disjunction } else { formula })
    }

    /// The disjunction of some conjunctions, with what they all share taken out.
    pub fn of_cubes(&mut self, cubes: &[Cube]) -> Formula {
        let Some(first) = cubes.first() else { return FALSE };
        let shared: Cube = first.iter().copied().filter(|part| cubes.iter().all(|cube| cube.contains(part))).collect();
        let rests = cubes.iter().map(|cube| self.terms.all(cube.iter().copied().filter(|part| !shared.contains(part))));
        let rests: Vec<_> = rests.collect();
        let either = self.any(rests);
        self.all(shared.into_iter().chain([either]))
    }

    /// Conjunctions whose disjunction is the formula. None can lose a part, and none can be left out.
    pub fn cubes(&mut self, formula: Formula) -> Searched<Option<Vec<Cube>>> {
        self.cubes_between(formula, formula)
    }

    /// The same for a disjunction that holds wherever `least` does, and only where `most` does.
    pub fn cubes_between(&mut self, least: Formula, most: Formula) -> Searched<Option<Vec<Cube>>> {
        let (mut inside, mut outside, mut cubes) = (self.solver(least), self.solver(!most), Vec::new());
        while let Some(mut model) = self.next_model(&mut inside)? {
            if cubes.len() == tuning::MOST_CUBES {
                return Ok(None);
            }
            let mut cube = self.comparisons_behind(most, &mut model);
            // Short comparisons are the last to be dropped.
            cube.sort_by_key(|part| (self.length(*part), *part));
            let cube = self.shrunk_cube(&mut outside, cube)?;
            let covered = self.all(cube.clone());
            inside.assert(&mut self.terms, !covered);
            cubes.push(cube);
        }
        if cubes.len() > 1 {
            cubes.sort_by_key(Vec::len);
            let mut solver = self.solver(if least == most { TRUE } else { least });
            for at in (0..cubes.len()).rev() {
                let others = cubes.iter().enumerate().filter(|&(other, _)| other != at);
                let others: Vec<_> = others.map(|(_, cube)| !self.terms.all(cube.clone())).collect();
                if self.core(&mut solver, &[&cubes[at][..], &others].concat())?.is_some() {
                    cubes.remove(at);
                }
            }
        }
        Ok(Some(cubes))
    }

    fn length(&self, comparison: Formula) -> usize {
        cone(&self.terms, [comparison.node()], |_| true).len()
    }

    /// Drops parts of a cube for as long as it stays clear of what a solver allows.
    fn shrunk_cube(&mut self, outside: &mut Solver, cube: Cube) -> Searched<Cube> {
        let mut cube = self.core(outside, &cube)?.unwrap_or(cube);
        for part in cube.clone().into_iter().rev() {
            let shorter: Cube = cube.iter().copied().filter(|&other| other != part).collect();
            if shorter.len() < cube.len() {
                cube = self.core(outside, &shorter)?.unwrap_or(cube);
            }
        }
        Ok(cube)
    }

    /// A conjunction without the parts that follow from the others.
    pub fn without_implied(&mut self, mut parts: Vec<Formula>) -> Searched<Vec<Formula>> {
        if parts.is_empty() {
            return Ok(parts);
        }
        let mut solver = self.solver(TRUE);
        for at in (0..parts.len()).rev() {
            let mut assumptions = parts.clone();
            assumptions[at] = !assumptions[at];
            if self.core(&mut solver, &assumptions)?.is_some() {
                parts.remove(at);
            }
        }
        Ok(parts)
    }
}
