//! Lets a sentence with several new words parse. One new rule cannot place them all, so each is offered to the classes
//! that take in new members most readily.

use std::cmp::Reverse;

use super::prices::OwnUses;
use crate::learners::auto::model::{Model, Nonterminal, Rule, RuleId, Symbol};

/// A new word is offered to the largest so many classes, of those with at least so many members.
const OFFERED_CLASSES: usize = 5;
const LEAST_MEMBERS: usize = 3;
/// A run of up to so many new words is also offered as one member, such as a name.
const LONGEST_RUN: usize = 4;

/// Lists rules that would put the new words in classes, and returns them for the caller to unlist.
pub(super) fn list_rules_for(
    words: &[Symbol],
    own: &OwnUses,
    model: &mut Model<'_>,
) -> Vec<RuleId> {
    let members = new_members(words, own, model);
    if members.len() < 2 {
        return Vec::new();
    }
    let mut listed = Vec::new();
    for class in largest_classes(model) {
        for &member in &members {
            let rule = model.book.intern(Rule::new(class, member));
            if !model.book.rules_with_rhs(member).contains(&rule) {
                model.book.list(rule);
                listed.push(rule);
            }
        }
    }
    model.work += 10 * listed.len() as u64;
    listed
}

/// The words that neither another sentence's rules nor the user's have, and the short runs of those.
fn new_members<'w>(words: &'w [Symbol], own: &OwnUses, model: &Model<'_>) -> Vec<&'w [Symbol]> {
    let is_known = |&word: &Symbol| {
        let mut users = model.book.users(word).iter();
        users.any(|&rule| own.uses_by_others(rule, model) > 0 || model.knowledge.is_given(rule))
    };
    let mut members = Vec::new();
    for run in words.split(is_known) {
        members.extend(run.chunks(1));
        if (2..=LONGEST_RUN).contains(&run.len()) {
            members.push(run);
        }
    }
    members
}

fn largest_classes(model: &Model<'_>) -> Vec<Nonterminal> {
    let size = |class: Nonterminal| model.book.lexical_rules(class).len();
    let mut classes: Vec<Nonterminal> = model.book.nonterminals().collect();
    classes.retain(|&class| size(class) >= LEAST_MEMBERS && !model.knowledge.role(class).is_kept);
    classes.sort_by_key(|&class| Reverse(size(class)));
    classes.truncate(OFFERED_CLASSES);
    classes
}
