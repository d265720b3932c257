//! Reads the plays that refute a claim about a strategy off the solved graph of a finite case.

use super::lines::{Chooser, Counterplay, Ending, Line, Step, agent_of_judge, of_source};
use crate::engines::tables::cases::{Roots, with_plan};
use crate::engines::tables::components::Components;
use crate::engines::tables::graph::{Arena, Node, Target};
use crate::engines::tables::outcomes::{Outcome, Set, WORST};
use crate::engines::tables::refute::explore_case;
use crate::engines::tables::solve::{Solution, deviations, prescribed_profile};
use crate::engines::tables::walk::Path;
use crate::evaluate::case::Case;
use crate::evaluate::env::Env;
use mpl_cert_format::program::{Claim, Program};
use mpl_cert_format::strategies::Property;

/// `derived` is the game of the claim, and `source` the one that it was derived from.
pub fn find(source: &Program, derived: &Program, claim: &Claim, case: &Case) -> Option<Counterplay> {
    let found = with_plan(derived, Some(claim), |plan| {
        let explored = explore_case(plan, case, Env::new(derived), usize::MAX, &drop)?;
        Ok(explored.and_then(|(mut arena, roots)| {
            let solution = arena.solve_to_refute(claim, &roots, &Components::of(&arena.graph)).ok()?;
            let mut reader = Reader { source, arena, roots, solution };
            match claim.about.as_ref()?.property {
                Property::Yields => reader.breach(),
                Property::Equilibrium => reader.deviation(),
                property => reader.departure(property),
            }
        }))
    });
    found.ok()?
}

struct Reader<'r> {
    source: &'r Program,
    arena: Arena<'r>,
    roots: Roots,
    solution: Solution,
}

impl Reader<'_> {
    fn set(&self, target: Target) -> Set {
        target.set(&self.solution.sets)
    }

    fn breach(&mut self) -> Option<Counterplay> {
        let root = self.roots.targets[0];
        let (path, ending) = if self.set(root) == Set::EMPTY {
            (self.to_the_end(root, |set| set == Set::EMPTY)?, Ending::NoOutcome)
        } else {
            let mut breaking = self.arena.sorted(self.set(root));
            breaking.retain(|&outcome| self.arena.meets_formula(outcome).is_ok_and(|meets| !meets));
            let is_breaking = |set: Set| breaking.iter().find(|&&outcome| self.arena.outcomes.contains(set, outcome));
            // A play that ends makes the plainer story.
            let ends = self.to_the_end(root, |set| is_breaking(set).is_some());
            let last =
                ends.as_ref().map(|path| path.last().map_or(root, |&(node, at)| self.arena.graph.edges(node)[at]));
            self.towards(root, *last.and_then(|last| is_breaking(self.set(last))).or(breaking.first())?)
        };
        Some(Counterplay::Breach(Line { profiles: of_source(&self.steps(&path)?), ending }))
    }

    fn departure(&mut self, property: Property) -> Option<Counterplay> {
        let root = self.roots.targets[0];
        let mut leaving: Vec<_> = self.arena.outcomes.all().collect();
        leaving.retain(|&outcome| self.arena.meets_formula(outcome).is_ok_and(|leaves| leaves));
        let ruling_at = |node: Node| {
            let ([mover], &[follows, leaves]) = (self.arena.graph.movers(node), self.arena.graph.edges(node)) else {
                return None;
            };
            let (judge, outcomes) = (mover.agent as usize, &self.arena.outcomes);
            agent_of_judge(self.source, judge)?;
            let mut better = leaving.iter().filter(|&&outcome| outcomes.contains(self.set(leaves), outcome));
            better.find_map(|&outcome| {
                Some((
                    leaves,
                    outcome,
                    follows,
                    outcomes.threat(self.set(follows), judge, outcome, self.arena.env.numbers())?,
                ))
            })
        };
        let (_, mut main, node) = self.arena.path_to(&[root], |node| ruling_at(node).is_some())?;
        let (leaves, better, follows, worse) = ruling_at(node)?;
        let ((after_leaving, left), (after_following, followed)) =
            (self.towards(leaves, better), self.towards(follows, worse));
        main.push((node, 1));
        main.extend(after_leaving);
        let (main, other) = (self.steps(&main)?, self.steps(&after_following)?);
        Counterplay::of_ruling(self.source, property, (&main, left), (&other, followed))
    }

    /// The first state at which one other move pays, whatever is picked at the ends of the two plays.
    fn deviation(&mut self) -> Option<Counterplay> {
        let (graph, outcomes) = (&self.arena.graph, &self.arena.outcomes);
        let mut known = vec![None; graph.len()];
        let mut by_following = |mut at: Target| {
            let mut passed = Vec::new();
            let set = loop {
                let Some(node) = at.node() else { break at.set(&[]) };
                if let Some(set) = known[node as usize] {
                    break set;
                }
                known[node as usize] = Some(Set::ONLY_WORST);
                passed.push(node);
                at = graph.edges(node)[prescribed_profile(graph.movers(node)).unwrap_or(0)];
            };
            passed.into_iter().for_each(|node| known[node as usize] = Some(set));
            // Under `endless any`, an endless play is given whatever suits.
            Some(set).filter(|&set| set != Set::ONLY_WORST || self.source.endless_worst)
        };
        let mut found = None;
        let (_, history, node) = self.arena.path_to(&self.roots.targets, |node| {
            let (edges, movers) = (graph.edges(node), graph.movers(node));
            let Some(played) = prescribed_profile(movers) else { return false };
            let Some(own) = by_following(edges[played]).filter(|&own| own != Set::EMPTY) else { return false };
            found = movers.iter().enumerate().find_map(|(at, mover)| {
                let agent = mover.agent as usize;
                let deters =
                    |threats, &outcome: &Outcome| outcomes.threat(threats, agent, outcome, self.arena.env.numbers());
                let pays = |&other: &usize| {
                    by_following(edges[other]).is_some_and(|threats| {
                        threats != Set::EMPTY
                            && outcomes.members(&own).iter().all(|outcome| deters(threats, outcome).is_none())
                    })
                };
                Some((agent, played, deviations(movers, at, played).find(pays)?))
            });
            found.is_some()
        })?;
        let (agent, played, other) = found?;
        let mut line =
            |profile| Some(Line { profiles: of_source(&self.steps(&[(node, profile)])?), ending: Ending::ByStrategy });
        let (following, leaving) = (line(played)?, line(other)?);
        Some(Counterplay::Departure { history: of_source(&self.steps(&history)?), agent, following, leaving })
    }

    /// A shortest play to an end whose outcomes pass a test.
    fn to_the_end(&self, from: Target, is_wanted: impl Fn(Set) -> bool) -> Option<Path> {
        let is_end = |target: &Target| target.node().is_none() && is_wanted(self.set(*target));
        if from.node().is_none() {
            return is_end(&from).then(Path::new);
        }
        // Where play may be stopped, that is no end of the source's game.
        let ends_at = |node| {
            let is_stopper =
                matches!(self.arena.graph.movers(node), [only] if only.agent as usize >= self.source.agents);
            self.arena.graph.edges(node).iter().take(if is_stopper { 1 } else { usize::MAX }).position(is_end)
        };
        let (_, mut path, node) = self.arena.path_to(&[from], |node| ends_at(node).is_some())?;
        path.push((node, ends_at(node)?));
        Some(path)
    }

    /// A play with an outcome that it can have. One that never ends is followed until it comes back to a state.
    fn towards(&self, from: Target, outcome: Outcome) -> (Path, Ending) {
        let (graph, outcomes) = (&self.arena.graph, &self.arena.outcomes);
        let cells = (outcome != WORST)
            .then(|| outcomes.cells(outcome).iter().map(|&word| self.arena.env.numbers().value(word)).collect());
        if let (Some(path), Some(cells)) = (self.to_the_end(from, |set| outcomes.contains(set, outcome)), &cells) {
            return (path, Ending::Outcome(Vec::clone(cells)));
        }
        let on_cycles = Components::of(graph).reach_a_cycle(graph);
        let (mut path, mut at) = (Path::new(), from.node());
        while let Some(node) = at.filter(|&node| path.iter().all(|&(passed, _)| passed != node)) {
            let goes_on = |target: &Target| target.node().is_some_and(|next| on_cycles[next as usize]);
            let Some(profile) = graph.edges(node).iter().position(goes_on) else { break };
            path.push((node, profile));
            at = graph.edges(node)[profile].node();
        }
        (path, Ending::Endless(cells))
    }

    fn steps(&mut self, path: &[(Node, usize)]) -> Option<Vec<Step>> {
        let (mut steps, derived) = (Vec::new(), self.arena.plan.program);
        for &(node, profile) in path {
            self.arena.load(node);
            let menus = self.arena.menus_at(node).ok()?;
            menus.play(&mut self.arena.env, profile);
            let (memory, Some(first)) = (&self.arena.env.memory, menus.movers.first()) else { continue };
            let cells = menus.movers.iter().flat_map(|menu| menu.cells);
            steps.push(Step {
                profile: cells.map(|cell| memory.numbers.value(memory.words[cell.slot])).collect(),
                by: Chooser::of(self.source, derived, first.agent, &first.cells[0]),
            });
        }
        Some(steps)
    }
}
