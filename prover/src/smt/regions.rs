//! Lists of terms, and lists of regions that each have such a list.

use super::substitution::Substitution;
use super::terms::{FALSE, Formula, Id, Node, Terms};
use super::walk::cone;
use std::collections::BTreeMap;

/// Where the condition holds, the terms are values of some variables.
pub type Region = (Formula, Vec<Id>);

impl Terms<'_> {
    pub fn unknowns_in(&self, node: Id) -> Vec<Id> {
        let mut found = cone(self, [node], |_| true);
        found.retain(|&id| matches!(self.node(id), Node::Unknown(_)));
        found
    }

    pub fn nodes_in(&self, terms: &[Id]) -> usize {
        cone(self, terms.iter().copied(), |_| true).len()
    }

    pub fn mentions(&mut self, node: Id, variables: &[Id]) -> bool {
        !self.dependents([node], variables).is_empty()
    }

    /// New variables with the ranges of these.
    pub fn like(&mut self, variables: &[Id]) -> Vec<Id> {
        variables.iter().map(|&variable| self.unknown(self.range(variable).clone())).collect()
    }

    pub fn same(&mut self, left: &[Id], right: &[Id]) -> Formula {
        let equations: Vec<_> = left.iter().zip(right).map(|(&left, &right)| self.equal(left, right)).collect();
        self.all(equations)
    }

    pub fn substitution(&mut self, old: &[Id], new: &[Id]) -> Substitution {
        Substitution::new(self, old.iter().copied().zip(new.iter().copied()))
    }

    pub fn in_formula(&mut self, substitution: &mut Substitution, formula: Formula) -> Formula {
        substitution.formula(self, formula)
    }

    pub fn in_terms(&mut self, substitution: &mut Substitution, terms: &[Id]) -> Vec<Id> {
        terms.iter().map(|&term| substitution.term(self, term)).collect()
    }

    pub fn replace(&mut self, formula: Formula, old: &[Id], new: &[Id]) -> Formula {
        let mut substitution = self.substitution(old, new);
        self.in_formula(&mut substitution, formula)
    }

    pub fn in_regions(&mut self, substitution: &mut Substitution, regions: &[Region]) -> Vec<Region> {
        let image = |(condition, terms): &Region| {
            (self.in_formula(substitution, *condition), self.in_terms(substitution, terms))
        };
        regions.iter().map(image).collect()
    }

    /// Place by place, the terms of the first region that holds.
    pub fn first_terms(&mut self, regions: &[Region], width: usize) -> Vec<Id> {
        let cases = |at: usize| regions.iter().map(|(holds, terms)| (*holds, terms[at])).collect::<Vec<_>>();
        (0..width).map(|at| self.first_of(&cases(at))).collect()
    }

    pub fn union(&mut self, regions: &[Region]) -> Formula {
        self.any(regions.iter().map(|(condition, _)| *condition))
    }

    /// One region for each list of terms.
    pub fn merged(&mut self, regions: Vec<Region>) -> Vec<Region> {
        let mut conditions = BTreeMap::<Vec<Id>, Vec<Formula>>::new();
        for (condition, terms) in regions.into_iter().filter(|(condition, _)| *condition != FALSE) {
            conditions.entry(terms).or_default().push(condition);
        }
        conditions.into_iter().map(|(terms, conditions)| (self.any(conditions), terms)).collect()
    }
}
