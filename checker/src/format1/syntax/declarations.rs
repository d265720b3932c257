//! The declarations of a file, and the checks that need all of them.

use super::names::{Class, DefResult, EVERYTHING, Meaning};
use super::tokens::Cursor;
use super::types::{Shape, Typed};
use super::{Parsed, Parser, error};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::Word;
use mpl_cert_format::program::*;

impl<'s> Parser<'s> {
    pub(super) fn file(mut self) -> Parsed<Program> {
        while !self.cursor.token.is_empty() {
            self.declaration()?;
        }
        if let Some(name) = self.settings.keys().next() {
            return self
                .unknown(Span::default(), format!("--set: `{name}` is not a constant or a parameter of this file"));
        }
        for (keyword, example) in
            [("agents", "agents 2;"), ("mechanism", "mechanism name { ... }"), ("post", "post o == 0;")]
        {
            if !self.seen.contains(&(keyword, "")) {
                return error(self.cursor.span, format!("the file has no `{keyword}`; add one, such as `{example}`"));
            }
        }
        let mut by_agent = std::collections::BTreeMap::new();
        for (agent, span, preference) in self.preferences {
            let Some(position) = agent.position(self.program.agents) else {
                return error(span, format!("there is no such agent; the agents are 1..{}", self.program.agents));
            };
            if by_agent.insert(position, preference).is_some() {
                return error(span, format!("agent {} has a `prefer` already; keep exactly one", position + 1));
            }
        }
        if let Some(agent) = (1..=self.program.agents).find(|agent| !by_agent.contains_key(&(agent - 1))) {
            let name = self.program.agent_names.get(agent - 1).cloned().unwrap_or(agent.to_string());
            return error(self.agents_span, format!("agent {name} has no `prefer`; add `prefer {name} by ...;`"));
        }
        Ok(Program { room: self.room.into(), preferences: by_agent.into_values().collect(), ..self.program })
    }

    fn declaration(&mut self) -> Parsed<()> {
        let (keyword, first) = (self.cursor.token, self.cursor.span);
        if ["agents", "endless", "mechanism", "post"].contains(&keyword) && !self.seen.insert((keyword, "")) {
            return error(first, format!("a file has only one `{keyword}`"));
        }
        let before = self.cursor;
        match self.advance()? {
            "agents" if self.cursor.token == "{" => {
                self.program.agent_names = self.numbered_names()?;
                (self.program.agents, self.agents_span) = (self.program.agent_names.len(), self.since(first));
            }
            "agents" => (self.program.agents, self.agents_span) = (self.count()?, self.since(first)),
            "const" => self.constant()?,
            "enum" => {
                let name = self.name()?;
                self.declare(name, Meaning::Enum(self.program.enums.len()))?;
                let values = self.numbered_names()?;
                self.program.enums.push(values);
                return self.eat(";").map(drop);
            }
            "ghost" => self.expect("param").and_then(|()| self.variables(Role::Param, Class::Ghost))?,
            "param" => self.variables(Role::Param, Class::Param)?,
            "var" => self.variables(Role::Var, Class::Var)?,
            "outcome" => self.variables(Role::Outcome, Class::Outcome)?,
            "assume" => {
                let assumption = self.within("`assume`", &[Class::Param, Class::Ghost], Self::condition)?;
                self.program.assumptions.push(assumption);
            }
            "def" => self.within("a `def`", EVERYTHING, Self::def)?,
            "prefer" => self.prefer()?,
            "endless" => {
                self.program.endless_worst = self.eat("worst")?;
                if !self.program.endless_worst && !self.eat("any")? {
                    return self.expected("`any` or `worst`");
                }
            }
            "mechanism" => {
                self.program.name = self.label()?.to_owned();
                return self.within("the mechanism", &[Class::Param, Class::Var], Self::block).map(drop);
            }
            "post" => self.program.post = self.within("`post`", EVERYTHING, Self::condition)?,
            "claim" => self.claim(first)?,
            _ => {
                self.cursor = before;
                return self.expected("a declaration");
            }
        }
        self.expect(";")
    }

    /// The name of the mechanism or of a claim. These live apart, so any word will do.
    fn label(&mut self) -> Parsed<&'s str> {
        if self.cursor.is_word() { self.advance() } else { self.expected("a name") }
    }

    fn numbered_names(&mut self) -> Parsed<Vec<String>> {
        let names = self.between("{", "}", |parser| parser.separated(Self::name))?;
        for (position, &name) in names.iter().enumerate() {
            self.allot(name, Class::Const, Shape::scalar(Kind::Int), Some(&[Word::from_count(position + 1)]))?;
        }
        Ok(names.iter().map(|(name, _)| name.to_string()).collect())
    }

    fn constant(&mut self) -> Parsed<()> {
        let name = self.name()?;
        self.expect("=")?;
        let written = self.within("a constant", &[], Self::expr)?;
        if !self.take_setting(name, Role::Const, Class::Const, None)? {
            let words = self.constant_value(&written.expr)?;
            self.allot(name, Class::Const, written.shape, Some(&words))?;
        }
        Ok(())
    }

    /// Declares a name with its `--set` value, if it has one.
    fn take_setting(&mut self, name: (&'s str, Span), role: Role, class: Class, ty: Option<&Type>) -> Parsed<bool> {
        let Some(text) = self.settings.remove(name.0) else { return Ok(false) };
        let resume = std::mem::replace(&mut self.cursor, Cursor::new(text));
        let value = self.setting_value(ty);
        self.cursor = resume;
        let (ty, words) = value.map_err(|mut error| {
            (error.span, error.message) = (name.1, format!("--set {}={text:.80}: {}", name.0, error.message));
            error
        })?;
        let slot = self.allot(name, class, Shape::of(&ty), Some(&words))?;
        self.program.settings.push(Variable { name: name.0.to_owned(), span: name.1, role, ty, slot, start: None });
        Ok(true)
    }

    fn setting_value(&mut self, declared: Option<&Type>) -> Parsed<(Type, Vec<Word>)> {
        let value = self.within("a setting", &[], Self::expr)?;
        if !self.cursor.token.is_empty() {
            return self.expected("the end of the value");
        }
        let domain = Domain { kind: value.shape.kind, low: None, high: None, perm: 0 };
        let ty = declared.cloned().unwrap_or(Type { lengths: value.shape.lengths.clone(), domain, enumeration: None });
        let words = self.constant_value(&value.fit(&Shape::of(&ty))?)?;
        if ty.domain.admits(&words, &self.program.memory.numbers) {
            Ok((ty, words))
        } else {
            error(Span::default(), "the value is outside the parameter's type")
        }
    }

    fn variables(&mut self, role: Role, class: Class) -> Parsed<()> {
        let names = self.separated(Self::name)?;
        self.expect(":")?;
        let ty = self.ty()?;
        let has_start = role == Role::Var && self.eat("=")?;
        let start_text = self.cursor;
        let mut starts = Vec::new();
        for _ in names.iter().filter(|_| has_start) {
            self.cursor = start_text;
            starts.push(self.within("a start value", &[Class::Param], Self::expr)?.fit(&Shape::of(&ty))?);
        }
        for name in names {
            if role == Role::Param && self.take_setting(name, role, class, Some(&ty))? {
                continue;
            }
            // A cell of a variable costs much more memory than a cell of a constant.
            if self.program.cells.len() + ty.width() > self.limits.cells / 16 {
                return self.past(Limit::Cells);
            }
            let (slot, variable) = (self.allot(name, class, Shape::of(&ty), None)?, self.program.variables.len());
            self.reserve(ty.width() * size_of::<Cell>())?;
            let cell = |slot| Cell { slot, variable, role, domain: ty.domain };
            self.program.cells.extend((slot..slot + ty.width()).map(cell));
            let (name, span) = (name.0.to_owned(), name.1);
            self.program.variables.push(Variable { name, span, role, ty: ty.clone(), slot, start: starts.pop() });
        }
        Ok(())
    }

    fn def(&mut self) -> Parsed<()> {
        let name = self.name()?;
        let parameter = |parser: &mut Self| {
            let name = parser.name()?;
            parser.expect(":")?;
            let ty = parser.ty()?;
            Ok((name.0, (parser.allot(name, Class::Local, Shape::of(&ty), None)?, ty)))
        };
        let has_parameters = self.cursor.token == "(";
        let parameters =
            if has_parameters { self.between("(", ")", |parser| parser.separated(parameter))? } else { Vec::new() };
        let (names, parameters): (Vec<_>, _) = parameters.into_iter().unzip();
        self.expect("=")?;
        self.deepest = 0;
        let Typed { expr: body, shape, .. } = self.expr()?;
        for name in names {
            self.names.remove(name);
        }
        self.declare(name, Meaning::Def(self.program.defs.len()))?;
        self.program.defs.push(Def { parameters, body });
        self.def_results.push(DefResult { shape, reads: self.context.reads, depth: self.deepest });
        Ok(())
    }

    fn prefer(&mut self) -> Parsed<()> {
        let first = self.cursor.span;
        let one = |parser: &mut Self| {
            let agent = parser.expr()?.scalar(Kind::Int)?;
            if parser.context.reads.iter().any(Option::is_some) {
                return error(agent.span, "the agent of a `prefer` must be a constant");
            }
            parser.expect("by")?;
            let mut keys = Vec::new();
            let order = parser.order(&mut keys)?;
            parser.context.reads = [None; 4];
            Ok(((), (agent, Preference { keys, order })))
        };
        let may_read = &[Class::Param, Class::Ghost, Class::Outcome];
        let Items::List(preferences) = self.within("`prefer`", may_read, |parser| parser.bound(true, true, one))?.1
        else {
            return error(self.since(first), "there are not so many agents");
        };
        for (agent, preference) in preferences {
            let number = self.constant_value(&agent)?[0];
            self.preferences.push((number, agent.span, preference));
        }
        Ok(())
    }

    fn order(&mut self, keys: &mut Vec<Expr>) -> Parsed<Order> {
        let word = self.cursor.token;
        if ["lex", "all"].contains(&word)
            && self.cursor.next().token == "("
            && !matches!(self.names.get(word), Some(Meaning::Def(_)))
        {
            self.advance()?;
            let mut parts =
                self.between("(", ")", |parser| parser.separated(|parser| parser.nested(|parser| parser.order(keys))))?;
            // With no lone parts, an order has fewer nodes than twice its keys, which are what counts as work.
            let combine = if word == "lex" { Order::Lex } else { Order::All };
            return Ok(if parts.len() == 1 { parts.remove(0) } else { combine(parts) });
        }
        keys.push(self.expr()?.scalar(Kind::Real)?);
        Ok(Order::Key(keys.len() - 1))
    }

    /// The conjuncts of `given` before the first that reads a `var`, and the rest.
    fn given(&mut self) -> Parsed<(Vec<Expr>, Vec<Expr>)> {
        let conjuncts = match self.eat("given")?.then(|| self.condition()).transpose()? {
            Some(Expr { node: Node::Fold(Fold::Forall, Items::List(conjuncts)), .. }) => conjuncts,
            other => other.into_iter().collect(),
        };
        let first_var = self.context.reads[Class::Var as usize].map_or(u32::MAX, |(_, span)| span.start);
        Ok(conjuncts.into_iter().partition(|conjunct| conjunct.span.end <= first_var))
    }

    fn claim(&mut self, first: Span) -> Parsed<()> {
        let name = self.label()?;
        if !self.seen.insert(("claim", name)) {
            return error(self.since(first), format!("there is a claim `{name}` already; pick another name"));
        }
        self.expect(":")?;
        let may_read = &[Class::Param, Class::Ghost, Class::Var];
        let (given, given_at_start) = self.within("`given`", may_read, Self::given)?;
        let kind = match self.cursor.token {
            "attains" => ClaimKind::Attains,
            "some" => ClaimKind::Some,
            "every" => ClaimKind::Every,
            _ => return self.expected("`attains`, `some` or `every`"),
        };
        self.advance()?;
        let formula = self.within("a claim", EVERYTHING, Self::condition)?;
        let (name, span) = (name.to_owned(), self.since(first));
        self.program.claims.push(Claim {
            name,
            kind,
            about: None,
            given,
            given_at_start,
            formula,
            finals: Vec::new(),
            span,
        });
        Ok(())
    }
}
