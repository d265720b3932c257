//! The moves that a strategy prescribes, and the derived games of `equilibrium` and `playing`.

use super::building::{Builder, range, truth_values, with_items};
use super::{About, Prescription};
use crate::number::{Operator, Word};
use crate::program::*;

impl<'p> Builder<'p> {
    pub fn new(program: &'p mut Program, claim: usize, about: &'p About) -> Self {
        let (agents, span, rules) = (program.agents, program.claims[claim].formula.span, Default::default());
        let mut builder = Builder { program, claim, about, agents, span, rules, checked_agent: 0, concerned: 0 };
        builder.checked_agent = builder.define(range(1, agents), |_, agent| agent);
        builder.concerned = builder.define(range(1, agents), |this, agent| {
            let is_named = about.agents.iter().map(|named| this.equal(agent.clone(), this.agent(named)));
            let named = this.fold(Fold::Exists, is_named.chain([this.number(0)]).collect());
            // These are true, but make each name that is no agent a fault.
            let are_agents = about.agents.iter().map(|named| this.equal(this.agent(named), named.clone()));
            this.fold(Fold::Forall, are_agents.chain([if about.excepted { this.not(named) } else { named }]).collect())
        });
        builder
    }

    /// An agent of the source. Any other number is a fault, though the derived game may have more agents.
    pub fn agent(&self, written: &Expr) -> Expr {
        let is_plain = matches!(written.node, Node::Number(word) if word.position(self.agents).is_some());
        if is_plain { written.clone() } else { self.call(self.checked_agent, written.clone()) }
    }

    /// The `def` that gives the strategy's value for a cell of a variable, by the cell's place in it from 0.
    fn rules_for(&mut self, variable: usize) -> usize {
        if let Some(&def) = self.rules.get(&variable) {
            return def;
        }
        let (first, width) = (self.program.variables[variable].slot, self.program.variables[variable].ty.width());
        let def = self.define(range(0, width - 1), |this, cell| {
            let strategy = &this.program.strategies[this.about.strategy];
            let from = |slot: Slot| strategy.rules.partition_point(|rule| rule.slot < slot);
            let part = |array: Expr, value: Expr| {
                let (length, span) = (array.width, array.span);
                Expr::new(Node::Element(array.into(), vec![Index { value, length, stride: 1 }]), 1, span)
            };
            let arms = strategy.rules[from(first)..from(first + width)].iter().map(|rule| {
                let (low, high) =
                    (this.number(rule.slot - first), this.number(rule.slot - first + rule.value.width - 1));
                if rule.value.width == 1 {
                    return (this.equal(cell.clone(), low), rule.value.clone());
                }
                let covers = vec![this.at_most(low.clone(), cell.clone()), this.at_most(cell.clone(), high)];
                let past_low = this.arithmetic(cell.clone(), Operator::Subtract, low);
                let position = this.arithmetic(past_low, Operator::Add, this.number(1));
                (this.fold(Fold::Forall, covers), part(rule.value.clone(), position))
            });
            // A cell with no rule is a fault, at the strategy's name.
            let zero = Expr::new(Node::Number(Word::ZERO), 1, strategy.span);
            this.scalar(Node::If(arms.collect(), part(zero.clone(), zero).into()))
        });
        self.rules.insert(variable, def);
        def
    }

    /// How many cells of its variable come before a place.
    pub fn offset(&self, place: &Place) -> Expr {
        let fixed = self.number(place.slot - self.program.variables[place.variable].slot);
        place.indices.iter().fold(fixed, |sum, Index { value, stride, .. }| {
            let before = self.arithmetic(value.clone(), Operator::Subtract, self.number(1));
            self.arithmetic(sum, Operator::Add, self.arithmetic(before, Operator::Multiply, self.number(*stride)))
        })
    }

    /// The strategy's move for a place.
    pub fn prescribed(&mut self, place: &Place) -> Expr {
        let (def, offset) = (self.rules_for(place.variable), self.offset(place));
        if place.width == 1 {
            return Expr { span: place.span, ..self.call(def, offset) };
        }
        let binder = Binder { slot: self.allocate(1), low: self.number(0), high: self.number(place.width - 1) };
        let cell = self.call(def, self.arithmetic(offset, Operator::Add, self.local(binder.slot)));
        Expr::new(Node::Array(Items::Each(binder.into(), cell.into())), place.width, place.span)
    }

    /// A `choose` in which each move has the strategy's prescription. `binds` is given the mover's agent.
    pub fn prescribing(&mut self, clauses: &[Items<Move>], binds: impl Fn(&Self, Expr) -> Option<Expr>) -> Action {
        let mut with_rule = |one: &Move| {
            let (agent, value) = (self.agent(&one.agent), self.prescribed(&one.place));
            let prescription = Prescription { value, binds: binds(self, agent.clone()) };
            Move { agent, prescription: Some(prescription.into()), ..one.clone() }
        };
        Action::Choose(clauses.iter().map(|clause| with_items(clause, &mut with_rule)).collect())
    }

    fn prescribe_everywhere(&mut self, binds: impl Fn(&Self, Expr) -> Option<Expr>) {
        for number in 0..self.program.statements.len() {
            if let Action::Choose(clauses) = self.program.statements[number].action.clone()
                && draw_of(&clauses).is_none()
            {
                self.program.statements[number].action = self.prescribing(&clauses, &binds);
            }
        }
    }

    /// The claim is `every F`: whatever the others may do is an equilibrium.
    pub fn guarantee(&mut self) {
        self.prescribe_everywhere(|this, agent| Some(this.call(this.concerned, agent)));
        self.program.make_careless();
    }

    /// The claim is `some true`. The worst value does not meet that, though the strategy may be an equilibrium that has
    /// it. So one more agent may stop the game before it starts, with an outcome that is proper.
    pub fn equilibrium(&mut self) {
        self.prescribe_everywhere(|_, _| None);
        if !(self.program.endless_worst && self.program.has_loops()) {
            return;
        }
        let outcomes = self.program.variables.iter().filter(|variable| variable.role == Role::Outcome);
        let is_first = |Variable { slot, ty, .. }: &Variable| {
            self.equal(Expr::new(Node::Load(*slot, Vec::new()), ty.width(), self.span), self.first_value(ty))
        };
        let all_first = self.fold(Fold::Forall, outcomes.map(is_first).chain([self.number(1)]).collect());
        let (mechanism, stopper) = (self.program.statements.len() - 1, self.add_agent(vec![self.number(0)]));
        let stopped = self.declare("stopped", Role::Var, truth_values());
        let (stop, otherwise) = (self.choose(&stopped, stopper, None), self.block(Vec::new()));
        let conditions = vec![self.not(self.read(&stopped))];
        let play = self.statement(Action::If { conditions, branches: vec![mechanism, otherwise] });
        self.block(vec![stop, play]);
        let post = std::mem::take(&mut self.program.post);
        self.program.post = Expr { span: post.span, ..self.either(self.read(&stopped), all_first, post) };
    }
}

impl Program {
    /// Leaves no agent caring about anything, not even that play ends.
    pub fn make_careless(&mut self) {
        self.careless = self.agents;
        self.preferences.fill(Preference { keys: vec![Expr::default()], order: Order::Key(0) });
    }
}
