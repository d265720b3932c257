//! Finds the plays that refute a claim about a strategy in one case of a game with infinite menus and no cycle.

use super::lines::{Chooser, Counterplay, Ending, Line, Step, of_source};
use crate::context::Context;
use crate::engines::plays::search::{Play, Search};
use crate::engines::symbolic::graph::explore::map;
use crate::engines::symbolic::graph::locations::{Edge, Graph, Location};
use crate::engines::symbolic::probes::Scrutiny;
use crate::engines::symbolic::task::{Problem, Task};
use crate::engines::symbolic::wpre::{Demand, Wpre};
use crate::evaluate::case::Case;
use crate::smt::model::Model;
use crate::smt::stuck::Searched;
use crate::smt::terms::Id;
use crate::tuning;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::{Claim, Program};
use mpl_cert_format::strategies::Property;

/// `derived` is the game of the claim, and `source` the one that it was derived from.
pub fn find(source: &Program, derived: &Program, claim: &Claim, case: &Case, context: &Context) -> Option<Counterplay> {
    let task = &mut Task::new(Problem { program: derived, claim, pinned: Some(case), context }).ok()?;
    task.smt.allow(tuning::SHARES);
    let (game, graph) = map(task, None).ok()?;
    let (order, property) = (graph.backwards(|_| false)?, claim.about.as_ref()?.property);
    if property == Property::Equilibrium {
        return deviation(source, &mut Wpre::new(task, &game, &graph), &order).ok()?;
    }
    let wanted = task.unwanted().ok()?;
    let (main, following) = Search::new(task, &game, &graph, wanted).ok()?.plain_plays(task).ok()??;
    let read = |play: &Play| {
        let steps = play.visits.iter().filter_map(|visit| step(source, task, &graph, visit.location, &visit.profile));
        (steps.collect::<Vec<_>>(), Ending::Outcome(numbers(task, &play.outcome)))
    };
    let (steps, ending) = read(&main);
    let Some((other, followed)) = following.as_ref().map(read) else {
        return Some(Counterplay::Breach(Line { profiles: of_source(&steps), ending }));
    };
    Counterplay::of_ruling(source, property, (&steps, ending), (&other, followed))
}

fn numbers(task: &Task, constants: &[Id]) -> Vec<Rational> {
    constants.iter().map(|&term| task.smt.value(&mut Model::default(), term)).collect()
}

fn step(source: &Program, task: &Task, graph: &Graph, location: usize, profile: &[Id]) -> Option<Step> {
    let first = graph.locations[location].stage.movers.first()?;
    let agent = task.smt.as_constant(first.agent).map_or(0, position);
    Some(Step { profile: numbers(task, profile), by: Chooser::of(source, task.program, agent, &first.cells[0]) })
}

fn position(agent: &Rational) -> usize {
    usize::try_from(agent.floor()).map_or(0, |number| number.saturating_sub(1))
}

/// Goes into subgames in which the strategy is no equilibrium, until that is for a deviation at the very start of one.
fn deviation(source: &Program, wpre: &mut Wpre, order: &[usize]) -> Searched<Option<Counterplay>> {
    let (graph, is_first) = (wpre.graph, wpre.graph.first_locations());
    order.iter().filter(|&&at| !is_first[at]).try_for_each(|&at| wpre.solve_location(at, &Demand::EVERYTHING))?;
    let (mut model, mut edges, mut steps) = (Model::default(), &graph.entries, Vec::new());
    while let Some(Edge { state, to: Some(at), .. }) =
        edges.iter().find(|edge| wpre.task.smt.holds(&mut model, edge.when))
    {
        let Location { stage, edges: onward, .. } = &graph.locations[*at];
        wpre.task.move_model(&mut model, state);
        let Scrutiny { candidate, mut objections } = wpre.scrutiny(stage, wpre.next(*at))?;
        let (task, no_equilibrium) = (&mut *wpre.task, objections.pop().expect("the last is about all profiles"));
        let step_in = |task: &mut Task, model: &mut Model| {
            let profile = task.smt.constants(model, &stage.profile);
            Vec::from_iter(step(source, task, graph, *at, &profile))
        };
        if let Some(deeper) = task.completed(&mut model, no_equilibrium.holds, &stage.profile)? {
            (model, edges) = (deeper, onward);
            steps.extend(step_in(task, &mut model));
            continue;
        }
        let unknown = [&stage.profile[..], &task.outcome].concat();
        let Some(mut played) = task.completed(&mut model, candidate, &unknown)? else { break };
        for (mover, objection) in stage.movers.iter().zip(objections) {
            if let Some(mut other) = task.completed(&mut played, objection.holds, &objection.variables)? {
                let agent = position(&task.smt.value(&mut played, mover.agent));
                let [following, leaving] = [&mut played, &mut other]
                    .map(|model| Line { profiles: of_source(&step_in(task, model)), ending: Ending::ByStrategy });
                return Ok(Some(Counterplay::Departure { history: of_source(&steps), agent, following, leaving }));
            }
        }
        break;
    }
    Ok(None)
}
