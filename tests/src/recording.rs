//! Keeps what the tests put to the checker, for the mutants to replay and for the second checker to judge.

use mpl_cert_format::certificate::{Certificate, VERSION};
use mpl_cert_format::program::Program;
use mpl_check::{Limits, Options, Rejection, Report};
use serde_json::json;
use std::path::Path;
use std::time::{Duration, Instant};

/// Each mutant replays everything, so slow checks are left out, except those that test the threads.
const SLOWEST: Duration = Duration::from_millis(25);

/// `mpl_check::check`. If `MPL_RECORDING` names a folder, the input and the result are written there.
pub fn check(bytes: &[u8], options: &Options) -> Result<Report, Rejection> {
    keep_certificate(bytes);
    let started = Instant::now();
    let result = mpl_check::check(bytes, options);
    if let Some(folder) = std::env::var_os("MPL_RECORDING").filter(|_| started.elapsed() < SLOWEST || options.jobs > 1)
    {
        let Options { limits, jobs, source, settings, .. } = options;
        let Limits { bytes: size, nesting, cells, digits, degree, states, work, memory, .. } = *limits;
        let limits = [size, nesting, cells, digits, degree, states, work, memory];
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

/// If `MPL_CERTIFICATES` names a folder, writes the certificate into the running test's own folder there.
pub(crate) fn keep_certificate(bytes: &[u8]) {
    let Some(folder) = std::env::var_os("MPL_CERTIFICATES") else { return };
    let folder = Path::new(&folder).join(std::thread::current().name().unwrap_or("unnamed").replace("::", "/"));
    std::fs::create_dir_all(&folder).expect("the folder can be made");
    std::fs::write(folder.join(format!("{}.cbor", blake3::hash(bytes))), bytes).expect("it can be written");
}

/// `mpl_check::parse`. It is recorded as the check of a certificate with no evidence.
pub fn parse(source: &str, settings: &[(String, String)]) -> Result<Program, Rejection> {
    if ["MPL_RECORDING", "MPL_CERTIFICATES"].iter().any(|name| std::env::var_os(name).is_some()) {
        let empty: Certificate = Certificate {
            claims: Vec::new(),
            exists: Vec::new(),
            stops: Vec::new(),
            source: source.into(),
            version: VERSION,
            settings: settings.into(),
        };
        drop(check(&empty.encode(), &Options::default()));
    }
    mpl_check::parse(source, settings, &Default::default())
}
