//! Warns where `post` says nothing of a number that it fixes elsewhere, which is mostly a forgotten payoff.

use super::lab::{Lab, Searched};
use super::search::{graph_of, with_skeleton};
use super::wpre::predicates::Wpre;
use crate::context::Context;
use crate::derivation::Skeleton;
use crate::evaluate::reads::Reads;
use crate::messages::diagnostic::Diagnostic;
use mpl_cert_format::program::{Claim, Program, Role};
use mpl_check::warnings::left_free;
use std::collections::BTreeSet;

pub fn warning(program: &Program, claim: &Claim, context: &Context) -> Option<Diagnostic> {
    let mut lab = Lab::new(program, claim, None, context).ok()?.with_effort(5);
    with_skeleton(&mut lab, &mut BTreeSet::new(), first_free_cell).ok()?
}

fn first_free_cell(lab: &mut Lab, skeleton: &Skeleton) -> Searched<Option<Diagnostic>> {
    let (program, graph) = (lab.program, graph_of(lab, skeleton)?);
    let mut wpre = Wpre::on(lab, skeleton, &graph);
    for location in &graph.locations {
        for edge in location.edges.iter().filter(|edge| edge.to.is_none()) {
            for (guard, outcome) in wpre.pieces_after(edge)? {
                let lab = &mut *wpre.lab;
                let unbounded = (0..outcome.len())
                    .filter(|&at| lab.outcome_cells[at].domain.high.is_none() && outcome[at] == lab.outcome[at]);
                let Some(free) =
                    unbounded.collect::<Vec<_>>().into_iter().find(|&at| !lab.mentions(guard.node(), &[outcome[at]]))
                else {
                    continue;
                };
                let ends_here = lab.all([location.context, edge.when, guard]);
                let Some(mut model) = lab.small_model(ends_here)? else { continue };
                let read = Reads::new(program).of([&program.post]);
                let state =
                    lab.describe(&edge.state, &mut model, |number, role| role == Role::Var && read.contains(number));
                let name = program.cell_name(&lab.outcome_cells[free]);
                let warning = Diagnostic::warning(left_free(program, &lab.outcome_cells[free]));
                let warning =
                    warning.label(program.post.span, format!("this says nothing of `{name}` at some end of play"));
                return Ok(Some(warning.note_if(!state.is_empty(), format!("for one, where {state}"))));
            }
        }
    }
    Ok(None)
}
