//! The prover and the checker against the oracle, on seeded random programs.
//!
//! `MPL_PROGRAMS` sets how many programs each property tries.

use mpl_check::{Report, Verdict};
use mpl_tests::oracle::{self, Expected, Judgement, Unsolved, Valuation, Value};
use mpl_tests::programs::certify;
use mpl_tests::random::Program;
use quickcheck::{Gen, QuickCheck};
use serde_json::{Map, Value as Json};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

fn for_programs(seed: u64, usual: u64, property: fn(Program)) -> usize {
    let count = std::env::var("MPL_PROGRAMS").map_or(usual, |count| count.parse().unwrap());
    QuickCheck::new().rng(Gen::from_size_and_seed(10, seed)).tests(count).max_tests(count).quickcheck(property);
    count as usize
}

/// `None` for a value with an unset cell.
fn value(json: &Json) -> Option<Value> {
    match json {
        Json::Bool(truth) => Some(Value::Bool(*truth)),
        Json::Array(items) => items.iter().map(value).collect::<Option<_>>().map(Value::Array),
        other => other.as_i64().map(Value::Int),
    }
}

fn valuation(values: &Map<String, Json>) -> Valuation {
    values.iter().filter_map(|(name, json)| Some((name.clone(), value(json)?))).collect()
}

fn matches(json: &Json, known: &Value) -> bool {
    match (json, known) {
        (Json::Array(items), Value::Array(known)) => items.iter().zip(known).all(|(item, known)| matches(item, known)),
        _ => json.is_null() || value(json).as_ref() == Some(known),
    }
}

#[test]
fn solve_lists_the_oracles_equilibria() {
    for_programs(1, 1000, |program| {
        match (mpl_prove::solve(&program.to_string(), &Default::default()), oracle::solve(&program)) {
            (Ok(listed), Ok(expected)) => {
                let mut covered = vec![false; listed.len()];
                for solution in expected {
                    // The prover leaves out the start values that no play reads.
                    let agrees = |own: &mpl_prove::Equilibria| {
                        own.case.iter().all(|(name, json)| matches(json, &solution.case[name]))
                    };
                    let [position] = (0..listed.len()).filter(|&at| agrees(&listed[at])).collect::<Vec<_>>()[..] else {
                        panic!("{program}")
                    };
                    let mut outcomes: Vec<_> = listed[position].outcomes.iter().map(valuation).collect();
                    outcomes.sort();
                    assert_eq!(
                        (outcomes, listed[position].endless),
                        (solution.outcomes, solution.endless),
                        "{program}"
                    );
                    covered[position] = true;
                }
                assert!(covered.iter().all(|&covered| covered), "{program}");
            }
            (Err(error), Err(unsolved)) => {
                let is_undecided = error.to_string().contains("endless any");
                assert!(
                    is_undecided || matches!(unsolved, Unsolved::Fault(_)) && error.to_string().contains("fault"),
                    "{error}{program}"
                );
            }
            (own, expected) => panic!("{:?} against {:?}\n{program}", own.err(), expected.err()),
        }
    });
}

/// Panics at a verdict that the oracle contradicts, and counts the claims that are open although it decides them.
fn open_but_decided(report: &Report, judgement: &Judgement, program: &Program) -> usize {
    let mut open = 0;
    for (own, claim) in report.claims.iter().zip(&judgement.claims) {
        match (&own.verdict, claim.expected) {
            (Verdict::Proved { cases, .. }, Expected::Proved { cases: expected }) => {
                assert!(cases.is_none_or(|cases| cases == expected as u64), "{program}")
            }
            (Verdict::Refuted { case, .. }, Expected::Refuted | Expected::Undecided | Expected::Fault) => {
                assert_ne!(claim.fails_at(&valuation(case)), Some(false), "{program}");
            }
            (Verdict::Open | Verdict::Proved { .. }, Expected::Undecided) => {}
            (Verdict::Open, _) => open += 1,
            (own, expected) => panic!("{own:?} against {expected:?} for {}\n{program}", claim.name),
        }
    }
    open
}

#[test]
fn every_verdict_is_the_oracles_and_is_accepted() {
    for_programs(2, 1500, |program| {
        let (source, judgement) = (program.to_string(), oracle::judge(&program));
        if judgement.claims.iter().any(|claim| claim.expected == Expected::Fault) {
            let error = mpl_prove::prove(&source, &Default::default()).expect_err(&source).to_string();
            return assert!(error.starts_with("error: fault"), "{error}{source}");
        }
        let (_, report) = certify(&source, &[]);
        assert_eq!(open_but_decided(&report, &judgement, &program), 0, "{source}");
    });
}

#[test]
fn formulas_agree_with_the_oracle() {
    static PROVED: AtomicUsize = AtomicUsize::new(0);
    let programs = for_programs(3, 150, |program| {
        let (source, judgement) = (program.to_string(), oracle::judge(&program));
        let Some(certificate) = mpl_prove::testing::prove_by_formulas(&source) else {
            return assert!(judgement.claims.iter().any(|claim| claim.expected == Expected::Fault), "{source}");
        };
        let report = mpl_tests::recording::check(&certificate, &Default::default())
            .unwrap_or_else(|rejection| panic!("{rejection}\n{source}"));
        // Formulas say nothing of a case in which no outcome meets an `attains` formula, not even that it has no fault.
        if judgement.claims.iter().all(|claim| claim.expected != Expected::Fault) {
            open_but_decided(&report, &judgement, &program);
        }
        PROVED.fetch_add(
            report.claims.iter().filter(|claim| matches!(claim.verdict, Verdict::Proved { .. })).count(),
            Relaxed,
        );
    });
    assert!(3 * PROVED.load(Relaxed) > programs, "only {PROVED:?} claims were proved");
}

#[test]
fn the_certificate_does_not_depend_on_the_threads() {
    for_programs(4, 200, |program| {
        let with = |jobs| {
            let mut options = mpl_prove::Options::default();
            options.jobs = jobs;
            mpl_prove::prove(&program.to_string(), &options)
                .map(|proof| (proof.certificate, proof.messages))
                .map_err(|error| error.to_string())
        };
        assert_eq!(with(1), with(3), "{program}");
    });
}
