//! Tries small cases by tables, which find most faults and refute most false claims sooner than formulas would.

use crate::engines::symbolic::samples::Trial;
use crate::evidence::finding::{Finding, Reason};
use crate::schedule::method::{Fit, Method, Run};
use crate::schedule::record::Need;
use crate::smt::stuck::Searched;
use crate::tuning;

pub struct SmallCases;

impl Method for SmallCases {
    fn fit(&self, run: &mut Run) -> Fit {
        Fit::when(run.need == Need::Verdict && !run.task.is_pinned, true)
    }

    fn knows_totals(&self) -> bool {
        true
    }

    fn run(&self, Run { task, samples, .. }: &mut Run) -> Searched<Finding> {
        let faulty = task.smt.model_alone(task.start_fault)?.map(|mut model| task.case_of(&mut model));
        let cases = [Vec::from_iter(faulty), task.cases_of(samples.clone())].concat();
        for case in &cases {
            match task.try_case(case, tuning::STATES_OF_A_SMALL_CASE) {
                Trial::Settled(settled) => return Ok(Finding::Settled(settled)),
                Trial::OutOfReach => return Ok(Finding::Nothing(Reason::Unsuited("a case is too large for tables"))),
                Trial::Holds => {}
            }
        }
        Ok(Finding::Nothing(Reason::HoldsInSamples(cases.len())))
    }
}
