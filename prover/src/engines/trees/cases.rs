//! Values that depend on the parameters, as decision trees.

use crate::engines::symbolic::task::Task;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{FALSE, Formula, TRUE};
use crate::tuning;
use foldhash::{HashMap, HashSet};
use std::hash::Hash;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Cases<T> {
    One(T),
    /// The value where a condition holds, and where it fails.
    Split(Formula, Box<[Cases<T>; 2]>),
}

impl<T> Cases<T> {
    pub fn within(&self, region: &mut Scope) -> Searched<&T> {
        match self {
            Cases::One(value) => Ok(value),
            Cases::Split(condition, sides) => sides[usize::from(!region.holds(*condition)?)].within(region),
        }
    }

    pub fn formula(&self, task: &mut Task, of: &mut impl FnMut(&mut Task, &T) -> Formula) -> Formula {
        self.fold(task, of, &|task, condition, then, otherwise| task.smt.branch(condition, then, otherwise))
    }

    pub fn fold<U>(
        &self,
        task: &mut Task,
        of: &mut impl FnMut(&mut Task, &T) -> U,
        join: &impl Fn(&mut Task, Formula, U, U) -> U,
    ) -> U {
        match self {
            Cases::One(value) => of(task, value),
            Cases::Split(condition, sides) => {
                let (then, otherwise) = (sides[0].fold(task, of, join), sides[1].fold(task, of, join));
                join(task, *condition, then, otherwise)
            }
        }
    }
}

/// Which formulas are possible in a case, so that the solver is asked each question once.
#[derive(Default)]
pub struct Facts(HashMap<Formula, bool>);

/// The cases that meet a formula. It shrinks until it decides whatever is asked of it.
pub struct Scope<'r, 'p> {
    pub task: &'r mut Task<'p>,
    facts: &'r mut Facts,
    formula: Formula,
    /// The parts that have been cut off, and the conditions that did so.
    pending: Vec<Formula>,
    conditions: Vec<Formula>,
}

impl Scope<'_, '_> {
    pub fn holds(&mut self, condition: Formula) -> Searched<bool> {
        if let Some(truth) = self.facts.truth(self.task, self.formula, condition)? {
            return Ok(truth);
        }
        self.pending.push(self.task.smt.all([self.formula, !condition]));
        self.formula = self.task.smt.all([self.formula, condition]);
        if !self.conditions.contains(&condition) {
            self.conditions.push(condition);
        }
        Ok(true)
    }
}

impl Facts {
    fn is_possible(&mut self, task: &mut Task, formulas: [Formula; 2]) -> Searched<bool> {
        let formula = task.smt.all(formulas);
        if let Some(&known) = self.0.get(&formula) {
            return Ok(known);
        }
        let is_possible = task.smt.model(formula)?.is_some();
        self.0.insert(formula, is_possible);
        Ok(is_possible)
    }

    /// The truth of a condition, if it is the same throughout a region.
    pub fn truth(&mut self, task: &mut Task, region: Formula, condition: Formula) -> Searched<Option<bool>> {
        if condition == TRUE || condition == FALSE {
            return Ok(Some(condition == TRUE));
        }
        for region in [TRUE, region] {
            for truth in [true, false] {
                if !self.is_possible(task, [region, condition.negated_if(truth)])? {
                    return Ok(Some(truth));
                }
            }
        }
        Ok(None)
    }

    /// Works a value out once for each region in which it goes another way.
    pub fn by_cases<'p, T: Clone + Eq + Hash>(
        &mut self,
        task: &mut Task<'p>,
        mut value: impl FnMut(&mut Scope<'_, 'p>) -> Searched<T>,
    ) -> Searched<Cases<T>> {
        let mut region = Scope { task, facts: self, formula: TRUE, pending: vec![TRUE], conditions: Vec::new() };
        let mut found = Vec::new();
        while let Some(formula) = region.pending.pop() {
            if found.len() == tuning::MOST_REGIONS_IN_A_TREE {
                return Err(Stuck::TooMany("regions of the parameters"));
            }
            region.formula = formula;
            let value = value(&mut region)?;
            found.push((region.formula, value));
        }
        let conditions = region.conditions;
        self.tell_apart(task, found.iter().collect(), &conditions)
    }

    /// A small tree for the values of some regions. Without this, a subgame would inherit every split below it.
    fn tell_apart<T: Clone + Eq + Hash>(
        &mut self,
        task: &mut Task,
        regions: Vec<&(Formula, T)>,
        conditions: &[Formula],
    ) -> Searched<Cases<T>> {
        if regions.iter().all(|(_, value)| *value == regions[0].1) {
            return Ok(Cases::One(regions[0].1.clone()));
        }
        let mut splits = Vec::new();
        'conditions: for &condition in conditions {
            let mut sides = [Vec::new(), Vec::new()];
            for &region in &regions {
                let Some(truth) = self.truth(task, region.0, condition)? else { continue 'conditions };
                sides[usize::from(!truth)].push(region);
            }
            splits.extend(sides.iter().all(|side| !side.is_empty()).then_some((condition, sides)));
        }
        let cost = |(_, sides): &(Formula, [Vec<&(Formula, T)>; 2])| {
            let [left, right] =
                sides.each_ref().map(|side| side.iter().map(|(_, value)| value).collect::<HashSet<_>>().len());
            (left + right, left.max(right))
        };
        let (condition, [then, otherwise]) =
            splits.into_iter().min_by_key(cost).ok_or(Stuck::TooMany("regions of the parameters"))?;
        let sides = [self.tell_apart(task, then, conditions)?, self.tell_apart(task, otherwise, conditions)?];
        Ok(Cases::Split(condition, Box::new(sides)))
    }
}
