//! Replaces a file in one step.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::{FileError, Source};

/// Writes a file so that a crash or a full disk leaves either the old contents or the new, whole.
/// An existing file keeps its permissions and owner, and a symbolic link is written through.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    replace(path, bytes).map_err(|error| write_error(path, &error))
}

/// Fails if [`write_atomically`] would, as far as can be told beforehand. It leaves nothing behind.
#[doc(hidden)]
pub fn try_writing(path: &Path) -> Result<(), FileError> {
    match Replacement::begin(path) {
        Ok(_) => Ok(()),
        Err(error) => Err(write_error(path, &error)),
    }
}

/// Copies `name` to `name.old`, or to `name.old2` and so on if that exists.
#[doc(hidden)]
pub fn keep_a_copy(path: &Path) -> Result<PathBuf, FileError> {
    let mut copy = path.with_added_extension("old");
    let mut number = 1;
    // Unlike `exists`, this also sees a link that leads nowhere.
    while copy.symlink_metadata().is_ok() {
        number += 1;
        copy = path.with_added_extension(format!("old{number}"));
    }
    fs::copy(path, &copy).map_err(|error| write_error(&copy, &error))?;
    Ok(copy)
}

fn write_error(path: &Path, error: &io::Error) -> FileError {
    Source::Path(path.to_owned()).io_error("write", error)
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let Some(Replacement {
        mut temporary,
        target,
    }) = Replacement::begin(path)?
    else {
        return fs::write(path, bytes);
    };
    temporary.write_all(bytes)?;
    temporary.as_file().sync_all()?;
    temporary.persist(target)?;
    Ok(())
}

/// An empty file that is ready to take the place of another.
struct Replacement {
    temporary: NamedTempFile,
    target: PathBuf,
}

impl Replacement {
    /// `None` for a device or a pipe, such as /dev/stdout, which is written to and not replaced.
    fn begin(path: &Path) -> io::Result<Option<Self>> {
        let existing = fs::metadata(path).ok();
        let names_a_folder = path
            .as_os_str()
            .to_string_lossy()
            .ends_with(std::path::is_separator);
        match &existing {
            _ if names_a_folder || path.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            Some(existing) if !existing.is_file() => return Ok(None),
            Some(existing) if existing.permissions().readonly() => {
                return Err(io::Error::other("the file is read-only"));
            }
            _ => {}
        }
        let target = behind_links(path)?;
        // A rename is atomic only within one file system, so the new file is made beside the old.
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        // Opened as any new file is, so that it gets the user's usual permissions.
        let create = |name: &Path| File::create_new(name);
        let temporary = tempfile::Builder::new()
            .prefix(".pcfg-")
            .suffix(".tmp")
            .make_in(folder, create)?;
        if let Some(existing) = existing {
            keep_owner(temporary.as_file(), &existing);
            temporary
                .as_file()
                .set_permissions(existing.permissions())?;
        }
        Ok(Some(Self { temporary, target }))
    }
}

/// Only root may give a file away. Anyone else keeps at least the group, if they are in it.
#[cfg(unix)]
fn keep_owner(file: &File, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    if fchown(file, Some(old.uid()), Some(old.gid())).is_err() {
        let _ = fchown(file, None, Some(old.gid()));
    }
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) {}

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
