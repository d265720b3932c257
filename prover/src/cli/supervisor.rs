//! Runs a command on a thread of its own, so that its time limit holds in every phase, and shows its progress.

use super::exit::{Exit, Outcome};
use super::files;
use crate::context::{Context, no_stack};
use crate::messages::diagnostic::Diagnostic;
use indicatif::ProgressBar;
use mpl_cert_format::Limits;
use std::io::{IsTerminal, Write};
use std::path::Path;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(200);

const TIME_IS_UP: &str = "stopped at the time limit; raise it with --timeout";
const HAS_FAILED: &str = "the prover failed; this is a bug in mpl-prove";

/// What to do if the command does not come to its end, given why not.
type LastWords = Box<dyn FnOnce(&Job, &str) -> Outcome<Exit> + Send>;

pub struct Job {
    pub context: Context,
    /// The name and the text that diagnostics point into.
    input: OnceLock<(String, String)>,
    /// Whoever takes this, the command or the clock, writes the result.
    last_words: Mutex<Option<LastWords>>,
    spinner: Mutex<Option<ProgressBar>>,
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Job {
    /// Reads the text that the command works on.
    pub fn read_text(&self, path: Option<&Path>, limits: &Limits) -> Outcome<&str> {
        let (name, bytes) = files::read(path, limits)?;
        if bytes.starts_with(b"\xA4\x66claims") {
            let error = Diagnostic::error(format!("{name} is a certificate, not a source"));
            return Err(Box::new(error.help("check it with `mpl-check`, or read it with `mpl-prove explain`")));
        }
        let text = mpl_cert_format::text::decode(&bytes)
            .map_err(|why| Diagnostic::error(format!("cannot read {name}: {why}")))?;
        Ok(&self.input.get_or_init(|| (name, text)).1)
    }

    pub fn input(&self) -> (&str, &str) {
        self.input.get().map_or(("", ""), |(name, text)| (name, text))
    }

    pub fn say(&self, diagnostic: &Diagnostic) {
        let color =
            std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let text = diagnostic.render(self.input().0, self.input().1, color);
        let mut spinner = lock(&self.spinner);
        spinner.take().inspect(ProgressBar::finish_and_clear);
        // There is nowhere left to report that standard error is closed.
        let _ = std::io::stderr().write_all(text.as_bytes());
    }

    pub fn if_cut_short(&self, last_words: impl FnOnce(&Job, &str) -> Outcome<Exit> + Send + 'static) {
        let mut current = lock(&self.last_words);
        if current.is_some() {
            *current = Some(Box::new(last_words));
        }
    }

    /// From here on the clock does not interrupt, so a result is written whole. If it already has, this never returns.
    pub fn start_writing(&self) {
        let taken = lock(&self.last_words).take();
        while taken.is_none() {
            std::thread::park();
        }
        lock(&self.spinner).take().inspect(ProgressBar::finish_and_clear);
    }

    /// Writes the whole result of a command.
    pub fn print(&self, bytes: &[u8]) -> Outcome<Exit> {
        self.start_writing();
        files::print(bytes).map(|()| Exit::Proved)
    }

    fn show_progress(&self) {
        let (states, queries) = self.context.progress();
        let mut spinner = lock(&self.spinner);
        let spinner = spinner.get_or_insert_with(ProgressBar::new_spinner);
        spinner.set_message(format!(
            "{} states explored, {} formulas decided",
            indicatif::HumanCount(states as u64),
            indicatif::HumanCount(queries as u64)
        ));
        spinner.tick();
    }
}

pub fn supervise(
    context: Context,
    timeout: Option<Duration>,
    command: impl FnOnce(&Job) -> Outcome<Exit> + Send + 'static,
) -> Exit {
    let mut deadline = timeout.map(|timeout| Instant::now() + timeout);
    let give_up: LastWords = Box::new(|job, why| {
        job.say(&Diagnostic::error(why));
        Ok(Exit::Open)
    });
    let job = Arc::new(Job {
        context,
        input: OnceLock::new(),
        last_words: Mutex::new(Some(give_up)),
        spinner: Mutex::new(None),
    });
    let ((sender, receiver), own) = (channel(), job.clone());
    let started = job.context.thread().spawn(move || sender.send(command(&own)));
    let result = started.map_err(no_stack).and_then(|_| {
        loop {
            match receiver.recv_timeout(
                deadline.map_or(TICK, |deadline| deadline.saturating_duration_since(Instant::now()).min(TICK)),
            ) {
                Ok(result) => break result,
                Err(RecvTimeoutError::Disconnected) => {
                    // What was settled before is still worth writing.
                    let last_words = lock(&job.last_words).take();
                    break match last_words {
                        Some(last_words) => last_words(&job, HAS_FAILED).map(|_| Exit::BadInput),
                        None => Err(Box::new(Diagnostic::error(HAS_FAILED))),
                    };
                }
                Err(RecvTimeoutError::Timeout)
                    if deadline.take_if(|deadline| Instant::now() >= *deadline).is_some() =>
                {
                    let last_words = lock(&job.last_words).take();
                    if let Some(last_words) = last_words {
                        break last_words(&job, TIME_IS_UP);
                    }
                }
                Err(RecvTimeoutError::Timeout)
                    if std::io::stderr().is_terminal() && lock(&job.last_words).is_some() =>
                {
                    job.show_progress()
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    });
    result.unwrap_or_else(|diagnostic| {
        job.say(&diagnostic);
        Exit::BadInput
    })
}

#[test]
fn a_command_that_panics_still_has_its_last_words() {
    let (sender, receiver) = channel();
    let exit = supervise(Context::new(1, &Limits::default()), None, move |job| {
        job.if_cut_short(move |_, why| Ok(sender.send(why.to_owned()).map_or(Exit::Open, |()| Exit::Proved)));
        panic!("a bug")
    });
    assert!(matches!(exit, Exit::BadInput));
    assert_eq!(receiver.try_recv().as_deref(), Ok(HAS_FAILED));
}
