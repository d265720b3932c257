//! What a caller may set.

use mpl_cert_format::Limits;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Method {
    /// List the states of every case
    Tables,
    /// Reason about all cases at once
    Formulas,
}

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
    pub(crate) fn for_checker(&self) -> mpl_check::Options {
        let mut options = mpl_check::Options::default();
        (options.limits, options.jobs) = (self.limits, self.jobs);
        options
    }
}
