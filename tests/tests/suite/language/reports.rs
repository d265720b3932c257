//! What the checker prints is what it checked, and `--source` ties it to a file.

use mpl_cert_format::text::{decode, printable};
use mpl_check::Options;
use mpl_tests::forge::Forgery;
use mpl_tests::programs::certify;

const GAME: &str = "const K = 2;
agents 1; param a: 0..1; var x: 0..K; outcome o: nat; prefer 1 by o;
mechanism pick { choose x by 1; } post o == x + a;
";

fn game(claims: &str) -> String {
    format!("{GAME}{claims}\n")
}

#[test]
fn a_report_gives_the_source_the_settings_and_each_verdict() {
    let source = game("claim top: every o == K + a;\nclaim low: attains o == a; claim odd: some o == 3;");
    let (proof, report) = certify(&source, &[("K", "1 + 2")]);
    let numbered: String = (1..).zip(source.lines()).map(|(number, line)| format!("   {number} | {line}\n")).collect();
    let verdicts = format!(
        "mechanism pick
with the settings K = 3
with parameters a: 0..1
claim top: proved for 2 cases
  the formula is o == K + a
  in pure strategies, there is a subgame-perfect equilibrium, and the outcome
    of every one meets the formula
  the evidence is tables
claim low: refuted for a = 0
  the formula is o == a
  in pure strategies, o = 0 meets the formula, but is no subgame-perfect
    equilibrium outcome
  the evidence is tables
claim odd: refuted for a = 1
  the formula is o == 3
  in pure strategies, no subgame-perfect equilibrium outcome meets the formula
  the evidence is tables
accepted: certificate {}",
        blake3::hash(&proof.certificate)
    );
    assert_eq!(format!("{report:#}"), verdicts);
    assert_eq!(report.to_string(), format!("{numbered}\n{verdicts}"));
    let claims = serde_json::json!([
        {"name": "top", "verdict": "proved", "cases": 2, "ends": true, "evidence": "tables", "warnings": []},
        {"name": "low", "verdict": "refuted", "case": {"a": 0}, "outcome": {"o": 0}, "evidence": "tables", "warnings": []},
        {"name": "odd", "verdict": "refuted", "case": {"a": 1}, "evidence": "tables", "warnings": []},
    ]);
    assert_eq!(report.to_json()["claims"], claims);
}

#[test]
fn values_in_a_case() {
    let source = "agents 1; enum Side { left, right } param t: bool; param side: Side; param w: [[int; 2]; 2];
        var s: [0..1; 2]; prefer 1 by 0; mechanism m {} post s[2] == 0;
        claim c: given t && side == right && w == [[9007199254740991, 9007199254740992], [-1, 0]] some true;";
    let case = serde_json::json!({
        "t": true, "side": "right", "w": [[9007199254740991u64, "9007199254740992"], [-1, 0]], "s": [null, 1],
    });
    assert_eq!(certify(source, &[]).1.to_json()["claims"][0]["case"], case);
}

#[test]
fn both_programs_warn_of_an_empty_claim() {
    for (claim, warning) in [
        ("given a > 1 every false", Some("no case meets `assume` and `given`")),
        ("given x > K some false", Some("no case meets `assume` and `given`")),
        ("attains o < 0", Some("no outcome meets its formula")),
        ("attains a == 0 && o == 2", None),
        ("some true", None),
    ] {
        let (proof, report) = certify(&game(&format!("claim c: {claim};")), &[]);
        for text in [proof.messages, format!("{report:#}"), report.to_json().to_string()] {
            assert_eq!(text.contains("is empty"), warning.is_some(), "{claim}: {text}");
            assert!(text.contains(warning.unwrap_or_default()), "{claim}: {text}");
        }
    }
}

#[test]
fn source_ties_a_certificate_to_a_text_and_its_settings() {
    let source = game("claim c: some o > 0; // a note");
    let certificate = certify(&source, &[("K", "3")]).0.certificate;
    let check = |text: &str, settings: &[(&str, &str)]| {
        let mut options = Options::default();
        options.source = Some(text.to_owned());
        options.settings = settings.iter().map(|&(name, value)| (name.into(), value.into())).collect();
        mpl_tests::recording::check(&certificate, &options).map(drop).map_err(|rejection| rejection.to_string())
    };
    assert_eq!(check(&source, &[("K", "3")]), Ok(()));
    assert_eq!(check(source.replace('\n', "\r\n").trim_end(), &[("K", "1 + 2")]), Ok(()));
    let differs = |line| Err(format!("rejected: it is about another source: line {line} differs"));
    assert_eq!(check(&source.replace("x + a", "x - a"), &[("K", "3")]), differs(3));
    assert_eq!(check(&source.replace("a note", "a joke"), &[("K", "3")]), differs(4));
    assert_eq!(check(&format!("{source}claim d: some false;"), &[("K", "3")]), differs(5));
    for settings in [&[][..], &[("K", "4")], &[("K", "3"), ("a", "0")]] {
        assert_eq!(check(&source, settings), Err("rejected: it has other settings: {K = 3}".into()));
    }
}

#[test]
fn a_comment_cannot_hide_or_fake_a_line() {
    let tricks =
        "\u{1b}[2K\u{1b}[1A\u{8}\u{b}\u{c}\u{7f}\u{85}\u{9b}\u{200b}\u{2028}\u{202e}\u{2066}\u{feff}\u{5d0}\u{627}\0";
    let comment = format!("/* {tricks}\raccepted: certificate 0\nclaim d: proved */ claim c");
    let report =
        Forgery::honest(&game("claim c: some true;")).source("claim c", &comment).check().expect("it is sound");
    let text = report.to_string();
    assert!(text.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\n')), "{text:?}");
    assert!(
        text.contains("\\u{1b}") && text.contains("\n   5 | // accepted: certificate 0\n   6 | // claim d"),
        "{text}"
    );
}

#[test]
fn a_comment_ends_where_its_printed_line_does() {
    let honest = Forgery::honest(&game("claim c: some true;"));
    let cases = |text: &str| {
        let forgery = honest.clone().source("claim c", text);
        forgery.check().map(|report| report.to_json()["claims"][0]["cases"].clone()).map_err(|error| error.message)
    };
    assert_eq!(cases("// \u{2028}\u{85}\u{c} assume false;\nclaim c"), Ok(2.into()));
    assert_eq!(cases("// \r assume false;\nclaim c"), Err("claim c: a part belongs to no case".into()));
}

#[test]
fn a_rejection_is_printable_too() {
    let forgery = Forgery::honest(&game("claim c: some true;")).source("claim c", "\u{1b} claim c");
    forgery.assert_rejected("line 4", "found `\\u{1b}`");
}

#[test]
fn ordinary_text_is_printed_as_it_is() {
    let text = "a ≥ b\t// Müller's \"café\" \\ 日本";
    assert_eq!(printable(text), text);
}

#[test]
fn files_are_read_in_the_common_encodings() {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
    for text in ["a\r\n€é\r", "\u{feff}a\n€é\n"] {
        for bytes in [text.into(), utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)] {
            assert_eq!(decode(&bytes).as_deref(), Ok("a\n€é\n"), "{bytes:?}");
        }
    }
    assert_eq!(decode(b"a\n\x80\xE9\n").as_deref(), Ok("a\n€é\n"));
    for bytes in [&b"a\0\0\0"[..], b"\xFF\xFE\0\0", b"\0\0\0a", b"a\0b", b"\xFF\xFE\x00\xD8"] {
        assert!(decode(bytes).is_err_and(|advice| advice.ends_with("save it as UTF-8")), "{bytes:?}");
    }
}
