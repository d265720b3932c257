//! Keeps what the tests put to the checker, so that mutation testing can replay it without building the prover.

use mpl_cert_format::certificate::{Certificate, VERSION};
use mpl_cert_format::program::Program;
use mpl_check::{Options, Rejection, Report};
use serde_json::json;
use std::path::Path;
use std::time::{Duration, Instant};

/// Each mutant replays everything, so slow checks are left out, except those that test the threads.
const SLOWEST: Duration = Duration::from_millis(25);

/// `mpl_check::check`. If `MPL_RECORDING` names a folder, the input and the result are written there.
pub fn check(bytes: &[u8], options: &Options) -> Result<Report, Rejection> {
    let started = Instant::now();
    let result = mpl_check::check(bytes, options);
    if let Some(folder) = std::env::var_os("MPL_RECORDING").filter(|_| started.elapsed() < SLOWEST || options.jobs > 1)
    {
        let Options { limits, jobs, source, settings, .. } = options;
        let limits = [limits.bytes, limits.nesting, limits.cells, limits.digits, limits.states, limits.work];
        let result = result.as_ref().map_or_else(
            |rejection| json!(rejection.to_string()),
            |report| json!([report.to_json(), report.to_string()]),
        );
        let record = json!({"limits": limits, "jobs": jobs, "source": source, "settings": settings, "result": result});
        let contents = [format!("{record}\n").as_bytes(), bytes].concat();
        std::fs::create_dir_all(&folder).expect("the folder can be made");
        std::fs::write(Path::new(&folder).join(blake3::hash(&contents).to_string()), contents)
            .expect("it can be written");
    }
    result
}

/// `mpl_check::parse`. It is recorded as the check of a certificate with no evidence.
pub fn parse(source: &str, settings: &[(String, String)]) -> Result<Program, Rejection> {
    if std::env::var_os("MPL_RECORDING").is_some() {
        let empty: Certificate =
            Certificate { claims: Vec::new(), source: source.into(), version: VERSION, settings: settings.into() };
        drop(check(&empty.encode(), &Options::default()));
    }
    mpl_check::parse(source, settings, &Default::default())
}
