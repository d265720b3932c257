//! `mpl-prove upgrade`: proves what a certificate of an older format is about again, and files that beside it.

use super::exit::{Exit, Outcome};
use super::files;
use super::supervisor::Job;
use crate::evidence::certificate::{certificate, read};
use crate::messages::diagnostic::Diagnostic;
use crate::options::Options;
use crate::schedule::claims::settle_all;
use mpl_cert_format::certificate::Certificate;
use mpl_check::{Rejection, Report, Verdict, archive};
use std::path::{Path, PathBuf};

/// The oldest format that needs no code of its own in the checker. No source of format 1 needs a later one.
const CURRENT: u64 = 2;

/// A file that the checker accepts.
struct Checked {
    path: PathBuf,
    report: Report,
    is_current: bool,
    /// As they were written.
    settings: Vec<(String, String)>,
}

/// Why one certificate gets no successor. The others are still tried.
struct Refusal {
    why: String,
    exit: Exit,
}

impl From<Rejection> for Refusal {
    fn from(rejection: Rejection) -> Self {
        Refusal { why: rejection.to_string(), exit: if rejection.at_limit { Exit::Open } else { Exit::BadInput } }
    }
}

impl From<Box<Diagnostic>> for Refusal {
    fn from(diagnostic: Box<Diagnostic>) -> Self {
        Refusal { why: diagnostic.message, exit: Exit::BadInput }
    }
}

pub fn run(path: &Path, options: &Options, job: &Job) -> Outcome<Exit> {
    if path == Path::new("-") {
        let error = Diagnostic::error("`upgrade` writes beside the old certificate, so it needs a file or a folder");
        return Err(Box::new(error));
    }
    let is_archive = path.is_dir();
    let paths = if is_archive { archive::entries(path) } else { vec![path.to_owned()] };
    if paths.is_empty() {
        return Err(Box::new(Diagnostic::error(format!("{} holds no certificate", path.display()))));
    }
    let (mut exit, mut certificates) = (Exit::Proved, Vec::new());
    let mut refuse = |path: &Path, refusal: Refusal| {
        job.say(&Diagnostic::error(format!("{}: not upgraded: {}", path.display(), refusal.why)));
        exit = exit.max(refusal.exit);
    };
    for path in paths {
        match check(&path, is_archive, options) {
            Ok(checked) => certificates.push(checked),
            Err(rejection) => refuse(&path, rejection.into()),
        }
    }
    let (current, old): (Vec<_>, Vec<_>) = certificates.into_iter().partition(|checked| checked.is_current);
    if old.is_empty() && !current.is_empty() {
        let news = format!("{}: nothing to upgrade; the format is {CURRENT} or later already", path.display());
        job.say(&Diagnostic::plain(news));
    }
    for old in &old {
        let news = match current.iter().find(|new| succeeds(new, old)) {
            Some(new) => Ok(format!("already upgraded as {}", new.path.display())),
            None => upgrade(old, options, job),
        };
        match news {
            Ok(news) => job.say(&Diagnostic::plain(format!("{}: {news}", old.path.display()))),
            Err(refusal) => refuse(&old.path, refusal),
        }
    }
    Ok(exit)
}

fn check(path: &Path, is_entry: bool, options: &Options) -> Result<Checked, Rejection> {
    let (report, bytes) = archive::check_file(path, is_entry, &options.for_checker())?;
    let Certificate { version, settings, .. } =
        read(&bytes, &options.limits.for_certificate(bytes.len())).expect("the checker has read it");
    Ok(Checked { path: path.to_owned(), report, is_current: version >= CURRENT, settings })
}

/// Whether `new` is of today's format, and settles all that `old` does in the same way.
fn succeeds(new: &Checked, old: &Checked) -> bool {
    let is_about_the_same = new.report.source == old.report.source && new.report.settings == old.report.settings;
    new.is_current && is_about_the_same && compare(&old.report, &new.report).is_ok()
}

/// Says what it did.
fn upgrade(old: &Checked, options: &Options, job: &Job) -> Result<String, Refusal> {
    let is_entry = old.path.file_name() == archive::entry_name(&old.report).file_name();
    let lone_name = old.path.with_extension(format!("v{CURRENT}.cbor"));
    if !is_entry && lone_name.exists() {
        return already_there(&lone_name, old, options);
    }
    let options = &Options { settings: old.settings.clone(), ..options.clone() };
    let program = crate::source::parse(&old.report.source, options)?;
    let conclusions = settle_all(&program, None, &job.context)?;
    let bytes = certificate(old.report.source.clone(), options, conclusions);
    let report = mpl_check::check(&bytes, &options.for_checker())?;
    let gains = compare(&old.report, &report)?;
    let path = if is_entry { old.path.with_file_name(format!("{}.cbor", report.id)) } else { lone_name };
    if path.exists() {
        return already_there(&path, old, options);
    }
    files::create(&path, &bytes)?;
    Ok(format!("upgraded as {}{}", path.display(), gains.concat()))
}

fn already_there(path: &Path, old: &Checked, options: &Options) -> Result<String, Refusal> {
    if check(path, false, options).is_ok_and(|new| succeeds(&new, old)) {
        return Ok(format!("already upgraded as {}", path.display()));
    }
    let why = format!("{} is in the way, and is no upgrade of it; move that file", path.display());
    Err(Refusal { why, exit: Exit::BadInput })
}

/// Refuses a verdict that is lost or changed. Otherwise it has a remark for each claim that is no longer open.
fn compare(old: &Report, new: &Report) -> Result<Vec<String>, Refusal> {
    let word = |verdict: &Verdict| match verdict {
        Verdict::Proved { .. } => "proved",
        Verdict::Refuted { .. } => "refuted",
        Verdict::Open => "open",
    };
    let mut gains = Vec::new();
    for (old, new) in old.claims.iter().zip(&new.claims) {
        let (name, before, now) = (&old.name, word(&old.verdict), word(&new.verdict));
        if before == now {
            continue;
        }
        if old.verdict != Verdict::Open {
            let exit = if new.verdict == Verdict::Open { Exit::Open } else { Exit::BadInput };
            return Err(Refusal { why: format!("claim {name} was {before}, and would now be {now}"), exit });
        }
        gains.push(format!("; claim {name} was open, and is now {now}"));
    }
    Ok(gains)
}
