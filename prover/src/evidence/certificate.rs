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
    if !certificate.needs_format_3() && !may_need_format_3(&certificate) {
        certificate.version = 2;
    }
    certificate.encode()
}

/// It goes by the text, since a run may be cut short before that is parsed.
fn may_need_format_3(Certificate { source, settings, claims, .. }: &Certificate) -> bool {
    let mut texts = settings.iter().map(|(_, value)| value).chain([source]).map(|text| without_comments(text));
    let proofs = claims
        .iter()
        .filter_map(|(_, evidence)| if let Evidence::Symbolic(proof) = evidence { Some(proof) } else { None });
    texts.any(|text| text.contains("sqrt") || text.contains('^') || declares_a_strategy(&text))
        || proofs.flat_map(|proof| &proof.terms).any(|term| matches!(term, Term::Root(_)))
}

/// Anywhere else, `strategy` is a name, which no name and `{` follow.
fn declares_a_strategy(text: &str) -> bool {
    let is_word = |text: &str| text.trim().chars().all(|sign| sign.is_ascii_alphanumeric() || sign == '_');
    text.match_indices("strategy").any(|(at, keyword)| {
        let name = text[at + keyword.len()..].split_once('{').map_or("", |(name, _)| name);
        name.starts_with(char::is_whitespace) && !name.trim().is_empty() && is_word(name)
    })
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
