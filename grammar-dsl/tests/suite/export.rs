//! Grammars for other tools. Their real readers are in tests/e2e/readers.rs.

use grammar_dsl::formats::{ExportError, ImportOptions, OutputFormat, export, import};
use grammar_dsl::{Document, Grammar};

use crate::support::{
    all_sentences, assert_close, assert_same_probabilities, grammar, random_grammar,
    slow_probability,
};

fn there_and_back(original: &Grammar, format: OutputFormat) -> Grammar {
    grammar(
        &import(
            &export(original, format).unwrap().text,
            &ImportOptions::default(),
        )
        .unwrap()
        .text,
    )
}

#[test]
fn formats_with_weights_keep_each_sentences_probability() {
    for original in (0..60).map(random_grammar) {
        assert_same_probabilities(&original, &there_and_back(&original, OutputFormat::Nltk), 3);
        assert_same_probabilities(&original, &there_and_back(&original, OutputFormat::Json), 3);
        let nonempty = 1.0 - slow_probability(&original, &[]);
        for format in [
            OutputFormat::Clark,
            OutputFormat::Johnson,
            OutputFormat::Eisner,
        ] {
            let read = there_and_back(&original, format);
            for words in &all_sentences(3)[1..] {
                assert_close(
                    slow_probability(&read, words) * nonempty,
                    slow_probability(&original, words),
                    1e-9,
                );
            }
        }
    }
}

#[test]
fn awkward_words_stay_words_without_quotes() {
    let words = [
        "o'clock", "5'11\"", "\\", "|", "->", "-->", "[1]", "(", "A", "0.5", "%", ";", "é", "//",
    ];
    let alternatives: Vec<String> = words
        .iter()
        .map(|word| format!("`{}`", word.replace('\\', "\\\\")))
        .collect();
    let original = grammar(&format!(
        "<1 st> -> A 'A' | S\nS -> 'x'\nA -> {}",
        alternatives.join(" | ")
    ));
    for format in [
        OutputFormat::Clark,
        OutputFormat::Johnson,
        OutputFormat::Eisner,
        OutputFormat::Json,
    ] {
        let read = there_and_back(&original, format);
        for word in words {
            assert_close(
                slow_probability(&read, &[word, "A"]),
                0.5 / words.len() as f64,
                1e-9,
            );
        }
        assert_close(slow_probability(&read, &["x"]), 0.5, 1e-9);
    }
}

#[test]
fn each_loss_is_named() {
    for (text, format, said) in [
        (
            "S -> 'a' | ''",
            OutputFormat::Clark,
            "the empty sentence is lost; the others share its probability of 0.5",
        ),
        (
            "S -> 'S'",
            OutputFormat::Clark,
            "the word 'S' would be the start symbol",
        ),
        (
            "S -> 'New York'",
            OutputFormat::Johnson,
            "split at white space: 'New York'",
        ),
        (
            "S -> A B A_B\nA -> 'a'\nB -> 'b'\nA_B -> 'c'",
            OutputFormat::Johnson,
            "all rules are made binary",
        ),
        ("S -> 'C#'", OutputFormat::Eisner, "-HASH- in 'C#'"),
        (
            "S -> 'a' [0.5]",
            OutputFormat::Eisner,
            "readers of this format will scale them",
        ),
        (
            "S -> 'a' [0.5]",
            OutputFormat::Nltk,
            "those of S are scaled",
        ),
        ("<PRP$> -> 'a'", OutputFormat::Nltk, "<PRP$> to PRP_DOLLAR"),
        (
            "S -> 'a' [1] | 'b' [0] | Missing [0]",
            OutputFormat::Lark,
            "left out: 2 rules",
        ),
        ("S -> 'a'", OutputFormat::Lark, "no weights"),
        (
            "S -> S 'a' | 'a'",
            OutputFormat::Gbnf,
            "left recursion is removed",
        ),
        (
            "S -> 'a' [0.999] | 'b'",
            OutputFormat::Tracery,
            "off by up to 0.0089",
        ),
        (
            "#@accept a\nS -> 'a' # c",
            OutputFormat::Json,
            "comments and pragmas are left out",
        ),
    ] {
        let notes = Document::parse(text).export(format).unwrap().notes;
        assert!(
            notes.iter().any(|note| note.contains(said)),
            "{text}\n{notes:?}"
        );
    }
    assert!(matches!(
        export(&grammar("S -> `5'11\"`"), OutputFormat::Nltk),
        Err(ExportError::Word { .. })
    ));
    assert_eq!(
        export(&grammar("S -> ''"), OutputFormat::Eisner),
        Err(ExportError::OnlyEmpty)
    );
}

#[test]
fn comments_and_pragmas_carry_over_to_nltk() {
    let text = "# top\n#@weights count\n#@accept a\nS -> A [2]\n# below\nA -> 'a'  # beside\n";
    let expected =
        "# top\n#@accept a\n%start S\n\nS -> A [1.0]\n\n# below\n# beside\nA -> 'a' [1.0]\n";
    assert_eq!(
        Document::parse(text)
            .export(OutputFormat::Nltk)
            .unwrap()
            .text,
        expected
    );
}
