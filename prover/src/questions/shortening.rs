//! Looks for the shortest way to say a condition, which is known exactly or by examples.

use super::covering::{Examples, Word, cover};
use crate::formulas::arithmetic::model::Model;
use crate::formulas::arithmetic::terms::{FALSE, Formula, TRUE};
use crate::formulas::lab::{Lab, Pieces, Region, Searched, Stuck};
use crate::formulas::notation::printer::Printer;

const MOST_ROUNDS: usize = 64;

/// A place, and whether the condition holds there.
pub type Example = (Model, bool);

pub fn text(lab: &mut Lab, formula: Formula) -> String {
    Printer::new(&mut lab.terms).for_a_claim().formula(formula)
}

/// The length of each text. `x == 0` counts for less than `x <= 0`, where both would do, and a sum for more than its
/// letters, since `a == b && c == 0` is plainer than a sum that happens to say the same.
fn lengths(lab: &mut Lab, formulas: &[Formula]) -> Vec<usize> {
    let mut printer = Printer::new(&mut lab.terms).for_a_claim();
    let length = |text: String| {
        let sums = text.matches(" + ").count() + text.matches(" - ").count();
        2 * (text.len() + " && ".len() + 8 * sums) - text.matches("==").count()
    };
    formulas.iter().map(|&formula| length(printer.formula(formula))).collect()
}

fn shortest(lab: &mut Lab, formulas: &[Formula]) -> Option<Formula> {
    lengths(lab, formulas).into_iter().zip(formulas).min_by_key(|(length, _)| *length).map(|(_, &formula)| formula)
}

pub fn either(lab: &mut Lab, conjunctions: &[Vec<Formula>]) -> Formula {
    let each: Vec<_> = conjunctions.iter().map(|parts| lab.all(parts.iter().copied())).collect();
    lab.any(each)
}

/// A short formula made of some comparisons and their negations, in which `mistakes` finds none.
pub fn fitted(
    lab: &mut Lab,
    comparisons: &[Formula],
    mut mistakes: impl FnMut(&mut Lab, Formula) -> Searched<Vec<Example>>,
) -> Searched<Option<Formula>> {
    let mut literals: Vec<_> = comparisons.iter().flat_map(|&comparison| [comparison, !comparison]).collect();
    literals.sort();
    literals.dedup();
    let word = |length| Word { holds_in: Examples::default(), length };
    let mut words: Vec<_> = lengths(lab, &literals).into_iter().map(word).collect();
    let (mut inside, mut outside, mut count, mut guess) = (Examples::default(), Examples::default(), 0, TRUE);
    for _ in 0..MOST_ROUNDS {
        let examples = mistakes(lab, guess)?;
        if examples.is_empty() {
            return Ok(Some(guess));
        }
        for (mut model, holds) in examples {
            for (word, &literal) in words.iter_mut().zip(&literals) {
                word.holds_in.record(count, lab.holds(&mut model, literal));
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
                [either(lab, &conjunctions), lab.of_cubes(&conjunctions)].map(|form| form.negated_if(is_negated)),
            );
        }
        let Some(next) = shortest(lab, &forms) else { break };
        guess = next;
    }
    Ok(None)
}

/// An equivalent formula, within what the lab assumes. It starts a new allowance of work.
pub fn shortened(lab: &mut Lab, formula: Formula) -> Searched<Formula> {
    lab.terms.spend(0)?;
    let mut forms = vec![formula];
    if formula != TRUE && formula != FALSE {
        lab.allow(2);
        // A search that gets stuck leaves the forms that it has found by then.
        let _ = add_forms(lab, formula, &mut forms);
    }
    lab.allow(16);
    Ok(shortest(lab, &forms).unwrap_or(formula))
}

fn add_forms(lab: &mut Lab, formula: Formula, forms: &mut Vec<Formula>) -> Searched<()> {
    let mut comparisons = Vec::new();
    for is_negated in [false, true] {
        let Some(cubes) = lab.cubes(formula.negated_if(is_negated))? else { continue };
        let own = [either(lab, &cubes), lab.of_cubes(&cubes)];
        lab.terms.spend(0)?;
        forms.extend(own.map(|form| form.negated_if(is_negated)));
        comparisons.extend(cubes.concat());
    }
    if let Some(&constant) = forms.iter().find(|&&form| form == TRUE || form == FALSE) {
        *forms = vec![constant];
        return Ok(());
    }
    for comparison in comparisons.clone() {
        let Some(inequality) = lab.terms.as_inequality(comparison) else { continue };
        let (side, zero) = (lab.terms.sum(inequality.sum.constant, inequality.sum.parts), lab.terms.constant(0));
        comparisons.extend([
            lab.terms.equal(side, zero),
            lab.terms.at_least(zero, side),
            lab.terms.at_least(side, zero),
        ]);
    }
    let fit = fitted(lab, &comparisons, |lab, guess| {
        let mut examples = Vec::new();
        for holds in [true, false] {
            let differs = lab.all([formula.negated_if(!holds), guess.negated_if(holds)]);
            examples.extend(lab.model(differs)?.map(|model| (model, holds)));
        }
        Ok(examples)
    })?;
    lab.terms.spend(0)?;
    forms.extend(fit);
    Ok(())
}

/// Puts its value for each term of a piece that has only one, within what the lab assumes.
pub fn with_constants(lab: &mut Lab, (guard, terms): &mut Region) -> Searched<()> {
    let Some(mut model) = lab.model(*guard).or_else(Stuck::none_if_too_hard)? else { return Ok(()) };
    let free = lab.free_cells(terms);
    for term in terms.iter_mut().filter(|term| !free.contains(term)) {
        let value = lab.constants(&mut model, &[*term])[0];
        let differs = [*guard, !lab.terms.equal(*term, value)];
        let differs = lab.all(differs);
        if lab.decide(differs)? == FALSE {
            *term = value;
        }
    }
    Ok(())
}

/// The same set with short guards, and without the pieces that others hold.
pub fn without_repeats(lab: &mut Lab, pieces: Pieces) -> Searched<Pieces> {
    let mut pieces = lab.tidy_pieces(pieces)?;
    // A piece with free cells takes in its own boundary, which elimination lists apart.
    let (whole, outcome) = (lab.in_pieces(&pieces), lab.outcome.clone());
    for (guard, terms) in &mut pieces {
        if !lab.free_cells(terms).is_empty() {
            let grown = [lab.replace(whole, &outcome, terms), lab.typed_outcome(terms)];
            *guard = lab.all(grown);
        }
    }
    pieces.sort_by_key(|(_, terms)| std::cmp::Reverse(lab.free_cells(terms).len()));
    for at in (0..pieces.len()).rev() {
        let (guard, terms) = pieces.remove(at);
        let alone = [lab.in_piece(&(guard, terms.clone())), !lab.in_pieces(&pieces)];
        let alone = lab.all(alone);
        if lab.decide(alone)? != FALSE {
            pieces.insert(at, (guard, terms));
        }
    }
    pieces.into_iter().map(|(guard, terms)| Ok((shortened(lab, guard)?, terms))).collect()
}
