//! The agents' orders as linear forms, and what a mover can secure in one choice.

use super::labels::Point;
use crate::engines::tables::graph::{Arena, Mover};
use crate::engines::tables::solve::prescribed_profile;
use crate::evaluate::env::Run;
use mpl_cert_format::number::{Rational, Word};

/// For each agent and each number of its order, the multiple of each cell.
pub struct Orders(pub Vec<Vec<Point>>);

impl Orders {
    pub fn of(arena: &mut Arena) -> Run<Orders> {
        let (plan, env, mut orders) = (arena.plan, &mut arena.env, Vec::new());
        for keys in &plan.keys {
            let mut forms = Vec::new();
            for key in keys {
                let mut at = |one: Option<usize>| -> Run<Rational> {
                    let cells: Vec<_> =
                        (0..plan.outcome_cells.len()).map(|cell| Word::from_truth(Some(cell) == one)).collect();
                    env.write(&plan.outcome_cells, &cells);
                    key.get(env).map(|value| env.numbers().value(value))
                };
                let origin = at(None)?;
                forms
                    .push((0..plan.outcome_cells.len()).map(|cell| Ok(at(Some(cell))? - &origin)).collect::<Run<_>>()?);
            }
            orders.push(forms);
        }
        env.erase(&plan.outcome_cells);
        Ok(Orders(orders))
    }

    /// An agent likes one outcome more than another just if this is greater.
    pub fn keys(&self, agent: u32, outcome: &[Rational]) -> Point {
        self.0[agent as usize].iter().map(|form| dot(form, outcome)).collect()
    }
}

pub fn dot(form: &[Rational], outcome: &[Rational]) -> Rational {
    let parts = form.iter().zip(outcome).filter(|(multiple, _)| !multiple.is_zero());
    let parts = parts.map(|(multiple, cell)| match multiple {
        _ if multiple.is_one() => cell.clone(),
        _ if *multiple == Rational::NEG_ONE => -cell,
        _ => multiple * cell,
    });
    parts.reduce(|sum, part| sum + part).unwrap_or_default()
}

/// What each mover can secure against the others' part of each profile.
pub struct Bars<'m, T> {
    movers: &'m [Mover],
    /// By mover: what it secures after each profile, and for each profile the one in its line that secures most.
    secured: Vec<(Vec<T>, Vec<usize>)>,
}

impl<'m, T: PartialOrd> Bars<'m, T> {
    /// `least` gives the least that an agent may get after a profile.
    pub fn new(movers: &'m [Mover], profiles: usize, least: impl Fn(u32, usize) -> T) -> Self {
        let (mut stride, mut secured) = (profiles, Vec::new());
        for mover in movers {
            let (size, mut best) = (mover.size as usize, vec![0; profiles]);
            let own: Vec<_> = (0..profiles).map(|profile| least(mover.agent, profile)).collect();
            stride /= size;
            for first in (0..profiles).filter(|profile| (profile / stride).is_multiple_of(size)) {
                let line = (0..size).map(|value| first + value * stride);
                let top = line.clone().fold(first, |top, next| if own[next] > own[top] { next } else { top });
                line.for_each(|profile| best[profile] = top);
            }
            secured.push((own, best));
        }
        Bars { movers, secured }
    }

    /// A mover who gains by leaving a profile at which each agent `gets` so much, and the profile that it would make.
    pub fn gain(&self, profile: usize, gets: impl Fn(u32) -> T) -> Option<(usize, usize)> {
        let gains =
            |&mover: &usize| self.secured[mover].0[self.secured[mover].1[profile]] > gets(self.movers[mover].agent);
        (0..self.movers.len()).find(gains).map(|mover| (mover, self.secured[mover].1[profile]))
    }

    pub fn may_be_played(&self, profile: usize) -> bool {
        prescribed_profile(self.movers).is_none_or(|only| only == profile)
    }

    /// Whether a profile is an equilibrium, if what is secured after it is all that can come of it.
    pub fn is_stable(&self, profile: usize) -> bool {
        let is_best =
            |(own, best): &(Vec<T>, Vec<usize>)| best[profile] == profile || own[profile] >= own[best[profile]];
        self.may_be_played(profile) && self.secured.iter().all(is_best)
    }
}
