//! Replays an MPL certificate, and says what it proves. It runs no solver and shares no search with the prover.
//!
//! ```no_run
//! let bytes = std::fs::read("cert.cbor")?;
//! let report = mpl_check::check(&bytes, &mpl_check::Options::default())?;
//! println!("{report}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The hidden modules serve `mpl-prove`, which is released in step with this crate. They may change in any release.

#![forbid(unsafe_code)]
#![deny(clippy::float_arithmetic)]

#[doc(hidden)]
pub mod archive;
mod concrete;
#[doc(hidden)]
pub mod derivation;
#[doc(hidden)]
pub mod failure;
mod finite;
mod report;
#[doc(hidden)]
pub mod symbolic;
mod threads;
#[doc(hidden)]
pub mod values;

pub use mpl_cert_format::Limits;
pub use report::{ClaimReport, Emptiness, Rejection, Report, Verdict};

use concrete::Machine;
use failure::{Checked, Condition, Failure, ascending};
use mpl_cert_format::certificate::{Certificate, DecodeError, Evidence};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::program::Program;
use mpl_cert_format::text::{line_of, with_plain_line_ends};

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    pub limits: Limits,
    /// The number of threads; 0 for one on each core.
    pub jobs: usize,
    /// Reject a certificate about any other source, line ends aside, or with other `settings`.
    pub source: Option<String>,
    /// The `--set` values that go with `source`, as names and constant expressions.
    pub settings: Vec<(String, String)>,
}

/// Checks a certificate. A verdict in the report is true of the source in the report.
pub fn check(bytes: &[u8], options: &Options) -> Result<Report, Rejection> {
    let stopped = || Rejection::new(Limit::Nesting.describe(&options.limits), true);
    threads::spawn(1, &options.limits, |_| check_here(bytes, options))
        .ok()
        .and_then(|mut results| results.pop())
        .ok_or_else(stopped)?
}

/// Parses with the checker's evaluator for constants. The caller provides [`Limits::stack_bytes`] of stack.
#[doc(hidden)]
pub fn parse(source: &str, settings: &[(String, String)], limits: &Limits) -> Result<Program, Rejection> {
    mpl_cert_format::syntax::parse(source, settings, limits, concrete::evaluate_constant).map_err(|error| {
        let line = line_of(source, error.span.range().start);
        Rejection::new(format!("line {line} of the source: {}", error.message), error.limit.is_some())
    })
}

fn check_here(bytes: &[u8], options: &Options) -> Result<Report, Rejection> {
    let limits = &options.limits.for_certificate(bytes.len());
    let Certificate { claims, source, settings, .. } =
        Certificate::decode(bytes, limits).map_err(|error| match error {
            DecodeError::Malformed(why) => Rejection::new(format!("not a certificate: {why}"), false),
            DecodeError::Limit(limit) => Rejection::new(limit.describe(limits), true),
        })?;
    let program = parse(&source, &settings, limits)?;
    let reject = |failure: Box<Failure>| {
        Rejection::new(failure.describe(&program, &source), matches!(failure.problem, failure::Problem::Limit(_)))
    };
    let settings_of = |program: &Program| values::shown(&mut Machine::new(program)?, program.settings.iter());
    ascending(settings.iter().map(|(name, _)| name)).map_err(reject)?;
    let settings = settings_of(&program).map_err(reject)?;
    if let Some(expected) = &options.source {
        let (ours, theirs) = (with_plain_line_ends(&source), with_plain_line_ends(expected));
        if ours.trim_end_matches('\n') != theirs.trim_end_matches('\n') {
            let line = 1 + ours.lines().zip(theirs.lines()).take_while(|(a, b)| a == b).count();
            return Err(Rejection::new(format!("it is about another source: line {line} differs"), false));
        }
        if settings_of(&parse(expected, &options.settings, limits)?).map_err(reject)? != settings {
            let settings = values::as_equations(&settings);
            return Err(Rejection::new(format!("it has other settings: {{{settings}}}"), false));
        }
    }
    if program.claims.is_empty() {
        return Err(Rejection::new("its source makes no claim".into(), false));
    }
    let verdicts = verdicts(&program, &claims, options.jobs).map_err(reject)?;
    let claims = program.claims.iter().zip(verdicts).map(|(claim, verdict)| ClaimReport {
        name: claim.name.clone(),
        kind: claim.kind,
        verdict,
    });
    let (id, mechanism) = (blake3::hash(bytes).to_string(), program.name.clone());
    Ok(Report { id, mechanism, settings, claims: claims.collect(), source })
}

fn verdicts(program: &Program, settled: &[(usize, Evidence)], jobs: usize) -> Checked<Vec<Verdict>> {
    ascending(settled.iter().map(|(claim, _)| claim))?;
    let (mut machine, mut verdicts) = (Machine::new(program)?, vec![Verdict::Open; program.claims.len()]);
    for (number, evidence) in settled {
        let claim = program.claims.get(*number).ok_or(Condition::Dangling)?;
        let copied = program.memory.words.len() + machine.memory.numbers.cells + program.assumptions.len();
        let verdict = machine.spend(copied).and_then(|()| match evidence {
            Evidence::Finite(proof) => finite::check_proof(&mut machine, claim, proof, jobs),
            Evidence::Symbolic(proof) => symbolic::check_proof(&mut machine, claim, proof),
            Evidence::Refutation(refutation) => finite::check_refutation(&mut machine, claim, refutation, jobs),
        });
        verdicts[*number] = verdict.map_err(|failure| failure.at(format!("claim {}", claim.name)))?;
    }
    Ok(verdicts)
}
