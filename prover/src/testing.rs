//! What the project's tests need in order to forge certificates. It is no stable interface.

use crate::Options;
use mpl_cert_format::certificate::{Certificate, Evidence};

/// Recomputes the lemmas of each symbolic proof. A false obligation gets an empty one, so a forgery fails there.
pub fn with_best_lemmas(certificate: &mut Certificate) {
    let options = Options { settings: certificate.settings.clone(), ..Options::default() };
    let Ok(program) = crate::syntax::parse(&certificate.source, &options) else { return };
    for (claim, evidence) in &mut certificate.claims {
        if let (Some(claim), Evidence::Symbolic(proof)) = (program.claims.get(*claim), evidence) {
            // Where the obligations cannot even be built, the checker will say why.
            let _ = crate::symbolic::add_lemmas(&program, claim, proof);
        }
    }
}
