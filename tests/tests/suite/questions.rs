//! `solve` for unbounded games, `solve --plays` and `when`.

use super::present::{assert_holds, between};
use mpl_tests::programs::{certify, corpus, fault, mpl_prove, root, verdicts};
use mpl_tests::random::Dice;
use quickcheck::Gen;
use serde_json::{Value, json};

fn output(arguments: &[&str], source: &str) -> String {
    let output = mpl_prove(arguments, source);
    assert_eq!(output.code, 0, "{}{}\n{source}", output.stdout, output.stderr);
    output.stdout
}

fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn without_claims(source: &str) -> &str {
    &source[..source.find("\nclaim ").unwrap() + 1]
}

fn assert_all_proved(game: &str, claims: &str, settings: &[(&str, &str)]) {
    let (proof, report) = certify(&format!("{game}{claims}"), settings);
    assert!(verdicts(&report).iter().all(|&verdict| verdict == "proved"), "{game}{claims}{}", proof.messages);
}

fn assert_certified(command: &str, source: &str) {
    assert_all_proved(without_claims(source), &output(&[command, "--claims"], source), &[]);
}

const ONE_AGENT: &str = "agents 1; outcome u: real; prefer 1 by u;";

#[test]
fn entry_has_three_regions() {
    let table = output(&["solve"], &fault("entry.mpl"));
    assert!(table.lines().count() <= 12, "{table}");
    let regions = json_lines(&output(&["solve", "--json"], &fault("entry.mpl")));
    assert_eq!(regions.len(), 3);
    assert!(regions.contains(&json!({"when": "f < 4 && k > 1", "equilibria": "ue == 4 - f && ui == 4"})), "{table}");
    let condition = json_lines(&output(&["when", "--json"], &fault("entry.mpl")));
    assert_eq!(condition, [json!({"claim": "enter", "when": "f <= 4 && k >= 1"})]);
}

#[test]
fn fractions_are_reduced_and_factored() {
    let game = "agents 2; param a, b, c: real; assume a > c > 0 && b > 0; var w, q: real = 0;
        outcome u1, u2: real; prefer 1 by u1; prefer 2 by u2;
        mechanism m { choose w by 1; choose q by 2; } post u1 == (w - c) * q && u2 == (a - b * q - w) * q;\n";
    let regions = json_lines(&output(&["solve", "--json"], game));
    assert_eq!(regions[0]["equilibria"], "u1 == (a - c) * (a - c) / (8 * b) && u2 == (a - c) * (a - c) / (16 * b)");
    assert_all_proved(game, &output(&["solve", "--claims"], game), &[]);
}

#[test]
fn a_real_menu_is_solved_and_never_made_whole() {
    let solved = mpl_prove(&["solve", "--set", "d=0.9", "--plays"], fault("two_periods.mpl"));
    assert!(solved.stdout.contains("u1 == 1 / 10 && u2 == 9 / 10 | x = 1 / 10; ok1 = true"), "{}", solved.stdout);
    assert_eq!((solved.code, solved.stderr.as_str()), (0, ""));
    let irrational = format!("{ONE_AGENT} var x: real; mechanism m {{ choose x by 1 where x * x <= 2; }} post u == x;");
    assert!(mpl_prove(&["solve"], &irrational).stdout.contains("u == sqrt(2)"));
    let unsolved = mpl_prove(&["solve"], irrational.replace("x * x", "x ^ 3"));
    assert!(unsolved.code == 3 && !unsolved.stderr.contains("bounded type"), "{}", unsolved.stderr);
}

#[test]
fn two_equilibria_with_one_payoff_are_two_lines() {
    let game = output(&["import"], &fault("two_equilibria.nfg"));
    let table = output(&["solve", "--plays"], &game);
    let lines: Vec<_> = table.lines().skip(1).collect();
    assert!(
        matches!(lines[..], [first, second] if first.ends_with("(left, left)") && second.ends_with("(right, right)"))
    );
}

#[test]
fn plays_past_the_limit_are_counted() {
    let source = format!(
        "{ONE_AGENT} var x: bool; var n: nat = 0; mechanism m {{ while n < 70 {{ choose x by 1; n := n + 1; }} }} post u == 0;"
    );
    let table = output(&["solve", "--plays", "--max-plays", "3"], &source);
    assert_eq!(table.lines().count(), 5);
    assert!(table.ends_with(&format!("and {} more\n", (1u128 << 70) - 3)), "{table}");
    let unbounded = format!("{ONE_AGENT} param t: real; var x: 1..5; mechanism m {{ choose x by 1; }} post u == t;");
    let [region] = &json_lines(&output(&["solve", "--plays", "--max-plays", "2", "--json"], &unbounded))[..] else {
        panic!()
    };
    assert_eq!((region["plays"].as_array().unwrap().len(), &region["more_plays"]), (2, &json!(3)));
}

#[test]
fn plays_round_a_cycle_are_not_counted() {
    let source = format!(
        "{ONE_AGENT} endless worst; var stop: bool = false; mechanism m {{ while !stop {{ choose stop by 1; }} }} post u == 1;"
    );
    let table = output(&["solve", "--plays"], &source);
    assert_eq!(table, "u\n1 | stop = true\n1 | and more, since play can go round a cycle\n");
}

#[test]
fn the_answers_for_the_literature_without_loops_are_certified() {
    let names = "all_pay assurance bertrand bidding_for_surplus buy_it_now counter_collusion cournot
        double_marginalisation glazer_ma hotelling jackson_moulin moore_solomon varian";
    for name in names.split_whitespace() {
        let source = &std::fs::read_to_string(root().join(format!("tests/literature/{name}.mpl"))).unwrap();
        assert_certified("solve", source);
        assert_certified("when", source);
    }
}

#[test]
fn each_way_to_fail_has_its_converse() {
    let source = format!(
        "{ONE_AGENT} param t: real; var x: real; var start: 0..2;
         mechanism m {{ choose x by 1 where 0 <= x && (x <= 1 || t > 2); }} post t < 8 && (0 <= u <= t + start || u == x);
claim range: attains /* all; of them */ (1 <= u) && (u <= 2); // ends here
claim only: given t < 5 || t > 6 every u == 1;
claim none: no final(x) < 1;"
    );
    let claims = output(&["when", "--claims"], &source);
    for part in ["This outcome meets", "some !(u == 1)", "no true", "some final(x) < 1"] {
        assert!(claims.contains(part), "no `{part}` in {claims}");
    }
    assert_certified("when", &source);
    assert_certified("when", &source.replace(": real", ": -1..8"));
}

#[test]
fn the_side_conditions_of_the_dutch_auction_are_found() {
    let finite = json_lines(&output(&["when", "--json"], &corpus("dutch_side_conditions")));
    assert_eq!(finite[0]["when"], "v1 == 0 || v2 > 0");
    assert_certified("when", &corpus("dutch_side_conditions"));
    let game = without_claims(&corpus("dutch")).to_owned();
    let answer =
        mpl_prove(&["when", "--json"], game.clone() + "claim c: given v1 >= v2 attains o1 == v1 - v2 && o2 == 0;");
    let line = &json_lines(&answer.stdout)[0];
    assert_eq!(answer.code, if line.get("when").is_some() { 0 } else { 3 });
    let found = line.get("when").unwrap_or(&line["sufficient"]).as_str().unwrap();
    // No case meets the paper's conditions and not those that were found.
    let weaker = format!("given v1 >= v2 > 0 && init >= v2 && !({found}) some false");
    let claims =
        format!("claim holds: given v1 >= v2 && ({found}) attains o1 == v1 - v2 && o2 == 0; claim weaker: {weaker};");
    assert_all_proved(&game, &claims, &[]);
}

#[test]
fn a_fault_is_bad_input_and_so_is_an_unknown_claim() {
    let source = format!(
        "{ONE_AGENT} param t: real; var x: real; mechanism m {{ choose x by 1 where 0 <= x <= t; }} post u == x; claim c: some true;"
    );
    for command in ["solve", "when"] {
        let refused = mpl_prove(&[command], &source);
        assert!(refused.code == 2 && refused.stderr.contains("fault"), "{}", refused.stderr);
    }
    let unknown = mpl_prove(&["when", "--claim", "entre"], fault("entry.mpl"));
    assert!(unknown.code == 2 && unknown.stderr.contains("the claims are enter"));
}

#[test]
fn a_refutation_points_to_when() {
    assert!(mpl_prove(&["-"], fault("entry.mpl")).stderr.contains("`mpl-prove when`"));
}

#[test]
fn the_plot_has_areas_and_a_region_that_is_only_a_line() {
    let page = output(&["solve", "-o", "-"], &fault("entry.mpl"));
    for part in ["patch r0", "patch r1", "boundary r2", "f &lt; 4 &amp;&amp; k &gt; 1"] {
        assert!(page.contains(part), "no `{part}` in {page}");
    }
    assert!(!page.contains("patch r2"));
    assert!(output(&["when", "-o", "-"], &corpus("dutch_side_conditions")).contains("Drawn for"));
}

#[test]
fn a_page_says_what_it_is_about() {
    let source = format!("const SHARE = 1 / 2; /* assume false; */ const K = 3;\n{}", fault("bribe.mpl"));
    for command in ["solve", "when"] {
        let page = output(&[command, "--set", "loot=100", "--set", "K=4", "-o", "-"], &source);
        let about = between(&page, "<main>", "<svg");
        let assumed = "bond &gt; 0 &amp;&amp; loot &gt; 0 &amp;&amp; gas &gt; 0";
        assert_holds(about, &["rollup", "loot = 100", "SHARE = 1", "K = 4", assumed, "pure strategies", "not checked"]);
        assert!(!about.contains("K = 3") && !about.contains("false"), "{about}");
        assert_eq!(about.contains("every !final(fraud)"), command == "when");
    }
}

#[test]
fn warnings_are_said_and_stand_on_the_page() {
    let source = fault("loose_payoff.mpl");
    let report = certify(&source, &[]).1;
    let (line, warning) = report.claims[0].warnings[0].split_once(": ").unwrap();
    let source = source.replace(": real", ": 0..1").replace("-5", "0");
    for command in ["solve", "when"] {
        let [plain, page] = [&[command][..], &[command, "-o", "-"]].map(|arguments| mpl_prove(arguments, &source));
        assert_eq!([&plain, &page].map(|run| run.stderr.matches(warning).count()), [1, 1], "{}", plain.stderr);
        assert_holds(between(&page.stdout, "<p class=\"warning\">", "</p>"), &[line, warning]);
    }
    let at_start = mpl_prove(&["when", "-o", "-"], fault("bribe.mpl").replace("final(fraud)", "fraud"));
    assert!(
        at_start.stderr.contains("final(fraud)") && at_start.stdout.contains("final(fraud)"),
        "{}",
        at_start.stderr
    );
}

/// The least and the greatest tick across, and up.
fn axes(page: &str) -> [(f64, f64); 2] {
    ["middle", "end"].map(|anchor| {
        let start = format!("class=\"tick\" text-anchor=\"{anchor}\"");
        let ticks: Vec<f64> = page.split(&start).skip(1).map(|rest| between(rest, ">", "<").parse().unwrap()).collect();
        (ticks[0], ticks[ticks.len() - 1])
    })
}

#[test]
fn the_axes_fit_the_cases() {
    let [bond, gas] = axes(&output(&["when", "--set", "loot=100", "-o", "-"], &fault("bribe.mpl")));
    assert!(bond.0 == 0.0 && bond.1 > 200.0 && gas.0 == 0.0 && gas.1 >= 20.0, "{bond:?} {gas:?}");
    for ty in ["real", "int"] {
        let source = format!(
            "{ONE_AGENT} param a, b: {ty}; assume 100 <= a <= 110 && -50 <= b <= -40; var x: bool;
            mechanism m {{ choose x by 1; }} post u == (if x then a + b else 60); claim c: some u == 60;"
        );
        assert_eq!(axes(&output(&["when", "-o", "-"], &source)), [(100.0, 110.0), (-50.0, -40.0)], "{ty}");
    }
}

/// A tree of choices whose payoffs are linear in `t`, with a claim.
fn random_game(g: &mut Gen) -> (String, String) {
    fn tree(g: &mut Gen, depth: usize) -> String {
        let payoff = |g: &mut Gen| format!("{} + {} * t", g.between(-2, 2), g.pick(&[-1, 0, 0, 1]));
        if depth == 0 || depth < 3 && g.percent(30) {
            return format!("p1 := {}; p2 := {};", payoff(g), payoff(g));
        }
        let fork =
            |g: &mut Gen, on: &str| format!("if {on} {{ {} }} else {{ {} }}", tree(g, depth - 1), tree(g, depth - 1));
        if depth == 1 && g.percent(40) {
            format!("choose a by 1, b by 2; if a {{ {} }} else {{ {} }}", fork(g, "b"), fork(g, "b"))
        } else {
            format!("choose a by {}; {}", g.between(1, 2), fork(g, "a"))
        }
    }
    let game = format!(
        "agents 2; param t: real; var a, b: bool = false; var p1, p2: real = 0; outcome u1, u2: real;
         prefer 1 by u1; prefer 2 by u2; mechanism m {{ {} }} post u1 == p1 && u2 == p2;\n",
        tree(g, 3)
    );
    let claim = match g.pick(&["some", "every", "no", "attains"]) {
        "attains" => format!(
            "attains u1 == {} && u2 == {}",
            g.pick(&["0", "1", "2", "t + 1"]),
            g.pick(&["1", "2", "t", "2 - t"])
        ),
        kind => format!("{kind} {} >= {}", g.pick(&["u1", "u2", "u1 + u2"]), g.pick(&["1", "2", "t", "u2"])),
    };
    (game, format!("claim c: {claim};\n"))
}

/// With `t` pinned, tables decide every claim, so this sets the two engines against each other.
#[test]
fn on_random_games_the_answers_agree_with_pinned_verdicts() {
    let games = std::env::var("MPL_PROGRAMS").map_or(40, |count| count.parse().unwrap());
    let (g, mut conditional, mut longest) = (&mut Gen::from_size_and_seed(10, 13), 0, 0);
    for _ in 0..games {
        let (game, claim) = random_game(g);
        let condition = json_lines(&output(&["when", "--json"], &format!("{game}{claim}")))[0]["when"].clone();
        let condition = condition.as_str().unwrap();
        assert!(condition.len() <= 80, "{condition}\n{game}{claim}");
        (conditional, longest) = (conditional + usize::from(condition.contains("t ")), longest.max(condition.len()));
        // `some false` is refuted just if its `given` holds.
        let mut claims = format!("{claim}claim met: given {condition} some false;\n");
        for (number, region) in json_lines(&output(&["solve", "--json"], &game)).iter().enumerate() {
            let [when, outcomes] = ["when", "equilibria"].map(|key| region[key].as_str().unwrap());
            claims += &format!("claim met{number}: given {when} some false;\n");
            claims += &format!("claim all{number}: given {when} attains {outcomes};\n");
            claims += &format!("claim only{number}: given {when} no !({outcomes});\n");
        }
        for quarters in -20..=20 {
            let report = certify(&format!("{game}{claims}"), &[("t", &format!("{quarters} / 4"))]).1;
            let (found, context) = (verdicts(&report), format!("t = {quarters} / 4\n{game}{claims}"));
            assert_eq!(found[0] == "proved", found[1] == "refuted", "{context}");
            assert_eq!(found[2..].chunks(3).filter(|region| region[0] == "refuted").count(), 1, "{context}");
            assert!(found[2..].chunks(3).all(|region| region[1..] == ["proved"; 2]), "{context}");
        }
    }
    println!("{conditional} of {games} conditions read t, and the longest has {longest} characters");
    assert!(conditional > games / 3);
}
