//! Restates a number as a short chain of `if`s, given the assumptions.

use super::covers::Cube;
use crate::smt::model::Model;
use crate::smt::session::Smt;
use crate::smt::stuck::Searched;
use crate::smt::terms::{Formula, Id, Node, TRUE};
use crate::smt::walk::cone;
use crate::tuning;

/// A term with no `if`, and when the number equals it.
#[derive(Clone, Copy)]
struct Branch {
    term: Id,
    is_right: Formula,
}

impl Smt<'_> {
    /// An equal number whose conditions are no longer, and usually much shorter.
    pub fn simplified_number(&mut self, number: Id) -> Searched<Id> {
        if self.outermost_if(number).is_none() {
            return Ok(number);
        }
        let Some(mut branches) = self.branches_of(number)? else { return Ok(number) };
        let (mut left, mut chain) = (TRUE, Vec::new());
        while branches.len() > 1 {
            let Some((at, cubes)) = self.within(left, |smt| smt.shortest_test(&branches))? else { return Ok(number) };
            let condition = self.of_cubes(&cubes);
            chain.push((condition, branches.remove(at).term));
            left = self.all([left, !condition]);
        }
        chain.extend(branches.iter().map(|last| (TRUE, last.term)));
        let chained = self.terms.first_of(&chain);
        let keeps_its_kind = self.terms.range(chained).integer || !self.terms.range(number).integer;
        let is_shorter = self.comparisons_in(&[chained]) <= self.comparisons_in(&[number]) + 1;
        Ok(if keeps_its_kind && is_shorter && !chain.is_empty() { chained } else { number })
    }

    fn outermost_if(&self, number: Id) -> Option<Id> {
        cone(&self.terms, [number], |_| true).into_iter().rfind(|&id| matches!(self.terms.node(id), Node::If(..)))
    }

    /// Branches of which one is always right, unless there are too many.
    fn branches_of(&mut self, number: Id) -> Searched<Option<Vec<Branch>>> {
        let (mut solver, mut branches) = (self.solver(TRUE), Vec::new());
        while let Some(mut model) = self.next_model(&mut solver)? {
            if branches.len() == tuning::MOST_BRANCHES_SIMPLIFIED {
                return Ok(None);
            }
            let term = self.branch_taken(number, &mut model)?;
            let is_right = self.terms.equal(number, term);
            solver.assert(&mut self.terms, !is_right);
            branches.push(Branch { term, is_right });
        }
        Ok(Some(branches))
    }

    fn branch_taken(&mut self, mut number: Id, model: &mut Model) -> Searched<Id> {
        while let Some(id) = self.outermost_if(number) {
            let Node::If(condition, then, otherwise) = *self.terms.node(id) else { break };
            let taken = if self.holds(model, condition) { then } else { otherwise };
            number = self.substitution(&[id], &[taken]).term(&mut self.terms, number);
            self.terms.spend(16)?;
        }
        Ok(number)
    }

    /// The branch that is the easiest to tell from the others, with a condition that does so.
    fn shortest_test(&mut self, branches: &[Branch]) -> Searched<Option<(usize, Vec<Cube>)>> {
        let mut tests = Vec::new();
        for (at, branch) in branches.iter().enumerate() {
            let others = branches.iter().enumerate().filter(|&(other, _)| other != at);
            let is_needed = self.all(others.map(|(_, other)| !other.is_right));
            tests.extend(self.cubes_between(is_needed, branch.is_right)?.map(|cubes| (at, cubes)));
        }
        Ok(tests.into_iter().min_by_key(|(_, cubes)| cubes.iter().map(Vec::len).sum::<usize>()))
    }
}
