//! Looks for the shortest way to say a condition, which is known exactly or by examples.

use super::covering::{Examples, Word, cover};
use crate::engines::symbolic::pieces::Pieces;
use crate::engines::symbolic::task::Task;
use crate::messages::notation::printer::Printer;
use crate::smt::model::Model;
use crate::smt::regions::Region;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{FALSE, Formula, TRUE};
use crate::tuning;

/// A place, and whether the condition holds there.
pub type Example = (Model, bool);

pub fn text(task: &mut Task, formula: Formula) -> String {
    Printer::new(&mut task.smt).for_a_claim().formula(formula)
}

/// The length of each text. `x == 0` counts for less than `x <= 0`, where both would do, and a sum for more than its
/// letters, since `a == b && c == 0` is plainer than a sum that happens to say the same.
fn lengths(task: &mut Task, formulas: &[Formula]) -> Vec<usize> {
    let mut printer = Printer::new(&mut task.smt).for_a_claim();
    let length = |text: String| {
        let sums = text.matches(" + ").count() + text.matches(" - ").count();
        2 * (text.len() + " && ".len() + 8 * sums) - text.matches("==").count()
    };
    formulas.iter().map(|&formula| length(printer.formula(formula))).collect()
}

fn shortest(task: &mut Task, formulas: &[Formula]) -> Option<Formula> {
    lengths(task, formulas).into_iter().zip(formulas).min_by_key(|(length, _)| *length).map(|(_, &formula)| formula)
}

pub fn either(task: &mut Task, conjunctions: &[Vec<Formula>]) -> Formula {
    let each: Vec<_> = conjunctions.iter().map(|parts| task.smt.all(parts.iter().copied())).collect();
    task.smt.any(each)
}

/// A short formula made of some comparisons and their negations, in which `mistakes` finds none.
pub fn fitted(
    task: &mut Task,
    comparisons: &[Formula],
    mut mistakes: impl FnMut(&mut Task, Formula) -> Searched<Vec<Example>>,
) -> Searched<Option<Formula>> {
    let mut literals: Vec<_> = comparisons.iter().flat_map(|&comparison| [comparison, !comparison]).collect();
    literals.sort();
    literals.dedup();
    let word = |length| Word { holds_in: Examples::default(), length };
    let mut words: Vec<_> = lengths(task, &literals).into_iter().map(word).collect();
    let (mut inside, mut outside, mut count, mut guess) = (Examples::default(), Examples::default(), 0, TRUE);
    for _ in 0..tuning::MOST_ROUNDS_OF_FITTING {
        let examples = mistakes(task, guess)?;
        if examples.is_empty() {
            return Ok(Some(guess));
        }
        for (mut model, holds) in examples {
            for (word, &literal) in words.iter_mut().zip(&literals) {
                word.holds_in.record(count, task.smt.holds(&mut model, literal));
            }
            inside.record(count, holds);
            outside.record(count, !holds);
            count += 1;
        }
        let mut forms = Vec::new();
        for (wanted, unwanted, is_negated) in [(&inside, &outside, false), (&outside, &inside, true)] {
            let Some(numbers) = cover(&words, wanted, unwanted) else { continue };
            let parts = |own: &Vec<usize>| own.iter().map(|&number| literals[number]).collect();
            let conjunctions: Vec<_> = numbers.iter().map(parts).collect();
            forms.extend(
                [either(task, &conjunctions), task.smt.of_cubes(&conjunctions)].map(|form| form.negated_if(is_negated)),
            );
        }
        let Some(next) = shortest(task, &forms) else { break };
        guess = next;
    }
    Ok(None)
}

/// An equivalent formula, within what the task assumes. It starts a new allowance of work.
pub fn shortened(task: &mut Task, formula: Formula) -> Searched<Formula> {
    task.smt.spend(0)?;
    let mut forms = vec![formula];
    if formula != TRUE && formula != FALSE {
        task.smt.allow(2);
        // A search that gets stuck leaves the forms that it has found by then.
        let _ = add_forms(task, formula, &mut forms);
    }
    task.smt.allow(16);
    Ok(shortest(task, &forms).unwrap_or(formula))
}

fn add_forms(task: &mut Task, formula: Formula, forms: &mut Vec<Formula>) -> Searched<()> {
    let mut comparisons = Vec::new();
    for is_negated in [false, true] {
        let Some(cubes) = task.smt.cubes(formula.negated_if(is_negated))? else { continue };
        let own = [either(task, &cubes), task.smt.of_cubes(&cubes)];
        task.smt.spend(0)?;
        forms.extend(own.map(|form| form.negated_if(is_negated)));
        comparisons.extend(cubes.concat());
    }
    if let Some(&constant) = forms.iter().find(|&&form| form == TRUE || form == FALSE) {
        *forms = vec![constant];
        return Ok(());
    }
    for comparison in comparisons.clone() {
        let Some(inequality) = task.smt.as_inequality(comparison) else { continue };
        let (side, zero) = (task.smt.sum(inequality.sum.constant, inequality.sum.parts), task.smt.constant(0));
        comparisons.extend([task.smt.equal(side, zero), task.smt.at_least(zero, side), task.smt.at_least(side, zero)]);
    }
    let fit = fitted(task, &comparisons, |task, guess| {
        let mut examples = Vec::new();
        for holds in [true, false] {
            let differs = task.smt.all([formula.negated_if(!holds), guess.negated_if(holds)]);
            examples.extend(task.smt.model(differs)?.map(|model| (model, holds)));
        }
        Ok(examples)
    })?;
    task.smt.spend(0)?;
    forms.extend(fit);
    Ok(())
}

/// Puts its value for each term of a piece that has only one, within what the task assumes.
pub fn with_constants(task: &mut Task, (guard, terms): &mut Region) -> Searched<()> {
    let Some(mut model) = task.smt.model(*guard).or_else(Stuck::none_if_too_hard)? else { return Ok(()) };
    let free = task.free_cells(terms);
    for term in terms.iter_mut().filter(|term| !free.contains(term)) {
        let value = task.smt.constants(&mut model, &[*term])[0];
        let differs = [*guard, !task.smt.equal(*term, value)];
        let differs = task.smt.all(differs);
        if task.smt.decide(differs)? == FALSE {
            *term = value;
        }
    }
    Ok(())
}

/// The same set with short guards, and without the pieces that others hold.
pub fn without_repeats(task: &mut Task, pieces: Pieces) -> Searched<Pieces> {
    let mut pieces = task.tidy_pieces(pieces)?;
    // A piece with free cells takes in its own boundary, which elimination lists apart.
    let (whole, outcome) = (task.in_pieces(&pieces), task.outcome.clone());
    for (guard, terms) in &mut pieces {
        if !task.free_cells(terms).is_empty() {
            let grown = [task.smt.replace(whole, &outcome, terms), task.typed_outcome(terms)];
            *guard = task.smt.all(grown);
        }
    }
    pieces.sort_by_key(|(_, terms)| std::cmp::Reverse(task.free_cells(terms).len()));
    for at in (0..pieces.len()).rev() {
        let (guard, terms) = pieces.remove(at);
        let alone = [task.in_piece(&(guard, terms.clone())), !task.in_pieces(&pieces)];
        let alone = task.smt.all(alone);
        if task.smt.decide(alone)? != FALSE {
            pieces.insert(at, (guard, terms));
        }
    }
    pieces.into_iter().map(|(guard, terms)| Ok((shortened(task, guard)?, terms))).collect()
}
