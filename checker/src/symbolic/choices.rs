//! The movers of a choice on a state of terms: their menus, their moves, and how they compare outcomes.

use super::evaluator::{Evaluator, Guarded, State};
use super::expressions::{Item, Offset};
use super::terms::{FALSE, Formula, Id, TRUE};
use crate::failure::{Checked, Condition, require};
use mpl_cert_format::formulas::Leaf;
use mpl_cert_format::program::{Cell, Items, Move, Order};
use mpl_cert_format::strategies::Prescription;

pub struct Mover<'p> {
    /// From 1.
    pub agent: Id,
    /// As many cells as it writes, from the start of its variable. They give the type of its move.
    pub cells: &'p [Cell],
    /// Where its move stands in a profile, which lists the cells of each mover in turn.
    pub places: std::ops::Range<usize>,
    written: Item<'p, Move>,
    offsets: Vec<Offset>,
    /// The strategy's move, if the mover has a prescription.
    rule: Vec<Id>,
    /// When that is the whole menu, and when an equilibrium must play it though it is not.
    is_bound: Formula,
    is_prescribed: Formula,
}

impl Mover<'_> {
    /// The slots at which its place may start, each with when it does.
    pub fn slots(&self) -> impl Iterator<Item = (Formula, usize)> {
        self.offsets.iter().map(|offset| (offset.when, self.written.item.place.slot + offset.cells))
    }
}

/// Whether each of two outcomes is at least as good as the other.
#[derive(Clone, Copy)]
struct Verdicts {
    first: Formula,
    second: Formula,
}

impl<'p> Evaluator<'p> {
    /// They are defined if the agents and the indices are, and no agent or place is named twice.
    pub fn movers(&mut self, state: &State, moves: &'p [Items<Move>]) -> Checked<Guarded<Vec<Mover<'p>>>> {
        let (mut movers, mut conditions) = (Vec::<Mover>::new(), Vec::new());
        for items in moves {
            let items = self.items(state, items)?;
            conditions.push(items.defined);
            for item in items.value {
                require(item.present == TRUE, Condition::OutOfReach)?;
                let mover = self.mover(state, item, movers.last().map_or(0, |last| last.places.end))?;
                conditions.push(mover.defined);
                for other in &movers {
                    conditions.push(self.are_apart(&mover.value, other)?);
                }
                self.terms.meter.keep(8 + movers.len() / 4)?;
                movers.push(mover.value);
            }
        }
        Ok(Guarded { value: movers, defined: self.terms.all(conditions)? })
    }

    fn mover(&mut self, state: &State, written: Item<'p, Move>, first_place: usize) -> Checked<Guarded<Mover<'p>>> {
        let Move { place, agent, prescription, .. } = written.item;
        self.bind(&written);
        let (offsets, agent) = (self.offsets(state, &place.indices)?, self.number(state, agent)?);
        let exists = self.is_position(agent.value, self.program.agents)?;
        let first_cell = self.cell_number(self.program.variables[place.variable].slot).ok_or(Condition::Dangling)?;
        let (mut rule, mut is_bound, mut is_prescribed) = (Guarded::sure(Vec::new()), Guarded::sure(FALSE), FALSE);
        if let Some(Prescription { value, binds }) = prescription.as_deref() {
            match binds {
                Some(binds) => is_bound = self.truth(state, binds)?,
                None => is_prescribed = TRUE,
            }
            let applies = self.terms.any([is_bound.value, is_prescribed])?;
            if applies != FALSE {
                rule = self.cells(state, value)?;
                rule.defined = self.terms.implies(applies, rule.defined)?;
            }
        }
        let mover = Mover {
            agent: agent.value,
            cells: &self.program.cells[first_cell..][..place.width],
            places: first_place..first_place + place.width,
            written,
            offsets: offsets.value,
            rule: rule.value,
            is_bound: is_bound.value,
            is_prescribed,
        };
        let defined = self.terms.all([offsets.defined, agent.defined, exists, is_bound.defined, rule.defined])?;
        Ok(Guarded { value: mover, defined })
    }

    /// That a move is the strategy's, if a condition holds.
    fn follows_rule(&mut self, when: Formula, mover: &Mover, values: &[Id]) -> Checked<Formula> {
        let same = mover.rule.iter().zip(values).map(|(&rule, &value)| self.terms.equal(value, rule));
        let same = same.collect::<Checked<Vec<_>>>()?;
        let same = self.terms.all(same)?;
        self.terms.implies(when, same)
    }

    /// That a move is the one that an equilibrium must play, if there is one.
    pub fn may_play(&mut self, mover: &Mover, values: &[Id]) -> Checked<Formula> {
        self.follows_rule(mover.is_prescribed, mover, values)
    }

    /// The same for each move of a profile, which has the right length.
    pub fn may_be_played(&mut self, movers: &[Mover], profile: &[Id]) -> Checked<Formula> {
        let each = movers.iter().map(|one| self.may_play(one, &profile[one.places.clone()]));
        let each = each.collect::<Checked<Vec<_>>>()?;
        self.terms.all(each)
    }

    /// That an agent finds the worst value as good as any outcome.
    pub fn is_careless(&mut self, agent: Id) -> Checked<Formula> {
        let last = self.terms.constant(self.program.careless)?;
        if self.program.careless == 0 { Ok(FALSE) } else { self.terms.at_least(last, agent) }
    }

    /// That two movers are different agents and write different cells.
    fn are_apart(&mut self, one: &Mover, other: &Mover) -> Checked<Formula> {
        let slots = |mover: &Mover, offset: &Offset| {
            let first = mover.written.item.place.slot + offset.cells;
            first..first + mover.cells.len()
        };
        let mut conditions = vec![!self.terms.equal(one.agent, other.agent)?];
        for here in &one.offsets {
            self.terms.meter.spend(other.offsets.len())?;
            self.terms.meter.room_for(conditions.len())?;
            for there in &other.offsets {
                let (a, b) = (slots(one, here), slots(other, there));
                if a.start < b.end && b.start < a.end {
                    conditions.push(!self.terms.all([here.when, there.when])?);
                }
            }
        }
        self.terms.all(conditions)
    }

    /// The leaves that stand for an arbitrary profile.
    pub fn arbitrary_profile(&mut self, movers: &[Mover]) -> Checked<Vec<Id>> {
        let mut profile = Vec::new();
        for mover in movers {
            let first_cell = self.cell_number(mover.cells[0].slot).ok_or(Condition::Dangling)?;
            for place in mover.places.clone() {
                self.terms.meter.spend(1)?;
                profile.push(self.leaf(Leaf::Move(place, first_cell))?);
            }
        }
        Ok(profile)
    }

    /// That a move is in a mover's menu. Its `where` is read only at values of the right type that its rule leaves.
    pub fn in_menu(&mut self, state: &State, mover: &Mover, values: &[Id]) -> Checked<Guarded<Formula>> {
        let typed = [self.typed(mover.cells, values)?, self.follows_rule(mover.is_bound, mover, values)?];
        let typed = Guarded::sure(self.terms.all(typed)?);
        let Some(condition) = &mover.written.item.condition else { return Ok(typed) };
        let mut moved = self.copy(state)?;
        self.store(&mut moved, mover.written.item.place.slot, &mover.offsets, values)?;
        self.bind(&mover.written);
        let allowed = self.truth(&moved, condition)?;
        self.in_turn(&[typed, allowed])
    }

    /// That each move of a profile is in its menu.
    pub fn in_menus(&mut self, state: &State, movers: &[Mover], profile: &[Id]) -> Checked<Guarded<Formula>> {
        require(profile.len() == movers.last().map_or(0, |last| last.places.end), Condition::WrongArity)?;
        let each = movers.iter().map(|mover| self.in_menu(state, mover, &profile[mover.places.clone()]));
        let each = each.collect::<Checked<Vec<_>>>()?;
        let value = self.terms.all(each.iter().map(|in_menu| in_menu.value))?;
        Ok(Guarded { value, defined: self.terms.all(each.iter().map(|in_menu| in_menu.defined))? })
    }

    /// The state after a profile.
    pub fn play(&mut self, state: &State, movers: &[Mover], profile: &[Id]) -> Checked<State> {
        let mut played = self.copy(state)?;
        for mover in movers {
            self.store(&mut played, mover.written.item.place.slot, &mover.offsets, &profile[mover.places.clone()])?;
        }
        Ok(played)
    }

    /// That an agent likes the outcome of the first state at least as much as that of the second.
    pub fn prefers(&mut self, agent: Id, first: &State, second: &State) -> Checked<Guarded<Formula>> {
        let (mut values, mut conditions) = (Vec::new(), Vec::new());
        for number in self.possible_positions(agent, self.program.agents) {
            let (preference, constant) = (&self.program.preferences[number - 1], self.terms.constant(number)?);
            let it_is = self.terms.equal(agent, constant)?;
            let (mut first_keys, mut second_keys, mut defined) = (Vec::new(), Vec::new(), Vec::new());
            for key in &preference.keys {
                let (one, other) = (self.number(first, key)?, self.number(second, key)?);
                first_keys.push(one.value);
                second_keys.push(other.value);
                defined.extend([one.defined, other.defined]);
            }
            let verdicts = self.compare_keys(&preference.order, &first_keys, &second_keys)?;
            let defined = self.terms.all(defined)?;
            values.push(self.terms.all([it_is, verdicts.first])?);
            conditions.push(self.terms.implies(it_is, defined)?);
        }
        Ok(Guarded { value: self.terms.any(values)?, defined: self.terms.all(conditions)? })
    }

    fn compare_keys(&mut self, order: &Order, first: &[Id], second: &[Id]) -> Checked<Verdicts> {
        let parts = match order {
            Order::Key(key) => {
                let (one, other) = (first[*key], second[*key]);
                return Ok(Verdicts {
                    first: self.terms.at_least(one, other)?,
                    second: self.terms.at_least(other, one)?,
                });
            }
            Order::Lex(parts) | Order::All(parts) => parts,
        };
        let mut rest = Verdicts { first: TRUE, second: TRUE };
        for part in parts.iter().rev() {
            let here = self.compare_keys(part, first, second)?;
            // Under `lex`, the later parts do not matter to an outcome that the other does not match here.
            let wins = match order {
                Order::Lex(_) => Verdicts { first: !here.second, second: !here.first },
                _ => Verdicts { first: FALSE, second: FALSE },
            };
            let first_later = self.terms.any([wins.first, rest.first])?;
            let second_later = self.terms.any([wins.second, rest.second])?;
            rest = Verdicts {
                first: self.terms.all([here.first, first_later])?,
                second: self.terms.all([here.second, second_later])?,
            };
        }
        Ok(rest)
    }
}
