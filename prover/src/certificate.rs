//! Puts the conclusions about a source together as a certificate.

use crate::messages::conclusion::Conclusion;
use crate::options::Options;
use mpl_cert_format::Limits;
use mpl_cert_format::certificate::{Certificate, DecodeError, VERSION, outline};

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

/// Reads a certificate of any version, without checking it. The lemmas of format 1 are left out.
pub fn read(bytes: &[u8], limits: &Limits) -> Result<Certificate, DecodeError> {
    match outline(bytes, limits)?.version {
        1 => Certificate::decode(bytes).map(mpl_check::format1::for_display),
        VERSION => Certificate::decode(bytes),
        other => {
            Err(DecodeError::Malformed(format!("it has format version {other}, which this program does not know")))
        }
    }
}
