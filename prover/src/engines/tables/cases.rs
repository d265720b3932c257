//! Lists the cases of a claim, in parts that share a graph, and works through the parts on several threads.

use super::graph::{Arena, Target};
use super::obstacle::{Obstacle, Setback};
use super::plan::{Lessons, Plan};
use crate::context::Context;
use crate::evaluate::case::Case;
use crate::evaluate::env::{Env, Run, Stop};
use crate::evaluate::search::Search;
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Cell, Claim, Program, Role};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A game with more states than this may well have infinitely many.
const MODERATE_STATES: usize = 1 << 22;

/// Runs `attempt` until the plan provides for all that the mechanism turns out to do.
pub fn with_plan<T>(
    program: &Program,
    claim: Option<&Claim>,
    attempt: impl FnMut(&Plan) -> Result<T, Setback>,
) -> Result<T, Obstacle> {
    with_lessons(program, claim, Lessons::default(), attempt)
}

pub fn with_lessons<T>(
    program: &Program,
    claim: Option<&Claim>,
    mut lessons: Lessons,
    mut attempt: impl FnMut(&Plan) -> Result<T, Setback>,
) -> Result<T, Obstacle> {
    loop {
        match attempt(&Plan::new(program, claim, &lessons)) {
            Ok(result) => return Ok(result),
            Err(Setback::Obstacle(obstacle)) => return Err(obstacle),
            Err(Setback::LongRun(statement)) => {
                assert!(lessons.tabled_loops.insert(statement), "a tabled loop does not run")
            }
            Err(Setback::ReadsStart(slot)) => {
                let cell = program.cells.partition_point(|cell| cell.slot < slot);
                let Cell { variable, domain, .. } = program.cells[cell];
                let width = domain.perm.max(1);
                let first = cell - (slot - program.variables[variable].slot) % width;
                assert!(!lessons.starts.contains(&cell), "a start value in the case is set");
                lessons.starts.extend(first..first + width);
            }
        }
    }
}

/// The cases of one part, each with where its play starts.
#[derive(Default)]
pub struct Roots {
    /// The parameters that are not fixed, then the start cells.
    pub cells: Vec<Cell>,
    values: Vec<Word>,
    pub targets: Vec<Target>,
    pub parameter_values: u64,
}

impl Roots {
    pub fn single(cells: Vec<Cell>, values: Vec<Word>, target: Target) -> Roots {
        Roots { cells, values, targets: vec![target], parameter_values: 1 }
    }

    pub fn values(&self, case: usize) -> &[Word] {
        &self.values[case * self.cells.len()..][..self.cells.len()]
    }
}

/// The parts of a claim: the values of the fixed parameters that some case may have.
pub struct Parts<'p> {
    plan: &'p Plan<'p>,
    pub fixed: Vec<Cell>,
    free: Vec<Cell>,
    starts: Vec<Cell>,
    values: Vec<Word>,
    pub count: usize,
    /// Its numbers give the values their meaning.
    env: Env,
}

impl<'p> Parts<'p> {
    pub fn new(plan: &'p Plan<'p>) -> Result<Self, Setback> {
        Parts::within(plan, Effort::Full)
    }

    pub fn within(plan: &'p Plan<'p>, effort: Effort) -> Result<Self, Setback> {
        let (program, fixed, mut values) = (plan.program, plan.cells(&plan.fixed), Vec::new());
        let (mut arena, mut free) = (Arena::new(plan, Env::new(program)), program.cells_of(Role::Param));
        let search = Search { wanted: &fixed, ..Search::values(program, &plan.given, &free) };
        let limits = arena.env.numbers().limits;
        if effort != Effort::Full {
            let own = &mut arena.env.memory.numbers.limits;
            (own.cells, own.work) = (limits.cells.min(1 << 22), limits.work.min(1 << 27));
        }
        let count = search.run(&mut arena.env, &mut values).map_err(|stop| match *stop {
            Stop::Limit(Limit::Cells | Limit::Work) if effort != Effort::Full => Obstacle::Large.into(),
            stop => arena.setback(stop, &[]),
        })?;
        arena.env.memory.numbers.limits = limits;
        if effort != Effort::Full {
            arena.env.memory.numbers.limits.states = limits.states.min(MODERATE_STATES);
        }
        free.retain(|cell| fixed.binary_search_by_key(&cell.slot, |cell| cell.slot).is_err());
        Ok(Parts { plan, fixed, free, starts: plan.cells(&plan.starts), values, count, env: arena.env })
    }

    pub fn arena(&self) -> Arena<'p> {
        Arena::new(self.plan, self.env.clone())
    }

    /// Builds the graph of one part.
    pub fn explore(&self, arena: &mut Arena, part: usize, context: &Context) -> Result<Roots, Setback> {
        arena.clear();
        arena.env.erase(&self.plan.program.cells);
        arena.env.write(&self.fixed, &self.values[part * self.fixed.len()..]);
        let mut roots = Roots { cells: [&self.free[..], &self.starts].concat(), ..Roots::default() };
        if let Err(stop) = self.add_roots(arena, &mut roots) {
            // A fault after the start has a whole case behind it, which is the last one added.
            if roots.values.len() > roots.targets.len() * roots.cells.len() {
                arena.env.write(&roots.cells, roots.values(roots.targets.len()));
            }
            return Err(arena.setback(*stop, &[]));
        }
        arena.explore(&|states| context.add_states(states)).map_err(|stop| arena.setback_in_play(*stop, &roots))?;
        arena.graph.shrink();
        Ok(roots)
    }

    fn add_roots(&self, arena: &mut Arena, roots: &mut Roots) -> Run<()> {
        let (plan, mut parameters, mut starts) = (self.plan, Vec::new(), Vec::new());
        for case in 0..Search::values(plan.program, &plan.given, &self.free).run(&mut arena.env, &mut parameters)? {
            let parameters = &parameters[case * self.free.len()..][..self.free.len()];
            arena.env.write(&self.free, parameters);
            arena.restart(&[], &[])?;
            starts.clear();
            let count =
                Search::values(plan.program, &plan.given_at_start, &self.starts).run(&mut arena.env, &mut starts)?;
            roots.parameter_values += u64::from(count > 0);
            for start in 0..count {
                let values = &starts[start * self.starts.len()..][..self.starts.len()];
                if start > 0 {
                    arena.restart(&[], &[])?;
                }
                arena.env.write(&self.starts, values);
                roots.values.extend(parameters.iter().chain(values));
                arena.env.room_for(roots.values.len())?;
                roots.targets.push(arena.reach(plan.game.root)?);
            }
        }
        Ok(())
    }

    /// The results of the parts in order, up to the first setback. They do not depend on the number of threads.
    pub fn map<T: Send>(
        &self,
        context: &Context,
        work: impl Fn(&mut Arena, usize, Roots) -> Result<T, Setback> + Sync,
    ) -> (Vec<T>, Option<Setback>) {
        let (next, first_setback) = (AtomicUsize::new(0), AtomicUsize::new(usize::MAX));
        // Batches keep the threads from contending when parts are tiny.
        let batch = (self.count / 1024).clamp(1, 64);
        let worker = || {
            let (mut arena, mut results) = (self.arena(), Vec::new());
            loop {
                let first = next.fetch_add(batch, Relaxed);
                for part in first..first + batch {
                    if part >= self.count.min(first_setback.load(Relaxed)) {
                        return results;
                    }
                    arena.env.restart_work();
                    let result =
                        self.explore(&mut arena, part, context).and_then(|roots| work(&mut arena, part, roots));
                    if result.is_err() {
                        first_setback.fetch_min(part, Relaxed);
                    }
                    results.push((part, result));
                }
            }
        };
        let mut all: Vec<_> = context.on_threads(self.count, worker).into_iter().flatten().collect();
        all.sort_by_key(|(part, _)| *part);
        let mut results = Vec::with_capacity(all.len());
        for (_, result) in all {
            match result {
                Ok(result) => results.push(result),
                Err(setback) => return (results, Some(setback)),
            }
        }
        (results, None)
    }
}

impl Arena<'_> {
    /// Goes back to the start state, with these values for the case's cells.
    pub fn restart(&mut self, cells: &[Cell], values: &[Word]) -> Run<()> {
        self.env.erase(&self.plan.var_cells);
        self.env.write(cells, values);
        self.env.spend(16 + self.plan.var_cells.len())?;
        self.plan.flow.start(&mut self.env)
    }

    /// The case that the memory holds, which must be at its start.
    pub fn case(&self) -> Case {
        let (program, words) = (self.plan.program, &self.env.memory.words);
        let in_case =
            |number: usize, cell: &Cell| cell.role == Role::Param || self.plan.starts.binary_search(&number).is_ok();
        let cells = program
            .cells
            .iter()
            .enumerate()
            .filter(|&(number, cell)| in_case(number, cell) && words[cell.slot].unset_slot().is_none());
        Case(cells.map(|(number, cell)| (number, self.env.numbers().value(words[cell.slot]))).collect())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// Give up with [`Obstacle::Large`] if a sample suggests that the cases take more than a moment.
    Small,
    /// The same for a few seconds.
    Moderate,
    Full,
}
