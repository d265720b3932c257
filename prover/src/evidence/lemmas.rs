//! Has each obligation of a proof refuted, and writes the refutations as lemmas.

use super::writer::{Table, Writer, Writing};
use crate::smt::solver::Solver;
use crate::smt::solver::idle::idle_nodes;
use crate::smt::solver::log::Step;
use crate::smt::terms::{FALSE, Formula, Terms};
use crate::tuning;
use mpl_cert_format::formulas::{Goal, Inference, SymbolicProof};
use mpl_cert_format::program::{Claim, Program};
use mpl_check::failure::Checked;
use mpl_check::symbolic::axioms::clause_of;
use mpl_check::symbolic::goals::{Goals, goals};

pub struct Lemmas {
    /// Whether the proof shows that the play of its equilibria ends.
    pub ends: bool,
    /// The obligations for which no lemma was found.
    pub missing: Vec<Goal>,
    pub work: usize,
}

/// What to do after an obligation for which no lemma is found.
#[derive(Clone, Copy, PartialEq)]
pub enum OnFailure {
    Stop,
    GoOn,
}

/// As [`add_lemmas`], for the restated proof if the solver can follow it, and otherwise for the one that was found.
pub fn add_lemmas_to_either(
    program: &Program,
    claim: &Claim,
    restated: Option<SymbolicProof>,
    proof: &mut SymbolicProof,
) -> Checked<Lemmas> {
    if let Some(mut restated) =
        restated.map(|own| SymbolicProof { counterexample: proof.counterexample.clone(), ..own })
        && let Ok(lemmas) = add_lemmas(program, claim, &mut restated, OnFailure::Stop)
        && lemmas.missing.iter().all(|goal| *goal == Goal::Inhabited)
    {
        *proof = restated;
        return Ok(lemmas);
    }
    add_lemmas(program, claim, proof, OnFailure::Stop)
}

/// Gives a proof its lemmas, as far as its obligations hold.
pub fn add_lemmas(
    program: &Program,
    claim: &Claim,
    proof: &mut SymbolicProof,
    on_failure: OnFailure,
) -> Checked<Lemmas> {
    let unproved = SymbolicProof { lemmas: Vec::new(), ..proof.clone() };
    let Goals { rules, obligations, ends } = goals(program, claim, &unproved, 0)?;
    let mut terms = Terms::new(rules.evaluator);
    terms.allow(
        program.memory.numbers.limits.work.saturating_mul(1 + obligations.len() / tuning::OBLIGATIONS_PER_LIMIT),
    );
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
        if on_failure == OnFailure::Stop && missing.iter().any(|goal| *goal != Goal::Inhabited) {
            break;
        }
    }
    terms.spend(0)?;
    (proof.terms, proof.lemmas) = (writer.table.terms, lemmas);
    Ok(Lemmas { ends, missing, work: terms.meter.work })
}

fn refutation(terms: &mut Terms, facts: Vec<Formula>) -> Checked<Option<Vec<Step>>> {
    let idle = idle_nodes(terms, &facts);
    if !idle.is_empty()
        && let Some(steps) = refutation_by(Solver::ignoring(idle), terms, &facts)?
    {
        return Ok(Some(steps));
    }
    refutation_by(Solver::default(), terms, &facts)
}

fn refutation_by(mut solver: Solver, terms: &mut Terms, facts: &[Formula]) -> Checked<Option<Vec<Step>>> {
    facts.iter().for_each(|&fact| solver.assert(terms, fact));
    solver.solve(terms)?;
    let Some(outline) = solver.refutation() else { return Ok(None) };
    let (mut steps, mut places) = (Vec::new(), Vec::new());
    for step in outline {
        match step {
            Step::Products(clause, recipe) => {
                let inequalities: Vec<_> = clause.iter().map(|&formula| !formula).collect();
                let Some(inner) = Solver::following(terms, &inequalities, &recipe)? else { return Ok(None) };
                append_as_clause(terms, &mut steps, inner, &clause)?;
            }
            Step::Resolve(clause, cited) => {
                steps.push(Step::Resolve(clause, cited.iter().map(|&at| places[at]).collect()))
            }
            other => steps.push(other),
        }
        places.push(steps.len() - 1);
    }
    Ok(Some(steps))
}

/// Turns a refutation of a clause's negation into steps that end in the clause: each resolvent gains its formulas.
fn append_as_clause(
    terms: &mut Terms,
    steps: &mut Vec<Step>,
    refutation: Vec<Step>,
    clause: &[Formula],
) -> Checked<()> {
    // For each step of the refutation, its place and its clause, unless it is one of the negations.
    let mut added = Vec::<Option<(usize, Vec<Formula>)>>::new();
    for step in refutation {
        let (own, step) = match step {
            Step::Axiom(axiom) => (clause_of(&mut terms.evaluator.terms, axiom)?, step),
            Step::Farkas(ref multiples) => (multiples.iter().map(|&(_, formula)| !formula).collect(), step),
            Step::Resolve(own, cited) => {
                let (own, mut chain) = ([&own[..], clause].concat(), Vec::new());
                let mut failing = [&own[..], &[FALSE]].concat();
                for (place, premise) in cited.iter().filter_map(|&at| added[at].as_ref()) {
                    chain.push(*place);
                    let Some(&forced) = premise.iter().find(|formula| !failing.contains(formula)) else { break };
                    failing.push(!forced);
                }
                (own.clone(), Step::Resolve(own, chain))
            }
            Step::Given(_) | Step::Products(..) => {
                added.push(None);
                continue;
            }
        };
        added.push(Some((steps.len(), own)));
        steps.push(step);
    }
    Ok(())
}

fn written(step: Step, writer: &mut Writer, terms: &mut Terms) -> Inference {
    match step {
        Step::Products(..) => unreachable!("a refutation has its recipes worked out"),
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
