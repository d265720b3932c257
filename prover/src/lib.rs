//! Searches for proofs and refutations of claims about a mechanism, and writes them as a certificate.
//!
//! Nothing here is trusted: `mpl-check` replays whatever it finds.
//!
//! ```
//! let source = "agents 1; var x: 0..3; outcome o: nat; prefer 1 by o;
//!               mechanism pick { choose x by 1; } post o == x; claim best: every o == 3;";
//! let proof = mpl_prove::prove(source, &mpl_prove::Options::default())?;
//! assert_eq!(proof.verdicts, [mpl_prove::Verdict::Proved]);
//! # Ok::<(), mpl_prove::Error>(())
//! ```

#![forbid(unsafe_code)]

mod advice;
#[doc(hidden)]
pub mod cli;
mod compile;
mod conclusion;
mod context;
mod derive;
mod diagnostic;
mod export;
mod finite;
mod import;
mod pitfalls;
mod present;
mod strategy;
mod symbolic;
mod syntax;
#[doc(hidden)]
pub mod testing;
mod words;

pub use conclusion::Verdict;
pub use finite::listing::Equilibria;
pub use mpl_cert_format::Limits;

use conclusion::Conclusion;
use context::Context;
use diagnostic::Diagnostic;
use finite::Obstacle;
use mpl_cert_format::certificate::{Certificate, VERSION};
use mpl_cert_format::program::Program;
use mpl_cert_format::text::with_plain_line_ends;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The `--set` values, as names and constant expressions.
    pub settings: Vec<(String, String)>,
    pub limits: Limits,
    /// The number of threads; 0 for one on each core. The result does not depend on it.
    pub jobs: usize,
}

impl Options {
    fn for_checker(&self) -> mpl_check::Options {
        let mut options = mpl_check::Options::default();
        (options.limits, options.jobs) = (self.limits, self.jobs);
        options
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    pub certificate: Vec<u8>,
    /// One for each claim, in order.
    pub verdicts: Vec<Verdict>,
    /// The verdicts, reasons and warnings, as `mpl-prove` prints them.
    pub messages: String,
}

/// Bad input, a fault, or a game that cannot be listed. It prints as `mpl-prove` prints it.
#[derive(Clone, Debug)]
pub struct Error(String);

impl std::fmt::Display for Error {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// Settles each claim of a source, as far as it can.
pub fn prove(source: &str, options: &Options) -> Result<Proof, Error> {
    let source = with_plain_line_ends(source);
    let conclusions = run(&source, options, |program, context| {
        require_claims(program)?;
        program.claims.iter().map(|claim| strategy::settle(program, claim, context)).collect::<Result<Vec<_>, _>>()
    })?;
    let messages = conclusions
        .iter()
        .flat_map(|conclusion| &conclusion.diagnostics)
        .map(|diagnostic| diagnostic.render("source", &source, false))
        .collect();
    let verdicts = conclusions.iter().map(|conclusion| conclusion.verdict).collect();
    Ok(Proof { certificate: certificate(source, options, conclusions), verdicts, messages })
}

/// The equilibrium outcomes of each case that meets `assume`, with no certificate.
pub fn solve(source: &str, options: &Options) -> Result<Vec<Equilibria>, Error> {
    run(&with_plain_line_ends(source), options, |program, context| {
        finite::listing::list(program, context).map_err(|obstacle| Box::new(unsolvable(program, &obstacle)))
    })
}

fn run<T: Send>(
    source: &str,
    options: &Options,
    work: impl FnOnce(&Program, &Context) -> Result<T, Box<Diagnostic>> + Send,
) -> Result<T, Error> {
    let context = Context::new(options.jobs, &options.limits);
    let result = context.on_deep_stack(|| work(&syntax::parse(source, options)?, &context));
    result.map_err(|diagnostic| Error(diagnostic.render("source", source, false)))
}

fn unsolvable(program: &Program, obstacle: &Obstacle) -> Diagnostic {
    strategy::describe(program, obstacle, |why| Diagnostic::error(format!("cannot list the equilibria: {why}")))
}

fn require_claims(program: &Program) -> Result<(), Box<Diagnostic>> {
    let error = Diagnostic::error("there is no claim to prove")
        .help("add one, such as `claim exists: some true;`, or list the equilibria with `mpl-prove solve`");
    if program.claims.is_empty() { Err(Box::new(error)) } else { Ok(()) }
}

/// `conclusions` are those of the first claims; the rest are open.
fn certificate(source: String, options: &Options, conclusions: Vec<Conclusion>) -> Vec<u8> {
    let claims = conclusions
        .into_iter()
        .enumerate()
        .filter_map(|(claim, conclusion)| Some((claim, conclusion.evidence?)))
        .collect();
    let mut settings = options.settings.clone();
    settings.sort();
    Certificate { claims, source, version: VERSION, settings }.encode()
}
