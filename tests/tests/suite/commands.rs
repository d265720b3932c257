//! The command lines: files, pipes, exit codes, time limits and archives.

use mpl_tests::programs::{binaries, corpus, mpl_check, mpl_prove, trap};
use serde_json::{Value, json};
use std::path::Path;
use std::process::{Command, Stdio};

fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}

#[test]
fn the_checker_prints_the_contracted_json() {
    let certificate = mpl_prove(&["--set", "MAX=20"], corpus("dutch_finite")).bytes;
    let line: Value = serde_json::from_str(&mpl_check(&["--json"], &certificate).stdout).unwrap();
    let claims = json!([
        {"name": "second_price", "verdict": "proved", "cases": 2870, "ends": true, "evidence": "tables", "warnings": []},
        {"name": "mirrored", "verdict": "proved", "cases": 2660, "ends": true, "evidence": "tables", "warnings": []},
    ]);
    let id = blake3::hash(&certificate).to_string();
    assert_eq!(
        line,
        json!({"path": "-", "accepted": true, "id": id, "format": 2, "mechanism": "dutch", "settings": {"MAX": 20}, "claims": claims})
    );
}

#[test]
fn solve_prints_a_table_and_json() {
    let settings = ["solve", "--set", "v1=5", "--set", "v2=3", "--set", "init=4"];
    let line = r#"{"case":{"v1":5,"v2":3,"init":4},"outcomes":[{"o1":1,"o2":0},{"o1":2,"o2":0},{"o1":3,"o2":0}],"endless":false}"#;
    assert_eq!(mpl_prove(&[&settings[..], &["--json"]].concat(), corpus("dutch_finite")).stdout.trim(), line);
    let table = "v1  v2  init | o1  o2\n 5   3     4 |  1   0\n             |  2   0\n             |  3   0\n";
    assert_eq!(mpl_prove(&settings, corpus("dutch_finite")).stdout, table);
}

#[test]
fn solve_does_not_deny_a_mixed_equilibrium() {
    let game = mpl_prove(&["import"], mpl_tests::programs::fault("mixed_only.nfg")).stdout;
    assert!(mpl_prove(&["solve"], &game).stdout.ends_with("\nno pure equilibrium\n"));
    assert!(mpl_prove(&["solve", "--claims"], &game).stdout.contains("No pure equilibrium"));
}

#[test]
fn bad_input_leaves_the_output_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join("cert.cbor");
    std::fs::write(&output, "old").unwrap();
    let without_claims = corpus("dutch").split("\nclaim").next().unwrap().to_owned();
    for source in [trap("off_path_fault"), "agents".into(), without_claims] {
        assert_eq!(mpl_prove(&["-o", text(&output)], source).code, 2);
        assert_eq!(std::fs::read(&output).unwrap(), b"old");
    }
    assert_eq!(mpl_prove(&["-o", text(&output)], trap("ties")).code, 1);
    assert_eq!((mpl_check(&[&output], "").code, folder.path().read_dir().unwrap().count()), (1, 1));
}

#[test]
fn the_source_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("a.mpl");
    std::fs::write(&source, trap("ties")).unwrap();
    assert!(mpl_prove(&[text(&source), "-o", text(&source)], "").stderr.contains("it is the input"));
    assert_eq!(std::fs::read_to_string(&source).unwrap(), trap("ties"));
}

#[test]
fn a_timeout_keeps_the_claims_settled_so_far() {
    // The second claim takes hours, so any deadline after the first gives this result.
    let source = "agents 1; param n: 0..1; var x: bool; outcome o: nat; prefer 1 by o; mechanism m { choose x by 1; }
        post o == sum(k mod 2 for k in 1..n * 1000000000000); claim quick: given n == 0 some o == 0; claim slow: given n == 1 some o > 0;";
    let proved = mpl_prove(&["--timeout", "2", "--max-work", "1000000000000000"], source);
    assert!(
        proved.code == 3 && proved.stderr.contains("claim slow: open: stopped at the time limit"),
        "{}",
        proved.stderr
    );
    let checked = mpl_check(&["--quiet"], &proved.bytes);
    assert!(
        checked.code == 3
            && checked.stdout.contains("claim quick: proved")
            && checked.stdout.contains("claim slow: open")
    );
}

#[test]
fn a_closed_pipe_ends_a_program_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let file = mpl_tests::programs::root().join("corpus/dutch_finite.mpl");
    let output = Command::new(binaries().join("mpl-prove"))
        .arg("solve")
        .arg(file)
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}

#[test]
fn a_source_is_read_however_it_was_saved() {
    let source = format!("// café\n{}", trap("ties"));
    let utf16 =
        |unit: fn(u16) -> [u8; 2]| format!("\u{FEFF}{source}").encode_utf16().flat_map(unit).collect::<Vec<_>>();
    let windows_1252: Vec<_> = source.chars().map(|character| character as u8).collect();
    let clean = mpl_prove(&["-"], &source).bytes;
    for saved in [
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        windows_1252,
        format!("\u{FEFF}{}", source.replace('\n', "\r\n")).into(),
        source.replace('\n', "\r").into(),
    ] {
        assert_eq!(mpl_prove(&["-"], saved).bytes, clean);
    }
    assert_eq!(mpl_prove(&["source"], clean).stdout, source);
}

#[test]
fn the_worst_of_several_certificates_counts() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, bytes: Vec<u8>| {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        folder.path().join(name)
    };
    let certify = |source: String| mpl_prove(&["-"], source).bytes;
    let (proved, refuted) = (file("p", certify(corpus("borda"))), file("r", certify(trap("ties"))));
    let (open, broken) = (file("o", mpl_prove(&["--method", "tables"], corpus("ultimatum")).bytes), file("b", vec![1]));
    assert_eq!(
        [&[&proved, &proved][..], &[&proved, &open], &[&refuted, &open], &[&broken, &refuted]]
            .map(|paths| mpl_check(paths, "").code),
        [0, 3, 1, 2]
    );
}

#[test]
fn an_archive_files_each_certificate_once_under_its_name() {
    let folder = tempfile::tempdir().unwrap();
    let archive = folder.path().join("archive");
    let file = || mpl_prove(&["--archive", text(&archive)], corpus("borda"));
    let certificates =
        std::thread::scope(|scope| [scope.spawn(file), scope.spawn(file)].map(|writer| writer.join().unwrap().bytes));
    let entry = archive.join(format!("borda/{}.cbor", blake3::hash(&certificates[0])));
    let written = entry.metadata().unwrap().modified().unwrap();
    assert!(file().stderr.contains("already archived"));
    assert_eq!(
        (entry.metadata().unwrap().modified().unwrap(), archive.join("borda").read_dir().unwrap().count()),
        (written, 1)
    );
    assert_eq!(mpl_check(&[&archive], "").code, 0);

    std::fs::copy(&entry, archive.join("borda/0.cbor")).unwrap();
    let checked = mpl_check(&[&archive], "");
    assert!(checked.code == 2 && checked.stderr.contains("its name does not match its bytes"), "{}", checked.stderr);
    assert!(
        checked.stdout.contains("2 checked: 1 proved, 0 with a refuted claim, 0 open, 1 rejected"),
        "{}",
        checked.stdout
    );

    std::fs::write(&entry, "damaged").unwrap();
    assert_eq!((file().code, std::fs::read(&entry).unwrap()), (0, certificates[0].clone()));
}

#[test]
fn a_folder_without_certificates_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let checked = mpl_check(&[folder.path()], "");
    assert!(checked.code == 2 && checked.stderr.contains("holds no certificate"));
}

#[test]
fn both_programs_describe_themselves() {
    let version = env!("CARGO_PKG_VERSION");
    assert_eq!(
        [mpl_prove(&["--version"], "").stdout, mpl_check(&["--version"], "").stdout],
        [format!("mpl-prove {version}\n"), format!("mpl-check {version}\n")]
    );
    assert!(
        mpl_prove(&["--help"], "").stdout.contains("Examples:")
            && mpl_check(&["--help"], "").stdout.contains("Examples:")
    );
    assert!(mpl_prove(&["completions", "bash"], "").stdout.contains("--archive"));
}

#[test]
fn slips_on_the_command_line_are_named() {
    let source = mpl_tests::programs::trap("ties");
    assert_eq!(mpl_prove(&["--timeout", "60", "solve"], &source).code, 0);
    let misplaced = mpl_prove(&["--set", "N=1", "solve"], &source);
    assert!(misplaced.code == 2 && misplaced.stderr.contains("put the command first"));
    let twice = mpl_prove(&["-"], mpl_prove(&["-"], &source).bytes);
    assert!(twice.code == 2 && twice.stderr.contains("is a certificate, not a source"));
}
