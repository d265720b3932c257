//! The truth of a condition as a formula, with when it is defined.

use super::evaluator::{Evaluator, Guarded, State};
use super::terms::{FALSE, Formula, Id, TRUE};
use crate::failure::Checked;
use mpl_cert_format::program::{Comparison, Expr, Fold, Items, Node};

/// The branches of a chain of conditions that may be taken, in order. The last has a true condition.
pub type Branches = Vec<Branch>;

pub struct Branch {
    /// Its place in the chain.
    pub position: usize,
    /// It is taken if this holds and no earlier one is taken.
    pub condition: Guarded<Formula>,
}

impl Evaluator<'_> {
    pub fn truth(&mut self, state: &State, expr: &Expr) -> Checked<Guarded<Formula>> {
        self.terms.meter.spend(1)?;
        match &expr.node {
            Node::Not(inner) => Ok(self.truth(state, inner)?.map(|truth| !truth)),
            Node::Compare(comparison, left, right) => {
                let (left, right) = (self.cells(state, left)?, self.cells(state, right)?);
                let value = self.compare(*comparison, &left.value, &right.value)?;
                Ok(Guarded { value, defined: self.terms.all([left.defined, right.defined])? })
            }
            Node::Fold(Fold::Forall, _) => self.conjunction(state, [expr]),
            // `a || b` is `!(!a && !b)`.
            Node::Fold(Fold::Exists, _) => {
                let mut negations = Vec::new();
                self.gather(state, Fold::Exists, expr, TRUE, &mut negations)?;
                Ok(self.in_turn(&negations)?.map(|none| !none))
            }
            Node::If(arms, otherwise) => {
                let branches = self.branches(state, arms.iter().map(|(condition, _)| condition))?;
                let arm = |branch: &Branch| arms.get(branch.position).map_or(&**otherwise, |(_, arm)| arm);
                let truths =
                    branches.iter().map(|branch| self.truth(state, arm(branch))).collect::<Checked<Vec<_>>>()?;
                let values: Vec<_> = truths.iter().map(|truth| truth.value).collect();
                let defined: Vec<_> = truths.iter().map(|truth| truth.defined).collect();
                Ok(Guarded { value: self.taken(&branches, &values)?, defined: self.surely_taken(&branches, &defined)? })
            }
            Node::Call(def, arguments) => {
                let passed = self.pass(state, *def, arguments)?;
                let body = self.truth(state, &self.program.defs[*def].body)?;
                Ok(Guarded { value: body.value, defined: self.terms.all([passed, body.defined])? })
            }
            _ => {
                let number = self.number(state, expr)?;
                Ok(Guarded { value: self.terms.truth(number.value)?, defined: number.defined })
            }
        }
    }

    /// Only `==` and `!=` compare arrays.
    fn compare(&mut self, comparison: Comparison, left: &[Id], right: &[Id]) -> Checked<Formula> {
        // `<`, `>` and `!=` are the negations of `>=`, `<=` and `==`.
        let weak = comparison.when(comparison.equal);
        let mut conditions = Vec::new();
        for (&left, &right) in left.iter().zip(right) {
            if !weak.less {
                conditions.push(self.terms.at_least(left, right)?);
            }
            if !weak.greater {
                conditions.push(self.terms.at_least(right, left)?);
            }
        }
        Ok(self.terms.all(conditions)?.negated_if(!comparison.equal))
    }

    /// Conditions with `&&` between them.
    pub fn conjunction<'e>(
        &mut self,
        state: &State,
        conjuncts: impl IntoIterator<Item = &'e Expr>,
    ) -> Checked<Guarded<Formula>> {
        let mut operands = Vec::new();
        for conjunct in conjuncts {
            self.gather(state, Fold::Forall, conjunct, TRUE, &mut operands)?;
        }
        self.in_turn(&operands)
    }

    /// Lists the operands of nested folds of one kind, so that brackets do not matter; those of `exists` negated.
    /// An operand counts only where it is `present`, and nothing after a false one counts at all.
    fn gather(
        &mut self,
        state: &State,
        fold: Fold,
        expr: &Expr,
        present: Formula,
        operands: &mut Vec<Guarded<Formula>>,
    ) -> Checked<()> {
        if operands.last().is_some_and(|operand| operand.value == FALSE) {
            return Ok(());
        }
        let items: &Items<Expr> = match &expr.node {
            Node::Fold(own, items) if *own == fold => items,
            _ => {
                let truth = self.truth(state, expr)?;
                let value = self.terms.implies(present, truth.value.negated_if(fold == Fold::Exists))?;
                operands.push(Guarded { value, defined: self.terms.implies(present, truth.defined)? });
                return self.terms.meter.keep(1);
            }
        };
        let items = self.items(state, items)?;
        operands.push(Guarded { value: TRUE, defined: self.terms.implies(present, items.defined)? });
        for item in items.value {
            let present = self.terms.all([present, item.present])?;
            self.bind(&item);
            self.gather(state, fold, item.item, present, operands)?;
        }
        Ok(())
    }

    /// The conjunction of operands, each of which is worked out only if those before it hold.
    pub fn in_turn(&mut self, operands: &[Guarded<Formula>]) -> Checked<Guarded<Formula>> {
        let mut defined = TRUE;
        for operand in operands.iter().rev() {
            let rest = self.terms.implies(operand.value, defined)?;
            defined = self.terms.all([operand.defined, rest])?;
        }
        Ok(Guarded { value: self.terms.all(operands.iter().map(|operand| operand.value))?, defined })
    }

    /// There is one more branch than conditions. Those that plainly are not taken, and are no fault, are left out.
    pub fn branches<'e>(&mut self, state: &State, conditions: impl IntoIterator<Item = &'e Expr>) -> Checked<Branches> {
        let mut branches = Vec::new();
        for (position, condition) in conditions.into_iter().map(Some).chain([None]).enumerate() {
            let condition = condition.map_or(Ok(Guarded::sure(TRUE)), |condition| self.truth(state, condition))?;
            if condition.value != FALSE || condition.defined != TRUE {
                branches.push(Branch { position, condition });
            }
            if condition.value == TRUE {
                break;
            }
        }
        Ok(branches)
    }

    /// Of one formula for each branch, that of the branch that is taken.
    pub(super) fn taken(&mut self, branches: &[Branch], formulas: &[Formula]) -> Checked<Formula> {
        let mut rest = TRUE;
        for (branch, &formula) in branches.iter().zip(formulas).rev() {
            rest = self.terms.branch(branch.condition.value, formula, rest)?;
        }
        Ok(rest)
    }

    /// The same, and that the conditions up to that branch are defined.
    pub(super) fn surely_taken(&mut self, branches: &[Branch], formulas: &[Formula]) -> Checked<Formula> {
        let mut rest = TRUE;
        for (branch, &formula) in branches.iter().zip(formulas).rev() {
            let either = self.terms.branch(branch.condition.value, formula, rest)?;
            rest = self.terms.all([branch.condition.defined, either])?;
        }
        Ok(rest)
    }

    /// Of one number for each branch, that of the branch that is taken.
    pub(super) fn number_taken(&mut self, branches: &[Branch], numbers: impl Iterator<Item = Id>) -> Checked<Id> {
        let cases: Vec<_> = branches.iter().map(|branch| branch.condition.value).zip(numbers).collect();
        self.terms.meter.spend(cases.len())?;
        self.terms.first_of(&cases)
    }
}
