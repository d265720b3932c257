//! Verdicts on named strategies that rest on another strategy, on another claim, or on a fault.

use mpl_cert_format::certificate::{Evidence, Refutation};
use mpl_check::failure::Condition;
use mpl_tests::forge::formulas::BoundSketch;
use mpl_tests::forge::trees::{always, never, number};
use mpl_tests::forge::{Forgery, Row};

const PICK: &str = "agents 1; var x: 0..2; outcome o: 0..2; prefer 1 by o;
    mechanism m { choose x by 1 where x >= 0; } post o == x; strategy s { x = 2; }";

/// Agent 2 would rather fight an entrant, so agent 1 stays out.
const ENTRY: &str = "agents 2; var enters, fights: 0..1 = 0; outcome u, w: 0..2; prefer 1 by u; prefer 2 by -w;
    mechanism m { choose enters by 1; if enters == 1 { choose fights by 2; } }
    post u == (if enters == 0 then 1 else 2 - 2 * fights) && w == (if enters == 0 then 2 else 1 - fights);
    strategy s { enters = 0; fights = 1; }";

/// For agent 1 the strategy is dominant. It is not obviously so, as the other's move weighs more than its own.
const TOGETHER: &str = "agents 2; var x, y: 0..1; outcome o: 0..3; prefer 1 by o; prefer 2 by 0;
    mechanism m { choose x by 1, y by 2; } post o == x + 2 * y; strategy s { x = 1; y = 0; }";

/// Nobody cares, so any rule on the menu is an equilibrium.
const CELLS: &str = "agents 2; var a: [0..1; 2]; outcome o: 0..0; prefer i by 0 for i in 1..2;
    mechanism m { choose a[i] by i for i in 1..2; } post true; strategy s { a[1] = 0; a[2] = 0; }";

/// Agent 1 may stall for ever, though it would not want to.
const STALL: &str = "agents 2; var x: 0..1 = 0; outcome o: 0..0; prefer i by 0 for i in 1..2; endless worst;
    mechanism m { while x == 0 { choose x by 1; } } post true; strategy s { x = 1; }";

/// Each derived game of this has more agents than one.
const ONE_AGENT: &str = "agents 1; param p: 0..1; var x: 0..1 = 0; outcome o: 0..0; prefer 1 by 0; endless worst;
    mechanism m { while x == 0 { choose x by max(1, p) where x == 1; } } post true; strategy s { x = 1; }";

const OUTSIDE_MENU: &str = "a strategy's move outside the menu";

fn by_tables(game: &str, claim: &str) -> Forgery {
    Forgery::honest(&format!("{game} claim c: {claim};"))
}

/// The proof of a true claim by formulas, with the best lemmas for the source after an edit.
fn by_formulas(game: &str, claim: &str, old: &str, new: &str) -> Forgery {
    Forgery::honest_by_formulas(&format!("{game} claim c: {claim};")).source(old, new).with_best_lemmas()
}

/// The strategy plays 1, and 2 would pay. The upper bound is empty, and `sample` is to show that the rule is on the menu.
fn refuting_a_move(menu: &str, sample: i64) -> Forgery {
    let game = PICK.replace("x = 2", "x = 1").replace("x >= 0", menu);
    let bound = BoundSketch { probes: vec![(Some(0), vec![number(2)])], ..BoundSketch::of(never()) };
    let forgery = Forgery::skeleton(&game, "equilibrium s").reach(&[(always(), vec![number(sample)])]);
    forgery.layer(&[bound]).counterexample(&[]).with_best_lemmas()
}

/// The agent has one move, so it cannot leave. But no play ends, so the derived game may give any outcome, `leaves` too.
fn leaving_by_endless_play() -> Forgery {
    let game = "agents 1; var x: 0..0 = 0; outcome o: int; prefer 1 by o; endless worst;
        mechanism m { while true { choose x by 1; } } post o == 0; strategy s { x = 0; }";
    let with_rows = by_tables(game, "dominant s").source("worst", "any").tables(|tables| {
        for record in tables.parts[0].tables.iter_mut().flatten() {
            (record.rows, record.bounds) = (vec![Row::new(&[0, 1], 0, 0)], Vec::new());
        }
    });
    with_rows.edit(|certificate| {
        let Evidence::Finite(proof) = certificate.claims[0].1.clone() else { panic!("no finite proof") };
        let (derivation, columns, records) = (proof.derivation, proof.columns, proof.parts[0].clone());
        let refutation = Refutation { derivation, columns, records, case: Vec::new() };
        certificate.claims[0].1 = Evidence::Refutation(refutation);
        certificate.exists.clear();
    })
}

/// Under `endless any` stalling may be given more than stopping, and the refutation of dominance lets play be stopped.
fn stalling_pays() -> Forgery {
    let game = "agents 1; var x: 0..1 = 0; outcome o: 0..1; prefer 1 by o; endless any;
        mechanism m { while x == 0 { choose x by 1; } } post o == 0; strategy s { x = 1; }";
    let forgery = by_tables(game, "dominant s");
    assert_eq!(forgery.certificate.stops, [0]);
    forgery
}

forgeries! {
    a_witness_that_is_not_the_strategys_move: WitnessNotPrescribed at "{o = 2}" =
        by_tables(PICK, "equilibrium s").source("x = 2", "x = 1");
    a_witness_that_is_not_the_strategys_move_for_the_second_mover: WitnessNotPrescribed at "(choice)" =
        by_tables(CELLS, "equilibrium s").source("a[2] = 0", "a[2] = 1");
    a_witness_by_formulas_that_is_not_the_strategys_move: LemmaMissing at "the witness" =
        by_formulas(PICK, "equilibrium s", "x = 2", "x = 1");
    a_witness_by_formulas_that_is_not_the_strategys_move_for_the_second_mover: LemmaMissing at "the witness" =
        by_formulas(CELLS, "equilibrium s", "a[2] = 0", "a[2] = 1");

    a_strategy_that_is_perfect_only_on_its_own_path: DeviationPays at "agent 2" =
        by_tables(ENTRY, "equilibrium s").source("by -w", "by w");
    a_strategy_that_is_perfect_only_on_its_own_path_by_formulas: LemmaMissing at "no deviation of mover 1 pays" =
        by_formulas(ENTRY, "equilibrium s", "by -w", "by w");
    a_witness_off_the_path_that_is_not_the_strategys_move: WitnessNotPrescribed at "{u = 0, w = 0}" =
        by_tables(ENTRY, "equilibrium s").source("fights = 1", "fights = 0");
    a_refutation_that_leaves_out_the_strategys_move: BoundTooSmall at "{o = 2}" =
        by_tables(&PICK.replace("x = 2", "x = 1"), "equilibrium s").source("x = 1", "x = 2");

    a_sample_that_is_not_the_strategys_move: LemmaMissing at "play goes on with no fault" =
        { refuting_a_move("x >= 0", 1).accepted(); refuting_a_move("x != 1", 0) };
    a_sample_that_is_the_strategys_move_outside_the_menu: LemmaMissing at "play goes on with no fault" =
        refuting_a_move("x != 1", 1);
    an_equilibrium_by_formulas_outside_the_menu: LemmaMissing at "the witness" =
        by_formulas(PICK, "equilibrium s", "x >= 0", "x < 2");
    a_guarantee_by_formulas_outside_the_menu: LemmaMissing at "the witness" =
        by_formulas(PICK, "playing s yields o == 2", "x >= 0", "x < 2");
    dominance_by_formulas_outside_the_menu: LemmaMissing at "play goes on with no fault" =
        by_formulas(PICK, "dominant s", "x >= 0", "x < 2");
    an_equilibrium_by_formulas_with_a_cell_that_has_no_rule: LemmaMissing at "the witness" =
        by_formulas(CELLS, "equilibrium s", "a[2] = 0;", "");
    a_guarantee_by_formulas_with_a_cell_that_has_no_rule: LemmaMissing at "the witness" = {
        by_formulas(CELLS, "playing s by 1 yields true", "a[2] = 0;", "").accepted();
        by_formulas(CELLS, "playing s by 2 yields true", "a[2] = 0;", "")
    };
    an_agent_by_formulas_that_only_the_derived_game_has: LemmaMissing at "the witness" =
        by_formulas(ONE_AGENT, "equilibrium s", "max(1, p)", "max(1, p + 1)");

    the_worst_value_blocked_by_a_careless_agent: BoundTooSmall at "the worst value" =
        by_tables(STALL, "every true").source("every true", "playing s by 2 yields true");
    the_worst_value_blocked_by_a_careless_agent_by_formulas: LemmaMissing at "holds of the worst value" =
        by_formulas(STALL, "every true", "every true", "playing s by 2 yields true");

    a_refutation_of_obviously_dominant_passed_off_as_one_of_dominant: Dangling at "predicate" =
        by_tables(TOGETHER, "obviously dominant s by 1").source("obviously ", "");
    // In these tables, leaving gets what it would get after the other move of agent 2.
    a_deviation_compared_against_other_moves_of_the_others: WitnessMissesOutcome at "{o = 2, (leaves) = true}" = {
        let crossed = "(if x == 1 then 1 + 2 * y else 2 - 2 * y)";
        by_tables(&TOGETHER.replace("x + 2 * y", crossed), "dominant s by 1").source(crossed, "x + 2 * y")
    };
    dominant_passed_off_as_obviously_dominant: Dangling at "predicate" =
        by_tables(TOGETHER, "dominant s by 1").source("dominant", "obviously dominant");
    // In these bounds, the agent's own move weighs more.
    obviously_dominant_for_a_strategy_that_is_only_dominant: BoundTooSmall at "claim c" =
        by_tables(&TOGETHER.replace("x + 2 * y", "2 * x + y"), "obviously dominant s by 1").source("2 * x + y", "x + 2 * y");
    obviously_dominant_by_formulas_for_a_strategy_that_is_only_dominant: LemmaMissing at "the upper bound" =
        by_formulas(&TOGETHER.replace("x + 2 * y", "2 * x + y"), "obviously dominant s by 1", "2 * x + y", "x + 2 * y");

    a_refutation_of_dominance_by_endless_play: EndlessRefutation at "claim c" = leaving_by_endless_play();
    play_stopped_under_endless_worst: Dangling at "" = stalling_pays().source("any", "worst");
    play_stopped_for_a_claim_that_is_not_of_dominance: Dangling at "" =
        by_tables(PICK, "equilibrium s").edit(|certificate| certificate.stops = vec![0]);
    play_stopped_for_a_claim_that_is_not_there: Dangling at "" = stalling_pays().edit(|certificate| certificate.stops.push(1));
    play_stopped_twice: Unordered at "" = stalling_pays().edit(|certificate| certificate.stops.push(0));
}

#[test]
fn a_move_outside_the_menu() {
    for claim in ["equilibrium s", "playing s yields o == 2", "dominant s", "obviously dominant s"] {
        by_tables(PICK, claim).source("x >= 0", "x < 2").assert_rejected("a fault on line 2", OUTSIDE_MENU);
    }
}

#[test]
fn a_move_outside_its_type() {
    for claim in ["equilibrium s", "playing s yields true"] {
        let forgery = by_tables(&PICK.replace("o == x", "o == 0"), claim).source("x = 2", "x = 3");
        forgery.assert_rejected("a fault on line 2", "a value outside its type");
    }
}

#[test]
fn a_cell_with_no_rule() {
    let without_rule = |claim| by_tables(CELLS, claim).source("a[2] = 0;", "");
    without_rule("playing s by 1 yields true").accepted();
    for claim in ["equilibrium s", "playing s by 2 yields true", "dominant s by 2"] {
        without_rule(claim).assert_rejected("a fault on line 2", "an index out of range");
    }
}

#[test]
fn an_agent_that_only_the_derived_game_has() {
    for claim in ["equilibrium s", "dominant s"] {
        let forgery = by_tables(ONE_AGENT, claim).source("max(1, p)", "max(1, p + 1)");
        forgery.assert_rejected("a fault on line 2", "a value outside its type");
    }
}

#[test]
fn an_agent_in_a_claim_that_only_the_derived_game_has() {
    let forgery = by_tables(ONE_AGENT, "dominant s by max(p, 1), 1").source("max(p, 1), 1", "p + 1, 1");
    forgery.assert_rejected("a fault on line 2", "a value outside its type");
}

#[test]
fn format_2_has_no_strategies() {
    for claim in ["equilibrium s", "some true"] {
        let forgery = by_tables(PICK, claim).edit(|certificate| certificate.version = 2);
        forgery.assert_rejected("", "format 2 has no roots, powers, strategies, chance, earnings or discounts");
    }
}

#[test]
fn the_proof_of_outcomes_beside_dominance_covers_every_play() {
    let forgery = by_tables(PICK, "dominant s").source("o == x", "o == x && x != 0");
    forgery.assert_rejected("the equilibria of claim c", Condition::ProfileWithoutOutcome.message());
}
