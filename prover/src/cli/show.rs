//! The commands that read certificates: `explain`, `report` and `source`.

use super::arguments::Shown;
use super::exit::{Exit, Outcome};
use super::files;
use super::supervisor::Job;
use crate::messages::diagnostic::Diagnostic;
use crate::options::Options;
use crate::present::view::Presentation;
use crate::present::{Selection, html, present, text};
use mpl_cert_format::certificate::DecodeError;
use mpl_cert_format::text::printable;
use mpl_check::{Rejection, archive};
use std::io::IsTerminal;
use std::path::Path;

fn refuse(name: &str, rejection: &Rejection, job: &Job) -> Exit {
    job.say(&Diagnostic::error(format!("{name}: {rejection}")));
    if rejection.at_limit { Exit::Open } else { Exit::BadInput }
}

/// Checks a certificate, and hands its presentation on.
fn with_presentation(
    shown: &Shown,
    options: &Options,
    job: &Job,
    then: impl FnOnce(&Presentation) -> Outcome<Exit>,
) -> Outcome<Exit> {
    let (name, bytes) = files::read(shown.path.as_deref(), &options.limits)?;
    match mpl_check::check(&bytes, &options.for_checker()) {
        Ok(report) => then(&present(
            &bytes,
            report,
            options,
            &Selection { claim: shown.claim.clone(), case: shown.case.clone() },
            &job.context,
        )?),
        Err(rejection) => Ok(refuse(&name, &rejection, job)),
    }
}

pub fn explain(shown: &Shown, options: &Options, job: &Job) -> Outcome<Exit> {
    with_presentation(shown, options, job, |presentation| job.print(text::render(presentation).as_bytes()))
}

pub fn report(shown: &Shown, output: Option<&Path>, options: &Options, job: &Job) -> Outcome<Exit> {
    if let Some(folder) = shown.path.as_deref().filter(|path| path.is_dir()) {
        let output = output
            .ok_or_else(|| Diagnostic::error("the pages of an archive need a folder").help("name one with -o"))?;
        if shown.claim.is_some() || !shown.case.is_empty() {
            return Err(Box::new(Diagnostic::error("--claim and --case go with one certificate, not with an archive")));
        }
        return report_archive(folder, output, options, job);
    }
    output.map_or(Ok(()), |output| files::check_output(output, shown.path.as_deref()))?;
    with_presentation(shown, options, job, |presentation| {
        let page = html::page(presentation);
        job.start_writing();
        files::replace(output.unwrap_or(Path::new("-")), page.as_bytes()).map(|()| Exit::Proved)
    })
}

fn report_archive(folder: &Path, output: &Path, options: &Options, job: &Job) -> Outcome<Exit> {
    let (mut entries, mut pages, mut exit) = (Vec::new(), Vec::new(), Exit::Proved);
    for path in archive::entries(folder) {
        let name = path.strip_prefix(folder).unwrap_or(&path).display().to_string();
        let checked = archive::check_file(&path, true, &options.for_checker());
        match &checked {
            Ok((report, bytes)) => pages.push((
                html::page_name(report),
                html::page(&present(bytes, report.clone(), options, &Selection::default(), &job.context)?),
            )),
            Err(rejection) => exit = exit.max(refuse(&name, rejection, job)),
        }
        entries.push((name, checked.map(|(report, _)| report)));
    }
    if entries.is_empty() {
        return Err(Box::new(Diagnostic::error(format!("{} holds no certificate", folder.display()))));
    }
    pages.push(("index.html".into(), html::index(&entries)));
    job.start_writing();
    std::fs::create_dir_all(output).map_err(files::cannot_write(output))?;
    pages.iter().try_for_each(|(name, page)| files::replace(&output.join(name), page.as_bytes()))?;
    job.say(&Diagnostic::plain(format!("wrote {}", output.join("index.html").display())));
    Ok(exit)
}

/// The source comes back even from a certificate that the checker would reject.
pub fn source(path: Option<&Path>, options: &Options, job: &Job) -> Outcome<Exit> {
    let (name, bytes) = files::read(path, &options.limits)?;
    let certificate = crate::evidence::certificate::read(&bytes, &options.limits).map_err(|error| match error {
        DecodeError::Malformed(why) => Diagnostic::error(format!("{name} is not a certificate: {why}")),
        DecodeError::Limit(limit) => Diagnostic::error(format!("{name} is {}", limit.describe(&options.limits))),
    })?;
    for (name, value) in &certificate.settings {
        job.say(&Diagnostic::plain(format!("it was certified with --set {name}={value}")));
    }
    let shown = std::io::stdout()
        .is_terminal()
        .then(|| certificate.source.lines().map(|line| printable(line) + "\n").collect());
    job.print(shown.unwrap_or(certificate.source).as_bytes())
}
