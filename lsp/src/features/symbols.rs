//! The outline of a document, and the search for a nonterminal in the whole workspace.
#![allow(
    deprecated,
    reason = "the protocol's structs still need their field `deprecated`"
)]

use std::path::PathBuf;
use std::sync::Arc;

use grammar_dsl::diagnostics::wording::counted;
use grammar_dsl::{Cancel, Document, ide};
use pcfg_induce::files::{Source, TextFile};
use ropey::Rope;
use tower_lsp::lsp_types as lsp;

use crate::documents::Snapshot;
use crate::peer::path_of;
use crate::positions::range;

pub(super) const KIND: lsp::SymbolKind = lsp::SymbolKind::CLASS;

const MOST_RESULTS: usize = 500;
/// Bounds on the search through files that are not open.
const MOST_ENTRIES: usize = 20_000;
const LARGEST_FILE: u64 = 4 * 1024 * 1024;
const SKIPPED_FOLDERS: [&str; 2] = ["node_modules", "target"];

pub(crate) fn outline(snapshot: &Snapshot, is_nested: bool) -> lsp::DocumentSymbolResponse {
    let grammar = snapshot.grammar();
    let blocks = ide::blocks(snapshot.document());
    if !is_nested {
        let flat = blocks.map(|block| {
            information(
                grammar.symbol_text(block.lhs),
                snapshot.location(block.span),
            )
        });
        return lsp::DocumentSymbolResponse::Flat(flat.collect());
    }
    let symbol = |block: ide::Block| lsp::DocumentSymbol {
        name: grammar.symbol_text(block.lhs),
        detail: Some(counted(block.alternatives, "alternative")),
        kind: KIND,
        tags: None,
        deprecated: None,
        range: snapshot.range(block.span),
        selection_range: snapshot.range(block.name),
        children: None,
    };
    lsp::DocumentSymbolResponse::Nested(blocks.map(symbol).collect())
}

fn information(name: String, location: lsp::Location) -> lsp::SymbolInformation {
    lsp::SymbolInformation {
        name,
        kind: KIND,
        tags: None,
        deprecated: None,
        location,
        container_name: None,
    }
}

/// The nonterminals whose names hold the query's letters in order: in open documents, then in files.
pub(crate) fn search(
    open: &[Arc<Snapshot>],
    folders: Vec<PathBuf>,
    query: &str,
    cancel: &Cancel,
) -> Vec<lsp::SymbolInformation> {
    let query = query.to_lowercase();
    let mut found = Vec::new();
    for snapshot in open {
        found.extend(matching(
            &snapshot.uri,
            &snapshot.rope,
            snapshot.document(),
            &query,
        ));
    }

    let open_paths: Vec<PathBuf> = open
        .iter()
        .filter_map(|snapshot| path_of(&snapshot.uri))
        .collect();
    for path in grammar_files(folders) {
        if cancel.is_cancelled() {
            break;
        }
        if !open_paths.contains(&path)
            && let Ok(uri) = lsp::Url::from_file_path(&path)
            && let Ok(file) = TextFile::read(&Source::Path(path), None)
        {
            let rope = Rope::from(file.text());
            let document = Document::parse(file.text());
            found.extend(matching(&uri, &rope, &document, &query));
        }
    }

    // Names that hold the query in one piece come first: the earlier in the name, the better.
    found.sort_by_cached_key(|symbol| {
        let place = symbol.name.to_lowercase().find(&query);
        (place.unwrap_or(usize::MAX), symbol.name.len())
    });
    found.truncate(MOST_RESULTS);
    found
}

/// The query is in lower case.
fn matching(
    uri: &lsp::Url,
    rope: &Rope,
    document: &Document,
    query: &str,
) -> Vec<lsp::SymbolInformation> {
    let grammar = document.grammar();
    let mut found = Vec::new();
    for id in grammar.nonterminals() {
        if let Some(statement) = document.definition(id)
            && is_subsequence(query, &grammar.name(id).to_lowercase())
        {
            let location = lsp::Location::new(uri.clone(), range(rope, statement.lhs_span));
            found.push(information(grammar.symbol_text(id), location));
        }
    }
    found
}

fn is_subsequence(query: &str, name: &str) -> bool {
    let mut rest = name.chars();
    query
        .chars()
        .all(|wanted| rest.any(|letter| letter == wanted))
}

/// Links are not followed, so the search stays inside the workspace.
fn grammar_files(mut folders: Vec<PathBuf>) -> Vec<PathBuf> {
    let mut files = Vec::new();
    let mut entries_left = MOST_ENTRIES;
    while let Some(folder) = folders.pop() {
        let Ok(entries) = folder.read_dir() else {
            continue;
        };
        for entry in entries.flatten().take(entries_left) {
            entries_left -= 1;
            let Ok(metadata) = entry.metadata() else {
                continue;
            };
            let name = entry.file_name().to_string_lossy().into_owned();
            let is_skipped = name.starts_with('.') || SKIPPED_FOLDERS.contains(&name.as_str());
            if metadata.is_dir() && !is_skipped {
                folders.push(entry.path());
            } else if metadata.is_file()
                && name.ends_with(".pcfg")
                && metadata.len() <= LARGEST_FILE
            {
                files.push(entry.path());
            }
        }
    }
    // One of the workspace's folders may be inside another.
    files.sort();
    files.dedup();
    files
}
