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
use crate::positions::range;
use crate::settings::path_of;

pub(super) const KIND: lsp::SymbolKind = lsp::SymbolKind::CLASS;

const MOST_RESULTS: usize = 500;
/// Bounds on the search through files that are not open.
const MOST_ENTRIES: usize = 20_000;
const LARGEST_FILE: u64 = 4 << 20;
const SKIPPED_FOLDERS: [&str; 2] = ["node_modules", "target"];

pub(crate) fn outline(snapshot: &Snapshot, is_nested: bool) -> lsp::DocumentSymbolResponse {
    let (grammar, blocks) = (
        snapshot.analysis().grammar(),
        ide::blocks(snapshot.document()),
    );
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
    let mut found: Vec<lsp::SymbolInformation> = Vec::new();
    let mut look_in = |uri: &lsp::Url, rope: &Rope, document: &Document| {
        let grammar = document.grammar();
        for statement in grammar
            .nonterminals()
            .filter_map(|id| document.definition(id))
        {
            let name = grammar.name(statement.lhs).to_lowercase();
            let mut letters = name.chars();
            if query
                .chars()
                .all(|next| letters.any(|letter| letter == next))
            {
                let location = lsp::Location::new(uri.clone(), range(rope, statement.lhs_span));
                found.push(information(grammar.symbol_text(statement.lhs), location));
            }
        }
    };
    open.iter()
        .for_each(|snapshot| look_in(&snapshot.uri, &snapshot.rope, snapshot.document()));
    let is_closed = |path: &PathBuf| {
        open.iter()
            .all(|snapshot| path_of(&snapshot.uri).as_ref() != Some(path))
    };
    for path in grammar_files(folders)
        .into_iter()
        .filter(is_closed)
        .take_while(|_| !cancel.is_cancelled())
    {
        if let (Ok(uri), Ok(file)) = (
            lsp::Url::from_file_path(&path),
            TextFile::read(&Source::Path(path), None),
        ) {
            look_in(
                &uri,
                &Rope::from(file.text()),
                &Document::parse(file.text()),
            );
        }
    }
    found.sort_by_cached_key(|symbol| {
        (
            symbol
                .name
                .to_lowercase()
                .find(&query)
                .unwrap_or(usize::MAX),
            symbol.name.len(),
        )
    });
    found.truncate(MOST_RESULTS);
    found
}

/// Links are not followed, so the search stays inside the workspace.
fn grammar_files(mut folders: Vec<PathBuf>) -> Vec<PathBuf> {
    let (mut files, mut budget) = (Vec::new(), 0..MOST_ENTRIES);
    while let Some(folder) = folders.pop() {
        for (entry, _) in folder
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .zip(&mut budget)
        {
            let (Ok(about), name) = (
                entry.metadata(),
                entry.file_name().to_string_lossy().into_owned(),
            ) else {
                continue;
            };
            if about.is_dir() && !name.starts_with('.') && !SKIPPED_FOLDERS.contains(&name.as_str())
            {
                folders.push(entry.path());
            } else if about.is_file() && name.ends_with(".pcfg") && about.len() <= LARGEST_FILE {
                files.push(entry.path());
            }
        }
    }
    files.sort();
    files.dedup();
    files
}
