//! What stands at the end of a move: the outcomes that it leads to, and what they pay.

use crate::engines::tables::graph::Arena;
use crate::engines::tables::outcomes::{Outcome, WORST};
use crate::messages::words::{self, agent_name};
use mpl_cert_format::program::{Expr, Node, Preference, Program, Role, Variable};
use mpl_check::values::{as_source, values_of};

pub const NO_OUTCOME: &str = "no outcome";

pub struct Label {
    /// With the names of the outcome variables.
    pub named: String,
    /// For a drawing: a line for each outcome, with its payoffs and no names.
    pub lines: Vec<String>,
}

impl Label {
    pub fn plain(text: &str) -> Label {
        Label { named: text.into(), lines: vec![text.into()] }
    }

    /// `count` outcomes, of which `first` has the first few, with names and without.
    pub fn either(count: usize, first: impl Iterator<Item = (String, String)>) -> Label {
        let (mut named, mut lines): (Vec<_>, Vec<_>) = first.unzip();
        if count > lines.len() {
            let more = format!("{} more", count - lines.len());
            named.push(more.clone());
            lines.push(more);
        }
        lines.iter_mut().skip(1).for_each(|line| line.insert_str(0, "or "));
        if count == 0 { Label::plain(NO_OUTCOME) } else { Label { named: named.join(" or "), lines } }
    }

    pub fn of(arena: &mut Arena, outcomes: &[Outcome]) -> Label {
        const MOST_LISTED: usize = 3;
        let first = outcomes.iter().take(MOST_LISTED);
        Label::either(outcomes.len(), first.map(|&outcome| (arena.describe_outcome(outcome), short(arena, outcome))))
    }
}

/// How to read the lines of a label.
pub struct Legend {
    /// The outcome variables, in order.
    pub outcomes: String,
    /// A sentence.
    pub payoffs: String,
}

impl Legend {
    pub fn of(program: &Program) -> Legend {
        let agents = (0..program.agents).map(|agent| agent_name(program, agent));
        let payoffs = match payoff_variables(program) {
            Some(names) => {
                let each = names.iter().zip(agents).map(|(name, agent)| format!("{name} to {agent}"));
                format!("The payoffs are {}.", words::some_of(program.agents, each))
            }
            None => {
                let has_keys = program.preferences.iter().any(|preference| preference.keys.len() > 1);
                let keys = if has_keys { "; square brackets hold the parts of a lex or all order" } else { "" };
                format!("After “pays” come the payoffs to {}{keys}.", words::some_of(program.agents, agents))
            }
        };
        let names: Vec<_> = outcome_variables(program).map(|variable| variable.name.as_str()).collect();
        Legend { outcomes: names.join(", "), payoffs }
    }
}

fn outcome_variables(program: &Program) -> impl Iterator<Item = &Variable> {
    program.variables.iter().filter(|variable| variable.role == Role::Outcome)
}

/// The name of each agent's payoff, if all payoffs are outcome variables, which a label shows anyway.
fn payoff_variables(program: &Program) -> Option<Vec<String>> {
    let name = |preference: &Preference| match &preference.keys[..] {
        [Expr { node: Node::Load(slot, indices), .. }] if indices.is_empty() => {
            program.cell_at(*slot).filter(|cell| cell.role == Role::Outcome).map(|cell| program.cell_name(cell))
        }
        _ => None,
    };
    program.preferences.iter().map(name).collect()
}

/// What an outcome pays each agent, unless its own values say so.
pub fn payoffs(arena: &Arena, outcome: Outcome) -> Option<Vec<String>> {
    let program = arena.plan.program;
    let payoff = |agent| match arena.outcomes.keys(outcome, agent) {
        [only] => arena.env.show(*only),
        keys => format!("[{}]", keys.iter().map(|&key| arena.env.show(key)).collect::<Vec<_>>().join(", ")),
    };
    (outcome != WORST && payoff_variables(program).is_none()).then(|| (0..program.agents).map(payoff).collect())
}

/// An outcome without the names of its variables.
pub fn short(arena: &mut Arena, outcome: Outcome) -> String {
    if outcome == WORST {
        return arena.describe_outcome(outcome);
    }
    let tuple = |parts: Vec<String>| if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) };
    arena.env.write(&arena.plan.outcome_cells, arena.outcomes.cells(outcome));
    let values = values_of(arena.plan.program, &arena.env.memory, outcome_variables(arena.plan.program));
    arena.env.erase(&arena.plan.outcome_cells);
    let text = tuple(values.values().map(as_source).collect());
    match payoffs(arena, outcome) {
        Some(payoffs) => format!("{text} pays {}", tuple(payoffs)),
        None => text,
    }
}
