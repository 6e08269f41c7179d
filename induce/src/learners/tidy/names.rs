//! Names each nonterminal after what it yields: `Texas/ohio` for a choice of words, and
//! `The_largest_city` for a phrase.

use grammar_dsl::{Grammar, NonterminalId, Sampler, TerminalId};

const WORDS_IN_A_NAME: usize = 3;
const LETTERS_OF_A_WORD: usize = 12;

pub(super) fn named_after_yields(grammar: &Grammar) -> Grammar {
    let sampler = Sampler::new(grammar);
    let name = |id: NonterminalId| {
        let yields = sampler.typical_yields(id, 3);
        let spelled = |words: &[TerminalId], joint: &str| {
            let shortened = words
                .iter()
                .take(WORDS_IN_A_NAME)
                .map(|&word| grammar.word(word).chars().take(LETTERS_OF_A_WORD).collect());
            capitalized(&shortened.collect::<Vec<String>>().join(joint))
        };
        match yields.as_slice() {
            _ if id == grammar.start() => "S".to_owned(),
            [first, second, ..] if first.len() == 1 && second.len() == 1 => spelled(&[first[0], second[0]], "/"),
            _ => yields
                .iter()
                .find(|words| words.len() > 1)
                .or(yields.first())
                .map_or("Phrase".to_owned(), |words| spelled(words, "_")),
        }
    };
    grammar.renamed(name).with_nltk_names()
}

fn capitalized(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().map_or("Empty".to_owned(), |first| first.to_uppercase().chain(characters).collect())
}
