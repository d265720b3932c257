//! Upper bounds that leave out an equilibrium, and refutations that rest on too little.

use mpl_tests::forge::{Forgery, Outcome, Row, WORST};

/// Both 1 and 2 are equilibrium outcomes.
fn tie(claim: &str) -> Forgery {
    Forgery::honest(&format!(
        "agents 1; var x: 0..2; outcome o: 0..2; prefer 1 by min(o, 1);
        mechanism m {{ choose x by 1; }} post o == x; claim c: {claim};"
    ))
}

/// The agent may stall for ever, or stop and get 1.
fn stall(endless: &str, claim: &str) -> Forgery {
    Forgery::honest(&format!(
        "agents 1; var x: 0..1 = 0; outcome o: 0..2; prefer 1 by o; endless {endless};
        mechanism m {{ while x == 0 {{ choose x by 1; }} }} post o == 1; claim c: {claim};"
    ))
}

/// The only play is endless.
fn stuck(claim: &str) -> Forgery {
    Forgery::honest(&format!(
        "agents 1; var x: 0..0 = 0; outcome o: 0..0; prefer 1 by o; endless worst;
        mechanism m {{ while true {{ choose x by 1; }} }} post true; claim c: {claim};"
    ))
}

/// Agent 2 does not care, so either outcome can follow `x == 1`, and 0 makes staying out an equilibrium.
fn threat() -> Forgery {
    Forgery::honest(
        "agents 2; var x, y: 0..1 = 0; outcome o: 0..2; prefer 1 by o; prefer 2 by 0;
        mechanism m { choose x by 1; if x == 1 { choose y by 2; } }
        post o == (if x == 0 then 1 else 2 * y); claim c: every o > 0;",
    )
}

fn two_rounds() -> Forgery {
    Forgery::honest(
        "agents 1; var x: 0..1; outcome o: 0..1; prefer 1 by o;
        mechanism m { choose x by 1; choose x by 1; } post o == x; claim c: every o == 1;",
    )
}

fn set(outcomes: &[i64]) -> Vec<Outcome> {
    outcomes.iter().map(|&outcome| Some(vec![outcome])).collect()
}

trait Bounds {
    fn bounds(self, table: usize, bounds: Vec<(u64, Vec<Outcome>)>) -> Self;
    fn rows(self, rows: Vec<Row>) -> Self;
}

impl Bounds for Forgery {
    fn bounds(self, table: usize, bounds: Vec<(u64, Vec<Outcome>)>) -> Self {
        self.table(table, |records| records[0].bounds = bounds)
    }

    fn rows(self, rows: Vec<Row>) -> Self {
        self.table(0, |records| records[0].rows = rows)
    }
}

forgeries! {
    a_tie_left_out: BoundTooSmall at "stage 1: {o = 1}" =
        tie("every o > 0").source("o > 0", "o == 2").rows(vec![Row::new(&[2], 2, 2)]).bounds(0, vec![(1, set(&[2]))]);
    a_wrong_stage_before_a_right_one: BoundTooSmall at "stage 1: {o = 2}" =
        tie("every o > 0").bounds(0, vec![(1, set(&[1])), (2, set(&[1, 2]))]);
    a_wrong_stage_after_a_right_one: BoundTooSmall at "stage 2: {o = 2}" =
        tie("every o > 0").bounds(0, vec![(1, set(&[1, 2])), (2, set(&[1]))]);
    an_outcome_that_a_threat_supports_left_out: BoundTooSmall at "{o = 1}" = threat().bounds(1, vec![(9, set(&[2]))]);
    a_bound_that_rests_on_its_own_stage: BoundTooSmall at "stage 3: {o = 0}" =
        two_rounds().bounds(1, vec![(3, set(&[1]))]).bounds(0, vec![(2, set(&[1]))]).accepted()
            .bounds(0, vec![(3, set(&[1]))]);
    the_empty_set_as_its_own_bound: BoundTooSmall at "stage 1" =
        stall("any", "some o == 0").source("some o == 0", "some true").bounds(0, vec![(1, set(&[]))]);
    a_circular_bound_that_forgets_endless_play: BoundTooSmall at "{o = 2}" =
        stall("worst", "every o == 1").source("worst", "any");
    the_worst_value_left_out: BoundTooSmall at "the worst value" = stuck("some true").bounds(0, vec![(1, set(&[]))]);
    the_worst_value_dropped_at_a_later_stage: BoundTooSmall at "stage 2: the worst value" =
        stuck("some true").bounds(0, vec![(1, vec![WORST]), (2, set(&[]))]);
    the_worst_value_blocked_by_itself: BoundTooSmall at "stage 2: the worst value" = stuck("some true")
        .source("x: 0..0 = 0", "x: 0..1 = 0")
        .bounds(0, vec![(1, vec![WORST]), (2, vec![WORST])]).accepted()
        .bounds(0, vec![(1, vec![WORST]), (2, set(&[]))]);
    an_outcome_that_the_second_of_two_incomparable_threats_supports_left_out: BoundTooSmall at "{a = 1, b = 0, c = 0}" =
        Forgery::honest(
            "agents 1; var x: 0..1; outcome a, b: 0..1; outcome c: 0..2; prefer 1 by all(a, b);
            mechanism m { choose x by 1; } post a + b == 1 && c == x && (x == 1 || a == 1); claim d: no c == 2;",
        )
        .bounds(0, vec![(1, vec![Some(vec![1, 0, 0]), Some(vec![1, 0, 1])])]).accepted()
        .source("c == 2", "c == 0")
        .bounds(0, vec![(1, vec![Some(vec![1, 0, 1])])]);
    an_outcome_that_the_worst_value_supports_left_out: BoundTooSmall at "{o = 1}" =
        stall("worst", "some o == 0").source("some o == 0", "some true")
            .bounds(0, vec![(1, vec![WORST, Some(vec![1])]), (2, vec![WORST])]);

    a_circular_bound_on_infinitely_many_outcomes: CircularBound at "stage 1" = Forgery::honest(
        "agents 1; var x: 0..1 = 0; outcome o: nat; prefer 1 by o; endless worst;
        mechanism m { while x == 0 { choose x by 1; } } post o == 1; claim c: every o == 1;",
    ).source("worst", "any");
    a_successor_without_a_bound_under_endless_worst: CircularBound at "the upper bound" =
        threat().source("mechanism", "endless worst; mechanism").accepted().bounds(0, vec![]);
    a_bound_that_rests_on_a_later_stage_under_endless_worst: CircularBound at "stage 3" = two_rounds()
        .source("mechanism", "endless worst; mechanism")
        .bounds(1, vec![(3, set(&[1]))]).bounds(0, vec![(2, set(&[1]))]).accepted()
        .bounds(0, vec![(4, set(&[1]))]);
    stage_zero_which_is_that_of_post: Unordered at "claim c" = tie("every o > 0").bounds(0, vec![(0, set(&[1, 2]))]);
    a_stage_twice: Unordered at "claim c" = tie("every o > 0").bounds(0, vec![(1, set(&[1, 2])), (1, set(&[1, 2]))]);

    every_without_a_row: NoEquilibriumShown at "the case" = tie("every o > 0").rows(vec![]);
    every_without_a_bound: BoundBreaksFormula at "the case" = tie("every o > 0").bounds(0, vec![]);
    every_with_a_second_equilibrium: BoundBreaksFormula at "the case" = tie("every o > 0").source("o > 0", "o == 1");
    every_with_endless_play: BoundBreaksFormula at "the case" =
        stall("worst", "every true").bounds(0, vec![(1, vec![WORST, Some(vec![1])])]);

    no_without_a_bound: BoundMeetsFormula at "the case" = tie("no o == 0").bounds(0, vec![]);
    no_with_an_equilibrium_that_meets_it: BoundMeetsFormula at "the case" = tie("no o == 0").source("o == 0", "o == 2");
    no_with_a_loose_bound: BoundMeetsFormula at "the case" = tie("no o == 0").bounds(0, vec![(1, set(&[0, 1, 2]))]);
    no_with_a_bound_that_is_too_small: BoundTooSmall at "{o = 2}" =
        tie("no o == 0").source("o == 0", "o == 2").bounds(0, vec![(1, set(&[1]))]);

    refuting_a_true_no: NotRefuted at "claim c" = tie("no o == 2").source("o == 2", "o == 0");
    refuting_no_with_a_bound_alone: NotRefuted at "claim c" =
        tie("no o == 2").rows(vec![]).bounds(0, vec![(1, set(&[1, 2]))]);
    refuting_no_with_the_worst_value: NotRefuted at "claim c" = stuck("every true").source("every", "no");
    refuting_attains_with_an_equilibrium: NotRefuted at "claim c" =
        tie("attains o <= 1").refutation(|refutation| refutation.case[0].1 = "1".into());
    refuting_attains_without_a_bound: NotRefuted at "claim c" = tie("attains o <= 1").bounds(0, vec![]);
    refuting_a_true_some: NotRefuted at "claim c" = tie("some o == 0").source("o == 0", "o == 2");
    refuting_some_without_a_bound: NotRefuted at "claim c" = tie("some o == 0").bounds(0, vec![]);
    refuting_a_true_every: NotRefuted at "claim c" = tie("every o == 2").source("o == 2", "o > 0");
    refuting_every_with_nothing: NotRefuted at "claim c" = tie("every o == 2").rows(vec![]).bounds(0, vec![]);
    refuting_every_with_a_loose_bound: NotRefuted at "claim c" =
        tie("every o == 2").source("o == 2", "o > 0").rows(vec![]).bounds(0, vec![(1, set(&[0, 1, 2]))]);
}

#[test]
fn a_refutation_does_not_lend_its_start_state_to_the_tables() {
    let source = "agents 1; var s, x: 0..1; outcome o: 0..2; prefer 1 by o;
        mechanism m { choose x by 1; s := 1 - s; choose x by 1; } post o == x + s; claim c: some o == 1;";
    let forgery = Forgery::honest(source).tables(|tables| {
        (tables.columns[0], tables.parts[0].tables[0][0].state) = (vec![], vec![]);
    });
    forgery.assert_rejected("(choice)", "`s` is read, but the table or the case leaves it out");
}

#[test]
fn no_holds_where_there_is_no_equilibrium_or_only_the_worst_value() {
    let pennies = Forgery::honest(
        "agents 2; var x, y: bool; outcome o: 0..1; prefer 1 by o; prefer 2 by -o;
        mechanism m { choose x by 1, y by 2; } post o == (if x == y then 1 else 0); claim c: no true;",
    );
    for proof in [pennies, stuck("no true"), stall("worst", "no o != 1")] {
        assert_eq!(mpl_tests::programs::verdicts(&proof.check().expect("it is sound")), ["proved"]);
    }
    let by_endless_play = stall("any", "no o == 2").check().expect("it is sound");
    assert_eq!(mpl_tests::programs::verdicts(&by_endless_play), ["refuted"]);
}

#[test]
fn a_game_with_no_equilibrium_refutes_every() {
    let source = "agents 2; var x, y, z: bool; outcome o: 0..1; prefer 1 by o; prefer 2 by -o;
        mechanism m { choose z by 1; if z { choose x by 1, y by 2; } }
        post o == (if z && x == y then 1 else 0); claim c: every true;";
    assert_eq!(Forgery::honest(source).check().expect("it is sound").to_json()["claims"][0]["verdict"], "refuted");
}

#[test]
fn an_order_that_is_a_fault_blocks_nothing_but_another_deviation_may() {
    let source = "agents 2; var x, y: 0..1; outcome o: 0..2; prefer 1 by o + 0; prefer 2 by o;
        mechanism m { choose x by 1, y by 2; } post o == x + y; claim c: no o == 0;";
    let forgery = Forgery::honest(source).edit(|certificate| certificate.exists.clear()).source("o + 0", "1 / (o - o)");
    forgery.clone().bounds(0, vec![(1, set(&[1, 2]))]).accepted();
    forgery.assert_rejected("stage 1: {o = 1}", "division by zero");
}
