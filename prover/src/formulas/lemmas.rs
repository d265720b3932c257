//! Has each obligation of a proof refuted, and writes the refutations as lemmas.

use super::arithmetic::solver::log::Step;
use super::arithmetic::solver::{Answer, Solver};
use super::arithmetic::terms::{Formula, Terms};
use super::writer::{Table, Writer, Writing};
use mpl_cert_format::formulas::{Goal, Inference, SymbolicProof};
use mpl_cert_format::program::{Claim, Program};
use mpl_check::failure::Checked;
use mpl_check::symbolic::goals::{Goals, goals};

pub struct Lemmas {
    /// Whether the proof shows that the play of its equilibria ends.
    pub ends: bool,
    /// The obligations for which no lemma was found.
    pub missing: Vec<Goal>,
}

/// Gives a proof its lemmas, as far as its obligations hold.
pub fn add_lemmas(program: &Program, claim: &Claim, proof: &mut SymbolicProof) -> Checked<Lemmas> {
    let unproved = SymbolicProof { lemmas: Vec::new(), ..proof.clone() };
    let Goals { rules, obligations, ends } = goals(program, claim, &unproved, 0)?;
    let mut terms = Terms::new(rules.evaluator);
    let mut writer = Writer::new(Table::new(unproved.terms.clone()), &terms);
    let (mut lemmas, mut missing) = (Vec::new(), Vec::new());
    for obligation in obligations.iter().filter(|obligation| !obligation.is_plain()) {
        match refutation(&mut terms, obligation.negation().collect())? {
            Some(steps) => {
                let lemma = steps.into_iter().map(|step| written(step, &mut writer, &mut terms));
                lemmas.push((obligation.goal, lemma.collect()));
            }
            None => missing.push(obligation.goal),
        }
    }
    terms.spend(0)?;
    (proof.terms, proof.lemmas) = (writer.table.terms, lemmas);
    Ok(Lemmas { ends, missing })
}

fn refutation(terms: &mut Terms, facts: Vec<Formula>) -> Checked<Option<Vec<Step>>> {
    let mut solver = Solver::default();
    facts.into_iter().for_each(|fact| solver.assert(terms, fact));
    Ok(matches!(solver.solve(terms)?, Answer::Unsatisfiable).then(|| solver.refutation()).flatten())
}

fn written(step: Step, writer: &mut Writer, terms: &mut Terms) -> Inference {
    match step {
        Step::Given(fact) => Inference::Given(writer.formula(terms, fact)),
        Step::Axiom(axiom) => {
            let Ok(axiom) = axiom.translate(&mut Writing(writer, terms));
            Inference::Axiom(axiom)
        }
        Step::Farkas(multiples) => Inference::Farkas(
            multiples.into_iter().map(|(multiple, atom)| (multiple.to_string(), writer.formula(terms, atom))).collect(),
        ),
        Step::Resolve(clause, cited) => {
            Inference::Resolve(clause.into_iter().map(|formula| writer.formula(terms, formula)).collect(), cited)
        }
    }
}
