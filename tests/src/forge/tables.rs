//! The packed tables of a finite proof or a refutation, as plain structs of small integers.

use mpl_cert_format::certificate::Evidence;
use mpl_cert_format::number::{Numbers, Word};
use mpl_cert_format::packing::{Layout, read_count, write_count};
use mpl_cert_format::program::{Domain, Program, Role};

/// A cell without a value.
pub const UNSET: i64 = i64::MIN;

pub type Outcome = Option<Vec<i64>>;

pub const WORST: Outcome = None;

#[derive(Clone, Debug)]
pub struct Tables {
    pub fixed: Vec<usize>,
    pub columns: Vec<Vec<usize>>,
    /// A refutation has exactly one.
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub fixed: Vec<i64>,
    pub tables: Vec<Vec<Record>>,
}

#[derive(Clone, Debug)]
pub struct Record {
    pub state: Vec<i64>,
    pub rows: Vec<Row>,
    /// Each stage with its upper bound.
    pub bounds: Vec<(u64, Vec<Outcome>)>,
    /// In a game with totals. Its records have no ranks and no bounds.
    pub height_and_mark: Option<[u64; 2]>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub outcome: Outcome,
    pub witness: u64,
    pub rank: u64,
}

impl Row {
    pub fn new(outcome: &[i64], witness: u64, rank: u64) -> Row {
        Row { outcome: Some(outcome.to_vec()), witness, rank }
    }
}

impl Tables {
    /// Unpacks well-formed evidence, and packs whatever `edit` makes of it.
    pub fn edit(program: &Program, evidence: &mut Evidence, edit: impl FnOnce(&mut Tables)) {
        let (fixed, columns, packed) = match evidence {
            Evidence::Finite(proof) => (proof.fixed.clone(), proof.columns.clone(), proof.parts.clone()),
            Evidence::Refutation(refutation) => (vec![], refutation.columns.clone(), vec![refutation.records.clone()]),
            Evidence::Symbolic(_) => panic!("a symbolic proof has no tables"),
        };
        let packer = Packer::new(program, &fixed, &columns);
        let mut tables = Tables { parts: packed.iter().map(|part| packer.read_part(part)).collect(), fixed, columns };
        edit(&mut tables);
        let Tables { fixed, columns, parts } = tables;
        let packer = Packer::new(program, &fixed, &columns);
        let mut packed: Vec<_> = parts.iter().map(|part| packer.write_part(part).into()).collect();
        match evidence {
            Evidence::Finite(proof) => (proof.fixed, proof.columns, proof.parts) = (fixed, columns, packed),
            Evidence::Refutation(refutation) => (refutation.columns, refutation.records) = (columns, packed.remove(0)),
            Evidence::Symbolic(_) => unreachable!(),
        }
    }
}

struct Packer {
    fixed: Layout,
    states: Vec<Layout>,
    outcome: Layout,
    has_totals: bool,
}

impl Packer {
    fn new(program: &Program, fixed: &[usize], columns: &[Vec<usize>]) -> Packer {
        let layout = |domains: Vec<Domain>| Layout::new(domains.into_iter().enumerate());
        let of_cells = |cells: &[usize]| layout(cells.iter().map(|&cell| program.cells[cell].domain).collect());
        Packer {
            has_totals: program.has_totals,
            fixed: of_cells(fixed),
            states: columns.iter().map(|cells| of_cells(cells)).collect(),
            outcome: layout(program.cells_of(Role::Outcome).iter().map(|cell| cell.domain).collect()),
        }
    }

    fn read_part(&self, mut bytes: &[u8]) -> Part {
        let fixed = read_cells(&self.fixed, &mut bytes);
        let table = |layout| (0..count(&mut bytes)).map(|_| self.read_record(layout, &mut bytes)).collect();
        Part { fixed, tables: self.states.iter().map(table).collect() }
    }

    fn read_record(&self, layout: &Layout, bytes: &mut &[u8]) -> Record {
        let state = read_cells(layout, bytes);
        let height_and_mark = self.has_totals.then(|| [count(bytes), count(bytes)]);
        let (outcomes, unless_totals) =
            (self.read_set(bytes), |bytes: &mut &[u8]| if self.has_totals { 0 } else { count(bytes) });
        let rows =
            outcomes.into_iter().map(|outcome| Row { outcome, witness: count(bytes), rank: unless_totals(bytes) });
        let rows = rows.collect();
        let bounds = (0..unless_totals(bytes)).map(|_| (count(bytes), self.read_set(bytes))).collect();
        Record { state, rows, bounds, height_and_mark }
    }

    fn read_set(&self, bytes: &mut &[u8]) -> Vec<Outcome> {
        let head = count(bytes);
        let proper = (0..head / 2).map(|_| Some(read_cells(&self.outcome, bytes)));
        (head % 2 == 1).then_some(WORST).into_iter().chain(proper).collect()
    }

    fn write_part(&self, part: &Part) -> Vec<u8> {
        let mut bytes = Vec::new();
        write_cells(&self.fixed, &part.fixed, &mut bytes);
        for (layout, records) in self.states.iter().zip(&part.tables) {
            write_count(&mut bytes, records.len() as u64);
            records.iter().for_each(|record| self.write_record(layout, record, &mut bytes));
        }
        bytes
    }

    fn write_record(
        &self,
        layout: &Layout,
        Record { state, rows, bounds, height_and_mark }: &Record,
        bytes: &mut Vec<u8>,
    ) {
        write_cells(layout, state, bytes);
        height_and_mark.iter().flatten().for_each(|&number| write_count(bytes, number));
        self.write_set(&rows.iter().map(|row| row.outcome.clone()).collect::<Vec<_>>(), bytes);
        if self.has_totals {
            return rows.iter().for_each(|row| write_count(bytes, row.witness));
        }
        rows.iter().flat_map(|row| [row.witness, row.rank]).for_each(|number| write_count(bytes, number));
        write_count(bytes, bounds.len() as u64);
        for (stage, set) in bounds {
            write_count(bytes, *stage);
            self.write_set(set, bytes);
        }
    }

    fn write_set(&self, set: &[Outcome], bytes: &mut Vec<u8>) {
        write_count(bytes, 2 * set.iter().flatten().count() as u64 + u64::from(set.contains(&WORST)));
        set.iter().flatten().for_each(|outcome| write_cells(&self.outcome, outcome, bytes));
    }
}

fn count(bytes: &mut &[u8]) -> u64 {
    read_count(bytes).expect("a count")
}

fn read_cells(layout: &Layout, bytes: &mut &[u8]) -> Vec<i64> {
    let mut words = vec![Word::ZERO; layout.columns()];
    layout.unpack(bytes, &mut Numbers::default(), &mut words).expect("packed cells");
    let integer = |word: &Word| word.small().or(word.unset_slot().map(|_| UNSET)).expect("a small integer");
    words.iter().map(integer).collect()
}

fn write_cells(layout: &Layout, cells: &[i64], bytes: &mut Vec<u8>) {
    let words: Vec<_> = cells.iter().map(|&cell| Word::from_integer(cell).unwrap_or(Word::unset(0))).collect();
    layout.pack(&words, &Numbers::default(), bytes);
}
