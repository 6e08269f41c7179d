//! Tells whether a corpus has changed on disk, without reading it.

use std::fs::Metadata;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

/// So many entries below a folder are looked at. A half-typed path may well name the whole disk.
const MOST_ENTRIES: usize = 20_000;

/// A digest of the names, sizes and times of a file, or of the files below a folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fingerprint {
    digest: u64,
    /// Whether every file was looked at.
    pub(super) is_complete: bool,
    /// Some file systems keep whole seconds, within which a file can change twice.
    has_fine_times: bool,
}

impl Fingerprint {
    pub(super) fn of(path: &Path) -> Self {
        let (files, is_complete) = files_at(path);
        let mut hasher = DefaultHasher::new();
        let mut has_fine_times = true;
        for file in files {
            let Ok(metadata) = file.metadata() else {
                continue;
            };
            let modified = metadata.modified().ok();
            (file, metadata.len(), modified).hash(&mut hasher);
            hash_status(&metadata, &mut hasher);
            let since_epoch = modified.and_then(|time| time.duration_since(UNIX_EPOCH).ok());
            has_fine_times &= since_epoch.is_some_and(|time| time.subsec_nanos() != 0);
        }
        Self {
            digest: hasher.finish(),
            is_complete,
            has_fine_times,
        }
    }

    /// Whether an equal fingerprint means an unchanged corpus.
    pub(super) fn is_reliable(self) -> bool {
        self.is_complete && self.has_fine_times
    }
}

/// The file itself or the files below the folder, and whether those are all. Like the reader of
/// corpora, it passes over hidden files and does not follow links to folders.
fn files_at(path: &Path) -> (Vec<PathBuf>, bool) {
    if !path.is_dir() {
        return (vec![path.to_owned()], true);
    }
    let mut files = Vec::new();
    let mut folders = vec![path.to_owned()];
    let mut entries_left = MOST_ENTRIES;
    while let Some(folder) = folders.pop() {
        let Ok(entries) = folder.read_dir() else {
            continue;
        };
        for entry in entries.flatten().take(entries_left) {
            entries_left -= 1;
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(entry.path());
            } else {
                files.push(entry.path());
            }
        }
    }
    files.sort();
    (files, entries_left > 0)
}

/// The time of the last change of status also shows new permissions, and a copy that keeps its times.
#[cfg(unix)]
fn hash_status(metadata: &Metadata, hasher: &mut DefaultHasher) {
    use std::os::unix::fs::MetadataExt;
    (metadata.ino(), metadata.ctime(), metadata.ctime_nsec()).hash(hasher);
}

#[cfg(not(unix))]
fn hash_status(metadata: &Metadata, hasher: &mut DefaultHasher) {
    metadata.created().ok().hash(hasher);
}
