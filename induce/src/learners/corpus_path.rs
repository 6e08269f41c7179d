//! How a grammar's `#@corpus` line names the corpus that it was learned from.

use std::path::{Component, Path, PathBuf};

use crate::corpus::CorpusOptions;

/// The path of a corpus for a grammar in `folder`. It is `None` if the editor would not find the same sentences
/// by it: the editor knows only the flags that `#@prepare` records, and a pragma cannot spell every path.
pub fn corpus_path_from(folder: &Path, corpus: &Path, options: &CorpusOptions) -> Option<String> {
    if !options.is_told_by_preparation() {
        return None;
    }
    // Links are resolved, because `..` leads out of the folder that a link points to.
    let folder = real_folder(folder)?;
    let is_beside = real_folder(corpus.parent()?)? == folder;
    let corpus = if is_beside {
        folder.join(corpus.file_name()?)
    } else {
        corpus.canonicalize().ok()?
    };
    let path = relative(&folder, &corpus)?;
    (path.trim() == path && !path.contains(['\n', '\r'])).then_some(path)
}

/// The parent of a bare file name is the empty path, which stands for the current folder.
fn real_folder(folder: &Path) -> Option<PathBuf> {
    Path::new(".").join(folder).canonicalize().ok()
}

/// With `/` on every system. There is no such path from one drive to another.
fn relative(folder: &Path, file: &Path) -> Option<String> {
    let from: Vec<Component<'_>> = folder.components().collect();
    let to: Vec<Component<'_>> = file.components().collect();
    let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
    let mut steps = vec![".."; from.len() - shared];
    for component in &to[shared..] {
        steps.push(component.as_os_str().to_str()?);
    }
    (shared > 0).then(|| steps.join("/"))
}
