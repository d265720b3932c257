//! Packed tables that are broken, or are a second way to write the same records.

use mpl_tests::forge::{Forgery, Row, UNSET};

/// Its one record has no state, and one row whose outcome is `value`.
fn constant(ty: &str, value: &str) -> Forgery {
    Forgery::honest(&format!(
        "agents 1; var x: bool; outcome o: {ty}; prefer 1 by 0;
        mechanism m {{ choose x by 1; }} post o == {value}; claim c: some true;"
    ))
}

/// Writes the record by hand. The upper bound holds `outcome` and then `spare`, which no rule has a use for.
fn written(ty: &str, value: &str, outcome: &[u8], spare: &[u8]) -> Forgery {
    let bytes = [&[1, 2], outcome, &[0, 2, 1, 1, 4], outcome, spare].concat();
    constant(ty, value).finite(|proof| (proof.columns, proof.parts) = (vec![vec![]], vec![bytes.into()]))
}

/// `good` is accepted as a spare outcome; `bad` stands in its place.
fn spare(ty: &str, good: &[u8], bad: &[u8]) -> Forgery {
    let zero: &[u8] = if ty == "0..4" { &[1] } else { &[2] };
    written(ty, "0", zero, good).accepted();
    written(ty, "0", zero, bad)
}

fn large(text: &str) -> Vec<u8> {
    [&[1, text.len() as u8], text.as_bytes()].concat()
}

const HUGE: &str = "10000000000000000000";

fn with_bytes(edit: impl FnOnce(&mut Vec<u8>)) -> Forgery {
    constant("0..4", "0").finite(|proof| edit(&mut proof.parts[0]))
}

/// Replaces the rank of the one row, which stands before the count of its upper bounds.
fn with_rank(rank: &[u8]) -> Forgery {
    with_bytes(|bytes| drop(bytes.splice(bytes.len() - 2..bytes.len() - 1, rank.iter().copied())))
}

fn ranking(spare: [i64; 4]) -> Forgery {
    let bound = vec![Some(vec![1, 2, 1, 2]), Some(spare.into())];
    constant("[perm(2); 2]", "[[1, 2], [1, 2]]").table(0, |records| records[0].bounds = vec![(1, bound)])
}

fn free_choice(rows: [i64; 2]) -> Forgery {
    let source = "agents 1; var x: 0..1; outcome o: 0..1; prefer 1 by 0;
        mechanism m { choose x by 1; } post o == x; claim c: some true;";
    let rows = rows.map(|outcome| Row::new(&[outcome], outcome as u64, 2));
    Forgery::honest(source).table(0, |records| records[0].rows = rows.into())
}

forgeries! {
    a_trailing_byte: Malformed at "claim c" = with_bytes(|bytes| bytes.push(0));
    a_part_cut_short: Malformed at "claim c" = with_bytes(|bytes| bytes.truncate(bytes.len() - 1));
    more_records_than_bytes: Malformed at "claim c" = with_bytes(|bytes| drop(bytes.splice(..1, [255, 255, 255, 127])));
    a_padded_count: Malformed at "claim c" = { with_rank(&[0x82, 1]).accepted(); with_rank(&[0x82, 0]) };
    a_count_past_64_bits: Malformed at "claim c" = {
        with_rank(&[&[0xFF; 9][..], &[1]].concat()).accepted();
        with_rank(&[&[0xFF; 9][..], &[2]].concat())
    };
    a_code_past_its_range: Malformed at "claim c" = spare("0..4", &[5], &[6]);
    padding_bits_that_are_set: Malformed at "claim c" = spare("0..4", &[5], &[5 + 8]);
    a_number_past_its_range: Malformed at "claim c" = spare("0..100000000", &[4], &[0xFF, 0xFF, 0xFF, 0x7F]);
    a_small_number_written_as_a_large_one: Malformed at "claim c" = spare("int", &large(HUGE), &large("7"));
    a_small_code_for_a_large_number: Malformed at "claim c" =
        spare("int", &[&[0x80; 8][..], &[0x7F]].concat(), &[&[0x84; 9][..], &[1]].concat());
    a_fraction_for_an_integer: Malformed at "claim c" = spare("int", &large(HUGE), &large("1/2"));
    a_fraction_not_in_lowest_terms: Malformed at "claim c" = spare("real", &large("1/2"), &large("2/4"));
    a_fraction_over_zero: Malformed at "claim c" = spare("real", &large("1/2"), &large("1/0"));
    a_number_with_a_plus_sign: Malformed at "claim c" = spare("real", &large("1/2"), &large("+1/2"));
    a_number_longer_than_the_part: Malformed at "claim c" = spare("real", &large("1/2"), &[1, 0xFF, 0xFF, 0x7F, b'1']);
    an_outcome_with_a_cell_unset: Malformed at "claim c" = ranking([2, 1, UNSET, 2]);
    an_outcome_that_is_no_permutation: Malformed at "claim c" = { ranking([2, 1, 1, 2]).accepted(); ranking([2, 1, 2, 2]) };

    rows_out_of_order: Unordered at "claim c" = { free_choice([0, 1]).accepted(); free_choice([1, 0]) };
    a_row_twice: Unordered at "claim c" = free_choice([1, 1]);
    a_state_twice: Unordered at "claim c" = constant("0..4", "0").table(0, |records| records.push(records[0].clone()));
}
