//! JSON, FASTA and running prose.

use super::*;

#[test]
fn a_json_array_holds_objects_strings_or_tokens() {
    for text in [
        r#"[{"id":1,"text":"a, ]b"},{"text":["c"]}]"#,
        "[\n  {\n    \"text\": \"a, ]b\",\n    \"p\": -Infinity\n  },\n  {\"text\": \"c\"}\n]",
        r#"["a, ]b", "c"]"#,
        "[\n[\"a,\", \"]b\"],\n[\"c\"]\n]",
        "{\n\"version\": 1,\n\"data\": [{\"text\": \"a, ]b\"}, {\"text\": \"c\"}]\n}",
        r#"{"sentences": ["a, ]b", "c"]}"#,
    ] {
        check("c.json", text, &["a, ]b", "c"]);
        check("c", text, &["a, ]b", "c"]);
    }
    check("c.jsonl", "[\"a\", \"b\"]\n\"c d\"", &["a b", "c d"]);
    check_with(
        "c.json",
        r#"[{"q":"a","r":"b"}]"#,
        &default().with_column("r"),
        &["b"],
    );
    check_told(
        "c.json",
        r#"[{"text":"a"}]"#,
        &default(),
        "as the field `text` of JSON",
    );
}

#[test]
fn spans_tags_and_labels_are_not_taken_for_sentences() {
    for (text, error) in [
        (
            r#"{"q":"fly to Rome","spans":[{"text":"Rome"}]}"#,
            "name the column",
        ),
        (
            r#"{"tokens":[["owls","NNS"],["hoot","VBP"]]}"#,
            "`tokens` is neither",
        ),
        (
            r#"[["a good film","yes"],["a bad one","no"]]"#,
            "expected a list of tokens",
        ),
    ] {
        check_error("c.json", text, &default(), &format!("c.json:1: {error}"));
    }
}

#[test]
fn python_s_numbers_are_read_and_strings_are_left_alone() {
    check(
        "c",
        r#"{"text":"NaN \" Infinity","p":NaN,"q":[Infinity]}"#,
        &["NaN \" Infinity"],
    );
}

#[test]
fn broken_json_is_named_by_its_line() {
    let text = "[\n{\"text\": \"a\"},\n{\"id\": 2,\n\"text\" \"b\"},\n{\"text\": \"c\"}\n]";
    check_error(
        "c.json",
        text,
        &default(),
        "c.json:4: this is not valid JSON",
    );
    check_with("c.json", text, &skipping(), &["a", "c"]);
    check_error(
        "c.json",
        "[\n\"a\",\n\"b\"",
        &skipping(),
        "c.json:1: the array that begins here is never closed",
    );
    check_error(
        "c.json",
        &"[".repeat(100_000),
        &default(),
        "c.json:1: this is not valid JSON",
    );
    check_error(
        "c.json",
        r#"[{"q":"a","r":"b"}]"#,
        &default(),
        "c.json:1: name the column",
    );
}

#[test]
fn a_fasta_sequence_is_a_sentence_of_characters() {
    let text = "; old style\n>first one\nGGA\nUc\n\n>second\n  1 AC GU\n(..) (-1.20)\n";
    check("c", text, &["G G A U c", "A C G U"]);
    check_with(
        "c",
        text,
        &default().with_chars(true),
        &["G G A U c", "A C G U"],
    );
    check_told(
        "c",
        text,
        &default(),
        "as FASTA, with --chars\nc: structures in dots and brackets",
    );
    check_error(
        "c.fa",
        ">a\nAC\nG?\n",
        &default(),
        "c.fa:3: `?` cannot stand",
    );
    check_with("c.fa", ">a\nG?\nAC\n>b\nMK*", &skipping(), &["M K *"]);
}

fn splitting() -> CorpusOptions {
    default().with_split_sentences(true)
}

#[test]
fn prose_gets_a_hint_and_is_split_on_request() {
    let text = "Dr. Lee met J. Smith at 3.30 today. \"Why?\" she asked. See a.org/?q=1 now! Done\nA heading";
    check_told(
        "c",
        text,
        &default(),
        "the option `split_sentences` splits it",
    );
    check_with(
        "c",
        text,
        &splitting(),
        &[
            "Dr. Lee met J. Smith at 3.30 today.",
            "\"Why?\" she asked.",
            "See a.org/?q=1 now!",
            "Done",
            "A heading",
        ],
    );
    check_with(
        "c",
        "owls hoot . él runs .",
        &splitting(),
        &["owls hoot .", "él runs ."],
    );
    check_with("c", "猫睡。狗叫！", &splitting(), &["猫睡。", "狗叫！"]);
    check_with(
        "c",
        r#"{"text":"Go [home](to). Stay."}"#,
        &splitting(),
        &["Go home.", "Stay."],
    );
}

#[test]
fn wrapped_lines_are_joined_up_to_a_blank_line() {
    let text =
        "Owls\n\nThe old owl sat in the oak and\nwatched. It saw two mice in the\ngrass below.\n";
    let sentences = read("c", text, &splitting()).unwrap();
    let lines: Vec<(usize, usize)> = sentences
        .iter()
        .map(|sentence| (sentence.line, sentence.words.len()))
        .collect();
    assert_eq!(lines, [(1, 1), (3, 9), (4, 8)]);
    check_told("c", text, &default(), "running prose");
    let unwrapped = ["the old owl sat in the oak", "it saw two mice in the grass"];
    check_with("c", &unwrapped.join("\n"), &splitting(), &unwrapped);
}

#[test]
fn a_long_paragraph_loses_no_sentence() {
    let wrapped =
        "The owl sat in the oak. It saw a\nmouse there. Then it flew to\nthe barn.\n".repeat(3000);
    for text in [wrapped.replace('\n', " "), wrapped] {
        check_told(
            "c",
            &text,
            &splitting(),
            "read 9000 sentences (51000 tokens)",
        );
    }
}
