//! Runs the two programs as a user would, and the two libraries one after the other.

use mpl_check::Report;
use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests are in the workspace")
}

/// The folder with both programs, which are built in the profile of the running executable.
pub fn binaries() -> &'static Path {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    FOLDER.get_or_init(|| {
        let mut build = Command::new(env!("CARGO"));
        build.current_dir(root()).args(["build", "--quiet", "--workspace", "--bins"]);
        build.args((!cfg!(debug_assertions)).then_some("--release"));
        assert!(build.status().expect("cargo runs").success(), "the programs do not build");
        let executable = std::env::current_exe().expect("the executable has a path");
        let folder = executable.parent().expect("it is in a folder");
        folder.parent().filter(|_| folder.ends_with("deps")).unwrap_or(folder).to_owned()
    })
}

pub struct Output {
    pub code: i32,
    pub bytes: Vec<u8>,
    pub stdout: String,
    pub stderr: String,
}

/// Runs a command with this standard input. It panics if a signal ends the command.
pub fn run(command: &mut Command, input: &[u8]) -> Output {
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().expect("it starts");
    let mut stdin = child.stdin.take().expect("it is piped");
    let output = std::thread::scope(|scope| {
        // A program may rightly stop before it has read everything.
        scope.spawn(move || stdin.write_all(input).is_ok());
        child.wait_with_output().expect("it ends")
    });
    let (stdout, stderr) =
        (String::from_utf8_lossy(&output.stdout).into(), String::from_utf8_lossy(&output.stderr).into());
    Output {
        code: output.status.code().unwrap_or_else(|| panic!("{command:?} was killed: {stderr}")),
        bytes: output.stdout,
        stdout,
        stderr,
    }
}

pub fn mpl_prove(arguments: &[impl AsRef<OsStr>], input: impl AsRef<[u8]>) -> Output {
    run(Command::new(binaries().join("mpl-prove")).args(arguments), input.as_ref())
}

pub fn mpl_check(arguments: &[impl AsRef<OsStr>], input: impl AsRef<[u8]>) -> Output {
    crate::recording::keep_certificate(input.as_ref());
    run(Command::new(binaries().join("mpl-check")).args(arguments), input.as_ref())
}

/// Proves a source and checks the result. It panics if the input is bad, or if the two disagree.
pub fn certify(source: &str, settings: &[(&str, &str)]) -> (mpl_prove::Proof, Report) {
    let mut options = mpl_prove::Options::default();
    options.settings = settings.iter().map(|&(name, value)| (name.into(), value.into())).collect();
    let proof = mpl_prove::prove(source, &options).unwrap_or_else(|error| panic!("{error}\n{source}"));
    let report = crate::recording::check(&proof.certificate, &Default::default())
        .unwrap_or_else(|rejection| panic!("{rejection}\n{source}"));
    let claimed: Vec<_> = proof.verdicts.iter().map(|verdict| format!("{verdict:?}").to_lowercase()).collect();
    assert_eq!(claimed, verdicts(&report), "{source}");
    (proof, report)
}

/// `proved`, `refuted` or `open` for each claim.
pub fn verdicts(report: &Report) -> Vec<&'static str> {
    let word = |claim: &mpl_check::ClaimReport| match claim.verdict {
        mpl_check::Verdict::Proved { .. } => "proved",
        mpl_check::Verdict::Refuted { .. } => "refuted",
        mpl_check::Verdict::Open => "open",
    };
    report.claims.iter().map(word).collect()
}

/// The text of a mechanism of the corpus.
pub fn corpus(name: &str) -> String {
    std::fs::read_to_string(root().join(format!("corpus/{name}.mpl"))).expect("it is in the corpus")
}

/// The text of a small mechanism that catches one way to get equilibria wrong.
pub fn trap(name: &str) -> String {
    std::fs::read_to_string(root().join(format!("tests/traps/{name}.mpl"))).expect("it is among the traps")
}

/// The text of an input that is easy to misread, or to give bad advice on.
pub fn fault(file: &str) -> String {
    std::fs::read_to_string(root().join("tests/faults").join(file)).expect("it is among the faults")
}

/// The text of each `.mpl` file in a folder of the repository.
pub fn sources_in(folder: &str) -> Vec<String> {
    let entries = root().join(folder).read_dir().expect("the folder is there");
    let mut paths: Vec<_> = entries.map(|entry| entry.expect("it can be listed").path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "mpl"));
    paths.sort();
    paths.iter().map(|path| std::fs::read_to_string(path).expect("it is text")).collect()
}
