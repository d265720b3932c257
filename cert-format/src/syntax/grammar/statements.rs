//! The statements of the mechanism.

use super::Parser;
use crate::program::{Accrual, Span};
use crate::syntax::tree::{Block, Clause, Expr, Form, Hint, Move, Place, Statement, StatementForm};
use crate::syntax::{Parsed, error};

impl<'s> Parser<'s> {
    pub(super) fn block(&mut self) -> Parsed<Block<'s>> {
        let (first, mut statements) = (self.next.span, Vec::new());
        self.expect("{")?;
        while !self.eat("}") {
            statements.push(self.nested(Self::statement)?);
        }
        Ok(Block { statements, span: self.since(first) })
    }

    fn statement(&mut self) -> Parsed<Statement<'s>> {
        let first = self.next.span;
        let form = match self.next.text {
            "if" => self.branching()?,
            "while" => self.repetition()?,
            "for" => return error(first, "`for` is reserved at the start of a statement; write a `while` loop"),
            "skip" if self.after_next_is(";") => self.between("skip", ";", |_| Ok(StatementForm::Skip))?,
            "choose" => StatementForm::Choose(self.between("choose", ";", |parser| parser.list(Self::one_move))?),
            "earn" if self.after_next_is_word() => self.between("earn", ";", Self::earnings)?,
            "discount" if self.after_next_is_word() => self.between("discount", ";", Self::discounts)?,
            _ if self.next.is_word() => StatementForm::Assign(self.place()?, self.between(":=", ";", Self::expr)?),
            _ => return self.expected("a statement or `}`"),
        };
        Ok(Statement { form, span: self.since(first) })
    }

    fn branching(&mut self) -> Parsed<StatementForm<'s>> {
        let mut arms = Vec::new();
        while self.eat("if") {
            arms.push((self.expr()?, self.block()?));
            if !self.eat("else") {
                let span = Span { start: self.previous_end, end: self.previous_end };
                return Ok(StatementForm::If(arms, Block { statements: Vec::new(), span }));
            }
        }
        Ok(StatementForm::If(arms, self.block()?))
    }

    fn repetition(&mut self) -> Parsed<StatementForm<'s>> {
        self.expect("while")?;
        let (condition, mut hints) = (self.expr()?, Vec::new());
        loop {
            if self.eat("invariant") {
                hints.push(Hint::Invariant(self.expr()?));
            } else if self.eat("decreases") {
                hints.push(Hint::Decreases(self.expr()?));
            } else {
                return Ok(StatementForm::While(condition, hints, self.block()?));
            }
        }
    }

    fn one_move(&mut self) -> Parsed<Move<'s>> {
        let place = self.place()?;
        self.expect("by")?;
        let (agent, mut condition, probability) = (self.expr()?, self.expr_after("where")?, self.expr_after("with")?);
        if condition.is_none() {
            condition = self.expr_after("where")?;
        }
        Ok(Move { place, agent, condition, probability, binder: self.binder()? })
    }

    fn earnings(&mut self) -> Parsed<StatementForm<'s>> {
        Ok(StatementForm::Accrue(Accrual::Earn, self.list(Self::earning)?))
    }

    fn earning(&mut self) -> Parsed<Clause<'s>> {
        let (place, is_loss) = (self.place()?, self.at("-"));
        if !(is_loss || self.at("+")) || !self.after_next_is("=") {
            return self.expected("`+=` or `-=`");
        }
        self.advance();
        self.advance();
        let mut value = self.expr()?;
        if is_loss {
            value = Expr { span: value.span, form: Form::Negate(Box::new(value)) };
        }
        Ok(Clause { place, value, binder: self.binder()? })
    }

    fn discounts(&mut self) -> Parsed<StatementForm<'s>> {
        if let Some(factor) = self.expr_after("by")? {
            return Ok(StatementForm::DiscountAll(factor));
        }
        Ok(StatementForm::Accrue(Accrual::Discount, self.list(Self::discount)?))
    }

    fn discount(&mut self) -> Parsed<Clause<'s>> {
        let place = self.place()?;
        self.expect("by")?;
        Ok(Clause { place, value: self.expr()?, binder: self.binder()? })
    }

    pub(super) fn place(&mut self) -> Parsed<Place<'s>> {
        Ok(Place { name: self.name()?, subscripts: self.subscripts()? })
    }
}
