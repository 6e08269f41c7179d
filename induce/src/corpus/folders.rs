//! Finds the corpus files in a folder.

use std::path::{Path, PathBuf};

use crate::files::{FileError, Source};

/// Files that describe a corpus, and are not part of it.
const ABOUT_THE_CORPUS: [&str; 5] = ["readme", "license", "licence", "copying", "contents"];

/// The files that reading these sources would open.
#[doc(hidden)]
pub fn files_in(sources: &[Source]) -> Result<Vec<Source>, FileError> {
    expand(sources, &mut Vec::new())
}

/// Each folder gives way to the files below it, in order of name. Hidden files and links to folders
/// are passed over; so are the likes of README, with a note.
pub(super) fn expand(
    sources: &[Source],
    notes: &mut Vec<String>,
) -> Result<Vec<Source>, FileError> {
    let mut files = Vec::new();
    for source in sources {
        match source {
            Source::Path(folder) if folder.is_dir() => {
                let (about, found): (Vec<PathBuf>, Vec<PathBuf>) = files_below(folder)?
                    .into_iter()
                    .partition(|path| is_about(path));
                if found.is_empty() {
                    return Err(source.error(None, "the folder holds no corpus file"));
                }
                for path in about {
                    notes.push(format!(
                        "{} was not read as part of the corpus",
                        path.display()
                    ));
                }
                files.extend(found.into_iter().map(Source::Path));
            }
            _ => files.push(source.clone()),
        }
    }
    Ok(files)
}

fn is_about(path: &Path) -> bool {
    path.file_stem().is_some_and(|stem| {
        ABOUT_THE_CORPUS
            .iter()
            .any(|name| stem.eq_ignore_ascii_case(name))
    })
}

fn files_below(root: &Path) -> Result<Vec<PathBuf>, FileError> {
    let mut folders = vec![root.to_owned()];
    let mut files = Vec::new();
    while let Some(folder) = folders.pop() {
        let failed = |error: std::io::Error| Source::Path(folder.clone()).io_error("read", &error);
        for entry in std::fs::read_dir(&folder).map_err(failed)? {
            let entry = entry.map_err(failed)?;
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            if entry.file_type().map_err(failed)?.is_dir() {
                folders.push(entry.path());
            } else if entry.path().is_file() {
                files.push(entry.path());
            }
        }
    }
    files.sort();
    Ok(files)
}
