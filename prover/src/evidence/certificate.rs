//! Puts the conclusions about a source together as a certificate.

use crate::messages::conclusion::{Conclusion, Existence};
use crate::options::Options;
use crate::source::without_comments;
use mpl_cert_format::Limits;
use mpl_cert_format::certificate::{Certificate, DecodeError, Evidence, VERSION, outline};
use mpl_cert_format::formulas::Term;

/// `conclusions` are those of the first claims; the rest are open.
pub fn certificate(source: String, options: &Options, conclusions: Vec<Conclusion>) -> Vec<u8> {
    let (mut stops, mut claims, mut exists) = (Vec::new(), Vec::new(), Vec::new());
    let settled = conclusions.iter().find(|conclusion| conclusion.evidence.is_some());
    let by_text = || may_be_new(&source) || options.settings.iter().any(|(_, value)| may_be_new(value));
    let source_is_new = settled.map_or_else(by_text, |settled| settled.needs_format_3);
    for (number, conclusion) in conclusions.into_iter().enumerate() {
        stops.extend((conclusion.may_stop && conclusion.evidence.is_some()).then_some(number));
        claims.extend(conclusion.evidence.map(|evidence| (number, evidence)));
        if let Existence::ShownBy(evidence) = conclusion.equilibria {
            exists.push((number, *evidence));
        }
    }
    let mut settings = options.settings.clone();
    settings.sort();
    let mut certificate = Certificate { stops, claims, exists, source, version: VERSION, settings };
    // So that an older checker takes it.
    if !certificate.needs_format_3() && !source_is_new && !has_roots(&certificate) {
        certificate.version = 2;
    }
    certificate.encode()
}

fn has_roots(certificate: &Certificate) -> bool {
    let is_root = |term: &Term| matches!(term, Term::Root(_));
    certificate
        .claims
        .iter()
        .any(|(_, evidence)| matches!(evidence, Evidence::Symbolic(proof) if proof.terms.iter().any(is_root)))
}

/// Whether a text may need format 3. A run that settles nothing may have been cut short before it was parsed.
fn may_be_new(text: &str) -> bool {
    const WORDS: [&str; 8] = ["^", "sqrt", "strategy", "chance", "earn", "discount", "expected", "probability"];
    let code = without_comments(text);
    WORDS.iter().any(|word| code.contains(word))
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
