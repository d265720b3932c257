//! Backward induction on a large tree with constant moves, such as an imported protocol.

use crate::engines::trees;
use crate::evidence::finding::Finding;
use crate::game::is_total;
use crate::schedule::method::{Fit, Method, Run};
use crate::schedule::record::Need;
use crate::smt::stuck::Searched;
use crate::tuning;
use mpl_cert_format::program::{Action, Program};
use mpl_cert_format::strategies::Property;

pub struct LargeTree;

impl Method for LargeTree {
    fn fit(&self, run: &mut Run) -> Fit {
        let program = run.task.program;
        let is_large = choices(program) >= tuning::FEWEST_CHOICES_OF_A_TREE;
        let is_free = run.task.claim.about.as_ref().is_none_or(|about| about.property == Property::Yields);
        Fit::when(run.need == Need::Verdict && is_large && is_free && has_the_form(program), true)
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        run.task.smt.allow(tuning::SHARES * choices(run.task.program).div_ceil(tuning::CHOICES_PER_LIMIT));
        trees::decide(run.task, run.sides)
    }
}

fn choices(program: &Program) -> usize {
    program.statements.iter().filter(|statement| matches!(statement.action, Action::Choose(_))).count()
}

fn has_the_form(program: &Program) -> bool {
    let is_plain_branch = |&&part: &&usize| {
        !program.statements[part].chooses && matches!(program.statements[part].action, Action::If { .. })
    };
    let suits = |action: &Action| match action {
        Action::While { .. } => false,
        Action::Block(parts) => parts.iter().filter(is_plain_branch).count() <= tuning::MOST_SPLIT_BRANCHES,
        _ => true,
    };
    program.statements.iter().all(|statement| suits(&statement.action))
        && program.preferences.iter().all(|preference| is_total(&preference.order))
}
