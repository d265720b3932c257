//! Backward induction on large trees whose payoffs are terms in the parameters, at a cost linear in the tree.
//!
//! Every move is a constant, so the solver is asked only how payoffs compare. `nodes` lists the tree, `solving` finds
//! the equilibrium outcomes of each subgame by `cases`, and `evidence` writes them as bounds.

mod cases;
mod evidence;
mod nodes;
mod solving;

use super::symbolic::task::Task;
use crate::evidence::draft::Sides;
use crate::evidence::finding::{Finding, Reason};
use crate::game::Game;
use crate::smt::stuck::Searched;

pub fn decide(task: &mut Task, sides: Sides) -> Searched<Finding> {
    let game = Game::plain(task.program);
    let tree = match nodes::list(task, &game)? {
        Ok(tree) => tree,
        Err(why) => return Ok(Finding::Nothing(Reason::Unsuited(why))),
    };
    let mut solver = solving::Solver::new(task);
    let solved = solver.solve(&tree)?;
    evidence::conclude(solver, &game, &tree, &solved, sides)
}
