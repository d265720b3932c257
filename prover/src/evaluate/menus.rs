//! Compiles a `choose` to its menus.

use super::env::{Env, Run, fault};
use super::expressions::{Cells, Compiler, Many, Offset, Test, Value, set};
use super::goals::Goal;
use super::places;
use super::search::Search;
use mpl_cert_format::number::{Operator, Word};
use mpl_cert_format::program::{Cell, Items, Move, Odds, Program, Slot, Span};

/// A menu within a range of at most this many values is found by trying them all.
const MOST_TRIED: i64 = 64;

struct CompiledMove {
    offset: Offset,
    /// The number of the cell from which the offset counts.
    cell: usize,
    width: usize,
    agent: Value,
    allowed: Goal,
    /// All values of the place, if it is one cell of a small range.
    candidates: Option<Vec<Word>>,
    rule: Option<Rule>,
    /// If chance makes the move: its `with`, if it has one.
    odds: Option<Option<(Value, Span)>>,
    place_span: Span,
    agent_span: Span,
    menu_span: Span,
}

/// A compiled prescription.
struct Rule {
    value: Cells,
    binds: Option<Test>,
}

pub struct Choice(Vec<Many<CompiledMove>>);

#[derive(Clone, Copy)]
pub struct Menu<'p> {
    /// From 0.
    pub agent: usize,
    pub cells: &'p [Cell],
    first: usize,
    pub size: usize,
    /// Whether these are only some of its values.
    pub partial: bool,
    /// The position of the value that an equilibrium must play, if there is one.
    pub prescribed: Option<usize>,
}

/// A mover, without its menu.
pub struct Seat<'p> {
    pub agent: usize,
    pub cells: &'p [Cell],
    /// The strategy's move, if it has one that is in the menu.
    pub rule: Option<Vec<Word>>,
}

/// The menus at one state. Profiles are numbered with the first mover's value as the highest digit.
#[derive(Clone, Default)]
pub struct Menus<'p> {
    pub movers: Vec<Menu<'p>>,
    values: Vec<Word>,
    /// For a draw, the probability of each value.
    pub odds: Vec<Word>,
}

impl Menus<'_> {
    pub fn is_draw(&self) -> bool {
        !self.odds.is_empty()
    }

    pub fn profiles(&self) -> usize {
        self.movers.iter().fold(1, |product, mover| product.saturating_mul(mover.size))
    }

    #[inline]
    pub fn value(&self, mover: &Menu, position: usize) -> &[Word] {
        &self.values[mover.first + position * mover.cells.len()..][..mover.cells.len()]
    }

    #[inline]
    pub fn play(&self, env: &mut Env, mut profile: usize) {
        if let [only] = &self.movers[..] {
            return env.write(only.cells, self.value(only, profile));
        }
        for mover in self.movers.iter().rev() {
            env.write(mover.cells, self.value(mover, profile % mover.size));
            profile /= mover.size;
        }
    }
}

impl Choice {
    pub fn new(compiler: &Compiler, program: &Program, moves: &[Items<Move>]) -> Choice {
        let compile = |Move { place, agent, condition, prescription, odds, .. }: &Move| {
            let domain = program.variables[place.variable].ty.domain;
            let ends = domain.low.and_then(Word::small).zip(domain.high.and_then(Word::small));
            let ends = ends.filter(|(low, high)| place.width == 1 && high - low < MOST_TRIED);
            CompiledMove {
                offset: compiler.offset(&place.indices),
                cell: program.cells.partition_point(|cell| cell.slot < place.slot),
                width: place.width,
                agent: compiler.value(agent),
                allowed: compiler.goal(condition),
                candidates: ends.map(|(low, high)| (low..=high).filter_map(Word::from_integer).collect()),
                rule: prescription.as_ref().map(|rule| Rule {
                    value: compiler.cells(&rule.value),
                    binds: rule.binds.as_ref().map(|binds| compiler.test(binds)),
                }),
                odds: odds.as_ref().map(|odds| match odds {
                    Odds::Equal => None,
                    Odds::With(probability) => Some((compiler.value(probability), probability.span)),
                }),
                place_span: place.span,
                agent_span: agent.span,
                menu_span: condition.as_ref().map_or(place.span, |condition| condition.span),
            }
        };
        Choice(moves.iter().map(|items| compiler.many(items, compile)).collect())
    }

    /// Works out the menus in the present state, which stays as it is.
    pub fn menus<'p>(&self, program: &'p Program, env: &mut Env, menus: &mut Menus<'p>) -> Run<()> {
        self.menus_around(program, env, &[], menus)
    }

    pub fn seats<'p>(&self, program: &'p Program, env: &mut Env) -> Run<Vec<Seat<'p>>> {
        let mut seats = Vec::new();
        for moves in &self.0 {
            moves.all(env, |env, one| {
                let (agent, cells) = one.seat(program, env)?;
                let rule = one.by_rule(program, cells, env).ok().flatten().map(|(tuple, _)| tuple);
                seats.push(Seat { agent, cells, rule });
                Ok(true)
            })?;
        }
        Ok(seats)
    }

    /// Given the cells of a profile, a large menu is cut down to a few values around that profile's.
    pub fn menus_around<'p>(
        &self,
        program: &'p Program,
        env: &mut Env,
        mut profile: &[Word],
        menus: &mut Menus<'p>,
    ) -> Run<()> {
        menus.movers.clear();
        menus.values.clear();
        menus.odds.clear();
        self.0.iter().try_for_each(|moves| {
            moves
                .all(env, |env, one| one.add_menu(program, env, profile.split_off(..one.width), menus).map(|()| true))
                .map(drop)
        })
    }
}

impl CompiledMove {
    #[inline]
    fn try_each(&self, candidates: &[Word], slot: Slot, env: &mut Env, values: &mut Vec<Word>) -> Run<()> {
        let old = env.memory.words[slot];
        for &candidate in candidates {
            env.memory.words[slot] = candidate;
            if self.allowed.holds(env)? {
                values.push(candidate);
            }
        }
        env.memory.words[slot] = old;
        Ok(())
    }

    fn search(&self, program: &Program, cells: &[Cell], env: &mut Env, values: &mut Vec<Word>) -> Run<()> {
        let (slots, top) = (cells[0].slot..cells[0].slot + self.width, env.stack.len());
        env.stack.extend_from_slice(&env.memory.words[slots.clone()]);
        let found = Search::values(program, &self.allowed, cells).run(env, values);
        env.memory.words[slots].copy_from_slice(&env.stack[top..top + self.width]);
        env.stack.truncate(top);
        found.map(drop)
    }

    /// The whole menu if it is short, and otherwise its values in the window.
    fn sample(&self, program: &Program, cells: &[Cell], env: &mut Env, values: &mut Vec<Word>) -> Run<()> {
        let (first, limit) = (values.len(), env.numbers().limits.cells);
        env.memory.numbers.limits.cells = first + MOST_TRIED as usize;
        let whole = self.search(program, cells, env, values);
        env.memory.numbers.limits.cells = limit;
        if whole.is_ok() {
            return whole;
        }
        values.truncate(first);
        let mut window = env.window.clone();
        window.retain(|&value| cells[0].domain.contains(value, env.numbers()));
        self.try_each(&window, cells[0].slot, env, values)?;
        if values.len() > first { Ok(()) } else { whole }
    }

    fn offers(&self, tuple: &[Word], cells: &[Cell], env: &mut Env) -> Run<bool> {
        env.write(cells, tuple);
        Ok(cells[0].domain.admits(tuple, env.numbers()) && self.allowed.holds(env)?)
    }

    /// A value of the menu, and a few near it.
    fn vary(&self, centre: &[Word], cells: &[Cell], env: &mut Env, values: &mut Vec<Word>) -> Run<()> {
        let (old, mut tuples): (Vec<_>, _) =
            (cells.iter().map(|cell| env.memory.words[cell.slot]).collect(), vec![centre.to_vec()]);
        for (at, operator) in (0..centre.len().min(4)).flat_map(|at| [(at, Operator::Subtract), (at, Operator::Add)]) {
            // A menu of reals may be narrower than 1.
            for parts in [1, 4, 100] {
                let (mut tuple, numbers) = (centre.to_vec(), &mut env.memory.numbers);
                let step = numbers.apply(Operator::Divide, Word::ONE, Word::from_count(parts))?;
                tuple[at] = numbers.apply(operator, centre[at], step)?;
                if self.offers(&tuple, cells, env)? {
                    tuples.push(tuple);
                    break;
                }
            }
        }
        tuples.sort_by(|a, b| env.numbers().compare_tuples(a, b));
        values.extend(tuples.concat());
        env.write(cells, &old);
        Ok(())
    }

    /// The strategy's move, if it has a say here, and whether that is the whole menu.
    fn by_rule(&self, program: &Program, cells: &[Cell], env: &mut Env) -> Run<Option<(Vec<Word>, bool)>> {
        let Some(Rule { value, binds }) = &self.rule else { return Ok(None) };
        if binds.as_ref().map(|binds| binds(env)).transpose()? == Some(false) {
            return Ok(None);
        }
        let top = env.stack.len();
        value(env)?;
        let tuple = env.stack.drain(top..).map(set).collect::<Run<Vec<_>>>()?;
        let old: Vec<_> = cells.iter().map(|cell| env.memory.words[cell.slot]).collect();
        let is_offered = self.offers(&tuple, cells, env);
        let refused = matches!(is_offered, Ok(false)).then(|| places::with_value(program, &env.memory, cells));
        env.write(cells, &old);
        if let Some(shown) = is_offered.map(|_| refused)? {
            return fault(self.menu_span, format!("the strategy's move is outside the menu: {shown}"));
        }
        Ok(Some((tuple, binds.is_some())))
    }

    /// The agent, from 0, and the cells that it writes.
    #[inline]
    fn seat<'p>(&self, program: &'p Program, env: &mut Env) -> Run<(usize, &'p [Cell])> {
        let offset = self.offset.get(env)?;
        let (cells, number) = (&program.cells[self.cell + offset..][..self.width], self.agent.get(env)?);
        let Some(agent) = number.position(program.agents) else {
            return fault(
                self.agent_span,
                format!("there is no agent {}: the agents are 1..{}", env.show(number), program.agents),
            );
        };
        Ok((agent, cells))
    }

    fn add_menu<'p>(
        &self,
        program: &'p Program,
        env: &mut Env,
        centre: Option<&[Word]>,
        menus: &mut Menus<'p>,
    ) -> Run<()> {
        let (agent, cells) = self.seat(program, env)?;
        let (slot, centre) = (cells[0].slot, centre.filter(|_| self.odds.is_none()));
        env.memory.work += menus.movers.len();
        for other in &menus.movers {
            if other.agent == agent {
                return fault(self.agent_span, format!("agent {} is named twice in one `choose`", agent + 1));
            }
            if other.cells[0].slot < slot + self.width && slot < other.cells[0].slot + other.cells.len() {
                return fault(self.place_span, "this place is named twice in one `choose`");
            }
        }
        let (first, partial) = (menus.values.len(), self.candidates.is_none() && centre.is_some());
        let rule = self.by_rule(program, cells, env)?;
        if let Some((only, true)) = rule {
            menus.values.extend(only);
            menus.movers.push(Menu { agent, cells, first, size: 1, partial: false, prescribed: None });
            return Ok(());
        }
        match (&self.candidates, centre) {
            (None, Some(centre)) => self.vary(centre, cells, env, &mut menus.values)?,
            (Some(candidates), _) => self.try_each(candidates, slot, env, &mut menus.values)?,
            _ if self.width == 1 && !env.window.is_empty() && self.odds.is_none() => {
                self.sample(program, cells, env, &mut menus.values)?
            }
            _ => self.search(program, cells, env, &mut menus.values)?,
        }
        // A menu that is cut down to a few values may lack it.
        let prescribed = rule.map(|(tuple, _)| {
            let mut tuples: Vec<_> = menus.values.split_off(first).chunks(self.width).map(<[Word]>::to_vec).collect();
            let found = tuples.binary_search_by(|other| env.numbers().compare_tuples(other, &tuple));
            let position = found.unwrap_or_else(|position| {
                tuples.insert(position, tuple);
                position
            });
            menus.values.extend(tuples.concat());
            position
        });
        let size = (menus.values.len() - first) / self.width;
        if size == 0 {
            let mover = if self.odds.is_some() { "chance".into() } else { format!("agent {}", agent + 1) };
            return fault(self.menu_span, format!("the menu of {mover} is empty: no value meets this"));
        }
        menus.movers.push(Menu { agent, cells, first, size, partial, prescribed });
        self.odds.iter().try_for_each(|probability| add_odds(program, probability.as_ref(), env, menus))
    }
}

/// Works out the probabilities of the one menu of a draw.
fn add_odds(program: &Program, probability: Option<&(Value, Span)>, env: &mut Env, menus: &mut Menus) -> Run<()> {
    let menu = menus.movers[0];
    let Some((probability, span)) = probability else {
        let share = env.memory.numbers.apply(Operator::Divide, Word::ONE, Word::from_count(menu.size))?;
        menus.odds.resize(menu.size, share);
        return Ok(());
    };
    let (old, mut total): (Vec<_>, _) =
        (menu.cells.iter().map(|cell| env.memory.words[cell.slot]).collect(), Word::ZERO);
    for position in 0..menu.size {
        menus.play(env, position);
        let own = probability.get(env)?;
        if env.numbers().compare(own, Word::ZERO).is_lt() {
            let drawn = places::with_value(program, &env.memory, menu.cells);
            return fault(*span, format!("the probability of {drawn} is {}, which is negative", env.show(own)));
        }
        total = env.memory.numbers.apply(Operator::Add, total, own)?;
        menus.odds.push(own);
    }
    env.write(menu.cells, &old);
    if total == Word::ONE {
        Ok(())
    } else {
        fault(*span, format!("the probabilities sum to {}, and not to 1", env.show(total)))
    }
}
