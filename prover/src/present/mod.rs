//! Shows what a checked certificate says: its derivation, its predicates, and what the agents do in one case.

pub mod cuts;
pub mod formulas;
pub mod guide;
pub mod html;
pub mod outline;
pub mod pick;
pub mod play;
pub mod printer;
pub mod tables;
pub mod text;
pub mod view;

use crate::context::Context;
use crate::derivation::skeleton_of;
use crate::evaluate::case::Case;
use crate::messages::diagnostic::Diagnostic;
use crate::messages::words;
use crate::options::Options;
use crate::tables::plan::Plan;
use crate::tables::refute::examine;
use cuts::excerpt;
use guide::Guide;
use mpl_cert_format::certificate::Evidence;
use mpl_cert_format::program::{Claim, ClaimKind, Program};
use mpl_check::Report;
use view::{ClaimView, Presentation};

/// Which claim and which case to show.
#[derive(Clone, Default)]
pub struct Selection {
    pub claim: Option<String>,
    /// Names with constant expressions. What they leave open is picked so as to be small but not trivial.
    pub case: Vec<(String, String)>,
}

/// `bytes` must be the certificate that `report` is about.
pub fn present(
    bytes: &[u8],
    report: Report,
    options: &Options,
    selection: &Selection,
    context: &Context,
) -> Result<Presentation, Box<Diagnostic>> {
    let certificate = crate::certificate::read(bytes, &options.limits).expect("the checker has read it");
    let options = Options {
        settings: certificate.settings.clone(),
        limits: options.limits.for_certificate(bytes.len()),
        ..options.clone()
    };
    let program = crate::source::parse(&certificate.source, &options)?;
    let pinned = pick::pinned_cells(&program, &certificate.source, &options, &selection.case)?;
    let mut claims = Vec::new();
    for (number, claim) in program
        .claims
        .iter()
        .enumerate()
        .filter(|(_, claim)| selection.claim.as_ref().is_none_or(|name| *name == claim.name))
    {
        let (report, statement) = (report.claims[number].clone(), excerpt(&certificate.source, claim.span));
        let mut view = ClaimView {
            report,
            statement,
            reasons: Vec::new(),
            outline: Vec::new(),
            definitions: Vec::new(),
            game: Err(String::new()),
        };
        if let Some((_, evidence)) = certificate.claims.iter().find(|(settled, _)| *settled == number) {
            let own = program.for_claim(number);
            let pinned = pinned.renumbered(&program, &own);
            view.add_evidence(&own, &certificate.source, &own.claims[number], evidence, &pinned, context);
        }
        claims.push(view);
    }
    if let (Some(name), true) = (&selection.claim, claims.is_empty()) {
        let names: Vec<_> = program.claims.iter().map(|claim| claim.name.as_str()).collect();
        return Err(Box::new(
            Diagnostic::error(format!("there is no claim `{name}`"))
                .help(format!("the claims are: {}", names.join(", "))),
        ));
    }
    let is_proof = |claim: &ClaimView| matches!(claim.report.verdict, mpl_check::Verdict::Proved { .. });
    if !selection.case.is_empty()
        && claims.iter().any(is_proof)
        && claims.iter().filter(|claim| is_proof(claim)).all(|claim| claim.game.is_err())
    {
        return Err(Box::new(
            Diagnostic::error("no proved claim covers this case").help("pick values that meet `assume` and `given`"),
        ));
    }
    Ok(Presentation { report, claims })
}

impl ClaimView {
    fn add_evidence(
        &mut self,
        program: &Program,
        source: &str,
        claim: &Claim,
        evidence: &Evidence,
        pinned: &Case,
        context: &Context,
    ) {
        let (derivation, starts) = match evidence {
            Evidence::Finite(proof) => (&proof.derivation, proof.starts.iter().copied().collect()),
            Evidence::Symbolic(proof) => (&proof.derivation, Default::default()),
            Evidence::Refutation(refutation) => (&refutation.derivation, Default::default()),
        };
        let plan = Plan::on(program, Some(claim), skeleton_of(program, derivation), &starts);
        self.outline = outline::lines(&plan, source, if matches!(evidence, Evidence::Symbolic(_)) { 'F' } else { 'T' });
        let case = pick::case(&plan, claim, evidence, pinned, context);
        let is_refuted = matches!(evidence, Evidence::Refutation(_));
        // `no F` holds in a case for the very reasons for which `some F` fails there.
        let failing = match (evidence, claim.kind) {
            (Evidence::Refutation(_), _) => Some(claim.clone()),
            (Evidence::Finite(_), ClaimKind::No) => Some(Claim { kind: ClaimKind::Some, ..claim.clone() }),
            _ => None,
        };
        let mut focus = None;
        if let (Some(failing), Some(case)) = (&failing, &case)
            && let Ok(Some(refuted)) = examine(program, failing, case, usize::MAX, context)
        {
            let example = words::case(program, case);
            self.reasons.extend((!is_refuted && !example.is_empty()).then(|| format!("for example, for {example}:")));
            self.reasons.extend(refuted.diagnostics.iter().flat_map(|reason| reason.sentences(source)));
            focus = refuted.focus;
        }
        let mut guide = case.as_ref().and_then(|case| Guide::new(&plan, evidence, case));
        self.definitions = match (evidence, &mut guide) {
            (Evidence::Symbolic(proof), _) => formulas::definitions(&plan, source, proof),
            (_, Some(guide)) => tables::definitions(guide, source, evidence),
            (_, None) => Vec::new(),
        };
        let view = guide.and_then(|guide| play::view(guide, source, pinned, focus.as_ref(), is_refuted));
        self.game = view.ok_or_else(|| {
            if pinned.0.is_empty() {
                "The claim covers no case that can be shown."
            } else {
                "The claim does not cover the case that was asked for."
            }
            .into()
        });
    }
}
