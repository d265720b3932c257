//! Conditions that are read off from concrete cases: all of a finite claim's, or some small ones of any other.

use super::shortening::{either, fitted};
use crate::evaluate::case::Case;
use crate::evaluate::reads::Reads;
use crate::formulas::arithmetic::model::Model;
use crate::formulas::arithmetic::terms::{Formula, Id, TRUE};
use crate::formulas::lab::{Lab, Searched};
use mpl_cert_format::number::{Operator, Rational};
use mpl_cert_format::program::{Kind, Role};
use std::collections::{BTreeMap, BTreeSet};

const MOST_IN_THE_GRID: usize = 600;
const DRAWN: usize = 128;
/// So many of the cases that a guess gets wrong are added to its examples at once.
const MOST_LESSONS: usize = 48;
const MOST_THRESHOLDS: usize = 128;

/// All cases near the smallest, where the exceptions lie, and some further out.
pub fn small_cases(lab: &mut Lab) -> Searched<Vec<Case>> {
    let (mut models, read) = (lab.draw(DRAWN, 1)?, Reads::new(lab.program).of_mechanism());
    let mut cells = lab.case_cells();
    cells.retain(|(number, cell)| cell.role == Role::Param || read.contains(*number));
    let fits = |width: &usize| width.checked_pow(cells.len() as u32).is_some_and(|count| count <= MOST_IN_THE_GRID);
    let (width, mut grid) = ((1..=24).rfind(fits).unwrap_or(1), Vec::from_iter(lab.small_model(TRUE)?));
    for variable in cells.iter().map(|(_, cell)| lab.start[&cell.slot]) {
        let below = if lab.terms.range(variable).low.is_some() { 0 } else { width / 4 };
        let range = lab.terms.range(variable);
        for mut model in std::mem::take(&mut grid) {
            let lowest = lab.value(&mut model, variable) - Rational::from(below);
            let values = (0..width).map(|step| &lowest + Rational::from(step));
            for value in values.filter(|value| range.high.iter().all(|high| value <= high)) {
                model.set(variable, value);
                grid.push(model.clone());
            }
        }
    }
    models.extend(grid);
    models.retain_mut(|model| lab.holds(model, lab.background));
    let mut cases: Vec<_> = models.iter_mut().map(|model| lab.case_of(model)).collect();
    cases.sort_by_cached_key(Case::rank);
    cases.dedup();
    Ok(cases)
}

fn variables_of<'c>(lab: &Lab, case: &'c Case) -> impl Iterator<Item = (Id, &'c Rational)> {
    case.0.iter().map(|(&cell, value)| (lab.start[&lab.program.cells[cell].slot], value))
}

/// A formula that holds in just the marked ones of some cases.
pub fn telling_apart(lab: &mut Lab, cases: &[(&Case, bool)]) -> Searched<Formula> {
    let comparisons = comparisons(lab, cases);
    let fit = fitted(lab, &comparisons, |lab, guess| {
        let model = |case: &Case| Model::new(variables_of(lab, case).map(|(id, value)| (id, value.clone())));
        let wrong: Vec<_> = cases.iter().filter(|(case, holds)| lab.holds(&mut model(case), guess) != *holds).collect();
        let spread = wrong.iter().step_by(wrong.len().div_ceil(MOST_LESSONS).max(1));
        Ok(spread.map(|(case, holds)| (model(case), *holds)).collect())
    })?;
    if let Some(fit) = fit {
        return Ok(fit);
    }
    let lists_marked = 2 * cases.iter().filter(|(_, holds)| *holds).count() <= cases.len();
    let mut listed = Vec::new();
    for (case, _) in cases.iter().filter(|(_, holds)| *holds == lists_marked) {
        let (variables, values): (Vec<_>, Vec<_>) = variables_of(lab, case).unzip();
        let values: Vec<_> = values.into_iter().map(|value| lab.terms.constant(value.clone())).collect();
        listed.push(vec![lab.same(&variables, &values)]);
    }
    Ok(either(lab, &listed).negated_if(!lists_marked))
}

/// The comparisons that a person might try on the variables in which some cases differ.
fn comparisons(lab: &mut Lab, cases: &[(&Case, bool)]) -> Vec<Formula> {
    let mut seen = BTreeMap::<usize, BTreeSet<&Rational>>::new();
    for (&cell, value) in cases.iter().flat_map(|(case, _)| &case.0) {
        seen.entry(cell).or_default().insert(value);
    }
    seen.retain(|_, values| values.len() > 1);
    let constants: Vec<_> =
        lab.constants_in_source().into_iter().filter(|&constant| constant < 1 << 40).take(8).collect();
    let near: BTreeSet<i64> = constants.iter().chain(&[0, 1]).flat_map(|&at| [at, at + 1, -at, -at - 1]).collect();
    let (mut sides, mut numbers) = (Vec::<(Id, Rational)>::new(), Vec::new());
    for (&cell, values) in &seen {
        let (cell, program) = (lab.program.cells[cell], lab.program);
        let variable = lab.start[&cell.slot];
        sides.extend(values.iter().take(MOST_THRESHOLDS).map(|&value| (variable, value.clone())));
        if cell.domain.kind != Kind::Bool {
            numbers.push(variable);
            sides.extend(near.iter().map(|&constant| (variable, constant.into())));
        }
        if cell.domain.kind == Kind::Int && program.variables[cell.variable].ty.enumeration.is_none() {
            for modulus in (2..=8).take_while(|&modulus| 2 * modulus <= values.len()) {
                let divisor = lab.terms.constant(modulus);
                let remainder = lab.terms.apply(Operator::Mod, variable, divisor);
                sides.extend((0..modulus).map(|value| (remainder, value.into())));
            }
        }
    }
    for (multiples, offsets) in combinations(&numbers, &near) {
        let sum = lab.terms.sum(Rational::ZERO, multiples.into_iter().map(|(id, multiple)| (id, multiple.into())));
        sides.extend(offsets.into_iter().map(|offset| (sum, offset.into())));
    }
    let mut found = Vec::new();
    for (side, value) in sides {
        let value = lab.terms.constant(value);
        found.extend([lab.terms.at_least(side, value), lab.terms.at_least(value, side), lab.terms.equal(side, value)]);
    }
    found
}

/// Small multiples of two or three variables, with the constants to compare their sum with.
type Combination = (Vec<(Id, i64)>, Vec<i64>);

fn combinations(variables: &[Id], constants: &BTreeSet<i64>) -> Vec<Combination> {
    const MOST_PAIRED: usize = 12;
    const MOST_COMBINED: usize = 5;
    let (variables, mut found) = (&variables[..variables.len().min(MOST_PAIRED)], Vec::new());
    for (at, &first) in variables.iter().enumerate() {
        for &second in &variables[..at] {
            found.push((vec![(first, 1), (second, -1)], constants.iter().copied().collect()));
            if variables.len() <= MOST_COMBINED {
                found.push((vec![(first, 1), (second, 1)], constants.iter().copied().collect()));
                found.extend([(1, -2), (2, -1)].map(|(left, right)| (vec![(first, left), (second, right)], vec![0])));
                let thirds = variables.iter().filter(|&&third| third != first && third != second);
                found.extend(thirds.map(|&third| (vec![(first, 1), (second, 1), (third, -1)], vec![0])));
            }
        }
    }
    found
}
