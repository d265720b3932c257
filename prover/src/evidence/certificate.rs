//! Puts the conclusions about a source together as a certificate.

use crate::messages::conclusion::{Conclusion, Existence};
use crate::options::Options;
use mpl_cert_format::Limits;
use mpl_cert_format::certificate::{Certificate, DecodeError, VERSION, outline};

/// `conclusions` are those of the first claims; the rest are open.
pub fn certificate(source: String, options: &Options, conclusions: Vec<Conclusion>) -> Vec<u8> {
    let (mut claims, mut exists) = (Vec::new(), Vec::new());
    for (number, conclusion) in conclusions.into_iter().enumerate() {
        claims.extend(conclusion.evidence.map(|evidence| (number, evidence)));
        if let Existence::ShownBy(evidence) = conclusion.equilibria {
            exists.push((number, *evidence));
        }
    }
    let mut settings = options.settings.clone();
    settings.sort();
    let mut certificate = Certificate { claims, exists, source, version: VERSION, settings };
    // So that an older checker takes it.
    if !certificate.needs_format_3() {
        certificate.version = 2;
    }
    certificate.encode()
}

/// Reads a certificate of any version, without checking it. The lemmas of format 1 are left out.
pub fn read(bytes: &[u8], limits: &Limits) -> Result<Certificate, DecodeError> {
    match outline(bytes, limits)?.version {
        1 => Certificate::decode(bytes).map(mpl_check::format1::for_display),
        2..=VERSION => Certificate::decode(bytes),
        other => {
            Err(DecodeError::Malformed(format!("it has format version {other}, which this program does not know")))
        }
    }
}
