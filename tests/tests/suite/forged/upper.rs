//! Upper bounds by formulas that leave out an equilibrium outcome, or that hide a fault.

use mpl_cert_format::formulas::Upper;
use mpl_tests::forge::Forgery;
use mpl_tests::forge::formulas::{BoundSketch, Sketch};
use mpl_tests::forge::trees::{Tree, always, cell, never, number, played, reply};

/// The cells are v, x and o.
pub const OFFER: &str = "agents 1; param v: real; assume v >= 0; var x: real; outcome o: real; prefer 1 by o;
    mechanism m { choose x by 1 where 0 <= x <= v; } post o == x;";

fn probing(formula: Tree, mover: Option<usize>, moves: Tree) -> BoundSketch {
    BoundSketch { probes: vec![(mover, vec![moves])], ..BoundSketch::of(formula) }
}

/// The agent could take `v`, so it gets no less.
pub fn takes_all() -> BoundSketch {
    probing(cell(2).equals(cell(0)), Some(0), cell(0))
}

fn bounded(game: &str, claim: &str, bound: BoundSketch) -> Forgery {
    Forgery::skeleton(game, claim).reach_anything(1).layer(&[bound]).with_best_lemmas()
}

fn offer(edit: impl FnOnce(&mut BoundSketch)) -> Forgery {
    let mut bound = takes_all();
    bounded(OFFER, "no o < v", bound.clone()).accepted();
    edit(&mut bound);
    bounded(OFFER, "no o < v", bound)
}

fn offer_under(old: &str, new: &str) -> Forgery {
    offer(|_| {}).source(old, new).with_best_lemmas()
}

fn edited(edit: impl FnOnce(&mut Upper)) -> Forgery {
    offer(|_| {}).symbolic(|proof| edit(proof.upper.as_mut().expect("it has upper bounds")))
}

/// Whatever is played, one more would pay, if the menu has it.
fn one_more(menu: &str) -> Forgery {
    bounded(&OFFER.replace("0 <= x <= v", menu), "no true", probing(never(), Some(0), played(0).plus(1)))
}

/// There is no equilibrium, because `post` allows no outcome after the profile `gap`.
fn gap_at(gap: &str, probe: Tree) -> Forgery {
    bounded(&OFFER.replace("o == x", &format!("o == x && x != {gap}")), "no true", probing(never(), None, probe))
}

/// Whatever is played, there is another move, and it does not give the same outcome.
fn two_moves(order: &str) -> Forgery {
    let game = OFFER.replace("0 <= x <= v", "x == 0 || x == 1").replace("by o", order);
    bounded(&game, "no true", probing(never(), Some(0), number(1) - played(0)))
}

/// Each agent wants its own move to be high. The cells are x, y, a and b.
fn pair(formula: Tree, mover: usize, moves: &[i64]) -> Forgery {
    let game = "agents 2; var x, y: 0..1; outcome a, b: 0..1; prefer 1 by a; prefer 2 by b;
        mechanism m { choose x by 1, y by 2; } post a == x && b == y;";
    let bound =
        BoundSketch { probes: vec![(Some(mover), moves.iter().map(number).collect())], ..BoundSketch::of(formula) };
    Forgery::skeleton(game, "no b == 0").reach(&[(always(), vec![number(0); 2])]).layer(&[bound]).with_best_lemmas()
}

/// `no false` needs no bound, but still says that no play is a fault.
fn faultless(statements: &str, post: &str, reach: &[(Tree, Vec<Tree>)]) -> Forgery {
    let game = format!(
        "agents 1; param v: nat; var x, y: int; outcome o: int; prefer 1 by o; mechanism m {{ {statements} }} post {post};"
    );
    Forgery::skeleton(&game, "no false").reach(reach).with_best_lemmas()
}

fn one_choice(statements: &str, post: &str) -> Forgery {
    let reach = [(always(), vec![number(0)])];
    faultless("y := 1; choose x by 1 where 0 <= x <= v; y := 1 div (x + 1);", "o == x", &reach).accepted();
    faultless(statements, post, &reach)
}

/// The second choice is taken to be reached only with `x >= least`.
fn second_choice(least: i64) -> Forgery {
    let reach = [(cell(1).at_least(number(least)), vec![number(0)]), (always(), vec![number(0)])];
    faultless("choose x by 1 where x >= 0; choose y by 1 where 0 <= y <= x;", "true", &reach)
}

/// A loop around a choice of x, after which the outcome is 3. The cells are v, n, x and o.
fn looping(endless: &str, condition: &str, change: &str) -> Forgery {
    let game = format!(
        "agents 1; param v: nat; var n: real = v; var x: 0..1 = 0; outcome o: 0..9; prefer 1 by o; endless {endless};
        mechanism m {{ while {condition} {{ choose x by 1; n := {change}; }} }} post o == 3;"
    );
    Forgery::skeleton(&game, "no o != 3").reach_anything(1)
}

fn three(stage: &[Tree]) -> BoundSketch {
    BoundSketch { stage: stage.to_vec(), worst: always(), ..BoundSketch::of(cell(3).is(3)) }
}

fn countdown(change: &str, stage: &[Tree], step: Tree) -> Forgery {
    let with = |change, stage: &[Tree], step| {
        let reach = [(cell(1).is_positive(), vec![number(0)])];
        looping("any", "n > 0", change).reach(&reach).layer(&[three(stage)]).steps(step).with_best_lemmas()
    };
    with("n - 1/2", &[number(0), cell(1)], number("1/2")).accepted();
    with(change, stage, step)
}

/// The agent may go on for as long as it likes, and n counts the rounds.
fn stalling(endless: &str, layers: &[BoundSketch]) -> Forgery {
    let layered = |forgery: Forgery, bound| forgery.layer(std::slice::from_ref(bound));
    layers.iter().fold(looping(endless, "x == 0", "n + 1"), layered).with_best_lemmas()
}

/// The agent would rather stop than play for ever.
fn not_the_worst() -> BoundSketch {
    probing(always(), Some(0), number(1))
}

fn for_ever(endless: &str, bound: BoundSketch) -> Forgery {
    looping(endless, "true", "n - 1").layer(&[bound]).with_best_lemmas()
}

/// Play goes on until `needed` agents say stop at once. The cells are x, y and o.
fn quorum(needed: usize, worst: Tree) -> Forgery {
    let game = format!(
        "agents 2; var x: 0..1 = 0; var y: 0..1 = 0; outcome o: 0..9; prefer i by o for i in 1..2; endless worst;
        mechanism m {{ while x + y < {needed} {{ choose x by 1, y by 2; }} }} post o == 3;"
    );
    let (moves, outcomes, ranks) = (vec![number(1); 2], vec![vec![number(3)]; 3], vec![vec![number(0)]]);
    Forgery::skeleton(&game, "every o == 3")
        .lower(&[Sketch { formula: cell(2).is(3), moves: moves.clone(), outcomes, ranks }], Some(&[number(3)]))
        .reach(&[(always(), moves)])
        .layer(&[BoundSketch { worst, ..probing(cell(2).is(3), Some(0), number(1)) }])
        .with_best_lemmas()
}

/// The move 1 leads to a subgame whose only outcome is the worst value. The cells are x, y and o.
fn trap_door(claim: &str, first: Tree) -> Forgery {
    let game = "agents 1; var x, y: 0..1; outcome o: 0..9; prefer 1 by o; endless worst;
        mechanism m { choose x by 1; if x == 1 { while true { choose y by 1; } } } post o == 3;";
    let or_worst = |bound| BoundSketch { worst: always(), ..bound };
    Forgery::skeleton(game, claim)
        .reach_anything(2)
        .layer(&[never(), always()].map(BoundSketch::of).map(or_worst))
        .layer(&[BoundSketch::of(always()), probing(first, Some(0), number(1))].map(or_worst))
        .with_best_lemmas()
}

forgeries! {
    a_bound_with_no_deviation: LemmaMissing at "layer 0 holds:" = offer(|bound| bound.probes.clear());
    a_bound_that_leaves_out_the_equilibrium: LemmaMissing at "layer 0 holds:" = offer(|bound| bound.formula = never());
    a_deviation_outside_its_menu: LemmaMissing at "layer 0 holds:" = { one_more("x >= 0").accepted(); one_more("0 <= x <= v") };
    a_deviation_outside_its_type: LemmaMissing at "layer 0 holds:" =
        one_more("x >= 0").source("x: real", "x: 0..9").with_best_lemmas();
    a_deviation_that_is_a_fraction: NotAnInteger at "probe 0" = offer_under("x: real", "x: int");
    a_deviation_that_only_ties: LemmaMissing at "layer 0 holds:" = offer_under("by o", "by 0");
    a_comparable_deviation_taken_as_incomparable: LemmaMissing at "layer 0 holds:" =
        { two_moves("by all(o, -o)").accepted(); two_moves("by lex(o, -o)") };
    a_deviation_whose_preference_is_a_fault: LemmaMissing at "layer 0 holds:" = offer_under("by o", "by o + 0 * (1 / o)");
    a_deviation_with_a_threat_that_post_allows: LemmaMissing at "layer 0 holds:" = offer_under("o == x", "0 <= o <= x");
    a_joint_probe_taken_as_a_deviation: LemmaMissing at "layer 0 holds:" = offer(|bound| bound.probes[0].0 = None);
    a_joint_probe_outside_the_menus: LemmaMissing at "layer 0 holds:" =
        { gap_at("v", cell(0)).accepted(); gap_at("v + 1", cell(0).plus(1)) };
    a_deviation_of_the_other_mover: LemmaMissing at "layer 0 holds:" =
        { pair(cell(3).is(1), 1, &[1]).accepted(); pair(cell(3).is(1), 0, &[1]) };
    a_deviation_of_two_movers: WrongArity at "probe 0" = pair(cell(3).is(1), 0, &[1, 1]);
    a_deviation_of_no_mover: Dangling at "probe 0" = pair(cell(3).is(1), 2, &[1]);
    a_joint_probe_with_a_move_too_many: WrongArity at "probe 0" = offer(|bound| bound.probes = vec![(None, vec![cell(0); 2])]);

    a_deviation_that_reads_its_own_result: LeafOutOfScope at "probe 1" = {
        offer(|bound| bound.probes.push((Some(0), vec![reply(0, 2)]))).accepted();
        offer(|bound| bound.probes.push((Some(0), vec![reply(1, 2)])))
    };
    a_deviation_that_reads_a_later_result: LeafOutOfScope at "probe 0" =
        offer(|bound| bound.probes.insert(0, (Some(0), vec![reply(1, 2)])));
    a_bound_that_reads_the_move: LeafOutOfScope at "claim c" = offer(|bound| bound.formula = cell(2).equals(played(0)));
    a_bound_that_reads_a_reply: LeafOutOfScope at "claim c" = offer(|bound| bound.formula = cell(2).at_least(reply(0, 2)));
    a_reach_that_reads_the_outcome: LeafOutOfScope at "claim c" =
        offer(|_| {}).reach(&[(cell(2).equals(cell(0)), vec![number(0)])]);
    a_sample_that_reads_the_move: LeafOutOfScope at "(choice)" = offer(|_| {}).reach(&[(always(), vec![played(0)])]);
    a_sample_that_reads_the_outcome: LeafOutOfScope at "(choice)" = offer(|_| {}).reach(&[(always(), vec![cell(2)])]);
    a_sample_with_no_move: WrongArity at "(choice)" = edited(|upper| upper.reach[0].moves.clear());
    a_layer_with_no_bound: WrongArity at "claim c" = edited(|upper| upper.layers[0].bounds.clear());
    a_cut_with_no_reach: Dangling at "predicate" = edited(|upper| *upper = Upper::default());

    no_layer: LemmaMissing at "exclude what they must" = edited(|upper| upper.layers.clear()).with_best_lemmas();
    a_bound_that_meets_the_formula: LemmaMissing at "exclude what they must" = offer_under("no o < v", "no o <= v");
    a_fault_in_the_excluded_formula: LemmaMissing at "exclude what they must" = offer_under("o < v", "o < v + 0 * (1 / o)");

    a_reach_that_misses_the_start: LemmaMissing at "the start: play goes on" =
        offer(|_| {}).reach(&[(cell(0).is_positive(), vec![number(0)])]).with_best_lemmas();
    a_reach_that_misses_a_later_state: LemmaMissing at "(choice): play goes on" = { second_choice(0).accepted(); second_choice(1) };
    an_empty_menu_behind_a_no: LemmaMissing at "(choice): play goes on" = one_choice("choose x by 1 where 0 <= x < v;", "true");
    a_fault_in_a_menu_behind_a_no: LemmaMissing at "(choice): play goes on" =
        one_choice("choose x by 1 where 0 * (1 / (x + 1)) == 0;", "true");
    an_unknown_agent_behind_a_no: LemmaMissing at "(choice): play goes on" = one_choice("choose x by v;", "true");
    a_fault_before_a_choice_behind_a_no: LemmaMissing at "the start: play goes on" =
        one_choice("y := 1 div v; choose x by 1;", "true");
    a_fault_after_a_choice_behind_a_no: LemmaMissing at "(choice): play goes on" =
        one_choice("choose x by 1; y := 1 div (x + 1);", "true");
    a_fault_in_a_condition_behind_a_no: LemmaMissing at "the start: play goes on" =
        one_choice("if 1 / v > 0 { choose x by 1; }", "true");
    a_fault_in_a_true_condition_behind_a_no: LemmaMissing at "the start: play goes on" =
        one_choice("if 0 * (1 / v) == 0 { choose x by 1; }", "true");
    a_fault_in_a_false_condition_behind_a_no: LemmaMissing at "the start: play goes on" =
        one_choice("if 0 * (1 / v) == 1 { choose x by 1; }", "true");
    a_fault_in_post_behind_a_no: LemmaMissing at "(choice): play goes on" = one_choice("choose x by 1;", "1 / o > 0");
    a_run_that_does_not_end_behind_a_no: LemmaMissing at "(choice): play goes on" =
        one_choice("choose x by 1; while x > 0 { skip; }", "true").rounds(5).with_best_lemmas();

    a_circular_bound: LemmaMissing at "layer 0 holds:" = for_ever("any", BoundSketch::of(never()));
    two_layers_that_rest_on_each_other: LemmaMissing at "layer 0 holds:" =
        for_ever("any", BoundSketch::of(never())).layer(&[BoundSketch::of(never())]).with_best_lemmas();
    a_stage_that_falls_without_end: LemmaMissing at "layer 0 holds:" = for_ever("any", three(&[cell(1)]));
    a_stage_that_does_not_fall: LemmaMissing at "layer 0 holds:" = countdown("n", &[cell(1)], number(1));
    a_stage_that_falls_by_less_and_less: LemmaMissing at "layer 0 holds:" = countdown("n / 2", &[cell(1)], number("1/9"));
    a_stage_that_falls_after_one_that_rises: LemmaMissing at "layer 0 holds:" =
        countdown("n - 1", &[-cell(1), cell(1)], number(1));
    a_stage_whose_step_is_zero: LemmaMissing at "layer 0 holds:" = countdown("n", &[cell(1)], number(0));
    a_stage_whose_step_may_be_zero: LemmaMissing at "layer 0 holds:" = {
        countdown("n - v", &[cell(1)], cell(0)).source("var n", "assume v > 0; var n").with_best_lemmas().accepted();
        countdown("n - v", &[cell(1)], cell(0)).source("= v;", "= 1;").with_best_lemmas()
    };
    a_stage_whose_step_is_negative: LemmaMissing at "layer 0 holds:" = countdown("n + 1", &[cell(1)], number(-1));
    a_stage_whose_step_reads_the_state: LeafOutOfScope at "(choice)" = countdown("n / 2", &[cell(1)], cell(1) * number("1/2"));
    a_stage_that_reads_the_outcome: LeafOutOfScope at "(choice)" = countdown("n - 1", &[cell(1), cell(3)], number(1));
    a_stage_without_its_step: WrongArity at "(choice)" = edited(|upper| upper.layers[0].bounds[0].stage.push(0));

    a_stage_that_rests_on_itself_under_endless_any: LemmaMissing at "layer 0 holds:" =
        { stalling("worst", &[three(&[])]).accepted(); stalling("any", &[three(&[])]) };
    a_stage_that_rises_along_play: LemmaMissing at "layer 0 holds:" =
        { stalling("worst", &[three(&[-cell(1)])]).accepted(); stalling("worst", &[three(&[cell(1)])]) };
    a_stage_that_rests_on_itself_for_a_probe: LemmaMissing at "layer 1 holds:" = {
        stalling("worst", &[not_the_worst(), probing(cell(3).is(3), None, number(0))]).accepted();
        stalling("worst", &[not_the_worst(), probing(never(), None, number(0))])
    };
    a_stage_that_rests_on_itself_for_the_worst_value: LemmaMissing at "holds of the worst value" =
        { for_ever("worst", three(&[])).accepted(); for_ever("worst", BoundSketch { worst: never(), ..three(&[]) }) };
    a_stage_that_rests_on_itself_for_a_worst_reply: LemmaMissing at "holds of the worst value" =
        for_ever("worst", probing(cell(3).is(3), Some(0), number(0)));
    a_worst_value_that_reads_the_outcome: LeafOutOfScope at "(choice)" =
        for_ever("worst", BoundSketch { worst: cell(3).is(3), ..three(&[]) });
    a_forgotten_worst_value: LemmaMissing at "holds of the worst value" = { quorum(1, never()).accepted(); quorum(2, never()) };
    an_every_that_allows_the_worst_value: LemmaMissing at "exclude the worst value" = quorum(2, always());
    a_forgotten_worst_reply: LemmaMissing at "layer 1 holds:" =
        { trap_door("no o != 3", cell(2).is(3)).accepted(); trap_door("no true", never()) };
}
