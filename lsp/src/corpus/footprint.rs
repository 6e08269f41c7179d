//! Where a corpus lies on disk, what state it is in, and what to watch to learn of a change.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use tower_lsp::lsp_types::Url;

use super::fingerprint::Fingerprint;

/// Some of what is in a folder.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Watch {
    pub(crate) folder: PathBuf,
    pub(crate) entries: Entries,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Entries {
    Named(OsString),
    Children,
    Descendants,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Footprint {
    /// The path as it is written and, if links lead elsewhere, the real one.
    paths: Vec<PathBuf>,
    pub(crate) watches: BTreeSet<Watch>,
    /// `None` if the corpus may not be looked at.
    fingerprint: Option<Fingerprint>,
}

impl Footprint {
    /// `plain` is `path` without any `..`, as it would be in an event.
    pub(super) fn of(path: &Path, plain: PathBuf) -> Self {
        let fingerprint = Fingerprint::of(path);
        let mut paths = vec![plain];
        paths.extend(real_path(path));
        paths.dedup();

        let mut watches = BTreeSet::new();
        for path in &paths {
            // A folder that does not exist cannot be watched, but its creation can.
            let has_folder = |step: &&Path| step.parent().is_some_and(Path::is_dir);
            watches.extend(path.ancestors().find(has_folder).and_then(watch_on));
            if path.is_dir() {
                let entries = if fingerprint.is_complete {
                    Entries::Descendants
                } else {
                    Entries::Children
                };
                let folder = path.clone();
                watches.insert(Watch { folder, entries });
            }
        }
        Self {
            paths,
            watches,
            fingerprint: Some(fingerprint),
        }
    }

    /// Asks the system nothing about the path.
    pub(super) fn of_name(plain: PathBuf) -> Self {
        Self {
            watches: BTreeSet::from_iter(watch_on(&plain)),
            paths: vec![plain],
            fingerprint: None,
        }
    }

    /// Whether an event at this path is about the corpus, a part of it, or a folder that holds it.
    pub(crate) fn is_touched_by(&self, changed: &Path) -> bool {
        self.paths
            .iter()
            .any(|path| changed.starts_with(path) || path.starts_with(changed))
    }

    /// Whether an equal footprint means an unchanged corpus.
    pub(crate) fn is_reliable(&self) -> bool {
        self.fingerprint.is_some_and(Fingerprint::is_reliable)
    }
}

fn watch_on(path: &Path) -> Option<Watch> {
    Some(Watch {
        folder: path.parent()?.to_owned(),
        entries: Entries::Named(path.file_name()?.to_owned()),
    })
}

/// The way through an address drops the prefix `\\?\` of Windows, which no event has.
fn real_path(path: &Path) -> Option<PathBuf> {
    let real = path.canonicalize().ok()?;
    Url::from_file_path(real).ok()?.to_file_path().ok()
}
