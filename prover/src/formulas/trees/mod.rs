//! Backward induction on large trees whose payoffs are terms in the parameters, at a cost linear in the tree.
//!
//! Every move is a constant, so the solver is asked only how payoffs compare. `nodes` lists the tree, `solving` finds
//! the equilibrium outcomes of each subgame by `cases`, and `evidence` writes them as bounds.

mod cases;
mod evidence;
mod nodes;
mod solving;

use super::draft::{Attempt, Sides};
use super::lab::{Lab, Searched};
use crate::derivation::{Style, derive};
use mpl_cert_format::program::{Action, Order, Program};

/// With fewer choices the general search is quick, and its formulas read better.
const FEWEST_CHOICES: usize = 24;
/// So many choices get one share of the limit on work.
const CHOICES_PER_SHARE: usize = 4096;
/// The checker follows every way through the branches, so those that come one after another must be few.
const MOST_BRANCHES_IN_A_ROW: usize = 6;

/// `None` if the game is no such tree.
pub fn decide(lab: &mut Lab, sides: Sides) -> Searched<Option<Attempt>> {
    let program = lab.program;
    let choices = program.statements.iter().filter(|statement| matches!(statement.action, Action::Choose(_))).count();
    if choices < FEWEST_CHOICES || !has_the_form(program) {
        return Ok(None);
    }
    lab.allow(16 * choices.div_ceil(CHOICES_PER_SHARE));
    let skeleton = derive(program, &Style { cuts_loop: &|_| false, runs_branches: false });
    let Some(tree) = nodes::list(lab, &skeleton)? else { return Ok(None) };
    let mut solver = solving::Solver::new(lab);
    let solved = solver.solve(&tree)?;
    evidence::conclude(solver, &skeleton, &tree, &solved, sides).map(Some)
}

fn has_the_form(program: &Program) -> bool {
    let is_plain_branch = |&&part: &&usize| {
        !program.statements[part].chooses && matches!(program.statements[part].action, Action::If { .. })
    };
    let suits = |action: &Action| match action {
        Action::While { .. } => false,
        Action::Block(parts) => parts.iter().filter(is_plain_branch).count() <= MOST_BRANCHES_IN_A_ROW,
        _ => true,
    };
    program.statements.iter().all(|statement| suits(&statement.action))
        && program.preferences.iter().all(|preference| is_total(&preference.order))
}

fn is_total(order: &Order) -> bool {
    match order {
        Order::Key(_) => true,
        Order::Lex(parts) => parts.iter().all(is_total),
        Order::All(_) => false,
    }
}
