//! Corpus formats and preparation.

mod checks;
mod columns;
mod graphs;
mod records;
mod transcripts;
mod treebanks;

use grammar_dsl::{Document, Term};
use pcfg_induce::corpus::{Corpus, CorpusFormat, CorpusOptions, CorpusReader, Sentence};
use pcfg_induce::files::Source;

fn options(change: impl FnOnce(&mut CorpusOptions)) -> CorpusOptions {
    let mut options = CorpusOptions::default();
    change(&mut options);
    options
}

fn read(name: &str, text: &str, options: &CorpusOptions) -> Result<Vec<Sentence>, String> {
    let reader = CorpusReader::from_bytes(name, text.into(), options);
    reader
        .and_then(Iterator::collect)
        .map_err(|error| error.to_string())
}

#[track_caller]
fn check_with(name: &str, text: &str, options: &CorpusOptions, expected: &[&str]) {
    let repeated = |sentence: Sentence| vec![sentence.words.join(" "); sentence.count as usize];
    assert_eq!(
        read(name, text, options)
            .unwrap()
            .into_iter()
            .flat_map(repeated)
            .collect::<Vec<_>>(),
        expected
    );
}

#[track_caller]
fn check(name: &str, text: &str, expected: &[&str]) {
    check_with(name, text, &CorpusOptions::default(), expected);
}

#[track_caller]
fn check_error(name: &str, text: &str, options: &CorpusOptions, expected: &str) {
    let error = read(name, text, options).unwrap_err();
    assert!(error.starts_with(expected), "{error}");
}

/// The summary and its notes, after a reading that succeeds.
#[track_caller]
fn told(name: &str, text: &str, options: &CorpusOptions) -> String {
    let mut reader = CorpusReader::from_bytes(name, text.into(), options).unwrap();
    for sentence in reader.by_ref() {
        sentence.unwrap();
    }
    let summary = reader.summary();
    [summary.to_string(), summary.notes.join("\n")].join("\n")
}

#[track_caller]
fn check_told(name: &str, text: &str, options: &CorpusOptions, expected: &str) {
    let told = told(name, text, options);
    assert!(told.contains(expected), "{told}");
}

fn default() -> CorpusOptions {
    CorpusOptions::default()
}

fn skipping() -> CorpusOptions {
    default().with_skip_broken(true)
}

fn tags() -> CorpusOptions {
    options(|options| options.tags = true)
}

#[test]
fn plain_text_is_split_at_any_space() {
    check(
        "c",
        "\n a\u{a0}b\tc \r\n\r\n\u{feff}cafe\u{301}\r# d",
        &["a b c", "caf\u{e9}", "# d"],
    );
}

#[test]
fn plain_text_is_not_taken_for_anything_else() {
    for line in [
        "and/or 1/2",
        "1/2 3/4",
        "he/she and/or his/her",
        "pick_up put_down",
        "OPEN_FILE CLOSE_FILE",
        "TCP/IP",
        "( a + b )",
        "(a + b)",
        "( ( ) ( ) )",
        "(()())",
        "(add 1 (mul 2 3))",
        "( A + B ) * C",
        "{ a }",
        "{}",
        "3 blind mice",
        "1 2 3 4 5 6 7 8 9 10",
        "text , then more",
    ] {
        check("c", &format!("{line}\n{line}"), &[line, line]);
    }
}

#[test]
fn tagged_text_splits_at_the_last_separator() {
    let text = "Tea/NN and/or/CC 1\\/2/CD //SYM ./.";
    check("c", text, &["Tea and/or 1/2 / ."]);
    check_with("c", text, &tags(), &["NN CC CD SYM ."]);
    check_with("c", "New_York_NNP sleeps_VBZ", &tags(), &["NNP VBZ"]);
    check_with("c", "the/at owl/nn hoots/vbz", &tags(), &["at nn vbz"]);
    check_with(
        "c",
        "a/X b/Y",
        &options(|options| options.corpus_format = Some(CorpusFormat::Plain)),
        &["a/X b/Y"],
    );
}

#[test]
fn a_missing_tag_is_an_error_only_where_tags_are_needed() {
    let text = "a/DT b/NN\n".repeat(10) + "a/DT oops\n";
    assert_eq!(
        read("c", &text, &CorpusOptions::default()).unwrap()[10].words,
        ["a", "oops"]
    );
    check_error("c", &text, &tags(), "c:11: `oops` has no tag");
    check_error(
        "c",
        "a b",
        &tags(),
        "c:1: the option `tags` needs a tagged corpus",
    );
}

const CONLLU: &str = "# text = Vámonos!\n\
    1-2\tVámonos\t_\t_\t_\t_\t_\t_\t_\t_\n1\tVamos\tir\tVERB\tvm\t_\t0\troot\t_\t_\n2\tnos\tyo\tPRON\tpp\t_\t1\tobj\t_\t_\n\
    2.1\tya\t_\tADV\t_\t_\t_\t_\t_\t_\n3\t!\t!\tPUNCT\tf\t_\t1\tpunct\t_\t_\n\n# second\n1\t#\t#\tSYM\t_\t_\t0\troot\t_\t_";

#[test]
fn conllu_skips_comments_ranges_and_empty_nodes() {
    check("c", CONLLU, &["Vamos nos !", "#"]);
    check(
        "c",
        &CONLLU.replace('\t', "  ").replace("\n\n", "\n"),
        &["Vamos nos !", "#"],
    );
    check_with("c", CONLLU, &tags(), &["VERB PRON PUNCT", "SYM"]);
    check_with(
        "c",
        CONLLU,
        &options(|options| (options.tags, options.xpos) = (true, true)),
        &["vm pp f", "SYM"],
    );
    check_error(
        "c",
        &CONLLU.replace("\n3\t", "\n7\t"),
        &tags(),
        "c:6: expected word 3",
    );
}

fn tree_rules(text: &str, options: &CorpusOptions) -> Vec<String> {
    let sentence = read("c", text, options).unwrap().remove(0);
    let spell = |term: &Term| match term {
        Term::Name(name) => name.clone(),
        Term::Word(word) => format!("'{word}'"),
    };
    let rules = sentence.tree.as_ref().unwrap().rules(&sentence.words);
    rules
        .iter()
        .map(|(lhs, rhs)| {
            format!(
                "{lhs} -> {}",
                rhs.iter().map(spell).collect::<Vec<_>>().join(" ")
            )
        })
        .collect()
}

const PENN: &str = "*x* a notice\n( (S (NP-SBJ-1 (-NONE- *))\n     (VP=2 (VB Go)\n (ADVP-DIR (RB home)))\n (. !)) )\n((S (UH Oh)))";

#[test]
fn penn_trees_lose_traces_function_tags_and_the_outer_bracket() {
    check("c", PENN, &["Go home !", "Oh"]);
    assert_eq!(
        tree_rules(PENN, &CorpusOptions::default()),
        [
            "S -> VP .",
            "VP -> VB ADVP",
            "VB -> 'Go'",
            "ADVP -> RB",
            "RB -> 'home'",
            ". -> '!'"
        ]
    );
    let over_tags = options(|options| {
        (
            options.tags,
            options.drop_punctuation,
            options.keep_function_tags,
        ) = (true, true, true)
    });
    assert_eq!(
        tree_rules(PENN, &over_tags),
        ["S -> VP=2", "VP=2 -> 'VB' ADVP-DIR", "ADVP-DIR -> 'RB'"]
    );
}

#[test]
fn trees_may_mix_words_with_phrases_and_have_empty_nodes() {
    let text = "(S (N tea) and (N-sg cake) (Gap))";
    assert_eq!(
        tree_rules(text, &CorpusOptions::default()),
        [
            "S -> N 'and' N-sg Gap",
            "N -> 'tea'",
            "N-sg -> 'cake'",
            "Gap -> "
        ]
    );
    let tree = read("c", text, &CorpusOptions::default())
        .unwrap()
        .remove(0)
        .tree
        .unwrap();
    let spans: Vec<_> = tree
        .constituents()
        .iter()
        .map(|node| (node.label, node.start, node.end))
        .collect();
    assert_eq!(
        spans,
        [("N", 0, 1), ("N-sg", 2, 3), ("Gap", 3, 3), ("S", 0, 3)]
    );
}

#[test]
fn unbalanced_and_bottomless_trees_are_errors() {
    let default = CorpusOptions::default();
    check_error(
        "c",
        "(S (N a))\n(S (N b)\n(S (N c))",
        &default,
        "c:2: the tree that begins here is never closed",
    );
    check_error(
        "c",
        "(S (N a)))",
        &default,
        "c:1: this `)` closes no bracket",
    );
    check(
        "c",
        &format!("{}a{}", "(S ".repeat(50_000), ")".repeat(50_000)),
        &["a"],
    );
    check_error(
        "c",
        &format!("{}a", "(S ".repeat(200_000)),
        &default,
        "c:1: the tree is nested deeper",
    );
}

#[test]
fn tables_are_read_by_column() {
    let column = |name: &str| options(|options| options.column = Some(name.into()));
    check(
        "c.csv",
        "id,Text\n1,\"a, \"\"b\"\"\nc\"\n,\n2,d",
        &["a, \"b\" c", "d"],
    );
    check("c.csv", "sentence\na, b\n\"c, d\"", &["a, b", "c, d"]);
    check(
        "c",
        "id\tsentence\tn\n1\t\"a b\t5\n2\t\"c \"\"d\"\"\"\t6",
        &["\"a b", "c \"d\""],
    );
    check_with(
        "c.txt",
        "sep=;\nMy corpus\n\nid;question\n1;a, b\n",
        &column("question"),
        &["a, b"],
    );
    check_with("c.csv", "x,a b\ny,c", &column("2"), &["a b", "c"]);
    check_with(
        "c.csv",
        "text,n\na,2\nb,1.0",
        &options(|options| options.count_column = Some("n".into())),
        &["a", "a", "b"],
    );
}

#[test]
fn a_table_that_could_be_misread_is_refused() {
    let default = CorpusOptions::default();
    check_error("c.csv", "q,a\nx,y", &default, "c.csv:1: name the column");
    check_error(
        "c.csv",
        "q,a\nx,y",
        &options(|options| options.column = Some("z".into())),
        "c.csv:1: there is no column `z`; there are `q`, `a`",
    );
    check_error(
        "c.csv",
        "id,text\n1,a, b",
        &default,
        "c.csv:2: this row has more cells",
    );
    check_error(
        "c.csv",
        "id,text\n1,\"a\n2,b",
        &default,
        "c.csv:2: a quote opens a cell",
    );
}

#[test]
fn json_lines_hold_strings_or_tokens() {
    check(
        "c",
        "{\"id\": 1, \"text\": \"a b\"}\n\n{\"text\": [\"c\", \"d\"]}",
        &["a b", "c d"],
    );
    check_error(
        "c",
        "{\"text\": \"a\"}\n{\"txt\": \"b\"}",
        &CorpusOptions::default(),
        "c:2: there is no field `text`",
    );
    check_error(
        "c",
        "{\"text\": \"a\"}\n{\"text\": ",
        &CorpusOptions::default(),
        "c:2: expected one JSON object",
    );
}

#[test]
fn counts_repeat_sentences_and_line_numbers_do_not() {
    for text in [
        "2\ta b\n1\tc",
        "2.0\ta b\n1.0\tc",
        "a b\t2\nc\t1",
        "      2 a b\n      1 c",
        "   2 a b\n   1 c",
    ] {
        check("c", text, &["a b", "a b", "c"]);
    }
    check(
        "c",
        "1\ta\n2\tb\n3\tc\n4\td\n5\te",
        &["a", "b", "c", "d", "e"],
    );
    check_with(
        "c",
        "2 a\n1 b",
        &options(|options| options.corpus_format = Some(CorpusFormat::Counted)),
        &["a", "a", "b"],
    );
}

#[test]
fn one_bad_count_does_not_turn_the_others_into_words() {
    check_error(
        "c",
        "2\ta\nn/a\tb\n1\tc",
        &CorpusOptions::default(),
        "c:2: the count `n/a`",
    );
    check_error(
        "c",
        "a\t2\nb\nc\t1",
        &CorpusOptions::default(),
        "c:2: the count `b`",
    );
}

#[test]
fn a_table_may_be_misnamed_and_its_unused_counts_are_noted() {
    check("c.tsv", "id;text\n1;a b", &["a b"]);
    check("c.tsv", "text\na, b", &["a, b"]);
    let mut reader =
        CorpusReader::from_bytes("c.csv", "text,Count\na,3".into(), &CorpusOptions::default())
            .unwrap();
    assert_eq!(reader.by_ref().count(), 1);
    assert_eq!(
        reader.summary().notes,
        [
            "c.csv: each row counts once; the option `count_column` with the value `Count` repeats them"
        ]
    );
}

#[test]
fn tokens_are_prepared() {
    let text = "“Well...” said O'Neil, (3.5)!\n?";
    check_with(
        "c",
        text,
        &options(|options| options.split_punctuation = true),
        &["“ Well ... ” said O'Neil , ( 3.5 ) !", "?"],
    );
    check_with(
        "c",
        text,
        &options(|options| (options.drop_punctuation, options.lowercase) = (true, true)),
        &["well said o'neil 3.5"],
    );
    check_with(
        "c",
        text,
        &options(|options| options.skip_longer = Some(3)),
        &["?"],
    );
    check_with(
        "c",
        "né à",
        &options(|options| options.chars = true),
        &["n é ␣ à"],
    );
    check_with(
        "c",
        "a\n\nb",
        &options(|options| options.line_by_line = true),
        &["a", "", "b"],
    );
}

#[test]
fn a_grammar_asks_for_the_preparation_it_was_made_with() {
    let made_with = options(|options| (options.lowercase, options.chars) = (true, true));
    let document = Document::parse(format!("#@prepare {}\nS -> 'a'", made_with.preparation()));
    check_with(
        "c",
        "Ab\na b",
        &CorpusOptions::default().prepared_for(&document).unwrap(),
        &["a b", "a b"],
    );
    let over_tags = CorpusOptions::default()
        .prepared_for(&Document::parse("#@prepare --tags"))
        .unwrap();
    check_with("c", "DT NN", &over_tags, &["DT NN"]);
    check_with("c", "a/DT b/NN", &over_tags, &["DT NN"]);
    assert!(
        CorpusOptions::default()
            .prepared_for(&Document::parse("#@prepare --loud"))
            .unwrap_err()
            .contains("--loud")
    );
}

#[test]
fn a_folder_is_read_in_order_of_name_and_summed_up() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("b")).unwrap();
    for (name, text) in [
        ("c.txt", "x/NN y/VB"),
        ("b/a.txt", "2\tw"),
        ("README.md", "no"),
        (".hidden", "no"),
        ("d.txt", ""),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let corpus = Corpus::read(
        &[Source::new(folder.path())],
        &options(|options| options.lowercase = true),
    )
    .unwrap();
    assert_eq!(
        corpus
            .sentences()
            .map(|sentence| corpus.words(sentence).join(" "))
            .collect::<Vec<_>>(),
        ["w", "w", "x y"]
    );
    assert_eq!(
        corpus.summary().to_string(),
        "read 3 sentences (4 tokens) from 3 files as sentences with counts and word/TAG, with --lowercase"
    );
    assert!(corpus.summary().notes[0].ends_with("README.md was not read as part of the corpus"));
}

#[test]
fn no_sentences_or_too_many_is_an_error() {
    check_error(
        "c",
        " \n\n",
        &CorpusOptions::default(),
        "c: there are no sentences",
    );
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "99999999999\ta b").unwrap();
    assert!(
        Corpus::read(&[Source::new(&file)], &CorpusOptions::default())
            .unwrap_err()
            .cause
            .contains("limit")
    );
}

#[test]
fn a_tree_without_words_leaves_the_other_trees_alone() {
    let text = "(A (-NONE- *))\n(B (N owls))\n(C (-NONE- *))";
    let options = CorpusOptions::default().with_line_by_line(true);
    let reader = CorpusReader::from_bytes("c", text.into(), &options).unwrap();
    let corpus = Corpus::from_reader(reader).unwrap();
    assert_eq!(corpus.len(), 1);
    assert_eq!(corpus.tree(0).unwrap().root(), "B");
}

#[test]
fn a_counted_corpus_is_the_same_as_one_with_its_repeats_written_out() {
    let counts = options(|options| options.corpus_format = Some(CorpusFormat::Counted));
    let text = "1\ta\n1\tb c\n3\td a\n0\te\n1\ta\n2\tb c\n";
    let reader = CorpusReader::from_bytes("c.txt", text.into(), &counts).unwrap();
    let counted = Corpus::from_reader(reader).unwrap();
    let written = Corpus::from_text("a\nb c\nd a\nd a\nd a\na\nb c\nb c");
    assert!(counted.sentences().eq(written.sentences()));
    assert_eq!(counted.distinct_sentences(), written.distinct_sentences());
    assert_eq!((counted.len(), counted.token_count()), (8, 14));
    let model = |corpus: &Corpus| pcfg_induce::eval::bigram_automaton(corpus).to_string();
    assert_eq!(model(&counted), model(&written));
}
