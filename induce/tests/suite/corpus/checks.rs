//! What is refused as plain text, and what must not be.

use super::*;

#[test]
fn what_is_no_list_of_sentences_is_refused_with_its_line_and_a_way_on() {
    for (text, line, kind) in [
        ("\n<?xml version=\"1.0\"?>\n<a>b</a>", 2, "XML"),
        ("<doc id=\"1\">\nOwls hoot at night.\n</doc>", 1, "XML"),
        ("<seg id=\"1\">a b</seg>\n<seg id=\"2\">c</seg>", 1, "XML"),
        (
            "My trees\n(S (N a) (V b))\n(S (N c) (V d))",
            2,
            "bracketed trees",
        ),
        (
            "owls hoot\n(S\n  (NP (N owls))\n  (VP (V hoot)))",
            3,
            "bracketed trees",
        ),
        ("[S [NP owls] [VP hoot]]", 1, "a treebank with square"),
        (
            "owls Ncmp\nhoot Vmip\n\nmice Ncmp\nrun Vmip"
                .replace(' ', "\t")
                .as_str(),
            1,
            "one word a line",
        ),
        (
            "[ the/DT owl/NN ]\nhoots/VBZ\n[ mice/NNS ]",
            1,
            "tagged text",
        ),
        (
            "1. Owls hoot\n2. Mice run\n3. Go\n5. Stay",
            1,
            "numbered sentences",
        ),
        (
            "u01 owls hoot\nu02 mice run\nu03 go\nu07 stay",
            1,
            "numbered sentences",
        ),
        ("1,owls hoot\n2,mice run\n3,go\n4,stay", 1, "a table"),
        ("owls hoot\tgood\nmice run\tbad", 1, "a table"),
        (
            "question,answer\nwho hoots,owls\nwho runs,mice",
            1,
            "a table",
        ),
        ("[\"a\", \"b\"]\n[\"c\"]", 1, "JSON Lines"),
        ("# toy\nS -> NP VP\nNP -> owls", 2, "a grammar"),
        ("__label__a owls hoot", 1, "labelled text"),
        (
            "the d\ncat n\nnaps v\n\none d\ndog n\nbarks v",
            1,
            "one word a line",
        ),
        ("@r1\nACGU\n+\nIIII", 1, "FASTQ"),
        ("1\n00:00:01,000 --> 00:00:02,000\nHello.", 2, "subtitles"),
    ] {
        let error = read("c", text, &default()).unwrap_err();
        assert!(
            error.starts_with(&format!("c:{line}: this looks like {kind}")),
            "{text}: {error}"
        );
        assert!(error.ends_with("`corpus_format` to `plain`"), "{error}");
        let forced = read(
            "c",
            text,
            &default().with_corpus_format(CorpusFormat::Plain),
        );
        assert_eq!(
            forced.unwrap().len(),
            text.lines().filter(|line| !line.is_empty()).count()
        );
    }
}

#[test]
fn another_format_is_noticed_past_the_first_lines() {
    let plain = "owls hoot\n".repeat(600);
    let tree = "(S (N a) (V b))\n";
    check_error(
        "c",
        &(plain.clone() + &tree.repeat(10)),
        &default(),
        "c:601: this looks like bracketed trees",
    );
    check_told(
        "c",
        &(plain + tree),
        &default(),
        "line 601 was read as words",
    );
}

#[test]
fn sentences_of_any_language_pass_without_a_word() {
    for text in [
        "cats nap\ndogs bark\n\nbirds sing\nfish swim",
        "cats\tnap\ndogs\tbark\nbirds\tsing",
        "Ann sees Bob\nBob sees Ann\n\nAnn likes Cy\nCy likes Ann",
        "go N\ngo S\n\ngo E\ngo W",
        "DT NN VBZ\nDT NN VBD\n\nJJ NNS VBP\nDT NN VBZ",
        "a b\na c\n\nb b\nb c",
        "cat\ndog\n\nbird\nfish",
        "1 + 2\n2 * 3\n3 - x\n4 / 2\n5 + 5",
        "1 2 3\n2 3 4\n3 4 5\n4 5 6",
        "(A + B)\n((A * B) + C)",
        "2 (1 + x)\n3 (4 + (z + 2))",
        "( P(A) & Q(B) )\n( P(B) | Q(A) )",
        "a|B c|D\nb|A",
        "(and (eq foo foo) (lt bar bar))",
        "P -> Q\nQ -> P & R",
        "( ( ) )\n(())()\n[ ( ) ]\n(() ())",
        "(a (b))\n(b (a) (c))",
        "(define (f x) (g x x))\n(let () (h 1))",
        "x = 1 ;\nwhile ( x < 2 ) { x = x + 1 ; }",
        "<s> owls hoot </s>\n<s> mice run </s>\n<unk>",
        "<a> x </a>\n<b> <a> y </a> </b>\n<c/>",
        "[1, 2]\n[\"a\", 3]\n[]\n[\"b\"]",
        "> hello there\nyes\n> why\nbecause",
        "*him runs\nhe runs\n@ann hello",
        "#BOS owls hoot #EOS\n#BOS mice run #EOS",
        "yes,please\nno thanks\nwell, maybe so",
        "Owls hoot.\nDr. Lee naps.\nMice run. Fast.\nGo!",
    ] {
        let lines: Vec<String> = text
            .lines()
            .filter(|line| !line.is_empty())
            .map(|line| line.replace('\t', " "))
            .collect();
        check(
            "c",
            text,
            &lines.iter().map(String::as_str).collect::<Vec<_>>(),
        );
        let told = told("c", text, &default());
        assert!(told.ends_with("as plain text\n"), "{text}: {told}");
    }
}

#[test]
fn characters_may_spell_code_and_markup() {
    for text in [
        "<a>\n</a>",
        "[\"a\"]\n[\"b\"]",
        "S -> 'a'\nS -> 'b'",
        "a\n.\n\nb\n.",
    ] {
        check_told(
            "c",
            text,
            &default().with_chars(true),
            "as plain text, with --chars",
        );
    }
}
