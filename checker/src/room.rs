//! Reserves memory for what is not built from lists that count themselves. Each figure is an estimate from above.

use mpl_cert_format::budget::{Budget, Reservation};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::program::{Claim, Expr, Program, Variable};

/// The file is held as it is, decoded, and encoded again. Each CBOR item may become an entry of a growing list.
pub fn for_certificate(bytes: usize, items: usize, budget: &Budget) -> Result<Reservation, Limit> {
    budget.reserve(bytes.saturating_mul(3).saturating_add(items.saturating_mul(80)))
}

/// A claim with final values or about a strategy is checked on a copy of the program, with more in it.
pub fn for_claim(program: &Program, number: usize) -> Result<Reservation, Limit> {
    let Claim { finals, about, .. } = &program.claims[number];
    let copies = if finals.is_empty() && about.is_none() { 0 } else { 3 };
    let added = about.as_ref().map_or(0, |about| about.size);
    program.memory.numbers.budget().reserve(copies * program.room.bytes() + added * size_of::<Expr>())
}

/// The report is printed with its source, in which any byte may become an escape or a margin, and with its settings and
/// each claim's warnings.
pub fn for_report(program: &Program, source: &str) -> Result<Reservation, Limit> {
    let (words, numbers) = (&program.memory.words, &program.memory.numbers);
    let of_setting = |Variable { slot, ty, .. }: &Variable| -> usize {
        let cells = words[*slot..][..ty.width()].iter();
        cells.map(|&word| 256 * ty.lengths.len() + numbers.text_length(word)).sum()
    };
    let settings: usize = program.settings.iter().map(of_setting).sum();
    let ghosts_read = 512 * program.agents.min(64) * (1 + program.cells.len().min(128));
    let of_claims = program.claims.iter().map(|claim| if claim.about.is_some() { 8192 + ghosts_read } else { 4096 });
    numbers.budget().reserve(32 * source.len() + settings + of_claims.sum::<usize>())
}
