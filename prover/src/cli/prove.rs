//! The main command: settle each claim, then write the certificate.

use super::arguments::Arguments;
use super::exit::{Exit, Outcome};
use super::files;
use super::supervisor::{Job, lock};
use crate::messages::conclusion::{Conclusion, Existence, Verdict};
use crate::messages::diagnostic::Diagnostic;
use crate::options::Options;
use crate::schedule::claims;
use crate::schedule::claims::require_claims;
use std::collections::BTreeMap;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

/// What is settled so far, and where it is to go. The clock may take it at any time.
struct Progress {
    options: Options,
    output: Option<PathBuf>,
    archive: Option<PathBuf>,
    claims: Mutex<Vec<String>>,
    /// By claim.
    conclusions: Mutex<BTreeMap<usize, Conclusion>>,
}

pub fn run(arguments: &Arguments, options: Options, job: &Job) -> Outcome<Exit> {
    let (standard_output, input) = (PathBuf::from("-"), arguments.source.file.as_deref());
    // With --archive, the certificate goes elsewhere too only if it is asked for or redirected.
    let terminal = std::io::stdout().is_terminal();
    let output =
        arguments.output.clone().or((arguments.archive.is_none() || !terminal).then_some(standard_output.clone()));
    let source = job.read_text(input, &options.limits)?;
    output
        .iter()
        .filter(|&output| *output != standard_output)
        .try_for_each(|output| files::check_output(output, input))?;
    let unwritable = terminal && output == Some(standard_output);
    let output = output.filter(|_| !unwritable);
    let progress = Arc::new(Progress {
        options,
        output,
        archive: arguments.archive.clone(),
        claims: Mutex::default(),
        conclusions: Mutex::default(),
    });
    let so_far = progress.clone();
    job.if_cut_short(move |job, why| so_far.finish(job, why));

    let program = crate::source::parse(source, &progress.options)?;
    require_claims(&program)?;
    *lock(&progress.claims) = program.claims.iter().map(|claim| claim.name.clone()).collect();
    claims::settle_each(&program, arguments.method, &job.context, |number, conclusion| {
        let mut conclusions = lock(&progress.conclusions);
        let announced = in_a_row(&conclusions);
        conclusions.insert(number, conclusion);
        let due = conclusions.range(announced..in_a_row(&conclusions));
        due.flat_map(|(_, conclusion)| &conclusion.diagnostics).for_each(|diagnostic| job.say(diagnostic));
    })?;
    if unwritable {
        job.say(&Diagnostic::plain(
            "no certificate is written to a terminal; keep it with -o cert.cbor, or pipe it to mpl-check",
        ));
    }
    job.start_writing();
    progress.finish(job, "")
}

/// How many claims are settled before the first that is not. Claims are announced in their order.
fn in_a_row(conclusions: &BTreeMap<usize, Conclusion>) -> usize {
    let is_final = |conclusion: &Conclusion| !matches!(conclusion.equilibria, Existence::Pending);
    conclusions.iter().zip(0..).take_while(|((number, it), position)| *number == position && is_final(it)).count()
}

impl Progress {
    /// `late` says why any claim is left unsettled.
    fn finish(&self, job: &Job, late: &str) -> Outcome<Exit> {
        // The lock is held to the end, so a claim that is settled too late is not announced.
        let (mut held, claims) = (lock(&self.conclusions), lock(&self.claims));
        let mut settled = std::mem::take(&mut *held);
        std::mem::forget(held);
        let announced = in_a_row(&settled);
        let conclusion = |(number, name): (usize, &String)| {
            settled.remove(&number).unwrap_or_else(|| Conclusion::open(Diagnostic::open(name, late)))
        };
        let conclusions: Vec<_> = claims.iter().enumerate().map(conclusion).collect();
        conclusions[announced..]
            .iter()
            .flat_map(|conclusion| &conclusion.diagnostics)
            .for_each(|diagnostic| job.say(diagnostic));
        if claims.is_empty() {
            job.say(&Diagnostic::warning(format!("every claim is open: {late}")));
        }
        let worst = conclusions.iter().map(|conclusion| conclusion.verdict).max();
        let certificate =
            crate::evidence::certificate::certificate(job.input().1.to_owned(), &self.options, conclusions);
        self.archive.as_ref().map_or(Ok(()), |folder| self.file_in(folder, &certificate, job))?;
        self.output.as_ref().map_or(Ok(()), |output| files::replace(output, &certificate))?;
        Ok(match worst {
            Some(Verdict::Proved) => Exit::Proved,
            Some(Verdict::Refuted) => Exit::Refuted,
            _ => Exit::Open,
        })
    }

    fn file_in(&self, archive: &Path, certificate: &[u8], job: &Job) -> Outcome<()> {
        let report = mpl_check::check(certificate, &self.options.for_checker())
            .map_err(|rejection| Diagnostic::error(format!("not archived, because the checker {rejection}")))?;
        let entry = archive.join(mpl_check::archive::entry_name(&report));
        if std::fs::read(&entry).is_ok_and(|old| old == certificate) {
            job.say(&Diagnostic::plain(format!("already archived as {}", entry.display())));
            return Ok(());
        }
        std::fs::create_dir_all(archive.join(&report.mechanism)).map_err(files::cannot_write(&entry))?;
        files::replace(&entry, certificate)?;
        job.say(&Diagnostic::plain(format!("archived as {}", entry.display())));
        Ok(())
    }
}
