//! Lays out a nonterminal's alternatives as a railroad diagram.

use grammar_dsl::syntax::spelling::format_number;
use grammar_dsl::{NonterminalId, Span, ide};
use railroad::{
    Choice, Comment, Diagram, Node, NonTerminal, Sequence, SimpleEnd, SimpleStart, Terminal,
};
use serde::Serialize;
use tower_lsp::lsp_types as lsp;

use crate::documents::Snapshot;

const MOST_TRACKS: usize = 30;
const MOST_SYMBOLS: usize = 30;

#[derive(Debug, Serialize)]
pub(super) struct Railroad {
    /// It has no style of its own. An element with `data-link="N"` stands for the text at `links[N]`.
    svg: String,
    links: Vec<lsp::Range>,
}

/// Draws the likeliest alternatives and the one at the caret, which is marked with `data-current`.
pub(super) fn draw(snapshot: &Snapshot, id: NonterminalId, caret: Option<usize>) -> Railroad {
    let mut links = Vec::new();
    let mut link = |span: Option<Span>| {
        links.push(snapshot.range(span.unwrap_or_default()));
        (links.len() - 1).to_string()
    };
    let is_current = |track: &ide::Track| caret.is_some_and(|caret| track.span.touches(caret));
    let mut choice: Vec<Box<dyn Node>> = Vec::new();
    let (mut hidden, mut hidden_probability) = (0, 0.0);
    for (rank, track) in ide::tracks(snapshot.document(), id).iter().enumerate() {
        if rank >= MOST_TRACKS && !is_current(track) {
            (hidden, hidden_probability) = (hidden + 1, hidden_probability + track.probability);
            continue;
        }
        let mut probability = Comment::new(format_number(track.probability, 3));
        probability
            .attr("data-link".to_owned())
            .or_insert(link(Some(track.span)));
        let mut line: Sequence<Box<dyn Node>> = Sequence::new(vec![Box::new(probability)]);
        for symbol in track.symbols.iter().take(MOST_SYMBOLS) {
            // XML has no way to write most control characters.
            let text = symbol.text.replace(
                |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'),
                "\u{fffd}",
            );
            if symbol.is_word {
                let mut node = Terminal::new(text);
                node.attr("data-link".to_owned())
                    .or_insert(link(symbol.span));
                line.push(Box::new(node));
            } else {
                let mut node = NonTerminal::new(text);
                node.attr("data-link".to_owned())
                    .or_insert(link(symbol.span));
                line.push(Box::new(node));
            }
        }
        if track.symbols.len() > MOST_SYMBOLS {
            line.push(Box::new(Comment::new(format!(
                "and {} more symbols",
                track.symbols.len() - MOST_SYMBOLS
            ))));
        }
        if is_current(track) {
            line.attr("data-current".to_owned()).or_default();
        }
        choice.push(Box::new(line));
    }
    if hidden > 0 {
        choice.push(Box::new(Comment::new(format!(
            "{} for {hidden} more",
            format_number(hidden_probability, 3)
        ))));
    } else if choice.is_empty() {
        choice.push(Box::new(Comment::new("no rules".to_owned())));
    }
    let whole: Vec<Box<dyn Node>> = vec![
        Box::new(SimpleStart),
        Box::new(Choice::new(choice)),
        Box::new(SimpleEnd),
    ];
    Railroad {
        svg: Diagram::new(Sequence::new(whole)).to_string(),
        links,
    }
}
