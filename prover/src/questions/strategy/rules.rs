//! The rules of a strategy as text, and a rule that fits a list of states and moves.

use crate::evaluate::places;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::{Action, Cell, Items, Kind, Program, Slot};
use std::collections::{BTreeMap, BTreeSet};

/// For the first slot of each part of a variable that has a rule: the text of each of its cells. A part is a `perm` or
/// one cell.
pub type Rules = BTreeMap<Slot, Vec<String>>;

/// The values of all cells, where they are set, and the move that is made there.
pub struct Sample {
    pub state: Vec<Option<Rational>>,
    pub value: Rational,
}

pub fn written(program: &Program, name: &str, rules: &Rules) -> String {
    let mut rules = rules.clone();
    let clauses = program.statements.iter().flat_map(|statement| match &statement.action {
        Action::Choose(clauses) => &clauses[..],
        _ => &[],
    });
    // A variable needs a rule even if no play gets to where it is chosen.
    let moves = clauses.flat_map(Items::as_written).filter(|one| one.odds.is_none());
    for variable in moves.map(|one| &program.variables[one.place.variable]) {
        if rules.range(variable.slot..variable.slot + variable.ty.width()).next().is_none() {
            let cell = program.cell_at(variable.slot).expect("a variable has cells");
            let low = cell.domain.low.map_or(Rational::ZERO, |low| program.memory.numbers.value(low));
            let values = (0..cell.domain.perm.max(1)).map(|at| constant(program, cell, &(&low + Rational::from(at))));
            rules.insert(variable.slot, values.collect());
        }
    }
    let line = |(&slot, texts): (&Slot, &Vec<String>)| {
        let cells = &program.cells[program.cells.partition_point(|cell| cell.slot < slot)..][..texts.len()];
        match cells[0].domain.perm {
            0 => format!("  {} = {};\n", program.cell_name(&cells[0]), texts[0]),
            _ => format!("  {} = [{}];\n", perm_name(program, cells), texts.join(", ")),
        }
    };
    format!("strategy {name} {{\n{}}}\n", rules.iter().map(line).collect::<String>())
}

fn perm_name(program: &Program, cells: &[Cell]) -> String {
    let name = if cells.len() == 1 { program.cell_name(&cells[0]) } else { return places::name(program, cells).0 };
    name.trim_end_matches("[1]").to_owned()
}

pub fn constant(program: &Program, cell: &Cell, value: &Rational) -> String {
    let names = program.variables[cell.variable].ty.enumeration.map(|names| &program.enums[names]);
    let named = names.and_then(|names| names.get(usize::try_from(value.floor()).ok()?.checked_sub(1)?));
    match named {
        Some(name) => name.clone(),
        None if cell.domain.kind == Kind::Bool => (*value == Rational::ONE).to_string(),
        None => value.to_string(),
    }
}

/// A decision tree that gives each sample its value. `None` if two with other values differ in no cell that both have.
pub fn fitted(program: &Program, target: &Cell, samples: &[&Sample]) -> Option<String> {
    if let Some(text) = without_cases(program, target, samples) {
        return Some(text);
    }
    let mut tests = Vec::new();
    for number in (0..program.cells.len()).filter(|&number| samples.iter().all(|sample| sample.state[number].is_some()))
    {
        tests.extend(best_threshold(samples, number).map(|(impurity, threshold)| (impurity, number, threshold)));
    }
    let (_, number, threshold) = tests.into_iter().min()?;
    let (low, high): (Vec<_>, Vec<_>) =
        samples.iter().partition(|sample| sample.state[number].as_ref() <= Some(threshold));
    let (cell, [low, high]) =
        (&program.cells[number], [fitted(program, target, &low)?, fitted(program, target, &high)?]);
    let (test, then, otherwise) = match cell.domain.kind {
        Kind::Bool => (program.cell_name(cell), high, low),
        _ => (format!("{} <= {}", program.cell_name(cell), constant(program, cell, threshold)), low, high),
    };
    Some(match (&then[..], &otherwise[..]) {
        ("true", "false") => test,
        ("false", "true") if cell.domain.kind == Kind::Bool => format!("!{test}"),
        ("false", "true") => test.replace("<=", ">"),
        _ if then.starts_with("if ") => format!("if {test} then ({then}) else {otherwise}"),
        _ => format!("if {test} then {then} else {otherwise}"),
    })
}

/// A constant, or another cell plus a constant.
fn without_cases(program: &Program, target: &Cell, samples: &[&Sample]) -> Option<String> {
    if samples.iter().all(|sample| sample.value == samples[0].value) {
        return Some(constant(program, target, &samples[0].value));
    }
    let fits = |cell: &Cell| {
        cell.domain.kind <= target.domain.kind && (cell.domain.kind == Kind::Bool) == (target.domain.kind == Kind::Bool)
    };
    program.cells.iter().enumerate().filter(|(_, cell)| fits(cell)).find_map(|(number, cell)| {
        let offset_in = |sample: &Sample| sample.state[number].as_ref().map(|own| &sample.value - own);
        let (offset, name) = (offset_in(samples[0])?, program.cell_name(cell));
        samples.iter().all(|sample| offset_in(sample).as_ref() == Some(&offset)).then(|| {
            match offset.cmp(&Rational::ZERO) {
                std::cmp::Ordering::Equal => name,
                std::cmp::Ordering::Greater => format!("{name} + {offset}"),
                std::cmp::Ordering::Less => format!("{name} - {}", -offset.clone()),
            }
        })
    })
}

/// The value of a cell at which to split, so that few pairs of samples on one side have different moves.
fn best_threshold<'s>(samples: &[&'s Sample], cell: usize) -> Option<(u64, &'s Rational)> {
    let mut by_value = BTreeMap::<&Rational, BTreeMap<&Rational, u64>>::new();
    let (mut low, mut high) = (BTreeMap::new(), BTreeMap::new());
    for sample in samples {
        *by_value.entry(sample.state[cell].as_ref()?).or_default().entry(&sample.value).or_default() += 1;
        *high.entry(&sample.value).or_insert(0) += 1;
    }
    by_value.pop_last();
    let impurity = |side: &BTreeMap<&Rational, u64>| {
        let (count, alike) = (side.values().sum::<u64>(), side.values().map(|count| count * count).sum::<u64>());
        (count * count - alike) * 1024 / count
    };
    let splits = by_value.into_iter().map(|(threshold, counts)| {
        for (value, count) in counts {
            *low.entry(value).or_insert(0) += count;
            *high.entry(value).or_insert(count) -= count;
        }
        (impurity(&low) + impurity(&high), threshold)
    });
    splits.collect::<BTreeSet<_>>().pop_first()
}
