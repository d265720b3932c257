//! Expressions, loosest first. A chain of one operator is one node, so its length costs no stack.

use super::names::{EVERYTHING, Meaning};
use super::types::{Shape, Typed};
use super::{Parsed, Parser, error};
use dashu_int::{IBig, UBig};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::{Operator, Rational, Word};
use mpl_cert_format::program::{Comparison, Expr, Fold, Index, Items, Kind, Node, Span};

const SUMS: &[(&str, Operator)] = &[("+", Operator::Add), ("-", Operator::Subtract)];
const PRODUCTS: &[(&str, Operator)] =
    &[("*", Operator::Multiply), ("/", Operator::Divide), ("div", Operator::Div), ("mod", Operator::Mod)];
const FOLDS: [(&str, Fold); 5] =
    [("sum", Fold::Sum), ("max", Fold::Max), ("min", Fold::Min), ("forall", Fold::Forall), ("exists", Fold::Exists)];

impl<'s> Parser<'s> {
    pub(super) fn expr(&mut self) -> Parsed<Typed> {
        let conjunction = |parser: &mut Self| parser.connective("&&", Fold::Forall, Self::negation);
        let disjunction = |parser: &mut Self| parser.connective("||", Fold::Exists, conjunction);
        self.nested(|parser| parser.connective("->", Fold::Exists, disjunction))
    }

    pub(super) fn condition(&mut self) -> Parsed<Expr> {
        self.expr()?.scalar(Kind::Bool)
    }

    fn scalar_since(&self, first: Span, kind: Kind, node: Node) -> Typed {
        Typed::new(node, Shape::scalar(kind), self.since(first))
    }

    fn connective(&mut self, symbol: &str, fold: Fold, operand: impl Fn(&mut Self) -> Parsed<Typed>) -> Parsed<Typed> {
        let first = self.cursor.span;
        let (mut items, mut last) = (Vec::new(), operand(self)?);
        while self.eat(symbol)? {
            let item = std::mem::replace(&mut last, operand(self)?).scalar(Kind::Bool)?;
            // a -> b -> c is !a || !b || c.
            let span = item.span;
            items.push(if symbol == "->" { Expr::new(Node::Not(Box::new(item)), 1, span) } else { item });
        }
        if items.is_empty() {
            return Ok(last);
        }
        items.push(last.scalar(Kind::Bool)?);
        Ok(self.scalar_since(first, Kind::Bool, Node::Fold(fold, Items::List(items))))
    }

    fn negation(&mut self) -> Parsed<Typed> {
        let first = self.cursor.span;
        if !self.eat("!")? {
            return self.comparisons();
        }
        let inner = self.nested(Self::negation)?.scalar(Kind::Bool)?;
        Ok(self.scalar_since(first, Kind::Bool, Node::Not(Box::new(inner))))
    }

    fn comparison_here(&self) -> Option<Comparison> {
        let token = self.cursor.token;
        ["==", "!=", "<", "<=", ">", ">="].contains(&token).then(|| Comparison {
            less: token.starts_with(['<', '!']),
            equal: token.ends_with('=') && token != "!=",
            greater: token.starts_with(['>', '!']),
        })
    }

    /// `a < b < c` is `a < b && b < c`.
    fn comparisons(&mut self) -> Parsed<Typed> {
        let first = self.cursor.span;
        let (mut left, mut links) = (self.sum()?, Vec::new());
        while let Some(comparison) = self.comparison_here() {
            self.advance()?;
            let right_start = self.cursor;
            let right = self.sum()?;
            let ordered = comparison.less != comparison.greater;
            let shape =
                if ordered { Shape::scalar(Kind::Real) } else { left.shape.join(&right.shape, right.expr.span)? };
            let span = self.since(left.expr.span);
            let node = Node::Compare(comparison, Box::new(left.fit(&shape)?), Box::new(right.fit(&shape)?));
            links.push(Expr::new(node, 1, span));
            if self.comparison_here().is_none() {
                let node =
                    if links.len() == 1 { links.remove(0).node } else { Node::Fold(Fold::Forall, Items::List(links)) };
                return Ok(self.scalar_since(first, Kind::Bool, node));
            }
            self.cursor = right_start;
            left = self.sum()?;
        }
        // Left for later, a slip such as `=` for `==` would show as an error of type.
        let stray = ["=", ":=", "%", "^"].contains(&self.cursor.token) || !self.cursor.token.is_ascii();
        if stray { self.expected("an operator or the end of the expression") } else { Ok(left) }
    }

    pub(super) fn sum(&mut self) -> Parsed<Typed> {
        self.chain(SUMS, |parser| parser.chain(PRODUCTS, Self::unary))
    }

    fn chain(&mut self, operators: &[(&str, Operator)], operand: fn(&mut Self) -> Parsed<Typed>) -> Parsed<Typed> {
        let first = operand(self)?;
        let mut rest = Vec::new();
        while let Some(&(_, operator)) = operators.iter().find(|(symbol, _)| *symbol == self.cursor.token) {
            self.advance()?;
            rest.push((operator, operand(self)?));
        }
        if rest.is_empty() { Ok(first) } else { self.arithmetic(first, rest) }
    }

    fn arithmetic(&mut self, first: Typed, rest: Vec<(Operator, Typed)>) -> Parsed<Typed> {
        let (span, mut kind) = (first.expr.span, first.shape.kind);
        let (mut first, mut operands) = (first.scalar(Kind::Real)?, Vec::new());
        for (operator, operand) in rest {
            kind = if operator == Operator::Divide { Kind::Real } else { kind.max(operand.shape.kind) };
            let operand = operand.scalar(Kind::Real)?;
            if matches!(operator, Operator::Div | Operator::Mod) && kind == Kind::Real {
                return error(
                    Span { end: operand.span.end, ..span },
                    "`div` and `mod` take integers, and this has a real; use `/`",
                );
            }
            // Literals are worked out now, unless that is a fault, which counts only if a play reaches it.
            if let (true, Node::Number(left), &Node::Number(right)) =
                (operands.is_empty(), &mut first.node, &operand.node)
                && !(operator.divides() && right == Word::ZERO)
            {
                *left = self.program.memory.numbers.apply(operator, *left, right).or_else(|limit| self.past(limit))?;
                if self.program.memory.numbers.effort() > self.limits.work {
                    return self.past(Limit::Work);
                }
            } else {
                operands.push((operator, operand));
            }
        }
        let node = if operands.is_empty() { first.node } else { Node::Arithmetic(Box::new(first), operands) };
        Ok(self.scalar_since(span, kind, node))
    }

    fn unary(&mut self) -> Parsed<Typed> {
        let first = self.cursor.span;
        if self.eat("-")? {
            let zero = self.scalar_since(first, Kind::Int, Node::Number(Word::ZERO));
            let operand = self.nested(Self::unary)?;
            return self.arithmetic(zero, vec![(Operator::Subtract, operand)]);
        }
        let atom = self.atom()?;
        self.tokens_read += atom.shape.tokens();
        self.indexed(atom)
    }

    pub(super) fn indexed(&mut self, mut array: Typed) -> Parsed<Typed> {
        while self.cursor.token == "[" {
            if array.shape.lengths.is_empty() {
                return error(array.expr.span, "this is not an array, so it takes no index");
            }
            let value = self.between("[", "]", Self::expr)?.scalar(Kind::Int)?;
            let length = array.shape.lengths.remove(0);
            let (stride, span) = (array.shape.width(), self.since(array.expr.span));
            let position = if let Node::Number(word) = value.node { word.position(length) } else { None };
            let index = Index { value, length, stride };
            match (&mut array.expr.node, position) {
                (Node::Load(slot, indices), Some(position)) if indices.is_empty() => {
                    array = self.load(*slot + position * stride, array.shape, array.known, span);
                    continue;
                }
                (Node::Load(_, indices) | Node::Element(_, indices), _) => indices.push(index),
                _ => array.expr.node = Node::Element(Box::new(std::mem::take(&mut array.expr)), vec![index]),
            }
            array = Typed::new(array.expr.node, array.shape, span);
        }
        Ok(array)
    }

    fn atom(&mut self) -> Parsed<Typed> {
        let (token, first) = (self.cursor.token, self.cursor.span);
        match token {
            "true" | "false" => self
                .advance()
                .map(|_| self.scalar_since(first, Kind::Bool, Node::Number(Word::from_truth(token == "true")))),
            "(" => self.between("(", ")", Self::expr).map(|mut inner| {
                inner.expr.span = self.since(first);
                inner
            }),
            "[" => self.array(),
            "if" => self.conditional(),
            _ if token.starts_with(|first: char| first.is_ascii_digit()) => self.literal(),
            _ if self.cursor.is_word() => {
                let name = self.name()?;
                match self.names.get(token) {
                    Some(&Meaning::Def(def)) => self.call(def, first),
                    _ if self.cursor.token == "(" => self.builtin(name),
                    _ => self.named_value(name),
                }
            }
            _ => self.expected("an expression"),
        }
    }

    fn literal(&mut self) -> Parsed<Typed> {
        let (token, first) = (self.cursor.token, self.cursor.span);
        let (whole, fraction) = token.split_once('.').unwrap_or((token, ""));
        let digits = (token.len() <= self.limits.digits).then(|| [whole, fraction].concat().parse::<IBig>().ok());
        let value = digits.flatten().map(|digits| Rational::from_parts(digits, UBig::from(10u8).pow(fraction.len())));
        let word = value.ok_or(Limit::Digits).and_then(|value| self.program.memory.numbers.intern(value));
        let node = Node::Number(word.or_else(|limit| self.past(limit))?);
        self.advance()?;
        Ok(self.scalar_since(first, if fraction.is_empty() { Kind::Int } else { Kind::Real }, node))
    }

    fn conditional(&mut self) -> Parsed<Typed> {
        let first = self.cursor.span;
        let mut arms = Vec::new();
        while self.cursor.token == "if" {
            arms.push((self.between("if", "then", Self::condition)?, self.expr()?));
            self.expect("else")?;
        }
        let otherwise = self.expr()?;
        let shape = arms.iter().try_fold(otherwise.shape, |shape, (_, arm)| shape.join(&arm.shape, arm.expr.span))?;
        let arms = arms.into_iter().map(|(condition, arm)| (condition, arm.expr)).collect();
        Ok(Typed::new(Node::If(arms, Box::new(otherwise.expr)), shape, self.since(first)))
    }

    /// A list of expressions, or one with a binder, and the shape that holds them all.
    fn items(&mut self, constant_range: bool) -> Parsed<(Shape, Items<Typed>)> {
        let item = |parser: &mut Self| parser.expr().map(|typed| (typed.shape.clone(), typed));
        if self.binder_ahead()?.is_some() {
            return self.bound(constant_range, false, item);
        }
        let items = self.separated(Self::expr)?;
        let shape =
            items.iter().try_fold(items[0].shape.clone(), |shape, item| shape.join(&item.shape, item.expr.span))?;
        Ok((shape, Items::List(items)))
    }

    fn array(&mut self) -> Parsed<Typed> {
        let (first, free_slot) = (self.cursor.span, self.program.memory.words.len());
        let (element, items) = self.between("[", "]", |parser| parser.items(true))?;
        let length = match &items {
            Items::List(items) => Word::from_count(items.len()),
            Items::Each(binder, _) => {
                let one = Expr::new(Node::Number(Word::ONE), 1, first);
                let rest = vec![(Operator::Subtract, binder.low.clone()), (Operator::Add, one)];
                self.constant_value(&Expr::new(Node::Arithmetic(Box::new(binder.high.clone()), rest), 1, first))?[0]
            }
        };
        let span = self.since(first);
        let shape = self.array_of(self.checked_count(length, span)?, element)?;
        match &items {
            // A table of literals moves into the memory, in place of its rows, and is indexed there.
            Items::List(list) if list.iter().all(|item| item.known) => {
                let words =
                    list.iter().map(|item| self.constant_value(&item.expr)).collect::<Parsed<Vec<_>>>()?.concat();
                self.program.memory.words.truncate(free_slot);
                let slot = self.allocate(words.len(), Some(&words))?;
                Ok(self.load(slot, shape, true, span))
            }
            _ => Ok(Typed::new(Node::Array(untyped(items)), shape, span)),
        }
    }

    fn builtin(&mut self, (name, first): (&'s str, Span)) -> Parsed<Typed> {
        if name == "abs" {
            let inner = self.between("(", ")", Self::expr)?;
            let kind = inner.shape.kind;
            return Ok(self.scalar_since(first, kind, Node::Abs(Box::new(inner.scalar(Kind::Real)?))));
        }
        let Some(&(_, fold)) = FOLDS.iter().find(|(word, _)| *word == name) else {
            return self.unknown(first, format!("`{name}` is not a function"));
        };
        let (shape, items) = self.between("(", ")", |parser| parser.items(false))?;
        let wanted = if matches!(fold, Fold::Forall | Fold::Exists) { Kind::Bool } else { Kind::Real };
        Shape::scalar(wanted).join(&shape, self.since(first))?;
        Ok(self.scalar_since(first, shape.kind, Node::Fold(fold, untyped(items))))
    }

    fn call(&mut self, def: usize, first: Span) -> Parsed<Typed> {
        let given = self.cursor.token == "(";
        let arguments = if given { self.between("(", ")", |parser| parser.separated(Self::expr))? } else { Vec::new() };
        let (parameters, span) = (&self.program.defs[def].parameters, self.since(first));
        if arguments.len() != parameters.len() {
            return error(span, format!("this takes {} arguments, not {}", parameters.len(), arguments.len()));
        }
        let arguments = arguments.into_iter().zip(parameters).map(|(argument, (_, ty))| argument.fit(&Shape::of(ty)));
        let node = Node::Call(def, arguments.collect::<Parsed<_>>()?);
        for (&class, name) in EVERYTHING.iter().zip(self.def_results[def].reads) {
            name.map_or(Ok(()), |(name, _)| self.note_read(class, name, span))?;
        }
        self.reach(self.def_results[def].depth)?;
        Ok(Typed::new(node, self.def_results[def].shape.clone(), span))
    }
}

fn untyped(items: Items<Typed>) -> Items<Expr> {
    match items {
        Items::List(list) => Items::List(list.into_iter().map(|item| item.expr).collect()),
        Items::Each(binder, body) => Items::Each(binder, Box::new(body.expr)),
    }
}
