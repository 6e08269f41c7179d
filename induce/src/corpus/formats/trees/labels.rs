//! The labels of a tree's nodes, and the tags of its words.

use crate::corpus::labelled_tree::Step;

const FUNCTION_TAGS: [&str; 26] = [
    "ADV", "BNF", "CLF", "CLR", "DIR", "DTV", "ETC", "EXT", "HLN", "IMP", "LGS", "LOC", "MNR",
    "NOM", "OBJ", "PRD", "PRP", "PUT", "SBJ", "SEZ", "SUBJ", "TMP", "TPC", "TTL", "UNF", "VOC",
];
/// The historical corpora have these too. Their types of clause, as in `IP-MAT` and `CP-REL`, stay.
const HISTORICAL_FUNCTION_TAGS: [&str; 12] = [
    "OB1", "OB2", "OB3", "ADT", "COM", "LFD", "MSR", "POS", "PRN", "RSP", "SPE", "SPR",
];

/// `NP-SBJ-1` and `NP=2` are `NP`. Other hyphens, as in `NP-sg` or `-LRB-`, are part of the name.
pub(super) fn without_function_tags(mut label: &str, is_historical: bool) -> &str {
    while let Some((rest, last)) = label.rsplit_once(['-', '=']) {
        let is_function = FUNCTION_TAGS.contains(&last)
            || (is_historical && HISTORICAL_FUNCTION_TAGS.contains(&last));
        if rest.is_empty() || !(is_function || last.parse::<u32>().is_ok()) {
            break;
        }
        label = rest;
    }
    label
}

/// Drops an outer bracket that has no label and one child. Others without a label are `ROOT` or `X`.
pub(super) fn name_unlabelled(mut steps: Vec<Step>) -> Vec<Step> {
    let is_wrapped =
        matches!(steps.as_slice(), [Step::Open(label), Step::Open(_), ..] if label.is_empty());
    if is_wrapped && children_of_root(&steps) == 1 {
        steps.pop();
        steps.remove(0);
    }
    for (position, step) in steps.iter_mut().enumerate() {
        if matches!(step, Step::Open(label) if label.is_empty()) {
            *step = Step::Open(if position == 0 { "ROOT" } else { "X" }.into());
        }
    }
    steps
}

fn children_of_root(steps: &[Step]) -> usize {
    let mut children = 0;
    let mut depth = 0;
    for step in steps {
        if depth == 1 && *step != Step::Close {
            children += 1;
        }
        match step {
            Step::Open(_) => depth += 1,
            Step::Word => {}
            Step::Close => depth -= 1,
        }
    }
    children
}

/// The label over each word that is its node's only child, and otherwise an empty tag.
pub(super) fn tags_of(steps: &[Step]) -> Vec<String> {
    let tag = |run: &[Step]| match run {
        [Step::Open(label), Step::Word, Step::Close] => Some(label.to_string()),
        [_, Step::Word, _] => Some(String::new()),
        _ => None,
    };
    steps.windows(3).filter_map(tag).collect()
}
