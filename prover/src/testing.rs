//! What the project's tests need in order to forge certificates and to compare the engines. It is no stable interface.

use crate::evidence::lemmas::{OnFailure, add_lemmas};
use crate::options::{Method, Options};
use crate::schedule::claims::settle_all;
use mpl_cert_format::certificate::{Certificate, Evidence};

/// Recomputes the lemmas of each symbolic proof. A false obligation gets none, so a forgery fails there.
pub fn with_best_lemmas(certificate: &mut Certificate) {
    let options = Options { settings: certificate.settings.clone(), ..Options::default() };
    let Ok(mut program) = crate::source::parse(&certificate.source, &options) else { return };
    certificate.stops.iter().for_each(|&number| _ = program.let_play_be_stopped(number));
    for (claim, evidence) in &mut certificate.claims {
        if let (Some(_), Evidence::Symbolic(proof)) = (program.claims.get(*claim), evidence) {
            let program = program.for_claim(*claim);
            // Where the obligations cannot even be built, the checker will say why.
            let _ = add_lemmas(&program, &program.claims[*claim], proof, OnFailure::GoOn);
        }
    }
}

/// A certificate from the symbolic engine alone, also where tables would do. `None` for bad input or a fault.
pub fn prove_by_formulas(source: &str) -> Option<Vec<u8>> {
    let options = Options::default();
    let conclusions =
        crate::run(source, &options, |program, context| settle_all(program, Some(Method::Formulas), context));
    Some(crate::evidence::certificate::certificate(source.to_owned(), &options, conclusions.ok()?))
}
