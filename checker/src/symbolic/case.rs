//! An arbitrary case of a claim. It is the same throughout a play, so every obligation may assume it.

use super::evaluator::{Evaluator, Guarded, State};
use super::terms::{Formula, TRUE};
use crate::failure::Checked;
use mpl_cert_format::formulas::Leaf;
use mpl_cert_format::program::{Cell, Claim, Role};

pub struct Case {
    /// The start state, with the outcome in question.
    pub start: State,
    pub outcome_cells: Vec<Cell>,
    /// What the types say of the parameters and of the start leaves, beyond their ranges.
    pub typed: Formula,
    /// That `assume` and `given` hold. It is defined if the start values are, too.
    pub covered: Guarded<Formula>,
    /// What the types say of the leaves of an arbitrary e-state, beyond their ranges.
    pub typed_anywhere: Formula,
}

impl Case {
    pub fn new(evaluator: &mut Evaluator, claim: &Claim) -> Checked<Case> {
        let (program, mut start) = (evaluator.program, State::new());
        let mut free_cells = Vec::new();
        for (number, cell) in program.cells.iter().enumerate() {
            if program.variables[cell.variable].start.is_none() {
                let leaf = if cell.role == Role::Param { Leaf::Cell(number) } else { Leaf::Start(number) };
                start.insert(cell.slot, evaluator.leaf(leaf)?);
                free_cells.push(*cell);
            }
        }
        let typed = all_typed(evaluator, &start, &free_cells)?;
        let typed_anywhere = all_typed(evaluator, &State::new(), &program.cells)?;

        let mut in_turn = vec![evaluator.conjunction(&start, program.conditions(claim))?];
        for variable in &program.variables {
            if let Some(expr) = &variable.start {
                let values = evaluator.typed_value(&start, expr, &variable.ty.domain)?;
                start.extend((variable.slot..).zip(values.value));
                in_turn.push(Guarded { value: TRUE, defined: values.defined });
            }
        }
        in_turn.push(evaluator.conjunction(&start, &claim.given_at_start)?);
        let covered = evaluator.in_turn(&in_turn)?;
        Ok(Case { start, outcome_cells: program.cells_of(Role::Outcome), typed, covered, typed_anywhere })
    }
}

fn all_typed(evaluator: &mut Evaluator, state: &State, cells: &[Cell]) -> Checked<Formula> {
    let values = evaluator.read_all(state, cells)?;
    evaluator.typed(cells, &values)
}
