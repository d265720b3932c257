//! Puts the conclusions about a source together as a certificate.

use crate::context::Context;
use crate::messages::conclusion::Conclusion;
use crate::options::Options;
use mpl_cert_format::certificate::{Certificate, Evidence, VERSION};

/// `conclusions` are those of the first claims; the rest are open.
pub fn certificate(source: String, options: &Options, conclusions: Vec<Conclusion>) -> Vec<u8> {
    let claims = conclusions
        .into_iter()
        .enumerate()
        .filter_map(|(claim, conclusion)| Some((claim, conclusion.evidence?)))
        .collect();
    let mut settings = options.settings.clone();
    settings.sort();
    let mut certificate = Certificate { claims, source, version: VERSION, settings };
    if certificate.version == 1 {
        write_lemmas_for_format_1(&mut certificate, options);
    }
    certificate.encode()
}

/// The lemmas of format 1 are about the program that its own parser gives.
fn write_lemmas_for_format_1(Certificate { claims, source, settings, .. }: &mut Certificate, options: &Options) {
    let _ = Context::new(1, &options.limits).on_deep_stack(|| {
        for (number, evidence) in claims {
            if let Evidence::Symbolic(proof) = evidence
                && let Ok(program) = mpl_check::parse_as_format_1(source, settings, &options.limits)
            {
                // If this fails, the checker will say why.
                let _ = crate::formulas::write::add_lemmas(&program, &program.claims[*number], proof);
            }
        }
        Ok(())
    });
}
