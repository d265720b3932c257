//! Warns where `post` says nothing of a number that it fixes elsewhere, which is mostly a forgotten payoff.

use crate::context::Context;
use crate::engines::symbolic::graph::explore::map;
use crate::engines::symbolic::task::{Problem, Task};
use crate::engines::symbolic::wpre::Wpre;
use crate::game::reads::Reads;
use crate::messages::diagnostic::Diagnostic;
use crate::smt::stuck::Searched;
use mpl_cert_format::program::{Claim, Program, Role};
use mpl_check::warnings::left_free;

pub fn warning(program: &Program, claim: &Claim, context: &Context) -> Option<Diagnostic> {
    let mut task = Task::new(Problem::new(program, claim, context)).ok()?;
    task.smt.allow(1);
    first_free_cell(&mut task).ok()?
}

fn first_free_cell(task: &mut Task) -> Searched<Option<Diagnostic>> {
    let (program, (game, graph)) = (task.program, map(task, None)?);
    let mut wpre = Wpre::new(task, &game, &graph);
    for location in &graph.locations {
        for edge in location.edges.iter().filter(|edge| edge.to.is_none()) {
            for (guard, outcome) in wpre.pieces_after(edge)? {
                let task = &mut *wpre.task;
                let unbounded = (0..outcome.len())
                    .filter(|&at| task.outcome_cells[at].domain.high.is_none() && outcome[at] == task.outcome[at]);
                let Some(free) = unbounded
                    .collect::<Vec<_>>()
                    .into_iter()
                    .find(|&at| !task.smt.mentions(guard.node(), &[outcome[at]]))
                else {
                    continue;
                };
                let ends_here = task.smt.all([location.context, edge.when, guard]);
                let Some(mut model) = task.small_model(ends_here)? else { continue };
                let read = Reads::new(program).of([&program.post]);
                let state =
                    task.describe(&edge.state, &mut model, |number, role| role == Role::Var && read.contains(number));
                let name = program.cell_name(&task.outcome_cells[free]);
                let warning = Diagnostic::warning(left_free(program, &task.outcome_cells[free]));
                let warning =
                    warning.label(program.post.span, format!("this says nothing of `{name}` at some end of play"));
                return Ok(Some(warning.note_if(!state.is_empty(), format!("for one, where {state}"))));
            }
        }
    }
    Ok(None)
}
