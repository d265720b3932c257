//! Says why a claim fails in a case, so that a person can act on it.

use super::cases::Roots;
use super::finding::Finding;
use super::graph::{Arena, Node, Target};
use super::outcomes::{Outcome, Set};
use super::rows::Rows;
use super::solve::{Solution, deviations};
use super::walk::Path;
use crate::evaluate::env::Run;
use crate::evaluate::search::Search;
use crate::messages::conclusion::Focus;
use crate::messages::diagnostic::Diagnostic;
use crate::messages::words;
use crate::messages::words::agent_name;
use mpl_cert_format::program::{Cell, Claim, ClaimKind, Domain, Kind, Role};

/// A profile whose outcome a mover would give up for a deviation.
struct Blocked {
    path: Path,
    node: Node,
    profile: usize,
    outcome: Outcome,
    mover: usize,
    deviation: usize,
}

impl Arena<'_> {
    pub(super) fn reason(
        &mut self,
        claim: &Claim,
        roots: &Roots,
        solution: &Solution,
        rows: &Rows,
        finding: &Finding,
        focus: &mut Focus,
    ) -> Run<Diagnostic> {
        let (root, program) = (roots.targets[0], self.plan.program);
        let (case, equilibria) = (words::case(program, &self.case()), root.set(&solution.sets));
        let headline = format!("claim {}: refuted{}{case}", claim.name, if case.is_empty() { "" } else { " for " });
        let reason = Diagnostic::refutation(headline);
        if equilibria == Set::EMPTY {
            let reason =
                reason.label(claim.formula.span, "the game has no subgame-perfect equilibrium in pure strategies");
            return self.without_equilibrium(roots, solution, reason, focus);
        }
        let verb = if solution.is_partial { "include" } else { "are" };
        if let (Finding::Unwanted(outcome), Some(_)) = (finding, &claim.about) {
            let shown = self.describe_outcome(*outcome);
            return Ok(reason
                .label(claim.formula.span, format!("play by the strategy may be worth {shown}, which breaks this")));
        }
        let reason = reason.note(format!("the equilibrium outcomes {verb} {}", self.describe_set(equilibria)));
        match finding {
            Finding::Unwanted(outcome) => {
                let verb = if claim.kind == ClaimKind::No { "meets" } else { "breaks" };
                let reason = reason.label(
                    claim.formula.span,
                    format!("{} is an equilibrium outcome, and {verb} this", self.describe_outcome(*outcome)),
                );
                Ok(self.unwanted_play(roots, rows, *outcome, reason))
            }
            Finding::Missing(cells) => {
                let missing = self.outcomes.intern(self.plan, &mut self.env, cells)?;
                let reason = reason.label(
                    claim.formula.span,
                    format!("{} meets this, but is no equilibrium outcome", self.describe_outcome(missing)),
                );
                Ok(self.out_of_equilibrium(roots, solution, &[missing], reason, focus))
            }
            _ => {
                // A fault at an outcome that is no equilibrium does not touch the verdict.
                let wanted: Vec<_> =
                    self.outcomes.all().filter(|&outcome| self.meets_formula(outcome).unwrap_or(false)).collect();
                Ok(self.out_of_equilibrium(
                    roots,
                    solution,
                    &wanted,
                    reason.label(claim.formula.span, "no equilibrium outcome meets this"),
                    focus,
                ))
            }
        }
    }

    fn focus_on(&self, path: &Path, breaking: Option<usize>) -> Focus {
        let path: Vec<_> = path
            .iter()
            .filter(|&&(node, _)| !self.graph.movers(node).is_empty())
            .map(|&(_, profile)| profile)
            .collect();
        Focus { breaking: breaking.map(|profile| (path.len(), profile)), path, is_subgame: false }
    }

    pub fn describe_set(&mut self, set: Set) -> String {
        let members = self.sorted(set);
        words::some_of(members.len(), members.iter().map(|&outcome| self.describe_outcome(outcome)))
    }

    /// The first place at which a play towards one of `wanted`, which is ascending, stops being an equilibrium.
    fn find_blocked(&self, root: Target, solution: &Solution, wanted: &[Outcome]) -> Option<Blocked> {
        let blocked_at = |node: Node| {
            let (edges, movers) = (self.graph.edges(node), self.graph.movers(node));
            edges.iter().enumerate().find_map(|(profile, target)| {
                let outcome = *self
                    .outcomes
                    .members(&target.set(&solution.sets))
                    .iter()
                    .find(|outcome| wanted.binary_search(outcome).is_ok())?;
                (0..movers.len()).find_map(|mover| {
                    let agent = movers[mover].agent as usize;
                    let pays = |&other: &usize| {
                        self.outcomes
                            .threat(edges[other].set(&solution.sets), agent, outcome, self.env.numbers())
                            .is_none()
                    };
                    let deviation = deviations(movers, mover, profile).find(pays)?;
                    Some(Blocked { path: Path::new(), node, profile, outcome, mover, deviation })
                })
            })
        };
        let (_, path, node) = self.path_to(&[root], |node| blocked_at(node).is_some())?;
        blocked_at(node).map(|blocked| Blocked { path, ..blocked })
    }

    fn out_of_equilibrium(
        &mut self,
        roots: &Roots,
        solution: &Solution,
        wanted: &[Outcome],
        reason: Diagnostic,
        focus: &mut Focus,
    ) -> Diagnostic {
        if self.plan.program.has_totals {
            return reason;
        }
        let Some(Blocked { path, node, profile, outcome, mover, deviation }) =
            self.find_blocked(roots.targets[0], solution, wanted)
        else {
            return reason
                .label(self.plan.program.post.span, "no play ends in a state at which this allows such an outcome");
        };
        *focus = self.focus_on(&path, Some(deviation));
        focus.path.push(profile);
        let moves = self.replay(roots, 0, &path);
        let Ok(menus) = self.menus_at(node) else { return reason };
        let (played, instead) =
            (self.narrate(&menus, profile).join(", "), self.narrate(&menus, deviation).swap_remove(mover));
        let gets = self.describe_set(self.graph.edges(node)[deviation].set(&solution.sets));
        let (agent, outcome) = (menus.movers[mover].agent, self.describe_outcome(outcome));
        let verb = if self.outcomes.has_total_order(agent) {
            "gains by deviating"
        } else {
            "has a deviation that is not at most as good"
        };
        let reason = reason.label(self.span_of(node), format!("{} {verb} here", agent_name(self.plan.program, agent)));
        let reason = reason.note_if(!moves.is_empty(), words::after_moves(&moves));
        reason
            .note(format!("{outcome} would follow if {played}"))
            .note(format!("but if {instead}, the play leads to {gets}"))
    }

    fn unwanted_play(&mut self, roots: &Roots, rows: &Rows, outcome: Outcome, reason: Diagnostic) -> Diagnostic {
        if self.plan.program.has_totals {
            return reason.help("`mpl-prove explain` shows the play");
        }
        let (mut path, mut seen, mut at) = (Path::new(), foldhash::HashSet::default(), roots.targets[0].node());
        while let Some(row) =
            at.filter(|&node| seen.insert(node)).and_then(|node| rows.of(node).find(|row| row.outcome == outcome))
        {
            let (node, profile) = (at.expect("it has a row"), row.witness as usize);
            path.push((node, profile));
            at = self.graph.edges(node)[profile].node();
        }
        let moves = self.replay(roots, 0, &path);
        let reason = reason.note_if(!moves.is_empty(), format!("it comes about {}", words::after_moves(&moves)));
        match (at, path.last()) {
            (Some(node), _) => reason.label(self.span_of(node), "the play comes back here for ever"),
            (None, Some(&(node, _))) => {
                reason.label(self.span_of(node), "no agent gains by leaving that play, which ends after this")
            }
            (None, None) => reason,
        }
    }

    /// Where the lack of an equilibrium starts: a node, and the profile after which `post` allows nothing if any.
    fn find_empty(&self, root: Target, solution: &Solution) -> Option<(Path, Node, Option<usize>)> {
        let is_empty = |target: &Target| target.set(&solution.sets) == Set::EMPTY;
        let dead_end =
            |node| self.graph.edges(node).iter().position(|target| target.node().is_none() && is_empty(target));
        let innermost = |node| is_empty(&Target::at(node)) && !self.graph.edges(node).iter().any(is_empty);
        // On a cycle, emptiness starts at the node whose bound is empty at the earliest stage.
        let emptied = solution.stages.iter().filter_map(|(&node, stages)| {
            stages.last().filter(|(_, set)| *set == Set::EMPTY).map(|&(stage, _)| (stage, node))
        });
        let first_emptied = emptied.min().map(|(_, node)| node);
        let found = self.path_to(&[root], |node| dead_end(node).is_some() || innermost(node));
        let (_, path, node) = found.or_else(|| self.path_to(&[root], |node| Some(node) == first_emptied))?;
        Some((path, node, dead_end(node)))
    }

    fn without_equilibrium(
        &mut self,
        roots: &Roots,
        solution: &Solution,
        reason: Diagnostic,
        focus: &mut Focus,
    ) -> Run<Diagnostic> {
        let (plan, mut path) = (self.plan, Path::new());
        if let Some((before, node, dead_end)) = self.find_empty(roots.targets[0], solution) {
            path = before;
            *focus = Focus { is_subgame: true, ..self.focus_on(&path, dead_end) };
            let Some(profile) = dead_end else {
                let moves = self.replay(roots, 0, &path);
                let reason = reason.label(self.span_of(node), "the subgame that starts here has no pure equilibrium");
                let reason = reason.note_if(!moves.is_empty(), format!("it is reached {}", words::after_moves(&moves)));
                return Ok(
                    reason.help("an equilibrium must be one in every subgame, also in those that no agent would enter")
                );
            };
            path.push((node, profile));
        }
        let moves = self.replay(roots, 0, &path);
        let state = words::variables(plan.program, &self.env.memory, |variable| variable.role == Role::Var);
        let reason =
            reason.label(plan.program.post.span, format!("this allows no outcome in the final state ({state})"));
        let reason = reason.note_if(!moves.is_empty(), format!("that state is reached {}", words::after_moves(&moves)));
        Ok(self.too_narrow().into_iter().fold(reason, |reason, (cell, value)| {
            let (name, ty) = (plan.program.cell_name(&cell), self.env.show_domain(&cell.domain));
            let reason = reason.label(plan.program.variables[cell.variable].span, "this type is too narrow");
            reason.help(format!("`post` asks for {name} = {value}, which is outside its type, {ty}; widen the type"))
        }))
    }

    /// An outcome cell, and the value outside its type that `post` would give it in the present state.
    fn too_narrow(&mut self) -> Option<(Cell, String)> {
        let (plan, mut found) = (self.plan, Vec::new());
        let widened =
            |cell: &Cell| Cell { domain: Domain { kind: Kind::Real, low: None, high: None, perm: 0 }, ..*cell };
        let cells = &plan.outcome_cells;
        // Each variable in turn is widened, and last all of them.
        let trials = cells.chunk_by(|a, b| a.variable == b.variable).map(|cells| Some(cells[0].variable)).chain([None]);
        for variable in trials {
            let trial: Vec<_> = cells
                .iter()
                .map(|cell| if variable.is_none_or(|own| own == cell.variable) { widened(cell) } else { *cell })
                .collect();
            found.clear();
            if Search::outcomes(plan.program, &plan.post, &trial)
                .run(&mut self.env, &mut found)
                .is_ok_and(|count| count > 0)
            {
                let (cell, &value) = cells
                    .iter()
                    .zip(&found)
                    .find(|&(cell, &value)| !cell.domain.contains(value, self.env.numbers()))?;
                return Some((*cell, self.env.show(value)));
            }
        }
        None
    }
}
