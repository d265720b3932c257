//! Threads whose stacks suffice for the limit on nesting, and count towards the limit on memory.

use crate::failure::{Checked, Problem};
use mpl_cert_format::budget::Budget;
use mpl_cert_format::limits::{Limit, Limits};

/// How much of its stack a thread can come to use. The stack itself is larger, for builds without optimisation.
fn used_stack_bytes(limits: &Limits) -> usize {
    limits.stack_bytes() / 8
}

/// Calls `check` with the number of threads to use, if `jobs` are asked for; 0 asks for one on each core.
///
/// Their stacks get at most a quarter of what is left of the budget. If the threads run out of memory together, one
/// tries again alone, so that the result does not depend on `jobs`.
pub fn within_budget<T>(jobs: usize, budget: &Budget, check: impl Fn(usize) -> Checked<T>) -> Checked<T> {
    let asked = if jobs > 0 { jobs } else { std::thread::available_parallelism().map_or(1, usize::from) };
    let count = asked.min(budget.left() / 4 / used_stack_bytes(budget.limits())).max(1);
    match check(count) {
        Err(failure) if count > 1 && matches!(failure.problem, Problem::Limit(Limit::Memory)) => check(1),
        result => result,
    }
}

/// Runs `work` once for each number below `count`, and returns the results in order. A single job runs on this thread.
pub fn run<T: Send>(count: usize, budget: &Budget, work: impl Fn(usize) -> T + Sync) -> Checked<Vec<T>> {
    if count == 1 {
        return Ok(vec![work(0)]);
    }
    let _stacks = budget.reserve(count * used_stack_bytes(budget.limits()))?;
    spawn(count, budget.limits(), work)
}

/// The same, with a new thread for each job and no budget.
pub fn spawn<T: Send>(count: usize, limits: &Limits, work: impl Fn(usize) -> T + Sync) -> Checked<Vec<T>> {
    std::thread::scope(|scope| {
        let (work, mut handles) = (&work, Vec::new());
        for thread in 0..count {
            let builder = std::thread::Builder::new().stack_size(limits.stack_bytes());
            // The system refuses a stack that is too large.
            handles.push(builder.spawn_scoped(scope, move || work(thread)).map_err(|_| Limit::Nesting)?);
        }
        let results = handles.into_iter().map(|handle| handle.join());
        Ok(results.map(|result| result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))).collect())
    })
}
