//! The tables of a proof or a refutation, summarised by their first rows.

use super::cuts::{Definition, cuts_in_order, place_of};
use super::guide::Guide;
use crate::evaluate::menus::Menus;
use crate::evaluate::places;
use crate::messages::words;
use mpl_cert_format::certificate::Evidence;

const MOST_STATES: usize = 8;
const MOST_TABLES: usize = 24;

pub fn definitions(guide: &mut Guide, source: &str, evidence: &Evidence) -> Vec<Definition> {
    let (plan, program) = (guide.arena.plan, guide.arena.plan.program);
    let fixed = words::variables(program, &guide.arena.env.memory, |variable| {
        guide.fixed.iter().any(|cell| cell.slot == variable.slot)
    });
    let part = match evidence {
        Evidence::Finite(proof) if proof.parts.len() > 1 => {
            format!(", for {fixed} (one of {} such tables)", proof.parts.len())
        }
        _ => String::new(),
    };
    let cuts = if guide.tables.is_empty() { Vec::new() } else { cuts_in_order(plan) };
    let definition = |(number, cut): (usize, usize)| {
        let records = &guide.tables[cut].records;
        let (states, rows) = (records.len(), records.iter().map(|record| record.rows.len() as u64).sum());
        let bounded = records.iter().any(|record| record.bound.is_some());
        let heading =
            [("state", true), ("equilibrium outcome", rows > 0), ("moves", rows > 0), ("no outcome but", bounded)];
        let mut table = vec![heading.map(|(text, _)| text.to_owned()).to_vec()];
        (0..states.min(MOST_STATES)).for_each(|record| table.extend(lines(guide, cut, record)));
        for line in &mut table {
            *line = line.drain(..).zip(heading).filter(|(_, (_, shown))| *shown).map(|(text, _)| text).collect();
        }
        let place = place_of(plan, source, cut);
        let about = format!("{place}: {}, {}{part}", words::count(states as u64, "state"), words::count(rows, "row"));
        let note = (states > MOST_STATES)
            .then(|| format!("The other {} are not shown.", words::count((states - MOST_STATES) as u64, "state")));
        Definition {
            name: format!("T{}", number + 1),
            about,
            table: if states > 0 { table } else { Vec::new() },
            note,
            ..Definition::default()
        }
    };
    let (hidden, mut definitions) = (
        cuts.len().saturating_sub(MOST_TABLES),
        cuts.into_iter().enumerate().take(MOST_TABLES).map(definition).collect::<Vec<_>>(),
    );
    if let Some(last) = definitions.last_mut().filter(|_| hidden > 0) {
        last.note = Some(format!("{hidden} more tables are not shown."));
    }
    definitions
}

fn lines(guide: &mut Guide, cut: usize, record: usize) -> Vec<Vec<String>> {
    const MOST_ROWS: usize = 3;
    let (arena, table) = (&mut guide.arena, &guide.tables[cut]);
    let (plan, record, mut menus) = (arena.plan, &table.records[record], Menus::default());
    arena.env.erase(&plan.var_cells);
    let (mut key, memory) = (record.key, &mut arena.env.memory);
    table.layout.unpack(&mut key, &mut memory.numbers, &mut memory.words).expect("it has been read before");
    let mut state = words::variables(plan.program, memory, |variable| {
        table.cells.iter().any(|cell| plan.program.variables[cell.variable].slot == variable.slot)
    });
    let mut bound = record.bound.map_or(String::new(), |bound| arena.describe_set(bound));
    if bound.is_empty() && record.bound.is_some() {
        bound = "none at all".into();
    }
    let _ = plan.tables[cut].choice.menus(plan.program, &mut arena.env, &mut menus);
    let mut rows: Vec<_> = record
        .rows
        .iter()
        .take(MOST_ROWS)
        .map(|&(outcome, witness)| {
            menus.play(&mut arena.env, witness);
            let moves: Vec<_> = menus
                .movers
                .iter()
                .filter(|_| !menus.is_draw())
                .map(|menu| places::with_value(plan.program, &arena.env.memory, menu.cells))
                .collect();
            (arena.describe_outcome(outcome), moves.join(", "))
        })
        .collect();
    rows.extend(
        (record.rows.len() > MOST_ROWS).then(|| (format!("and {} more", record.rows.len() - MOST_ROWS), String::new())),
    );
    rows.extend(record.rows.is_empty().then(Default::default));
    if state.is_empty() {
        state = "any".into();
    }
    rows.into_iter()
        .map(|(outcome, moves)| vec![std::mem::take(&mut state), outcome, moves, std::mem::take(&mut bound)])
        .collect()
}
