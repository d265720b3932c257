//! The `mpl-prove` program: reads the input, runs a command within its time, and writes the result.

mod arguments;
mod files;
mod prove;
mod solve;
mod supervisor;

use crate::Options;
use crate::context::Context;
use crate::diagnostic::Diagnostic;
use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use std::process::ExitCode;
use supervisor::Job;

#[derive(Clone, Copy)]
enum Exit {
    Proved = 0,
    Refuted = 1,
    BadInput = 2,
    Open = 3,
}

type Outcome<T> = Result<T, Box<Diagnostic>>;

pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let options =
        Options { limits: arguments.limits, jobs: arguments.jobs.map_or(0, usize::from), settings: Vec::new() };
    let (context, timeout) = (Context::new(options.jobs, &options.limits), arguments.timeout);
    let exit = supervisor::supervise(context, timeout, move |job| run(arguments, options, job));
    ExitCode::from(exit as u8)
}

fn run(arguments: Arguments, options: Options, job: &Job) -> Outcome<Exit> {
    let with = |source: &arguments::Source| Options { settings: source.set.clone(), ..options.clone() };
    match &arguments.command {
        None => prove::run(&arguments, with(&arguments.source), job),
        Some(Command::Solve { source, json, claims }) => {
            solve::run(source.file.as_deref(), &with(source), *json, *claims, job)
        }
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "mpl-prove", &mut script);
            job.print(&script)
        }
    }
}
