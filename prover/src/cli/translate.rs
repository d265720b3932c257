//! `mpl-prove import` and `mpl-prove export`: games from and to the files of other tools.

use super::exit::{Exit, Outcome};
use super::supervisor::Job;
use crate::options::Options;
use std::path::Path;

pub fn import(file: Option<&Path>, options: &Options, job: &Job) -> Outcome<Exit> {
    let source = crate::formats::import(job.read_text(file, &options.limits)?, &options.limits)?;
    job.print(source.as_bytes())
}

pub fn export(file: Option<&Path>, options: &Options, job: &Job) -> Outcome<Exit> {
    let program = crate::source::parse(job.read_text(file, &options.limits)?, options)?;
    job.print(crate::formats::gambit::export::export(&program, &job.context)?.as_bytes())
}
