//! `final`, `expected` and `probability`, each of which gives a claim one more outcome variable.

use super::Resolver;
use super::names::Scope;
use super::types::{Shape, Typed};
use crate::number::{Operator, Word};
use crate::program::*;
use crate::syntax::tree::{self, Class, Form, Name};
use crate::syntax::wording::on_one_line;
use crate::syntax::{Parsed, error};

impl<'s> Resolver<'s> {
    /// `final(x)`, or `final(a[i])`, which is `final(a)[i]`.
    pub(super) fn final_value(
        &mut self,
        scope: &mut Scope<'s>,
        argument: &tree::Expr<'s>,
        span: Span,
    ) -> Parsed<Typed> {
        if self.program.has_totals {
            let advice = "write `expected(x)` for a number, or `probability(c)` for a condition";
            return error(span, format!("a game with chance, `earn` or `discount` has no `final`; {advice}"));
        }
        let (mut whole, mut subscript_lists) = (argument, Vec::new());
        while let Form::Index(array, subscripts) = &whole.form {
            subscript_lists.push(subscripts);
            whole = array;
        }
        let variable = if let Form::Name(name) = whole.form { self.variable_named(name, Class::Var)? } else { None };
        let Some(Variable { name, ty, slot, .. }) = variable.map(|number| &self.program.variables[number]) else {
            return error(argument.span, "`final` takes a `var` or a part of one, as in `final(x) + final(a[1])`");
        };
        let (mut shape, value) = (Shape::of(ty), Expr::new(Node::Load(*slot, Vec::new()), ty.width(), span));
        let new = Final { name: format!("final({name})"), ty: ty.clone(), value, slot: 0, span };
        let slot = self.slot_of(scope, "final", (Vec::new(), new.name.clone()), new)?;
        // A `var` here would be its start value, though it stands inside `final`.
        let mut inside = scope.narrowed("an index inside `final`", &[Class::Param, Class::Ghost, Class::Outcome]);
        inside.finals = scope.finals.take();
        let mut all_indices = Vec::new();
        for subscripts in subscript_lists.into_iter().rev() {
            let (indices, part) = self.indices(&mut inside, shape, whole.span, subscripts)?;
            all_indices.extend(indices);
            shape = part;
        }
        scope.finals = inside.finals;
        Ok(Typed::new(Node::Load(slot, all_indices), shape, span))
    }

    /// `expected(e)` or `probability(c)`. If it names binders, it is an element of an array over their ranges.
    pub(super) fn expectation(
        &mut self,
        scope: &mut Scope<'s>,
        function: Name<'s>,
        argument: &tree::Expr<'s>,
        span: Span,
    ) -> Parsed<Typed> {
        self.program.needs_format_3 = true;
        let mut inside = scope.narrowed("an expected value", &[Class::Param, Class::Ghost, Class::Var]);
        let number = |word| Expr::new(Node::Number(word), 1, span);
        let mut value = if function.text == "expected" {
            self.scalar(&mut inside, argument, Kind::Real)?
        } else {
            let arms = vec![(self.condition(&mut inside, argument)?, number(Word::ONE))];
            Expr::new(Node::If(arms, number(Word::ZERO).into()), 1, span)
        };
        let tokens = [vec![function.text], self.tokens_in(argument.span)?].concat();
        let (mut shape, mut indices, mut ranges) = (Shape::scalar(Kind::Real), Vec::new(), String::new());
        for outer in (0..self.binders.len()).rev() {
            if !tokens.contains(&self.binders[outer].0) {
                continue;
            }
            let (name, Binder { slot, low, high }) = self.binders[outer].clone();
            let [first, last] = [&low, &high].map(|end| self.constant_value(end).ok().and_then(|end| end[0].small()));
            let Some(((first, last), length)) = first.zip(last).and_then(|ends| Some((ends, length_of(ends)?))) else {
                return error(
                    low.span,
                    format!("`{}` names `{name}`, so this range must be constant and not empty", function.text),
                );
            };
            let [low, high] = [first, last].map(|end| number(Word::from_integer(end).expect("it was a word")));
            self.count_nodes(8, span)?;
            let steps = vec![(Operator::Subtract, low.clone()), (Operator::Add, number(Word::ONE))];
            let position = Node::Arithmetic(Expr::new(Node::Load(slot, Vec::new()), 1, span).into(), steps);
            indices.insert(0, Index { value: Expr::new(position, 1, span), length, stride: shape.width() });
            shape = self.array_of(length, shape, span)?;
            let each = Items::Each(Binder { slot, low, high }.into(), value.into());
            value = Expr::new(Node::Array(each), shape.width(), span);
            ranges += &format!(" for {name} in {first}..{last}");
        }
        let name = format!("{}({}){ranges}", function.text, on_one_line(&self.source[argument.span.range()]));
        let ty = Type { lengths: shape.lengths, domain: Domain::REAL, enumeration: None };
        let slot = self.slot_of(scope, function.text, (tokens, ranges), Final { name, ty, value, slot: 0, span })?;
        Ok(Typed::scalar(Node::Load(slot, indices), Kind::Real, span))
    }

    /// Where this claim holds a value that is written so. It gets a slot if it is new.
    fn slot_of(
        &mut self,
        scope: &mut Scope<'s>,
        function: &str,
        written: (Vec<&'s str>, String),
        new: Final,
    ) -> Parsed<Slot> {
        let Some(finals) = &mut scope.finals else {
            return error(
                new.span,
                format!("`{function}` may stand only in a claim's formula, not in {}", scope.place),
            );
        };
        if let Some(known) = finals.get(&written) {
            return Ok(known.slot);
        }
        let slot = self.allocate(new.ty.width(), new.span)?;
        self.add_accounts(new.ty.width(), new.span)?;
        finals.insert(written, Final { slot, ..new });
        Ok(slot)
    }
}

fn length_of((first, last): (i64, i64)) -> Option<usize> {
    usize::try_from(last - first).ok().map(|steps| steps + 1)
}
