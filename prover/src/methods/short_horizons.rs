//! Looks for a counterexample with the whole parameters small, so that the loops unroll, and the reals left free.

use crate::engines::symbolic::graph::explore::map;
use crate::engines::symbolic::task::{Problem, Task};
use crate::engines::symbolic::wpre::Wpre;
use crate::evaluate::case::Case;
use crate::evidence::finding::{Finding, Reason};
use crate::messages::conclusion::Failing;
use crate::schedule::method::{Fit, Method, Run};
use crate::schedule::record::Need;
use crate::smt::model::Model;
use crate::smt::stuck::Searched;
use crate::tuning;
use mpl_cert_format::program::{Cell, Kind, Role};

pub struct ShortHorizons;

impl Method for ShortHorizons {
    fn fit(&self, run: &mut Run) -> Fit {
        // With no reals, tables have tried small cases already.
        let has_reals = run.task.has_reals(Role::Param) || run.task.has_reals(Role::Var);
        let applies = run.need == Need::Verdict && !run.task.is_pinned && has_reals;
        Fit::when(applies && run.map_is(|map| !map.is_acyclic && map.measure.is_some()), true)
    }

    fn knows_totals(&self) -> bool {
        true
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        let (program, mut cases) = (run.task.program, run.task.cases_of(run.samples.clone()));
        let is_whole = |cell: &Cell| cell.role == Role::Param && cell.domain.kind != Kind::Real;
        cases.iter_mut().for_each(|case| case.0.retain(|&cell, _| is_whole(&program.cells[cell])));
        cases.sort_by_key(Case::rank);
        cases.dedup();
        cases.retain(|case| !case.0.is_empty());
        cases.truncate(tuning::MOST_SHORT_HORIZONS);
        for pinned in &cases {
            let mut task =
                Task::new(Problem { program, claim: run.task.claim, pinned: Some(pinned), context: run.task.context })?;
            let before = task.smt.meter.work;
            task.smt.terms.allow(run.task.smt.meter.limits.work.saturating_sub(run.task.smt.meter.work));
            let found = counterexample(&mut task, run);
            run.task.smt.add_work(task.smt.meter.work - before);
            if let Some((mut model, failing)) = found? {
                let values = task.case_of(&mut model).0.into_iter();
                let values = values.map(|(cell, value)| (run.task.start[&program.cells[cell].slot], value));
                return Ok(Finding::Counterexample(Model::new(values), failing));
            }
        }
        Ok(Finding::Nothing(Reason::Unsuited(
            "it holds with the smallest whole parameters, or they do not bound the loop",
        )))
    }
}

fn counterexample(task: &mut Task, run: &Run) -> Searched<Option<(Model, Failing)>> {
    let (game, graph) = map(task, None)?;
    let Some(order) = graph.backwards(|_| false) else { return Ok(None) };
    Ok(Wpre::new(task, &game, &graph).judge(run.sides, &order, &[])?.err())
}
