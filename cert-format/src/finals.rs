//! What `final(x)` and `expected(x)` mean: for one claim, an outcome variable that `post` makes equal to `x`, and that
//! no order reads and no `discount` names.

use crate::program::{Action, Comparison, Expr, Final, Fold, Items, Node, Place, Program, Role, Variable};

impl Program {
    /// Adds those of the claim with this number. The statements keep their numbers.
    pub(crate) fn add_finals(&mut self, number: usize) {
        let finals = std::mem::take(&mut self.claims[number].finals);
        let Some(first) = finals.first() else { return };

        let span = self.post.span;
        let mut conjuncts = std::mem::take(&mut self.post).into_conjuncts();
        conjuncts.extend(finals.iter().map(equation));
        self.post = Expr::new(Node::Fold(Fold::Forall, Items::List(conjuncts)), 1, span);

        // They are declared just before the claim, so the variables after it move up.
        let position = self.variables.partition_point(|variable| variable.slot < first.slot);
        let added: Vec<_> = finals.iter().map(outcome_variable).collect();
        self.variables.splice(position..position, added);
        let numbered = self.variables.iter().enumerate();
        self.cells = numbered.flat_map(|(number, variable)| variable.cells(number)).collect();
        for statement in &mut self.statements {
            for place in places(&mut statement.action).into_iter().filter(|place| place.variable >= position) {
                place.variable += finals.len();
            }
        }
    }
}

fn outcome_variable(Final { name, ty, slot, span, .. }: &Final) -> Variable {
    Variable { name: name.clone(), span: *span, role: Role::Outcome, ty: ty.clone(), slot: *slot, start: None }
}

/// As in `final(x) == x`.
fn equation(Final { value, slot, span, .. }: &Final) -> Expr {
    let held = Expr::new(Node::Load(*slot, Vec::new()), value.width, *span);
    let equal = Comparison { less: false, equal: true, greater: false };
    Expr::new(Node::Compare(equal, held.into(), value.clone().into()), 1, *span)
}

fn places(action: &mut Action) -> Vec<&mut Place> {
    match action {
        Action::Assign(place, _) => vec![place],
        Action::Choose(moves) => moves.iter_mut().flat_map(Items::as_written_mut).map(|one| &mut one.place).collect(),
        Action::Accrue(_, clauses) => {
            clauses.iter_mut().flat_map(Items::as_written_mut).map(|one| &mut one.place).collect()
        }
        Action::Skip | Action::Block(_) | Action::If { .. } | Action::While { .. } => Vec::new(),
    }
}
