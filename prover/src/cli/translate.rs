//! `mpl-prove import` and `mpl-prove export`: games from and to the files of other tools.

use super::exit::{Exit, Outcome};
use super::supervisor::Job;
use crate::formats::checkmate::property::Property;
use crate::options::Options;
use std::path::Path;

pub fn import(file: Option<&Path>, property: Option<Property>, options: &Options, job: &Job) -> Outcome<Exit> {
    let translation = crate::formats::import(job.read_text(file, &options.limits)?, property, &options.limits)?;
    translation.warning.iter().for_each(|warning| job.say(warning));
    job.print(translation.source.as_bytes())
}

pub fn export(file: Option<&Path>, options: &Options, job: &Job) -> Outcome<Exit> {
    let program = crate::source::parse(job.read_text(file, &options.limits)?, options)?;
    job.print(crate::formats::gambit::export::export(&program, &job.context)?.as_bytes())
}
