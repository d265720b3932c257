//! Times whole processes, side by side, by medians.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use wait4::Wait4;

#[derive(Clone, Copy, Default)]
pub struct Cost {
    pub seconds: f64,
    pub peak_bytes: u64,
}

pub struct Task {
    command: Vec<PathBuf>,
    output: Option<PathBuf>,
    exit_code: i32,
}

impl Task {
    pub fn new(program: &str, arguments: &[&dyn AsRef<OsStr>]) -> Task {
        let program = mpl_tests::programs::binaries().join(program);
        let command = [program].into_iter().chain(arguments.iter().map(|argument| PathBuf::from(argument.as_ref())));
        Task { command: command.collect(), output: None, exit_code: 0 }
    }

    pub fn with(mut self, arguments: &[&str]) -> Task {
        self.command.extend(arguments.iter().map(PathBuf::from));
        self
    }

    pub fn into_file(self, output: &Path) -> Task {
        Task { output: Some(output.to_owned()), ..self }
    }

    pub fn refuting(self) -> Task {
        Task { exit_code: 1, ..self }
    }

    /// A run must end with the right verdict, or its time would mean nothing.
    fn run(&self) -> Cost {
        let output = self
            .output
            .as_ref()
            .map_or(Stdio::null(), |path| std::fs::File::create(path).expect("it can be written").into());
        let started = Instant::now();
        let mut child = Command::new(&self.command[0])
            .args(&self.command[1..])
            .stdout(output)
            .stderr(Stdio::null())
            .spawn()
            .expect("it starts");
        let used = child.wait4().expect("it ends");
        assert_eq!(used.status.code(), Some(self.exit_code), "{:?} failed", self.command);
        Cost { seconds: started.elapsed().as_secs_f64(), peak_bytes: used.rusage.maxrss }
    }
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Runs the tasks in turn, at least five times and for at least two seconds, after one round to warm up.
/// If that round takes more than half a minute, it is the only one.
pub fn side_by_side<const N: usize>(tasks: [&Task; N]) -> [Cost; N] {
    let round = || tasks.map(Task::run);
    let (started, first) = (Instant::now(), round());
    if started.elapsed().as_secs() > 30 {
        return first;
    }
    let (started, mut rounds) = (Instant::now(), Vec::new());
    while rounds.len() < 5 || started.elapsed().as_secs() < 2 {
        rounds.push(round());
    }
    std::array::from_fn(|task| Cost {
        seconds: median(rounds.iter().map(|round| round[task].seconds).collect()),
        peak_bytes: median(rounds.iter().map(|round| round[task].peak_bytes as f64).collect()) as u64,
    })
}

/// The median time of another solver's solving call, if the Python in `MPL_BENCH_PYTHON` has that solver.
pub fn other_solver(name: &str) -> Option<f64> {
    let python = std::env::var_os("MPL_BENCH_PYTHON").unwrap_or("python3".into());
    let script = mpl_tests::programs::root().join("tests/benchmark/other_solvers.py");
    let once = |_| {
        let output = Command::new(&python)
            .arg(&script)
            .arg(name)
            .output()
            .ok()
            .filter(|output| output.status.code() != Some(3))?;
        assert!(output.status.success(), "{name} failed: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8_lossy(&output.stdout).trim().parse().ok()
    };
    (0..5).map(once).collect::<Option<_>>().map(median)
}
