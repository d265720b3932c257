//! Reading input, and writing output so that no file is ever half written.

use super::exit::Outcome;
use crate::messages::diagnostic::Diagnostic;
use mpl_cert_format::Limits;
use mpl_cert_format::text::read_file;
use std::fs::Permissions;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;
use tempfile::NamedTempFile;

/// The name and the bytes of a file, or of standard input.
pub fn read(path: Option<&Path>, limits: &Limits) -> Outcome<(String, Vec<u8>)> {
    if path.is_none() && io::stdin().is_terminal() {
        return Err(Box::new(Diagnostic::error("no file is given").help("name one, or see `mpl-prove --help`")));
    }
    let path = path.unwrap_or(Path::new("-"));
    let name = if path == Path::new("-") { "<stdin>".into() } else { path.display().to_string() };
    let bytes = read_file(path, limits).map_err(|error| Diagnostic::error(format!("cannot read {name}: {error}")))?;
    Ok((name, bytes))
}

/// A closed pipe is no error.
pub fn print(bytes: &[u8]) -> Outcome<()> {
    let mut output = io::stdout().lock();
    match output.write_all(bytes).and_then(|()| output.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Box::new(Diagnostic::error(format!("cannot write the result: {error}"))))
        }
        _ => Ok(()),
    }
}

pub fn cannot_write(path: &Path) -> impl Fn(io::Error) -> Box<Diagnostic> {
    move |error| Box::new(Diagnostic::error(format!("cannot write {}: {error}", path.display())))
}

/// Refuses an output that would replace the input, or that plainly cannot be written, before any work is done.
pub fn check_output(output: &Path, input: Option<&Path>) -> Outcome<()> {
    let same =
        output.canonicalize().is_ok_and(|output| input.and_then(|input| input.canonicalize().ok()) == Some(output));
    let why = match output.parent().filter(|folder| !folder.as_os_str().is_empty()) {
        _ if same => "it is the input",
        _ if output.is_dir() => "it is a folder",
        Some(folder) if !folder.is_dir() => "its folder does not exist",
        _ => return Ok(()),
    };
    Err(cannot_write(output)(io::Error::other(why)))
}

/// Replaces a file in one step: the bytes go to a hidden file beside it, reach the disk, and then take its name.
pub fn replace(path: &Path, bytes: &[u8]) -> Outcome<()> {
    if path == Path::new("-") {
        return print(bytes);
    }
    let write = || -> io::Result<()> {
        let old = path.metadata().ok();
        // A device or a pipe cannot be replaced, and holds nothing that could be lost.
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return std::fs::write(path, bytes);
        }
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let file = hidden_beside(&path, bytes, old.map(|old| old.permissions()))?;
        file.persist(&path).map(drop).map_err(|error| error.error)
    };
    write().map_err(cannot_write(path))
}

/// Like [`replace`], but it fails if the name is taken.
pub fn create(path: &Path, bytes: &[u8]) -> Outcome<()> {
    let file = hidden_beside(path, bytes, None).map_err(cannot_write(path))?;
    file.persist_noclobber(path).map(drop).map_err(|error| cannot_write(path)(error.error))
}

fn hidden_beside(path: &Path, bytes: &[u8], permissions: Option<Permissions>) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new()
        .prefix(".mpl-")
        .suffix(".part")
        .make_in(folder, |path| std::fs::File::create_new(path))?;
    file.write_all(bytes)?;
    permissions.map_or(Ok(()), |permissions| file.as_file().set_permissions(permissions))?;
    file.as_file().sync_all()?;
    Ok(file)
}
