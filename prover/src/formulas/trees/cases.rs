//! Values that depend on the parameters, as decision trees.

use crate::formulas::arithmetic::terms::{FALSE, Formula, TRUE};
use crate::formulas::lab::{Lab, Searched, Stuck};
use foldhash::{HashMap, HashSet};
use std::hash::Hash;

/// A value that takes more regions than this is left to the general search.
const MOST_REGIONS: usize = 256;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Cases<T> {
    One(T),
    /// The value where a condition holds, and where it fails.
    Split(Formula, Box<[Cases<T>; 2]>),
}

impl<T> Cases<T> {
    pub fn within(&self, region: &mut Region) -> Searched<&T> {
        match self {
            Cases::One(value) => Ok(value),
            Cases::Split(condition, sides) => sides[usize::from(!region.holds(*condition)?)].within(region),
        }
    }

    pub fn formula(&self, lab: &mut Lab, of: &mut impl FnMut(&mut Lab, &T) -> Formula) -> Formula {
        self.fold(lab, of, &|lab, condition, then, otherwise| lab.terms.branch(condition, then, otherwise))
    }

    pub fn fold<U>(
        &self,
        lab: &mut Lab,
        of: &mut impl FnMut(&mut Lab, &T) -> U,
        join: &impl Fn(&mut Lab, Formula, U, U) -> U,
    ) -> U {
        match self {
            Cases::One(value) => of(lab, value),
            Cases::Split(condition, sides) => {
                let (then, otherwise) = (sides[0].fold(lab, of, join), sides[1].fold(lab, of, join));
                join(lab, *condition, then, otherwise)
            }
        }
    }
}

/// Which formulas are possible in a case, so that the solver is asked each question once.
#[derive(Default)]
pub struct Facts(HashMap<Formula, bool>);

/// The cases that meet a formula. It shrinks until it decides whatever is asked of it.
pub struct Region<'r, 'p> {
    pub lab: &'r mut Lab<'p>,
    facts: &'r mut Facts,
    formula: Formula,
    /// The parts that have been cut off, and the conditions that did so.
    pending: Vec<Formula>,
    conditions: Vec<Formula>,
}

impl Region<'_, '_> {
    pub fn holds(&mut self, condition: Formula) -> Searched<bool> {
        if let Some(truth) = self.facts.truth(self.lab, self.formula, condition)? {
            return Ok(truth);
        }
        self.pending.push(self.lab.all([self.formula, !condition]));
        self.formula = self.lab.all([self.formula, condition]);
        if !self.conditions.contains(&condition) {
            self.conditions.push(condition);
        }
        Ok(true)
    }
}

impl Facts {
    fn is_possible(&mut self, lab: &mut Lab, formulas: [Formula; 2]) -> Searched<bool> {
        let formula = lab.all(formulas);
        if let Some(&known) = self.0.get(&formula) {
            return Ok(known);
        }
        let is_possible = lab.model(formula)?.is_some();
        self.0.insert(formula, is_possible);
        Ok(is_possible)
    }

    /// The truth of a condition, if it is the same throughout a region.
    pub fn truth(&mut self, lab: &mut Lab, region: Formula, condition: Formula) -> Searched<Option<bool>> {
        if condition == TRUE || condition == FALSE {
            return Ok(Some(condition == TRUE));
        }
        for region in [TRUE, region] {
            for truth in [true, false] {
                if !self.is_possible(lab, [region, condition.negated_if(truth)])? {
                    return Ok(Some(truth));
                }
            }
        }
        Ok(None)
    }

    /// Works a value out once for each region in which it goes another way.
    pub fn by_cases<'p, T: Clone + Eq + Hash>(
        &mut self,
        lab: &mut Lab<'p>,
        mut value: impl FnMut(&mut Region<'_, 'p>) -> Searched<T>,
    ) -> Searched<Cases<T>> {
        let mut region = Region { lab, facts: self, formula: TRUE, pending: vec![TRUE], conditions: Vec::new() };
        let mut found = Vec::new();
        while let Some(formula) = region.pending.pop() {
            if found.len() == MOST_REGIONS {
                return Err(Stuck::TooHard);
            }
            region.formula = formula;
            let value = value(&mut region)?;
            found.push((region.formula, value));
        }
        let conditions = region.conditions;
        self.tell_apart(lab, found.iter().collect(), &conditions)
    }

    /// A small tree for the values of some regions. Without this, a subgame would inherit every split below it.
    fn tell_apart<T: Clone + Eq + Hash>(
        &mut self,
        lab: &mut Lab,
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
                let Some(truth) = self.truth(lab, region.0, condition)? else { continue 'conditions };
                sides[usize::from(!truth)].push(region);
            }
            splits.extend(sides.iter().all(|side| !side.is_empty()).then_some((condition, sides)));
        }
        let cost = |(_, sides): &(Formula, [Vec<&(Formula, T)>; 2])| {
            let [left, right] =
                sides.each_ref().map(|side| side.iter().map(|(_, value)| value).collect::<HashSet<_>>().len());
            (left + right, left.max(right))
        };
        let (condition, [then, otherwise]) = splits.into_iter().min_by_key(cost).ok_or(Stuck::TooHard)?;
        let sides = [self.tell_apart(lab, then, conditions)?, self.tell_apart(lab, otherwise, conditions)?];
        Ok(Cases::Split(condition, Box::new(sides)))
    }
}
