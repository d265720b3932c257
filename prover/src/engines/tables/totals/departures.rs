//! Where an agent gains by leaving a named strategy, in one case of a finite game with totals.

use super::labels::Point;
use super::stage::Orders;
use crate::engines::tables::cases::{Roots, with_plan};
use crate::engines::tables::components::Components;
use crate::engines::tables::graph::{Arena, Node};
use crate::engines::tables::refute::explore_case;
use crate::engines::tables::solve::prescribed_profile;
use crate::engines::tables::walk::Path;
use crate::evaluate::case::Case;
use crate::evaluate::env::Env;
use crate::evaluate::places::is_derived;
use crate::messages::diagnostic::Diagnostic;
use crate::messages::words;
use crate::tuning;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::{Claim, Program, Role};
use mpl_cert_format::strategies::Property;

/// Adds the story to the headline of a refutation of `equilibrium` or of dominance. `program` is the derived game.
pub fn told(program: &Program, claim: &Claim, case: &Case, headline: Diagnostic) -> Option<Diagnostic> {
    let told = with_plan(program, Some(claim), |plan| {
        let env = Env::for_states(program, tuning::STATES_OF_A_SMALL_CASE);
        let Some((mut arena, roots)) = explore_case(plan, case, env, usize::MAX, &|_| ())? else { return Ok(None) };
        Ok(match claim.about.as_ref().map(|about| about.property) {
            Some(Property::Equilibrium) => arena.deviation(&roots, headline.clone()),
            Some(Property::Dominant | Property::ObviouslyDominant) => arena.ruling(&roots, headline.clone()),
            Some(Property::Yields) | None => None,
        })
    });
    told.ok()?
}

impl Arena<'_> {
    fn describe_point(&mut self, point: &[Rational]) -> Option<String> {
        let (program, memory) = (self.plan.program, &mut self.env.memory);
        for (cell, value) in self.plan.outcome_cells.iter().zip(point) {
            memory.words[cell.slot] = memory.numbers.intern(value.clone()).ok()?;
        }
        Some(format!("({})", words::variables(program, memory, |own| own.role == Role::Outcome && !is_derived(own))))
    }

    /// The nearest choice at which one deviation from the strategy pays.
    fn deviation(&mut self, roots: &Roots, headline: Diagnostic) -> Option<Diagnostic> {
        let (orders, rows) = (Orders::of(self).ok()?, self.as_prescribed(&Components::of(&self.graph)).ok()??);
        let gain = |node: Node| -> Option<(usize, usize, usize, [Point; 2])> {
            let (played, after) = (prescribed_profile(self.graph.movers(node))?, self.worth_after(node, &rows));
            let (mover, other) =
                self.bars(&orders, node, &after).gain(played, |agent| orders.keys(agent, &after[played][0]))?;
            Some((mover, played, other, [played, other].map(|profile| after[profile][0].clone())))
        };
        let (_, path, node) = self.path_to(&roots.targets, |node| gain(node).is_some())?;
        let (mover, played, other, [following, leaving]) = gain(node)?;
        let (moves, menus) = (self.replay(roots, 0, &path), self.menus_at(node).ok()?);
        let [by_strategy, instead] = [played, other].map(|profile| self.narrate(&menus, profile).swap_remove(mover));
        let name = words::agent_name(self.plan.program, menus.movers[mover].agent);
        let reason = headline
            .label(self.span_of(node), format!("{name} has reason to leave the strategy here"))
            .note_if(!moves.is_empty(), format!("this choice comes {}", words::after_moves(&moves)))
            .note(format!(
                "by the strategy {by_strategy}, which from there on is worth {}",
                self.describe_point(&following)?
            ));
        Some(
            reason.note(format!(
                "if {instead} and all then follow again, that is worth {}",
                self.describe_point(&leaving)?
            )),
        )
    }

    /// The nearest ruling at which the judge may let a departure stand.
    fn ruling(&mut self, roots: &Roots, headline: Diagnostic) -> Option<Diagnostic> {
        let (orders, rows, careless) =
            (Orders::of(self).ok()?, self.totals(roots).ok()?.rows, self.plan.program.careless);
        let leaves = |node: Node| {
            let judge = self.graph.movers(node).first().filter(|judge| judge.agent as usize >= careless)?.agent;
            let [following, leaving] = <[_; 2]>::try_from(self.worth_after(node, &rows)).ok()?;
            let keys = |outcome: &Point| orders.keys(judge, outcome);
            let (worst, best) = (following.into_iter().min_by_key(keys)?, leaving.into_iter().max_by_key(keys)?);
            (keys(&best) > keys(&worst)).then_some([worst, best])
        };
        let (_, path, node) = self.path_to(&roots.targets, |node| leaves(node).is_some())?;
        let is_likely = |&(node, way): &(Node, usize)| {
            self.ways(node).nth(way).is_some_and(|(_, label)| !label.probability.is_zero())
        };
        let (path, [following, leaving]): (Path, _) = (path.iter().all(is_likely).then_some(path)?, leaves(node)?);
        let moves = self.replay(roots, 0, &path);
        let reason = headline
            .label(self.span_of(node), "an agent has reason to leave the strategy here")
            .note_if(
                !moves.is_empty(),
                format!("play up to there, with any move that it tries, is {}", words::after_moves(&moves)),
            )
            .note(format!("from there on, following may be worth {}", self.describe_point(&following)?));
        Some(reason.note(format!("leaving may be worth {}", self.describe_point(&leaving)?)))
    }
}
