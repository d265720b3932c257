//! Declarations and types.

use super::Parser;
use crate::program::ClaimKind;
use crate::strategies::Property;
use crate::syntax::tree::*;
use crate::syntax::{Parsed, error};

const KEYWORDS: [&str; 15] = [
    "agents",
    "const",
    "enum",
    "ghost",
    "param",
    "var",
    "outcome",
    "assume",
    "def",
    "prefer",
    "endless",
    "mechanism",
    "post",
    "strategy",
    "claim",
];

impl<'s> Parser<'s> {
    pub(super) fn declaration(&mut self) -> Parsed<Declaration<'s>> {
        if !KEYWORDS.contains(&self.next.text) {
            return self.expected("a declaration");
        }
        let keyword = self.word()?;
        let form = match keyword.text {
            "agents" if self.at("{") => DeclarationForm::AgentNames(self.names_in_braces()?),
            "agents" => DeclarationForm::AgentCount(self.expr()?),
            "const" => {
                let name = self.name()?;
                self.expect("=")?;
                DeclarationForm::Const(name, self.expr()?)
            }
            "enum" => DeclarationForm::Enum(self.name()?, self.names_in_braces()?),
            "ghost" => {
                self.expect("param")?;
                self.variables(Class::Ghost)?
            }
            "param" => self.variables(Class::Param)?,
            "var" => self.variables(Class::Var)?,
            "outcome" => self.variables(Class::Outcome)?,
            "assume" => DeclarationForm::Assume(self.expr()?),
            "def" => DeclarationForm::Def(self.def()?),
            "prefer" => DeclarationForm::Prefer(self.prefer()?),
            "endless" if self.eat("any") => DeclarationForm::Endless { worst: false },
            "endless" if self.eat("worst") => DeclarationForm::Endless { worst: true },
            "endless" => return self.expected("`any` or `worst`"),
            "mechanism" => DeclarationForm::Mechanism(self.word()?, self.block()?),
            "post" => DeclarationForm::Post(self.expr()?),
            "strategy" => DeclarationForm::Strategy(self.word()?, self.rules()?),
            _ => DeclarationForm::Claim(self.claim()?),
        };
        let span = self.since(keyword.span);
        match form {
            DeclarationForm::Mechanism(..) => {}
            DeclarationForm::Enum(..) | DeclarationForm::Strategy(..) if !self.at(";") => {}
            _ => self.expect(";")?,
        }
        Ok(Declaration { keyword, form, span })
    }

    fn names_in_braces(&mut self) -> Parsed<Vec<Name<'s>>> {
        self.between("{", "}", |parser| parser.list(Self::name))
    }

    fn variables(&mut self, class: Class) -> Parsed<DeclarationForm<'s>> {
        let names = self.list(Self::name)?;
        self.expect(":")?;
        let ty = self.ty()?;
        let start = if class == Class::Var { self.expr_after("=")? } else { None };
        Ok(DeclarationForm::Variables(Variables { class, names, ty, start }))
    }

    fn def(&mut self) -> Parsed<Def<'s>> {
        let name = self.name()?;
        let parameters =
            if self.at("(") { self.between("(", ")", |parser| parser.list(Self::parameter))? } else { Vec::new() };
        self.expect("=")?;
        self.deepest = 0;
        let body = self.expr()?;
        Ok(Def { name, parameters, body, depth: self.deepest })
    }

    fn parameter(&mut self) -> Parsed<(Name<'s>, Type<'s>)> {
        let name = self.name()?;
        self.expect(":")?;
        Ok((name, self.ty()?))
    }

    fn prefer(&mut self) -> Parsed<Prefer<'s>> {
        let agent = self.expr()?;
        self.expect("by")?;
        Ok(Prefer { agent, order: self.expr()?, binder: self.binder()? })
    }

    fn claim(&mut self) -> Parsed<Claim<'s>> {
        let name = self.word()?;
        self.expect(":")?;
        let given = self.expr_after("given")?;
        let kind = match self.next.text {
            "attains" => ClaimKind::Attains,
            "some" => ClaimKind::Some,
            "every" => ClaimKind::Every,
            "no" => ClaimKind::No,
            _ => return self.claim_about_strategy(name, given),
        };
        self.advance();
        Ok(Claim { name, given, kind, about: None, formula: self.expr()? })
    }

    fn claim_about_strategy(&mut self, name: Name<'s>, given: Option<Expr<'s>>) -> Parsed<Claim<'s>> {
        let first = self.next.span;
        let (property, kind) = match self.next.text {
            "equilibrium" => (Property::Equilibrium, ClaimKind::Some),
            "dominant" => (Property::Dominant, ClaimKind::No),
            "obviously" => (Property::ObviouslyDominant, ClaimKind::No),
            "playing" => (Property::Yields, ClaimKind::Every),
            _ => return self.expected("`attains`, `some`, `every`, `no`, `equilibrium`, `dominant` or `playing`"),
        };
        self.advance();
        if property == Property::ObviouslyDominant {
            self.expect("dominant")?;
        }
        let strategy = self.word()?;
        let (agents, excepted) = match property {
            Property::Yields if self.eat("except") => (self.list(Self::expr)?, true),
            _ if property != Property::Equilibrium && self.eat("by") => (self.list(Self::expr)?, false),
            _ => (Vec::new(), true),
        };
        let formula = if property == Property::Yields {
            self.expect("yields")?;
            self.expr()?
        } else {
            Expr { form: Form::Truth(true), span: self.since(first) }
        };
        Ok(Claim { name, given, kind, about: Some(About { strategy, property, agents, excepted }), formula })
    }

    fn rules(&mut self) -> Parsed<Vec<Rule<'s>>> {
        let mut rules = Vec::new();
        self.expect("{")?;
        while !self.eat("}") {
            let place = self.place()?;
            self.expect("=")?;
            rules.push(Rule { place, value: self.expr()?, binder: self.binder()? });
            self.expect(";")?;
        }
        Ok(rules)
    }

    fn ty(&mut self) -> Parsed<Type<'s>> {
        if self.eat("[") {
            let element = self.nested(Self::ty)?;
            return Ok(Type::Array(Box::new(element), self.between(";", "]", Self::expr)?));
        }
        // The name of a type may be the name of a constant too, so only a `..` tells a range from the others.
        let starts_with_word = self.next.is_word();
        let first = self.sum()?;
        if self.eat("..") {
            return Ok(Type::Range(first, self.sum()?));
        }
        match first.form {
            Form::Name(name) if starts_with_word => Ok(Type::Named(name)),
            Form::Call(name, Items::List(mut length))
                if starts_with_word && name.text == "perm" && length.len() == 1 =>
            {
                Ok(Type::Perm(name, length.remove(0)))
            }
            _ => error(first.span, "expected a type, such as `nat`, `1..9` or `[int; 3]`"),
        }
    }
}
