//! `mpl-prove import` and `mpl-prove export`: games from and to the files of other tools.

use super::exit::{Exit, Outcome};
use super::files;
use super::supervisor::Job;
use crate::formats::checkmate::property::Property;
use crate::options::Options;
use std::path::Path;

pub fn import(
    file: Option<&Path>,
    property: Option<Property>,
    output: Option<&Path>,
    options: &Options,
    job: &Job,
) -> Outcome<Exit> {
    let text = job.read_text(file, &options.limits)?;
    let stem = file.filter(|file| file.is_file()).and_then(Path::file_stem).map(|stem| stem.to_string_lossy());
    let translation = crate::formats::import(text, stem.as_deref(), property, &options.limits)?;
    translation.warning.iter().for_each(|warning| job.say(warning));
    deliver(&translation.source, file, output, job)
}

pub fn export(file: Option<&Path>, output: Option<&Path>, options: &Options, job: &Job) -> Outcome<Exit> {
    let program = crate::source::parse(job.read_text(file, &options.limits)?, options)?;
    deliver(&crate::formats::gambit::export::export(&program, &job.context)?, file, output, job)
}

fn deliver(text: &str, input: Option<&Path>, output: Option<&Path>, job: &Job) -> Outcome<Exit> {
    let Some(output) = output.filter(|&output| output != Path::new("-")) else { return job.print(text.as_bytes()) };
    files::check_output(output, input)?;
    job.start_writing();
    files::replace(output, text.as_bytes()).map(|()| Exit::Proved)
}
