//! States in words what a verdict on a strategy says, and what each agent must know to follow it.

use crate::reads::{Cells, SHARED, Watch};
use crate::report::{ClaimReport, Flaw, Verdict};
use crate::theorem::line;
use mpl_cert_format::program::{Action, ClaimWording, Items, Move, Node, Program};
use mpl_cert_format::strategies::{About, Property, Strategy};

/// With more agents than this, the words speak of all at once.
const MOST_AGENTS_LISTED: usize = 64;

type GhostsRead = Vec<(String, Vec<String>)>;

pub struct Strategies<'p> {
    program: &'p Program,
    ghosts: Watch,
    /// Whether a play without end would have an outcome.
    may_be_endless: bool,
    /// By strategy, once it is needed.
    ghosts_read: Vec<Option<GhostsRead>>,
}

impl<'p> Strategies<'p> {
    pub fn new(program: &'p Program) -> Self {
        let ghosts = Watch::new(program, |cell| is_ghost(program, program.variables[cell.variable].slot));
        let may_be_endless = program.has_loops() && !program.values_endless_play();
        Strategies { program, ghosts, may_be_endless, ghosts_read: vec![None; program.strategies.len()] }
    }

    pub fn add_to(&mut self, report: &mut ClaimReport, about: &About, wording: &ClaimWording) {
        let program = self.program;
        report.statement.push(line("the strategy is", &program.wording.strategies[about.strategy]));
        let introduction =
            if about.excepted { "the agents in question are all but" } else { "the agents in question are" };
        report.statement.extend(wording.agents.iter().map(|agents| line(introduction, agents)));
        report.statement.push(meaning(&report.verdict, about, program.has_totals));
        if about.property == Property::Yields && self.may_be_endless && matches!(report.verdict, Verdict::Proved { .. })
        {
            report.statement.push("if every outcome meets the formula, this does not say that play ends".into());
        }
        if report.verdict == Verdict::Open || program.ghosts.is_empty() {
            return;
        }
        let known = self.ghosts_read[about.strategy].take();
        let read = known.unwrap_or_else(|| self.by_agent(&program.strategies[about.strategy]));
        let lists = read.iter().map(|(agent, ghosts)| match &ghosts[..] {
            [] => format!("{agent} read none"),
            _ => format!("{agent} may read {}", ghosts.join(", ")),
        });
        let has_pinned = program.settings.iter().any(|setting| is_ghost(program, setting.slot));
        let which = if has_pinned { "the ghost parameters that no setting pins" } else { "the ghost parameters" };
        report.statement.push(format!("of {which}, the rules of {}", lists.collect::<Vec<_>>().join("; those of ")));
        report.ghosts_read.clone_from(&read);
        self.ghosts_read[about.strategy] = Some(read);
    }

    fn by_agent(&self, strategy: &Strategy) -> GhostsRead {
        let program = self.program;
        let of_rules: Vec<_> = strategy.rules.iter().map(|rule| self.ghosts.read_by([&rule.value])).collect();
        let mut known = foldhash::HashMap::default();
        let mut at = |slot: usize, width: usize| -> Cells {
            let first = strategy.rules.partition_point(|rule| rule.slot + rule.value.width <= slot);
            let end = strategy.rules.partition_point(|rule| rule.slot < slot + width);
            *known
                .entry((first, end))
                .or_insert_with(|| of_rules[first..end.max(first)].iter().fold(0, |set, own| set | own))
        };
        if program.agents > MOST_AGENTS_LISTED {
            return vec![("any agent".into(), self.names(at(0, program.memory.words.len())))];
        }
        let mut read = vec![0; program.agents];
        for statement in &program.statements {
            let Action::Choose(moves) = &statement.action else { continue };
            for one in moves.iter().flat_map(Items::as_written).filter(|one| one.odds.is_none()) {
                for (agent, own) in read.iter_mut().enumerate() {
                    *own |= cells_chosen(one, agent, program.agents).map_or(0, |(slot, width)| at(slot, width));
                }
            }
        }
        let name = |agent: usize| {
            program.agent_names.get(agent).map_or(format!("agent {}", agent + 1), |name| format!("{name:.40}"))
        };
        read.into_iter().enumerate().map(|(agent, own)| (name(agent), self.names(own))).collect()
    }

    fn names(&self, set: Cells) -> Vec<String> {
        let mut names: Vec<_> =
            self.ghosts.members(set).map(|cell| format!("{:.60}", self.program.cell_name(cell))).collect();
        if set & SHARED != 0 {
            names.push("any that is declared later".into());
        }
        names
    }
}

fn is_ghost(program: &Program, slot: usize) -> bool {
    program.ghosts.binary_search(&slot).is_ok()
}

/// The first and the number of the cells that an agent, from 0, may choose in a move.
fn cells_chosen(Move { place, agent: mover, .. }: &Move, agent: usize, agents: usize) -> Option<(usize, usize)> {
    if matches!(mover.node, Node::Number(number) if number.position(agents) != Some(agent)) {
        return None;
    }
    let Some(index) = place.indices.first() else { return Some((place.slot, place.width)) };
    match (&index.value.node, &mover.node) {
        // As in `choose bid[turn] by turn`.
        (Node::Load(one, inside), Node::Load(other, outside)) if one == other && inside.len() + outside.len() == 0 => {
            (agent < index.length).then(|| (place.slot + agent * index.stride, index.stride))
        }
        _ => Some((place.slot, index.length * index.stride)),
    }
}

fn meaning(verdict: &Verdict, about: &About, has_totals: bool) -> String {
    let (agent, agents) =
        if about.agents.is_empty() { ("agent", "all") } else { ("agent in question", "these agents") };
    let play = match &about.agents[..] {
        [] => "play in which all follow the strategy".to_owned(),
        _ => format!("play in which {agents} follow the strategy, whatever the others do,"),
    };
    let others = if about.agents.is_empty() { "" } else { " pure strategies of the others" };
    let in_expectation = if has_totals { ", in expectation" } else { "" };
    let luck = if has_totals { ", whatever chance does" } else { "" };
    match (verdict, about.property) {
        (Verdict::Open, _) => "the certificate says nothing about it".into(),
        (Verdict::Proved { .. }, Property::Yields) if has_totals => {
            let against = if others.is_empty() { "" } else { ", against any" };
            format!(
                "if {agents} follow the strategy{against}{others}, there is an expected outcome, and all that it may be meets the formula"
            )
        }
        (Verdict::Refuted { .. }, Property::Yields) if has_totals => {
            let against = if others.is_empty() { "" } else { ", against some" };
            format!(
                "if {agents} follow the strategy{against}{others}, there is no expected outcome, or it may break the formula"
            )
        }
        (Verdict::Proved { .. }, Property::Equilibrium) => {
            "the strategy is a subgame-perfect equilibrium; where several outcomes are allowed, the designer picks"
                .into()
        }
        (Verdict::Refuted { .. }, Property::Equilibrium) => "the strategy is no subgame-perfect equilibrium".into(),
        (Verdict::Proved { .. }, Property::Dominant) => format!(
            "from the start, the strategy is at least as good for each {agent} as any other, whatever pure strategies the others have{in_expectation}"
        ),
        (Verdict::Refuted { .. }, Property::Dominant) => format!(
            "for some {agent} and some pure strategies of the others, the strategy is not at least as good as another{in_expectation}"
        ),
        (Verdict::Proved { .. }, Property::ObviouslyDominant) => format!(
            "wherever an {agent} might first leave the strategy, all that can come of following is at least as good for it as all that can come of leaving{luck}"
        ),
        (Verdict::Refuted { .. }, Property::ObviouslyDominant) => format!(
            "where some {agent} might first leave the strategy, not all that can come of following is at least as good for it as all that can come of leaving"
        ),
        (Verdict::Proved { .. }, Property::Yields) => {
            format!("each {play} has an outcome, and all that it may have meet the formula")
        }
        (Verdict::Refuted { flaw, .. }, Property::Yields) => {
            let how = match flaw {
                Flaw::OneBreaks => "may have an outcome that breaks the formula",
                Flaw::Endless => "never ends",
                _ => "has no outcome, or may have one that breaks the formula",
            };
            format!("some play in which {agents} follow the strategy {how}")
        }
    }
}
