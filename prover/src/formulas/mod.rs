//! The symbolic engine: proofs for all cases at once, over formulas of linear arithmetic.
//!
//! It builds terms with the checker's own evaluator, because a lemma must be about exactly the checker's formula.

pub mod arithmetic;
pub mod dice;
pub mod lab;
pub mod lemmas;
pub mod loops;
pub mod running;
pub mod samples;
pub mod search;
pub mod simplify;
pub mod wpre;
pub mod write;
pub mod writer;

use crate::context::Context;
use crate::derivation::{Style, derive};
use crate::evaluate::case::Case;
use crate::messages::conclusion::{Conclusion, Settled};
use crate::messages::diagnostic::Diagnostic;
use arithmetic::solver::Solver;
use lab::{Lab, Searched, Stuck};
use mpl_cert_format::program::{Action, Claim, ClaimKind, Kind, Program, Role, Span};
use mpl_check::failure::Problem;
use mpl_check::symbolic::lower::deviations_must_end;
use samples::{Trial, describe_case};
use search::{Aid, Search};
use std::collections::BTreeSet;
use wpre::predicates::Wpre;

/// What the search has to say if it settles nothing.
#[derive(Default)]
struct Findings {
    warnings: Vec<Diagnostic>,
    suspect: Option<Case>,
    lacks_measure: bool,
    /// The loops for which an invariant is sought.
    loops: BTreeSet<usize>,
}

pub fn settle(program: &Program, claim: &Claim, context: &Context) -> Settled {
    let mut findings = Findings::default();
    let mut conclusion = match Lab::new(program, claim, context).and_then(|mut lab| search(&mut lab, &mut findings)) {
        Ok(Some(settled)) => settled?,
        other => Conclusion::open(why_open(program, claim, other.err(), &findings)),
    };
    // Several methods may try the same hint.
    let mut blamed = Vec::new();
    findings.warnings.retain(|warning| {
        !blamed.contains(&warning.place()) && {
            blamed.push(warning.place());
            true
        }
    });
    conclusion.diagnostics.splice(..0, findings.warnings);
    Ok(conclusion)
}

fn search(lab: &mut Lab, findings: &mut Findings) -> Searched<Option<Settled>> {
    const MOST_SAMPLED_STATES: usize = 1 << 18;
    let program = lab.program;
    let is_loop = |statement: &usize| matches!(program.statements[*statement].action, Action::While { .. });
    let has_hint = |statement: usize| matches!(&program.statements[statement].action, Action::While { invariants, .. } if !invariants.is_empty());
    let all_loops: Vec<_> = (0..program.statements.len()).filter(is_loop).collect();
    findings.loops = all_loops
        .iter()
        .copied()
        .filter(|&statement| program.statements[statement].chooses || has_hint(statement))
        .collect();

    let mut faulty = Solver::default();
    faulty.assert(&mut lab.terms, lab.start_fault);
    let samples = lab.draw(if all_loops.is_empty() { 4 } else { search::SAMPLES }, 1)?;
    let mut cases: Vec<_> = lab
        .next_model(&mut faulty)?
        .into_iter()
        .chain(samples.clone())
        .map(|mut model| lab.case_of(&mut model))
        .collect();
    cases.sort_by_key(Case::rank);
    cases.dedup();
    for case in &cases {
        match lab.try_case(case, MOST_SAMPLED_STATES) {
            Trial::Settled(settled) => return Ok(Some(*settled)),
            Trial::OutOfReach => break,
            Trial::Holds => {}
        }
    }
    if lab.claim.kind == ClaimKind::No {
        return Ok(None);
    }
    loop {
        match search_with_loops(lab, &samples, findings) {
            Err(Stuck::NeedsInvariant(statement)) => {
                let Span { start, end } = program.statements[statement].span;
                let inside = |&&inner: &&usize| {
                    (start..end).contains(&program.statements[inner].span.start) && !findings.loops.contains(&inner)
                };
                let outermost = *all_loops.iter().rfind(inside).ok_or(Stuck::UnboundedRange(statement))?;
                findings.loops.insert(outermost);
            }
            other => return other,
        }
    }
}

fn search_with_loops(
    lab: &mut Lab,
    samples: &[arithmetic::model::Model],
    findings: &mut Findings,
) -> Searched<Option<Settled>> {
    const MOST_SPLIT_BRANCHES: usize = 6;
    let program = lab.program;
    let plain_branches = program
        .statements
        .iter()
        .filter(|statement| !statement.chooses && matches!(statement.action, Action::If { .. }))
        .count();
    let skeleton = derive(
        program,
        &Style {
            cuts_loop: &|statement| findings.loops.contains(&statement),
            runs_branches: plain_branches > MOST_SPLIT_BRANCHES,
        },
    );
    let mut wpre = Wpre::new(lab, &skeleton);
    let Findings { warnings, suspect, lacks_measure, .. } = findings;
    let mut search = Search { wpre: &mut wpre, samples, warnings, suspect, lacks_measure };
    if search.wpre.loops().is_empty() {
        search.wpre.lab.allow(32);
        return search.without_loops();
    }
    type Method = fn(&mut Search) -> Searched<Option<Settled>>;
    let mut methods: [(Method, usize); 4] = [
        (|search| search.with_invariants(Aid::Hints), 16),
        (|search| search.with_invariants(Aid::None), 48),
        (|search| search.by_unrolling(), 8),
        (|search| search.with_invariants(Aid::Ticks), 32),
    ];
    // Samples stand in badly for real moves, so there unrolling goes first.
    if program.cells.iter().any(|cell| cell.role == Role::Var && cell.domain.kind == Kind::Real) {
        methods.swap(1, 2);
    }
    let mut nonlinear = false;
    for (method, share) in methods {
        search.wpre.lab.allow(share);
        match method(&mut search) {
            Err(Stuck::Nonlinear) => nonlinear = true,
            Err(Stuck::Failure(failure)) if matches!(failure.problem, Problem::Limit(_)) => {}
            Ok(None) | Err(Stuck::TooHard) => {}
            other => return other,
        }
    }
    if nonlinear { Err(Stuck::Nonlinear) } else { Ok(None) }
}

/// Some small cases of a claim, with outcomes for `attains`, in which the given cells have the given values.
pub fn some_cases(program: &Program, claim: &Claim, pinned: &Case, context: &Context) -> Vec<Case> {
    let draw = |mut lab: Lab| {
        let pins: Vec<_> = pinned
            .0
            .iter()
            .map(|(&cell, value)| (lab.start[&program.cells[cell].slot], lab.terms.constant(value.clone())))
            .collect();
        let pins: Vec<_> = pins.into_iter().map(|(variable, value)| lab.terms.equal(variable, value)).collect();
        let pins = lab.all(pins);
        lab.assume(pins);
        let models = lab.draw(if program.cells_of(Role::Param).len() > 8 { 4 } else { 64 }, 1)?.into_iter();
        let mut models: Vec<_> = models.map(|model| model.without_opaque(&lab.terms)).collect();
        Ok(models.iter_mut().filter_map(|model| lab.holds(model, lab.background).then(|| lab.case_of(model))).collect())
    };
    Lab::new(program, claim, context).and_then(draw).unwrap_or_default()
}

fn why_open(program: &Program, claim: &Claim, stuck: Option<Stuck>, findings: &Findings) -> Diagnostic {
    let open = |why: &str| Diagnostic::open(&claim.name, why);
    let at_loops = |diagnostic: Diagnostic, text| {
        findings
            .loops
            .iter()
            .fold(diagnostic, |diagnostic, &statement| diagnostic.label(program.statements[statement].span, text))
    };
    let products = || crate::evaluate::survey::nonlinear_spans(program).into_iter().take(3);
    let diagnostic = match (stuck, &findings.suspect) {
        (_, Some(case)) if products().next().is_none() => {
            let case = describe_case(program, claim, case);
            let place = if case.is_empty() { String::new() } else { format!(" for {case}") };
            open(&format!(
                "it seems to fail{place}, but that game is infinite or too large, so no refutation can be written"
            ))
            .label(claim.span, "this is probably false")
        }
        _ if claim.kind == ClaimKind::No => open("`no` is proved only over finitely many cases")
            .label(claim.span, "formulas cannot rule out equilibria"),
        _ if claim.kind == ClaimKind::Every => {
            open("`every` is proved only over finitely many cases, and no failing case was found")
                .label(claim.span, "formulas cannot rule out other equilibria")
                .help("claim `attains` or `some` for all cases")
        }
        (Some(Stuck::UnboundedRange(statement)), _) => open("a range has no constant bounds")
            .label(program.statements[statement].span, "formulas cannot express this"),
        (Some(Stuck::Failure(failure)), _) => open(&failure.describe(program, "")),
        _ if findings.lacks_measure && deviations_must_end(program) => at_loops(
            open("play is not shown to end whatever one agent does, and no outcome is the worst for endless play"),
            "this loop",
        )
        .help("declare `endless worst;`, bound the outcomes' types, or give the loop a linear `decreases` hint"),
        _ if findings.lacks_measure => {
            at_loops(open("nothing was found that shows that equilibrium play ends"), "this loop")
                .help("give the loop a `decreases` hint: a linear term that falls by at least a constant in each round")
        }
        _ if products().next().is_some() => products()
            .fold(open("the proof needs more than linear arithmetic"), |diagnostic, span| {
                diagnostic.label(span, "a product or quotient of unknowns")
            })
            .help("pin one factor with --set, or give it a small range"),
        _ if !findings.loops.is_empty() => {
            at_loops(open("no loop invariant was found"), "this loop").help("give the loop an `invariant` hint")
        }
        _ => open("the formulas grew too large for the search"),
    };
    let suspect = findings
        .suspect
        .as_ref()
        .filter(|_| products().next().is_some())
        .map(|case| describe_case(program, claim, case))
        .filter(|case| !case.is_empty());
    suspect.into_iter().fold(diagnostic, |diagnostic, case| diagnostic.note(format!("the search failed at {case}")))
}
