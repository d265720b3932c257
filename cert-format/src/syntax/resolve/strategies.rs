//! Named strategies, and what a claim says of one.

use super::Resolver;
use super::names::Origin;
use super::types::Shape;
use crate::number::Word;
use crate::program::{Action, Items, Kind, Program};
use crate::strategies::{About, Rule, Strategy};
use crate::syntax::tree::{self, Class, Name};
use crate::syntax::{Parsed, error};
use std::collections::BTreeMap;

impl<'s> Resolver<'s> {
    pub(super) fn strategy(&mut self, name: Name<'s>, written: &[tree::Rule<'s>]) -> Parsed<()> {
        if self.strategy_names.insert(name.text, self.program.strategies.len()).is_some() {
            return error(name.span, format!("there is a strategy `{}` already; pick another name", name.text));
        }
        let mut rules = Vec::new();
        for rule in written {
            let Some(binder) = &rule.binder else {
                rules.extend(self.rule(rule, None, true)?);
                continue;
            };
            let (low, high) = (self.constant_integer(&binder.low)?, self.constant_integer(&binder.high)?);
            let (Some(first), Some(last)) = (low.small(), high.small()) else {
                return error(binder.low.span, "no array has so many elements");
            };
            // With an empty range it adds nothing, but must be well formed.
            for value in (first..=last.max(first)).filter_map(Word::from_integer) {
                rules.extend(self.rule(rule, Some((binder.name, value)), first <= last)?);
            }
        }
        rules.sort_by_key(|rule: &Rule| rule.slot);
        if let Some(pair) = rules.windows(2).find(|pair| pair[0].slot + pair[0].value.width > pair[1].slot) {
            let cell = self.program.cell_at(pair[1].slot).map(|cell| self.program.cell_name(cell)).unwrap_or_default();
            let later = if pair[0].span.start > pair[1].span.start { pair[0].span } else { pair[1].span };
            return error(later, format!("`{cell}` has a rule in this strategy already; keep exactly one"));
        }
        self.program.strategies.push(Strategy { name: name.text.to_owned(), span: name.span, rules });
        self.program.needs_format_3 = true;
        Ok(())
    }

    /// A rule for one value of its binder. One that does not count is only checked.
    fn rule(
        &mut self,
        written: &tree::Rule<'s>,
        bound: Option<(Name<'s>, Word)>,
        counts: bool,
    ) -> Parsed<Option<Rule>> {
        let in_value = &mut self.scope("a rule", &[Class::Param, Class::Ghost, Class::Var]);
        let in_place = &mut self.scope("the index of a rule", &[]);
        if let Some((name, value)) = bound {
            self.declare_fixed(name, Origin::Local, Shape::scalar(Kind::Int), &[value])?;
        }
        let (place, shape) =
            self.place(in_place, &written.place, Class::Var, "is not a `var`, so a strategy has no rule for it")?;
        let value = self.expr(in_value, &written.value)?.fit(&shape)?;
        if let Some((name, _)) = bound {
            self.forget(name);
        }
        let mut slot = place.slot;
        for index in place.indices.iter().filter(|_| counts) {
            let Some(position) = self.constant_value(&index.value)?[0].position(index.length) else {
                return error(index.value.span, format!("this index is outside 1..{}", index.length));
            };
            slot += position * index.stride;
        }
        Ok(counts.then_some(Rule { slot, value, span: place.span }))
    }

    pub(super) fn about(&mut self, written: &tree::About<'s>) -> Parsed<About> {
        let tree::About { strategy: name, property, agents, excepted } = written;
        let Some(&strategy) = self.strategy_names.get(name.text) else {
            let mut unknown = error(name.span, format!("there is no strategy `{}` before this claim", name.text));
            if let Err(unknown) = &mut unknown {
                unknown.known_names = self.strategy_names.keys().map(|name| name.to_string()).collect();
            }
            return unknown;
        };
        let scope = &mut self.scope("an agent in a claim", &[Class::Param, Class::Ghost]);
        let agents = agents.iter().map(|agent| self.scalar(scope, agent, Kind::Int)).collect::<Parsed<_>>()?;
        Ok(About { strategy, property: *property, agents, excepted: *excepted, may_stop: false, size: 0 })
    }
}

/// Each strategy has rules for just the variables that the mechanism chooses.
pub fn check_rules(program: &Program) -> Parsed<()> {
    let mut chosen = BTreeMap::new();
    for statement in &program.statements {
        if let Action::Choose(moves) = &statement.action {
            let of_agents = moves.iter().flat_map(Items::as_written).filter(|one| one.odds.is_none());
            chosen.extend(of_agents.map(|one| (one.place.variable, false)));
        }
    }
    for strategy in &program.strategies {
        let mut has_rule = chosen.clone();
        for rule in &strategy.rules {
            let variable = program.cell_at(rule.slot).expect("a rule is for a `var`").variable;
            if has_rule.insert(variable, true).is_none() {
                let name = &program.variables[variable].name;
                return error(rule.span, format!("no agent chooses `{name}`, so a strategy has no rule for it"));
            }
        }
        if let Some((&variable, _)) = has_rule.iter().find(|(_, has_rule)| !**has_rule) {
            let name = &program.variables[variable].name;
            return error(strategy.span, format!("this strategy has no rule for `{name}`, which an agent chooses"));
        }
    }
    Ok(())
}
