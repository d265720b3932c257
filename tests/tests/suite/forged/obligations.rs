//! Symbolic proofs with a false obligation, or with terms that may not stand where they do.

use mpl_cert_format::formulas::{Goal, Leaf, Term};
use mpl_tests::forge::Forgery;
use mpl_tests::forge::formulas::Sketch;
use mpl_tests::forge::trees::{Tree, all, cell, never, number, played, reply, select, start};

/// The cells are v, x and o.
const BID: &str = "agents 1; param v: nat; var x: nat; outcome o: nat; prefer 1 by o;
    mechanism m { choose x by 1 where x <= v; } post o == x;";

/// The agent bids `v`, and gets it.
fn bid_for(claim: &str, outcome: &[Tree], edit: impl FnOnce(&mut Sketch)) -> Forgery {
    let outcomes = vec![vec![played(0)]; 2];
    let mut cut = Sketch { formula: cell(2).equals(cell(0)), moves: vec![cell(0)], outcomes, ranks: vec![] };
    Forgery::by_formulas(BID, "attains o == v", std::slice::from_ref(&cut), &[]).accepted();
    edit(&mut cut);
    Forgery::by_formulas(BID, claim, &[cut], outcome)
}

fn bid(edit: impl FnOnce(&mut Sketch)) -> Forgery {
    bid_for("attains o == v", &[], edit)
}

fn bid_under(old: &str, new: &str) -> Forgery {
    bid(|_| {}).source(old, new).with_best_lemmas()
}

/// Both agents play 1 and get 1. The cells are x, y, a and b.
fn meeting(edit: impl FnOnce(&mut Sketch)) -> Forgery {
    let game = "agents 2; var x, y: 0..1; outcome a, b: 0..1; prefer 1 by a; prefer 2 by b;
        mechanism m { choose x by 1, y by 2; } post a == x && b == y;";
    let (outcomes, moves) = (vec![vec![played(0), played(1)]; 3], vec![number(1); 2]);
    let mut cut = Sketch { formula: all([cell(2).is(1), cell(3).is(1)]), moves, outcomes, ranks: vec![] };
    edit(&mut cut);
    Forgery::by_formulas(game, "attains a == 1 && b == 1", &[cut], &[])
}

fn meeting_under(old: &str, new: &str) -> Forgery {
    meeting(|_| {}).accepted().source(old, new).with_best_lemmas()
}

/// The cells are v, n, x and o. Each round takes `step` off n, until that is negative.
fn countdown(ty: &str, step: &str, endless: &str, rank: Vec<Tree>) -> Forgery {
    let game = format!(
        "agents 1; param v: nat; var n: {ty} = v; var x: 0..0; outcome o: 0..0; prefer 1 by o; endless {endless};
        mechanism m {{ while n >= 0 {{ choose x by 1; n := n - {step}; }} }} post true;"
    );
    let (formula, moves, outcomes) = (cell(1).at_least(number(0)), vec![number(0)], vec![vec![number(0)]; 2]);
    Forgery::by_formulas(
        &game,
        "attains true",
        &[Sketch { formula, moves, outcomes, ranks: Vec::from_iter((!rank.is_empty()).then_some(rank)) }],
        &[],
    )
}

/// A mechanism without a choice, whose one obligation is at the start.
fn plain(statements: &str, claim: &str, outcome: &[Tree]) -> Forgery {
    let game = format!(
        "agents 1; param v: nat; var n: nat = v; var w: [0..1; 2]; outcome o: perm(2); prefer 1 by 0;
        mechanism m {{ {statements} }} post true;"
    );
    Forgery::by_formulas(&game, claim, &[], outcome)
}

fn counting(rounds: usize) -> Forgery {
    plain("while n < 3 { n := n + 1; }", "attains true", &[]).rounds(rounds).with_best_lemmas()
}

/// Two choices in a row. The first has the rank 1, and the second has this many places of 0.
fn two_ranks(places: usize) -> Forgery {
    let game = "agents 1; var x: 0..0; prefer 1 by 0; mechanism m { choose x by 1; choose x by 1; } post true;";
    let cut = |rank| Sketch { formula: all([]), moves: vec![number(0)], outcomes: vec![vec![]; 2], ranks: vec![rank] };
    Forgery::by_formulas(game, "attains true", &[cut(vec![number(0)]), cut(vec![number(1)])], &[])
        .lower_bounds(|lower| lower.cuts[0].ranks[0].truncate(places))
}

/// Nobody cares, so any profile in the menus is an equilibrium.
fn choosing(moves: &str, witness: &[i64]) -> Forgery {
    let game = format!(
        "agents 2; param i: 1..2; var p: perm(2); var w: [[0..1; 2]; 2]; prefer k by 0 for k in 1..2;
        mechanism m {{ choose {moves}; }} post true;"
    );
    let outcomes = vec![vec![]; moves.matches(" by ").count() + 1];
    let cut = Sketch { formula: all([]), moves: witness.iter().map(number).collect(), outcomes, ranks: vec![] };
    Forgery::by_formulas(&game, "attains true", &[cut], &[])
}

/// After the one profile that no lone deviation reaches, `post` allows only `b == -1`.
fn below_zero(ty: &str) -> Forgery {
    let forgery = meeting(|cut| cut.outcomes[2][1] = select((played(0) + played(1)).is(0), number(-1), played(1)));
    let forgery = forgery.source("b == y", "b == (if x + y == 0 then -1 else y)");
    forgery.source("a, b: 0..1", &format!("a, b: {ty}")).with_best_lemmas()
}

/// The bid again, with `final(x)` as a fourth cell. The certificate says that it is `shown` after the witness.
fn final_bid(shown: Tree, claim: &str) -> Forgery {
    let formula = all([cell(2).equals(cell(0)), cell(3).equals(shown)]);
    let cut = Sketch { formula, moves: vec![cell(0)], outcomes: vec![vec![played(0); 2]; 2], ranks: vec![] };
    Forgery::by_formulas(BID, claim, &[cut], &[])
}

/// Statements with loops that get five rounds each.
fn unrolled(statements: &str) -> Forgery {
    plain(statements, "attains true", &[]).rounds(5).with_best_lemmas()
}

fn two_places() -> Forgery {
    Forgery::honest_by_formulas(
        "agents 2; var x, y: bool; prefer i by 0 for i in 1..2; mechanism m { choose x by 1, y by 2; } post true; claim c: some true;",
    )
}

/// A term is not strictly between 0 and 1, because it is an integer.
fn whole(term: &str) -> Forgery {
    Forgery::honest_by_formulas(&format!(
        "agents 1; param x: int; param y: int; assume y >= 1; prefer 1 by 0; mechanism m {{}} post !(0 < {term} < 1); claim c: some true;"
    ))
}

fn with_term(term: impl FnOnce(usize) -> Term) -> Forgery {
    bid(|_| {}).symbolic(|proof| {
        proof.lower.as_mut().expect("it is a proof").cuts[0].moves[0] = proof.terms.len();
        proof.terms.extend([term(proof.terms.len()), Term::Leaf(Leaf::Cell(0))]);
    })
}

/// The Dutch auction, with an invariant that also demands `p >= least`. The cells are v1, v2, init, p, w, x1, x2, o1, o2.
fn dutch(least: Tree) -> Forgery {
    let game = "agents 2; ghost param v1, v2: nat; param init: nat; var p: nat; var w: 0..2; var x1, x2: nat;
        outcome o1, o2: int; prefer 1 by o1; prefer 2 by o2;
        mechanism dutch {
            p := init; w := 0;
            while p > 0 && w == 0 {
                choose x1 by 1, x2 by 2;
                if x1 > 0 { w := 1; } else if x2 > 0 { w := 2; } else { p := p - 1; }
            }
        }
        post (w == 1 -> o1 == v1 - p && o2 == 0) && (w == 2 -> o1 == 0 && o2 == v2 - p)
            && (w == 0 -> o1 == 0 && o2 == 0);";
    let (v1, v2, p, zero) = (|| cell(0), || cell(1), || cell(3), || number(0));
    let bids = |place| played(place).is_positive();
    let waiting = |price: Tree| v1() - select(price.clone().at_least(v2()), v2(), price);
    let declined = select(p().at_least(number(2)), waiting(p().plus(-1)), zero());
    let after = vec![
        select(bids(0), v1() - p(), select(bids(1), zero(), declined)),
        select(all([!bids(0), bids(1)]), v2() - p(), zero()),
    ];
    let running = [p().at_least(number(1)), cell(4).equals(zero()), p().at_least(least)];
    let formula = all([all(running), cell(7).equals(waiting(p())), cell(8).equals(zero())]);
    let cut = Sketch {
        formula,
        moves: vec![select(v2().at_least(p()), number(1), zero()); 2],
        outcomes: vec![after; 3],
        ranks: vec![vec![p()]; 2],
    };
    Forgery::by_formulas(game, "given v1 >= v2 > 0 && init >= v2 attains o1 == v1 - v2 && o2 == 0", &[cut], &[])
}

forgeries! {
    the_published_invariant_of_the_dutch_auction: LemmaMissing at "every profile has an outcome" =
        { dutch(number(0)).accepted(); dutch(cell(1)) };

    a_start_outside_the_precondition: LemmaMissing at "the start" = bid_under("attains o == v", "attains o <= v");
    a_precondition_that_is_false: LemmaMissing at "the start" = bid(|cut| cut.formula = never());
    an_outcome_for_some_that_breaks_the_formula: LemmaMissing at "the start" =
        { bid_for("some o >= v", &[cell(0)], |_| {}).accepted(); bid_for("some o > v", &[cell(0)], |_| {}) };
    an_outcome_for_some_outside_its_type: LemmaMissing at "the start" = {
        plain("", "some true", &[number(2), number(1)]).accepted();
        plain("", "some true", &[number(1), number(1)])
    };
    a_fault_in_an_attained_formula: LemmaMissing at "the start" = bid_under("attains o == v", "attains o == v + 0 * (1 / o)");
    a_fault_in_post: LemmaMissing at "the witness" = bid_under("o == x", "o == x + 0 * (1 / o)");
    a_fault_in_assume: LemmaMissing at "the start" = bid_under("var x", "assume 1 / v > 0; var x");
    a_fault_in_given: LemmaMissing at "the start" = bid_under("attains", "given 1 / x > 0 attains");
    a_start_value_outside_its_type: LemmaMissing at "the start" = bid_under("var x: nat", "var x: nat = v - 1");
    a_start_value_outside_its_type_that_given_rules_out: LemmaMissing at "the case is no fault" = {
        let with = |given| bid_under("var x: nat", "var x: nat = v - 1").source("attains", given).with_best_lemmas();
        with("given v >= 1 attains").accepted();
        with("given x >= 0 attains")
    };
    a_fault_before_the_first_cut: LemmaMissing at "the start" =
        { plain("n := n + 1;", "attains true", &[]).accepted(); plain("n := n - 1;", "attains true", &[]) };

    a_witness_that_where_forbids: LemmaMissing at "the witness is in the menus" = bid_under("x <= v", "x <= v && x != 7");
    a_witness_outside_its_type: LemmaMissing at "the witness is in the menus" = bid_under("var x: nat", "var x: 0..9");
    a_witness_with_another_outcome: LemmaMissing at "keeps the outcome" = bid(|cut| cut.moves = vec![number(0)]);
    a_fault_in_the_menu_beside_the_witness: LemmaMissing at "the witness" =
        bid_under("x <= v", "1 / (x - v - 1) != 0 && x <= v || x == v");
    an_unknown_agent: LemmaMissing at "the witness" = bid_under("x by 1", "x by v");
    a_fault_in_an_agent: LemmaMissing at "the witness" = bid_under("x by 1", "x by 1 + 0 * (1 div v)");
    a_fault_in_the_range_of_the_movers: LemmaMissing at "the witness" = {
        bid_under("x <= v", "x <= v for k in 1..1").accepted();
        bid_under("x <= v", "x <= v for k in 1..1 + 0 * (1 div v)")
    };
    a_witness_that_the_second_menu_forbids: LemmaMissing at "the witness is in the menus" =
        meeting_under("y by 2", "y by 2 where y == 0");
    a_witness_that_is_no_permutation: LemmaMissing at "the witness is in the menus" =
        { choosing("p by 1", &[2, 1]).accepted(); choosing("p by 1", &[1, 1]) };
    places_that_meet_in_one_case: LemmaMissing at "the witness" = {
        choosing("w[i][1] by 1, w[3 - i][1] by 2", &[0, 0]).accepted();
        choosing("w[i][1] by 1, w[2][1] by 2", &[0, 0])
    };
    a_place_within_another: LemmaMissing at "the witness" = {
        choosing("w[1] by 1, w[2][2] by 2", &[0, 0, 0]).accepted();
        choosing("w[1] by 1, w[1][2] by 2", &[0, 0, 0])
    };
    an_agent_named_twice: LemmaMissing at "the witness" = meeting_under("y by 2", "y by 1");
    a_place_named_twice: LemmaMissing at "the witness" =
        two_places().source("y by 2", "x by 2").with_best_lemmas();
    a_product_of_reals_rounded: LemmaMissing at "the start" =
        whole("x * y").source("y: int; assume y >= 1", "y: real; assume y > 0").with_best_lemmas();
    a_real_times_an_integer_rounded: LemmaMissing at "the start" =
        whole("x * y").source("x: int", "x: real").with_best_lemmas();
    a_quotient_rounded: LemmaMissing at "the start" =
        whole("x div y").source("div", "/").with_best_lemmas();
    a_start_value_taken_for_the_present_one: LemmaMissing at "the witness" =
        bid(|cut| cut.formula = start(2).equals(cell(0)));

    a_deviation_that_pays: LemmaMissing at "no deviation of mover 1 pays" = bid_under("x <= v", "x <= v + 1");
    a_deviation_of_the_second_mover: LemmaMissing at "no deviation of mover 2 pays" = meeting_under("by b", "by -b");
    an_incomparable_deviation: LemmaMissing at "no deviation of mover 1 pays" =
        { bid_under("by o", "by lex(o, -o)").accepted(); bid_under("by o", "by all(o, -o)") };
    a_deviation_that_wins_a_tie: LemmaMissing at "no deviation of mover 1 pays" =
        { bid_under("by o", "by lex(0, o)").accepted(); bid_under("by o", "by lex(0, -o)") };
    a_deviation_judged_by_another_agent: LemmaMissing at "no deviation of mover 1 pays" =
        meeting_under("by b", "by b - a").accepted().source("x by 1, y by 2", "x by 2, y by 1").with_best_lemmas();
    a_threat_that_breaks_post: LemmaMissing at "no deviation of mover 1 pays" =
        bid(|cut| cut.outcomes[0] = vec![number(0)]);
    a_threat_outside_its_type: LemmaMissing at "no deviation of mover 1 pays" =
        bid(|cut| cut.outcomes[0] = vec![number(-1)]).source("o == x", "o <= x").with_best_lemmas();
    a_fault_in_a_preference: LemmaMissing at "no deviation of mover 1 pays" = bid_under("by o", "by o + 0 * (1 / o)");
    an_outcome_term_that_breaks_post: LemmaMissing at "every profile has an outcome" =
        bid(|cut| cut.outcomes[1] = vec![cell(0)]);
    an_outcome_outside_its_type_after_a_joint_deviation: LemmaMissing at "every profile has an outcome" =
        { below_zero("-1..1").accepted(); below_zero("0..1") };
    a_final_value_that_play_does_not_leave: LemmaMissing at "keeps the outcome" = {
        final_bid(cell(0), "attains o == v && final(x) == v").accepted();
        final_bid(number(0), "attains o == v && final(x) == 0")
    };
    no_outcome_after_a_joint_deviation: LemmaMissing at "every profile has an outcome" =
        meeting_under("b == y", "b == y && x + y > 0");

    a_rank_that_stays: LemmaMissing at "the witness" = countdown("int", "0", "any", vec![cell(1)]);
    a_rank_that_falls_without_end: LemmaMissing at "the witness" =
        countdown("int", "(-1)", "any", vec![-cell(1)]);
    a_rank_that_falls_after_one_that_rises: LemmaMissing at "the witness" =
        countdown("int", "1", "any", vec![-cell(1), cell(1)]);
    a_step_that_is_zero: LemmaMissing at "the witness" =
        countdown("int", "0", "any", vec![cell(1)]).steps(number(0)).with_best_lemmas();
    a_step_that_is_negative: LemmaMissing at "the witness" =
        countdown("int", "(-1)", "any", vec![cell(1)]).steps(number(-1)).with_best_lemmas();
    a_step_that_may_be_zero: LemmaMissing at "the witness" = {
        countdown("int", "(v + 1)", "any", vec![cell(1)]).steps(cell(0).plus(1)).with_best_lemmas().accepted();
        countdown("int", "v", "any", vec![cell(1)]).steps(cell(0)).with_best_lemmas()
    };
    a_step_that_reads_the_state: LeafOutOfScope at "(choice)" =
        countdown("real", "n / 2", "any", vec![cell(1)]).steps(cell(1) * number("1/2"));
    a_step_that_reads_the_outcome: LeafOutOfScope at "(choice)" = countdown("int", "1", "any", vec![cell(1)]).steps(cell(3));
    a_rank_without_its_step: WrongArity at "(choice)" =
        countdown("int", "1", "any", vec![cell(1)]).lower_bounds(|lower| lower.steps[0].clear());
    steps_without_their_rank: WrongArity at "claim c" =
        countdown("int", "1", "worst", vec![]).lower_bounds(|lower| lower.steps.push(vec![]));
    a_rank_with_no_place: LemmaMissing at "the witness" = countdown("int", "0", "worst", vec![cell(1)])
        .lower_bounds(|lower| (lower.steps, lower.cuts[0].ranks) = (vec![vec![]], vec![vec![]]))
        .with_best_lemmas();
    a_next_rank_with_a_place_too_few: WrongArity at "(choice)" = { two_ranks(1).accepted(); two_ranks(0) };
    threats_that_fall_for_ever: EndlessDeviation at "claim c" = descent("any", vec![vec![number(0)]]);
    a_deviation_that_keeps_its_rank: LemmaMissing at "mover 1" = descent("any", vec![vec![number(0)]; 2]);
    a_deviation_of_the_last_agent_that_keeps_its_rank: LemmaMissing at "mover 1" = descent("any", vec![vec![number(0)]; 2])
        .source("prefer 1 by o; prefer 2 by 0", "prefer 1 by 0; prefer 2 by o")
        .source("go by 1", "go by 2")
        .with_best_lemmas();
    threats_that_fall_for_ever_beside_a_finite_outcome: EndlessDeviation at "claim c" =
        descent("any", vec![vec![number(0)]]).source("outcome o: int;", "outcome o: nat; outcome b: bool;");
    a_second_rank_that_stays: LemmaMissing at "the witness" = {
        let with = |second: fn(&[usize]) -> Vec<usize>| countdown("int", "1", "any", vec![cell(1), number(0)])
            .lower_bounds(|lower| {
                let rank = second(&lower.cuts[0].ranks[0]);
                lower.steps.push(lower.steps[0][..rank.len()].to_vec());
                lower.cuts[0].ranks.push(rank);
            })
            .with_best_lemmas();
        with(|first| first[..1].to_vec()).accepted();
        with(|first| first[1..].to_vec())
    };
    no_rank_under_endless_worst: EndlessPlay at "claim c" = countdown("int", "1", "worst", vec![]);
    a_rank_that_falls_by_less_and_less: LemmaMissing at "the witness" =
        { countdown("real", "1", "any", vec![cell(1)]).accepted(); countdown("real", "n / 2", "any", vec![cell(1)]) };
    a_move_that_is_a_fraction: NotAnInteger at "(choice)" =
        bid(|cut| cut.moves = vec![cell(0) * number("1/2")]);
    an_outcome_that_is_a_fraction: NotAnInteger at "(choice)" = bid(|cut| cut.outcomes[0] = vec![number("1/2")]);

    a_witness_that_reads_the_deviation_of_another_agent: LeafOutOfScope at "(choice)" =
        meeting(|cut| cut.moves[1] = played(0));
    a_formula_that_reads_a_move: LeafOutOfScope at "claim c: term" = bid(|cut| cut.formula = played(0).is(0));
    a_rank_that_reads_a_move: LeafOutOfScope at "(choice)" = bid(|cut| cut.ranks = vec![vec![played(0)]]);
    an_outcome_for_some_that_reads_a_move: LeafOutOfScope at "claim c: term" = bid_for("some true", &[played(0)], |_| {});

    an_outcome_for_some_that_reads_the_state: LeafOutOfScope at "claim c" = bid_for("some true", &[cell(1)], |_| {});
    an_outcome_for_some_that_reads_itself: LeafOutOfScope at "claim c" = bid_for("some true", &[cell(2)], |_| {});
    a_threat_that_reads_a_reply: LeafOutOfScope at "(choice)" = bid(|cut| cut.outcomes[0] = vec![reply(0, 2)]);
    a_formula_that_is_a_number: WrongSort at "claim c" = bid(|cut| cut.formula = number(1));
    a_move_that_is_a_formula: WrongSort at "(choice)" = bid(|cut| cut.moves = vec![never()]);

    every_by_lower_bounds_alone: WrongBounds at "claim c" = bid_under("attains o == v", "every o == v");
    a_move_too_few: WrongArity at "(choice)" = meeting(|cut| drop(cut.moves.pop()));
    a_move_too_many: WrongArity at "(choice)" = meeting(|cut| cut.moves.push(number(1)));
    no_outcome_for_all_profiles: WrongArity at "(choice)" = meeting(|cut| drop(cut.outcomes.pop()));
    no_outcome_and_no_lemma_for_all_profiles: WrongArity at "(choice)" =
        meeting(|_| {}).lower_bounds(|lower| drop(lower.cuts[0].outcomes.pop())).symbolic(|proof| drop(proof.lemmas.pop()));
    a_threat_too_many: WrongArity at "(choice)" = bid(|cut| cut.outcomes.push(vec![played(0)]));
    a_threat_with_a_cell_too_many: WrongArity at "(choice)" = bid(|cut| cut.outcomes[0].push(number(0)));
    some_with_an_empty_outcome: WrongArity at "claim c" = bid_for("some true", &[], |_| {});
    some_without_an_outcome: WrongArity at "claim c" =
        bid_for("some true", &[cell(0)], |_| {}).accepted().lower_bounds(|lower| lower.outcome = None);
    attains_with_an_outcome_that_breaks_it: LemmaMissing at "an outcome meets the formula" = {
        bid_for("attains o == v", &[cell(0)], |_| {}).accepted();
        bid_for("attains o == v", &[cell(0).plus(1)], |_| {})
    };
    a_lemma_too_few: LemmaMissing at "no deviation" = bid(|_| {}).symbolic(|proof| drop(proof.lemmas.pop()));
    a_lemma_for_no_obligation: LemmaUnused at "claim c" =
        bid(|_| {}).symbolic(|proof| proof.lemmas.push((Goal::Played(1), proof.lemmas[0].1.clone())));
    a_lemma_twice: Unordered at "claim c" = bid(|_| {}).symbolic(|proof| proof.lemmas.push(proof.lemmas[0].clone()));

    a_term_that_is_not_there: Dangling at "(choice)" = bid(|_| {}).lower_bounds(|lower| lower.cuts[0].moves[0] = 999);
    a_cell_that_is_not_there: Dangling at "(choice)" = with_term(|_| Term::Leaf(Leaf::Cell(3)));
    a_move_that_is_not_there: LeafOutOfScope at "(choice)" = bid(|cut| cut.outcomes[0] = vec![played(1)]);
    a_term_that_cites_itself: NotEarlier at "(choice)" = with_term(Term::Floor);
    a_term_that_cites_a_later_one: NotEarlier at "(choice)" = with_term(|own| Term::Floor(own + 1));
    a_term_with_a_padded_number: Malformed at "(choice)" = with_term(|_| Term::Sum("+0".into(), vec![]));
    an_example_that_is_no_case: CaseNotCovered at "the example" =
        bid(|_| {}).symbolic(|proof| proof.example = Some(vec![(0, "1".into()), (2, "0".into())]));

    a_fold_over_an_unbounded_range: OutOfReach at "claim c" = plain("n := sum(1 for k in 1..v);", "attains true", &[]);
    a_loop_that_does_not_end: LemmaMissing at "the start" =
        plain("while true { skip; }", "attains true", &[]).rounds(50).with_best_lemmas();
    a_loop_that_does_not_end_in_one_branch: LemmaMissing at "the start" = {
        unrolled("if v > 0 { while n < 1 { skip; } }").accepted();
        unrolled("if v < 9 { while n < 1 { skip; } }")
    };
    a_loop_that_does_not_end_within_one_that_does: LemmaMissing at "the start" = {
        unrolled("while n < 2 { while n == 2 { skip; } n := n + 1; }").accepted();
        unrolled("while n < 2 { while n == 1 { skip; } n := n + 1; }")
    };
    a_round_too_few: LemmaMissing at "the start" = { counting(3).accepted(); counting(2) };
    rounds_of_a_loop_given_twice: Unordered at "claim c" = counting(3).symbolic(|proof| proof.rounds.push(proof.rounds[0]));
    a_fault_in_a_late_round: LemmaMissing at "the start" = counting(3).source("n + 1;", "n + 1 + 0 * (1 div (n - 2));").with_best_lemmas();
    a_fault_in_the_last_test_of_a_loop: LemmaMissing at "the start" =
        counting(3).source("n < 3", "n + 0 * (1 div (n - 3)) < 3").with_best_lemmas();
    a_mover_that_may_be_absent: OutOfReach at "(choice)" = bid_under("x <= v", "x <= v for k in 1..min(v, 1)");
}

fn claim(forgery: Forgery) -> serde_json::Value {
    forgery.check().expect("it is sound").to_json()["claims"][0].clone()
}

#[test]
fn play_is_said_to_end_only_with_a_rank_or_without_a_loop() {
    assert_eq!(claim(bid(|_| {}))["ends"], true);
    assert_eq!(claim(countdown("int", "1", "any", vec![]))["ends"], false);
    assert_eq!(claim(countdown("int", "1", "worst", vec![cell(1)]))["ends"], true);
    assert_eq!(claim(countdown("real", "1", "worst", vec![number(0), cell(1).floor()]))["ends"], true);
}

#[test]
fn a_refutation_without_a_rank_may_rest_on_endless_play() {
    let warnings = |rank| {
        let proof = countdown("int", "1", "any", rank).source("attains true", "no true");
        let zero = |proof: &mut mpl_cert_format::formulas::SymbolicProof| {
            let outcome = number(0).append_to(&mut proof.terms);
            proof.lower.as_mut().expect("it has lower bounds").outcome = Some(vec![outcome]);
        };
        claim(proof.symbolic(zero).counterexample(&[(0, "3")]).with_best_lemmas())["warnings"].to_string()
    };
    assert!(warnings(vec![]).contains("the refutation may rest on a play without end"));
    assert_eq!(warnings(vec![cell(1)]), "[]");
}

#[test]
fn a_proof_without_an_example_may_be_empty() {
    assert!(claim(bid(|_| {}))["warning"].to_string().contains("the claim may be empty"));
    let shown = bid(|_| {}).symbolic(|proof| proof.example = Some(vec![(0, "1".into()), (2, "1".into())]));
    let shown = claim(shown);
    assert!(shown["verdict"] == "proved" && shown.get("warning").is_none(), "{shown}");
}

#[test]
fn only_a_shown_outcome_says_that_no_case_is_empty() {
    let warns = |outcome: &[Tree]| {
        let example = Some(vec![(0, "1".into()), (2, "1".into())]);
        let forgery = bid_for("attains v <= o <= v", outcome, |_| {}).symbolic(|proof| proof.example = example);
        claim(forgery).to_string().contains("may be empty in some cases")
    };
    assert!(warns(&[]) && !warns(&[cell(0)]));
}

#[test]
fn cases_are_counted_only_where_they_are_few() {
    let cases =
        |ty: &str| claim(bid_under("param v: nat;", &format!("param v: {ty}; assume v >= 2;")))["cases"].clone();
    assert_eq!(cases("0..9"), 8);
    assert!(cases("0..100000000").is_null() && cases("-4611686018427387904..4611686018427387903").is_null());
    let at_start = bid_under("param v: nat", "param v: 0..9").source("attains", "given x < v attains");
    assert!(claim(at_start.with_best_lemmas())["cases"].is_null());
}

#[test]
fn an_example_does_not_stay_in_the_memory_for_the_next_claim() {
    let source = "agents 1; param v: nat; outcome o: nat; prefer 1 by 0; mechanism m {} post o == v;
        claim c: attains o == v; claim d: given v == 3 every o == 3; claim e: given v == 3 some o == 0;";
    let report = Forgery::honest(source).check().expect("it is sound");
    assert_eq!(mpl_tests::programs::verdicts(&report), ["proved", "proved", "refuted"]);
}

/// Agent 1 can go on for ever, and the outcomes that deter it fall without bound. Unless endless play is the worst,
/// the game has no equilibrium: whatever endless play is worth, it pays in a late subgame.
fn descent(endless: &str, ranks: Vec<Vec<Tree>>) -> Forgery {
    let game = format!(
        "agents 2; var n: nat = 0; var go: 0..1 = 1; outcome o: int; prefer 1 by o; prefer 2 by 0; endless {endless};
         mechanism m {{ while go == 1 {{ choose go by 1; if go == 1 {{ n := n + 1; }} }} }} post o == -n;"
    );
    let after = vec![-cell(0) - played(0)];
    let cut = Sketch { formula: cell(2).equals(-cell(0)), moves: vec![number(0)], outcomes: vec![after; 2], ranks };
    Forgery::by_formulas(&game, "attains o == 0", &[cut], &[])
}

#[test]
fn threats_may_fall_for_ever_if_endless_play_is_the_worst() {
    descent("worst", vec![vec![number(0)]]).accepted();
}
