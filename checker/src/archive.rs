//! An archive is a folder with an entry `MECHANISM/HASH.cbor` for each certificate.

use crate::{Options, Rejection, Report, check};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

pub fn entry_name(report: &Report) -> PathBuf {
    Path::new(&report.mechanism).join(&report.id).with_extension("cbor")
}

/// The `.cbor` files at any depth, in order, and any folder that cannot be listed. Hidden names are passed over,
/// and links to folders are not followed.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let (mut found, mut pending) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = pending.pop() {
        let Ok(listed) = folder.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>) else {
            found.push(folder);
            continue;
        };
        for entry in listed.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                pending.push(entry.path());
            } else if entry.path().extension().is_some_and(|extension| extension == "cbor") {
                found.push(entry.path());
            }
        }
    }
    found.sort();
    found
}

/// Checks a file and, if it is an entry of an archive, that its name is true. Returns its bytes too.
pub fn check_file(path: &Path, is_entry: bool, options: &Options) -> Result<(Report, Vec<u8>), Rejection> {
    if is_entry && !path.is_file() {
        let why = "cannot read it: it is neither a plain file nor a folder that can be listed";
        return Err(Rejection::new(why.into(), false));
    }
    let bytes = mpl_cert_format::text::read_file(path, &options.limits)
        .map_err(|error| Rejection::new(format!("cannot read it: {error}"), error.kind() == ErrorKind::FileTooLarge))?;
    let report = check(&bytes, options)?;
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok()).unwrap_or_default();
    if is_entry && !folder.join(path.file_name().unwrap_or_default()).ends_with(entry_name(&report)) {
        let why = format!("its name does not match its bytes, which belong at {}", entry_name(&report).display());
        return Err(Rejection::new(why, false));
    }
    Ok((report, bytes))
}
