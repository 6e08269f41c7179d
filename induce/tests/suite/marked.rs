//! Corpora with slots and partial brackets.

use grammar_dsl::Grammar;
use pcfg_induce::corpus::{Corpus, CorpusFormat, CorpusOptions, CorpusReader, Mark};
use pcfg_induce::eval::SlotScores;

fn read(text: &str, change: fn(&mut CorpusOptions)) -> Result<Corpus, String> {
    let mut options = CorpusOptions::default();
    change(&mut options);
    CorpusReader::from_bytes("c", text.into(), &options)
        .and_then(Corpus::from_reader)
        .map_err(|error| error.to_string())
}

fn detected(_: &mut CorpusOptions) {}

fn forced(options: &mut CorpusOptions) {
    options.corpus_format = Some(CorpusFormat::Marked);
}

/// Each sentence's words, and then the name and the words of each mark, after a `|`.
fn shown(corpus: &Corpus) -> Vec<String> {
    let line = |index: usize| {
        let words = corpus.words(corpus.sentence(index));
        let mark = |mark: &Mark| {
            format!(
                " | {}: {}",
                mark.name.as_deref().unwrap_or("_"),
                words[mark.start..mark.end].join(" ")
            )
        };
        words.join(" ") + &corpus.marks(index).iter().map(mark).collect::<String>()
    };
    (0..corpus.len()).map(line).collect()
}

#[track_caller]
fn check(text: &str, change: fn(&mut CorpusOptions), expected: &[&str]) {
    assert_eq!(shown(&read(text, change).unwrap()), expected);
}

#[test]
fn slots_and_brackets_nest() {
    check(
        "fly [to [new york](city)] now",
        detected,
        &["fly to new york now | _: to new york | city: new york"],
    );
    check(
        "[the red block] fell\nit fell",
        detected,
        &["the red block fell | _: the red block", "it fell"],
    );
    check(
        "[[ohio](state)](place)",
        detected,
        &["ohio | place: ohio | state: ohio"],
    );
    check("[ a b ] \\[c\\]", forced, &["a b [c] | _: a b"]);
    assert_eq!(
        shown(&Corpus::from_marked_text("a [b]").unwrap()),
        ["a b | _: b"]
    );
}

#[test]
fn marks_follow_their_words_through_preparation() {
    let text = "Oh, [St. Paul](City)! [?](sign)";
    check(
        text,
        detected,
        &["Oh, St. Paul! ? | City: St. Paul! | sign: ?"],
    );
    check(
        text,
        |options| options.lowercase = true,
        &["oh, st. paul! ? | City: st. paul! | sign: ?"],
    );
    check(
        text,
        |options| options.split_punctuation = true,
        &["Oh , St . Paul ! ? | City: St . Paul | sign: ?"],
    );
    check(
        text,
        |options| options.drop_punctuation = true,
        &["Oh St Paul | City: St Paul"],
    );
    check(
        "a [e\u{301} b](x), c",
        |options| options.chars = true,
        &["a ␣ é ␣ b , ␣ c | x: é ␣ b"],
    );
    check(
        "去[北京](city)吧",
        |options| options.chars = true,
        &["去 北 京 吧 | city: 北 京"],
    );
    let bare_characters = |options: &mut CorpusOptions| {
        options.chars = true;
        options.drop_punctuation = true;
    };
    check(
        "a [- bc -](x) d",
        bare_characters,
        &["a ␣ b c ␣ d | x: b c"],
    );
}

#[test]
fn marks_that_share_a_token_do_not_cross() {
    check("[a b](x)-[c d](y)", detected, &["a b-c d | x: a b-c"]);
    check("[a](x)-[c d](y)", detected, &["a-c d | y: a-c d | x: a-c"]);
}

#[test]
fn each_repeat_of_a_counted_sentence_has_its_marks() {
    let expected = ["to rome | city: rome", "to rome | city: rome", "stay"];
    for change in [detected, forced] {
        check("2\tto [rome](city)\n0\t[no](x)\n1\tstay", change, &expected);
    }
    let counted = |options: &mut CorpusOptions| options.corpus_format = Some(CorpusFormat::Counted);
    check("2 to [rome](city)\n1 stay", counted, &expected);
    let by_column = |options: &mut CorpusOptions| options.count_column = Some("n".to_owned());
    check("text,n\nto [rome](city),2\nstay,1", by_column, &expected);
    check(
        "{\"text\": \"to [rome](city)\", \"n\": 2}\n{\"text\": \"stay\", \"n\": 1}",
        by_column,
        &expected,
    );
}

#[test]
fn one_slot_is_enough_wherever_it_stands() {
    for before in [100, 2000] {
        let corpus = read(
            &("stay here\n".repeat(before) + "to [rome](city)\n[go on] now"),
            detected,
        )
        .unwrap();
        assert_eq!(
            shown(&corpus)[before - 1..],
            ["stay here", "to rome | city: rome", "go on now | _: go on"]
        );
    }
}

#[test]
fn other_brackets_are_text() {
    let as_plain = |options: &mut CorpusOptions| options.corpus_format = Some(CorpusFormat::Plain);
    let plain_characters = |options: &mut CorpusOptions| {
        options.corpus_format = Some(CorpusFormat::Plain);
        options.chars = true;
    };
    for text in [
        "a [ b ] c",
        "[]",
        "[[1, 2], [true, null]]",
        "[\"a b\"]",
        "x [true, false]",
        "(let [x y] x)",
        "[add x [mul y z]]",
        "handlers[kind](event)",
        "a[i + j] * b",
        "[()]([])",
        "[a](b)\n([a]b)\n[[b]a]",
        "[INFO] started",
        "as shown [12]",
        "see [this](https://example.org/a)",
        "a [b c",
    ] {
        assert_eq!(
            shown(&read(text, detected).unwrap()),
            shown(&read(text, as_plain).unwrap())
        );
        let characters = read(text, |options| options.chars = true).unwrap();
        assert_eq!(
            shown(&characters),
            shown(&read(text, plain_characters).unwrap())
        );
    }
    check("to [rome](city)", as_plain, &["to [rome](city)"]);
}

#[test]
fn weak_evidence_gives_a_note() {
    let prose = read(
        &("it fell\n".repeat(30) + "it fell [emphasis added]"),
        detected,
    )
    .unwrap();
    let characters = read("set x [get y]", |options| options.chars = true).unwrap();
    for corpus in [prose, characters] {
        assert!(
            !corpus.has_marks()
                && corpus.summary().notes[0].contains("`corpus_format` to `marked`")
        );
    }
}

#[test]
fn a_broken_mark_is_an_error_with_its_line_and_cause() {
    for (line, cause) in [
        ("to [new york", "the `[` in `[new` is never closed"),
        ("to york](city)", "the `]` in `york](city)` closes no mark"),
        (
            "to [](city)",
            "the mark that ends in `[](city)` has no words",
        ),
        ("to [rome]()", "the slot's name in `[rome]()` is empty"),
        (
            "to [rome](big city)",
            "the slot's name in `[rome](big` needs a `)`",
        ),
    ] {
        let error = read(&format!("to [rome](city)\n\n{line}"), detected).unwrap_err();
        assert!(error.starts_with(&format!("c:3: {cause}")), "{error}");
    }
}

#[test]
fn deep_nesting_is_read() {
    let text = "[".repeat(100_000) + "a" + &"](x)".repeat(100_000);
    assert_eq!(read(&text, detected).unwrap().marks(0).len(), 100_000);
}

#[test]
fn a_slot_counts_if_the_best_tree_has_its_span() {
    let grammar: Grammar = "S -> X 'c' [0.9] | 'a' Y [0.1]\nX -> 'a' 'b'\nY -> 'b' 'c'"
        .parse()
        .unwrap();
    let text = "[a b](hit) [c](short)\na [b c](miss)\n[a b c](whole)\n[a b](unparsed) d\n[a b] c";
    let scores = SlotScores::of(&grammar, &Corpus::from_marked_text(text).unwrap()).unwrap();
    assert_eq!(
        (scores.as_phrases(), scores.as_phrases_of_parsed()),
        (Some(0.5), Some(2.0 / 3.0))
    );
    assert_eq!(
        SlotScores::of(&grammar, &Corpus::from_text("a b c"))
            .unwrap()
            .as_phrases(),
        None
    );
}
