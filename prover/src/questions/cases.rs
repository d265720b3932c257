//! Conditions that are read off from concrete cases: all of a finite claim's, or some small ones of any other.

use crate::engines::symbolic::task::Task;
use crate::evaluate::case::Case;
use crate::simplify::shortening::{either, fitted};
use crate::smt::model::Model;
use crate::smt::stuck::Searched;
use crate::smt::terms::{Formula, Id};
use crate::tuning;
use mpl_cert_format::number::{Operator, Rational};
use mpl_cert_format::program::Kind;
use std::collections::{BTreeMap, BTreeSet};

fn variables_of<'c>(task: &Task, case: &'c Case) -> impl Iterator<Item = (Id, &'c Rational)> {
    case.0.iter().map(|(&cell, value)| (task.start[&task.program.cells[cell].slot], value))
}

/// A formula that holds in just the marked ones of some cases.
pub fn telling_apart(task: &mut Task, cases: &[(&Case, bool)]) -> Searched<Formula> {
    let comparisons = comparisons(task, cases);
    let fit = fitted(task, &comparisons, |task, guess| {
        let model = |case: &Case| Model::new(variables_of(task, case).map(|(id, value)| (id, value.clone())));
        let wrong: Vec<_> =
            cases.iter().filter(|(case, holds)| task.smt.holds(&mut model(case), guess) != *holds).collect();
        let spread = wrong.iter().step_by(wrong.len().div_ceil(tuning::MOST_LESSONS).max(1));
        Ok(spread.map(|(case, holds)| (model(case), *holds)).collect())
    })?;
    if let Some(fit) = fit {
        return Ok(fit);
    }
    let lists_marked = 2 * cases.iter().filter(|(_, holds)| *holds).count() <= cases.len();
    let mut listed = Vec::new();
    for (case, _) in cases.iter().filter(|(_, holds)| *holds == lists_marked) {
        let (variables, values): (Vec<_>, Vec<_>) = variables_of(task, case).unzip();
        let values: Vec<_> = values.into_iter().map(|value| task.smt.constant(value.clone())).collect();
        listed.push(vec![task.smt.same(&variables, &values)]);
    }
    Ok(either(task, &listed).negated_if(!lists_marked))
}

/// The comparisons that a person might try on the variables in which some cases differ.
fn comparisons(task: &mut Task, cases: &[(&Case, bool)]) -> Vec<Formula> {
    let mut seen = BTreeMap::<usize, BTreeSet<&Rational>>::new();
    for (&cell, value) in cases.iter().flat_map(|(case, _)| &case.0) {
        seen.entry(cell).or_default().insert(value);
    }
    seen.retain(|_, values| values.len() > 1);
    let constants: Vec<_> =
        task.constants_in_source().into_iter().filter(|&constant| constant < 1 << 40).take(8).collect();
    let near: BTreeSet<i64> = constants.iter().chain(&[0, 1]).flat_map(|&at| [at, at + 1, -at, -at - 1]).collect();
    let (mut sides, mut numbers) = (Vec::<(Id, Rational)>::new(), Vec::new());
    for (&cell, values) in &seen {
        let (cell, program) = (task.program.cells[cell], task.program);
        let variable = task.start[&cell.slot];
        sides.extend(values.iter().take(tuning::MOST_THRESHOLDS).map(|&value| (variable, value.clone())));
        if cell.domain.kind != Kind::Bool {
            numbers.push(variable);
            sides.extend(near.iter().map(|&constant| (variable, constant.into())));
        }
        if cell.domain.kind == Kind::Int && program.variables[cell.variable].ty.enumeration.is_none() {
            for modulus in (2..=8).take_while(|&modulus| 2 * modulus <= values.len()) {
                let divisor = task.smt.constant(modulus);
                let remainder = task.smt.apply(Operator::Mod, variable, divisor);
                sides.extend((0..modulus).map(|value| (remainder, value.into())));
            }
        }
    }
    for (multiples, offsets) in combinations(&numbers, &near) {
        let sum = task.smt.sum(Rational::ZERO, multiples.into_iter().map(|(id, multiple)| (id, multiple.into())));
        sides.extend(offsets.into_iter().map(|offset| (sum, offset.into())));
    }
    let mut found = Vec::new();
    for (side, value) in sides {
        let value = task.smt.constant(value);
        found.extend([task.smt.at_least(side, value), task.smt.at_least(value, side), task.smt.equal(side, value)]);
    }
    found
}

/// Small multiples of two or three variables, with the constants to compare their sum with.
type Combination = (Vec<(Id, i64)>, Vec<i64>);

fn combinations(variables: &[Id], constants: &BTreeSet<i64>) -> Vec<Combination> {
    let (variables, mut found) = (&variables[..variables.len().min(tuning::MOST_PAIRED_PARAMETERS)], Vec::new());
    for (at, &first) in variables.iter().enumerate() {
        for &second in &variables[..at] {
            found.push((vec![(first, 1), (second, -1)], constants.iter().copied().collect()));
            if variables.len() <= tuning::MOST_COMBINED_PARAMETERS {
                found.push((vec![(first, 1), (second, 1)], constants.iter().copied().collect()));
                found.extend([(1, -2), (2, -1)].map(|(left, right)| (vec![(first, left), (second, right)], vec![0])));
                let thirds = variables.iter().filter(|&&third| third != first && third != second);
                found.extend(thirds.map(|&third| (vec![(first, 1), (second, 1), (third, -1)], vec![0])));
            }
        }
    }
    found
}
