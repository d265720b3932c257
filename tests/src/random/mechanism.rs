//! Draws a mechanism. It seldom faults unless given a hazard, but only the oracle can tell.

use quickcheck::Gen;

use super::ast::*;
use super::dice::Dice;
use super::scope::Scope;
use crate::oracle::Fault;

const COUNTER: Name = "i";

/// Fills in the mechanism, and declares a counter if it uses one.
pub fn draw(g: &mut Gen, program: &mut Program, agents: i64, hazard: Option<Fault>) {
    let scope = Scope { hazard, ..Scope::public(program).with_state(program) };
    let mut writer = Writer { scope, vars: &program.vars, agents, counted: false };
    let mut mechanism = writer.block(g, 2);
    for _ in 0..g.pick(&[0, 1, 1, 1, 1, 1, 2, 2]) {
        mechanism.insert(g.pick(&[0, 0, mechanism.len()]), writer.choose(g));
    }
    if writer.counted {
        program.vars.push(Var { name: COUNTER, ty: Type::Range(0, 2), start: Some(Expr::Int(0)) });
    }
    program.mechanism = mechanism;
}

struct Writer<'a> {
    scope: Scope,
    /// The variables that may be written; the counter is not among them.
    vars: &'a [Var],
    agents: i64,
    counted: bool,
}

impl Writer<'_> {
    fn block(&mut self, g: &mut Gen, depth: usize) -> Vec<Stmt> {
        (0..g.pick(&[1, 1, 2])).map(|_| self.statement(g, depth)).collect()
    }

    fn statement(&mut self, g: &mut Gen, depth: usize) -> Stmt {
        match g.below([20, 27, 52][depth]) {
            0 => Stmt::Skip,
            1..10 => self.assign(g),
            10..20 => self.choose(g),
            20..24 | 27..37 => self.branch(g, depth - 1),
            24 | 37..43 if !self.counted => self.counted_loop(g, depth - 1),
            25 | 43..45 => Stmt::While(self.scope.condition(g, 1), vec![self.assign(g)]),
            _ => self.open_loop(g, depth - 1),
        }
    }

    fn branch(&mut self, g: &mut Gen, depth: usize) -> Stmt {
        let otherwise = match g.below(5) {
            0..2 => vec![],
            2..4 => self.block(g, depth),
            _ => vec![self.branch(g, 0)],
        };
        Stmt::If(self.scope.condition(g, 1), self.block(g, depth), otherwise)
    }

    fn counted_loop(&mut self, g: &mut Gen, depth: usize) -> Stmt {
        let rounds = if g.percent(70) { Expr::Int(2) } else { self.scope.number_in(g, 0, 2, 0) };
        let mut guard = Expr::Name(COUNTER).compare(Relation::Lt, rounds);
        if g.percent(35) {
            guard = guard.and(self.scope.condition(g, 0));
        }
        self.counted = true;
        self.scope.names.push((COUNTER, Type::Range(0, 2)));
        let mut body = self.block(g, depth);
        body.push(Stmt::Assign(Place::whole(COUNTER), Expr::Name(COUNTER).plus(1)));
        Stmt::While(guard, body)
    }

    /// A loop that the agents can keep going for as long as they like.
    fn open_loop(&mut self, g: &mut Gen, depth: usize) -> Stmt {
        let moves = self.moves(g);
        let var = g.pick(&moves).place.var;
        let ty = self.scope.type_of(var).expect("a declared variable");
        let mut guard = self.scope.test_of(g, Expr::Name(var), ty);
        if g.percent(35) {
            guard = guard.logic(g.pick(&[Logic::And, Logic::Or]), self.scope.condition(g, 0));
        }
        let mut body = vec![Stmt::Choose(moves)];
        if g.percent(60) {
            body.insert(g.below(2), self.statement(g, depth));
        }
        Stmt::While(guard, body)
    }

    fn assign(&self, g: &mut Gen) -> Stmt {
        let var = g.pick(self.vars);
        let (place, ty) = self.place(g, &var);
        let depth = g.pick(&[0, 1, 1, 2]);
        Stmt::Assign(place, self.scope.value(g, &ty, depth))
    }

    fn place(&self, g: &mut Gen, var: &Var) -> (Place, Type) {
        match &var.ty {
            Type::Array(element, length) if g.percent(90) => {
                (Place { var: var.name, index: Some(self.scope.index(g, *length)) }, (**element).clone())
            }
            ty => (Place::whole(var.name), ty.clone()),
        }
    }

    fn choose(&self, g: &mut Gen) -> Stmt {
        Stmt::Choose(self.moves(g))
    }

    fn moves(&self, g: &mut Gen) -> Vec<Move> {
        if let Some(Var { name, ty: Type::Array(_, length), .. }) = self.vars.last()
            && g.percent(25)
        {
            return vec![self.move_for_each(g, name, self.agents.min(*length))];
        }
        let count = g.pick(&[1, 1, 1, 1, 2, 2, 2, 3]).min(self.agents).min(self.vars.len() as i64);
        let (first_var, first_agent) = (g.below(self.vars.len()), g.between(0, self.agents - 1));
        let turn = (self.agents > 1 && g.percent(18)).then(|| self.scope.number(g, 0));
        let draw = |offset: i64| {
            let var_offset = if self.scope.risks(g, Fault::PlaceTwice) { 0 } else { offset as usize };
            let (place, ty) = self.place(g, &self.vars[(first_var + var_offset) % self.vars.len()]);
            let agent = match &turn {
                _ if self.scope.risks(g, Fault::AgentTwice) => self.scope.number_in(g, 1, self.agents, 0),
                _ if self.scope.risks(g, Fault::UnknownAgent) => self.scope.number(g, 0),
                Some(turn) => turn.clone().plus(offset).arith(Arith::Mod, Expr::Int(self.agents)).plus(1),
                None => Expr::Int((first_agent + offset) % self.agents + 1),
            };
            let filter = self.filter(g, &place, &ty);
            Move { place, agent, filter, binder: None }
        };
        (0..count).map(draw).collect()
    }

    fn move_for_each(&self, g: &mut Gen, array: Name, agents: i64) -> Move {
        let place = Place { var: array, index: Some(Expr::Name("j")) };
        let filter = self.filter(g, &place, &Type::Range(0, 1));
        let binder = Some(Binder { name: "j", low: Expr::Int(1), high: Expr::Int(agents) });
        Move { place, agent: Expr::Name("j"), filter, binder }
    }

    fn filter(&self, g: &mut Gen, place: &Place, ty: &Type) -> Option<Expr> {
        if self.scope.risks(g, Fault::EmptyMenu) {
            return Some(self.scope.test_of(g, place.read(), ty).and(self.scope.condition(g, 0)));
        }
        g.percent(22).then(|| match ty {
            Type::Range(low, high) if g.percent(60) => {
                let bound = self.scope.number_in(g, *low, *high, 0);
                place.read().compare(g.pick(&[Relation::Le, Relation::Ge]), bound)
            }
            _ => self.scope.test_of(g, place.read(), ty).or(self.scope.condition(g, 0)),
        })
    }
}
