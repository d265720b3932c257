//! Compiles a derivation's predicates to the control flow between cuts, and a `choose` to its menus.

use super::expressions::{Code, Compiler, Many, Offset, Test, Value, check_type, outside_type, taken};
use super::{Env, Goal, Run, Search, Stop, fault};
use mpl_cert_format::certificate::Predicate;
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Action, Cell, Domain, Expr, Items, Move, Program, Slot, Span};

/// A loop without a choice that runs longer than this gets a table, where a repeated state shows.
const MOST_ROUNDS: usize = 1 << 16;
/// A menu within a range of at most this many values is found by trying them all.
const MOST_TRIED: i64 = 64;

enum Step {
    Stop(Option<usize>),
    Run(Code<()>, usize),
    Split(Vec<(Test, usize)>, usize),
}

pub struct Flow {
    starts: Vec<Code<()>>,
    steps: Vec<Step>,
}

impl Flow {
    pub fn new(compiler: &Compiler, program: &Program, predicates: &[Predicate]) -> Flow {
        let step = |predicate: &Predicate| match predicate {
            Predicate::Post => Step::Stop(None),
            Predicate::Cut(cut) => Step::Stop(Some(*cut)),
            Predicate::After(statement, next) => Step::Run(compiler.statement(program, *statement, *statement), *next),
            Predicate::Split(statement, next) => {
                let conditions =
                    program.statements[*statement].action.conditions().iter().map(|condition| compiler.test(condition));
                Step::Split(conditions.zip(next.iter().copied()).collect(), next[next.len() - 1])
            }
        };
        let starts = program.variables.iter().filter_map(|variable| {
            Some(compiler.assignment(variable.slot, compiler.offset(&[]), variable.start.as_ref()?, variable.ty.domain))
        });
        Flow { starts: starts.collect(), steps: predicates.iter().map(step).collect() }
    }

    /// Gives each `var` that has a start value that value.
    pub fn start(&self, env: &mut Env) -> Run<()> {
        self.starts.iter().try_for_each(|start| start(env))
    }

    /// Runs from a predicate to the next cut, or to the end (`None`).
    #[inline]
    pub fn run(&self, env: &mut Env, mut predicate: usize) -> Run<Option<usize>> {
        loop {
            predicate = match &self.steps[predicate] {
                Step::Stop(cut) => return Ok(*cut),
                Step::Run(code, next) => {
                    env.rounds = 0;
                    code(env).map(|()| *next)?
                }
                Step::Split(branches, otherwise) => *taken(env, branches)?.unwrap_or(otherwise),
            };
        }
    }
}

impl Compiler<'_> {
    fn assignment(&self, slot: Slot, offset: Offset, value: &Expr, domain: Domain) -> Code<()> {
        let (span, width) = (value.span, value.width);
        if width == 1 {
            let value = self.value(value);
            return Box::new(move |env| {
                let (at, word) = (slot + offset.get(env)?, value.get(env)?);
                env.memory.words[at] = word;
                if domain.contains(word, env.numbers()) { Ok(()) } else { outside_type(env, &[word], &domain, span) }
            });
        }
        let cells = self.cells(value);
        Box::new(move |env| {
            let (at, top) = (slot + offset.get(env)?, env.stack.len());
            cells(env)?;
            check_type(env, top, &domain, span)?;
            env.memory.words[at..at + width].copy_from_slice(&env.stack[top..]);
            env.stack.truncate(top);
            Ok(())
        })
    }

    /// A statement without a choice, which is part of the statement `whole`.
    fn statement(&self, program: &Program, statement: usize, whole: usize) -> Code<()> {
        let part = |part: &usize| self.statement(program, *part, whole);
        match &program.statements[statement].action {
            Action::Skip | Action::Choose(_) => Box::new(|_| Ok(())),
            Action::Assign(place, value) => self.assignment(
                place.slot,
                self.offset(&place.indices),
                value,
                program.variables[place.variable].ty.domain,
            ),
            Action::Block(parts) => {
                let parts: Vec<_> = parts.iter().map(part).collect();
                Box::new(move |env| parts.iter().try_for_each(|part| part(env)))
            }
            Action::If { conditions, branches } => {
                let arms: Vec<_> =
                    conditions.iter().map(|condition| self.test(condition)).zip(branches.iter().map(part)).collect();
                let otherwise = part(&branches[conditions.len()]);
                Box::new(move |env| taken(env, &arms)?.unwrap_or(&otherwise)(env))
            }
            Action::While { condition, body, .. } => {
                let (condition, body) = (self.test(condition), part(body));
                Box::new(move |env| {
                    while condition(env)? {
                        env.rounds += 1;
                        if env.rounds > MOST_ROUNDS {
                            return Err(Box::new(Stop::LongRun(whole)));
                        }
                        env.spend(16)?;
                        body(env)?;
                    }
                    Ok(())
                })
            }
        }
    }
}

struct CompiledMove {
    slot: Slot,
    offset: Offset,
    /// The number of the cell at `slot`.
    cell: usize,
    width: usize,
    agent: Value,
    allowed: Goal,
    /// All values of the place, if it is one cell of a small range.
    candidates: Option<Vec<Word>>,
    place_span: Span,
    agent_span: Span,
    menu_span: Span,
}

pub struct Choice(Vec<Many<CompiledMove>>);

#[derive(Clone, Copy)]
pub struct Menu<'p> {
    /// From 0.
    pub agent: usize,
    pub cells: &'p [Cell],
    first: usize,
    pub size: usize,
}

/// The menus at one state. Profiles are numbered with the first mover's value as the highest digit.
#[derive(Clone, Default)]
pub struct Menus<'p> {
    pub movers: Vec<Menu<'p>>,
    values: Vec<Word>,
}

impl Menus<'_> {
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
        let compile = |Move { place, agent, condition }: &Move| {
            let domain = program.variables[place.variable].ty.domain;
            let ends = domain.low.and_then(Word::small).zip(domain.high.and_then(Word::small));
            let ends = ends.filter(|(low, high)| place.width == 1 && high - low < MOST_TRIED);
            CompiledMove {
                slot: place.slot,
                offset: compiler.offset(&place.indices),
                cell: program.cells.partition_point(|cell| cell.slot < place.slot),
                width: place.width,
                agent: compiler.value(agent),
                allowed: compiler.goal(condition),
                candidates: ends.map(|(low, high)| (low..=high).filter_map(Word::from_integer).collect()),
                place_span: place.span,
                agent_span: agent.span,
                menu_span: condition.as_ref().map_or(place.span, |condition| condition.span),
            }
        };
        Choice(moves.iter().map(|items| compiler.many(items, compile)).collect())
    }

    /// Works out the menus in the present state, which stays as it is.
    pub fn menus<'p>(&self, program: &'p Program, env: &mut Env, menus: &mut Menus<'p>) -> Run<()> {
        menus.movers.clear();
        menus.values.clear();
        self.0
            .iter()
            .try_for_each(|moves| moves.all(env, |env, one| one.add_menu(program, env, menus).map(|()| true)).map(drop))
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

    fn add_menu<'p>(&self, program: &'p Program, env: &mut Env, menus: &mut Menus<'p>) -> Run<()> {
        let offset = self.offset.get(env)?;
        let (slot, cells, number) =
            (self.slot + offset, &program.cells[self.cell + offset..][..self.width], self.agent.get(env)?);
        let Some(agent) = number.position(program.agents) else {
            return fault(
                self.agent_span,
                format!("there is no agent {}: the agents are 1..{}", env.show(number), program.agents),
            );
        };
        env.memory.work += menus.movers.len();
        for other in &menus.movers {
            if other.agent == agent {
                return fault(self.agent_span, format!("agent {} is named twice in one `choose`", agent + 1));
            }
            if other.cells[0].slot < slot + self.width && slot < other.cells[0].slot + other.cells.len() {
                return fault(self.place_span, "this place is named twice in one `choose`");
            }
        }
        let first = menus.values.len();
        match &self.candidates {
            Some(candidates) => self.try_each(candidates, slot, env, &mut menus.values)?,
            None if self.width == 1 && !env.window.is_empty() => self.sample(program, cells, env, &mut menus.values)?,
            None => self.search(program, cells, env, &mut menus.values)?,
        }
        let size = (menus.values.len() - first) / self.width;
        if size == 0 {
            return fault(self.menu_span, format!("the menu of agent {} is empty: no value meets this", agent + 1));
        }
        menus.movers.push(Menu { agent, cells, first, size });
        Ok(())
    }
}
