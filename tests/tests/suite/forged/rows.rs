//! Rows that are not equilibria, and tables that do not cover the game.

use mpl_tests::forge::{Forgery, Row, UNSET, WORST};

const PICK: &str = "agents 1; var x: 0..2; outcome o: 0..2; prefer 1 by o;
    mechanism m { choose x by 1; } post o == x; claim c: some true;";

/// Agent 1 stays out only if agent 2, who does not care, threatens `y == 0`.
const THREAT: &str = "agents 2; var x, y: 0..1 = 0; outcome o: 0..2; prefer 1 by o; prefer 2 by 0;
    mechanism m { choose x by 1; if x == 1 { choose y by 2; } }
    post o == (if x == 0 then 1 else 2 * y); claim c: attains o == 1;";

const TOGETHER: &str = "agents 2; var x: 0..1; var y: 0..2; outcome a, b: 0..2; prefer 1 by a; prefer 2 by b;
    mechanism m { choose x by 1, y by 2; } post a == x && b == y; claim c: some true;";

const TWO_GOODS: &str = "agents 1; var x: 0..1; outcome money, time: 0..1; prefer 1 by lex(money, time);
    mechanism m { choose x by 1; } post money == x && time == 1 - x; claim c: some money == 1;";

/// Only a joint deviation reaches the second choice.
const OFF_PATH: &str = "agents 2; var a, b, c, d: 0..1 = 0; outcome o: 0..5; prefer 1 by o; prefer 2 by o;
    mechanism m { choose a by 1, b by 2; if a + b == 2 { choose c by 1, d by 2; } }
    post o == (if a + b == 0 then 5 else if a + b == 1 then 0 else if c == d then 1 else 2); claim c: attains o == 5;";

/// Only endless play can give 2.
const STALL: &str = "agents 1; var x: 0..1 = 0; outcome o: 0..2; prefer 1 by o; endless any;
    mechanism m { while x == 0 { choose x by 1; } } post o == 1; claim c: attains o == 2;";

const CARRY: &str = "agents 1; var kept: 0..1 = 1; var x: 0..1 = 0; outcome o: 0..2; prefer 1 by o;
    mechanism m { choose x by 1; choose x by 1; } post o == x + kept; claim c: some o == 2;";

fn only_row(source: &str, row: Row) -> Forgery {
    Forgery::honest(source).table(0, |records| records[0].rows = vec![row])
}

fn stall_under_worst(rows: Vec<Row>) -> Forgery {
    let honest = Forgery::honest(&STALL.replace("any", "worst").replace("attains o == 2", "some true"));
    honest.table(0, |records| records[0].rows = rows)
}

forgeries! {
    a_witness_past_the_last_profile: WitnessOutsideMenu at "the row with {o = 2}" = only_row(PICK, Row::new(&[2], 3, 2));
    a_witness_that_where_forbids: WitnessOutsideMenu at "(choice)" =
        Forgery::honest(PICK).source("x by 1", "x by 1 where x < 2");
    a_witness_with_another_outcome: WitnessMissesOutcome at "{o = 2}" = only_row(PICK, Row::new(&[2], 1, 2));
    a_worst_row_whose_play_ends: WitnessMissesOutcome at "the worst value" =
        stall_under_worst(vec![Row { outcome: WORST, witness: 1, rank: 0 }, Row::new(&[1], 1, 2)]);

    a_later_deviation_that_pays: DeviationPays at "{o = 1}: agent 1" = only_row(PICK, Row::new(&[1], 1, 2));
    an_earlier_deviation_that_pays: DeviationPays at "agent 1" = Forgery::honest(PICK).source("by o", "by o mod 2");
    a_deviation_of_the_first_mover: DeviationPays at "agent 1" = only_row(TOGETHER, Row::new(&[0, 2], 2, 2));
    a_deviation_of_the_second_mover: DeviationPays at "agent 2" = only_row(TOGETHER, Row::new(&[1, 1], 4, 2));
    a_move_given_to_another_agent: DeviationPays at "agent 2" =
        Forgery::honest(TOGETHER).source("by b", "by b - a").accepted().source("x by 1, y by 2", "x by 2, y by 1");
    an_incomparable_deviation: DeviationPays at "agent 1" = Forgery::honest(TWO_GOODS).source("lex", "all");
    a_deviation_that_wins_the_first_key: DeviationPays at "agent 1" =
        Forgery::honest(TWO_GOODS).source("lex(money, time)", "lex(time, money)");
    a_deviation_that_wins_a_tie: DeviationPays at "agent 1" =
        Forgery::honest(TWO_GOODS).source("lex(money, time)", "lex(0, time, money)");
    incomparable_in_the_first_key: DeviationPays at "agent 1" =
        Forgery::honest(TWO_GOODS).source("lex(money, time)", "lex(all(money, time), money)");
    a_threat_left_out: DeviationPays at "{o = 1}: agent 1" =
        Forgery::honest(THREAT).table(0, |records| records[0].rows = vec![Row::new(&[2], 1, 2)]);
    stalling_when_stopping_is_better: DeviationPays at "the worst value: agent 1" =
        stall_under_worst(vec![Row { outcome: WORST, witness: 0, rank: 0 }, Row::new(&[1], 1, 2)]);

    no_outcome_after_a_joint_deviation: ProfileWithoutOutcome at "{o = 5}" = Forgery::honest(OFF_PATH)
        .source("prefer 2 by o", "prefer 2 by if o == 1 then 3 else o")
        .table(0, |records| records[0].rows.clear());
    a_final_state_without_an_outcome: ProfileWithoutOutcome at "(choice)" =
        Forgery::honest(TOGETHER).source("b == y", "b == y && x + y > 0");

    a_rank_that_stays: RankDoesNotFall at "{o = 2}" = only_row(PICK, Row::new(&[2], 2, 1));
    a_rank_on_a_circle: RankDoesNotFall at "{o = 2}" = only_row(STALL, Row::new(&[2], 0, 7));
    a_rank_above_a_row_that_has_none: RankDoesNotFall at "{o = 2}" =
        Forgery::honest(CARRY).table(0, |records| records.iter_mut().for_each(|record| record.rows[0].rank = 0));
    a_circle_of_equilibrium_play_under_endless_worst: EndlessPlay at "{o = 2}" =
        Forgery::honest(STALL).source("endless any", "endless worst");
    the_worst_value_under_endless_any: WorstNotAllowed at "claim c" =
        Forgery::honest(&STALL.replace("any", "worst").replace("x by 1", "x by 1 where x == 0").replace("attains", "every"))
            .source("worst", "any");

    a_state_off_the_path_left_out: StateLeftOut at "(choice)" = Forgery::honest(OFF_PATH).table(0, Vec::clear);
    a_state_with_a_cell_unset_in_place_of_its_value: StateLeftOut at "the case" = Forgery::honest(PICK)
        .source("var x: 0..2", "var x: 0..2 = 0")
        .tables(|tables| (tables.columns[0], tables.parts[0].tables[0][0].state) = (vec![0], vec![0]))
        .accepted()
        .record(0, &[0], |record| record.state = vec![UNSET]);
}

#[test]
fn a_table_that_drops_a_cell_which_is_read_later() {
    let forgery = Forgery::honest(CARRY).tables(|tables| {
        assert_eq!(tables.columns[0], [0], "the second choice keeps `kept`");
        (tables.columns[0], tables.parts[0].tables[0][0].state) = (vec![], vec![]);
    });
    forgery.assert_rejected("(choice)", "`kept` is read, but the table or the case leaves it out");
}

#[test]
fn a_table_does_not_see_the_cells_of_the_one_checked_before_it() {
    let forgery = Forgery::honest(CARRY).tables(|tables| {
        (tables.columns[1], tables.parts[0].tables[1][0].state) = (vec![], vec![]);
    });
    forgery.assert_rejected("(choice)", "a state that a case or a play reaches is in no table");
}

#[test]
fn a_fault_off_the_path() {
    let forgery = Forgery::honest(PICK).source("x by 1;", "x by 1 where 1 / x >= 0;");
    forgery.assert_rejected("(choice)", "a fault on line 2: division by zero");
}

#[test]
fn a_menu_that_cannot_be_listed() {
    let forgery = Forgery::honest(&PICK.replace("var x: 0..2", "var x: nat").replace("x by 1", "x by 1 where x <= 2"));
    forgery.source(" where x <= 2", "").assert_rejected("(choice)", "`x` has infinitely many values here");
}

#[test]
fn play_is_said_to_end_only_if_every_row_has_a_rank() {
    let ends = |forgery: Forgery| forgery.check().expect("it is sound").to_json()["claims"][0]["ends"].clone();
    assert_eq!(ends(Forgery::honest(THREAT)), true);
    assert_eq!(ends(Forgery::honest(THREAT).table(0, |records| records[0].rows[0].rank = 0)), false);
    assert_eq!(ends(Forgery::honest(STALL)), false);
}

#[test]
fn the_worst_value_is_a_threat() {
    let source = "agents 1; var x: 0..1 = 0; outcome o: 0..0; prefer 1 by o; endless worst;
        mechanism m { choose x by 1; while x == 1 { choose x by 1 where x == 1; } } post true; claim c: every true;";
    let report = Forgery::honest(source).check().expect("it is sound").to_json();
    assert_eq!((&report["claims"][0]["verdict"], &report["claims"][0]["ends"]), (&"proved".into(), &false.into()));
}

#[test]
fn a_large_table_is_checked_whole_on_any_number_of_threads() {
    let honest = || Forgery::honest(&mpl_tests::programs::corpus("centipede").replace("1000;", "3100;"));
    let check = |forgery: &Forgery, jobs| {
        let mut options = mpl_check::Options::default();
        options.jobs = jobs;
        mpl_tests::recording::check(&forgery.certificate.encode(), &options)
            .map(|report| report.to_json()["claims"][0]["ends"].clone())
    };
    for record in [0, 1032, 1033, 2066, 3099] {
        let wrong = honest().table(0, |records| records[record].rows[0].witness = 2);
        [1, 3]
            .into_iter()
            .for_each(|jobs| assert!(check(&wrong, jobs).unwrap_err().message.contains("outside the menus")));
    }
    assert_eq!(check(&honest(), 3).unwrap(), true);
    assert_eq!(check(&honest().table(0, |records| records[2000].rows[0].rank = 0), 3).unwrap(), false);
}
