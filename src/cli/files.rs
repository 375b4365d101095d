//! Files that a command writes.

use std::fs;
use std::path::Path;

use super::exit::Exit;

/// Writes beside the file and then renames, so that a failure leaves the old text whole and a daemon
/// that reloads the file never sees half of it. A link is followed, and permissions are kept.
pub fn replace(path: &Path, text: &str) -> Result<(), Exit> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let draft = target.with_extension(format!("{}.new", std::process::id()));
    let written = match target.symlink_metadata().ok() {
        // A device or a pipe is not to be replaced.
        Some(old) if !old.is_file() => fs::write(&target, text),
        old => fs::write(&draft, text)
            .and_then(|()| old.map_or(Ok(()), |old| fs::set_permissions(&draft, old.permissions())))
            .and_then(|()| fs::rename(&draft, &target))
            .inspect_err(|_| _ = fs::remove_file(&draft)),
    };
    written.map_err(|error| Exit::Io(format!("cannot write {}: {error}", path.display())))
}
