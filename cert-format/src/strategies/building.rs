//! Spells the declarations, statements and expressions of a derived game.

use super::About;
use crate::number::{Operator, Word};
use crate::program::*;
use std::collections::BTreeMap;

pub struct Builder<'p> {
    pub program: &'p mut Program,
    pub claim: usize,
    pub about: &'p About,
    /// The number of the source's agents.
    pub agents: usize,
    /// Where what is built is said to stand in the source.
    pub span: Span,
    /// For each chosen variable, the `def` that gives the strategy's value for one of its cells.
    pub rules: BTreeMap<usize, usize>,
    /// The `def`s `agent` and `concerned` of `docs/strategies.md`.
    pub checked_agent: usize,
    pub concerned: usize,
}

pub fn range(low: usize, high: usize) -> Type {
    let (low, high) = (Some(Word::from_count(low)), Some(Word::from_count(high)));
    Type { lengths: Vec::new(), domain: Domain { kind: Kind::Int, low, high, perm: 0 }, enumeration: None }
}

pub fn truth_values() -> Type {
    let bits = range(0, 1);
    Type { domain: Domain { kind: Kind::Bool, ..bits.domain }, ..bits }
}

impl Builder<'_> {
    pub fn scalar(&self, node: Node) -> Expr {
        Expr::new(node, 1, self.span)
    }

    pub fn number(&self, number: usize) -> Expr {
        self.scalar(Node::Number(Word::from_count(number)))
    }

    pub fn local(&self, slot: Slot) -> Expr {
        self.scalar(Node::Load(slot, Vec::new()))
    }

    pub fn read(&self, place: &Place) -> Expr {
        Expr::new(Node::Load(place.slot, place.indices.clone()), place.width, self.span)
    }

    pub fn equal(&self, left: Expr, right: Expr) -> Expr {
        self.scalar(Node::Compare(Comparison { less: false, equal: true, greater: false }, left.into(), right.into()))
    }

    pub fn at_most(&self, left: Expr, right: Expr) -> Expr {
        self.scalar(Node::Compare(Comparison { less: true, equal: true, greater: false }, left.into(), right.into()))
    }

    pub fn is(&self, place: &Place, value: usize) -> Expr {
        self.equal(self.read(place), self.number(value))
    }

    pub fn not(&self, formula: Expr) -> Expr {
        self.scalar(Node::Not(formula.into()))
    }

    pub fn fold(&self, fold: Fold, items: Vec<Expr>) -> Expr {
        self.scalar(Node::Fold(fold, Items::List(items)))
    }

    pub fn arithmetic(&self, left: Expr, operator: Operator, right: Expr) -> Expr {
        self.scalar(Node::Arithmetic(left.into(), vec![(operator, right)]))
    }

    pub fn either(&self, condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        self.scalar(Node::If(vec![(condition, then)], otherwise.into()))
    }

    pub fn call(&self, def: usize, argument: Expr) -> Expr {
        Expr::new(Node::Call(def, vec![argument.clone()]), 1, argument.span)
    }

    /// In each cell the low end of its type, or else 0; for a `perm`, 1, 2 and so on.
    pub fn first_value(&self, ty: &Type) -> Expr {
        let cell = |position: usize| match ty.domain.perm {
            0 => self.scalar(Node::Number(ty.domain.low.unwrap_or(Word::ZERO))),
            length => self.number(position % length + 1),
        };
        match ty.width() {
            1 => cell(0),
            width => Expr::new(Node::Array(Items::List((0..width).map(cell).collect())), width, self.span),
        }
    }

    pub fn allocate(&mut self, width: usize) -> Slot {
        let words = &mut self.program.memory.words;
        let slot = words.len();
        words.extend((slot..slot + width).map(Word::unset));
        slot
    }

    /// A `var` starts with the first value of its type.
    pub fn declare(&mut self, name: &str, role: Role, ty: Type) -> Place {
        let (variable, width, span) = (self.program.variables.len(), ty.width(), self.span);
        let (slot, start) = (self.allocate(width), (role == Role::Var).then(|| self.first_value(&ty)));
        if role == Role::Outcome && self.program.has_totals {
            self.program.memory.add_accounts(width);
        }
        self.program.variables.push(Variable { name: format!("({name})"), span, role, ty, slot, start });
        self.program.cells.extend(self.program.variables[variable].cells(variable));
        Place { variable, slot, indices: Vec::new(), width, span }
    }

    /// A `def` with one argument, of which `body` is given an expression.
    pub fn define(&mut self, ty: Type, body: impl FnOnce(&Self, Expr) -> Expr) -> usize {
        let slot = self.allocate(1);
        let body = body(self, self.local(slot));
        self.program.defs.push(Def { parameters: vec![(slot, ty)], body });
        self.program.defs.len() - 1
    }

    /// Gives the number of the new agent.
    pub fn add_agent(&mut self, keys: Vec<Expr>) -> usize {
        let order = if keys.len() == 1 { Order::Key(0) } else { Order::Lex((0..keys.len()).map(Order::Key).collect()) };
        self.program.preferences.push(Preference { keys, order });
        self.program.agents += 1;
        self.program.agents
    }

    /// Gives the next number to a statement whose parts have theirs.
    pub fn statement(&mut self, action: Action) -> usize {
        self.program.add_statement(action, self.span)
    }

    pub fn block(&mut self, parts: Vec<usize>) -> usize {
        self.statement(Action::Block(parts))
    }

    pub fn assign(&mut self, place: &Place, value: Expr) -> usize {
        self.statement(Action::Assign(place.clone(), value))
    }

    pub fn choose(&mut self, place: &Place, agent: usize, condition: Option<Expr>) -> usize {
        let only = Move {
            place: place.clone(),
            agent: self.number(agent),
            condition,
            varies: false,
            prescription: None,
            odds: None,
        };
        self.statement(Action::Choose(vec![Items::List(vec![only])]))
    }

    /// An `if` with no `else`. The statement is the last that was built.
    pub fn only_if(&mut self, condition: Expr, statement: usize) -> usize {
        let branches = vec![self.block(vec![statement]), self.block(Vec::new())];
        self.statement(Action::If { conditions: vec![condition], branches })
    }
}

/// The same list or binder, with other items.
pub fn with_items<T, U>(items: &Items<T>, mut change: impl FnMut(&T) -> U) -> Items<U> {
    match items {
        Items::List(list) => Items::List(list.iter().map(change).collect()),
        Items::Each(binder, item) => Items::Each(binder.clone(), Box::new(change(item))),
    }
}
