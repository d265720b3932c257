//! What a claim's formula plainly does, whatever the game is.

use crate::failure::Checked;
use crate::symbolic::evaluator::{Evaluator, State};
use crate::symbolic::terms::{FALSE, Formula, TRUE};
use mpl_cert_format::number::Operator;
use mpl_cert_format::program::*;

/// A formula that takes more work than this to write as a term is not plain.
const MOST_WORK: usize = 1 << 18;

/// The truth value that a formula has for all values within their types, if its normal form shows that.
pub fn plain_truth(program: &Program, claim: &Claim) -> Option<bool> {
    let term = as_term(program, claim).ok()?;
    [TRUE, FALSE].contains(&term).then_some(term == TRUE)
}

fn as_term(program: &Program, claim: &Claim) -> Checked<Formula> {
    let work_so_far = program.memory.numbers.budget().limits().work.saturating_sub(MOST_WORK);
    let (mut evaluator, mut state) = (Evaluator::new(program, work_so_far)?, State::new());
    for Final { ty, slot, .. } in &claim.finals {
        for slot in *slot..slot + ty.width() {
            evaluator.terms.meter.spend(1)?;
            state.insert(slot, evaluator.terms.unknown(evaluator.range_of(&ty.domain))?);
        }
    }
    Ok(evaluator.truth(&state, &claim.formula)?.value)
}

/// Whether the form of a claim's formula shows that an outcome meets it in each case. It does if it only sets outcome
/// cells, each once, to values that read no outcome and that are plainly within their types.
pub fn plainly_has_outcome(program: &Program, claim: &Claim) -> bool {
    let equations = match &claim.formula.node {
        Node::Fold(Fold::Forall, Items::List(conjuncts)) => conjuncts,
        _ => std::slice::from_ref(&claim.formula),
    };
    let mut set_slots = foldhash::HashSet::default();
    equations.iter().all(|equation| cell_set_by(program, equation).is_some_and(|slot| set_slots.insert(slot)))
}

fn cell_set_by(program: &Program, equation: &Expr) -> Option<Slot> {
    let Node::Compare(Comparison { less: false, equal: true, greater: false }, left, value) = &equation.node else {
        return None;
    };
    let Node::Load(slot, indices) = &left.node else { return None };
    let Cell { role, domain, .. } = program.cell_at(*slot)?;
    let is_within_type = match value.node {
        Node::Number(word) => domain.contains(word, &program.memory.numbers),
        _ => domain.low.is_none() && domain.high.is_none() && is_fixed_by_case(program, value, domain.kind),
    };
    let is_one_cell = *role == Role::Outcome && indices.is_empty() && left.width == 1 && domain.perm == 0;
    (is_one_cell && is_within_type).then_some(*slot)
}

/// Whether an expression plainly reads no outcome, and has a value of no wider kind than this.
fn is_fixed_by_case(program: &Program, expr: &Expr, kind: Kind) -> bool {
    let own_node_is = match &expr.node {
        Node::Number(word) => kind == Kind::Real || word.small().is_some(),
        Node::Load(slot, _) => {
            program.cell_at(*slot).is_some_and(|cell| cell.role != Role::Outcome && cell.domain.kind <= kind)
        }
        Node::Arithmetic(_, rest) => kind == Kind::Real || rest.iter().all(|(sign, _)| *sign != Operator::Divide),
        Node::Call(..) => false,
        _ => true,
    };
    own_node_is && expr.parts().into_iter().all(|part| is_fixed_by_case(program, part, kind))
}
