//! CheckMate's large models, and symbolic trees of two sizes.

use super::measure::{Cost, Task, side_by_side};
use super::{line, time};
use mpl_tests::protocols::symbolic_tree;
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;

const PROPERTIES: [&str; 4] = ["practicality", "weak-immunity", "weaker-immunity", "collusion-resilience"];
/// CheckMate's own processor time for each property, in seconds.
const MODELS: [(&str, [f64; 4]); 2] = [("three", [54.0, 1.4, 1.6, 2.6]), ("unlocking", [7.4, 3.4, 2.8, 27.0])];
/// The larger tree is past the default limits.
const LIMITS: [&str; 4] = ["--max-cells", "2000000000", "--max-memory", "32G"];

/// Imports, proves and checks a model. The time is that of all three, and the memory that of the largest.
fn certify(model: &Path, property: &str, is_refuted: bool, limits: &[&str], scratch: &Path) -> Cost {
    let (source, certificate) = (scratch.join("protocol.mpl"), scratch.join("protocol.cbor"));
    let import = Task::new("mpl-prove", &[&"import", &model, &"--property", &property]).into_file(&source);
    let prove = Task::new("mpl-prove", &[&source]).into_file(&certificate);
    let [prove, check] = [prove, Task::new("mpl-check", &[&certificate])]
        .map(|task| task.with(&["--jobs", "1"]).with(limits))
        .map(|task| if is_refuted { task.refuting() } else { task });
    let costs = side_by_side([&import, &prove, &check]);
    let peak_bytes = costs.iter().map(|cost| cost.peak_bytes).max().unwrap_or(0);
    Cost { seconds: costs.iter().map(|cost| cost.seconds).sum(), peak_bytes }
}

fn described(cost: Cost) -> String {
    format!("{}, {} MiB", time(cost.seconds), cost.peak_bytes >> 20)
}

pub fn routing(scratch: &Path) {
    let Some(folder) = std::env::var_os("MPL_OUTSIDE_GAMES").map(PathBuf::from) else {
        return line("routing", "", "skipped: MPL_OUTSIDE_GAMES is not set".into(), "", false);
    };
    let answers = std::fs::read(folder.join("checkmate-properties.json")).expect("the folder has the answers");
    let answers: Value = serde_json::from_slice(&answers).expect("they are JSON");
    for (name, theirs) in MODELS {
        let (packed, model) = (format!("checkmate-large/routing_game-{name}.json.xz"), scratch.join("routing.json"));
        let file = std::fs::File::create(&model).expect("it can be written");
        assert!(
            Command::new("xz").arg("-dc").arg(folder.join(&packed)).stdout(file).status().expect("xz runs").success()
        );
        let (workload, mut total) = (format!("routing, {name}"), 0.0);
        for (property, theirs) in PROPERTIES.into_iter().zip(theirs) {
            let cost = certify(&model, property, answers[&packed][property][0] == "refuted", &[], scratch);
            let is_met = cost.seconds < theirs && cost.peak_bytes < 1 << 30;
            line(&workload, property, described(cost), &format!("under {theirs} s; 1 GiB"), is_met);
            total += cost.seconds;
        }
        let third = theirs.iter().sum::<f64>() / 3.0;
        line(&workload, "all four", time(total), &time(third), total <= third);
    }
}

pub fn trees(scratch: &Path) {
    let [small, large] = [(16_384, &[][..]), (163_840, &LIMITS[..])].map(|(leaves, limits)| {
        let model = scratch.join("tree.json");
        std::fs::write(&model, symbolic_tree(leaves, 100, 0)).expect("it can be written");
        let cost = certify(&model, "practicality", false, limits, scratch);
        line(&format!("symbolic tree, {leaves} leaves"), "import, prove and check", described(cost), "", true);
        cost
    });
    let (slower, larger) = (large.seconds / small.seconds, large.peak_bytes as f64 / small.peak_bytes as f64);
    let measured = format!("{slower:.1} times, {larger:.1} times");
    line("", "time, memory", measured, "at most 13 times", slower.max(larger) <= 13.0);
}
