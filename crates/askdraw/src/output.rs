//! Writing a result to a file or to standard output.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Result, anyhow};

/// Writes to `file`, or to standard output for none or `-`.
pub(crate) fn write(file: Option<&Path>, bytes: &[u8]) -> Result<()> {
    match file.filter(|file| *file != "-") {
        Some(file) => replace(file, bytes)
            .map_err(|cause| anyhow!("cannot write `{}`: {cause}; check its folder and permissions", file.display())),
        None => Ok(io::stdout().write_all(bytes).and_then(|()| io::stdout().flush())?),
    }
}

/// A file that is there, which may be the input, is replaced only once its successor is whole.
fn replace(file: &Path, bytes: &[u8]) -> io::Result<()> {
    let Some(old) = fs::symlink_metadata(file).ok().filter(fs::Metadata::is_file) else {
        return fs::write(file, bytes);
    };
    let draft = file.with_added_extension(format!("{}.tmp", std::process::id()));
    let written = fs::write(&draft, bytes).and_then(|()| fs::set_permissions(&draft, old.permissions()));
    written.and_then(|()| fs::rename(&draft, file)).inspect_err(|_| drop(fs::remove_file(&draft)))
}
