//! Whatever is done to a certificate, its verdicts agree with the oracle if it is accepted.

use mpl_cert_format::certificate::Evidence;
use mpl_check::{ClaimReport, Report, Verdict};
use mpl_tests::forge::Forgery;
use mpl_tests::oracle::{self, ClaimJudgement, Expected, Judgement, Value};
use mpl_tests::random::strategies::StrategyProgram;
use mpl_tests::random::{Dice, Program};
use quickcheck::Gen;

const EDITS: [&str; 5] = ["tables", "structure", "bytes", "source", "source and tables"];
const ROUNDS: usize = 4;

/// `MPL_PROGRAMS` asks for a longer run.
fn programs() -> u64 {
    std::env::var("MPL_PROGRAMS").map_or(40, |count| count.parse().expect("MPL_PROGRAMS is a number"))
}

/// `None` for an array with a cell that the case leaves out.
fn value(json: &serde_json::Value) -> Option<Value> {
    match json {
        serde_json::Value::Array(items) => items.iter().map(value).collect::<Option<_>>().map(Value::Array),
        _ => json.as_bool().map(Value::Bool).or(json.as_i64().map(Value::Int)),
    }
}

fn agrees(report: &Report, judgement: &Judgement, by_formulas: bool) -> bool {
    report.claims.iter().zip(&judgement.claims).all(|(claim, judged)| claim_agrees(claim, judged, by_formulas))
}

fn claim_agrees(claim: &ClaimReport, judged: &ClaimJudgement, by_formulas: bool) -> bool {
    match &claim.verdict {
        Verdict::Open => true,
        Verdict::Proved { cases, .. } => match judged.expected {
            Expected::Proved { cases: expected } => cases.map_or(by_formulas, |cases| cases == expected as u64),
            other => other == Expected::Undecided,
        },
        Verdict::Refuted { case, .. } => {
            let case = case.iter().filter_map(|(name, json)| Some((name.clone(), value(json)?))).collect();
            judged.fails_at(&case) != Some(false)
        }
    }
}

#[test]
fn an_accepted_mutant_agrees_with_the_oracle() {
    let mut tally = [[0; 2]; EDITS.len()];
    for seed in 0..programs() {
        let (program, g) = (Program::from_seed(seed), &mut Gen::from_size_and_seed(10, seed));
        let Ok(proof) = mpl_prove::prove(&program.to_string(), &Default::default()) else { continue };
        let (honest, judgement) = (Forgery::from_bytes(&proof.certificate), oracle::judge(&program));
        for (kind, edit) in EDITS.into_iter().enumerate().cycle().take(ROUNDS * EDITS.len()) {
            // One claim at a time, so that the rejection of one does not hide the acceptance of another.
            let mut forgery = honest.clone();
            let kept = g.choose(&honest.certificate.claims).cloned();
            forgery.certificate.claims = kept.into_iter().collect();
            match edit {
                "structure" => forgery.mutate_structure(g),
                "bytes" => forgery.mutate_bytes(g),
                "source" => {}
                _ => forgery.mutate_tables(g),
            }
            let mutant = edit.starts_with("source").then(|| program.mutated(g));
            forgery.certificate.source = mutant.as_ref().unwrap_or(&program).to_string();
            let checked = forgery.check_under(|limits| limits.work = 1 << 20);
            tally[kind][usize::from(checked.is_ok())] += 1;
            if let Ok(report) = checked {
                let judgement = mutant.as_ref().map_or_else(|| judgement.clone(), oracle::judge);
                assert!(agrees(&report, &judgement, false), "seed {seed}, {edit}:\n{report}\n{judgement:?}");
            }
        }
    }
    assert!(tally.as_flattened().iter().all(|&count| count >= 10), "rejected and accepted, by {EDITS:?}: {tally:?}");
}

#[test]
fn an_accepted_mutant_of_a_verdict_on_a_strategy_agrees_with_the_oracle() {
    let mut tally = [0; 2];
    for seed in 0..programs() {
        let (program, g) = (StrategyProgram::from_seed(seed), &mut Gen::from_size_and_seed(10, seed));
        let Ok(proof) = mpl_prove::prove(&program.to_string(), &Default::default()) else { continue };
        let mut honest = Forgery::from_bytes(&proof.certificate);
        honest.certificate.exists.clear();
        for kept in honest.certificate.claims.iter().flat_map(|claim| [claim; ROUNDS]) {
            let (mut forgery, number) = (honest.clone(), kept.0);
            forgery.certificate.claims = vec![kept.clone()];
            if g.percent(30) {
                forgery.mutate_tables(g);
            }
            let mutant = program.mutated(g, number);
            forgery.certificate.source = mutant.to_string();
            let checked = forgery.check_under(|limits| limits.work = 1 << 22);
            tally[usize::from(checked.is_ok())] += 1;
            if let Ok(report) = checked {
                let judged = oracle::strategies::judge(&mutant.game, &mutant.claims[number]).claim;
                let by_formulas = matches!(kept.1, Evidence::Symbolic(_));
                assert!(
                    claim_agrees(&report.claims[number], &judged, by_formulas),
                    "seed {seed}:\n{report}\n{judged:?}"
                );
            }
        }
    }
    assert!(tally.iter().all(|&count| count >= 10), "rejected and accepted: {tally:?}");
}

const EDITS_OF_FORMULAS: [&str; 4] = ["term", "bounds", "lemma", "source"];

/// Most mutants get the best lemmas that the prover can find, so that only the rules stand in their way.
#[test]
fn an_accepted_mutant_of_evidence_by_formulas_agrees_with_the_oracle() {
    let mut tally = [[0; 2]; EDITS_OF_FORMULAS.len()];
    for seed in 0..programs() {
        let (program, g) = (Program::from_seed(seed), &mut Gen::from_size_and_seed(10, seed));
        let Some(bytes) = mpl_prove::testing::prove_by_formulas(&program.to_string()) else { continue };
        let mut honest = Forgery::from_bytes(&bytes);
        honest.certificate.claims.retain(|(_, evidence)| matches!(evidence, Evidence::Symbolic(_)));
        for (kind, edit) in EDITS_OF_FORMULAS.into_iter().enumerate().cycle().take(ROUNDS * EDITS_OF_FORMULAS.len()) {
            let (mut forgery, Some(kept)) = (honest.clone(), g.choose(&honest.certificate.claims)) else { break };
            forgery.certificate.claims = vec![kept.clone()];
            // The evidence is damaged to fit a mutant of the source, of which the claim may well be false.
            let mutant = if edit == "source" || g.percent(50) { program.mutated(g) } else { program.clone() };
            match edit {
                "term" => forgery.mutate_term(g),
                "bounds" => forgery.mutate_bounds(g),
                _ => {}
            }
            forgery.certificate.source = mutant.to_string();
            forgery = forgery.with_best_lemmas();
            if edit == "lemma" {
                forgery.mutate_lemma(g);
            }
            let checked = forgery.check();
            tally[kind][usize::from(checked.is_ok())] += 1;
            if let Ok(report) = checked {
                // Formulas may leave a fault unnoticed at an outcome that they do not need.
                let judgement = oracle::judge(&mutant);
                let has_fault = judgement.claims[kept.0].expected == Expected::Fault;
                assert!(
                    has_fault || agrees(&report, &judgement, true),
                    "seed {seed}, {edit}:\n{report}\n{judgement:?}"
                );
            }
        }
    }
    assert!(
        tally.as_flattened().iter().all(|&count| count >= 10),
        "rejected and accepted, by {EDITS_OF_FORMULAS:?}: {tally:?}"
    );
}
