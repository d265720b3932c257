//! The language, through the prover's evaluator and both of the checker's.

mod brackets;
mod errors;
mod expressions;
mod faults;
mod finals;
mod parsers;
mod random_faults;
mod reports;
mod search;
mod statements;
mod symbolic;
mod theorems;
mod vacuity;
mod warnings;

use mpl_cert_format::program::Program;
use mpl_check::Verdict;

fn parse(source: &str) -> Program {
    mpl_tests::recording::parse(source, &[]).unwrap_or_else(|error| panic!("{error}\n{source}"))
}

/// Proves and checks a source, and returns the number of cases of each claim. All must be proved.
#[track_caller]
fn cases(source: &str) -> Vec<u64> {
    let count = |claim: &mpl_check::ClaimReport| match claim.verdict {
        Verdict::Proved { cases: Some(cases), .. } => cases,
        _ => panic!("{claim}\n{source}"),
    };
    mpl_tests::programs::certify(source, &[]).1.claims.iter().map(count).collect()
}
