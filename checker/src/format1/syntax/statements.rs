//! The statements of the mechanism, numbered in the order in which they end.

use super::names::{Class, EVERYTHING, Meaning};
use super::types::Shape;
use super::{Parsed, Parser, error};
use mpl_cert_format::program::{Action, Kind, Move, Node, Place, Span, Statement};

impl Parser<'_> {
    pub(super) fn block(&mut self) -> Parsed<usize> {
        let (first, mut parts) = (self.cursor.span, Vec::new());
        self.expect("{")?;
        while !self.eat("}")? {
            parts.push(self.nested(Self::statement)?);
        }
        Ok(self.push(Action::Block(parts), first))
    }

    fn push(&mut self, action: Action, first: Span) -> usize {
        let statements = &self.program.statements;
        let chooses = match &action {
            Action::Block(parts) | Action::If { branches: parts, .. } => {
                parts.iter().any(|&part| statements[part].chooses)
            }
            Action::While { body, .. } => statements[*body].chooses,
            other => matches!(other, Action::Choose(_)),
        };
        self.program.statements.push(Statement { action, span: self.since(first), chooses });
        self.program.statements.len() - 1
    }

    fn statement(&mut self) -> Parsed<usize> {
        let first = self.cursor.span;
        let action = match self.cursor.token {
            "if" => self.branching()?,
            "while" => self.repetition()?,
            "for" => return error(first, "`for` is reserved at the start of a statement; write a `while` loop"),
            "skip" if self.cursor.next().token == ";" => self.between("skip", ";", |_| Ok(Action::Skip))?,
            "choose" => {
                let moves =
                    |parser: &mut Self| parser.separated(|parser| Ok(parser.bound(false, false, Self::one_move)?.1));
                Action::Choose(self.between("choose", ";", moves)?)
            }
            _ if self.cursor.is_word() => {
                let (place, shape) = self.place()?;
                Action::Assign(place, self.between(":=", ";", Self::expr)?.fit(&shape)?)
            }
            _ => return self.expected("a statement or `}`"),
        };
        Ok(self.push(action, first))
    }

    fn branching(&mut self) -> Parsed<Action> {
        let (mut conditions, mut branches) = (Vec::new(), Vec::new());
        let mut more = true;
        while more && self.eat("if")? {
            conditions.push(self.condition()?);
            branches.push(self.block()?);
            more = self.eat("else")?;
        }
        let here = Span { start: self.since(self.cursor.span).end, end: 0 };
        branches.push(if more { self.block()? } else { self.push(Action::Block(Vec::new()), here) });
        Ok(Action::If { conditions, branches })
    }

    fn repetition(&mut self) -> Parsed<Action> {
        self.expect("while")?;
        let (condition, mut invariants, mut measures) = (self.condition()?, Vec::new(), Vec::new());
        loop {
            if self.eat("invariant")? {
                invariants.push(self.within("a hint", EVERYTHING, Self::condition)?);
            } else if self.eat("decreases")? {
                measures.push(self.within("a hint", EVERYTHING, Self::expr)?.scalar(Kind::Real)?);
            } else {
                return Ok(Action::While { condition, body: self.block()?, invariants, measures });
            }
        }
    }

    fn one_move(&mut self) -> Parsed<((), Move)> {
        let (place, _) = self.place()?;
        self.expect("by")?;
        let agent = self.expr()?.scalar(Kind::Int)?;
        let condition = if self.eat("where")? { Some(self.condition()?) } else { None };
        Ok(((), Move { place, agent, condition, varies: true, prescription: None, odds: None }))
    }

    fn place(&mut self) -> Parsed<(Place, Shape)> {
        let (name, first) = self.name()?;
        let Meaning::Value { class: Class::Var, slot, shape, .. } = self.meaning((name, first))? else {
            return error(first, format!("`{name}` is not a `var`, so the mechanism cannot write it"));
        };
        let variable = self.program.variables.partition_point(|variable| variable.slot < slot);
        let target = self.indexed(self.load(slot, shape, false, first))?;
        let (width, span) = (target.expr.width, target.expr.span);
        let inside_perm = self.program.variables[variable].ty.domain.perm > 0 && target.shape.lengths.is_empty();
        match target.expr.node {
            Node::Load(slot, indices) if !inside_perm => {
                Ok((Place { variable, slot, indices, width, span }, target.shape))
            }
            _ => error(span, "a `perm` is written whole, not element by element"),
        }
    }
}
