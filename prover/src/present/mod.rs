//! Shows what a checked certificate says: its derivation, its predicates, and what the agents do in one case.

pub mod cases;
pub mod cuts;
pub mod formulas;
pub mod guide;
pub mod html;
pub mod key;
pub mod labels;
pub mod names;
pub mod outline;
pub mod pick;
pub mod play;
pub mod retold;
pub mod scenario;
pub mod strategy;
pub mod subject;
pub mod tables;
pub mod text;
pub mod totals;
pub mod view;

use crate::context::Context;
use crate::counterplay::telling;
use crate::evaluate::case::Case;
use crate::evaluate::places;
use crate::game::Game;
use crate::messages::diagnostic::Diagnostic;

use crate::engines::tables::plan::Plan;
use crate::options::Options;

use mpl_cert_format::certificate::Evidence;
use mpl_cert_format::program::{Claim, ClaimKind, Program};
use mpl_check::Report;
use scenario::{Scenario, StrategyScenario};
use view::{ClaimView, Presentation, Unshown};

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
    let certificate = crate::evidence::certificate::read(bytes, &options.limits).expect("the checker has read it");
    let options = Options {
        settings: certificate.settings.clone(),
        limits: options.limits.for_certificate(bytes.len()),
        ..options.clone()
    };
    let mut program = crate::source::parse(&certificate.source, &options)?;
    certificate.stops.iter().for_each(|&number| _ = program.let_play_be_stopped(number));
    names::name_values(&mut program, &certificate.source);
    let pinned = pick::pinned_cells(&program, &certificate.source, &options, &selection.case)?;
    let mut claims = Vec::new();
    for (number, _) in program
        .claims
        .iter()
        .enumerate()
        .filter(|(_, claim)| selection.claim.as_ref().is_none_or(|name| *name == claim.name))
    {
        let mut view = ClaimView {
            report: report.claims[number].clone(),
            reasons: Vec::new(),
            outline: Vec::new(),
            definitions: Vec::new(),
            layers: Vec::new(),
            game: Err(Unshown::NoCase),
        };
        if let Some((_, evidence)) = certificate.claims.iter().find(|(settled, _)| *settled == number) {
            let own = program.for_claim(number);
            let pinned = pinned.renumbered(&program, &own);
            let case = view.add_evidence(&own, &certificate.source, &own.claims[number], evidence, &pinned, context);
            if let (Some(_), true) = (&program.claims[number].about, program.has_totals) {
                if telling::case_of(evidence).is_some() && own.claims[number].kind != ClaimKind::Every {
                    view.reasons = telling::reason(&program, number, evidence, context).sentences(&certificate.source);
                    view.game = Err(Unshown::OnlyMeans);
                }
            } else if let (Some(case), Some(_)) = (case, &program.claims[number].about) {
                let (source, pinned) = (&certificate.source, &pinned);
                (view.reasons, view.game) =
                    StrategyScenario { program: &program, number, source, evidence, case, pinned, context }.show();
            }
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
    if !selection.case.is_empty() {
        refuse_if_uncovered(&claims)?;
    }
    Ok(Presentation { report, claims })
}

/// A case that was asked for must be one about which some verdict says something.
fn refuse_if_uncovered(claims: &[ClaimView]) -> Result<(), Box<Diagnostic>> {
    let settled = claims.iter().filter(|claim| !matches!(claim.report.verdict, mpl_check::Verdict::Open));
    let (mut error, mut is_any_proved) = (Diagnostic::error("no proved claim covers this case"), false);
    for claim in settled {
        match &claim.game {
            Err(Unshown::NotCovered) => is_any_proved = true,
            Err(Unshown::RefutedElsewhere(case)) => {
                error = error.note(format!("the refutation of `{}` is only about {case}", claim.report.name))
            }
            _ => return Ok(()),
        }
    }
    Err(Box::new(error.help(if is_any_proved {
        "pick values that meet `assume` and `given`"
    } else {
        "leave out --case; `mpl-prove solve FILE --plays --set NAME=VALUE` shows what happens in any case"
    })))
}

impl ClaimView {
    /// Gives the case that is to be shown. For a claim about a strategy, it draws none.
    fn add_evidence(
        &mut self,
        program: &Program,
        source: &str,
        claim: &Claim,
        evidence: &Evidence,
        pinned: &Case,
        context: &Context,
    ) -> Option<Case> {
        let (derivation, starts) = match evidence {
            Evidence::Finite(proof) => (&proof.derivation, proof.starts.iter().copied().collect()),
            Evidence::Symbolic(proof) => (&proof.derivation, Default::default()),
            Evidence::Refutation(refutation) => (&refutation.derivation, Default::default()),
        };
        let plan = Plan::on(program, Some(claim), Game::of_derivation(program, derivation), &starts);
        let case = pick::case(&plan, claim, evidence, pinned, context);
        self.game = Err(if pinned.0.is_empty() { Unshown::NoCase } else { Unshown::NotCovered });
        // The source has no words for the statements and variables that such a derived game adds.
        if program.variables.iter().any(places::is_derived) {
            let text = format!(
                "It has {} steps, about a game that the checker derives from the source.",
                derivation.steps.len()
            );
            if program.has_totals {
                self.game = Err(Unshown::OnlyMeans);
            }
            self.outline = vec![outline::Line { depth: 0, text, rule: Some(String::new()) }];
            return case;
        }
        self.outline = outline::lines(&plan, source, if matches!(evidence, Evidence::Symbolic(_)) { 'F' } else { 'T' });
        let guide = || guide::Guide::new(&plan, evidence, case.as_ref()?);
        (self.definitions, self.layers) = match evidence {
            Evidence::Symbolic(proof) => formulas::definitions(&plan, source, proof),
            _ => {
                (guide().map_or(Vec::new(), |mut guide| tables::definitions(&mut guide, source, evidence)), Vec::new())
            }
        };
        if let (Some(case), true) = (&case, claim.about.is_none() || program.has_totals) {
            (self.reasons, self.game) = Scenario { plan: &plan, source, claim, evidence, case, pinned, context }.show();
        }
        case
    }
}
