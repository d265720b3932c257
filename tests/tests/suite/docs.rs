//! The docs are true: their sessions print what they show, their sources are proved, and their links lead somewhere.

use mpl_tests::programs::{binaries, certify, root, run, verdicts};
use std::fs::{read_to_string, write};
use std::path::{Path, PathBuf};
use std::process::Command;

fn pages() -> Vec<PathBuf> {
    let in_docs = root().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let in_docs = in_docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    in_docs.chain(["README.md", "corpus/README.md"].map(|page| root().join(page))).collect()
}

/// The opening line and the text of each fenced block.
fn blocks(page: &str) -> Vec<(&str, String)> {
    let fenced = page.split("\n```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap());
    fenced.map(|(opening, text)| (opening, format!("{text}\n"))).collect()
}

fn apply(diff: &str, file: &Path) {
    let side = |other| -> String {
        let lines = diff.lines().filter(|line| !line.starts_with(other));
        lines.map(|line| format!("{}\n", line.get(1..).unwrap_or_default())).collect()
    };
    let text = read_to_string(file).unwrap();
    assert_eq!(text.matches(&side('+')).count(), 1, "{diff}");
    write(file, text.replace(&side('+'), &side('-'))).unwrap();
}

/// In a line of output, `…` stands for the rest of a hash.
fn replay(session: &str, folder: &Path) {
    let path = format!("{}:{}", binaries().display(), std::env::var("PATH").unwrap());
    for step in format!("\n{session}").split("\n$ ").skip(1) {
        let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
        let script = format!("exec 2>&1; {command}");
        let printed = run(Command::new("sh").args(["-c", &script]).env("PATH", &path).current_dir(folder), b"").stdout;
        let agree = |(shown, printed): (&str, &str)| match shown.split_once('…') {
            Some((before, after)) => printed.starts_with(before) && printed.ends_with(after),
            None => shown == printed.trim_end(),
        };
        let (lines, printed_lines) = (shown.trim_end().lines(), printed.trim_end().lines());
        let same = lines.clone().count() == printed_lines.clone().count() && lines.zip(printed_lines).all(agree);
        assert!(same, "$ {command}\n{printed}");
    }
}

#[test]
#[cfg(unix)]
fn each_session_prints_what_it_shows() {
    let mut sessions = 0;
    for page in pages() {
        let folder = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(root().join("corpus"), folder.path().join("corpus")).unwrap();
        for (opening, text) in blocks(&read_to_string(page).unwrap()) {
            match opening.split_once(' ').unwrap_or((opening, "")) {
                ("mpl", "") => assert!(verdicts(&certify(&text, &[]).1).iter().all(|&verdict| verdict == "proved")),
                ("mpl", file) => write(folder.path().join(file), text).unwrap(),
                ("diff", file) => apply(&text, &folder.path().join(file)),
                ("console", _) => replay(&text, folder.path()),
                _ => {}
            }
            sessions += usize::from(opening == "console");
        }
    }
    assert!(sessions > 0);
}

#[test]
fn each_link_leads_to_a_file_and_a_heading() {
    let anchor =
        |line: &str| line.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-").replace(['\'', '`', ','], "");
    for page in pages() {
        for rest in read_to_string(&page).unwrap().split("](").skip(1).filter(|rest| !rest.starts_with("https:")) {
            let link = rest.split_once(')').unwrap().0;
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = || {
                read_to_string(&target).unwrap().lines().any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            assert!(target.exists() && (heading.is_empty() || has_heading()), "{}: {link}", page.display());
        }
    }
}

#[test]
fn the_corpus_lists_each_of_its_files() {
    let listed = read_to_string(root().join("corpus/README.md")).unwrap();
    for entry in root().join("corpus").read_dir().unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(!name.ends_with(".mpl") || listed.contains(&format!("]({name})")), "{name}");
    }
}
