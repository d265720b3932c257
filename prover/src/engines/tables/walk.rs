//! Replays a path through the graph from the start state, to put it into words.

use super::cases::Roots;
use super::graph::{Arena, Node, Target};
use super::obstacle::{Obstacle, Setback};
use super::outcomes::{Outcome, WORST};
use crate::evaluate::env::{Run, Stop};
use crate::evaluate::menus::{Menu, Menus};
use crate::evaluate::places;
use crate::messages::diagnostic::Diagnostic;
use crate::messages::words;
use crate::messages::words::agent_name;
use mpl_cert_format::program::{Action, Items, Program, Role, Span};
use std::collections::{BTreeSet, VecDeque};

/// The profiles played at some nodes, one after another.
pub type Path = Vec<(Node, usize)>;

impl<'p> Arena<'p> {
    /// A shortest path from one of the roots to a node that `is_goal` accepts, with the root's position.
    pub fn path_to(&self, roots: &[Target], mut is_goal: impl FnMut(Node) -> bool) -> Option<(usize, Path, Node)> {
        #[derive(Clone, Copy)]
        enum Reached {
            Not,
            AsRoot(u32),
            From(Node, u32),
        }
        let (mut reached, mut queue) = (vec![Reached::Not; self.graph.len()], VecDeque::new());
        let mut visit = |queue: &mut VecDeque<Node>, target: &Target, how| {
            if let Some(node) = target.node().filter(|&node| matches!(reached[node as usize], Reached::Not)) {
                reached[node as usize] = how;
                queue.push_back(node);
            }
        };
        roots.iter().zip(0..).for_each(|(target, root)| visit(&mut queue, target, Reached::AsRoot(root)));
        let goal = loop {
            let node = queue.pop_front()?;
            if is_goal(node) {
                break node;
            }
            if (node as usize) < self.graph.explored() {
                self.graph
                    .edges(node)
                    .iter()
                    .zip(0..)
                    .for_each(|(target, profile)| visit(&mut queue, target, Reached::From(node, profile)));
            }
        };
        let (mut path, mut node) = (Path::new(), goal);
        while let Reached::From(before, profile) = reached[node as usize] {
            path.push((before, profile as usize));
            node = before;
        }
        path.reverse();
        let Reached::AsRoot(root) = reached[node as usize] else { return None };
        Some((root as usize, path, goal))
    }

    pub fn span_of(&self, node: Node) -> Span {
        self.plan.program.statements[self.plan.game.cuts[self.graph.state(node).0].statement].span
    }

    /// The menus of a node, whose state the memory must hold.
    pub fn menus_at(&mut self, node: Node) -> Run<Menus<'p>> {
        let mut menus = Menus::default();
        self.plan.tables[self.graph.state(node).0].choice.menus(self.plan.program, &mut self.env, &mut menus)?;
        Ok(menus)
    }

    /// Plays a profile, and says what each mover does.
    pub fn narrate(&mut self, menus: &Menus, profile: usize) -> Vec<String> {
        let program = self.plan.program;
        menus.play(&mut self.env, profile);
        let one = |menu: &Menu| {
            let mover =
                if menus.is_draw() { "chance draws".into() } else { agent_name(program, menu.agent) + " chooses" };
            format!("{mover} {}", places::with_value(program, &self.env.memory, menu.cells))
        };
        menus.movers.iter().map(one).collect()
    }

    /// Plays a path from the start of a case, and says what is done at each choice. The memory is left where the
    /// path ends, or where a fault stops it.
    pub fn replay(&mut self, roots: &Roots, case: usize, path: &[(Node, usize)]) -> Vec<String> {
        let (plan, mut moves) = (self.plan, Vec::new());
        let mut play = || -> Run<()> {
            self.env.restart_work();
            self.restart(&roots.cells, roots.values(case))?;
            plan.flow.run(&mut self.env, plan.game.root)?;
            for &(node, profile) in path {
                let menus = self.menus_at(node)?;
                let is_told = |menu: &Menu| !places::is_derived(&plan.program.variables[menu.cells[0].variable]);
                let text = self.narrate(&menus, profile).join(", ");
                moves.extend(menus.movers.iter().any(is_told).then_some(text));
                plan.flow.run(&mut self.env, plan.game.cuts[self.graph.state(node).0].next)?;
            }
            Ok(())
        };
        // The only stop on a path that was explored is the fault that it is replayed to show.
        let _ = play();
        moves
    }

    pub fn describe_outcome(&mut self, outcome: Outcome) -> String {
        if outcome == WORST {
            return "endless play".into();
        }
        self.env.write(&self.plan.outcome_cells, self.outcomes.cells(outcome));
        let text = words::variables(self.plan.program, &self.env.memory, |variable| variable.role == Role::Outcome);
        self.env.erase(&self.plan.outcome_cells);
        format!("({text})")
    }

    /// What a stop means, given the moves before it. The memory holds the case.
    pub fn setback(&self, stop: Stop, moves: &[String]) -> Setback {
        match stop {
            Stop::Unset(slot) => Setback::ReadsStart(slot),
            Stop::LongRun(statement) => Setback::LongRun(statement),
            Stop::Unbounded(slot) => Obstacle::Unbounded(slot).into(),
            Stop::Limit(limit) => Obstacle::Limit(limit).into(),
            Stop::Fault(span, message) => {
                let case = words::case(self.plan.program, &self.case());
                let message = about_a_rule(self.plan.program, span, &message).unwrap_or(message);
                let fault = Diagnostic::error(format!("fault: {message}")).label(span, "this is a fault");
                let fault = fault
                    .note_if(!case.is_empty(), format!("in the case {case}"))
                    .note_if(!moves.is_empty(), words::after_moves(moves));
                Obstacle::Fault(Box::new(fault.help("a fault counts in any play, in or out of equilibrium; rule it out with a type, a `where` or an `assume`"))).into()
            }
        }
    }

    /// What a stop of the exploration means.
    pub fn setback_in_play(&mut self, stop: Stop, roots: &Roots) -> Setback {
        let last = self.graph.explored() as Node;
        let found =
            matches!(stop, Stop::Fault(..)).then(|| self.path_to(&roots.targets, |node| node == last)).flatten();
        let Some((case, mut path, _)) = found else { return self.setback(stop, &[]) };
        path.push((last, self.graph.unfinished_profile()));
        let moves = self.replay(roots, case, &path);
        self.env.write(&roots.cells, roots.values(case));
        self.setback(stop, &moves)
    }
}

/// What a fault in the code that a derived game has for a strategy's move means to the strategy's author.
fn about_a_rule(program: &Program, span: Span, message: &str) -> Option<String> {
    let clauses = program.statements.iter().flat_map(|statement| match &statement.action {
        Action::Choose(clauses) => &clauses[..],
        _ => &[],
    });
    let mut moves = clauses.flat_map(Items::as_written).filter(|one| one.prescription.is_some());
    let Some(strategy) = program.strategies.iter().find(|strategy| strategy.span == span) else {
        let is_of_a_move = message.contains("outside its type") && moves.any(|one| one.place.span == span);
        return is_of_a_move.then(|| format!("the strategy's move is outside the menu: {message}"));
    };
    let chosen: BTreeSet<_> = moves.map(|one| one.place.variable).collect();
    let has_rule = |slot| strategy.rules.iter().any(|rule| (rule.slot..rule.slot + rule.value.width).contains(&slot));
    let missing: Vec<_> =
        program.cells.iter().filter(|cell| chosen.contains(&cell.variable) && !has_rule(cell.slot)).collect();
    let names = missing.iter().map(|cell| format!("`{}`", program.cell_name(cell)));
    Some(format!("this strategy has no rule for {}", words::some_of(missing.len(), names)))
}
