//! Replaces a file in one step.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::{FileError, Source};

/// Writes a file so that a crash or a full disk leaves either the old contents or the new, whole.
/// An existing file keeps its permissions, and a symbolic link is written through.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    replace(path, bytes).map_err(|error| Source::Path(path.to_owned()).io_error("write", &error))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if let Some(existing) = &existing {
        if !existing.is_file() {
            // A device or a pipe, such as /dev/stdout, is written to and must not be replaced.
            return fs::write(path, bytes);
        }
        if existing.permissions().readonly() {
            return Err(io::Error::other("the file is read-only"));
        }
    }
    let target = behind_links(path)?;
    // A rename is atomic only within one file system, so the new file is made beside the old.
    let folder = target
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    // Opened as any new file is, so that it gets the user's usual permissions.
    let create = |name: &Path| fs::File::create_new(name);
    let mut temporary = tempfile::Builder::new()
        .prefix(".pcfg-")
        .suffix(".tmp")
        .make_in(folder, create)?;
    if let Some(existing) = existing {
        temporary
            .as_file()
            .set_permissions(existing.permissions())?;
    }
    temporary.as_file_mut().write_all(bytes)?;
    temporary.as_file().sync_all()?;
    temporary.persist(&target)?;
    Ok(())
}

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    // As many as Linux follows.
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(link) = fs::read_link(&path) else {
            return Ok(path);
        };
        path = path.parent().unwrap_or(Path::new("")).join(link);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}
