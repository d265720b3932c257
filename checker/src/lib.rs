//! Replays an MPL certificate, and says what it proves. It runs no solver and shares no search with the prover.
//!
//! ```no_run
//! let bytes = std::fs::read("cert.cbor")?;
//! let report = mpl_check::check(&bytes, &mpl_check::Options::default())?;
//! println!("{report}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To audit this crate, follow the reading order in `docs/soundness.md`.
//!
//! The hidden modules serve `mpl-prove`, which is released in step with this crate. They may change in any release.

#![forbid(unsafe_code)]
#![deny(clippy::float_arithmetic)]

#[doc(hidden)]
pub mod archive;
mod concrete;
#[doc(hidden)]
pub mod counting;
#[doc(hidden)]
pub mod derivation;
#[doc(hidden)]
pub mod failure;
mod finite;
#[cfg(feature = "format1")]
#[doc(hidden)]
pub mod format1;
mod given_case;
mod listing;
mod reads;
mod report;
mod room;
mod strategies;
#[doc(hidden)]
pub mod symbolic;
mod theorem;
mod threads;
#[doc(hidden)]
pub mod values;
#[doc(hidden)]
pub mod warnings;

#[doc(hidden)]
pub use concrete::evaluate_constant;
pub use mpl_cert_format::Limits;
#[doc(hidden)]
pub use report::Flaw;
pub use report::{ClaimReport, Emptiness, Rejection, Report, Verdict};

use concrete::Machine;
use failure::{Checked, Condition, Failure, ascending, require};
use mpl_cert_format::budget::Budget;
use mpl_cert_format::certificate::{Certificate, DecodeError, Evidence, Outline, VERSION, outline};
use mpl_cert_format::formulas::{Leaf, SymbolicProof, Term};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::program::{Claim, ClaimKind, Program};
use mpl_cert_format::syntax::SourceError;
use mpl_cert_format::text::{line_of, with_plain_line_ends};
use report::EvidenceKind;
use serde::{Serialize, de::DeserializeOwned};
use std::borrow::Cow;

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
    /// Reject a certificate of an older format than this.
    pub min_format: u64,
}

/// Checks a certificate. A verdict in the report is true of the source in the report.
pub fn check(bytes: &[u8], options: &Options) -> Result<Report, Rejection> {
    // The caller's stack may be too small for the deepest source, so the check gets a thread of its own.
    match threads::spawn(1, &options.limits, |_| check_here(bytes, options)) {
        Ok(mut results) => results.remove(0),
        Err(_no_such_stack) => Err(Rejection::new(Limit::Nesting.describe(&options.limits), true)),
    }
}

/// Parses with the checker's evaluator for constants. The caller provides [`Limits::stack_bytes`] of stack.
#[doc(hidden)]
pub fn parse(source: &str, settings: &[(String, String)], limits: &Limits) -> Result<Program, Rejection> {
    parse_within(source, settings, &Budget::new(limits))
}

fn parse_within(source: &str, settings: &[(String, String)], budget: &Budget) -> Result<Program, Rejection> {
    mpl_cert_format::syntax::parse(source, settings, budget, concrete::evaluate_constant)
        .map_err(|error| reject_source(source, &error))
}

fn reject_source(source: &str, error: &SourceError) -> Rejection {
    let line = line_of(source, error.span.range().start);
    Rejection::new(format!("line {line} of the source: {}", error.message), error.limit.is_some())
}

fn reject_evidence(program: &Program, source: &str, failure: &Failure) -> Rejection {
    Rejection::new(failure.describe(program, source), matches!(failure.problem, failure::Problem::Limit(_)))
}

fn check_here(bytes: &[u8], options: &Options) -> Result<Report, Rejection> {
    let limits = &options.limits.for_certificate(bytes.len());
    let budget = Budget::new(limits);
    let Outline { version, items } = outline(bytes, limits).map_err(|error| undecodable(error, limits))?;
    let _room = room::for_certificate(bytes.len(), items, &budget)
        .map_err(|limit| undecodable(DecodeError::Limit(limit), limits))?;
    match version {
        1..=VERSION if version < options.min_format => {
            Err(too_old(version, &format!("at least format {} is asked for", options.min_format)))
        }
        #[cfg(feature = "format1")]
        1 => check_version::<format1::evidence::SymbolicProof>(bytes, options, &budget),
        #[cfg(not(feature = "format1"))]
        1 => Err(too_old(version, "this checker is built without it")),
        2..=VERSION => check_version::<SymbolicProof>(bytes, options, &budget),
        other => {
            let why = format!("it has format version {other}, and this checker reads versions 1 to {VERSION}");
            Err(undecodable(DecodeError::Malformed(why), limits))
        }
    }
}

fn too_old(version: u64, why: &str) -> Rejection {
    let advice = if version == 1 { "; `mpl-prove upgrade` proves it again in format 2" } else { "" };
    Rejection::new(format!("it has format {version}, and {why}{advice}"), false)
}

#[doc(hidden)]
pub fn undecodable(error: DecodeError, limits: &Limits) -> Rejection {
    match error {
        DecodeError::Malformed(why) => Rejection::new(format!("not a certificate: {why}"), false),
        DecodeError::Limit(limit) => Rejection::new(limit.describe(limits), true),
    }
}

/// Evidence by formulas, which is all that format 1 has of its own.
trait Formulas: Serialize + DeserializeOwned {
    /// The program that such evidence is about, if that is not `program`.
    fn own_program(certificate: &Certificate<Self>, program: &Program) -> Result<Option<Program>, Rejection>;
    fn check(&self, machine: &mut Machine, claim: &Claim) -> Checked<Verdict>;

    fn needs_format_3(&self) -> bool {
        false
    }
}

impl Formulas for SymbolicProof {
    fn own_program(_: &Certificate, _: &Program) -> Result<Option<Program>, Rejection> {
        Ok(None)
    }

    fn check(&self, machine: &mut Machine, claim: &Claim) -> Checked<Verdict> {
        symbolic::check(machine, claim, self)
    }

    fn needs_format_3(&self) -> bool {
        self.terms.iter().any(|term| matches!(term, Term::Root(_) | Term::Leaf(Leaf::Slack | Leaf::Size)))
    }
}

fn check_version<S: Formulas>(bytes: &[u8], options: &Options, budget: &Budget) -> Result<Report, Rejection> {
    let limits = budget.limits();
    let certificate = Certificate::<S>::decode(bytes).map_err(|error| undecodable(error, limits))?;
    let Certificate { source, settings, .. } = &certificate;
    let mut program = parse_within(source, settings, budget)?;
    let can_stop = certificate.stops.iter().all(|&number| program.let_play_be_stopped(number));
    let is_newer =
        |(_, evidence): &(usize, Evidence<S>)| matches!(evidence, Evidence::Symbolic(proof) if proof.needs_format_3());
    if certificate.version < 3 && (program.needs_format_3 || certificate.claims.iter().any(is_newer)) {
        return Err(Rejection::new(
            format!("format {} has no roots, powers, strategies, chance, earnings or discounts", certificate.version),
            false,
        ));
    }
    let reject = |failure: Box<Failure>| reject_evidence(&program, source, &failure);
    let settings_of = |program: &Program| values::shown(&mut Machine::new(program)?, program.settings.iter());
    ascending(&certificate.stops).and_then(|()| require(can_stop, Condition::Dangling)).map_err(reject)?;
    ascending(settings.iter().map(|(name, _)| name)).map_err(reject)?;
    let settings = settings_of(&program).map_err(reject)?;
    if let Some(expected) = &options.source {
        let (ours, theirs) = (with_plain_line_ends(source), with_plain_line_ends(expected));
        if ours.trim_end_matches('\n') != theirs.trim_end_matches('\n') {
            let line = 1 + ours.lines().zip(theirs.lines()).take_while(|(a, b)| a == b).count();
            return Err(Rejection::new(format!("it is about another source: line {line} differs"), false));
        }
        if settings_of(&parse_within(expected, &options.settings, budget)?).map_err(reject)? != settings {
            let settings = values::as_equations(&settings);
            return Err(Rejection::new(format!("it has other settings: {{{settings}}}"), false));
        }
    }
    if program.claims.is_empty() {
        return Err(Rejection::new("its source makes no claim".into(), false));
    }
    let _room = room::for_report(&program, source).map_err(|limit| reject(limit.into()))?;
    let mut machine = Machine::new(&program).map_err(reject)?;
    let mut claims = check_claims(&mut machine, &certificate, options.jobs)?;
    let with_equilibria = check_existence(&mut machine, &certificate, &claims, options.jobs).map_err(reject)?;
    warnings::add_to(&mut claims, &with_equilibria, &program, source);
    theorem::add_to(&mut claims, &program);
    Ok(Report {
        id: blake3::hash(bytes).to_string(),
        format: certificate.version,
        premises: theorem::premises(&program, &settings),
        mechanism: program.name.clone(),
        settings,
        claims,
        source: certificate.source,
    })
}

fn check_claims<S: Formulas>(
    machine: &mut Machine,
    certificate: &Certificate<S>,
    jobs: usize,
) -> Result<Vec<ClaimReport>, Rejection> {
    let (program, Certificate { claims: settled, source, .. }) = (machine.program, certificate);
    let reject = |failure: Box<Failure>| reject_evidence(program, source, &failure);
    ascending(settled.iter().map(|(claim, _)| claim)).map_err(reject)?;
    let for_formulas = S::own_program(certificate, program)?;

    let mut reports: Vec<_> = program.claims.iter().map(ClaimReport::open).collect();
    for (number, evidence) in settled {
        let report = reports.get_mut(*number).ok_or_else(|| reject(Condition::Dangling.into()))?;
        let _room = room::for_claim(program, *number).map_err(|limit| reject(limit.into()))?;
        machine.spend(program.claims[*number].about.as_ref().map_or(0, |about| about.size)).map_err(reject)?;
        let own_program = match (evidence, &for_formulas) {
            (Evidence::Symbolic(_), Some(own)) => Cow::Borrowed(own),
            _ => program.for_claim(*number),
        };
        if matches!(own_program, Cow::Owned(_)) {
            machine.count(program.size);
        }
        report.verdict = machine
            .on_behalf_of(&own_program, |machine| check_evidence(machine, &own_program.claims[*number], evidence, jobs))
            .map_err(|failure| reject_evidence(&own_program, source, &failure.at(format!("claim {}", report.name))))?;
        report.evidence = Some(match evidence {
            Evidence::Finite(_) | Evidence::Refutation(_) => EvidenceKind::Tables,
            Evidence::Symbolic(_) => EvidenceKind::Formulas,
        });
    }
    Ok(reports)
}

/// Checks the proofs of `some true` that stand beside `no` claims, and says for each claim whether it has one in which
/// play ends.
fn check_existence<S: Formulas>(
    machine: &mut Machine,
    certificate: &Certificate<S>,
    reports: &[ClaimReport],
    jobs: usize,
) -> Checked<Vec<bool>> {
    let (program, mut shown) = (machine.program, vec![false; reports.len()]);
    ascending(certificate.exists.iter().map(|(claim, _)| claim))?;
    for (number, evidence) in &certificate.exists {
        let is_proved_no =
            |report: &ClaimReport| report.kind == ClaimKind::No && matches!(report.verdict, Verdict::Proved { .. });
        require(reports.get(*number).is_some_and(is_proved_no), Condition::Dangling)?;
        let claim = program.claims[*number].existence();
        let (_room, own) = (room::for_claim(program, *number)?, program.for_existence(*number));
        machine.count(if matches!(own, Cow::Owned(_)) { program.size } else { 0 });
        let checked = machine.on_behalf_of(&own, |machine| match check_evidence(machine, &claim, evidence, jobs)? {
            Verdict::Proved { ends, .. } => Ok(ends || program.values_endless_play() || own.careless > 0),
            _ => Err(Condition::NoEquilibriumShown.into()),
        });
        shown[*number] = checked.map_err(|failure| failure.at(format!("the equilibria of claim {}", claim.name)))?;
    }
    Ok(shown)
}

fn check_evidence<S: Formulas>(
    machine: &mut Machine,
    claim: &Claim,
    evidence: &Evidence<S>,
    jobs: usize,
) -> Checked<Verdict> {
    let program = machine.program;
    // Each claim has had a copy of the memory made for it, and lists the assumptions again.
    let copied = program.memory.words.len() + program.memory.numbers.cells + program.assumptions.len();
    machine.spend(copied)?;
    let verdict = match evidence {
        Evidence::Finite(proof) => finite::check_proof(machine, claim, proof, jobs),
        Evidence::Symbolic(proof) => proof.check(machine, claim),
        Evidence::Refutation(refutation) => finite::check_refutation(machine, claim, refutation, jobs),
    }?;
    let rests_on_endless_play = matches!(verdict, Verdict::Refuted { ends: false, .. });
    require(!(rests_on_endless_play && program.needs_ending_refutation(claim)), Condition::EndlessRefutation)?;
    Ok(verdict)
}
