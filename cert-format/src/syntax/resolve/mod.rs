//! From the tree to a program: looks up names, checks types, and works out constants.
//!
//! Declarations are taken in order, so a name is known only after its declaration.

mod calls;
mod declarations;
mod expressions;
mod finals;
mod linearity;
mod names;
mod statements;
mod strategies;
mod totals;
mod types;

use super::tree::File;
use super::{Evaluate, Parsed, error, past_limit, tokens};
use crate::budget::{Budget, Reservation};
use crate::limits::{Limit, Limits};
use crate::number::{Numbers, Word};
use crate::program::{Binder, Expr, Preference, Program, Slot, Span};
use names::{Meaning, Signature};
use std::collections::BTreeMap;
use std::ops::Range;

/// The declarations that a file needs, with an example of each.
const NEEDED: [(&str, &str); 3] =
    [("agents", "agents 2;"), ("mechanism", "mechanism name { ... }"), ("post", "post o == 0;")];

/// With the slack of growing lists.
const BYTES_PER_NODE: usize = 2 * size_of::<Expr>();

pub fn file<'s>(
    file: File<'s>,
    source: &'s str,
    settings: &'s [(String, String)],
    most_nodes: usize,
    budget: &Budget,
    evaluate: Evaluate,
) -> Parsed<Program> {
    let mut resolver = Resolver {
        program: Program { has_totals: totals::are_in(&file), ..Program::default() },
        source,
        totals: Default::default(),
        binders: Vec::new(),
        names: Default::default(),
        signatures: Vec::new(),
        locals: Vec::new(),
        preferences: Vec::new(),
        single_declarations: BTreeMap::new(),
        claim_names: Default::default(),
        strategy_names: Default::default(),
        settings: settings.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect(),
        nodes_left: most_nodes,
        room: budget.empty_reservation(),
        limits: *budget.limits(),
        evaluate,
    };
    if resolver.settings.len() < settings.len() {
        return error(Span::default(), "--set names something twice; keep one value");
    }
    resolver.program.memory.numbers = Numbers::new(budget);
    for declaration in file.declarations {
        resolver.declaration(&declaration)?;
    }
    resolver.finish(file.end)
}

struct Resolver<'s> {
    program: Program,
    source: &'s str,
    totals: totals::Notes<'s>,
    /// The binders around the present expression, if that is in a claim's formula.
    binders: Vec<(&'s str, Binder)>,
    names: foldhash::HashMap<&'s str, Meaning>,
    /// One for each of the program's defs.
    signatures: Vec<Signature<'s>>,
    /// The slots of arguments and binders.
    locals: Vec<Range<Slot>>,
    preferences: Vec<AgentPreference>,
    /// The declarations that may stand only once, by keyword.
    single_declarations: BTreeMap<&'s str, Span>,
    claim_names: foldhash::HashSet<&'s str>,
    strategy_names: foldhash::HashMap<&'s str, usize>,
    /// The settings that no declaration has taken yet.
    settings: BTreeMap<&'s str, &'s str>,
    /// Some parts of the tree stand in the program more than once, so it has a bound of its own.
    nodes_left: usize,
    /// For the program's nodes and cells.
    room: Reservation,
    limits: Limits,
    evaluate: Evaluate,
}

/// A `prefer` may come before `agents`, so its agent is checked at the end.
struct AgentPreference {
    agent: Word,
    span: Span,
    preference: Preference,
}

impl<'s> Resolver<'s> {
    /// The tokens of a part of the source. Two parts are written alike if these are the same.
    fn tokens_in(&mut self, span: Span) -> Parsed<Vec<&'s str>> {
        let tokens = tokens::split(&self.source[span.range()], self.nodes_left, &mut self.room)?;
        Ok(tokens.iter().map(|token| token.text).collect())
    }

    fn past<T>(&self, span: Span, limit: Limit) -> Parsed<T> {
        Err(past_limit(span, limit, &self.limits))
    }

    fn count_nodes(&mut self, nodes: usize, span: Span) -> Parsed<()> {
        if nodes > self.nodes_left {
            return self.past(span, Limit::Cells);
        }
        self.nodes_left -= nodes;
        self.reserve(nodes * BYTES_PER_NODE, span)
    }

    fn reserve(&mut self, bytes: usize, span: Span) -> Parsed<()> {
        self.room.grow_by(bytes).or_else(|limit| self.past(span, limit))
    }

    fn finish(mut self, end: Span) -> Parsed<Program> {
        if let Some(name) = self.settings.keys().next() {
            let message = format!("--set: `{name}` is not a constant or a parameter of this file");
            return self.unknown(Span::default(), message);
        }
        for (keyword, example) in NEEDED {
            let may_be_left_out = keyword == "post" && self.totals.first_earning.is_some();
            if !self.single_declarations.contains_key(keyword) && !may_be_left_out {
                return error(end, format!("the file has no `{keyword}`; add one, such as `{example}`"));
            }
        }
        self.program.preferences = self.one_preference_for_each_agent()?;
        if self.program.has_totals {
            self.finish_totals()?;
        }
        strategies::check_rules(&self.program)?;
        // Working out constants has left values in these.
        for slot in self.locals.into_iter().flatten() {
            self.program.memory.words[slot] = Word::unset(slot);
        }
        self.program.room = self.room.into();
        Ok(self.program)
    }

    fn one_preference_for_each_agent(&mut self) -> Parsed<Vec<Preference>> {
        let (agents, mut by_agent) = (self.program.agents, BTreeMap::new());
        for AgentPreference { agent, span, preference } in self.preferences.drain(..) {
            let Some(position) = agent.position(agents) else {
                return error(span, format!("there is no such agent; the agents are 1..{agents}"));
            };
            if by_agent.insert(position + 1, preference).is_some() {
                return error(span, format!("agent {} has a `prefer` already; keep exactly one", position + 1));
            }
        }
        if let Some(agent) = (1..=agents).find(|agent| !by_agent.contains_key(agent)) {
            let name = self.program.agent_names.get(agent - 1).cloned().unwrap_or(agent.to_string());
            let message = format!("agent {name} has no `prefer`; add `prefer {name} by ...;`");
            return error(self.single_declarations["agents"], message);
        }
        Ok(by_agent.into_values().collect())
    }
}
