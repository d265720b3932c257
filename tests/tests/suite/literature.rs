//! Published results get their verdicts with no hint, and the faults that once left claims open stay mended.

use mpl_tests::programs::{certify, fault, mpl_prove, root, verdicts};
use std::collections::BTreeMap;

fn decide_group(group: &str) {
    let folder = root().join("tests/literature");
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let mut files = BTreeMap::<_, Vec<_>>::new();
    for row in table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        if row[3] == group {
            files.entry(row[0]).or_default().push((row[1], row[2]));
        }
    }
    assert!(files.len() > 5);
    let mut roads = String::new();
    for (file, claims) in files {
        let source = std::fs::read_to_string(folder.join(file)).unwrap();
        let is_wanted = |claim: &&str| claims.iter().any(|(name, _)| claim.starts_with(&format!("{name}:")));
        let mut parts = source.split("\nclaim ");
        let kept: Vec<_> = parts.next().into_iter().chain(parts.filter(is_wanted)).collect();
        let proved = mpl_prove(&["-", "--trace", "--jobs", "1"], kept.join("\nclaim "));
        let report = mpl_tests::recording::check(&proved.bytes, &Default::default()).unwrap();
        roads += &super::traces::road(file, &proved.stderr);
        assert_eq!(verdicts(&report), claims.iter().map(|(_, verdict)| *verdict).collect::<Vec<_>>(), "{file}");
    }
    insta::assert_snapshot!(group, roads);
}

#[test]
fn the_linear_results_are_decided() {
    decide_group("linear");
}

#[test]
fn the_results_with_products_are_decided() {
    decide_group("products");
}

#[test]
fn the_results_with_loops_are_decided() {
    decide_group("loops");
}

#[test]
fn the_results_with_totals_are_decided() {
    decide_group("totals");
}

#[test]
fn claims_over_real_menus_and_with_products_are_settled() {
    for file in ["ultimatum_unique", "two_valued_factor", "pinned_by_given", "two_periods", "division"] {
        let (_, report) = certify(&fault(&format!("{file}.mpl")), &[]);
        assert!(verdicts(&report).iter().all(|verdict| *verdict == "proved"), "{file}");
    }
    for (file, code) in [("product.json", 0), ("product_false.json", 1)] {
        assert_eq!(mpl_prove(&["-"], mpl_prove(&["import"], fault(file)).stdout).code, code, "{file}");
    }
}

#[test]
fn loops_and_contests_get_their_verdicts_however_they_are_worded() {
    let proved = "stop_flag stop_flag_hint takeaway_hint rounds_times_parameter large_pie doubled_values equal_rivals root_reply";
    for file in proved.split(' ') {
        let (proof, report) = certify(&fault(&format!("{file}.mpl")), &[]);
        assert!(
            verdicts(&report).iter().all(|verdict| *verdict == "proved") && !proof.messages.contains("hint"),
            "{file}"
        );
    }
    for (file, settings, expected) in [
        ("sunk_costs", &[][..], &["refuted", "proved", "proved"][..]),
        ("no_discount", &[], &["proved", "proved", "refuted"]),
        ("waiting", &[], &["refuted", "proved"]),
        ("contest", &[("v", "4")], &["proved", "proved"]),
        ("outside_option", &[], &["proved", "proved"]),
    ] {
        assert_eq!(verdicts(&certify(&fault(&format!("{file}.mpl")), settings).1), expected, "{file}");
    }
    assert!(mpl_prove(&["-"], fault("waiting.mpl")).stderr.contains("the equilibrium outcomes include"));
    let range = mpl_prove(&["-"], fault("range_blame.mpl")).stderr;
    assert!(range.contains(":9:") && !range.contains("choice"), "{range}");
}

#[test]
fn answers_are_exact_and_in_lowest_terms() {
    assert!(mpl_prove(&["solve"], fault("contest.mpl")).stdout.contains("u1 == v / 4 && u2 == v / 4"));
    assert!(mpl_prove(&["solve"], fault("entry_cost.mpl")).stdout.contains("pi1 == 2 * sqrt(F) * (a - 2 * sqrt(F))"));
    assert!(mpl_prove(&["when"], fault("two_integers.mpl")).stdout.contains("holds exactly when"));
}

#[test]
fn a_refutation_over_a_real_menu_names_the_move_that_pays() {
    let output = mpl_prove(&["-"], fault("ultimatum_fair.mpl"));
    assert_eq!(output.code, 1);
    assert!(output.stderr.contains("but it pays"), "{}", output.stderr);
}

#[test]
fn a_payoff_that_post_leaves_free_is_pointed_out() {
    let output = mpl_prove(&["-"], fault("missing_payoff.mpl"));
    assert!(output.stderr.contains("`post` leaves `ui` free"), "{}", output.stderr);
    assert!(output.stderr.contains("enters = false"), "{}", output.stderr);
}

#[test]
fn an_equilibrium_beyond_square_roots_stays_open_and_no_real_is_to_be_bounded() {
    let source = "agents 1; var x: real = 0; outcome u: real; prefer 1 by u;
        mechanism m { choose x by 1 where 0 <= x <= 2; } post u == 2 * x - x ^ 4 / 4; claim c: some true;";
    let output = mpl_prove(&["-"], source);
    assert_eq!(output.code, 3);
    assert!(
        output.stderr.contains("product or quotient") && !output.stderr.contains("bounded type"),
        "{}",
        output.stderr
    );
}

#[test]
fn a_method_can_be_forced() {
    let source = std::fs::read_to_string(root().join("corpus/second_price_finite.mpl")).unwrap();
    for method in ["tables", "formulas"] {
        let report = mpl_check::check(&mpl_prove(&["--method", method], &source).bytes, &Default::default()).unwrap();
        assert_eq!(report.to_json()["claims"][0]["evidence"], method);
    }
    let infinite = mpl_prove(&["--method", "tables"], fault("ultimatum_unique.mpl"));
    assert_eq!(infinite.code, 3);
    assert!(infinite.stderr.contains("takes infinitely many values"), "{}", infinite.stderr);
}

const ATTRITION: &str = "agents 2; param v, c: real; assume v > c > 0;
    var turn: 1..2 = 1; var quit: bool = false; var spent: [real; 2] = [0, 0];
    outcome u: [real; 2]; prefer i by u[i] for i in 1..2; endless worst;
    mechanism m { while !quit { choose quit by turn; if !quit { spent[turn] := spent[turn] + c; turn := 3 - turn; } } }
    post u == [(if turn == i then 0 else v) - spent[i] for i in 1..2];";

#[test]
fn a_refutation_about_a_loop_names_its_outcome() {
    let output = mpl_prove(&["-"], format!("{ATTRITION} claim c: every u[1] == 0;"));
    assert!(output.stderr.contains("refuted for v = 2, c = 1"), "{}", output.stderr);
    assert!(output.stderr.contains("that outcome is (u = [1, 0])"), "{}", output.stderr);
}

#[test]
fn pinning_is_not_advised_where_one_case_is_as_hard_as_all() {
    let fixed_costs = "agents 2; param c1, c2: real; assume 0 < c1 < c2 < 1; var t: nat = 0; var who: 1..2 = 1;
        var x: real = 0; var yes: bool = false; outcome u1, u2: real; prefer 1 by u1; prefer 2 by u2; endless worst;
        mechanism m { while !yes { choose x by who where 0 <= x <= 1; choose yes by 3 - who;
            if !yes { t := t + 1; who := 3 - who; } } }
        post u1 == x - c1 * t && u2 == 1 - x - c2 * t; claim c: every u1 == 1;";
    let output = mpl_prove(&["-"], fixed_costs);
    assert!(output.stderr.contains("were not ruled out") && !output.stderr.contains("--set"), "{}", output.stderr);
}
