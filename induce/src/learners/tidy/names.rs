//! Names each nonterminal after what it yields: `Texas/ohio` for a choice of words, and
//! `Capital_of_texas` for a phrase.

use grammar_dsl::expectation::Expectations;
use grammar_dsl::{Grammar, NonterminalId, Sampler, TerminalId};
use rustc_hash::FxHashSet;

const LETTERS_OF_A_WORD: usize = 12;
const YIELDS_TRIED: usize = 6;

pub(super) fn named_after_yields(grammar: &Grammar) -> Grammar {
    let (sampler, expectations) = (Sampler::new(grammar), Expectations::of(grammar));
    let mut names = vec!["S".to_owned(); grammar.nonterminals().len()];
    let mut taken: FxHashSet<String> = names.iter().cloned().collect();
    // Short phrases choose first: a long one has more words to be told apart by.
    let mut ids: Vec<NonterminalId> = grammar.nonterminals().filter(|&id| id != grammar.start()).collect();
    ids.sort_by(|&a, &b| expectations.length(a).total_cmp(&expectations.length(b)));
    for id in ids {
        let candidates = candidates(grammar, &expectations, &sampler.typical_yields(id, YIELDS_TRIED));
        let name = candidates.iter().find(|&name| !taken.contains(name)).or(candidates.first());
        names[id.index()] = name.map_or("Phrase", String::as_str).to_owned();
        taken.insert(names[id.index()].clone());
    }
    grammar.renamed(|id| names[id.index()].clone()).with_nltk_names()
}

/// Names for these yields, the best first.
fn candidates(grammar: &Grammar, expectations: &Expectations, yields: &[Vec<TerminalId>]) -> Vec<String> {
    let spelled = |words: &[TerminalId], joint: &str| {
        let shortened = words.iter().map(|&word| grammar.word(word).chars().take(LETTERS_OF_A_WORD).collect());
        capitalized(&shortened.collect::<Vec<String>>().join(joint))
    };
    let choice: Vec<TerminalId> = yields.iter().take_while(|words| words.len() == 1).map(|words| words[0]).collect();
    if choice.len() > 1 {
        return (2..=choice.len().min(4)).map(|count| spelled(&choice[..count], "/")).collect();
    }
    let phrases = yields.iter().filter(|words| words.len() > 1 || yields.len() == 1);
    let lengths = phrases.flat_map(|words| (3..=5).map(move |count| (words, count)));
    lengths.map(|(words, count)| spelled(&most_telling(words, count, expectations), "_")).collect()
}

/// The `count` words that are rarest in the language, in their order.
fn most_telling(words: &[TerminalId], count: usize, expectations: &Expectations) -> Vec<TerminalId> {
    let mut positions: Vec<usize> = (0..words.len()).collect();
    positions.sort_by(|&a, &b| expectations.word_count(words[a]).total_cmp(&expectations.word_count(words[b])));
    positions.truncate(count);
    positions.sort_unstable();
    positions.into_iter().map(|position| words[position]).collect()
}

fn capitalized(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().map_or("Empty".to_owned(), |first| first.to_uppercase().chain(characters).collect())
}
