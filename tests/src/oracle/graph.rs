//! The paper's operational semantics: the graph of all configurations that a mechanism can reach.

use std::collections::HashMap;

use super::eval::{Env, Fault};
use super::value::{Bindings, Value, product, values_of};
use crate::random::ast::*;

pub enum Node {
    /// The play is over, in this state.
    End(Bindings),
    /// A step that needs no choice has no movers, and the one empty profile.
    Step { movers: Vec<Mover>, branches: Vec<Branch>, choice: Choice },
}

/// What a strategy sees of a step. It is empty if nobody moves.
#[derive(Default)]
pub struct Choice {
    /// The state before the step.
    pub state: Bindings,
    /// For each mover, its place and the values that it may write there.
    pub menus: Vec<(Cell, Vec<Value>)>,
}

#[derive(Clone, Copy)]
pub struct Mover {
    /// Counts from 0.
    pub agent: usize,
    pub menu_size: usize,
}

pub struct Branch {
    /// For each mover, a position in its menu.
    pub profile: Vec<usize>,
    pub next: usize,
}

impl Node {
    pub fn movers(&self) -> &[Mover] {
        if let Self::Step { movers, .. } = self { movers } else { &[] }
    }

    pub fn branches(&self) -> &[Branch] {
        if let Self::Step { branches, .. } = self { branches } else { &[] }
    }
}

/// The start is node 0. A state holds the parameters too.
pub fn explore(program: &Program, start: Bindings) -> Result<Vec<Node>, Fault> {
    let mut explorer = Explorer { program, numbers: HashMap::new(), found: Vec::new() };
    explorer.number(&program.mechanism, &[], start);
    let mut nodes = Vec::new();
    while let Some((todo, state)) = explorer.found.get(nodes.len()).cloned() {
        nodes.push(explorer.step(&todo, state)?);
    }
    Ok(nodes)
}

/// Whether some play never ends.
pub fn has_cycle(nodes: &[Node]) -> bool {
    let mut ends = vec![false; nodes.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (at, node) in nodes.iter().enumerate().rev() {
            let now = match node {
                Node::End(_) => true,
                Node::Step { branches, .. } => branches.iter().all(|branch| ends[branch.next]),
            };
            changed |= std::mem::replace(&mut ends[at], now) != now;
        }
    }
    !ends[0]
}

/// A variable's position in the state and, for an element, its position in the array.
pub type Cell = (usize, Option<usize>);

struct Explorer<'a> {
    program: &'a Program,
    /// Statements are told apart by their address, as two may read the same.
    numbers: HashMap<(Vec<*const Stmt>, Vec<Value>), usize>,
    /// Each configuration: the statements still to run, and the state.
    found: Vec<(Vec<&'a Stmt>, Bindings)>,
}

impl<'a> Explorer<'a> {
    /// The number of the configuration that runs `block`, then `rest`.
    fn number(&mut self, block: &'a [Stmt], rest: &[&'a Stmt], state: Bindings) -> usize {
        let todo: Vec<_> = block.iter().chain(rest.iter().copied()).collect();
        let addresses = todo.iter().map(|stmt| std::ptr::from_ref(*stmt)).collect();
        let values = state.iter().map(|(_, value)| value.clone()).collect();
        *self.numbers.entry((addresses, values)).or_insert_with(|| {
            self.found.push((todo, state));
            self.found.len() - 1
        })
    }

    fn step(&mut self, todo: &[&'a Stmt], state: Bindings) -> Result<Node, Fault> {
        let [first, rest @ ..] = todo else { return Ok(Node::End(state)) };
        let env = Env::new(self.program, &state);
        let next = match first {
            Stmt::Choose(moves) => return self.choose(moves, rest, &state),
            Stmt::Skip => self.number(&[], rest, state),
            Stmt::Assign(place, value) => {
                let (cell, ty) = self.locate(&env, &state, place)?;
                self.number(&[], rest, written(&state, cell, &env.value_in(value, ty)?))
            }
            Stmt::If(guard, then, otherwise) => {
                self.number(if env.truth(guard)? { then } else { otherwise }, rest, state)
            }
            Stmt::While(guard, body) if env.truth(guard)? => self.number(body, todo, state),
            Stmt::While(..) => self.number(&[], rest, state),
        };
        let branches = vec![Branch { profile: Vec::new(), next }];
        Ok(Node::Step { movers: Vec::new(), branches, choice: Choice::default() })
    }

    fn choose(&mut self, moves: &[Move], rest: &[&'a Stmt], state: &Bindings) -> Result<Node, Fault> {
        let mut movers: Vec<Mover> = Vec::new();
        let mut menus: Vec<(Cell, Vec<Value>)> = Vec::new();
        let old = Env::new(self.program, state);
        for Move { place, agent, filter, binder } in moves {
            for bound in binder.as_ref().map_or(Ok(vec![Vec::new()]), |binder| old.instances(binder))? {
                let env = old.with(&bound);
                let agent = self.agent(&env, agent)?;
                let (cell, ty) = self.locate(&env, state, place)?;
                if movers.iter().any(|mover| mover.agent == agent) {
                    return Err(Fault::AgentTwice);
                }
                if menus.iter().any(|(other, _)| overlap(*other, cell)) {
                    return Err(Fault::PlaceTwice);
                }
                let mut menu = Vec::new();
                for value in values_of(ty) {
                    let own = written(state, cell, &value);
                    let allowed = |filter| Env::new(self.program, &own).with(&bound).truth(filter);
                    if filter.as_ref().map_or(Ok(true), allowed)? {
                        menu.push(value);
                    }
                }
                if menu.is_empty() {
                    return Err(Fault::EmptyMenu);
                }
                movers.push(Mover { agent, menu_size: menu.len() });
                menus.push((cell, menu));
            }
        }
        let mut branches = Vec::new();
        for profile in product(movers.iter().map(|mover| (0..mover.menu_size).collect())) {
            let picks = menus.iter().zip(&profile);
            let after = picks.fold(state.clone(), |state, ((cell, menu), pick)| written(&state, *cell, &menu[*pick]));
            branches.push(Branch { profile, next: self.number(&[], rest, after) });
        }
        Ok(Node::Step { movers, branches, choice: Choice { state: state.clone(), menus } })
    }

    fn agent(&self, env: &Env, agent: &Expr) -> Result<usize, Fault> {
        let agent = env.number(agent)?;
        if (1..=self.program.agents()).contains(&agent) { Ok(agent as usize - 1) } else { Err(Fault::UnknownAgent) }
    }

    fn locate(&self, env: &Env, state: &Bindings, place: &Place) -> Result<(Cell, &'a Type), Fault> {
        let at = state.iter().position(|(name, _)| *name == place.var).expect("a declared variable");
        let var = self.program.vars.iter().find(|var| var.name == place.var).expect("a declared variable");
        match (&place.index, &var.ty) {
            (None, ty) => Ok(((at, None), ty)),
            (Some(index), Type::Array(element, length)) => {
                Ok(((at, Some(env.position(index, *length as usize)?)), element))
            }
            _ => panic!("ill-typed program: {} is not an array", place.var),
        }
    }
}

fn overlap(a: Cell, b: Cell) -> bool {
    a.0 == b.0 && (a.1 == b.1 || a.1.is_none() || b.1.is_none())
}

fn written(state: &Bindings, (var, element): Cell, value: &Value) -> Bindings {
    let mut state = state.clone();
    match (&mut state[var].1, element) {
        (Value::Array(items), Some(at)) => items[at] = value.clone(),
        (whole, _) => *whole = value.clone(),
    }
    state
}
