//! The tags of an utterance, from its `%mor` tier.

use super::speech::is_punctuation;
use crate::corpus::prepare::split;

/// The tier's items for punctuation that is no word of the utterance, or needs no item.
const SEPARATORS: [&str; 5] = ["cm", "beg", "end", "bq", "eq"];

/// One tag for each word. Punctuation is its own tag. Fails with the cause.
pub(super) fn tags(tier: Option<&str>, words: &[String]) -> Result<Vec<String>, String> {
    let tier = tier.ok_or("the utterance has no `%mor` tier to take tags from")?;
    let mut found = split(tier)
        .filter_map(tag_of)
        .filter(|tag| !SEPARATORS.contains(&tag.as_str()) && !tag.starts_with('0'));
    let tag_for = |word: &String| {
        if is_punctuation(word) {
            Some(word.clone())
        } else {
            found.next()
        }
    };
    let tags: Option<Vec<String>> = words.iter().map(tag_for).collect();
    match tags {
        Some(tags) if found.next().is_none() => Ok(tags),
        _ => Err("the `%mor` tier does not have one item for each word".to_owned()),
    }
}

/// `n|duck-PL` has the tag `n`, `un#v|tie` has `v`, and `pro|it~cop|be` has `pro~cop`.
fn tag_of(item: &str) -> Option<String> {
    let mut tags = Vec::new();
    for part in item.split(['~', '$']) {
        let (tag, _) = part.split_once('|')?;
        tags.push(tag.rsplit('#').next()?);
    }
    Some(tags.join("~"))
}
