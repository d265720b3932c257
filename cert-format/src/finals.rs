//! What `final(x)` means: for one claim, an outcome variable that `post` makes equal to `x` and that no order reads.

use crate::program::{Action, Comparison, Expr, Final, Fold, Items, Node, Place, Program, Role, Variable};

impl Program {
    /// Adds those of the claim with this number. The statements keep their numbers.
    pub(crate) fn add_finals(&mut self, number: usize) {
        let finals = std::mem::take(&mut self.claims[number].finals);
        let Some(first) = finals.first() else { return };

        let span = self.post.span;
        let mut conjuncts = std::mem::take(&mut self.post).into_conjuncts();
        conjuncts.extend(finals.iter().map(|value| self.equation(value)));
        self.post = Expr::new(Node::Fold(Fold::Forall, Items::List(conjuncts)), 1, span);

        // They are declared just before the claim, so the variables after it move up.
        let position = self.variables.partition_point(|variable| variable.slot < first.slot);
        let added: Vec<_> = finals.iter().map(|value| self.outcome_variable(value)).collect();
        self.variables.splice(position..position, added);
        let numbered = self.variables.iter().enumerate();
        self.cells = numbered.flat_map(|(number, variable)| variable.cells(number)).collect();
        for statement in &mut self.statements {
            for place in places(&mut statement.action).into_iter().filter(|place| place.variable >= position) {
                place.variable += finals.len();
            }
        }
    }

    fn outcome_variable(&self, &Final { variable, slot, span }: &Final) -> Variable {
        let Variable { name, ty, .. } = &self.variables[variable];
        Variable { name: format!("final({name})"), span, role: Role::Outcome, ty: ty.clone(), slot, start: None }
    }

    /// `final(x) == x`
    fn equation(&self, value: &Final) -> Expr {
        let var = &self.variables[value.variable];
        let load = |slot| Box::new(Expr::new(Node::Load(slot, Vec::new()), var.ty.width(), value.span));
        let equal = Comparison { less: false, equal: true, greater: false };
        Expr::new(Node::Compare(equal, load(value.slot), load(var.slot)), 1, value.span)
    }
}

fn places(action: &mut Action) -> Vec<&mut Place> {
    match action {
        Action::Assign(place, _) => vec![place],
        Action::Choose(moves) => {
            let moves = moves.iter_mut().flat_map(|items| match items {
                Items::List(list) => list.as_mut_slice(),
                Items::Each(_, each) => std::slice::from_mut(&mut **each),
            });
            moves.map(|one| &mut one.place).collect()
        }
        Action::Skip | Action::Block(_) | Action::If { .. } | Action::While { .. } => Vec::new(),
    }
}
