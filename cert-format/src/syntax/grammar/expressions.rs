//! Expressions, loosest first.

use super::Parser;
use crate::number::Operator;
use crate::program::{Comparison, Span};
use crate::syntax::Parsed;
use crate::syntax::tree::{Binder, Expr, Form, Items, Level, Subscript};

const COMPARISONS: &[(&str, Comparison)] = &[
    ("==", Comparison { less: false, equal: true, greater: false }),
    ("!=", Comparison { less: true, equal: false, greater: true }),
    ("<", Comparison { less: true, equal: false, greater: false }),
    ("<=", Comparison { less: true, equal: true, greater: false }),
    (">", Comparison { less: false, equal: false, greater: true }),
    (">=", Comparison { less: false, equal: true, greater: true }),
];
const SUMS: &[(&str, Operator)] = &[("+", Operator::Add), ("-", Operator::Subtract)];
const PRODUCTS: &[(&str, Operator)] =
    &[("*", Operator::Multiply), ("/", Operator::Divide), ("div", Operator::Div), ("mod", Operator::Mod)];

/// Operators of other languages. They follow no expression, and get a clearer message than "expected `;`".
const FOREIGN: [&str; 3] = ["=", ":=", "%"];

type Rule<'s> = fn(&mut Parser<'s>) -> Parsed<Expr<'s>>;

impl<'s> Parser<'s> {
    pub(super) fn expr(&mut self) -> Parsed<Expr<'s>> {
        let expr = self.nested(Self::implication)?;
        if FOREIGN.contains(&self.next.text) || !self.next.text.is_ascii() {
            return self.expected("an operator or the end of the expression");
        }
        Ok(expr)
    }

    fn implication(&mut self) -> Parsed<Expr<'s>> {
        self.connective("->", Self::disjunction, Form::Implies)
    }

    fn disjunction(&mut self) -> Parsed<Expr<'s>> {
        self.connective("||", Self::conjunction, Form::Or)
    }

    fn conjunction(&mut self) -> Parsed<Expr<'s>> {
        self.connective("&&", Self::negation, Form::And)
    }

    fn negation(&mut self) -> Parsed<Expr<'s>> {
        let first = self.next.span;
        if !self.eat("!") {
            return self.comparison();
        }
        let inner = self.nested(Self::negation)?;
        Ok(self.node(first, Form::Not(Box::new(inner))))
    }

    fn comparison(&mut self) -> Parsed<Expr<'s>> {
        let first = self.sum()?;
        let rest = self.links(COMPARISONS, Self::sum)?;
        Ok(if rest.is_empty() { first } else { self.node(first.span, Form::Compare(Box::new(first), rest)) })
    }

    pub(super) fn sum(&mut self) -> Parsed<Expr<'s>> {
        self.arithmetic(Level::Sum, SUMS, Self::product)
    }

    fn product(&mut self) -> Parsed<Expr<'s>> {
        self.arithmetic(Level::Product, PRODUCTS, Self::unary)
    }

    fn unary(&mut self) -> Parsed<Expr<'s>> {
        let first = self.next.span;
        if self.eat("-") {
            let inner = self.nested(Self::unary)?;
            return Ok(self.node(first, Form::Negate(Box::new(inner))));
        }
        let atom = self.atom()?;
        let subscripts = self.subscripts()?;
        let base = if subscripts.is_empty() { atom } else { self.node(first, Form::Index(Box::new(atom), subscripts)) };
        if !self.eat("^") {
            return Ok(base);
        }
        let exponent = self.nested(Self::unary)?;
        Ok(self.node(first, Form::Power(Box::new(base), Box::new(exponent))))
    }

    fn atom(&mut self) -> Parsed<Expr<'s>> {
        let first = self.next.span;
        let form = match self.next.text {
            "true" | "false" => Form::Truth(self.advance().text == "true"),
            "(" => self.between("(", ")", Self::expr)?.form,
            "[" => Form::Array(self.between("[", "]", Self::items)?),
            "if" => self.conditional()?,
            _ if self.next.is_number() => Form::Number(self.advance().text),
            _ if !self.next.is_word() => return self.expected("an expression"),
            _ if self.after_next_is("(") => Form::Call(self.name()?, self.between("(", ")", Self::items)?),
            _ => Form::Name(self.name()?),
        };
        Ok(self.node(first, form))
    }

    fn conditional(&mut self) -> Parsed<Form<'s>> {
        let mut arms = Vec::new();
        while self.at("if") {
            arms.push((self.between("if", "then", Self::expr)?, self.expr()?));
            self.expect("else")?;
        }
        Ok(Form::If(arms, Box::new(self.expr()?)))
    }

    fn items(&mut self) -> Parsed<Items<'s>> {
        let first = self.expr()?;
        if let Some(binder) = self.binder()? {
            return Ok(Items::Each(Box::new(first), Box::new(binder)));
        }
        let mut items = vec![first];
        while self.eat(",") {
            items.push(self.expr()?);
        }
        Ok(Items::List(items))
    }

    pub(super) fn binder(&mut self) -> Parsed<Option<Binder<'s>>> {
        if !self.eat("for") {
            return Ok(None);
        }
        let name = self.name()?;
        self.expect("in")?;
        let low = self.nested(Self::sum)?;
        self.expect("..")?;
        Ok(Some(Binder { name, low, high: self.nested(Self::sum)? }))
    }

    pub(super) fn subscripts(&mut self) -> Parsed<Vec<Subscript<'s>>> {
        let mut subscripts = Vec::new();
        while self.at("[") {
            let first = self.next.span;
            let value = self.between("[", "]", Self::expr)?;
            subscripts.push(Subscript { value, span: self.since(first) });
        }
        Ok(subscripts)
    }

    fn node(&self, first: Span, form: Form<'s>) -> Expr<'s> {
        Expr { form, span: self.since(first) }
    }

    /// `operand { symbol operand }`
    fn connective(&mut self, symbol: &str, operand: Rule<'s>, form: fn(Vec<Expr<'s>>) -> Form<'s>) -> Parsed<Expr<'s>> {
        let first = operand(self)?;
        if !self.at(symbol) {
            return Ok(first);
        }
        let (span, mut operands) = (first.span, vec![first]);
        while self.eat(symbol) {
            operands.push(operand(self)?);
        }
        Ok(self.node(span, form(operands)))
    }

    /// `operand { operator operand }`
    fn arithmetic(&mut self, level: Level, operators: &[(&str, Operator)], operand: Rule<'s>) -> Parsed<Expr<'s>> {
        let first = operand(self)?;
        let rest = self.links(operators, operand)?;
        Ok(if rest.is_empty() { first } else { self.node(first.span, Form::Arithmetic(level, Box::new(first), rest)) })
    }

    /// `{ operator operand }`
    fn links<T: Copy>(&mut self, operators: &[(&str, T)], operand: Rule<'s>) -> Parsed<Vec<(T, Expr<'s>)>> {
        let mut links = Vec::new();
        while let Some(&(_, operator)) = operators.iter().find(|(symbol, _)| self.at(symbol)) {
            self.advance();
            links.push((operator, operand(self)?));
        }
        Ok(links)
    }
}
