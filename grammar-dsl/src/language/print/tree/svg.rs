//! Draws a tree as SVG.

use std::fmt::Write;

use super::layout::{Placed, place};
use crate::math::Grammar;
use crate::math::Tree;

const CELL_WIDTH: usize = 9;
const LEVEL_HEIGHT: usize = 44;
const MARGIN: usize = 12;
const FONT_SIZE: usize = 14;

impl Tree {
    /// The tree as one `<svg>` element on one line. It takes the colour of the text around it.
    pub fn svg(&self, grammar: &Grammar) -> String {
        let (nodes, columns) = place(self, grammar);
        let x = |node: &Placed| MARGIN + node.centre * CELL_WIDTH + CELL_WIDTH / 2;
        let baseline = |node: &Placed| MARGIN + FONT_SIZE + node.depth * LEVEL_HEIGHT;
        let width = columns * CELL_WIDTH + 2 * MARGIN;
        let height = nodes.iter().map(baseline).max().unwrap_or(0) + MARGIN;

        let mut edges = String::new();
        let mut labels = String::new();
        for node in &nodes {
            for child in node.children.iter().map(|&child| &nodes[child]) {
                let _ = write!(
                    edges,
                    "M{} {}L{} {}",
                    x(node),
                    baseline(node) + 5,
                    x(child),
                    baseline(child) - FONT_SIZE
                );
            }
            let style = if node.is_word {
                r#"font-style="italic""#
            } else {
                r#"font-weight="bold""#
            };
            let _ = write!(
                labels,
                r#"<text x="{}" y="{}" {style}>{}</text>"#,
                x(node),
                baseline(node),
                escaped(&node.text)
            );
        }
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img"><path d="{edges}" fill="none" stroke="currentColor" stroke-opacity="0.6"/><g font-family="monospace" font-size="{FONT_SIZE}" text-anchor="middle" fill="currentColor">{labels}</g></svg>"#
        )
    }
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
