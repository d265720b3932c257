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

#[doc(hidden)]
pub mod cli;
mod context;
mod counterplay;
mod engines;
mod evaluate;
mod evidence;
mod formats;
mod game;
mod invariants;
mod messages;
mod methods;
mod options;
mod present;
mod questions;
mod schedule;
mod simplify;
mod smt;
mod source;
#[doc(hidden)]
pub mod testing;
mod tuning;

pub use engines::tables::listing::Equilibria;
pub use messages::conclusion::Verdict;
pub use mpl_cert_format::Limits;
pub use options::Options;

use context::Context;
use engines::tables::listing;
use evidence::certificate::certificate;
use messages::diagnostic::Diagnostic;
use mpl_cert_format::program::Program;
use mpl_cert_format::text::with_plain_line_ends;
use schedule::claims::{require_claims, settle_all};
use schedule::open::unsolvable;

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
        settle_all(program, None, context)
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
        listing::list(program, None, context).map_err(|obstacle| Box::new(unsolvable(program, &obstacle)))
    })
}

fn run<T: Send>(
    source: &str,
    options: &Options,
    work: impl FnOnce(&Program, &Context) -> Result<T, Box<Diagnostic>> + Send,
) -> Result<T, Error> {
    let context = Context::new(options.jobs, &options.limits);
    let result = context.on_deep_stack(|| work(&crate::source::parse(source, options)?, &context));
    result.map_err(|diagnostic| Error(diagnostic.render("source", source, false)))
}
