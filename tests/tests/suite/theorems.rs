//! The hypotheses of the Coq theorems, the checker's conditions and obligations, and the guide to both stay in step.

use mpl_check::failure::Condition;
use mpl_tests::programs::root;
use std::collections::BTreeSet;

/// The files of `checker/proof` that say what the checker enforces.
const RULES: [&str; 7] =
    ["Derivations", "Tables", "LowerFormulas", "UpperFormulas", "FormulaVerdicts", "TotalFormulas", "TotalTables"];

fn read(path: &str) -> String {
    std::fs::read_to_string(root().join(path)).unwrap()
}

fn between<'t>(text: &'t str, opening: &str, closing: &str) -> &'t str {
    text.split_once(opening).unwrap().1.split_once(closing).unwrap().0
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_alphanumeric() && character != '_').filter(|word| !word.is_empty())
}

fn checks() -> BTreeSet<String> {
    let format = read("cert-format/src/formulas.rs");
    let variants = between(&format, "pub enum Goal {", "\n}").lines().filter(|line| !line.contains("//"));
    let obligations = variants.filter_map(|line| words(line).next()).map(String::from);
    Condition::ALL.iter().map(|condition| format!("{condition:?}")).chain(obligations).collect()
}

/// Each `Hypothesis`, and each field of a record. A name that ends in `checked` stands for such a record.
fn hypotheses(text: &str) -> Vec<String> {
    let (mut names, mut in_record) = (Vec::new(), false);
    for line in text.lines() {
        match words(line).collect::<Vec<_>>()[..] {
            ["Record", name, ..] => in_record = name.ends_with("checked"),
            ["Hypothesis", name, ..] if !name.ends_with("checked") => names.push(name.to_owned()),
            [name, ..] if in_record && line.starts_with(&format!("  {name} :")) => names.push(name.to_owned()),
            _ => in_record &= line != "}.",
        }
    }
    names
}

#[test]
fn each_hypothesis_is_a_check_and_the_guide_lists_the_other_checks() {
    let assumed: BTreeSet<_> =
        RULES.iter().flat_map(|file| hypotheses(&read(&format!("checker/proof/{file}.v")))).collect();
    let checks = checks();
    assert!(assumed.is_subset(&checks), "the checker does not enforce {:?}", assumed.difference(&checks));

    let guide = read("docs/soundness.md");
    let quoted = between(&guide, "### Checks that are no hypothesis", "\n#").split('`').skip(1).step_by(2);
    let listed: BTreeSet<_> = quoted.filter(|name| name.starts_with(char::is_uppercase)).map(String::from).collect();
    assert_eq!(listed, &checks - &assumed);
}

#[test]
fn the_guide_cites_only_theorems_whose_axioms_are_printed() {
    let (guide, main_theorems) = (read("docs/soundness.md"), read("checker/proof/Theorems.v"));
    let printed: BTreeSet<_> = words(between(&main_theorems, "Definition theorems :=", ").\n")).collect();
    let quoted = between(&guide, "## The theorems", "## What is not proved").split('`').skip(1).step_by(2);
    let cited: BTreeSet<_> = quoted.filter(|name| name.contains('_')).collect();
    assert!(!cited.is_empty() && cited.is_subset(&printed), "{:?}", cited.difference(&printed));
}
