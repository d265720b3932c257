//! What chance, `earn` and `discount` add to a source, and what they change in the rest of it.

use super::Resolver;
use super::linearity::{Schedule, check_orders};
use super::names::Scope;
use super::types::Shape;
use crate::number::{Operator, Word};
use crate::program::*;
use crate::syntax::tree::{self, Class, DeclarationForm, File, Form, Name, StatementForm};
use crate::syntax::{Parsed, error};
use std::collections::BTreeMap;

/// What has to wait until all outcome variables are declared.
#[derive(Default)]
pub struct Notes<'s> {
    pub first_earning: Option<Span>,
    /// The types that outcome variables were declared with, by their numbers.
    declared: Vec<(usize, Domain)>,
    /// The statements that discount all outcomes, with their factors.
    discounts_of_all: Vec<(usize, Expr)>,
    /// By outcome variable, how the other statements discount it.
    schedules: BTreeMap<usize, Schedule<'s>>,
}

/// `chance` is a keyword only where nothing has that name.
fn is_by_chance(written: &tree::Move, is_declared: bool) -> bool {
    let is_binder = written.binder.as_ref().is_some_and(|binder| binder.name.text == "chance");
    matches!(written.agent.form, Form::Name(Name { text: "chance", .. })) && !is_declared && !is_binder
}

/// Whether the mechanism has a draw, an `earn` or a `discount`. The type of an outcome that is declared before it depends on that.
pub fn are_in(file: &File) -> bool {
    let mut is_declared = false;
    for declaration in &file.declarations {
        let names = match &declaration.form {
            DeclarationForm::Mechanism(_, block) => return are_in_block(block, is_declared),
            DeclarationForm::AgentNames(names) | DeclarationForm::Variables(tree::Variables { names, .. }) => names,
            DeclarationForm::Const(name, _) | DeclarationForm::Def(tree::Def { name, .. }) => &vec![*name],
            DeclarationForm::Enum(name, values) => &[&[*name], &values[..]].concat(),
            _ => continue,
        };
        is_declared |= names.iter().any(|name| name.text == "chance");
    }
    false
}

fn are_in_block(block: &tree::Block, is_declared: bool) -> bool {
    block.statements.iter().any(|statement| match &statement.form {
        StatementForm::Skip | StatementForm::Assign(..) => false,
        StatementForm::If(arms, otherwise) => {
            arms.iter().map(|(_, branch)| branch).chain([otherwise]).any(|branch| are_in_block(branch, is_declared))
        }
        StatementForm::While(_, _, body) => are_in_block(body, is_declared),
        StatementForm::Choose(moves) => moves.iter().any(|written| is_by_chance(written, is_declared)),
        StatementForm::Accrue(..) | StatementForm::DiscountAll(_) => true,
    })
}

impl<'s> Resolver<'s> {
    /// The type of the next variable, which is an outcome. Its declared type only limits what `post` may give.
    pub(super) fn type_of_total(&mut self, name: Name, ty: Type) -> Parsed<Type> {
        if ty.domain.kind == Kind::Bool || ty.domain.perm > 0 || ty.enumeration.is_some() {
            let advice = "make it a `var`, and speak of it with `probability(...)`";
            let message = "with chance, `earn` or `discount` an outcome is an expected total, so it must be a number";
            return error(name.span, format!("{message}; {advice}"));
        }
        self.totals.declared.push((self.program.variables.len(), ty.domain));
        Ok(Type { domain: Domain::REAL, ..ty })
    }

    /// Gives the outcome variable that has just been allocated its accounts, if the game has totals.
    pub(super) fn add_accounts(&mut self, width: usize, span: Span) -> Parsed<()> {
        if self.program.has_totals {
            self.reserve(2 * width * size_of::<Word>(), span)?;
            self.program.memory.add_accounts(width);
        }
        Ok(())
    }

    /// The move of a `choose` that is by chance.
    pub(super) fn draw(&mut self, scope: &mut Scope<'s>, moves: &[tree::Move<'s>]) -> Parsed<Option<Move>> {
        let is_declared = self.names.contains_key("chance");
        let Some(written) = moves.iter().find(|written| is_by_chance(written, is_declared)) else {
            let Some(stray) = moves.iter().find_map(|written| written.probability.as_ref()) else { return Ok(None) };
            return error(stray.span, "only a move `by chance` has a `with`, in a source that declares no `chance`");
        };
        if moves.len() > 1 || written.binder.is_some() {
            return error(
                written.agent.span,
                "chance moves alone; give each draw a `choose` of its own, or draw a whole array",
            );
        }
        let (place, _) = self.written_place(scope, &written.place)?;
        let condition = written.condition.as_ref().map(|condition| self.condition(scope, condition)).transpose()?;
        if condition.is_none() && !self.program.variables[place.variable].ty.domain.is_finite() {
            return error(
                place.span,
                "chance needs a finite menu; give this a finite type, or a `where` that leaves finitely many values",
            );
        }
        let odds = match &written.probability {
            Some(probability) => Odds::With(self.scalar(&mut self.in_amount(scope), probability, Kind::Real)?.into()),
            None => Odds::Equal,
        };
        let agent = Expr::new(Node::Number(Word::ONE), 1, written.agent.span);
        Ok(Some(Move { place, agent, condition, varies: true, prescription: None, odds: Some(odds) }))
    }

    fn in_amount(&self, scope: &Scope<'s>) -> Scope<'s> {
        scope.narrowed("a probability, an earning or a factor", &[Class::Param, Class::Ghost, Class::Var])
    }

    pub(super) fn accrual(
        &mut self,
        scope: &Scope<'s>,
        accrual: Accrual,
        written: &[tree::Clause<'s>],
    ) -> Parsed<Action> {
        let (scope, mut clauses) = (&mut self.in_amount(scope), Vec::new());
        for tree::Clause { place: named, value: amount, binder } in written {
            let bound = binder.as_ref().map(|binder| self.open_binder(scope, binder)).transpose()?;
            let (place, shape) = self.place(scope, named, Class::Outcome, "is no outcome variable")?;
            let shape = if accrual == Accrual::Earn { shape } else { Shape::scalar(Kind::Real) };
            let value = self.expr(scope, amount)?.fit(&shape)?;
            binder.iter().for_each(|binder| self.forget(binder.name));
            if accrual == Accrual::Earn {
                self.totals.first_earning.get_or_insert(place.span);
            } else {
                let factor = self.tokens_in(amount.span)?;
                let schedule = self.totals.schedules.entry(place.variable).or_default();
                schedule.is_uneven |= binder.is_some() || !named.subscripts.is_empty();
                schedule.factors.push((self.program.statements.len(), factor));
            }
            clauses.push(match bound {
                Some(bound) => Items::Each(bound.into(), Clause { place, value }.into()),
                None => Items::List(vec![Clause { place, value }]),
            });
        }
        Ok(Action::Accrue(accrual, clauses))
    }

    /// The next statement. It gets its clauses at the end.
    pub(super) fn discount_of_all(&mut self, scope: &Scope<'s>, factor: &tree::Expr<'s>) -> Parsed<Action> {
        let factor = self.scalar(&mut self.in_amount(scope), factor, Kind::Real)?;
        self.totals.discounts_of_all.push((self.program.statements.len(), factor));
        Ok(Action::Accrue(Accrual::Discount, Vec::new()))
    }

    pub(super) fn finish_totals(&mut self) -> Parsed<()> {
        let Notes { first_earning, declared, discounts_of_all, schedules } = std::mem::take(&mut self.totals);
        (self.program.needs_format_3, self.program.endless_worst) = (true, false);
        for (statement, factor) in discounts_of_all {
            self.count_nodes(declared.len() * (1 + factor.size()), factor.span)?;
            let clause = |&(variable, _): &(usize, Domain)| {
                let Variable { slot, ref ty, .. } = self.program.variables[variable];
                let place = Place { variable, slot, indices: Vec::new(), width: ty.width(), span: factor.span };
                Items::List(vec![Clause { place, value: factor.clone() }])
            };
            let clauses = declared.iter().map(clause).collect();
            self.program.statements[statement].action = Action::Accrue(Accrual::Discount, clauses);
        }
        let unwritten = first_earning.filter(|_| !self.single_declarations.contains_key("post"));
        let span = unwritten.unwrap_or(self.program.post.span);
        let mut post = if unwritten.is_some() { Vec::new() } else { self.program.post.clone().into_conjuncts() };
        let written = post.len();
        for (number, domain) in declared {
            self.count_nodes(12 * self.program.variables[number].ty.width(), span)?;
            for cell in self.program.variables[number].cells(number) {
                post.extend(conditions_on(cell.slot, unwritten.is_none().then_some(domain), span));
            }
        }
        if post.len() > written {
            self.program.post = Expr::new(Node::Fold(Fold::Forall, Items::List(post)), 1, span);
        }
        check_orders(&self.program, &schedules)
    }
}

/// That the cell at a slot is within a domain of numbers, or with none that it is 0.
fn conditions_on(slot: Slot, domain: Option<Domain>, span: Span) -> Vec<Expr> {
    let scalar = |node| Expr::new(node, 1, span);
    let (cell, number) = (|| scalar(Node::Load(slot, Vec::new())), |word| scalar(Node::Number(word)));
    let compare = |less, left: Expr, right: Expr| {
        scalar(Node::Compare(Comparison { less, equal: true, greater: false }, left.into(), right.into()))
    };
    let Some(Domain { kind, low, high, .. }) = domain else { return vec![compare(false, cell(), number(Word::ZERO))] };
    let rounded = scalar(Node::Arithmetic(cell().into(), vec![(Operator::Div, number(Word::ONE))]));
    let conditions = [
        low.map(|low| compare(true, number(low), cell())),
        high.map(|high| compare(true, cell(), number(high))),
        (kind == Kind::Int).then(|| compare(false, rounded, cell())),
    ];
    conditions.into_iter().flatten().collect()
}
