//! Removes the `;` or `.` with which every rule ends, and the empty cells of a spreadsheet.

use super::statements::Statement;
use crate::language::notations::reading::marks::{SQUARE, evident_weight};

pub(super) fn remove(statements: &mut [Statement]) {
    for statement in statements.iter_mut() {
        remove_after_weight(&mut statement.body);
    }
    let mut last_bodies: Vec<&mut String> = statements
        .chunk_by_mut(|_, next| next.head.is_empty())
        .filter_map(|parts| Some(&mut parts.last_mut()?.body))
        .collect();
    for terminator in [';', '.', ','] {
        if !ends_every_rule(terminator, &last_bodies) {
            continue;
        }
        for body in &mut last_bodies {
            let kept = body.strip_suffix(terminator).unwrap_or(body).trim_end();
            body.truncate(kept.len());
        }
    }
}

/// Nothing after a weight is a word.
fn remove_after_weight(body: &mut String) {
    let trimmed = body.trim_end_matches([';', ',', '\t', ' ']);
    let weight = if trimmed.ends_with(']') {
        SQUARE.after(trimmed)
    } else {
        evident_weight(trimmed)
    };
    if weight.is_some() {
        body.truncate(trimmed.len());
    }
}

fn ends_every_rule(terminator: char, bodies: &[&mut String]) -> bool {
    let ended = bodies
        .iter()
        .filter(|body| body.ends_with(terminator))
        .count();
    let are_all_closed = bodies.iter().all(|body| body.ends_with([terminator, ']']));
    let is_list = terminator == ',' && ended >= 2 && ended + 1 == bodies.len();
    // A full stop or a comma may be a word, so it takes three rules, or two without a space.
    let spaced = format!(" {terminator}");
    let is_attached = !bodies.iter().any(|body| body.ends_with(&spaced));
    let is_no_word = terminator == ';' || ended >= 3 || (ended == 2 && is_attached);
    (are_all_closed || is_list) && is_no_word
}
