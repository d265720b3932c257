//! The typing rules of operators. Brackets that change no meaning change no node.

use super::Resolver;
use super::names::Scope;
use super::types::{Shape, Typed};
use crate::limits::Limit;
use crate::number::{Operator, Rational, Word};
use crate::program::{Comparison, Expr, Fold, Index, Items, Kind, Node, Pitfall, Span};
use crate::syntax::tree::{self, Form, Subscript};
use crate::syntax::{Parsed, error};
use dashu_int::{IBig, UBig};

impl<'s> Resolver<'s> {
    pub(super) fn expr(&mut self, scope: &mut Scope<'s>, written: &tree::Expr<'s>) -> Parsed<Typed> {
        let span = written.span;
        let typed = match &written.form {
            Form::Implies(_) | Form::Or(_) => self.junction(scope, Fold::Exists, written),
            Form::And(_) | Form::Compare(..) => self.junction(scope, Fold::Forall, written),
            Form::Not(inner) => self.negation(scope, inner, span),
            Form::Arithmetic(..) => self.arithmetic(scope, written),
            Form::Negate(inner) => self.minus(scope, inner, span),
            Form::Power(base, exponent) => self.power(scope, base, exponent, span),
            Form::Index(array, subscripts) => self.element(scope, array, subscripts, span),
            Form::Truth(truth) => Ok(Typed::scalar(Node::Number(Word::from_truth(*truth)), Kind::Bool, span)),
            Form::Number(digits) => self.literal(digits, span),
            Form::Name(name) => self.named(scope, *name, span),
            Form::Call(name, arguments) => self.call(scope, *name, arguments, span),
            Form::Array(items) => self.array(scope, items, span),
            Form::If(..) => self.conditional(scope, written),
        }?;
        self.count_nodes(1 + typed.shape.size_in_nodes(), span)?;
        Ok(typed)
    }

    pub(super) fn scalar(&mut self, scope: &mut Scope<'s>, written: &tree::Expr<'s>, kind: Kind) -> Parsed<Expr> {
        self.expr(scope, written)?.fit(&Shape::scalar(kind))
    }

    pub(super) fn condition(&mut self, scope: &mut Scope<'s>, written: &tree::Expr<'s>) -> Parsed<Expr> {
        self.scalar(scope, written, Kind::Bool)
    }

    fn negation(&mut self, scope: &mut Scope<'s>, inner: &tree::Expr<'s>, span: Span) -> Parsed<Typed> {
        Ok(Typed::scalar(Node::Not(Box::new(self.condition(scope, inner)?)), Kind::Bool, span))
    }

    /// A conjunction or a disjunction, as one list however it is bracketed.
    fn junction(&mut self, scope: &mut Scope<'s>, fold: Fold, written: &tree::Expr<'s>) -> Parsed<Typed> {
        let mut list = Vec::new();
        self.splice(scope, fold, written, &mut list)?;
        let node = if list.len() == 1 { list.remove(0).node } else { Node::Fold(fold, Items::List(list)) };
        Ok(Typed::scalar(node, Kind::Bool, written.span))
    }

    fn splice(
        &mut self,
        scope: &mut Scope<'s>,
        fold: Fold,
        written: &tree::Expr<'s>,
        list: &mut Vec<Expr>,
    ) -> Parsed<()> {
        match (&written.form, fold) {
            (Form::And(operands), Fold::Forall) | (Form::Or(operands), Fold::Exists) => {
                for operand in operands {
                    self.splice(scope, fold, operand, list)?;
                }
            }
            // `a -> b -> c` is `!a || !b || c`.
            (Form::Implies(operands), Fold::Exists) => {
                let last = operands.len() - 1;
                for premise in &operands[..last] {
                    list.push(self.negation(scope, premise, premise.span)?.expr);
                }
                self.splice(scope, fold, &operands[last], list)?;
            }
            // `a < b < c` is `a < b && b < c`.
            (Form::Compare(first, links), Fold::Forall) => {
                let mut left = &**first;
                for (comparison, right) in links {
                    list.push(self.comparison(scope, left, *comparison, right)?);
                    left = right;
                }
                if is_mixed(links) {
                    self.program.pitfalls.push((written.span, Pitfall::MixedChain));
                }
            }
            _ => list.push(self.condition(scope, written)?),
        }
        Ok(())
    }

    fn comparison(
        &mut self,
        scope: &mut Scope<'s>,
        left: &tree::Expr<'s>,
        comparison: Comparison,
        right: &tree::Expr<'s>,
    ) -> Parsed<Expr> {
        let span = left.span.through(right.span);
        let (left, right) = (self.expr(scope, left)?, self.expr(scope, right)?);
        let shape = if is_order(comparison) {
            Shape::scalar(Kind::Real)
        } else {
            left.shape.join(&right.shape, right.expr.span)?
        };
        Ok(Expr::new(Node::Compare(comparison, Box::new(left.fit(&shape)?), Box::new(right.fit(&shape)?)), 1, span))
    }

    /// `(a + b) + c` is the one chain `a + b + c`, and likewise for products.
    fn arithmetic(&mut self, scope: &mut Scope<'s>, written: &tree::Expr<'s>) -> Parsed<Typed> {
        let (mut first, mut tails, mut chain_level) = (written, Vec::new(), None);
        while let Form::Arithmetic(level, head, tail) = &first.form
            && *chain_level.get_or_insert(*level) == *level
        {
            tails.push(tail);
            first = head;
        }
        let first = self.expr(scope, first)?;
        let mut kind = first.shape.kind;
        let (first, mut rest) = (first.fit(&Shape::scalar(Kind::Real))?, Vec::new());
        for (operator, operand) in tails.into_iter().rev().flatten() {
            let operand = self.expr(scope, operand)?;
            kind = if *operator == Operator::Divide { Kind::Real } else { kind.max(operand.shape.kind) };
            let operand = operand.fit(&Shape::scalar(Kind::Real))?;
            if matches!(operator, Operator::Div | Operator::Mod) && kind == Kind::Real {
                let message = "`div` and `mod` take integers, and this has a real; use `/`";
                return error(written.span.through(operand.span), message);
            }
            rest.push((*operator, operand));
        }
        Ok(Typed::scalar(Node::Arithmetic(Box::new(first), rest), kind, written.span))
    }

    /// `-x` is `0 - x`.
    fn minus(&mut self, scope: &mut Scope<'s>, inner: &tree::Expr<'s>, span: Span) -> Parsed<Typed> {
        let (zero, inner) = (Expr::new(Node::Number(Word::ZERO), 1, span), self.expr(scope, inner)?);
        let kind = inner.shape.kind;
        let rest = vec![(Operator::Subtract, inner.fit(&Shape::scalar(Kind::Real))?)];
        Ok(Typed::scalar(Node::Arithmetic(Box::new(zero), rest), kind, span))
    }

    /// `x ^ 3` is `1 * x * x * x`.
    fn power(
        &mut self,
        scope: &mut Scope<'s>,
        base: &tree::Expr<'s>,
        exponent: &tree::Expr<'s>,
        span: Span,
    ) -> Parsed<Typed> {
        let count = self.constant_integer(exponent)?;
        if self.program.memory.numbers.compare(count, Word::ZERO).is_lt() {
            return error(exponent.span, "an exponent cannot be negative; divide by the power");
        }
        let Some(count) = count.small().filter(|&count| count as u64 <= self.limits.degree as u64) else {
            return self.past(exponent.span, Limit::Degree);
        };
        let (mut kind, mut factors) = (Kind::Int, Vec::new());
        for _ in 0..count.max(1) {
            let factor = self.expr(scope, base)?;
            kind = factor.shape.kind;
            factors.push((Operator::Multiply, factor.fit(&Shape::scalar(Kind::Real))?));
        }
        self.program.needs_format_3 = true;
        let one = || Expr::new(Node::Number(Word::ONE), 1, span);
        let node = match count {
            // The base still counts as read.
            0 => Node::If(vec![(one(), one())], Box::new(factors.remove(0).1)),
            _ => Node::Arithmetic(Box::new(one()), factors),
        };
        Ok(Typed::scalar(node, kind, span))
    }

    fn element(
        &mut self,
        scope: &mut Scope<'s>,
        array: &tree::Expr<'s>,
        subscripts: &[Subscript<'s>],
        span: Span,
    ) -> Parsed<Typed> {
        let Typed { expr: array, shape } = self.expr(scope, array)?;
        let (indices, shape) = self.indices(scope, shape, array.span, subscripts)?;
        let node = match array.node {
            Node::Load(slot, outer) => Node::Load(slot, outer.into_iter().chain(indices).collect()),
            Node::Element(whole, outer) => Node::Element(whole, outer.into_iter().chain(indices).collect()),
            _ => Node::Element(Box::new(array), indices),
        };
        Ok(Typed::new(node, shape, span))
    }

    /// The indices into an array that stands at `span`, and the shape of the part that they pick.
    pub(super) fn indices(
        &mut self,
        scope: &mut Scope<'s>,
        array: Shape,
        mut span: Span,
        subscripts: &[Subscript<'s>],
    ) -> Parsed<(Vec<Index>, Shape)> {
        let (mut stride, mut indices) = (array.width(), Vec::new());
        let mut lengths = array.lengths.into_iter();
        for subscript in subscripts {
            let Some(length) = lengths.next() else {
                return error(span, "this is not an array, so it takes no index");
            };
            stride /= length;
            indices.push(Index { value: self.scalar(scope, &subscript.value, Kind::Int)?, length, stride });
            span = span.through(subscript.span);
        }
        Ok((indices, Shape { kind: array.kind, lengths: lengths.collect() }))
    }

    fn literal(&mut self, text: &str, span: Span) -> Parsed<Typed> {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        if text.len() > self.limits.digits {
            return self.past(span, Limit::Digits);
        }
        let Ok(digits) = [whole, fraction].concat().parse::<IBig>() else { return error(span, "this is no number") };
        let value = Rational::from_parts(digits, UBig::from(10u8).pow(fraction.len()));
        let word = self.program.memory.numbers.intern(value).or_else(|limit| self.past(span, limit))?;
        Ok(Typed::scalar(Node::Number(word), if fraction.is_empty() { Kind::Int } else { Kind::Real }, span))
    }

    /// An `if` in the `else` part gives more arms, in brackets or not.
    fn conditional(&mut self, scope: &mut Scope<'s>, written: &tree::Expr<'s>) -> Parsed<Typed> {
        let (mut last, mut typed_arms) = (written, Vec::new());
        while let Form::If(arms, otherwise) = &last.form {
            for (condition, value) in arms {
                typed_arms.push((self.condition(scope, condition)?, self.expr(scope, value)?));
            }
            last = otherwise;
        }
        let Typed { expr: otherwise, mut shape } = self.expr(scope, last)?;
        let mut arms = Vec::new();
        for (condition, value) in typed_arms {
            shape = shape.join(&value.shape, value.expr.span)?;
            arms.push((condition, value.expr));
        }
        Ok(Typed::new(Node::If(arms, Box::new(otherwise)), shape, written.span))
    }
}

fn is_order(comparison: Comparison) -> bool {
    comparison.less != comparison.greater
}

/// Whether a chain goes both up and down, or could be read as two comparisons with `==` or `!=` between them.
fn is_mixed(links: &[(Comparison, tree::Expr)]) -> bool {
    let comparisons = || links.iter().map(|(comparison, _)| *comparison);
    let orders = || comparisons().filter(|comparison| is_order(*comparison));
    let goes_both_ways = orders().any(|order| order.less) && orders().any(|order| order.greater);
    let has_equation_inside = comparisons().take(links.len() - 1).skip(1).any(|comparison| !is_order(comparison));
    let all_equal = comparisons().all(|comparison| !comparison.less && !comparison.greater);
    goes_both_ways || has_equation_inside && !all_equal
}
