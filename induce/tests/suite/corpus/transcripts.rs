//! CHAT, and the options that `#@prepare` takes for it and the other formats.

use super::*;

const TALK: &str = "@UTF8\n@Begin\n@Participants:\tCHI Child,\n\tMOT Mother\n\
    *MOT:\tit's a\n\tfrog . \u{15}10_20\u{15}\n%act:\tpoints\n%mor:\tpro|it~cop|be det|a\n\tn|frog .\n\
    *CHI:\tfrog !\n%mor:\tn|frog !\n*FAT:\txxx .\n@End\n";

#[test]
fn only_utterances_are_read_of_the_chosen_speakers() {
    check("c", TALK, &["it's a frog .", "frog !"]);
    check(
        "c",
        &TALK.replace('\t', "    "),
        &["it's a frog .", "frog !"],
    );
    check_with("c", TALK, &default().with_speakers("chi, FAT"), &["frog !"]);
    check_with(
        "c",
        TALK,
        &default().with_skip_speakers("CHI"),
        &["it's a frog ."],
    );
    check_with("c", TALK, &tags(), &["pro~cop det n .", "n !"]);
    check_told(
        "c",
        TALK,
        &default().with_skip_speakers("KID"),
        "no utterance of KID, only of CHI, FAT and MOT",
    );
    check_error(
        "c",
        TALK,
        &default().with_speakers("KID"),
        "c: there are no sentences; c: there is no utterance of KID",
    );
}

#[test]
fn codes_are_no_words() {
    for (utterance, expected) in [
        (
            "<I want> [/] I [//] we want &-um it . [+ IMP]",
            "we want it .",
        ),
        (
            "+< gonna [: going to] go (.) home [= the flat] +...",
            "going to go home .",
        ),
        (
            "(be)cause it 0is a woof@o , no:: &=laughs xxx ?",
            "because it a woof , no ?",
        ),
        (
            "<a <b> [/] c> [//] goed [:: went] [*] ice+cream?",
            "goed ice+cream ?",
        ),
    ] {
        check("c.cha", &format!("*CHI:\t{utterance}"), &[expected]);
    }
}

#[test]
fn a_line_that_is_no_chat_is_an_error() {
    check_error(
        "c",
        &TALK.replace("*CHI:\t", ""),
        &default(),
        "c:10: `frog !` is no header",
    );
    check_error(
        "c",
        &TALK.replace("frog !\n%", "frog [ !\n%"),
        &default(),
        "c:10: a `[`",
    );
    check_error(
        "c",
        &TALK.replace("det|a", ""),
        &tags(),
        "c:5: the `%mor` tier does not have",
    );
}

#[test]
fn a_grammar_records_its_choice_of_sentences() {
    let made_with = skipping()
        .with_speakers("mot, *FAT")
        .with_split_sentences(true);
    let line = made_with.preparation();
    assert_eq!(line, "--speakers MOT,FAT --skip-broken --split-sentences");
    let document = Document::parse(format!("#@prepare {line}"));
    check_with(
        "c",
        TALK,
        &default().prepared_for(&document).unwrap(),
        &["it's a frog ."],
    );
    let overruled = default().with_skip_speakers("MOT").prepared_for(&document);
    check_with("c", TALK, &overruled.unwrap(), &["frog !"]);
}

#[test]
fn a_layout_holds_only_for_the_grammar_s_own_corpus() {
    let document = Document::parse("#@prepare --corpus-format=csv --column 'my text' --lowercase");
    let own = CorpusOptions::for_corpus_of(&document).unwrap();
    check_with("c", "id,my text\n1,Go home", &own, &["go home"]);
    check_with(
        "c",
        "Go home",
        &default().prepared_for(&document).unwrap(),
        &["go home"],
    );
    for (line, cause) in [
        ("--column", "needs a value"),
        ("--corpus-format doc", "not a corpus format"),
        ("--tags on", "does not take on"),
    ] {
        let error = CorpusOptions::for_corpus_of(&Document::parse(format!("#@prepare {line}")));
        assert!(error.unwrap_err().contains(cause), "{line}");
    }
}
