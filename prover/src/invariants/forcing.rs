//! Rules out endless play under `endless worst`, where some mover can always force play towards its end.

use crate::engines::symbolic::bounds::Bound;
use crate::engines::symbolic::graph::measures::Measure;
use crate::engines::symbolic::probes::Probe;
use crate::engines::symbolic::rounds::Rounds;
use crate::engines::symbolic::running::Stage;
use crate::engines::symbolic::task::Task;
use crate::evidence::upper::Layer;
use crate::smt::stuck::Searched;
use crate::smt::terms::{FALSE, Formula, TRUE};

impl Rounds<'_, '_> {
    /// A layer that says that the worst value is no equilibrium outcome. Under `endless any` none is needed.
    pub fn without_the_worst_value(&mut self) -> Searched<Option<Vec<Layer>>> {
        let (graph, task, count) = (self.graph, &mut *self.wpre.task, self.graph.locations.len());
        if !task.program.endless_worst {
            return Ok(Some(Vec::new()));
        }
        let (mut bounds, mut stages) = (vec![Bound::default(); count], vec![None; count]);
        'stages: for stage in 0..count {
            for &number in &self.order {
                let location = &graph.locations[number];
                let good = location.edges.iter().filter(|edge| edge.to.is_none_or(|to| stages[to].is_some()));
                let leads_on = task.smt.any(good.map(|edge| edge.when));
                if stages[number].is_none()
                    && let Some(probes) =
                        task.within(location.context, |task| forcing(task, &location.stage, leads_on))?
                {
                    (stages[number], bounds[number].probes) = (Some(task.smt.constant(stage)), probes);
                    continue 'stages;
                }
            }
            return Ok(None);
        }
        let tuples = stages.into_iter().map(Vec::from_iter).collect();
        let measure = Measure { steps: vec![task.smt.constant(1)], tuples };
        Ok(Some(vec![Layer { bounds, measure, excludes_worst: true, squeeze: None }]))
    }
}

/// The move by which one mover brings about a condition whatever the others do. None is needed if it always holds.
fn forcing(task: &mut Task, stage: &Stage, condition: Formula) -> Searched<Option<Vec<Probe>>> {
    let fails = task.smt.all([stage.in_menus, !condition]);
    if task.smt.decide(fails)? == FALSE {
        return Ok(Some(Vec::new()));
    }
    for (position, mover) in stage.movers.iter().enumerate() {
        let regions = task.smt.exists(&mover.values, condition, TRUE)?;
        let unforced = [stage.in_menus, !task.smt.union(&regions)];
        let unforced = task.smt.all(unforced);
        if task.smt.decide(unforced)? == FALSE {
            let moves = task.smt.first_terms(&regions, mover.values.len());
            return Ok(Some(vec![Probe { mover: Some(position), moves }]));
        }
    }
    Ok(None)
}
