//! What `pcfg convert` writes, read by the packages that it is meant for.

use grammar_dsl::chart::Parser;
use grammar_dsl::syntax::spelling::quote_word;
use grammar_dsl::{Grammar, random};
use rand::Rng;
use serde_json::{Value, json};

use crate::support::Sandbox;

const WORDS: [&str; 26] = [
    "o'clock", "5'11\"", "\\", "\\\\", "a\\\"b", "\\n", "\"", "#", "a#b#c", "|", "->", "::=",
    "[1]", "(", "S", "é", "猫", "🦉", "/*", "//", "%", "{x}", "a.b:c", "&lt;", "$", "1",
];

/// Names that clash, or are keywords, once they are spelled in another tool's alphabet.
fn awkward_grammar(words: &[&str]) -> String {
    let words: Vec<String> = words.iter().map(|word| quote_word(word)).collect();
    format!(
        "# A \"comment\" \\\nroot -> <PRP$> start\nstart -> origin\norigin -> NP | np | Np1 | 猫\nNP -> 'x'\nnp -> 'y'\n\
         Np1 -> 'z'\n猫 -> 'w'\n<PRP$> -> {}",
        words.join(" | ")
    )
}

/// Mostly left recursion of every kind: direct, mutual, through unary cycles, and behind empty rules.
fn random_grammar(seed: u64) -> String {
    let mut rng = random::seeded(seed);
    let symbols = ["S", "A", "B", "S", "A", "B", "'a'", "'ab'"];
    let mut rule = |lhs| {
        let mut alternative = |lengths: &[usize], from: usize| {
            let length = lengths[rng.random_range(0..lengths.len())];
            (0..length)
                .map(|_| symbols[rng.random_range(from..symbols.len())])
                .collect::<Vec<_>>()
                .join(" ")
        };
        let (first, second) = (alternative(&[1, 2, 2, 3], 0), alternative(&[1, 2], 0));
        format!(
            "{lhs} -> {first} | {second} | {}\n",
            alternative(&[0, 1, 1, 2, 2], 6)
        )
    };
    ["S", "A", "B"].map(&mut rule).concat()
}

/// For each grammar, its text in `format`, and strings with the verdict of our own parser.
fn cases(sandbox: &Sandbox, format: &str) -> Value {
    let short = (0..=3).flat_map(|length| {
        (0..1 << length)
            .map(move |bits| (0..length).map(|at| ["a", "ab"][bits >> at & 1]).collect())
    });
    let short: Vec<Vec<&str>> = short
        .chain([vec!["aab"], vec!["aa"], vec!["a", "b"]])
        .collect();
    let awkward = WORDS
        .iter()
        .flat_map(|&word| {
            [
                vec![word, "x"],
                vec![word, "w"],
                vec![word],
                vec![word, word],
            ]
        })
        .collect();
    let random = (0..30).map(|seed| (random_grammar(seed), short.clone()));
    let case = |(text, sentences): (String, Vec<Vec<&str>>)| {
        let grammar: Grammar = text.parse().unwrap();
        let parser = Parser::new(&grammar).unwrap();
        let verdicts = sentences
            .iter()
            .map(|words| json!([words.join(" "), parser.log_prob(words).is_ok()]));
        let written = sandbox
            .pcfg_with_input(&["convert", "--to", format], &text)
            .exits(0)
            .stdout;
        json!([written, verdicts.collect::<Vec<_>>()])
    };
    random
        .chain([(awkward_grammar(&WORDS), awkward)])
        .map(case)
        .collect()
}

/// `reader` defines `load(text)`, which gives a function that says whether it accepts a string.
fn check_accepts_the_same(format: &str, reader: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("cases.json", cases(&sandbox, format).to_string());
    let script = format!(
        "{reader}
import json
seen = set()
for text, verdicts in json.load(open('cases.json')):
    accepts = load(text)
    for sentence, verdict in verdicts:
        assert accepts(sentence) == verdict or (verdict and getattr(accepts, 'may_refuse', False)), (text, sentence, verdict)
        seen.add(verdict)
assert len(seen) == 2"
    );
    sandbox.python(&script).exits(0);
}

#[test_with::env(PCFG_PYTHON)]
#[test]
fn lark_accepts_the_same_sentences() {
    let reader = "
import lark
def load(text):
    parser = lark.Lark(text, ambiguity='forest')
    def accepts(sentence):
        try:
            return parser.parse(sentence) is not None
        except lark.UnexpectedInput:
            return False
    return accepts";
    check_accepts_the_same("lark", reader);
}

/// Like llama.cpp, this reader works top-down, so left recursion would overflow its stack.
#[test_with::env(PCFG_PYTHON)]
#[test]
fn gbnf_accepts_the_same_sentences() {
    let reader = "
import gbnf
def load(text):
    start = gbnf.GBNF(text)
    def accepts(sentence):
        try:
            return any(type(rule).__name__ == 'RuleEnd' for rule in start.add(sentence))
        except gbnf.InputParseError:
            return False
    return accepts";
    check_accepts_the_same("gbnf", reader);
}

/// Its converter makes one greedy token of each rule that has finitely many sentences, so it may refuse a
/// sentence in which one such phrase is the beginning of another. The awkward grammar has none.
#[test_with::env(PCFG_PYTHON)]
#[test]
fn llguidance_accepts_only_sentences() {
    let reader = "
import llguidance
class Bytes:
    eos_token_id, bos_token_id, special_token_ids = 256, None, [256]
    tokens = [bytes([byte]) for byte in range(256)] + [b'<end>']
    def __call__(self, text):
        return list(text if isinstance(text, bytes) else text.encode())
tokenizer = llguidance.LLTokenizer(llguidance.TokenizerWrapper(Bytes()))
def load(text):
    grammar = llguidance.grammar_from('gbnf', text)
    assert llguidance.LLMatcher.validate_grammar(grammar) == '', text
    def accepts(sentence):
        matcher = llguidance.LLMatcher(tokenizer, grammar, log_level=0)
        return matcher.consume_tokens(list(sentence.encode())) and matcher.is_accepting()
    accepts.may_refuse = 'prp-dollar' not in text
    return accepts";
    check_accepts_the_same("gbnf", reader);
}

fn converted(text: &str, format: &str) -> Sandbox {
    let sandbox = Sandbox::with_grammar(text);
    sandbox
        .pcfg(&["convert", "g.pcfg", "--to", format, "-o", "out"])
        .exits(0);
    sandbox.write("words.json", json!(WORDS).to_string());
    sandbox
}

#[test_with::env(PCFG_PYTHON)]
#[test]
fn tracery_generates_the_same_sentences_about_as_often() {
    let script = "
import collections, json, random, tracery
random.seed(1)
grammar = tracery.Grammar(json.load(open('out')))
counts = collections.Counter(grammar.flatten('#origin#') for _ in range(5000))
assert not grammar.errors, grammar.errors
";
    let all = "assert set(counts) == {word + ' ' + last for word in json.load(open('words.json')) for last in 'xyzw'}, counts";
    converted(&awkward_grammar(&WORDS), "tracery")
        .python(&format!("{script}{all}"))
        .exits(0);
    let shares = "
expected = {'': 0.1, 'go': 0.9 * 0.3, 'go now': 0.9 * 0.7}
assert set(counts) == set(expected) and all(abs(counts[key] / 5000 - share) < 0.025 for key, share in expected.items()), counts";
    let text = "S -> Gap 'go' Adv [0.9] | ''\nAdv -> 'now' [0.7] | ''\nGap -> ''";
    converted(text, "tracery")
        .python(&format!("{script}{shares}"))
        .exits(0);
}

#[test_with::env(PCFG_PYTHON)]
#[test]
fn nltk_parses_with_it_and_what_it_prints_reads_back() {
    let words: Vec<&str> = WORDS.into_iter().filter(|word| *word != "5'11\"").collect();
    let sandbox = converted(&awkward_grammar(&words), "nltk");
    let script = "
import json, nltk
grammar = nltk.PCFG.fromstring(open('out').read())
for word in set(json.load(open('words.json'))) - {'5\\'11\"'}:
    tree, = nltk.ViterbiParser(grammar).parse([word, 'w'])
    assert abs(tree.prob() - 1 / 25 / 4) < 1e-12
print(grammar, file=open('printed', 'w'))
print(grammar.productions(), file=open('listed', 'w'))";
    sandbox.python(script).exits(0);
    let rules = |file| {
        sandbox
            .pcfg(&["convert", file, "--to", "json"])
            .exits(0)
            .stdout
    };
    assert_eq!(
        [rules("printed"), rules("listed")],
        [rules("out"), rules("out")]
    );
}

#[test_with::env(PCFG_PYTHON)]
#[test]
fn json_follows_its_schema() {
    let sandbox = converted(&awkward_grammar(&WORDS), "json");
    sandbox
        .pcfg(&["convert", "--schema", "-o", "schema"])
        .exits(0);
    let script = "
import json, jsonschema
schema, grammar = json.load(open('schema')), json.load(open('out'))
jsonschema.validate(grammar, schema)
assert [rule['rhs'][0]['terminal'] for rule in grammar['rules'] if rule['lhs'] == 'PRP$'] == json.load(open('words.json'))
grammar['rules'][0]['rhs'][0]['terminal'] = 'both kinds'
assert not jsonschema.Draft202012Validator(schema).is_valid(grammar)";
    sandbox.python(script).exits(0);
}

#[test_with::env(PCFG_PYTHON)]
#[test]
fn dot_has_a_node_for_each_name_and_words_stay_text() {
    let script = r#"
import html, re, pydot
graph, = pydot.graph_from_dot_file('out', encoding='utf-8')
labels = [node.get('label') for node in graph.get_nodes() if node.get('label')]
assert (len(labels), len(graph.get_edges())) == (8, 7)
shown = html.unescape(re.sub(r'\\(.)', r'\1', ''.join(labels)))
assert all("'" + word + "'" in shown for word in ['\\', 'a\\"b', '\\n', '"', '->', '&lt;', '{x}']), shown"#;
    let words = ["\\", "a\\\"b", "\\n", "\"", "->", "&lt;", "{x}"];
    converted(&awkward_grammar(&words), "dot")
        .python(script)
        .exits(0);
}
