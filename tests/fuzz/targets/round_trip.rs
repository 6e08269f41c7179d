//! The formatter is idempotent and keeps meaning, and what the writer writes reads back.
#![no_main]

use grammar_dsl::{Document, Grammar, format_text};

fn rules(grammar: &Grammar) -> Vec<String> {
    let mut rules: Vec<String> = grammar.rule_ids().map(|id| grammar.rule_text(id)).collect();
    rules.sort();
    rules
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let formatted = format_text(text);
    assert_eq!(format_text(&formatted), formatted);
    let (before, after) = (Document::parse(text), Document::parse(formatted));
    assert_eq!(before.has_syntax_errors(), after.has_syntax_errors());
    let written = before.grammar().to_string();
    assert_eq!(written, after.grammar().to_string());
    let read_back = Document::parse(written);
    assert!(!read_back.has_syntax_errors());
    assert_eq!(rules(read_back.grammar()), rules(before.grammar()));
});
