//! Puts the conclusions about a source together as a certificate.

use crate::messages::conclusion::Conclusion;
use crate::options::Options;
use mpl_cert_format::certificate::{Certificate, VERSION};

/// `conclusions` are those of the first claims; the rest are open.
pub fn certificate(source: String, options: &Options, conclusions: Vec<Conclusion>) -> Vec<u8> {
    let claims = conclusions
        .into_iter()
        .enumerate()
        .filter_map(|(claim, conclusion)| Some((claim, conclusion.evidence?)))
        .collect();
    let mut settings = options.settings.clone();
    settings.sort();
    Certificate { claims, source, version: VERSION, settings }.encode()
}
