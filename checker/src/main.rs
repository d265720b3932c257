//! The `mpl-check` program.

#![forbid(unsafe_code)]

use clap::Parser;
use mpl_cert_format::certificate::VERSION;
use mpl_cert_format::text::{decode, parse_setting, printable, read_file};
use mpl_check::{Limits, Options, Rejection, Report, Verdict, archive};
use serde_json::json;
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const AFTER_HELP: &str = "Examples:
  mpl-check cert.cbor                     print the source and what is proved of it
  mpl-prove a.mpl | mpl-check --quiet     only the verdicts
  mpl-check cert.cbor --source a.mpl      also check that it is about this file
  mpl-check archive/                      check every entry of an archive

Exit status: 0 all proved, 1 a claim is refuted, 2 rejected or unreadable, 3 a claim is open or a limit was reached.";

/// Replays MPL certificates, and says what each proves.
#[derive(Parser)]
#[command(version, after_help = AFTER_HELP)]
struct Arguments {
    /// Certificates and archives; none, or -, is standard input
    #[arg(value_name = "CERT|DIR")]
    paths: Vec<PathBuf>,
    /// Reject a certificate that is about any other text, or has other settings
    #[arg(long, value_name = "FILE")]
    source: Option<PathBuf>,
    /// A setting that the certificate must have
    #[arg(long, value_name = "NAME=VALUE", requires = "source", value_parser = parse_setting)]
    set: Vec<(String, String)>,
    /// Reject a certificate of an older format; with 2, the code for format 1 is never run
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..=VERSION))]
    min_format: u64,
    /// Print one line of JSON for each certificate
    #[arg(long)]
    json: bool,
    /// Do not print the source
    #[arg(long, short)]
    quiet: bool,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    #[command(flatten)]
    limits: Limits,
}

/// From best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Proved,
    Open,
    Refuted,
    Rejected,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let worst = run(&arguments).unwrap_or_else(|message| {
        let _ = writeln!(std::io::stderr(), "error: {}", printable(&message));
        Standing::Rejected
    });
    ExitCode::from(match worst {
        Standing::Proved => 0,
        Standing::Refuted => 1,
        Standing::Rejected => 2,
        Standing::Open => 3,
    })
}

fn run(arguments: &Arguments) -> Result<Standing, String> {
    let mut options = Options::default();
    (options.limits, options.jobs, options.settings) =
        (arguments.limits, arguments.jobs.map_or(0, usize::from), arguments.set.clone());
    options.min_format = arguments.min_format;
    if let Some(path) = &arguments.source {
        let text =
            read_file(path, &options.limits).map_err(|error| error.to_string()).and_then(|bytes| Ok(decode(&bytes)?));
        options.source = Some(text.map_err(|why| format!("cannot read {}: {why}", path.display()))?);
    }
    if arguments.paths.is_empty() && std::io::stdin().is_terminal() {
        return Err("no certificate is given; try `mpl-check cert.cbor` or `mpl-check --help`".into());
    }
    let (mut standings, standard_input) = (Vec::new(), [PathBuf::from("-")]);
    let several = arguments.paths.len() > 1 || arguments.paths.iter().any(|path| path.is_dir());
    for path in if arguments.paths.is_empty() { &standard_input[..] } else { &arguments.paths } {
        let is_archive = path.is_dir();
        let files = if is_archive { archive::entries(path) } else { vec![path.clone()] };
        if files.is_empty() {
            let rejection = Rejection::new("this folder holds no certificate".into(), false);
            standings.push(show(arguments, path, Err(rejection), true, true)?);
        }
        for file in files {
            let result = archive::check_file(&file, is_archive, &options).map(|(report, _)| report);
            standings.push(show(arguments, &file, result, several, arguments.quiet || is_archive)?);
        }
    }
    if several && !arguments.json {
        let count = |wanted| standings.iter().filter(|&&standing| standing == wanted).count();
        let [proved, open, refuted, rejected] =
            [Standing::Proved, Standing::Open, Standing::Refuted, Standing::Rejected].map(count);
        print(format!(
            "{} checked: {proved} proved, {refuted} with a refuted claim, {open} open, {rejected} rejected",
            standings.len()
        ))?;
    }
    Ok(standings.into_iter().max().unwrap_or(Standing::Rejected))
}

fn show(
    arguments: &Arguments,
    path: &Path,
    result: Result<Report, Rejection>,
    several: bool,
    quiet: bool,
) -> Result<Standing, String> {
    let name = path.to_string_lossy();
    match &result {
        _ if arguments.json => {
            let fields = result
                .as_ref()
                .map_or_else(|rejection| json!({"accepted": false, "error": rejection.message}), Report::to_json);
            let fields = fields.as_object().into_iter().flatten().map(|(key, value)| (key.clone(), value.clone()));
            print([("path".into(), json!(name))].into_iter().chain(fields).collect::<serde_json::Value>().to_string())?;
        }
        Ok(report) => {
            let text = if quiet { format!("{report:#}") } else { report.to_string() };
            print(if several { format!("file {}\n{text}\n", printable(&name)) } else { text })?;
        }
        Err(rejection) => drop(writeln!(std::io::stderr(), "{}: {rejection}", printable(&name))),
    }
    let standing = |verdict: &Verdict| match verdict {
        Verdict::Proved { .. } => Standing::Proved,
        Verdict::Refuted { .. } => Standing::Refuted,
        Verdict::Open => Standing::Open,
    };
    Ok(match result {
        Ok(report) => report.claims.iter().map(|claim| standing(&claim.verdict)).max().unwrap_or(Standing::Rejected),
        Err(rejection) if rejection.at_limit => Standing::Open,
        Err(_) => Standing::Rejected,
    })
}

/// A closed pipe is no error, and the exit code still covers every certificate.
fn print(text: String) -> Result<(), String> {
    match std::io::stdout().write_all((text + "\n").as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the result: {error}"))
        }
        _ => Ok(()),
    }
}
