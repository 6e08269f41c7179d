//! The format against NLTK's own reader.

use grammar_dsl::{Grammar, GrammarBuilder, Symbol, format_text};
use serde_json::{Value, json};

use crate::support::Sandbox;

const READ_WITH_NLTK: &str = "
import json, nltk
for text in json.load(open('texts.json')):
    grammar = nltk.PCFG.fromstring(text)
    spell = lambda symbol: \"'\" + symbol + \"'\" if isinstance(symbol, str) else symbol.symbol()
    rules = [[rule.lhs().symbol(), [spell(symbol) for symbol in rule.rhs()], '%.9e' % rule.prob()] for rule in grammar.productions()]
    print(json.dumps([grammar.start().symbol(), rules]))
";

fn meaning(grammar: &Grammar) -> Value {
    let rules = grammar.rules().iter().map(|rule| {
        json!([
            grammar.name(rule.lhs),
            grammar.rhs_fields(&rule.rhs),
            format!("{:.9e}", rule.weight)
        ])
    });
    json!([grammar.name(grammar.start()), rules.collect::<Vec<_>>()])
}

fn read_with_nltk(texts: &[String]) -> Vec<Value> {
    let sandbox = Sandbox::new();
    sandbox.write("texts.json", json!(texts).to_string());
    let mut read = sandbox.python(READ_WITH_NLTK).exits(0).json();
    for rule in read
        .iter_mut()
        .flat_map(|grammar| grammar[1].as_array_mut().unwrap())
    {
        rule[2] = json!(format!(
            "{:.9e}",
            rule[2].as_str().unwrap().parse::<f64>().unwrap()
        ));
    }
    read
}

#[test_with::env(PCFG_PYTHON)]
#[test]
fn what_nltk_reads_means_the_same_here_before_and_after_formatting() {
    let texts = [
        "S -> NP VP[1.0]\n\n  # comment \\\nNP -> [.5]'a'\"b's\"|[0.5]\nVP -> 'x' \\\n 'y' [1.]",
        "A -> 'a' [1.0]\n%   start B\nB -> A A [0.333] | 'b' [0.333]\nB -> 'c' [0.333]",
        "S/N^<V>-1 -> A->B 1_é猫 [1.0]\nA->B -> '#' '\\' '|' '->' '[1]' [1]\n1_é猫 -> 'New \\\n  York' ε [1.0]\nε -> ' ' [1.0]",
        "S\u{a0}->\u{2003}'a'\u{c}[1.0]\r\n",
    ];
    let texts: Vec<String> = texts
        .into_iter()
        .flat_map(|text| [text.to_owned(), format_text(text)])
        .collect();
    let theirs = read_with_nltk(&texts);
    let ours: Vec<Value> = texts
        .iter()
        .map(|text| meaning(&text.parse().unwrap()))
        .collect();
    assert_eq!(ours, theirs);
    assert!(ours.chunks(2).all(|pair| pair[0] == pair[1]));
}

#[test_with::env(PCFG_PYTHON)]
#[test]
fn nltk_reads_what_the_writer_writes() {
    let mut builder = GrammarBuilder::new();
    let start = builder.nonterminal("S");
    let tokens = [
        "o'clock",
        "\"",
        "\\",
        "#",
        "|",
        "->",
        "[1]",
        "(",
        "S",
        "PRP$",
        "-LRB-",
        "संज्ञा",
        "ε",
        "x²",
    ];
    let classes = tokens.map(|token| {
        builder.nonterminal(&format!("{token}{}", if token == "S" { "'" } else { "" }))
    });
    classes
        .iter()
        .for_each(|&class| _ = builder.add_rule(start, [class.into(), class.into()], 1.0 / 14.0));
    for (class, token) in classes.into_iter().zip(tokens) {
        let word = Symbol::from(builder.terminal(token));
        builder.add_rule(class, [word], 1.0);
        builder.add_rule(class, [], 2e-25);
    }
    let grammar = builder.build(start).with_nltk_names();
    let theirs = read_with_nltk(&[grammar.to_string()]);
    assert_eq!(theirs, [meaning(&grammar)]);
}
