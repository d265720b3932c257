//! The parser agrees with that of format 1, and its last stage changes no value and no fault.

use mpl_cert_format::budget::Budget;
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Action, Expr, Items, Memory, Move, Place, Program};
use mpl_cert_format::syntax;
use mpl_check::{Limits, evaluate_constant};
use mpl_tests::programs::sources_in;
use mpl_tests::random::{self, Dice};
use quickcheck::Gen;

/// All that a program says at one random state, in words that do not depend on its slots.
struct Probe<'p> {
    program: &'p Program,
    memory: Memory,
}

impl<'p> Probe<'p> {
    fn new(program: &'p Program, seed: u64) -> Self {
        let (mut dice, mut memory) = (Gen::from_size_and_seed(10, seed), program.memory.clone());
        for cell in &program.cells {
            let low = cell.domain.low.and_then(Word::small).unwrap_or(-1);
            let high = cell.domain.high.and_then(Word::small).unwrap_or(i64::MAX).min(low + 4);
            memory.words[cell.slot] = Word::from_integer(dice.between(low, high.max(low))).unwrap();
        }
        Probe { program, memory }
    }

    fn words(&mut self, expr: &Expr) -> Result<Vec<Word>, String> {
        self.memory.work = 0;
        evaluate_constant(&self.program.defs, &mut self.memory, expr).map_err(|error| error.message)
    }

    fn value(&mut self, expr: &Expr) -> String {
        let numbers = |probe: &Self, words: Vec<Word>| -> Vec<_> {
            words.iter().map(|&word| probe.memory.numbers.value(word).to_string()).collect()
        };
        format!("{:?}", self.words(expr).map(|words| numbers(self, words)))
    }

    fn values(&mut self, exprs: impl IntoIterator<Item = &'p Expr>) -> String {
        exprs.into_iter().map(|expr| self.value(expr)).collect()
    }

    fn place(&mut self, place: &Place) -> String {
        let mut offset = Some(place.slot - self.program.variables[place.variable].slot);
        for index in &place.indices {
            let position = self.words(&index.value).ok().and_then(|words| words[0].position(index.length));
            offset = offset.zip(position).map(|(offset, position)| offset + position * index.stride);
        }
        format!("{} cells of {} from {offset:?}", place.width, place.variable)
    }

    fn one_move(&mut self, one: &'p Move) -> String {
        self.place(&one.place) + &self.values([&one.agent].into_iter().chain(&one.condition))
    }

    fn moves(&mut self, moves: &'p Items<Move>) -> String {
        let Items::Each(binder, one) = moves else {
            return moves.as_written().iter().take(9).map(|one| self.one_move(one)).collect();
        };
        let [low, high] =
            [&binder.low, &binder.high].map(|end| self.words(end).ok().and_then(|words| words[0].small()));
        let Some((low, high)) = low.zip(high) else { return "no range".into() };
        let at = |value| {
            self.memory.words[binder.slot] = Word::from_integer(value).unwrap();
            self.one_move(one)
        };
        (low..=high).take(9).map(at).collect()
    }

    fn action(&mut self, action: &'p Action) -> String {
        match action {
            Action::Skip | Action::Block(_) => format!("{action:?}"),
            Action::Assign(place, value) => self.place(place) + &self.value(value),
            Action::If { conditions, branches } => format!("{} {branches:?}", self.values(conditions)),
            Action::While { condition, body, invariants, measures } => {
                format!("{} {body}", self.values([condition].into_iter().chain(invariants).chain(measures)))
            }
            Action::Choose(moves) => moves.iter().map(|moves| self.moves(moves)).collect(),
            Action::Accrue(..) => unreachable!("format 1 has no totals"),
        }
    }

    fn lines(mut self) -> Vec<String> {
        let program = self.program;
        let Program { name, agents, agent_names, enums, endless_worst, .. } = program;
        let mut lines = vec![format!("{name} {agents} {agent_names:?} {enums:?} {endless_worst}")];
        for variable in &program.variables {
            let (ty, start) = (&variable.ty, self.values(&variable.start));
            let ends = [ty.domain.low, ty.domain.high].map(|end| end.map(|end| self.memory.numbers.value(end)));
            let ty = (&ty.lengths, ty.domain.kind, ty.domain.perm, ty.enumeration, ends);
            lines.push(format!("{} {:?} {ty:?} {start}", variable.name, variable.role));
        }
        lines.extend(program.cells.iter().map(|cell| program.cell_name(cell)));
        lines.push(self.values(program.assumptions.iter().chain([&program.post])));
        for preference in &program.preferences {
            lines.push(format!("{:?} {}", preference.order, self.values(&preference.keys)));
        }
        for statement in &program.statements {
            lines.push(format!("{:?} {} {}", statement.span, statement.chooses, self.action(&statement.action)));
        }
        for claim in &program.claims {
            let mut given = claim.given.iter().chain(&claim.given_at_start).map(|conjunct| self.words(conjunct));
            let first_to_fail = given.find(|value| *value != Ok(vec![Word::ONE]));
            let formula = self.value(&claim.formula);
            lines.push(format!("{} {:?} {:?} {first_to_fail:?} {formula}", claim.name, claim.kind, claim.span));
        }
        lines
    }
}

/// Compares the parsers on a source, and says whether the old one accepts it.
fn compare(source: &str, states: u64) -> bool {
    let mut limits = Limits::default();
    (limits.cells, limits.work) = (1 << 22, 1 << 22);
    let new = syntax::parse(source, &[], &Budget::new(&limits), evaluate_constant);
    let as_written = syntax::parse_as_written(source, &[], &Budget::new(&limits), evaluate_constant);
    assert_eq!(new.is_ok(), as_written.is_ok(), "{source}");
    let old = match mpl_check::format1::parse(source, &[], &mpl_cert_format::budget::Budget::new(&limits)) {
        Ok(old) => old,
        Err(rejection) => {
            let is_later =
                [" no ", "final", "strategy", "chance", "earn", "discount"].iter().any(|form| source.contains(form));
            // Only the new parser lets an order stand in brackets.
            let is_later = is_later
                || ["( ( lex (", "( ( all (", "by ( lex (", "by ( all (", ", ( lex (", ", ( all ("]
                    .iter()
                    .any(|form| source.contains(form));
            assert!(new.is_err() || is_later || rejection.at_limit, "{rejection}\n{source}");
            return false;
        }
    };
    for program in [new, as_written] {
        let program = program.unwrap_or_else(|error| panic!("{}\n{source}", error.message));
        for seed in 0..states {
            assert_eq!(Probe::new(&program, seed).lines(), Probe::new(&old, seed).lines(), "{source}");
        }
    }
    true
}

/// Words, numbers and runs of signs, without the comments.
fn pieces(source: &str) -> Vec<String> {
    let code = source.lines().map(|line| line.split("//").next().unwrap()).collect::<Vec<_>>().join(" ");
    let spaced = ["(", ")", "[", "]", "{", "}", ",", ";", ".."]
        .iter()
        .fold(code, |code, sign| code.replace(sign, &format!(" {sign} ")));
    spaced.split_whitespace().map(String::from).collect()
}

fn mutated(pieces: &[String], dice: &mut Gen) -> String {
    let others = "for in perm lex all sum max abs skip nat ! - -> || && < == * / div mod 0 1 0.5 true given where";
    let (mut pieces, others) = (pieces.to_vec(), others.split(' ').map(String::from).collect::<Vec<_>>());
    let (at, other) = (dice.below(pieces.len()), dice.below(pieces.len()));
    match dice.below(6) {
        0 => drop(pieces.remove(at)),
        1 => pieces.swap(at, other),
        2 => pieces[at] = pieces[other].clone(),
        3 => pieces[at] = dice.pick(&others),
        4 => pieces.insert(at, dice.pick(&others)),
        _ => {
            pieces.insert((at + dice.pick(&[1, 3, 5, 7])).min(pieces.len()), ")".into());
            pieces.insert(at, "(".into());
        }
    }
    pieces.join(" ")
}

#[test]
fn on_written_and_random_sources_and_their_mutants() {
    let written = ["corpus", "tests/traps", "tests/faults"].into_iter().flat_map(sources_in);
    let random = (0..100).map(|seed| random::Program::from_seed(seed).to_string());
    let (mut dice, mut accepted, mut refused) = (Gen::from_size_and_seed(10, 1), 0, 0);
    for source in written.chain(random) {
        compare(&source, 20);
        let pieces = pieces(&source);
        for _ in 0..100 {
            *if compare(&mutated(&pieces, &mut dice), 2) { &mut accepted } else { &mut refused } += 1;
        }
    }
    assert!(accepted > 500 && refused > 500, "{accepted} accepted, {refused} refused");
}

#[test]
fn on_words_that_are_keywords_only_where_they_stand() {
    for declarations in [
        "const nat = 1; var y: nat..3; const perm = 2; var z: perm..3;",
        "def perm(k: int) = k; var y: perm(1)..3;",
        "enum bool { off, on } var y: bool = on;",
        "const for = 1; const in = 2; assume sum(for for k in for..in) == in;",
        "const A = [[1, 2], [3, 4]]; var y: A[1][2]..(A[2])[2]; assume [A[2], [5, 6]][a][a] > [7][a];",
        "const max = 2; assume max(max, a) / 2 * a > a div 2 * 3 - 1 / 0;",
        "assume sum(sum([j, k, a][j] for j in 1..k) for k in 0..3) > max(k for k in 1..0);",
        "prefer k by k for k in 2..1; def f(f: int) = f; def lex(k: int) = k; var skip, where, given: 0..1 = f(a);",
    ] {
        let source =
            format!("agents 1; param a: 0..3; {declarations} prefer 1 by lex(a); mechanism if {{}} post true;");
        assert!(compare(&source, 20), "{source}");
    }
}
