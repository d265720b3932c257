//! The prover's files do not import each other in a circle, so they can be read in the order in which data flows.

use mpl_tests::programs::root;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

type Module = Vec<String>;

fn read_modules(folder: &Path, module: &Module, found: &mut BTreeMap<Module, String>) {
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let inner = [&module[..], &[name.to_owned()]].concat();
        if path.is_dir() {
            read_modules(&path, &inner, found);
        } else if path.extension().is_some_and(|extension| extension == "rs") && name != "main" {
            let own = if ["mod", "lib"].contains(&name) { module.clone() } else { inner };
            found.insert(own, std::fs::read_to_string(&path).unwrap());
        }
    }
}

/// Every path with `::` in a file, with the braces of a `use` multiplied out.
fn paths_in(text: &str) -> Vec<Module> {
    let code: String = text.lines().map(|line| line.split("//").next().unwrap().to_owned() + " ").collect();
    let (mut paths, mut open, mut word) = (Vec::new(), Vec::<String>::new(), String::new());
    for character in code.chars() {
        if character.is_alphanumeric() || "_:".contains(character) {
            word.push(character);
        } else if character == '{' && word.ends_with("::") {
            open.push(std::mem::take(&mut word));
        } else {
            let path = open.concat() + &std::mem::take(&mut word);
            if path.contains("::") && !path.ends_with("::") {
                paths.push(path.split("::").map(String::from).collect());
            }
            if character == '}' {
                open.pop();
            }
        }
    }
    paths
}

fn imported(own: &Module, path: &Module, modules: &BTreeMap<Module, String>) -> Option<Module> {
    let ups = path.iter().take_while(|name| *name == "super").count();
    let (mut module, rest) =
        if path[0] == "crate" { (Vec::new(), &path[1..]) } else { (own[..own.len() - ups].to_vec(), &path[ups..]) };
    for name in rest {
        module.push(name.clone());
        if !modules.contains_key(&module) {
            module.pop();
            break;
        }
    }
    (module != *own).then_some(module)
}

#[test]
fn no_files_of_the_prover_import_each_other_in_a_circle() {
    let mut modules = BTreeMap::new();
    read_modules(&root().join("prover/src"), &Vec::new(), &mut modules);
    let imports = |(own, text): (&Module, &String)| {
        (own.clone(), paths_in(text).iter().filter_map(|path| imported(own, path, &modules)).collect())
    };
    let mut left: BTreeMap<Module, BTreeSet<Module>> = modules.iter().map(imports).collect();
    assert!(left.values().map(BTreeSet::len).sum::<usize>() > modules.len(), "the imports were not found");
    loop {
        let before = left.clone();
        left.retain(|own, imports| {
            imports.retain(|import| before.contains_key(import));
            !imports.is_empty() && before.values().any(|imports| imports.contains(own))
        });
        if left == before {
            break;
        }
    }
    assert!(left.is_empty(), "{left:?}");
}
