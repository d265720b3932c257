//! The kernel: replays the lemma of an obligation. It multiplies, adds and compares, and never searches.
//!
//! Suppose that the obligation fails at some values of the leaves. Each inference gives a clause that holds at those
//! values, so a lemma that reaches the empty clause shows that there are none.

use super::axioms::{Clause, clause_of};
use super::obligation::Obligation;
use super::terms::{FALSE, Formula, Terms};
use super::written::{Values, numeral};
use crate::failure::{Checked, Condition, require};
use mpl_cert_format::certificate::Number;
use mpl_cert_format::formulas::Inference;
use mpl_cert_format::number::Rational;

/// `values` are those of the certificate's terms, with each leaf standing for itself.
pub fn replay(terms: &mut Terms, values: &Values, obligation: &Obligation, lemma: &[Inference]) -> Checked<()> {
    let facts: foldhash::HashSet<Formula> = obligation.negation().collect();
    let (mut clauses, mut cells) = (Vec::<Clause>::new(), 0);
    for (position, inference) in lemma.iter().enumerate() {
        let clause = match inference {
            Inference::Given(formula) => given(values, &facts, *formula),
            Inference::Axiom(axiom) => axiom.translate(&mut &*values).and_then(|axiom| clause_of(terms, axiom)),
            Inference::Farkas(multiples) => farkas(terms, values, multiples),
            Inference::Resolve(clause, cited) => resolve(terms, values, &clauses, clause, cited),
        };
        let mut clause = clause.map_err(|failure| failure.at(format!("inference {position}")))?;
        clause.retain(|&formula| formula != FALSE);
        cells += 3 + clause.len() / 4;
        terms.meter.spend(1 + clause.len() / 8)?;
        terms.meter.room_for(cells)?;
        clauses.push(clause);
    }
    require(clauses.last().is_some_and(Vec::is_empty), Condition::LemmaUnfinished)
}

fn given(values: &Values, facts: &foldhash::HashSet<Formula>, formula: usize) -> Checked<Clause> {
    let formula = values.formula(formula)?;
    require(facts.contains(&formula), Condition::NotGiven)?;
    Ok(vec![formula])
}

/// Positive multiples of true inequalities never add up to `-1 >= 0` or to `0 > 0`.
fn farkas(terms: &mut Terms, values: &Values, multiples: &[(Number, usize)]) -> Checked<Clause> {
    let (mut summands, mut strict, mut clause) = (Vec::new(), false, Clause::new());
    for (multiplier, formula) in multiples {
        let (multiplier, formula) = (numeral(terms, multiplier)?, values.formula(*formula)?);
        require(multiplier > Rational::ZERO, Condition::MultiplierNotPositive)?;
        let inequality = terms.as_inequality(formula).ok_or(Condition::WrongSort)?;
        strict |= inequality.strict;
        summands.push((terms.sum(inequality.sum.constant, inequality.sum.parts)?, multiplier));
        clause.push(!formula);
    }
    let total = terms.linear(Rational::ZERO, summands)?;
    let absurd = total.constant < Rational::ZERO || strict && total.constant.is_zero();
    require(total.parts.is_empty() && absurd, Condition::NoContradiction)?;
    Ok(clause)
}

/// Suppose that `clause` fails. Each cited clause must then force its one open formula, and the last must fail.
fn resolve(
    terms: &mut Terms,
    values: &Values,
    earlier: &[Clause],
    clause: &[usize],
    cited: &[usize],
) -> Checked<Clause> {
    let clause = clause.iter().map(|&formula| values.formula(formula)).collect::<Checked<Clause>>()?;
    let mut failing: foldhash::HashSet<Formula> = clause.iter().copied().collect();
    for (position, &number) in cited.iter().enumerate() {
        let premise = earlier.get(number).ok_or(Condition::NotEarlier)?;
        terms.meter.spend(1 + premise.len() / 8)?;
        let mut open = premise.iter().copied().filter(|formula| !failing.contains(formula));
        match open.next() {
            None if position + 1 == cited.len() => return Ok(clause),
            Some(forced) if open.all(|other| other == forced) => failing.insert(!forced),
            _ => break,
        };
    }
    Err(Condition::NotForced.into())
}
