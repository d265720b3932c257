//! `explain` and `report` show what a certificate says, and nothing that it does not.

use mpl_tests::programs::{corpus, fault, mpl_prove, root, trap};
use mpl_tests::random::Program;

pub fn show(source: &str, arguments: &[&str]) -> String {
    let shown = mpl_prove(arguments, mpl_prove(&["-"], source).bytes);
    assert_eq!(shown.code, 0, "{}{source}", shown.stderr);
    shown.stdout
}

pub fn assert_holds(text: &str, phrases: &[&str]) {
    phrases.iter().for_each(|phrase| assert!(text.contains(phrase), "no `{phrase}` in\n{text}"));
}

/// What stands between the first `start` and the next `end`.
pub fn between<'t>(text: &'t str, start: &str, end: &str) -> &'t str {
    text.split_once(start).and_then(|(_, rest)| rest.split_once(end)).unwrap_or_else(|| panic!("{start} in {text}")).0
}

/// The page of a certificate, and the index of an archive that holds it.
fn page_and_index(certificate: &[u8]) -> [String; 2] {
    let (folder, report) = (tempfile::tempdir().unwrap(), mpl_check::check(certificate, &Default::default()).unwrap());
    let [archive, site] = ["archive", "site"].map(|name| folder.path().join(name));
    std::fs::create_dir_all(archive.join(&report.mechanism)).unwrap();
    std::fs::write(archive.join(&report.mechanism).join(format!("{}.cbor", report.id)), certificate).unwrap();
    assert_eq!(mpl_prove(&["report".as_ref(), archive.as_os_str(), "-o".as_ref(), site.as_os_str()], "").code, 0);
    [mpl_prove(&["report"], certificate).stdout, std::fs::read_to_string(site.join("index.html")).unwrap()]
}

#[test]
fn each_verdict_stands_beside_its_whole_theorem_and_its_warnings() {
    let source = "const K = 3; agents 1; param v, w: 0..9; assume v != K; var x: 0..1; outcome u: int; prefer 1 by u;
        mechanism m { choose x by 1; } post u == v + x;
        claim holds: given v != 0 every u != K + 1; claim fails: some u == 0; claim empty: given v == K some false;";
    let certificate = mpl_prove(&["--set", "w=2"], source).bytes;
    let premises = ["K = 3", "w = 2", "assuming v != K", "in pure strategies"];
    let own = [
        ["proved for 8 cases", "given v != 0", "u != K + 1"],
        ["refuted for v = 0", "u == 0", "no subgame-perfect equilibrium outcome"],
        ["proved", "given v == K", "Warning: the claim is empty"],
    ];
    for page in page_and_index(&certificate) {
        let theorems = page.split("<div class=\"theorem\">").skip(1).map(|rest| rest.split_once("</div>").unwrap().0);
        assert_eq!((theorems.clone().count(), page.matches("class=\"badge").count()), (3, 3));
        theorems.zip(own).for_each(|(theorem, own)| assert_holds(theorem, &[&premises[..], &own].concat()));
        assert!(!page.contains("format 1"));
    }
    assert_holds(&mpl_prove(&["explain", "--claim", "holds"], &certificate).stdout, &[&premises[..], &own[0]].concat());
}

#[test]
fn an_older_format_is_noted() {
    let certificate = std::fs::read(root().join("tests/frozen/v1/traps/ties.cbor")).unwrap();
    for text in page_and_index(&certificate).into_iter().chain([mpl_prove(&["explain"], &certificate).stdout]) {
        assert_holds(&text, &["it has format 1"]);
    }
}

#[test]
fn the_authors_comment_follows_the_verdicts_and_is_marked_as_unchecked() {
    let page = show(&corpus("rubinstein"), &["report"]);
    assert_holds(between(&page, "<blockquote>", "</blockquote>"), &["which is not checked", "the more it gets"]);
    assert_holds(
        between(&page, "<div class=\"theorem\">", "</div>"),
        &["D1 = 0.9", "D2 = 0.8", "first_share = (1 - D2)"],
    );
    assert!(page.rfind("class=\"badge").unwrap() < page.find("<blockquote>").unwrap());
}

#[test]
fn the_listing_tells_live_code_from_a_comment() {
    let [live, dead] = ["fold_live.mpl", "fold_dead.mpl"].map(|file| show(&fault(file), &["report"]));
    assert_holds(&live, &["*/</i> assume v == 3; <i class=\"comment\">/*"]);
    assert_holds(between(&dead, "<li><i class=\"comment\">/*", "</i>"), &["* / assume v == 3;"]);
    let page = show(&format!("/* one\nassume false; // two */ {}", trap("ties")), &["report"]);
    assert_holds(&page, &["<li><i class=\"comment\">assume false; // two */</i>"]);
}

#[test]
fn an_attack_is_told_with_names_effects_and_payoffs() {
    let source = "agents { buyer, seller }; enum Stage { paid, shipped, withheld }
        var victim: buyer..seller = buyer; var yes: bool = false; var stage: Stage = paid; outcome reached: Stage;
        prefer buyer by if reached == shipped then 1 else -1 / 3; prefer seller by if reached == shipped then 1 else 4 / 3;
        mechanism m { choose victim by seller where victim == buyer; choose yes by seller;
            stage := if yes then shipped else withheld; }
        post reached == stage; claim safe: no reached == withheld;";
    let page = show(source, &["report"]);
    let play = ["seller chooses victim = buyer", "yes = false, so stage = withheld"];
    assert_holds(between(&page, "<ol class=\"play\">", "</ol>"), &play);
    assert_holds(&page, &["It pays -1/3 to buyer, 4/3 to seller", "withheld pays (-1/3, 4/3)</text>"]);
    assert!(!page.contains("victim = 1"), "{page}");
}

#[test]
fn payoffs_and_names_are_shown_whatever_the_evidence() {
    let game = |menu: &str| {
        format!(
            "agents {{ ann, bob }}; var turn: 1..2 = 1; var n: 1..2 = 1; var x: {menu}; outcome u: real;
            prefer ann by u; prefer bob by lex(-u, 7);
            mechanism m {{ choose x by turn where 0 <= x <= 1; turn := 2; choose n by turn; }} post u == x + n * turn;
            claim holds: some u == 3; claim fails: every u == 0;"
        )
    };
    for (menu, claim) in [("0..1", "holds"), ("0..1", "fails"), ("real", "holds"), ("real", "fails")] {
        let page = show(&game(menu), &["report", "--claim", claim]);
        assert_holds(&page, &["3 pays (3, [-3, 7])</text>", "payoffs to ann, bob", "turn = bob", "n = 1"]);
        assert_eq!(page.contains("ann chooses x = 1, so turn = bob"), claim == "fails", "{page}");
    }
    assert_holds(&show(&corpus("ultimatum"), &["report"]), &["The payoffs are "]);
}

#[test]
fn tables_and_formulas_both_give_the_play_in_a_chosen_case() {
    for file in ["dutch", "dutch_finite"] {
        let text = show(
            &corpus(file),
            &["explain", "--claim", "second_price", "--case", "v1=5", "--case", "v2=3", "--case", "init=2+2"],
        );
        let rules = ["(assignment, step", "(while, step", "(choice, step", "[p := init] }"];
        let play = [
            "for v1 = 5, v2 = 3, init = 4",
            "at p = 4, w = 0",
            "if agent 2 chooses x2 = 1 instead: (o1 = 0, o2 = -1)",
            "The outcome is (o1 = 2, o2 = 0).",
        ];
        assert_holds(&text, &[rules, play].concat());
        assert!(!text.contains("mirrored"));
    }
}

#[test]
fn long_tables_and_plays_are_summarised() {
    let text = show(&corpus("centipede"), &["explain"]);
    assert_holds(&text, &["1000 states", "The other 992 states are not shown."]);
    assert_holds(
        &show(&corpus("subtraction"), &["explain", "--case", "stones=1000"]),
        &["its further moves are not shown"],
    );
    assert_holds(&show(&trap("endless_any"), &["explain"]), &["The play returns to move 1 for ever"]);
}

#[test]
fn a_refutation_marks_what_is_at_fault() {
    assert_holds(
        &show(&trap("ties"), &["explain"]),
        &["enter = false instead: (o1 = 1, o2 = 4)   <- this deviation pays"],
    );
    assert_holds(&show(&trap("ties"), &["report"]), &["<path class=\"breaks\"", "<path class=\"played\""]);
    assert_holds(
        &show(&trap("off_path_pennies"), &["report"]),
        &["<figure class=\"fault\">", "<table class=\"payoffs\">"],
    );
}

#[test]
fn a_bad_certificate_or_case_is_refused() {
    let mut certificate = mpl_prove(&["-"], corpus("dutch_finite")).bytes;
    for (case, why) in [
        ("v1=0", "no proved claim covers"),
        ("v1=13", "outside its type"),
        ("v9=1", "not a free parameter"),
        ("v1=1+", "expected an expression"),
    ] {
        let refused = mpl_prove(&["explain", "--case", case], &certificate);
        assert!(refused.code == 2 && refused.stderr.contains(why), "{}", refused.stderr);
    }
    let at = certificate.windows(6).position(|window| window == b"v1 - p").unwrap();
    certificate[at + 3] = b'+';
    for command in ["explain", "report"] {
        let refused = mpl_prove(&[command], &certificate);
        assert!(refused.code == 2 && refused.bytes.is_empty() && refused.stderr.contains("rejected"));
    }
}

#[test]
fn text_stays_text_and_a_page_loads_nothing() {
    let source = format!(
        "// <script>alert(1)</script> \"><img src=x> \u{202E}\u{1b}[2J\n{}",
        trap("ties").replace("every o1", "every /* </pre><b> */ o1")
    );
    let (page, text) = (show(&source, &["report"]), show(&source, &["explain"]));
    assert_holds(&page, &["&lt;script&gt;alert(1)", "\\u{202e}", "default-src 'none'"]);
    ["<script", "<img", "</pre><b>", "\u{202E}", "\u{1b}", "http"]
        .iter()
        .for_each(|live| assert!(!page.replace("http-equiv", "").contains(live) && !text.contains(live), "{live}"));
}

#[test]
fn an_archive_becomes_an_index_and_a_page_for_each_entry() {
    let (site, archive) = (tempfile::tempdir().unwrap(), root().join("corpus/archive"));
    assert_eq!(
        mpl_prove(&["report".as_ref(), archive.as_os_str(), "-o".as_ref(), site.path().as_os_str()], "").code,
        0
    );
    let index = std::fs::read_to_string(site.path().join("index.html")).unwrap();
    let links: Vec<_> = index.split("href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    assert_eq!(links.len(), mpl_check::archive::entries(&archive).len());
    for link in links {
        assert_holds(&std::fs::read_to_string(site.path().join(link)).unwrap(), &["<h3>The game", "The derivation"]);
    }
}

#[test]
fn every_settled_claim_of_a_random_program_can_be_shown() {
    for seed in 0..150 {
        let source = Program::from_seed(seed).to_string();
        let by_tables = mpl_prove::prove(&source, &Default::default()).ok().map(|proof| proof.certificate);
        for certificate in by_tables
            .into_iter()
            .chain((seed % 5 == 0).then(|| mpl_prove::testing::prove_by_formulas(&source)).flatten())
        {
            let [text, page] = ["explain", "report"].map(|command| mpl_prove(&[command], &certificate));
            assert_eq!((text.code, page.code), (0, 0), "{}{source}", text.stderr);
            let (unshown, empty) = (
                text.stdout.matches("covers no case that can be shown").count(),
                ["is empty", "may be empty:"]
                    .map(|how| text.stdout.matches(&format!("warning: the claim {how}")).count())
                    .iter()
                    .sum::<usize>(),
            );
            assert_eq!(unshown, empty, "{}{source}", text.stdout);
        }
    }
}

#[test]
fn a_no_claim_shows_the_deviation_that_pays_or_the_play_that_refutes_it() {
    let source = "agents 1; param v: 1..2; var x: 0..2; outcome o: nat; prefer 1 by o;
        mechanism m { choose x by 1; } post o == v * x; claim holds: no o == v; claim fails: no o == 4;";
    assert_holds(
        &show(source, &["explain", "--claim", "holds", "--case", "v=2"]),
        &["for example, for v = 2:", "agent 1 gains by deviating", "Why no equilibrium meets the formula for v = 2"],
    );
    assert_holds(&show(source, &["explain", "--claim", "fails"]), &["The equilibrium play", "The outcome is (o = 4)."]);
    assert_holds(&show(source, &["report", "--claim", "holds"]), &["marks a play that is no equilibrium"]);
}
