//! The derived game of `dominant` and `obviously dominant`. The claim about it is `no leaves`.
//!
//! The source's agents are careless, so they may do anything. They pick an agent, and play with it bound to the strategy
//! until it tries another move. Then a *judge*, who has that agent's order and on a tie prefers the strategy, says
//! whether the other move stands. So `leaves` is an equilibrium outcome just if leaving can be better than following.

use super::Property;
use super::building::{Builder, range, truth_values, with_items};
use crate::number::Operator;
use crate::program::*;

/// The stages of a play.
const BEFORE: usize = 0;
const TRYING: usize = 1;
pub const FOLLOWING: usize = 2;
pub const LEFT: usize = 3;

/// What one copy of the mechanism is built from.
struct Copy<'c> {
    source: &'c [Statement],
    agent: usize,
    judge: usize,
    stage: &'c Place,
    leaves: &'c Place,
    /// Under `endless any`: the agent who may stop play, and the variable that says so.
    stop: Option<&'c (usize, Place)>,
}

impl Builder<'_> {
    pub fn dominance(&mut self) {
        let (source, orders) = (std::mem::take(&mut self.program.statements), self.program.preferences.clone());
        self.program.make_careless();
        let mut judged = Vec::new();
        for (agent, Preference { keys, order }) in (1..).zip(&orders) {
            judged.extend(total_orders(order, keys.len()).into_iter().map(|ranking| (agent, keys, ranking)));
        }
        let picked = self.declare("judge", Role::Var, range(1, judged.len()));
        let stage = self.declare("stage", Role::Var, range(BEFORE, LEFT));
        let has_totals = self.program.has_totals;
        let ty = if has_totals { Type { domain: Domain::REAL, ..truth_values() } } else { truth_values() };
        let leaves = self.declare("leaves", Role::Outcome, ty);
        let mut judges = Vec::new();
        for (_, keys, ranking) in &judged {
            let stays = self.arithmetic(self.number(0), Operator::Subtract, self.read(&leaves));
            judges.push(self.add_agent(ranking.iter().map(|&key| keys[key].clone()).chain([stays]).collect()));
        }
        let span = self.program.post.span;
        let mut post = std::mem::take(&mut self.program.post).into_conjuncts();
        let stop = self.about.may_stop.then(|| self.add_stopper(&mut post));
        // With totals, play need not end, so `leaves` is earned.
        post.push(self.equal(self.read(&leaves), if has_totals { self.number(0) } else { self.is(&stage, LEFT) }));
        self.program.post = Expr { span, ..self.fold(Fold::Forall, post) };
        self.program.claims[self.claim].formula =
            if has_totals { self.not(self.at_most(self.read(&leaves), self.number(0))) } else { self.read(&leaves) };

        let conditions: Vec<_> = (1..=judged.len()).map(|position| self.is(&picked, position)).collect();
        let on_offer = conditions.iter().zip(&judged).map(|(is_picked, (agent, ..))| {
            self.fold(Fold::Forall, vec![is_picked.clone(), self.call(self.concerned, self.number(*agent))])
        });
        let pick = self.choose(&picked, 1, Some(self.fold(Fold::Exists, on_offer.collect())));
        let mut branches = Vec::new();
        for (&(agent, ..), judge) in judged.iter().zip(judges) {
            let copy = Copy { source: &source, agent, judge, stage: &stage, leaves: &leaves, stop: stop.as_ref() };
            branches.push(self.copy(&copy, source.len() - 1));
        }
        let play = self.statement(Action::If { conditions: conditions[..judged.len() - 1].to_vec(), branches });
        self.block(vec![pick, play]);
    }

    /// Under `endless any` an endless play may be given any outcome, but must not be given `leaves`. So the derived
    /// game gets `endless worst`, and an agent who may stop play with any outcome, and likes that only more than the
    /// worst value.
    fn add_stopper(&mut self, post: &mut Vec<Expr>) -> (usize, Place) {
        self.program.endless_worst = true;
        let stopped = self.declare("stopped", Role::Var, truth_values());
        let cut_short = self.declare("cut short", Role::Outcome, truth_values());
        let as_written = self.fold(Fold::Forall, std::mem::take(post));
        post.push(self.either(self.read(&stopped), self.number(1), as_written));
        post.push(self.equal(self.read(&cut_short), self.read(&stopped)));
        let goes_on = self.arithmetic(self.number(0), Operator::Subtract, self.read(&cut_short));
        (self.add_agent(vec![goes_on]), stopped)
    }

    fn copy(&mut self, copy: &Copy, number: usize) -> usize {
        let Statement { action, span, .. } = &copy.source[number];
        let goes_on = copy.stop.map(|(_, stopped)| self.not(self.read(stopped)));
        let mut action = action.clone();
        match &mut action {
            Action::Skip | Action::Assign(..) | Action::Accrue(Accrual::Earn, _) => {}
            // So that the derived game fades, `leaves` gets each factor of the first outcome variable.
            Action::Accrue(Accrual::Discount, clauses) => {
                let first = self.program.variables.iter().position(|variable| variable.role == Role::Outcome);
                for mut items in clauses.clone() {
                    if items.as_written().first().map(|clause| clause.place.variable) == first {
                        items.as_written_mut().iter_mut().for_each(|clause| clause.place = copy.leaves.clone());
                        clauses.push(items);
                    }
                }
            }
            // For obvious dominance, chance may do anything: it is agent 1, who is careless.
            Action::Choose(clauses) if draw_of(clauses).is_some() => {
                if self.about.property == Property::ObviouslyDominant {
                    clauses[0].as_written_mut()[0].odds = None;
                }
            }
            Action::Block(parts) => {
                for part in parts {
                    *part = self.copy(copy, *part);
                    if let Some(goes_on) = &goes_on {
                        *part = self.only_if(goes_on.clone(), *part);
                    }
                }
            }
            Action::If { branches, .. } => branches.iter_mut().for_each(|branch| *branch = self.copy(copy, *branch)),
            Action::While { condition, body, .. } => {
                *body = self.copy(copy, *body);
                if let Some(goes_on) = goes_on {
                    *condition = self.fold(Fold::Forall, vec![goes_on, condition.clone()]);
                }
            }
            Action::Choose(clauses) => {
                self.span = *span;
                return self.choice(copy, clauses);
            }
        }
        self.program.add_statement(action, *span)
    }

    /// What stands in place of a `choose`.
    fn choice(&mut self, copy: &Copy, clauses: &[Items<Move>]) -> usize {
        let &Copy { agent, stage, .. } = copy;
        let is_own = |this: &Self, mover: Expr| this.equal(mover, this.number(agent));
        let moves_in = |clause| {
            self.scalar(Node::Fold(Fold::Exists, with_items(clause, |one: &Move| is_own(self, one.agent.clone()))))
        };
        let moves_in: Vec<_> = clauses.iter().map(moves_in).collect();

        let may_try = vec![self.is(stage, BEFORE), self.fold(Fold::Exists, moves_in.clone())];
        let tries = self.choose(stage, 1, Some(self.at_most(self.read(stage), self.number(TRYING))));
        let first = self.only_if(self.fold(Fold::Forall, may_try), tries);

        let as_before = self.prescribing(clauses, |this, mover| {
            Some(this.fold(Fold::Forall, vec![this.not(this.is(stage, LEFT)), is_own(this, mover)]))
        });
        let as_before = self.statement(as_before);
        let mut branches = vec![self.block(vec![as_before])];
        for clause in clauses {
            branches.push(self.trial(copy, clauses, clause));
        }
        let mut conditions = vec![self.not(self.is(stage, TRYING))];
        conditions.extend(moves_in.into_iter().take(clauses.len() - 1));
        let second = self.statement(Action::If { conditions, branches });
        self.block(vec![first, second])
    }

    /// The agent, which is a mover of this clause, tries another move.
    fn trial(&mut self, copy: &Copy, clauses: &[Items<Move>], clause: &Items<Move>) -> usize {
        let &Copy { agent, judge, stage, .. } = copy;
        let is_obvious = self.about.property == Property::ObviouslyDominant;
        let Move { place, varies, .. } = &clause.as_written()[0];
        let Variable { slot, ref ty, .. } = self.program.variables[place.variable];
        let of_a_place = Type { lengths: vec![place.width], domain: ty.domain, enumeration: None };
        let (length, stride) = (ty.width() / place.width, place.width);
        let at = self.declare("place", Role::Var, range(1, length));
        let rule = self.declare("rule", Role::Var, of_a_place);
        let offsets = with_items(clause, |one| {
            self.either(self.equal(one.agent.clone(), self.number(agent)), self.offset(&one.place), self.number(0))
        });
        let before = self.arithmetic(self.scalar(Node::Fold(Fold::Sum, offsets)), Operator::Div, self.number(stride));
        let position = self.arithmetic(before, Operator::Add, self.number(1));
        // The choice may change what the position and the rule read, so they are noted first. A position that reads no
        // `var` is used as it is, which keeps the terms of the other movers' cells the same whatever the ruling.
        let value = if *varies { self.read(&at) } else { position.clone() };
        let own = Place { slot, indices: vec![Index { value, length, stride }], ..place.clone() };
        let prescribed = self.prescribed(&own);
        let mut parts = vec![self.assign(&at, position), self.assign(&rule, prescribed)];
        // Here the others may move differently after the two rulings, and for `dominant` they have moved already.
        if is_obvious {
            let either = self.fold(Fold::Exists, vec![self.is(stage, FOLLOWING), self.is(stage, LEFT)]);
            parts.push(self.choose(stage, judge, Some(either)));
        }
        let choice = self.prescribing(clauses, |this, mover| {
            Some(this.fold(Fold::Forall, vec![this.is(stage, FOLLOWING), this.equal(mover, this.number(agent))]))
        });
        parts.push(self.statement(choice));

        let follows = self.assign(stage, self.number(FOLLOWING));
        let mut branches = vec![self.block(vec![follows])];
        let mut ruling = Vec::new();
        if !is_obvious {
            ruling.push(self.choose(stage, judge, Some(self.at_most(self.number(FOLLOWING), self.read(stage)))));
            let taken_back = self.assign(&own, self.read(&rule));
            ruling.push(self.only_if(self.is(stage, FOLLOWING), taken_back));
        }
        branches.push(self.block(ruling));
        let conditions = vec![self.equal(self.read(&own), self.read(&rule))];
        parts.push(self.statement(Action::If { conditions, branches }));
        if self.program.has_totals {
            let clause = Clause { place: copy.leaves.clone(), value: self.number(1) };
            let earn = self.statement(Action::Accrue(Accrual::Earn, vec![Items::List(vec![clause])]));
            parts.push(self.only_if(self.is(stage, LEFT), earn));
        }
        parts.extend(copy.stop.map(|(stopper, stopped)| self.choose(stopped, *stopper, None)));
        self.block(parts)
    }
}

/// Lexicographic orders, each as a list of keys, such that an outcome is at least as good as another in `order` just if
/// it is in all of these. There is one for each key, which comes as early in it as `lex` allows; repeats are left out.
pub fn total_orders(order: &Order, keys: usize) -> Vec<Vec<usize>> {
    fn leading(order: &Order, key: usize) -> Vec<usize> {
        match order {
            Order::Key(own) => vec![*own],
            Order::Lex(parts) => parts.iter().flat_map(|part| leading(part, key)).collect(),
            Order::All(parts) => {
                let mut parts: Vec<_> = parts.iter().map(|part| leading(part, key)).collect();
                parts.sort_by_key(|part| !part.contains(&key));
                parts.concat()
            }
        }
    }
    let mut seen = std::collections::BTreeSet::new();
    (0..keys).map(|key| leading(order, key)).filter(|ranking| seen.insert(ranking.clone())).collect()
}
