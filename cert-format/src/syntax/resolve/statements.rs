//! The statements of the mechanism, numbered in the order in which they end.

use super::Resolver;
use super::names::{EVERYTHING, Scope};
use super::types::Shape;
use crate::program::{Action, Items, Kind, Move, Place};
use crate::syntax::tree::{self, Class, Hint, StatementForm};
use crate::syntax::{Parsed, error};

impl<'s> Resolver<'s> {
    pub(super) fn block(&mut self, scope: &mut Scope<'s>, block: &tree::Block<'s>) -> Parsed<usize> {
        let mut parts = Vec::new();
        for statement in &block.statements {
            let action = self.action(scope, &statement.form)?;
            parts.push(self.program.add_statement(action, statement.span));
        }
        Ok(self.program.add_statement(Action::Block(parts), block.span))
    }

    fn action(&mut self, scope: &mut Scope<'s>, form: &StatementForm<'s>) -> Parsed<Action> {
        Ok(match form {
            StatementForm::Skip => Action::Skip,
            StatementForm::Assign(place, value) => {
                let (place, shape) = self.written_place(scope, place)?;
                Action::Assign(place, self.expr(scope, value)?.fit(&shape)?)
            }
            StatementForm::If(arms, otherwise) => {
                let (mut conditions, mut branches) = (Vec::new(), Vec::new());
                for (condition, branch) in arms {
                    conditions.push(self.condition(scope, condition)?);
                    branches.push(self.block(scope, branch)?);
                }
                branches.push(self.block(scope, otherwise)?);
                Action::If { conditions, branches }
            }
            StatementForm::While(condition, hints, body) => {
                let condition = self.condition(scope, condition)?;
                let (mut invariants, mut measures) = (Vec::new(), Vec::new());
                let in_hint = &mut self.scope("a hint", EVERYTHING);
                for hint in hints {
                    match hint {
                        Hint::Invariant(formula) => invariants.push(self.condition(in_hint, formula)?),
                        Hint::Decreases(measure) => measures.push(self.scalar(in_hint, measure, Kind::Real)?),
                    }
                }
                Action::While { condition, body: self.block(scope, body)?, invariants, measures }
            }
            StatementForm::Choose(moves) => Action::Choose(match self.draw(scope, moves)? {
                Some(draw) => vec![Items::List(vec![draw])],
                None => moves.iter().map(|written| self.moves(scope, written)).collect::<Parsed<_>>()?,
            }),
            StatementForm::Accrue(accrual, clauses) => self.accrual(scope, *accrual, clauses)?,
            StatementForm::DiscountAll(factor) => self.discount_of_all(scope, factor)?,
        })
    }

    fn moves(&mut self, scope: &mut Scope<'s>, written: &tree::Move<'s>) -> Parsed<Items<Move>> {
        let Some(binder) = &written.binder else { return Ok(Items::List(vec![self.one_move(scope, written)?])) };
        let bound = self.open_binder(scope, binder)?;
        let mut each = self.one_move(scope, written)?;
        each.varies |= self.reads_var(&bound.low) || self.reads_var(&bound.high);
        self.forget(binder.name);
        Ok(Items::Each(Box::new(bound), Box::new(each)))
    }

    fn one_move(&mut self, scope: &mut Scope<'s>, written: &tree::Move<'s>) -> Parsed<Move> {
        let (place, _) = self.written_place(scope, &written.place)?;
        let agent = self.scalar(scope, &written.agent, Kind::Int)?;
        let condition = written.condition.as_ref().map(|condition| self.condition(scope, condition)).transpose()?;
        let varies = place.indices.iter().map(|index| &index.value).chain([&agent]).any(|part| self.reads_var(part));
        Ok(Move { place, agent, condition, varies, prescription: None, odds: None })
    }

    pub(super) fn written_place(&mut self, scope: &mut Scope<'s>, place: &tree::Place<'s>) -> Parsed<(Place, Shape)> {
        self.place(scope, place, Class::Var, "is not a `var`, so the mechanism cannot write it")
    }

    /// `otherwise` is said of a name of another class.
    pub(super) fn place(
        &mut self,
        scope: &mut Scope<'s>,
        tree::Place { name, subscripts }: &tree::Place<'s>,
        class: Class,
        otherwise: &str,
    ) -> Parsed<(Place, Shape)> {
        let Some(variable) = self.variable_named(*name, class)? else {
            return error(name.span, format!("`{}` {otherwise}", name.text));
        };
        let declared = &self.program.variables[variable];
        let (slot, whole, has_perms) = (declared.slot, Shape::of(&declared.ty), declared.ty.domain.perm > 0);
        let (indices, shape) = self.indices(scope, whole, name.span, subscripts)?;
        let span = subscripts.last().map_or(name.span, |last| name.span.through(last.span));
        if has_perms && shape.lengths.is_empty() {
            return error(span, "a `perm` is written whole, not element by element");
        }
        Ok((Place { variable, slot, indices, width: shape.width(), span }, shape))
    }
}
