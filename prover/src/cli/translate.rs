//! `mpl-prove import` and `mpl-prove export`: games from and to the files of other tools.

use super::supervisor::Job;
use super::{Exit, Outcome};
use crate::{Options, syntax};
use std::path::Path;

pub fn import(file: Option<&Path>, options: &Options, job: &Job) -> Outcome<Exit> {
    let source = crate::import::import(job.read_text(file, &options.limits)?, &options.limits)?;
    job.print(source.as_bytes())
}

pub fn export(file: Option<&Path>, options: &Options, job: &Job) -> Outcome<Exit> {
    let program = syntax::parse(job.read_text(file, &options.limits)?, options)?;
    job.print(crate::export::export(&program, &job.context)?.as_bytes())
}
