//! Reads from a checked certificate what the agents play at a state, and what follows a deviation.

use crate::engines::tables::graph::Arena;
use crate::engines::tables::outcomes::{Outcome, Set, WORST};
use crate::engines::tables::plan::{Plan, layout_of};
use crate::evaluate::case::Case;
use crate::evaluate::env::Env;
use crate::evaluate::menus::Menus;
use crate::smt::terms::reciprocal_of;
use mpl_cert_format::certificate::Evidence;
use mpl_cert_format::formulas::{Leaf, SymbolicProof, Term};
use mpl_cert_format::number::{Rational, Word};
use mpl_cert_format::packing::{Layout, read_count};
use mpl_cert_format::program::{Cell, ClaimKind, Role};
use std::collections::{BTreeMap, BTreeSet};

pub struct Record<'c> {
    pub key: &'c [u8],
    /// Each outcome with its witness.
    pub rows: Vec<(Outcome, usize)>,
    pub bound: Option<Set>,
}

pub struct Table<'c> {
    pub cells: Vec<Cell>,
    pub layout: Layout,
    pub records: Vec<Record<'c>>,
    index: foldhash::HashMap<&'c [u8], usize>,
}

/// Follows one case through a certificate.
pub struct Guide<'c> {
    pub arena: Arena<'c>,
    pub case: Case,
    pub tables: Vec<Table<'c>>,
    /// The parameters that stay set at every cut.
    pub fixed: Vec<Cell>,
    pub proof: Option<&'c SymbolicProof>,
    /// The value of each cell at the start.
    start: Vec<Word>,
}

impl<'c> Guide<'c> {
    pub fn new(plan: &'c Plan<'c>, evidence: &'c Evidence, case: &Case) -> Option<Self> {
        let program = plan.program;
        let mut arena = Arena::new(plan, Env::new(program));
        case.enter(program, &mut arena.env).and_then(|()| plan.flow.start(&mut arena.env)).ok()?;
        let start = program.cells.iter().map(|cell| arena.env.memory.words[cell.slot]).collect();
        let mut guide = Guide {
            arena,
            case: case.clone(),
            tables: Vec::new(),
            fixed: program.cells_of(Role::Param),
            proof: None,
            start,
        };
        match evidence {
            Evidence::Symbolic(proof) => guide.proof = Some(proof),
            Evidence::Refutation(refutation) => guide.read(&refutation.columns, &refutation.records)?,
            Evidence::Finite(proof) => {
                let (mut key, memory) = (Vec::new(), &guide.arena.env.memory);
                guide.fixed = plan.cells(&proof.fixed);
                layout_of(&guide.fixed).pack(&memory.words, &memory.numbers, &mut key);
                let part = proof.parts.iter().find_map(|part| part.strip_prefix(&key[..]));
                part.map_or(Some(()), |part| guide.read(&proof.columns, part))?;
            }
        }
        Some(guide)
    }

    fn read(&mut self, columns: &[Vec<usize>], mut bytes: &'c [u8]) -> Option<()> {
        for columns in columns {
            let (cells, mut records) = (self.arena.plan.cells(columns), Vec::new());
            let layout = layout_of(&cells);
            for _ in 0..read_count(&mut bytes).ok()? {
                let (record, memory) = (bytes, &mut self.arena.env.memory);
                layout.unpack(&mut bytes, &mut memory.numbers, &mut memory.words).ok()?;
                let key = &record[..record.len() - bytes.len()];
                if self.arena.plan.program.has_totals {
                    records.push(self.read_with_totals(key, &mut bytes)?);
                    continue;
                }
                let outcomes = self.read_set(&mut bytes)?;
                let row =
                    |outcome| Some((outcome, [read_count(&mut bytes).ok()?, read_count(&mut bytes).ok()?][0] as usize));
                let (rows, mut bound) = (outcomes.into_iter().map(row).collect::<Option<_>>()?, None);
                for _ in 0..read_count(&mut bytes).ok()? {
                    let mut members = read_count(&mut bytes).ok().and_then(|_| self.read_set(&mut bytes))?;
                    bound = Some(self.arena.outcomes.set(&mut members, self.arena.env.numbers()));
                }
                records.push(Record { key, rows, bound });
            }
            let index = records.iter().enumerate().map(|(position, record)| (record.key, position)).collect();
            self.tables.push(Table { cells, layout, records, index });
        }
        Some(())
    }

    fn read_with_totals(&mut self, key: &'c [u8], bytes: &mut &[u8]) -> Option<Record<'c>> {
        let (_height, mark, mut outcomes) = (read_count(bytes).ok()?, read_count(bytes).ok()?, self.read_set(bytes)?);
        let rows =
            outcomes.iter().map(|&outcome| Some((outcome, read_count(bytes).ok()? as usize))).collect::<Option<_>>()?;
        Some(Record {
            key,
            rows,
            bound: (mark > 0).then(|| self.arena.outcomes.set(&mut outcomes, self.arena.env.numbers())),
        })
    }

    fn read_set(&mut self, bytes: &mut &[u8]) -> Option<Vec<Outcome>> {
        let (plan, head) = (self.arena.plan, read_count(bytes).ok()?);
        let (mut members, mut cells) = (vec![WORST; head as usize % 2], vec![Word::ZERO; plan.outcome_cells.len()]);
        for _ in 0..head / 2 {
            plan.outcome_layout.unpack(bytes, &mut self.arena.env.memory.numbers, &mut cells).ok()?;
            members.push(self.arena.outcomes.intern(plan, &mut self.arena.env, &cells).ok()?);
        }
        Some(members)
    }

    pub fn is_symbolic(&self) -> bool {
        self.proof.is_some()
    }

    pub fn save(&self) -> Vec<Word> {
        self.arena.plan.program.cells.iter().map(|cell| self.arena.env.memory.words[cell.slot]).collect()
    }

    pub fn restore(&mut self, state: &[Word]) {
        self.arena.env.write(&self.arena.plan.program.cells, state);
        self.arena.env.erase(&self.arena.plan.outcome_cells);
    }

    /// Runs to the next cut, or to the end (`Some(None)`), and forgets what a table there leaves out.
    pub fn run(&mut self, predicate: usize) -> Option<Option<usize>> {
        let (plan, env) = (self.arena.plan, &mut self.arena.env);
        let cut = plan.flow.run(env, predicate).ok()?;
        if let Some(table) = cut.and_then(|cut| self.tables.get(cut)) {
            let kept: Vec<_> = table.cells.iter().map(|cell| env.memory.words[cell.slot]).collect();
            env.erase(&plan.var_cells);
            env.write(&table.cells, &kept);
        }
        Some(cut)
    }

    /// The record of the present state.
    pub fn record(&self, cut: usize) -> Option<&Record<'c>> {
        let (table, memory, mut key) = (self.tables.get(cut)?, &self.arena.env.memory, Vec::new());
        table.layout.pack(&memory.words, &memory.numbers, &mut key);
        table.index.get(&key[..]).map(|&position| &table.records[position])
    }

    /// Goes to the start, and gives the outcome whose equilibrium the certificate shows, if it shows one.
    pub fn begin(&mut self, pinned: &Case, refuted: bool) -> Option<Outcome> {
        let (plan, start) = (self.arena.plan, self.start.clone());
        self.restore(&start);
        let claimed: Vec<_> = plan
            .program
            .cells
            .iter()
            .zip(&start)
            .filter(|(cell, _)| cell.role == Role::Outcome)
            .map(|(_, &word)| word)
            .collect();
        let cells = match self.proof {
            _ if plan.kind == Some(ClaimKind::Attains) => Some(claimed).filter(|_| !refuted)?,
            Some(proof) => self.evaluate(proof.lower.as_ref()?.outcome.as_deref().unwrap_or_default(), None, &[])?,
            None => {
                let reached = self.run(plan.game.root)?;
                let known = self.outcomes_at(reached)?;
                self.restore(&start);
                let agrees = |arena: &Arena, outcome| {
                    Case::of(plan.program, &arena.env, &plan.outcome_cells, arena.outcomes.cells(outcome))
                        .0
                        .iter()
                        .all(|(cell, value)| pinned.0.get(cell).is_none_or(|pin| pin == value))
                };
                let should_meet = match (plan.kind, refuted) {
                    (Some(ClaimKind::No), false) | (Some(ClaimKind::Some), true) => return None,
                    (Some(ClaimKind::Every), true) => false,
                    _ => true,
                };
                let is_shown = |&outcome: &Outcome| {
                    self.arena.meets_formula(outcome).is_ok_and(|meets| meets == should_meet)
                        && (refuted || agrees(&self.arena, outcome))
                };
                return known.into_iter().find(is_shown);
            }
        };
        self.arena.outcomes.intern(plan, &mut self.arena.env, &cells).ok()
    }

    /// The outcomes that the rows, or `post`, allow in the present state.
    pub fn outcomes_at(&mut self, cut: Option<usize>) -> Option<Vec<Outcome>> {
        match cut {
            Some(cut) => Some(self.record(cut)?.rows.iter().map(|(outcome, _)| *outcome).collect()),
            None => self.arena.allowed_by_post().ok().map(|set| self.arena.sorted(set)),
        }
    }

    /// The menus in the present state, or some of their values, and the profile that keeps an outcome.
    pub fn choice(&mut self, cut: usize, outcome: Option<Outcome>) -> Option<(Menus<'c>, Option<usize>)> {
        let (plan, mut menus) = (self.arena.plan, Menus::default());
        if plan.game.cuts[cut].is_draw() {
            plan.tables[cut].choice.menus(plan.program, &mut self.arena.env, &mut menus).ok()?;
            let likeliest =
                (0..menus.odds.len()).rev().max_by_key(|&value| self.arena.env.numbers().value(menus.odds[value]));
            return Some((menus, likeliest.filter(|_| outcome.is_some())));
        }
        let Some(proof) = self.proof else {
            plan.tables[cut].choice.menus(plan.program, &mut self.arena.env, &mut menus).ok()?;
            return Some((
                menus,
                self.record(cut)?.rows.iter().find(|(own, _)| Some(*own) == outcome).map(|(_, witness)| *witness),
            ));
        };
        let moves = self.evaluate(&proof.lower.as_ref()?.cuts[cut].moves, outcome, &[])?;
        plan.tables[cut].choice.menus_around(plan.program, &mut self.arena.env, &moves, &mut menus).ok()?;
        let (mut rest, mut profile) = (&moves[..], 0);
        for mover in &menus.movers {
            let own = rest.split_off(..mover.cells.len())?;
            profile = profile * mover.size + (0..mover.size).find(|&position| menus.value(mover, position) == own)?;
        }
        Some((menus, Some(profile)))
    }

    /// The outcome that a symbolic proof names for these moves, made in the present state. `answer` is the
    /// deviator's place among the movers, or their number for a joint deviation.
    pub fn named_outcome(&mut self, cut: usize, answer: usize, outcome: Outcome, moves: &[Word]) -> Option<Outcome> {
        let cells = self.evaluate(&self.proof?.lower.as_ref()?.cuts[cut].outcomes[answer], Some(outcome), moves)?;
        self.arena.outcomes.intern(self.arena.plan, &mut self.arena.env, &cells).ok()
    }

    pub fn evaluate(&mut self, roots: &[usize], outcome: Option<Outcome>, moves: &[Word]) -> Option<Vec<Word>> {
        let (plan, terms, env) = (self.arena.plan, &self.proof?.terms, &mut self.arena.env);
        outcome.inspect(|&outcome| env.write(&plan.outcome_cells, self.arena.outcomes.cells(outcome)));
        let (mut needed, mut pending) = (BTreeSet::new(), roots.to_vec());
        while let Some(term) = pending.pop() {
            pending.extend(needed.insert(term).then(|| terms[term].cited()).into_iter().flatten());
        }
        // The proof holds whatever an unset cell's value may be.
        let of_word = |word: Word, cell: &Cell| {
            env.numbers().value(if word.unset_slot().is_some() { cell.domain.low.unwrap_or(Word::ZERO) } else { word })
        };
        let mut values = BTreeMap::<usize, Rational>::new();
        for position in needed {
            let (truth, cells) = (|term: &usize| values[term] >= Rational::ONE, &plan.program.cells);
            let value = match &terms[position] {
                Term::Leaf(Leaf::Cell(cell)) => of_word(env.memory.words[cells[*cell].slot], &cells[*cell]),
                Term::Leaf(Leaf::Start(cell)) => of_word(self.start[*cell], &cells[*cell]),
                Term::Leaf(Leaf::Reply(..) | Leaf::Slack | Leaf::Size) => return None,
                Term::Leaf(Leaf::Move(at, _)) => env.numbers().value(*moves.get(*at)?),
                Term::Sum(constant, parts) => {
                    parts.iter().try_fold(constant.parse::<Rational>().ok()?, |sum, (multiple, part)| {
                        Some(sum + multiple.parse::<Rational>().ok()? * &values[part])
                    })?
                }
                Term::Product(factors) => {
                    factors.iter().fold(Rational::ONE, |product, factor| product * &values[factor])
                }
                Term::Reciprocal(divisor) => reciprocal_of(&values[divisor]),
                Term::Root(inner) => mpl_cert_format::number::square_root(&values[inner])?,
                Term::Floor(inner) => values[inner].floor().into(),
                Term::If(condition, then, otherwise) => values[if truth(condition) { then } else { otherwise }].clone(),
                Term::NonNegative(inner) | Term::Atom(inner) => u8::from(values[inner] >= Rational::ZERO).into(),
                Term::Not(inner) => u8::from(!truth(inner)).into(),
                Term::All(parts) => u8::from(parts.iter().all(truth)).into(),
            };
            mpl_cert_format::number::machine_words(&value, &env.numbers().limits).ok()?;
            values.insert(position, value);
        }
        env.erase(&plan.outcome_cells);
        roots.iter().map(|root| env.memory.numbers.intern(values[root].clone()).ok()).collect()
    }
}
