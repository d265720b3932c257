//! Evidence about games with chance, earnings and discounts.

use mpl_cert_format::formulas::{Leaf, SymbolicProof, Upper};
use mpl_tests::forge::trees::{always, cell, leaf, number, start};
use mpl_tests::forge::{Forgery, Row};

/// Nothing is ever earned. The cells are d, x and u.
const IDLE: &str = "agents 1; param d: real; assume 0 < d && d < 1; var x: 0..1 = 0; outcome u: real; prefer 1 by u;
    mechanism m { while true { choose x by 1; discount by d; } } post true;";

/// Agent 2 never moves, and loses what agent 1 earns.
const OPPOSED: &str = "agents 2; var x: 0..1 = 0; outcome u: real; prefer 1 by u; prefer 2 by -u;
    mechanism m { while true { choose x by 1; earn u += x; discount by 1 / 2; } }";

/// The agent guesses before the coin is flipped, so it expects 1.
const GUESS: &str = "agents 1; var guess, coin: 0..1 = 0; outcome u: real; prefer 1 by u;
    mechanism m { choose guess by 1; choose coin by chance; } post u == (if guess == coin then 2 else 0);";

/// The coin is sure to show 0.
const SURE: &str = "agents 1; var coin: 0..1 = 0; outcome u: real; prefer 1 by u;
    mechanism m { choose coin by chance with 1 - coin; } post u == 1 && coin <= 1;";

/// Each round earns 1 in sum, whatever stands for `0 * x`.
const CANCELLING: &str = "agents 1; var x: real = 1; var y: 0..0 = 0; outcome u: real; prefer 1 by u;
    mechanism m { while true { choose y by 1; earn u += 0 * x; x := 2 * x; discount by 1 / 2; earn u += 2 - x * 0; } }";

fn by_tables(game: &str, claim: &str) -> Forgery {
    Forgery::honest(&format!("{game} claim c: {claim};"))
}

fn by_formulas(game: &str, claim: &str) -> Forgery {
    Forgery::honest_by_formulas(&format!("{game} claim c: {claim};"))
}

fn with_marks(forgery: Forgery, mark: u64) -> Forgery {
    forgery.tables(|tables| {
        let records = tables.parts[0].tables.iter_mut().flatten();
        records.flat_map(|record| &mut record.height_and_mark).for_each(|[_, own]| *own = mark)
    })
}

fn upper(forgery: Forgery, edit: impl FnOnce(&mut Upper, &mut Vec<mpl_cert_format::formulas::Term>)) -> Forgery {
    forgery.symbolic(|SymbolicProof { upper, terms, .. }| edit(upper.as_mut().unwrap(), terms)).with_best_lemmas()
}

/// Each outcome rests on one that is twice as large.
fn ever_larger_promises() -> Forgery {
    let game = IDLE.replace("by d", "by 1 / 2");
    let forgery = by_formulas(&game, "attains u == 0").source("attains u == 0", "attains true");
    let promising = forgery.symbolic(|SymbolicProof { lower, terms, .. }| {
        let lower = lower.as_mut().unwrap();
        lower.onward = vec![start(2).append_to(terms)];
        for cut in &mut lower.cuts {
            let later = if cut.moves.is_empty() { cell(2) } else { cell(2) * number(2) }.append_to(terms);
            (cut.formula, cut.onward) = (always().append_to(terms), vec![vec![later]]);
            cut.outcomes.fill(vec![later]);
        }
    });
    promising.with_best_lemmas()
}

/// The choice comes last in the derivation.
fn guessing_right() -> Forgery {
    let forgery = by_tables(GUESS, "some u == 1").source("some u == 1", "some u == 2");
    forgery.tables(|tables| tables.parts[0].tables.last_mut().unwrap()[0].rows = vec![Row::new(&[2], 0, 0)])
}

forgeries! {
    a_table_with_a_cycle_that_keeps_its_weight: DoesNotFade at "claim c" =
        by_tables(&OPPOSED.replace("+= x", "+= 0"), "some u == 0").source("1 / 2", "1");
    a_cycle_that_is_left_with_probability_0: DoesNotFade at "(choice)" = {
        let game = SURE.replace("choose coin by chance with 1 - coin;", "while coin == 0 { choose coin by chance with 1 / 2; }");
        by_tables(&game, "some u == 1").source("1 / 2", "1 - coin")
    };
    one_value_for_agents_who_agree: NotOpposed at "(choice)" = by_tables(OPPOSED, "every u == 2").source("by -u", "by u");
    one_value_for_three_agents: NotOpposed at "claim c" =
        by_tables(OPPOSED, "every u == 2").source("agents 2", "agents 3").source("by -u;", "by -u; prefer 3 by u;");
    an_induction_round_a_cycle: CircularBound at "claim c" = with_marks(by_tables(OPPOSED, "every u == 2"), 1);
    a_mark_that_there_is_not: Malformed at "claim c" = with_marks(by_tables(OPPOSED, "every u == 2"), 3);
    a_move_that_sees_the_coin: WitnessMissesOutcome at "{u = 2}" = guessing_right();
    a_mean_that_passes_over_a_branch_without_equilibrium: ProfileWithoutOutcome at "{u = 1}" =
        by_tables(SURE, "some u == 1").source("coin <= 1", "coin <= 0");
    the_same_by_formulas: LemmaMissing at "the witness" =
        by_formulas(SURE, "some u == 1").source("coin <= 1", "coin <= 0").with_best_lemmas();
    odds_that_sum_to_more_than_1: LemmaMissing at "play goes on" =
        by_formulas(SURE, "some u == 1").source("1 - coin", "2 - coin").with_best_lemmas();
    a_negative_probability: LemmaMissing at "play goes on" =
        by_formulas(SURE, "some u == 1").source("1 - coin", "2 - 3 * coin").with_best_lemmas();
    a_value_that_is_not_listed: LemmaMissing at "play goes on" =
        by_formulas(SURE, "some u == 1").source("0..1", "0..2").source("1 - coin", "max(1 - coin, 0)").source("<= 1", "<= 2").with_best_lemmas();
    a_set_that_justifies_itself_without_bound: LemmaMissing at "keeps the outcome" = ever_larger_promises();
    a_weight_that_may_not_shrink: LemmaMissing at "fades" =
        by_formulas(IDLE, "some u == 0").source("d < 1", "d <= 1").with_best_lemmas();
    a_slack_that_never_shrinks: LemmaMissing at "layer 0 holds" =
        upper(by_formulas(IDLE, "every u == 0"), |upper, terms| upper.layers[0].shrink = Some(number(0).append_to(terms)));
    a_loss_that_reads_the_slack: LeafOutOfScope at "claim c" = upper(by_formulas(IDLE, "every u == 0"), |upper, terms| {
        upper.fading.as_mut().unwrap().loss = Some(leaf(Leaf::Slack).append_to(terms))
    });
    earnings_that_grow_and_cancel: LemmaMissing at "claim c" =
        by_formulas(CANCELLING, "some u == 2").source("0 * x", "x").source("x * 0", "x").with_best_lemmas();
}

#[test]
fn format_2_has_no_totals() {
    for game in [OPPOSED, GUESS] {
        let forgery = by_tables(game, "some true").edit(|certificate| certificate.version = 2);
        forgery.assert_rejected("", "chance, earnings or discounts");
    }
}
