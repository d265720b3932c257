//! The `mpl-prove` program: reads the input, runs a command within its time, and writes the result.

mod arguments;
mod claims;
mod exit;
mod files;
mod prove;
mod regions;
mod show;
mod solve;
mod strategy;
mod supervisor;
mod translate;
mod upgrade;
mod when;

use crate::context::Context;
use crate::messages::diagnostic::Diagnostic;
use crate::options::Options;
use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use exit::{Exit, Outcome};
use std::process::ExitCode;
use supervisor::Job;

pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    if arguments.trace {
        tracing_subscriber::fmt()
            .with_writer(std::io::stderr)
            .without_time()
            .with_level(false)
            .with_target(false)
            .init();
    }
    let options =
        Options { limits: arguments.limits, jobs: arguments.jobs.map_or(0, usize::from), settings: Vec::new() };
    let (context, timeout) = (Context::new(options.jobs, &options.limits), arguments.timeout);
    let exit = supervisor::supervise(context, timeout, move |job| run(arguments, options, job));
    ExitCode::from(match exit {
        Exit::Proved => 0,
        Exit::Refuted => 1,
        Exit::BadInput => 2,
        Exit::Open => 3,
    })
}

fn run(arguments: Arguments, options: Options, job: &Job) -> Outcome<Exit> {
    let with = |source: &arguments::Source| Options { settings: source.set.clone(), ..options.clone() };
    let Arguments { source, output, archive, .. } = &arguments;
    if arguments.command.is_some() && arguments.method.is_some() {
        return Err(Box::new(Diagnostic::error("--method goes with proving, not with a command")));
    }
    if arguments.command.is_some()
        && (source.file.is_some() || !source.set.is_empty() || output.is_some() || archive.is_some())
    {
        let error = Diagnostic::error("a file, --set, -o and --archive may not stand before a command");
        return Err(Box::new(error.help("put the command first, as in `mpl-prove solve a.mpl --set N=3`")));
    }
    match &arguments.command {
        None => prove::run(&arguments, with(&arguments.source), job),
        Some(Command::Solve { asked, strategy: true, .. }) => strategy::run(asked, &with(&asked.source), job),
        Some(Command::Solve { asked, plays, max_plays, .. }) => {
            solve::run(asked, plays.then_some(*max_plays), &with(&asked.source), job)
        }
        Some(Command::When { asked, claim }) => when::run(asked, claim.as_deref(), &with(&asked.source), job),
        Some(Command::Explain { shown }) => show::explain(shown, &options, job),
        Some(Command::Report { shown, output }) => show::report(shown, output.as_deref(), &options, job),
        Some(Command::Source { certificate }) => show::source(certificate.as_deref(), &options, job),
        Some(Command::Upgrade { path }) => upgrade::run(path, &options, job),
        Some(Command::Import { game, property, output }) => {
            translate::import(game.as_deref(), *property, output.as_deref(), &options, job)
        }
        Some(Command::Export { source, output }) => {
            translate::export(source.file.as_deref(), output.as_deref(), &with(source), job)
        }
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "mpl-prove", &mut script);
            job.print(&script)
        }
    }
}
