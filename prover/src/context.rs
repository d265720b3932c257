//! What every part of a run shares: its threads and its progress.

use crate::messages::diagnostic::Diagnostic;
use mpl_cert_format::Limits;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub struct Context {
    jobs: usize,
    stack_bytes: usize,
    states: AtomicUsize,
    queries: AtomicUsize,
    shortages: AtomicUsize,
}

impl Context {
    /// No `jobs` means one for each core.
    pub fn new(jobs: usize, limits: &Limits) -> Context {
        let jobs = if jobs > 0 { jobs } else { std::thread::available_parallelism().map_or(1, usize::from) };
        Context { jobs, stack_bytes: limits.stack_bytes(), states: 0.into(), queries: 0.into(), shortages: 0.into() }
    }

    pub fn add_states(&self, states: usize) {
        self.states.fetch_add(states, Relaxed);
    }

    pub fn add_query(&self) {
        self.queries.fetch_add(1, Relaxed);
    }

    pub fn add_shortage(&self) {
        self.shortages.fetch_add(1, Relaxed);
    }

    /// How often a search by formulas has spent all the work that it was allowed.
    pub fn shortages(&self) -> usize {
        self.shortages.load(Relaxed)
    }

    /// The states explored and the formulas decided so far.
    pub fn progress(&self) -> (usize, usize) {
        (self.states.load(Relaxed), self.queries.load(Relaxed))
    }

    /// A thread whose stack suffices for the limit on nesting.
    pub fn thread(&self) -> std::thread::Builder {
        std::thread::Builder::new().stack_size(self.stack_bytes)
    }

    pub fn on_deep_stack<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Box<Diagnostic>> + Send,
    ) -> Result<T, Box<Diagnostic>> {
        std::thread::scope(|scope| {
            let thread = self.thread().spawn_scoped(scope, work).map_err(no_stack)?;
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    /// Runs `worker` here and on further threads, as many as there are jobs and tasks and the system grants.
    pub fn on_threads<T: Send>(&self, tasks: usize, worker: impl Fn() -> T + Sync) -> Vec<T> {
        std::thread::scope(|scope| {
            let others: Vec<_> =
                (1..self.jobs.min(tasks)).filter_map(|_| self.thread().spawn_scoped(scope, &worker).ok()).collect();
            let own = worker();
            others
                .into_iter()
                .map(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .chain([own])
                .collect()
        })
    }
}

pub fn no_stack(error: std::io::Error) -> Box<Diagnostic> {
    Box::new(
        Diagnostic::error(format!("cannot start a thread: {error}"))
            .help("lower --max-nesting, which sets the size of its stack"),
    )
}
