//! Draws a tree with box-drawing characters.

use unicode_width::UnicodeWidthStr;

use super::layout::{Placed, place};
use crate::math::Grammar;
use crate::math::Tree;

/// A drawing takes its width times its depth, so past this many cells the brackets are shown instead.
const LARGEST_DRAWING: usize = 4_000_000;

#[derive(Clone, Default)]
struct Row {
    text: String,
    width: usize,
}

impl Row {
    fn put(&mut self, column: usize, text: &str) {
        self.text
            .extend(std::iter::repeat_n(' ', column.saturating_sub(self.width)));
        self.text.push_str(text);
        self.width = self.width.max(column) + text.width();
    }
}

impl Tree {
    /// The tree for a terminal, root at the top, without a final line ending.
    ///
    /// ```text
    ///    S
    ///  ┌─┴──┐
    ///  N   hoot
    ///  │
    /// owls
    /// ```
    pub fn drawn(&self, grammar: &Grammar) -> String {
        let (nodes, width) = place(self, grammar);
        let depth = nodes.iter().map(|node| node.depth).max().unwrap_or(0);
        if width.saturating_mul(depth) > LARGEST_DRAWING {
            return self.bracketed(grammar);
        }
        let mut rows = vec![Row::default(); 2 * depth + 1];
        for node in &nodes {
            rows[2 * node.depth].put(node.text_start(), &node.text);
            if let Some(&first) = node.children.first() {
                rows[2 * node.depth + 1].put(nodes[first].centre, &branches(node, &nodes));
            }
        }
        rows.into_iter()
            .map(|row| row.text)
            .collect::<Vec<String>>()
            .join("\n")
    }
}

/// The line from the first child's column to the last's.
fn branches(parent: &Placed, nodes: &[Placed]) -> String {
    let columns: Vec<usize> = parent
        .children
        .iter()
        .map(|&child| nodes[child].centre)
        .collect();
    let first = columns[0];
    let last = columns[columns.len() - 1];
    let joint = |column: usize| match (
        column == parent.centre,
        columns.binary_search(&column).is_ok(),
    ) {
        _ if first == last => '│',
        _ if column == first => '┌',
        _ if column == last => '┐',
        (true, true) => '┼',
        (true, false) => '┴',
        (false, true) => '┬',
        (false, false) => '─',
    };
    (first..=last).map(joint).collect()
}
