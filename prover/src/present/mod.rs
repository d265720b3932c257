//! Shows what a checked certificate says: its derivation, its predicates, and what the agents do in one case.

mod formulas;
mod guide;
pub mod html;
mod outline;
mod pick;
mod play;
mod printer;
mod tables;
pub mod text;

use crate::context::Context;
use crate::derive::skeleton_of;
use crate::diagnostic::Diagnostic;
use crate::finite::plan::Plan;
use crate::finite::{self, Case};
use crate::{Options, syntax};
use guide::Guide;
use mpl_cert_format::certificate::{Certificate, Evidence};
use mpl_cert_format::program::{Claim, Program, Span};
use mpl_cert_format::text::{line_of, printable};
use mpl_check::{ClaimReport, Report};

/// Which claim and which case to show.
#[derive(Clone, Default)]
pub struct Selection {
    pub claim: Option<String>,
    /// Names with constant expressions. What they leave open is picked so as to be small but not trivial.
    pub case: Vec<(String, String)>,
}

pub struct Presentation {
    pub report: Report,
    claims: Vec<ClaimView>,
}

struct ClaimView {
    report: ClaimReport,
    statement: String,
    /// For a refutation, why the claim fails.
    reasons: Vec<String>,
    outline: Vec<outline::Line>,
    definitions: Vec<Definition>,
    /// The game in one case, or why none is shown.
    game: Result<play::GameView, String>,
}

/// A table or a formula of the derivation.
struct Definition {
    name: String,
    about: String,
    /// Captions with formulas.
    formulas: Vec<(String, String)>,
    /// A heading and some rows.
    table: Vec<Vec<String>>,
    note: Option<String>,
}

/// The cuts of a plan in the order of the source, which numbers their names.
fn cuts_in_order(plan: &Plan) -> Vec<usize> {
    let mut cuts: Vec<_> = (0..plan.skeleton.cuts.len()).collect();
    cuts.sort_by_key(|&cut| plan.program.statements[plan.skeleton.cuts[cut].statement].span.start);
    cuts
}

/// Where a cut stands.
fn place_of(plan: &Plan, source: &str, cut: usize) -> String {
    let point = plan.skeleton.cuts[cut];
    let place = if point.moves(plan.program).is_empty() { "at the top of the loop" } else { "before the choice" };
    format!("{place} on line {}", line_of(source, plan.program.statements[point.statement].span.range().start))
}

/// A stretch of the source on one line, without its comments.
fn excerpt(source: &str, span: Span) -> String {
    const LONGEST: usize = 400;
    let (mut rest, mut kept) = (&source[span.range()], String::new());
    while let Some((start, close)) =
        [("//", "\n"), ("/*", "*/")].into_iter().filter_map(|(open, close)| Some((rest.find(open)?, close))).min()
    {
        kept += &rest[..start];
        kept.push(' ');
        rest = rest[start + 2..].split_once(close).map_or("", |(_, after)| after);
    }
    let line = printable(&(kept + rest).split_whitespace().collect::<Vec<_>>().join(" "));
    if line.chars().count() > LONGEST { format!("{line:.LONGEST$} ...") } else { line }
}

/// `bytes` must be the certificate that `report` is about.
pub fn present(
    bytes: &[u8],
    report: Report,
    options: &Options,
    selection: &Selection,
    context: &Context,
) -> Result<Presentation, Box<Diagnostic>> {
    let certificate = Certificate::decode(bytes, &options.limits).expect("the checker has read it");
    let options = Options {
        settings: certificate.settings.clone(),
        limits: options.limits.for_certificate(bytes.len()),
        ..options.clone()
    };
    let program = syntax::parse(&certificate.source, &options)?;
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
            view.add_evidence(&program, &certificate.source, claim, evidence, &pinned, context);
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
        let mut focus = None;
        if let (Evidence::Refutation(_), Some(case)) = (evidence, &case)
            && let Ok(Some(refuted)) = finite::examine(program, claim, case, usize::MAX, context)
        {
            self.reasons = refuted.diagnostics.iter().flat_map(|reason| reason.sentences(source)).collect();
            focus = refuted.focus;
        }
        let mut guide = case.as_ref().and_then(|case| Guide::new(&plan, evidence, case));
        self.definitions = match (evidence, &mut guide) {
            (Evidence::Symbolic(proof), _) => formulas::definitions(&plan, source, proof),
            (_, Some(guide)) => tables::definitions(guide, source, evidence),
            (_, None) => Vec::new(),
        };
        let view = guide.and_then(|guide| play::view(guide, source, pinned, focus.as_ref()));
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
