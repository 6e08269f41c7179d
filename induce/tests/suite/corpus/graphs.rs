//! NEGRA export and TIGER XML.

use super::*;

/// "Daran hat er, leider, gedacht." The VP has the first word and the last.
const EXPORT: &str = "%% a comment\n#FORMAT 3\n#BOT WORDTAG\n1\tADV\tY\tadverb\n#EOT WORDTAG\n#BOS 1 0 0 1\n\
    Daran\tPROAV\t--\tMO\t500\nhat\t\tVAFIN\t--\tHD\t501\ner\tPPER\t--\tSB\t501\tSB\t500\n,\t$,\t--\t--\t0\n\
    leider\tADV\t--\tMO\t500\t%% doubtful\ngedacht\tVVPP\t--\tHD\t500\n.\t$.\t--\t--\t0\n\
    #500\tVP\t--\tOC\t501\n#501\tS\t--\t--\t0\n#EOS 1\n";

const TIGER: &str = r#"<?xml version="1.0"?>
<corpus id="c"><head><annotation><feature name="pos"/><edgelabel/></annotation></head><body>
<s id="s1"><graph root="v"><terminals>
  <t id="1" word="Daran" pos="PROAV"/><t id="2" word="hat" pos="VAFIN"/>
  <t id="3" word="er" pos="PPER"><secedge label="SB" idref="vp"/></t><t id="4" word="&#44;" pos="$,"/>
  <t id="5" word="leider" pos="ADV"/><!-- <t id="9"/> --><t id="6"
     word='gedacht' pos="VVPP"/><t id="7" word="." pos="$."/>
</terminals><nonterminals>
  <nt id="s" cat="S"><edge label="OC" idref="vp"/><edge label="HD" idref="2"/><edge label="SB" idref="3"/></nt>
  <nt id="vp" cat="VP"><edge label="MO" idref="1"/><edge label="MO" idref="5"/><edge label="HD" idref="6"/></nt>
  <nt id="v" cat="VROOT"><edge idref="s"/><edge idref="4"/><edge idref="7"/></nt>
</nonterminals></graph></s>
</body></corpus>"#;

#[test]
fn a_phrase_keeps_the_part_with_its_head() {
    for text in [
        EXPORT,
        &EXPORT.replace('\t', "  "),
        TIGER,
        &TIGER.replace('\n', " "),
    ] {
        check("c", text, &["Daran hat er , leider gedacht ."]);
        assert_eq!(
            tree_rules(text, &tags().with_keep_function_tags(true)),
            [
                "ROOT -> S '$.'",
                "S -> 'PROAV' 'VAFIN' 'PPER' '$,' VP-OC",
                "VP-OC -> 'ADV' 'VVPP'"
            ]
        );
        check_told(
            "c",
            text,
            &default(),
            "resolved the crossing branches of 1 tree",
        );
        check_with(
            "c",
            text,
            &default().with_drop_punctuation(true),
            &["Daran hat er leider gedacht"],
        );
    }
}

#[test]
fn bracketed_words_with_positions_are_put_in_order() {
    let text = "(ROOT (S (VP (VB 0=is) (AP (JJ 2=tame) (RB 3=now))) (NP-SBJ (NN 1=Ann))) (. 4=?))";
    check("c", text, &["is Ann tame now ?"]);
    assert_eq!(
        tree_rules(text, &tags()),
        [
            "ROOT -> S '.'",
            "S -> 'VB' NP VP",
            "NP -> 'NN'",
            "VP -> AP",
            "AP -> 'JJ' 'RB'"
        ]
    );
    check("c", "(S (E 1=a) (E 1=b))", &["1=a 1=b"]);
}

#[test]
fn version_4_has_lemmas_and_punctuation_makes_no_gap() {
    let text = "#BOS 1\nja\tja\tITJ\t--\t--\t500\n(\t--\t$(\t--\t--\t0\n#\t#\tXY\t--\t--\t500\n#500\t--\tS\t--\t--\t0\n#EOS 1";
    assert_eq!(
        tree_rules(text, &tags()),
        ["ROOT -> S", "S -> 'ITJ' '$(' 'XY'"]
    );
    assert!(!told("c", text, &default()).contains("crossing"));
}

#[test]
fn a_broken_graph_is_named_or_skipped() {
    for (old, new, error) in [
        ("HD\t501", "HD\t777", "c:8: the sentence has no phrase #777"),
        (
            "S\t--\t--\t0",
            "S\t--\t--\t500",
            "c:6: in this sentence, a phrase is its own ancestor",
        ),
        ("\tVVPP\t--\tHD", "", "c:12: expected a word or a phrase"),
        (
            "#EOS 1\n",
            "",
            "c:6: the sentence that begins here has no `#EOS`",
        ),
        ("#BOS 1 0 0 1\n", "", "c:6: `Daran` stands outside"),
    ] {
        let text = EXPORT.replace(old, new) + &EXPORT[EXPORT.find("#BOS").unwrap()..];
        check_error("c", &text, &default(), error);
        check_told("c", &text, &skipping(), "read 1 sentence (7 tokens)");
    }
    for (old, new, error) in [
        (
            r#"idref="3""#,
            r#"idref="x""#,
            "c:9: the sentence has no node with the id `x`",
        ),
        (
            r#"idref="5""#,
            r#"idref="3""#,
            "c:10: the node `3` has a parent already",
        ),
        (r#" word="hat""#, "", "c:4: this `<t>` has no `word`"),
        ("&#44;", "&nope;", "c:5: this is not valid XML"),
        (
            "</s>",
            "",
            "c:3: the `<s>` that begins here is never closed",
        ),
    ] {
        let text = TIGER.replace(old, new) + TIGER;
        check_error("c", &text, &default(), error);
        check_told("c", &text, &skipping(), "left out 1 as broken");
    }
    check_error(
        "c",
        &TIGER.replace("</corpus>", ""),
        &default(),
        "c:2: the `<corpus>`",
    );
}

#[test]
fn xml_is_read_in_the_code_page_that_it_declares() {
    let declared = TIGER.replace("?>", " encoding='ISO-8859-2'?>");
    let (before, after) = declared.split_once("Daran").unwrap();
    let bytes = [before.as_bytes(), b"\xb3", after.as_bytes()].concat();
    let mut reader = CorpusReader::from_bytes("c", bytes, &default()).unwrap();
    assert_eq!(reader.next().unwrap().unwrap().words[0], "ł");
}

#[test]
fn a_deep_graph_takes_neither_stack_nor_quadratic_time() {
    let depth = 60_000;
    let mut text = "#BOS 1\n".to_owned();
    for phrase in 500..500 + depth {
        let parent = if phrase == 500 { 0 } else { phrase - 1 };
        text += &format!("w W -- HD {phrase}\n#{phrase} P -- OC {parent}\n");
    }
    let sentence = read("c", &(text + "#EOS 1"), &default()).unwrap().remove(0);
    let tree = sentence.tree.unwrap();
    let phrases = tree
        .constituents()
        .into_iter()
        .filter(|node| node.label == "P");
    assert!(
        phrases
            .map(|node| (node.start, node.end))
            .eq((0..depth).rev().map(|start| (start, depth)))
    );
}
