//! What each declaration adds to the program.

use super::calls::{BUILT_IN_FUNCTIONS, listed};
use super::names::{EVERYTHING, Meaning, Origin, Scope, Signature};
use super::types::{BUILT_IN_TYPES, Shape, Typed};
use super::{AgentPreference, Resolver};
use crate::limits::Limit;
use crate::number::Word;
use crate::program::*;
use crate::syntax::tree::{self, Class, Declaration, DeclarationForm, Form, Name};
use crate::syntax::{Parsed, error, grammar, tokens};

impl<'s> Resolver<'s> {
    pub(super) fn declaration(&mut self, Declaration { keyword, form, span }: &Declaration<'s>) -> Parsed<()> {
        let is_single = ["agents", "endless", "mechanism", "post"].contains(&keyword.text);
        if is_single && self.single_declarations.insert(keyword.text, *span).is_some() {
            return error(keyword.span, format!("a file has only one `{}`", keyword.text));
        }
        match form {
            DeclarationForm::AgentCount(count) => self.program.agents = self.count(count)?,
            DeclarationForm::AgentNames(names) => {
                self.program.agents = names.len();
                self.program.agent_names = self.numbered_names(names)?;
            }
            DeclarationForm::Const(name, value) => self.constant(*name, value)?,
            DeclarationForm::Enum(name, values) => self.enumeration(*name, values)?,
            DeclarationForm::Variables(variables) => self.variables(variables)?,
            DeclarationForm::Assume(formula) => {
                let assumption = self.condition(&mut self.scope("`assume`", &[Class::Param, Class::Ghost]), formula)?;
                self.program.assumptions.push(assumption);
            }
            DeclarationForm::Def(def) => self.def(def)?,
            DeclarationForm::Prefer(prefer) => self.prefer(prefer, *span)?,
            DeclarationForm::Endless { worst } => self.program.endless_worst = *worst,
            DeclarationForm::Mechanism(name, block) => {
                self.program.name = name.text.to_owned();
                self.block(&mut self.scope("the mechanism", &[Class::Param, Class::Var]), block)?;
            }
            DeclarationForm::Post(formula) => {
                self.program.post = self.condition(&mut self.scope("`post`", EVERYTHING), formula)?;
            }
            DeclarationForm::Strategy(name, rules) => self.strategy(*name, rules)?,
            DeclarationForm::Claim(claim) => self.claim(claim, *span)?,
        }
        Ok(())
    }

    /// Declares constants for 1, 2 and so on.
    fn numbered_names(&mut self, names: &[Name<'s>]) -> Parsed<Vec<String>> {
        for (position, &name) in names.iter().enumerate() {
            self.declare_fixed(name, Origin::Const, Shape::scalar(Kind::Int), &[Word::from_count(position + 1)])?;
        }
        Ok(names.iter().map(|name| name.text.to_owned()).collect())
    }

    fn enumeration(&mut self, name: Name<'s>, values: &[Name<'s>]) -> Parsed<()> {
        self.declare(name, Meaning::Enum(self.program.enums.len()))?;
        let values = self.numbered_names(values)?;
        self.program.enums.push(values);
        self.note_if_hiding(name, &BUILT_IN_TYPES);
        Ok(())
    }

    fn note_if_hiding(&mut self, name: Name, built_ins: &[&'static str]) {
        if let Some(built_in) = built_ins.iter().find(|built_in| **built_in == name.text) {
            self.program.pitfalls.push((name.span, Pitfall::HiddenBuiltIn(built_in)));
        }
    }

    fn constant(&mut self, name: Name<'s>, written: &tree::Expr<'s>) -> Parsed<()> {
        let Typed { expr, shape } = self.expr(&mut self.scope("a constant", &[]), written)?;
        if let Some(text) = self.settings.remove(name.text) {
            return self.setting(name, Origin::Const, text, None);
        }
        let words = self.constant_value(&expr)?;
        self.declare_fixed(name, Origin::Const, shape, &words).map(drop)
    }

    /// Declares a constant or a parameter with its `--set` value.
    fn setting(&mut self, name: Name<'s>, origin: Origin, text: &'s str, declared: Option<&Type>) -> Parsed<()> {
        // The spans of a setting do not point into the source, so none may be kept.
        let pitfalls = self.program.pitfalls.len();
        let (ty, words) = self.setting_value(text, declared).map_err(|mut error| {
            error.span = name.span;
            error.message = format!("--set {}={text:.80}: {}", name.text, error.message);
            error
        })?;
        self.program.pitfalls.truncate(pitfalls);
        let slot = self.declare_fixed(name, origin, Shape::of(&ty), &words)?;
        let role = if origin == Origin::Const { Role::Const } else { Role::Param };
        self.program.settings.push(Variable {
            name: name.text.to_owned(),
            span: name.span,
            role,
            ty,
            slot,
            start: None,
        });
        Ok(())
    }

    fn setting_value(&mut self, text: &'s str, declared: Option<&Type>) -> Parsed<(Type, Vec<Word>)> {
        let mut room_for_tree = self.room.budget().empty_reservation();
        let written = grammar::setting(tokens::split(text, self.nodes_left, &mut room_for_tree)?, &self.limits)?;
        let value = self.expr(&mut self.scope("a setting", &[]), &written)?;
        let domain = Domain { kind: value.shape.kind, low: None, high: None, perm: 0 };
        let ty = declared.cloned().unwrap_or(Type { lengths: value.shape.lengths.clone(), domain, enumeration: None });
        let words = self.constant_value(&value.fit(&Shape::of(&ty))?)?;
        if !ty.domain.admits(&words, &self.program.memory.numbers) {
            return error(written.span, "the value is outside the parameter's type");
        }
        Ok((ty, words))
    }

    fn variables(&mut self, tree::Variables { class, names, ty, start }: &tree::Variables<'s>) -> Parsed<()> {
        let ty = self.ty(ty)?;
        // Each variable gets a copy of the start value, which may name none of them.
        let mut starts = Vec::new();
        if let Some(start) = start {
            for _ in names {
                starts.push(self.expr(&mut self.scope("a start value", &[Class::Param]), start)?.fit(&Shape::of(&ty))?);
            }
        }
        for &name in names {
            let is_parameter = matches!(class, Class::Param | Class::Ghost);
            match is_parameter.then(|| self.settings.remove(name.text)).flatten() {
                Some(text) => self.setting(name, Origin::Pinned(*class), text, Some(&ty))?,
                None => self.variable(name, *class, ty.clone(), starts.pop())?,
            }
            if *class == Class::Ghost {
                self.program.ghosts.push(self.program.memory.words.len() - ty.width());
            }
        }
        Ok(())
    }

    fn variable(&mut self, name: Name<'s>, class: Class, ty: Type, start: Option<Expr>) -> Parsed<()> {
        self.room_for_variable_cells(ty.width(), name.span)?;
        self.reserve(ty.width() * size_of::<Cell>(), name.span)?;
        let role = match class {
            Class::Param | Class::Ghost => Role::Param,
            Class::Var => Role::Var,
            Class::Outcome => Role::Outcome,
        };
        let (number, is_total) = (self.program.variables.len(), role == Role::Outcome && self.program.has_totals);
        let ty = if is_total { self.type_of_total(name, ty)? } else { ty };
        let slot = self.declare_cells(name, Origin::Variable(class, number), Shape::of(&ty))?;
        self.add_accounts(if is_total { ty.width() } else { 0 }, name.span)?;
        let variable = Variable { name: name.text.to_owned(), span: name.span, role, ty, slot, start };
        self.program.cells.extend(variable.cells(number));
        self.program.variables.push(variable);
        Ok(())
    }

    /// A cell of a variable costs much more memory than a cell of a constant.
    fn room_for_variable_cells(&self, more: usize, span: Span) -> Parsed<()> {
        if self.program.cells.len() + more > self.limits.cells / 16 { self.past(span, Limit::Cells) } else { Ok(()) }
    }

    fn def(&mut self, written: &tree::Def<'s>) -> Parsed<()> {
        let (mut scope, mut parameters) = (self.scope("a `def`", EVERYTHING), Vec::new());
        for (name, ty) in &written.parameters {
            let ty = self.ty(ty)?;
            parameters.push((self.declare_local(*name, Shape::of(&ty))?, ty));
        }
        let Typed { expr: body, shape: result } = self.expr(&mut scope, &written.body)?;
        for (name, _) in &written.parameters {
            self.forget(*name);
        }
        // Without parameters, it could not be taken for the built-in.
        if !parameters.is_empty() {
            self.note_if_hiding(written.name, &BUILT_IN_FUNCTIONS);
        }
        self.declare(written.name, Meaning::Def(self.program.defs.len()))?;
        self.program.defs.push(Def { parameters, body });
        self.signatures.push(Signature { result, reads: scope.reads, depth: scope.depth.max(written.depth) });
        Ok(())
    }

    /// With a binder, it stands for one `prefer` for each value.
    fn prefer(&mut self, written: &tree::Prefer<'s>, span: Span) -> Parsed<()> {
        let Some(binder) = &written.binder else {
            let (agent, preference) = self.preference(written, None)?;
            return self.add_preference(&agent, preference);
        };
        let (low, high) = (self.constant_integer(&binder.low)?, self.constant_integer(&binder.high)?);
        let (Some(first), Some(last)) = (low.small(), high.small()) else {
            return error(span, "there are not so many agents");
        };
        if first > last {
            // It adds nothing, but must be well formed.
            self.preference(written, Some((binder.name, low)))?;
        }
        for value in (first..=last).filter_map(Word::from_integer) {
            let (agent, preference) = self.preference(written, Some((binder.name, value)))?;
            self.add_preference(&agent, preference)?;
        }
        Ok(())
    }

    /// The agent and the order of a `prefer`, for one value of its binder.
    fn preference(
        &mut self,
        written: &tree::Prefer<'s>,
        bound: Option<(Name<'s>, Word)>,
    ) -> Parsed<(Expr, Preference)> {
        let scope = &mut self.scope("`prefer`", &[Class::Param, Class::Ghost, Class::Outcome]);
        if let Some((name, value)) = bound {
            self.declare_fixed(name, Origin::Local, Shape::scalar(Kind::Int), &[value])?;
        }
        let agent = self.scalar(scope, &written.agent, Kind::Int)?;
        if !scope.reads.is_empty() {
            return error(agent.span, "the agent of a `prefer` must be a constant");
        }
        let mut keys = Vec::new();
        let order = self.order(scope, &written.order, &mut keys)?;
        if let Some((name, _)) = bound {
            self.forget(name);
        }
        Ok((agent, Preference { keys, order }))
    }

    fn add_preference(&mut self, agent: &Expr, preference: Preference) -> Parsed<()> {
        let number = self.constant_value(agent)?[0];
        self.preferences.push(AgentPreference { agent: number, span: agent.span, preference });
        Ok(())
    }

    fn order(&mut self, scope: &mut Scope<'s>, written: &tree::Expr<'s>, keys: &mut Vec<Expr>) -> Parsed<Order> {
        if let Form::Call(name, arguments) = &written.form
            && ["lex", "all"].contains(&name.text)
            && self.def_named(*name).is_none()
        {
            let mut parts = Vec::new();
            for part in listed(*name, arguments)? {
                parts.push(self.order(scope, part, keys)?);
            }
            self.count_nodes(1, written.span)?;
            // With no lone parts, an order has fewer nodes than twice its keys, which are what counts as work.
            let combine = if name.text == "lex" { Order::Lex } else { Order::All };
            return Ok(if parts.len() == 1 { parts.remove(0) } else { combine(parts) });
        }
        keys.push(self.scalar(scope, written, Kind::Real)?);
        Ok(Order::Key(keys.len() - 1))
    }

    fn claim(&mut self, written: &tree::Claim<'s>, span: Span) -> Parsed<()> {
        let name = written.name.text;
        if !self.claim_names.insert(name) {
            let message = format!("there is a claim `{name}` already; pick another name");
            return error(span.through(written.name.span), message);
        }
        let (given, given_at_start) = match &written.given {
            Some(given) => self.given(given)?,
            None => (Vec::new(), Vec::new()),
        };
        let about = written.about.as_ref().map(|about| self.about(about)).transpose()?;
        let mut scope = self.scope("a claim", EVERYTHING);
        scope.finals = Some(Default::default());
        let formula = self.condition(&mut scope, &written.formula)?;
        let mut finals: Vec<_> = scope.finals.unwrap_or_default().into_values().collect();
        finals.sort_by_key(|value| value.slot);
        let widths = finals.iter().map(|value| value.ty.width());
        self.room_for_variable_cells(widths.sum(), span)?;
        let (name, kind) = (name.to_owned(), written.kind);
        self.program.claims.push(Claim { name, kind, about, given, given_at_start, formula, finals, span });
        Ok(())
    }

    /// The conjuncts of `given` before the first that reads a `var`, and the rest.
    fn given(&mut self, written: &tree::Expr<'s>) -> Parsed<(Vec<Expr>, Vec<Expr>)> {
        let mut scope = self.scope("`given`", &[Class::Param, Class::Ghost, Class::Var]);
        let mut conjuncts = self.condition(&mut scope, written)?.into_conjuncts();
        let first_with_var = conjuncts.iter().position(|conjunct| self.reads_var(conjunct));
        let rest = conjuncts.split_off(first_with_var.unwrap_or(conjuncts.len()));
        Ok((conjuncts, rest))
    }

    pub(super) fn reads_var(&self, expr: &Expr) -> bool {
        let itself = match expr.node {
            Node::Load(slot, _) => self.program.cell_at(slot).is_some_and(|cell| cell.role == Role::Var),
            Node::Call(def, _) => self.signatures[def].reads.iter().any(|read| read.class == Class::Var),
            _ => false,
        };
        itself || expr.parts().into_iter().any(|part| self.reads_var(part))
    }
}
