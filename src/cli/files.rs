//! Files that a command writes.

use std::fs;
use std::path::Path;

use super::exit::Exit;

/// Writes beside the file and then renames, so that a failure leaves the old text whole and a daemon
/// that reloads the file never sees half of it. A link is followed, and permissions are kept.
pub fn replace(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Exit> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let draft = target.with_extension(format!("{}.new", std::process::id()));
    let written = match target.symlink_metadata().ok() {
        // A device or a pipe is not to be replaced.
        Some(old) if !old.is_file() => fs::write(&target, contents),
        old => fs::write(&draft, contents)
            .and_then(|()| old.map_or(Ok(()), |old| fs::set_permissions(&draft, old.permissions())))
            .and_then(|()| fs::rename(&draft, &target))
            .inspect_err(|_| _ = fs::remove_file(&draft)),
    };
    written.map_err(|error| Exit::Io(format!("cannot write {}: {error}", path.display())))
}

/// Catches a mistyped path before long work is done for it.
pub fn check_folder(path: &Path) -> Result<(), Exit> {
    let cause = match path.parent().filter(|folder| *folder != Path::new("")) {
        _ if path.is_dir() => "it is a folder",
        Some(folder) if !folder.is_dir() => "its folder does not exist",
        _ => return Ok(()),
    };
    Err(Exit::Io(format!("cannot write {}: {cause}", path.display())))
}
