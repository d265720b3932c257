//! Policy iteration, component by component. Floating point only suggests the first policy.

use super::equations::{Equation, solve};
use super::labels::Point;
use super::stage::{Bars, Orders, dot};
use super::{Row, work_of};
use crate::engines::tables::components::Components;
use crate::engines::tables::graph::{Arena, Node, Target};
use crate::engines::tables::outcomes::Set;
use crate::engines::tables::solve::prescribed_profile;
use crate::evaluate::env::Run;
use crate::tuning;
use mpl_cert_format::number::{Rational, machine_words, weighted_sum};

/// An edge within one component, for one cell, in floating point.
struct Rough {
    next: Option<usize>,
    probability: f64,
    constant: f64,
    factor: f64,
}

/// The nodes of a component, and the place of each among them.
struct Component {
    nodes: Vec<Node>,
    places: foldhash::HashMap<Node, usize>,
}

impl Component {
    fn place(&self, target: Target) -> Option<usize> {
        self.places.get(&target.node()?).copied()
    }
}

fn rough(number: &Rational) -> f64 {
    number.to_f64_fast()
}

impl Arena<'_> {
    /// One row for each node, or none for any; and whether there are no other equilibrium outcomes.
    pub(super) fn stationary(&mut self, orders: &Orders, components: &Components) -> Run<(Vec<Vec<Row>>, bool)> {
        let (mut rows, mut is_only) = (vec![Vec::new(); self.graph.len()], true);
        for (members, _) in components.iter() {
            let component = self.component(members);
            match self.iterate(orders, &component, &mut rows)? {
                Some(has_no_other) => is_only &= has_no_other,
                None => return Ok((vec![Vec::new(); self.graph.len()], false)),
            }
        }
        Ok((rows, is_only))
    }

    /// The nodes of a component, each after those that it leads to, as far as cycles allow.
    fn ends_first(&self, members: &[Node]) -> Vec<Node> {
        let (mut unseen, mut order): (foldhash::HashSet<_>, _) = (members[1..].iter().copied().collect(), Vec::new());
        let mut path = vec![(members[0], self.graph.edges(members[0]).iter())];
        while let Some((node, edges)) = path.last_mut() {
            match edges.find_map(|target| unseen.take(&target.node()?)) {
                Some(next) => path.push((next, self.graph.edges(next).iter())),
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
        order
    }

    /// What comes of the strategy of a derived game from each node, whether or not anyone would keep to it.
    pub(super) fn as_prescribed(&mut self, components: &Components) -> Run<Option<Vec<Vec<Row>>>> {
        let mut rows = vec![Vec::new(); self.graph.len()];
        for (members, _) in components.iter() {
            let component = self.component(members);
            if self.has_dead_end(&component) {
                return Ok(None);
            }
            let policy = self.prescribed_policy(&component);
            self.evaluate(&component, &policy, &mut rows)?;
        }
        Ok(Some(rows))
    }

    fn component(&self, members: &[Node]) -> Component {
        let nodes = self.ends_first(members);
        Component { places: nodes.iter().copied().zip(0..).collect(), nodes }
    }

    fn has_dead_end(&self, component: &Component) -> bool {
        let mut targets = component.nodes.iter().flat_map(|&node| self.graph.edges(node));
        targets.any(|target| target.node().is_none() && target.set(&[]) == Set::EMPTY)
    }

    /// Where no move is prescribed, it has the first profile.
    fn prescribed_policy(&self, component: &Component) -> Vec<usize> {
        component.nodes.iter().map(|&node| prescribed_profile(self.graph.movers(node)).unwrap_or(0)).collect()
    }

    /// Gives the nodes of a component their rows, and says whether those are the only ones.
    fn iterate(&mut self, orders: &Orders, component: &Component, rows: &mut [Vec<Row>]) -> Run<Option<bool>> {
        if self.has_dead_end(component) {
            return Ok(None);
        }
        let mut policy = self.first_policy(orders, component, rows)?;
        for _ in 0..tuning::MOST_POLICIES {
            self.evaluate(component, &policy, rows)?;
            let (mut changes, mut is_only, mut is_stable) = (Vec::new(), true, true);
            for (place, &node) in component.nodes.iter().enumerate() {
                is_only &= self
                    .ways(node)
                    .all(|(target, _)| target.node().is_some() || target.set(&[]).only_member().is_some());
                if self.is_draw(node) {
                    continue;
                }
                let after = self.worth_after(node, rows);
                let bars = self.bars(orders, node, &after);
                let mut stable = (0..after.len()).filter(|&profile| bars.is_stable(profile));
                if bars.is_stable(policy[place]) {
                    is_only = is_only
                        && stable.all(|other| after[other] == after[policy[place]])
                        && self.are_opposed(orders, &after);
                } else {
                    is_stable = false;
                    changes.extend(stable.next().map(|profile| (self.graph.movers(node)[0].agent, place, profile)));
                }
            }
            // The last agent first finds its best reply to the others, or else their changes may go in a circle.
            let Some(agent) = changes.iter().map(|(agent, ..)| *agent).max() else {
                return Ok(is_stable.then_some(is_only));
            };
            changes
                .into_iter()
                .filter(|(own, ..)| *own == agent)
                .for_each(|(_, place, profile)| policy[place] = profile);
        }
        Ok(None)
    }

    fn are_opposed(&self, orders: &Orders, after: &[Vec<Point>]) -> bool {
        let program = self.plan.program;
        match &orders.0[..] {
            _ if program.careless > 0 => program.careless == program.agents,
            [only] => only.len() == 1,
            [one, other] if one.len() == 1 && other.len() == 1 => {
                let together: Point = one[0].iter().zip(&other[0]).map(|(one, other)| one + other).collect();
                let first = dot(&together, &after[0][0]);
                after[1..].iter().all(|outcomes| dot(&together, &outcomes[0]) == first)
            }
            _ => false,
        }
    }

    /// One cell of the outcome at the end of an edge that leaves a component.
    fn beyond<'r>(&self, target: Target, cell: usize, rows: &'r [Vec<Row>]) -> std::borrow::Cow<'r, Rational> {
        match target.node() {
            Some(next) => std::borrow::Cow::Borrowed(&rows[next as usize][0].outcome[cell]),
            None => std::borrow::Cow::Owned(self.at_the_end(target).swap_remove(0).swap_remove(cell)),
        }
    }

    /// Sets each node's row to what comes of a policy.
    fn evaluate(&mut self, component: &Component, policy: &[usize], rows: &mut [Vec<Row>]) -> Run<()> {
        let mut own: Vec<_> =
            policy.iter().map(|&profile| Row { outcome: Point::new(), witness: profile as u32 }).collect();
        for cell in 0..self.plan.outcome_cells.len() {
            let equation = |(&node, &profile): (&Node, &usize)| {
                let (mut equation, mut parts, is_draw) = (Equation::default(), Vec::new(), self.is_draw(node));
                for (_, (target, label)) in self.ways(node).enumerate().filter(|(way, _)| is_draw || *way == profile) {
                    let (earned, weight) = (&label.earned[cell], &label.probability * &label.factors[cell]);
                    parts.extend(
                        (!earned.is_zero()).then(|| (label.probability.clone(), std::borrow::Cow::Borrowed(earned))),
                    );
                    match component.place(target) {
                        Some(next) => *equation.multiples.entry(next).or_default() += weight,
                        None => parts.push((weight, self.beyond(target, cell, rows))),
                    }
                }
                Equation { constant: weighted_sum(parts.iter().map(|(weight, value)| (weight, &**value))), ..equation }
            };
            let equations = component.nodes.iter().zip(policy).map(equation).collect();
            let values = solve(equations, |number| {
                machine_words(number, &self.env.numbers().limits)?;
                self.env.spend(work_of(std::slice::from_ref(number)))
            })?;
            own.iter_mut().zip(values).for_each(|(row, value)| row.outcome.push(value));
        }
        component.nodes.iter().zip(own).for_each(|(&node, row)| rows[node as usize] = vec![row]);
        Ok(())
    }

    /// Value iteration, until the values hardly change.
    fn first_policy(&mut self, orders: &Orders, component: &Component, rows: &[Vec<Row>]) -> Run<Vec<usize>> {
        let width = self.plan.outcome_cells.len();
        let edges_of = |&node: &Node| -> Vec<Rough> {
            let cells = self.ways(node).flat_map(|way| (0..width).map(move |cell| (way, cell)));
            let edge = |((target, label), cell): ((Target, &super::Label), usize)| {
                let (next, factor) = (component.place(target), rough(&label.factors[cell]));
                let later = if next.is_some() { 0.0 } else { rough(&self.beyond(target, cell, rows)) };
                Rough {
                    next,
                    probability: rough(&label.probability),
                    constant: rough(&label.earned[cell]) + factor * later,
                    factor,
                }
            };
            cells.map(edge).collect()
        };
        let edges: Vec<_> = component.nodes.iter().map(|node| (edges_of(node), self.is_draw(*node))).collect();
        let forms: Vec<Vec<f64>> = orders.0.iter().map(|keys| keys[0].iter().map(rough).collect()).collect();
        let mut policy = self.prescribed_policy(component);
        let (mut values, mut worth) = (vec![0.0; width * edges.len()], Vec::new());
        for _ in 0..tuning::MOST_SWEEPS_OF_VALUES {
            let mut change: f64 = 0.0;
            for (place, (own, is_draw)) in edges.iter().enumerate().filter(|_| width > 0) {
                let later =
                    |edge: &Rough, cell: usize| edge.next.map_or(0.0, |next| values[next * width + cell % width]);
                worth.clear();
                worth.extend(
                    own.iter()
                        .enumerate()
                        .map(|(at, edge)| edge.probability * (edge.constant + edge.factor * later(edge, at))),
                );
                let (movers, profiles) = (self.graph.movers(component.nodes[place]), own.len() / width);
                let key = |agent: u32, profile: usize| -> f64 {
                    forms[agent as usize].iter().zip(&worth[profile * width..]).map(|(a, b)| a * b).sum()
                };
                match movers {
                    _ if *is_draw || prescribed_profile(movers).is_some() => {}
                    [only] => {
                        policy[place] = (0..profiles).fold(policy[place], |best, next| {
                            if key(only.agent, next) > key(only.agent, best) { next } else { best }
                        })
                    }
                    _ => {
                        let bars = Bars::new(movers, profiles, key);
                        policy[place] = [policy[place]]
                            .into_iter()
                            .chain(0..profiles)
                            .find(|&profile| bars.is_stable(profile))
                            .unwrap_or(policy[place]);
                    }
                }
                for cell in 0..width {
                    let new = if *is_draw {
                        worth[cell..].iter().step_by(width).sum()
                    } else {
                        worth[policy[place] * width + cell]
                    };
                    let old = std::mem::replace(&mut values[place * width + cell], new);
                    change = change.max((new - old).abs() / (1.0 + new.abs()));
                }
            }
            self.env.spend(edges.iter().map(|(own, _)| own.len()).sum())?;
            if change < tuning::SETTLED_CHANGE {
                break;
            }
        }
        Ok(policy)
    }
}
