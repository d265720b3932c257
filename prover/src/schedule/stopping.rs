//! Picks the claims of dominance in whose derived game play may be stopped. That makes them exact under `endless any`,
//! but has tables list every outcome at each ruling, so it is done only where some play can go round a cycle.

use crate::context::Context;
use crate::engines::tables::cases::{Effort, Parts, with_plan};
use crate::engines::tables::components::Components;
use mpl_cert_format::program::{Claim, Program};
use std::borrow::Cow;

pub fn with_stops<'p>(program: &'p Program, context: &Context) -> Cow<'p, Program> {
    let mut marked = Cow::Borrowed(program);
    for (number, claim) in program.claims.iter().enumerate() {
        if program.needs_ending_refutation(claim) && program.has_loops() && has_a_cycle(program, claim, context) {
            marked.to_mut().let_play_be_stopped(number);
        }
    }
    marked
}

fn has_a_cycle(program: &Program, claim: &Claim, context: &Context) -> bool {
    let found = with_plan(program, Some(claim), |plan| {
        if !plan.has_finite_outcomes() {
            return Ok(false);
        }
        let parts = Parts::within(plan, Effort::Moderate)?;
        let (cyclic, setback) = parts.map(context, |arena, _, _| Ok(!Components::of(&arena.graph).cycles.is_empty()));
        setback.map_or(Ok(cyclic.contains(&true)), Err)
    });
    found.unwrap_or(false)
}
