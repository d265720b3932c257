//! Says what was in the way of a claim that stays open. Each note is a fact from the record of its search.

use super::record::{Attempt, Need, Record};
use crate::engines::symbolic::samples::describe_case;
use crate::engines::tables::obstacle::Obstacle;
use crate::evidence::finding::Reason;
use crate::game::survey::nonlinear_spans;
use crate::messages::diagnostic::Diagnostic;
use crate::smt::stuck::Stuck;
use mpl_cert_format::program::{Cell, Claim, Kind, Program, Role};
use mpl_check::symbolic::lower::deviations_must_end;

/// `ended_by` is what stopped the search itself, rather than one of its methods.
pub fn why_open(program: &Program, claim: &Claim, record: &Record, ended_by: Option<&Stuck>) -> Diagnostic {
    let need = record.attempts.last().map(|attempt| attempt.need);
    let attempts: Vec<_> = record.attempts.iter().filter(|attempt| Some(attempt.need) == need).collect();
    let diagnostic = match ended_by.or(attempts.iter().find_map(|attempt| stuck_of(attempt))) {
        _ if ended_by.is_none() && matches!(need, Some(Need::Lower | Need::Upper)) => {
            about_loops(program, claim, record, &attempts)
        }
        Some(stuck) => about_formulas(program, Diagnostic::open(&claim.name, stuck.in_words(program)), stuck),
        None if record.counterexample.is_some() => Diagnostic::open(&claim.name, "no refutation was found"),
        None => Diagnostic::open(&claim.name, "no method settled it"),
    };
    let Some(case) = &record.counterexample else { return diagnostic };
    let case = describe_case(program, claim, case);
    let place = if case.is_empty() { String::new() } else { format!(" for {case}") };
    diagnostic.note(format!("the search finds the claim false{place}, but could not write a refutation"))
}

fn stuck_of(attempt: &Attempt) -> Option<&Stuck> {
    if let Some(Reason::Stuck(stuck)) = &attempt.reason { Some(stuck) } else { None }
}

fn about_formulas(program: &Program, diagnostic: Diagnostic, stuck: &Stuck) -> Diagnostic {
    match stuck {
        Stuck::InChoice(statement, inner) => {
            let at_choice = diagnostic.label(program.statements[*statement].span, "while this choice was being solved");
            about_formulas(program, at_choice, inner.cause())
        }
        Stuck::MayNotFade => diagnostic
            .note("whatever the agents do, play must end, or lose a fixed share by discounts or by a chance to end")
            .note("earnings, and what `post` gives, must be bounded too"),
        Stuck::UnboundedRange(span) => diagnostic.label(*span, "formulas need its ends to have bounded types"),
        Stuck::MayFault(span) => diagnostic
            .label(*span, "formulas need this to be defined at every outcome of its type")
            .note("it is read from the left, so an equation that fixes the outcome guards only what comes after it"),
        Stuck::Nonlinear | Stuck::NoLemma => {
            let spans = nonlinear_spans(program).into_iter().take(3);
            spans.fold(diagnostic, |diagnostic, span| diagnostic.label(span, "a product or quotient of unknowns"))
        }
        _ => diagnostic,
    }
}

fn about_loops(program: &Program, claim: &Claim, record: &Record, attempts: &[&Attempt]) -> Diagnostic {
    let lacks_measure = attempts.iter().any(|attempt| matches!(attempt.reason, Some(Reason::NoMeasure)));
    let why = match attempts[0].need {
        Need::Upper if program.careless > 0 => "no invariant of the loop was found that covers all its plays",
        Need::Upper => "other equilibria of the loop were not ruled out",
        _ if lacks_measure && deviations_must_end(program) => {
            "play is not shown to end whatever one agent does, and no outcome is the worst for endless play"
        }
        _ if lacks_measure => "nothing was found that shows that equilibrium play ends",
        _ => "no loop invariant was found",
    };
    let guesses = attempts.iter().filter_map(|attempt| attempt.best_guess.as_ref());
    let best = guesses.min_by_key(|best| best.guess.len()).filter(|_| !lacks_measure && !program.is_derived);
    let loops = record.loops.iter().filter(|&&span| best.is_none_or(|best| best.the_loop == span));
    let mut loops: Vec<_> = loops.collect();
    loops.sort_by_key(|span| span.start);
    loops.dedup();
    let diagnostic =
        loops.into_iter().fold(Diagnostic::open(&claim.name, why), |it, &span| it.label(span, "this loop"));
    let names = |attempts: &mut dyn Iterator<Item = &&Attempt>| {
        attempts.map(|attempt| attempt.method.replace('_', " ")).collect::<Vec<_>>().join(", ")
    };
    let spent = names(&mut attempts.iter().filter(|attempt| stuck_of(attempt).is_some_and(Stuck::is_out_of_work)));
    let diagnostic = diagnostic
        .note(format!("tried: {}; --trace says why each stopped", names(&mut attempts.iter())))
        .note_if(!spent.is_empty(), format!("out of their share of --max-work: {spent}"));
    let whole = record.attempts.iter().filter(|attempt| attempt.need == Need::Verdict);
    let stopped =
        whole.filter_map(|attempt| Some((attempt.method.replace('_', " "), stuck_of(attempt)?.in_words(program))));
    let diagnostic =
        stopped.fold(diagnostic, |it, (method, why)| it.note(format!("before that, {method} stopped: {why}")));
    match best {
        Some(best) => diagnostic.note(format!("the best guess was {}", best.guess)).note(&best.failure),
        None => diagnostic,
    }
}

/// A bounded type holds only whole numbers, so for a real it would make another game.
pub fn how_to_bound(program: &Program, cell: &Cell) -> Option<String> {
    let name = &program.variables[cell.variable].name;
    match (cell.role, cell.domain.kind) {
        (Role::Param, Kind::Real) => Some(format!("pin `{name}` with --set")),
        (Role::Param, _) => Some(format!("give `{name}` a bounded type, or pin it with --set")),
        (Role::Outcome, _) => Some(format!("fix `{name}` by an equation in `post` and in an `attains` formula")),
        (_, Kind::Real) => None,
        _ => Some(format!("give `{name}` a bounded type")),
    }
}

/// Says what keeps the finite engine from an answer, under a headline made by `headline`.
pub fn describe(program: &Program, obstacle: &Obstacle, headline: impl Fn(String) -> Diagnostic) -> Diagnostic {
    match obstacle {
        Obstacle::Fault(fault) => (**fault).clone(),
        Obstacle::Limit(limit) => headline(limit.describe(&program.memory.numbers.limits))
            .help("or take fewer cases, with --set or narrower types"),
        Obstacle::Large => {
            headline("there are too many cases to list".into()).help("take fewer cases, with --set or narrower types")
        }
        Obstacle::Unbounded(slot) => {
            let cell = program.cell_at(*slot).expect("only a variable's cell is searched");
            let diagnostic = headline(format!("`{}` takes infinitely many values", program.cell_name(cell)));
            let diagnostic = diagnostic.label(program.variables[cell.variable].span, "its type is unbounded");
            how_to_bound(program, cell).into_iter().fold(diagnostic, Diagnostic::help)
        }
        Obstacle::OtherEquilibria => {
            headline("play can go round a cycle, and there may be other equilibria than a stationary one".into())
        }
        Obstacle::InfiniteOutcomes => {
            let why = "play can go round a cycle for ever, and under `endless any` it may then have any of infinitely many outcomes";
            let infinite = |cell: &&Cell| cell.role == Role::Outcome && cell.domain.high.is_none();
            let labels = program.cells.iter().find(infinite).map(|cell| program.variables[cell.variable].span);
            let diagnostic = labels
                .into_iter()
                .fold(headline(why.into()), |diagnostic, span| diagnostic.label(span, "this type is infinite"));
            diagnostic.help("give each outcome variable a bounded type, such as -10..10, or declare `endless worst;`")
        }
    }
}

pub fn unsolvable(program: &Program, obstacle: &Obstacle) -> Diagnostic {
    describe(program, obstacle, |why| Diagnostic::error(format!("cannot list the equilibria: {why}")))
}
