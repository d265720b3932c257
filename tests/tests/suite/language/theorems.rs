//! The checker's words state the whole theorem, and no more than the evidence shows.

use mpl_check::Report;
use mpl_tests::programs::{certify, fault, mpl_check, mpl_prove};

/// What the checker prints of a source that is settled by one method, with each folded line joined again.
fn verdicts_by(method: &str, source: &str) -> String {
    mpl_check(&["--quiet"], mpl_prove(&["--method", method], source).bytes).stdout.replace("\n    ", " ")
}

#[test]
fn a_theorem_has_its_constants_pins_assumptions_and_definitions() {
    let source = "const K = 2; const TOP = K /* twice */ * 2; agents 1; param a, b: 0..K; ghost param g: real;
        assume a <= b && // in order
            g > 0;
        var x: 0..TOP; outcome o: nat; prefer 1 by o; def unused = 0; def top = TOP; def best(k: nat) = top + k;
        mechanism pick { choose x by 1; } post o == x + a; claim c: given a > 0 every o == best(a);";
    let report: Report = certify(source, &[("K", "3"), ("b", "2")]).1;
    let expected = [
        "in the mechanism pick",
        "with the settings K = 3, b = 2",
        "with the constant TOP = K * 2",
        "with parameters a: 0..K",
        "with parameters g: real",
        "assuming a <= b && g > 0",
        "where top = TOP",
        "where best(k: nat) = top + k",
        "given a > 0",
        "the formula is o == best(a)",
        "in pure strategies, there is a subgame-perfect equilibrium, and the outcome of every one meets the formula",
    ];
    assert_eq!(report.theorem(&report.claims[0]), expected);
    let text = format!("{report:#}").replace("\n    ", " ");
    expected[1..].iter().for_each(|line| assert!(text.contains(line), "{line}: {text}"));
}

#[test]
fn each_verdict_says_that_strategies_are_pure() {
    let game = fault("only_pure.mpl");
    for kind in ["every", "some", "no", "attains"] {
        for formula in ["u == [1, 1]", "u == [2, 2]"] {
            let text = verdicts_by("tables", &game.replace("every u == [1, 1]", &format!("{kind} {formula}")));
            assert!(text.contains("\n  in pure strategies, "), "{text}");
        }
    }
}

#[test]
fn start_values_are_part_of_a_case() {
    let source = fault("start_values.mpl");
    for method in ["tables", "formulas"] {
        for text in [verdicts_by(method, &source), mpl_prove(&["--method", method], &source).stderr] {
            assert!(text.contains("claim all_starts: proved for each start value of s\n"), "{text}");
            assert!(text.contains("claim one_start: proved for each start value of s that `given` allows\n"), "{text}");
        }
    }
    let json = certify(&source, &[]).1.to_json();
    assert_eq!([&json["claims"][0]["cases"], &json["claims"][1]["cases"]], [1, 1]);
}

#[test]
fn only_start_values_that_may_be_read_are_named() {
    for (mechanism, formula, extent) in [
        ("choose x by 1 where x >= v; w[1] := x; w[2] := 0;", "final(x) >= 0", "2 cases"),
        ("if v == 0 { x := 0; } else { x := 1; } w := [x, x];", "true", "2 cases"),
        ("x := 0; w[1] := 0;", "true", "2 values of the parameters, with each start value of w"),
        (
            "if v == 0 { x := 0; } w := [0, 0];",
            "final(x) >= 0",
            "2 values of the parameters, with each start value of x",
        ),
        (
            "while x == 1 { x := 0; } w[v + 1] := 0;",
            "true",
            "2 values of the parameters, with each start value of x, w",
        ),
    ] {
        let source = format!(
            "agents 1; param v: 0..1; var x: 0..1; var w: [0..1; 2]; outcome o: nat; prefer 1 by o;
            mechanism m {{ {mechanism} }} post o == w[2]; claim c: some {formula};"
        );
        assert_eq!(certify(&source, &[]).1.claims[0].headline(), format!("proved for {extent}"), "{mechanism}");
    }
}

#[test]
fn a_refuted_every_says_why() {
    let game = |menu: &str, rest: &str| {
        format!("agents 1; var x: {menu} = 0; outcome o: real; prefer 1 by o; {rest} claim c: every o == 7;")
    };
    for (source, why) in [
        (game("0..1", "mechanism m { choose x by 1; } post o == x;"), "whose outcome breaks the formula"),
        (game("real", "mechanism m { choose x by 1 where x <= 1; } post o == x;"), "whose outcome breaks the formula"),
        (
            game("real", "mechanism m { choose x by 1 where x < 1; } post o == x;"),
            "there is no subgame-perfect equilibrium",
        ),
        (game("nat", "mechanism m { choose x by 1; } post o == x;"), "there is no subgame-perfect equilibrium"),
        (fault("no_pure.mpl").replace(": no ", ": every "), "there is no subgame-perfect equilibrium"),
        (
            game("0..1", "endless worst; mechanism m { while x == 0 { choose x by 1 where x == 0; } } post o == 7;"),
            "equilibrium in which the game never ends",
        ),
    ] {
        let text = format!("{:#}", certify(&source, &[]).1).replace("\n    ", " ");
        assert!(text.contains(&format!("{why}\n")), "{source}\n{text}");
    }
}

#[test]
fn in_the_listing_what_follows_two_slashes_is_a_comment_and_all_else_is_code() {
    let code = |source: &str| -> String {
        let text = certify(source, &[]).1.to_string();
        let rows = text.lines().take_while(|row| !row.is_empty());
        rows.flat_map(|row| row[6..].split("//").next().unwrap().split_whitespace()).collect()
    };
    let (live, dead) = (fault("fold_live.mpl"), fault("fold_dead.mpl"));
    assert!(code(&live).ends_with("postu==v;assumev==3;claimc:everyu==3;"));
    assert!(code(&dead).ends_with("postu==v;claimc:everyu==3;"));
    let comment = live.lines().nth(3).unwrap();
    for shown in ["/*\n// */ assume v == 3;", "assume /* */ v == 3; // /*", "/*/ assume v == 4; */ assume v == 3;"] {
        assert_eq!(code(&live.replace(comment, shown)), code(&live), "{shown}");
    }
    for hidden in ["/*\nassume v == 3;\n*/", &format!("//{} assume v == 3;", " ".repeat(75))] {
        assert_eq!(code(&live.replace(comment, hidden)), code(&dead), "{hidden}");
    }
}
