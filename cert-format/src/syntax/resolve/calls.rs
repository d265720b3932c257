//! The typing rules of arrays, built-in functions and calls.

use super::Resolver;
use super::names::{Read, Scope};
use super::types::{Shape, Typed};
use crate::limits::Limit;
use crate::number::{Operator, Word};
use crate::program::{Binder, Expr, Fold, Items, Kind, Node, Span};
use crate::syntax::tree::{self, Name};
use crate::syntax::{Parsed, error};

/// A `def` with one of these names hides the built-in.
pub const BUILT_IN_FUNCTIONS: [&str; 9] = ["sum", "max", "min", "forall", "exists", "abs", "final", "lex", "all"];

impl<'s> Resolver<'s> {
    /// A name that `(` follows.
    pub(super) fn call(
        &mut self,
        scope: &mut Scope<'s>,
        name: Name<'s>,
        arguments: &tree::Items<'s>,
        span: Span,
    ) -> Parsed<Typed> {
        if let Some(def) = self.def_named(name) {
            return self.call_def(scope, name, def, listed(name, arguments)?, span);
        }
        match name.text {
            "sum" => self.fold(scope, Fold::Sum, arguments, span),
            "max" => self.fold(scope, Fold::Max, arguments, span),
            "min" => self.fold(scope, Fold::Min, arguments, span),
            "forall" => self.fold(scope, Fold::Forall, arguments, span),
            "exists" => self.fold(scope, Fold::Exists, arguments, span),
            "abs" => self.absolute(scope, only_argument(name, arguments, span)?, span),
            "sqrt" => self.root(scope, only_argument(name, arguments, span)?, span),
            "final" => self.final_value(scope, only_argument(name, arguments, span)?, span),
            "expected" | "probability" => self.expectation(scope, name, only_argument(name, arguments, span)?, span),
            _ => self.unknown(name.span, format!("`{}` is not a function", name.text)),
        }
    }

    pub(super) fn call_def(
        &mut self,
        scope: &mut Scope<'s>,
        name: Name<'s>,
        def: usize,
        written: &[tree::Expr<'s>],
        span: Span,
    ) -> Parsed<Typed> {
        let wanted = self.program.defs[def].parameters.len();
        if written.len() != wanted {
            return error(span, format!("this takes {wanted} arguments, not {}", written.len()));
        }
        let mut arguments = Vec::new();
        for (position, argument) in written.iter().enumerate() {
            let argument = self.expr(scope, argument)?;
            arguments.push(argument.fit(&Shape::of(&self.program.defs[def].parameters[position].1))?);
        }
        let signature = &self.signatures[def];
        for read in &signature.reads {
            scope.note(Read { span, ..*read })?;
        }
        scope.depth = scope.depth.max(name.depth + signature.depth);
        if scope.depth > self.limits.nesting {
            return self.past(span, Limit::Nesting);
        }
        Ok(Typed::new(Node::Call(def, arguments), signature.result.clone(), span))
    }

    fn absolute(&mut self, scope: &mut Scope<'s>, inner: &tree::Expr<'s>, span: Span) -> Parsed<Typed> {
        let inner = self.expr(scope, inner)?;
        let kind = inner.shape.kind;
        Ok(Typed::scalar(Node::Abs(Box::new(inner.fit(&Shape::scalar(Kind::Real))?)), kind, span))
    }

    fn root(&mut self, scope: &mut Scope<'s>, inner: &tree::Expr<'s>, span: Span) -> Parsed<Typed> {
        self.program.needs_format_3 = true;
        Ok(Typed::scalar(Node::Root(Box::new(self.scalar(scope, inner, Kind::Real)?)), Kind::Real, span))
    }

    fn fold(&mut self, scope: &mut Scope<'s>, fold: Fold, written: &tree::Items<'s>, span: Span) -> Parsed<Typed> {
        let (items, shape) = match written {
            tree::Items::List(list) => self.list(scope, list)?,
            tree::Items::Each(item, binder) => {
                let bound = self.open_binder(scope, binder)?;
                self.each(scope, item, binder.name, bound)?
            }
        };
        let wanted = if matches!(fold, Fold::Forall | Fold::Exists) { Kind::Bool } else { Kind::Real };
        Shape::scalar(wanted).join(&shape, span)?;
        Ok(Typed::scalar(Node::Fold(fold, items), shape.kind, span))
    }

    pub(super) fn array(&mut self, scope: &mut Scope<'s>, written: &tree::Items<'s>, span: Span) -> Parsed<Typed> {
        let (length, (items, element)) = match written {
            tree::Items::List(list) => (Word::from_count(list.len()), self.list(scope, list)?),
            tree::Items::Each(item, binder) => {
                let (low, high) = (self.constant_integer(&binder.low)?, self.constant_integer(&binder.high)?);
                let numbers = &mut self.program.memory.numbers;
                let steps = numbers.apply(Operator::Subtract, high, low);
                let length = steps.and_then(|steps| numbers.apply(Operator::Add, steps, Word::ONE));
                let bound = Binder {
                    slot: self.declare_binder(binder.name)?,
                    low: Expr::new(Node::Number(low), 1, binder.low.span),
                    high: Expr::new(Node::Number(high), 1, binder.high.span),
                };
                (length.or_else(|limit| self.past(span, limit))?, self.each(scope, item, binder.name, bound)?)
            }
        };
        let shape = self.array_of(self.checked_count(length, span)?, element, span)?;
        Ok(Typed::new(Node::Array(items), shape, span))
    }

    /// The items of a list, and the shape that holds them all.
    fn list(&mut self, scope: &mut Scope<'s>, written: &[tree::Expr<'s>]) -> Parsed<(Items<Expr>, Shape)> {
        let Typed { expr: first, mut shape } = self.expr(scope, &written[0])?;
        let mut items = vec![first];
        for item in &written[1..] {
            let item = self.expr(scope, item)?;
            shape = shape.join(&item.shape, item.expr.span)?;
            items.push(item.expr);
        }
        Ok((Items::List(items), shape))
    }

    /// Reads a range that may vary, and then declares its name. The caller forgets the name after the item.
    pub(super) fn open_binder(&mut self, scope: &mut Scope<'s>, written: &tree::Binder<'s>) -> Parsed<Binder> {
        let low = self.scalar(scope, &written.low, Kind::Int)?;
        let high = self.scalar(scope, &written.high, Kind::Int)?;
        Ok(Binder { slot: self.declare_binder(written.name)?, low, high })
    }

    /// The item under a binder whose name has just been declared, and its shape.
    fn each(
        &mut self,
        scope: &mut Scope<'s>,
        item: &tree::Expr<'s>,
        name: Name<'s>,
        binder: Binder,
    ) -> Parsed<(Items<Expr>, Shape)> {
        let outer = self.binders.len();
        self.binders.extend(scope.finals.is_some().then(|| (name.text, binder.clone())));
        let Typed { expr, shape } = self.expr(scope, item)?;
        self.binders.truncate(outer);
        self.forget(name);
        Ok((Items::Each(Box::new(binder), Box::new(expr)), shape))
    }
}

/// The arguments of something that takes no binder.
pub fn listed<'t, 's>(name: Name, arguments: &'t tree::Items<'s>) -> Parsed<&'t [tree::Expr<'s>]> {
    match arguments {
        tree::Items::List(list) => Ok(list),
        tree::Items::Each(_, binder) => {
            error(binder.name.span, format!("`{}` takes no `for`; list its arguments", name.text))
        }
    }
}

fn only_argument<'t, 's>(name: Name, arguments: &'t tree::Items<'s>, span: Span) -> Parsed<&'t tree::Expr<'s>> {
    match listed(name, arguments)? {
        [only] => Ok(only),
        several => error(span, format!("this takes 1 argument, not {}", several.len())),
    }
}
