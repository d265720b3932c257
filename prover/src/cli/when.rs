//! `mpl-prove when`: the condition under which each claim holds, as text, as JSON, as claims or as a page.

use super::arguments::Asked;
use super::exit::{Exit, Outcome};
use super::supervisor::{Job, lock};
use super::{claims, files};
use crate::messages::diagnostic::Diagnostic;
use crate::options::Options;
use crate::present::cuts::on_one_line;
use crate::present::subject::Subject;
use crate::questions::asking::Question;
use crate::questions::page::{Entry, Section, Statement, page};
use crate::questions::when::{Answer, when};
use crate::questions::wording::Wording;
use crate::schedule::claims::require_claims;
use crate::schedule::stopping::with_stops;
use crate::source::pitfalls;
use mpl_cert_format::program::Program;
use serde_json::json;
use std::borrow::Cow;
use std::sync::{Arc, Mutex};

/// The answers so far. The clock may take them at any time.
struct Progress {
    asked: Asked,
    subject: Subject,
    appendix: claims::Appendix,
    names: Vec<String>,
    statements: Vec<Statement>,
    answers: Mutex<Vec<Option<Answer>>>,
}

pub fn run(asked: &Asked, only: Option<&str>, options: &Options, job: &Job) -> Outcome<Exit> {
    let (source, context) = (job.read_text(asked.source.file.as_deref(), &options.limits)?, &job.context);
    asked.output.iter().try_for_each(|output| files::check_output(output, asked.source.file.as_deref()))?;
    let program = crate::source::parse(source, options)?;
    let program = &*with_stops(&program, context);
    let numbers = picked(program, only)?;
    let subject = Subject::of(source, program);
    let statements: Vec<_> = numbers.iter().map(|&number| statement(&subject, program, number)).collect();
    let warnings = subject.warnings.iter().chain(statements.iter().flat_map(|statement| &statement.warnings));
    warnings.for_each(|warning| job.say(warning));
    let progress = Arc::new(Progress {
        asked: asked.clone(),
        subject,
        appendix: claims::Appendix::new(program, &options.settings),
        names: numbers.iter().map(|&number| program.claims[number].name.clone()).collect(),
        statements,
        answers: Mutex::default(),
    });
    let so_far = progress.clone();
    job.if_cut_short(move |job, why| so_far.finish(job, why));
    let question =
        Question { source, options, program, context, wants_claims: asked.claims, wants_plot: asked.output.is_some() };
    for (number, name) in numbers.into_iter().zip(&progress.names) {
        let answer = match when(&question, number, &Wording::of(program, number)) {
            Ok(answer) if question.can_write(&answer.claims) => Ok(answer),
            Ok(answer) => Err(format!("the language cannot express `{}`", answer.condition)),
            Err(why) => Err(why.reason(program)?),
        };
        let answer = answer.inspect_err(|why| {
            let warning = Diagnostic::warning(format!("claim {name}: no condition was found: {why}"));
            job.say(&warning.help("pin some parameters with --set, or narrow them with `given`"));
        });
        lock(&progress.answers).push(answer.ok());
    }
    job.start_writing();
    progress.finish(job, "")
}

fn picked(program: &Program, only: Option<&str>) -> Outcome<Vec<usize>> {
    require_claims(program)?;
    let names: Vec<_> = program.claims.iter().map(|claim| claim.name.as_str()).collect();
    let numbers: Vec<_> = (0..names.len()).filter(|&number| only.is_none_or(|only| only == names[number])).collect();
    if let (Some(only), []) = (only, &numbers[..]) {
        let error = Diagnostic::error(format!("there is no claim `{only}`"));
        return Err(Box::new(error.help(format!("the claims are {}", names.join(", ")))));
    }
    Ok(numbers)
}

fn statement(subject: &Subject, program: &Program, number: usize) -> Statement {
    let own = if program.claims[number].about.is_some() { Cow::Borrowed(program) } else { program.for_claim(number) };
    let mut warnings = pitfalls::warnings(&own, number, false);
    warnings.retain(|warning| subject.warnings.iter().all(|of_game| of_game.message != warning.message));
    Statement { text: on_one_line(&subject.source, program.claims[number].span), warnings }
}

impl Progress {
    /// `late` says why any claim is left unanswered.
    fn finish(&self, job: &Job, late: &str) -> Outcome<Exit> {
        let mut answers = std::mem::take(&mut *lock(&self.answers));
        for name in &self.names[answers.len()..] {
            job.say(&Diagnostic::warning(format!("claim {name}: {late}")));
        }
        answers.resize_with(self.names.len(), || None);
        let named = || self.names.iter().map(String::as_str).zip(answers.iter().map(Option::as_ref));
        if let Some(output) = &self.asked.output {
            let sections: Vec<_> = named().zip(&self.statements).map(section).collect();
            files::replace(output, page(&self.subject, "when", &sections).as_bytes())?;
        }
        let text: String = match (self.asked.json, self.asked.claims) {
            _ if self.asked.prints_the_page() => String::new(),
            (true, _) => named().map(as_json).collect(),
            (_, true) => self.as_claims(named()),
            _ => named().map(|(name, answer)| format!("claim {name}: {}\n", in_words(answer))).collect(),
        };
        files::print(text.as_bytes())?;
        let all_exact = answers.iter().all(|answer| answer.as_ref().is_some_and(|answer| answer.is_exact));
        Ok(if all_exact { Exit::Proved } else { Exit::Open })
    }

    fn as_claims<'a>(&self, named: impl Iterator<Item = (&'a str, Option<&'a Answer>)>) -> String {
        let mut appendix = self.appendix.clone();
        appendix.open("When the claims hold, as `mpl-prove when` found it.");
        for (name, answer) in named {
            appendix.remark(&format!("{name}: {}", in_words(answer)));
            if answer.is_some_and(|answer| answer.omits_endless_play) {
                appendix
                    .remark("In some cases it fails only because endless play is an equilibrium. No claim says that.");
            }
            appendix.add(answer.map_or(&[], |answer| &answer.claims));
        }
        appendix.text
    }
}

fn in_words(answer: Option<&Answer>) -> String {
    match answer.map(|answer| (answer.condition.as_str(), answer.is_exact)) {
        None => "no condition was found".into(),
        Some(("true", _)) => "holds in all its cases".into(),
        Some(("false", _)) => "holds in none of its cases".into(),
        Some((condition, true)) => format!("holds exactly when {condition}"),
        Some((condition, false)) => format!("holds if {condition} (sufficient; not shown to be necessary)"),
    }
}

fn as_json((name, answer): (&str, Option<&Answer>)) -> String {
    let key = if answer.is_some_and(|answer| answer.is_exact) { "when" } else { "sufficient" };
    format!("{}\n", json!({"claim": name, key: answer.map_or("false", |answer| &answer.condition)}))
}

fn section<'a>(((name, answer), statement): ((&str, Option<&'a Answer>), &'a Statement)) -> Section<'a> {
    let entry = |when: String, words| Entry { when, lines: vec![(words, String::new())] };
    let entries = match answer {
        None => vec![entry(String::new(), "No condition was found.")],
        Some(Answer { condition, .. }) if condition == "true" => vec![entry(condition.clone(), "The claim holds.")],
        Some(Answer { condition, is_exact, .. }) => vec![
            entry(condition.clone(), "The claim holds."),
            entry(String::new(), if *is_exact { "Elsewhere it fails." } else { "Elsewhere it may hold or fail." }),
        ],
    };
    Section {
        heading: format!("Claim {name}"),
        claim: Some(statement),
        plot: answer.and_then(|answer| answer.plot.as_ref()),
        entries,
    }
}
