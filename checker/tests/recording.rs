//! Replays what the workspace's tests put to the checker. `tests/mutants` runs this, because it needs no prover.

use serde_json::{Value, from_value, json};

#[test]
#[ignore = "reads from standard input the paths of files that the tests have written under MPL_RECORDING"]
fn each_recorded_certificate_gets_its_recorded_result() {
    let paths: Vec<_> = std::io::stdin().lines().collect();
    assert!(!paths.is_empty());
    for path in paths {
        let file = std::fs::read(path.unwrap()).unwrap();
        let (record, bytes) = file.split_at(file.iter().position(|&byte| byte == b'\n').unwrap() + 1);
        let (record, mut options) = (serde_json::from_slice::<Value>(record).unwrap(), mpl_check::Options::default());
        let field = |name: &str| record[name].clone();
        let mpl_check::Limits { bytes: size, nesting, cells, digits, degree, states, work, memory, .. } =
            &mut options.limits;
        [*size, *nesting, *cells, *digits, *degree, *states, *work, *memory] = from_value(field("limits")).unwrap();
        (options.jobs, options.source, options.settings) =
            from_value(json!(["jobs", "source", "settings"].map(field))).unwrap();
        match (mpl_check::check(bytes, &options), field("result")) {
            (Ok(report), recorded) => assert_eq!(json!([report.to_json(), report.to_string()]), recorded),
            // Only the reason counts, which ends the message.
            (Err(rejection), recorded) => {
                assert_eq!(rejection.message.rsplit(": ").next(), recorded.as_str().unwrap().rsplit(": ").next())
            }
        }
    }
}
