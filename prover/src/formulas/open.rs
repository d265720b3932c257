//! Says what was in the way of a claim that stays open, and what was tried.

use super::findings::{FailedGuess, Findings};
use super::lab::Stuck;
use super::samples::describe_case;
use crate::evaluate::survey::nonlinear_spans;
use crate::messages::diagnostic::Diagnostic;
use mpl_cert_format::limits::Limit;
use mpl_cert_format::program::{Claim, Program};
use mpl_check::failure::{Condition, Problem};
use mpl_check::symbolic::lower::deviations_must_end;

pub fn why_open(program: &Program, claim: &Claim, findings: &Findings) -> Diagnostic {
    let mut diagnostic = obstacle(program, claim, findings);
    if let Some(case) = &findings.counterexample {
        let case = describe_case(program, claim, case);
        let place = if case.is_empty() { String::new() } else { format!(" for {case}") };
        diagnostic =
            diagnostic.note(format!("the search finds the claim false{place}, but could not write a refutation"));
    }
    diagnostic
}

fn obstacle(program: &Program, claim: &Claim, findings: &Findings) -> Diagnostic {
    let open = |why: &str| Diagnostic::open(&claim.name, why);
    let at_choice = |diagnostic: Diagnostic| match findings.hard_choice {
        Some(statement) => diagnostic.label(program.statements[statement].span, "while this choice was being solved"),
        None => diagnostic,
    };
    let at_products = |diagnostic: Diagnostic| {
        let spans = nonlinear_spans(program).into_iter().take(3);
        spans.fold(diagnostic, |diagnostic, span| diagnostic.label(span, "a product or quotient of unknowns"))
    };
    match &findings.stuck {
        Some(Stuck::UnboundedRange(statement)) => open("a range has no constant bounds")
            .label(program.statements[*statement].span, "formulas cannot express this")
            .help("give the ends of the range bounded types"),
        Some(Stuck::Failure(failure)) if matches!(failure.problem, Problem::Broken(Condition::OutOfReach)) => {
            at_choice(open("a range has no constant bounds, or the number of movers varies")).help("give the ends of the range bounded types")
        }
        Some(Stuck::Failure(failure)) if !matches!(failure.problem, Problem::Limit(Limit::Work)) => open(&failure.describe(program, "")),
        Some(Stuck::MayFault(span)) => open("a fault is not ruled out at outcomes that `post` does not allow")
            .label(*span, "formulas need this to be defined at every outcome of its type")
            .help("put the equations that fix the outcome first, before what depends on them"),
        Some(Stuck::Irrational) => at_products(at_choice(open("an equilibrium seems to be irrational")))
            .note("an equation has come up whose solutions are no fractions of the parameters, and a certificate holds only fractions"),
        _ if !findings.loops.is_empty() && findings.counterexample.is_none() && !findings.has_bounds => about_loops(program, claim, findings),
        Some(Stuck::Nonlinear | Stuck::Unproved) if !nonlinear_spans(program).is_empty() => {
            at_products(at_choice(open("the search for products of inequalities gave up")))
                .note("it handles best replies at the vertex of a parabola or at an end of a menu, and payoffs that a parameter scales")
        }
        Some(Stuck::Unproved) => open("bounds were found, but no lemma for one of their obligations"),
        Some(Stuck::Failure(_)) => at_choice(open("the formulas grew too large for the search")).help("allow it more with --max-work"),
        _ => at_choice(open("the formulas have too many cases for the search")),
    }
}

fn about_loops(program: &Program, claim: &Claim, findings: &Findings) -> Diagnostic {
    let at_loops = |why: &str| {
        let spans = findings.loops.iter().map(|&statement| program.statements[statement].span);
        let spans = spans.filter(|span| findings.best_guess.as_ref().is_none_or(|best| best.the_loop == *span));
        spans.fold(Diagnostic::open(&claim.name, why), |diagnostic, span| diagnostic.label(span, "this loop"))
    };
    let diagnostic = match findings.at_upper_bounds {
        _ if findings.may_fault => at_loops("nothing was found that rules out a fault inside the loop"),
        _ if findings.lacks_measure && deviations_must_end(program) => {
            return at_loops("play is not shown to end whatever one agent does, and no outcome is the worst for endless play")
                .help("declare `endless worst;`, bound the outcomes' types, or give the loop a `decreases` hint");
        }
        _ if findings.lacks_measure => {
            return at_loops("nothing was found that shows that equilibrium play ends")
                .help("give the loop a `decreases` hint: a term that falls by at least a fixed amount in each round");
        }
        None => at_loops("no loop invariant was found")
            .note("tried: the equilibria of small games, a fixed number of rounds, and moves that stay the same in each round")
            .help("give the loop an `invariant` hint"),
        Some(true) => at_loops("other equilibria of the loop were not ruled out")
            .note("tried: the equilibria of small games, and a fixed number of rounds")
            .help("give the loop an `invariant` hint that allows all its equilibrium outcomes, and no others"),
        Some(false) => at_loops("other equilibria of the loop were not ruled out, and play need not end")
            .note("tried: reasoning back from a fixed number of rounds, and that discounting shrinks any other outcome away"),
    };
    match &findings.best_guess {
        Some(FailedGuess { guess, at, .. }) => {
            diagnostic.note(format!("the best guess was {guess}")).note(format!("it fails at {at}"))
        }
        None => diagnostic,
    }
}
