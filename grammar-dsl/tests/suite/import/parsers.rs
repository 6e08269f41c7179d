//! What statistical parsers ship: their own notations, and lexicons in a second file.

use grammar_dsl::notations::InputFormat::{
    self, Berkeley, BitPar, Bubs, Clark, DiscoDop, EarleyX, Pcfg, Textbook,
};
use grammar_dsl::notations::{ImportError, ImportOptions, import};

use super::{check, fault};

const FISH: &str = "S -> NP VB\nNP -> DT NN [.75] | NN [.25]\nDT -> 'the'\nNN -> 'fish'\nVB -> 'fish' [.3] | 'swim' [.7]";
const BITPAR_LEXICON: &str = "the\tDT 6\nfish\tNN 7\tVB 3\nswim\tVB 7\n";

fn with_lexicon(lexicon: &str) -> ImportOptions {
    ImportOptions::default().with_lexicon(lexicon.to_owned())
}

#[test]
fn each_file_of_rules_takes_each_layout_of_lexicon() {
    let rules: [(&str, InputFormat); 5] = [
        ("4 S NP VB\n3 NP DT NN\n1 NP NN", BitPar),
        ("4 S NP VB'\n3 NP DT NN'\n1 NP NN'", BitPar),
        (
            "S\tNP\tVB\t01\t4/4\nNP\tNN\tDT\t10\t3/4\nNP\tNN\t0\t1/4",
            DiscoDop,
        ),
        ("S -> NP VB 1.0\nNP -> DT NN 0.75\nNP -> NN 0.25", Textbook),
        ("1.0 S -> NP VB\n0.75 NP -> DT NN\n0.25 NP -> NN", Clark),
    ];
    let lexicons = [
        BITPAR_LEXICON,
        "the\tDT\t6/6\nfish\tNN\t7/7\tVB\t3/10\nswim\tVB\t7/10",
        "the\tDT 6 the\nfish\tNN 7 fish\tVB 3 fish\nswim\tVB 7 swim",
        "the DT 6\nfish NN 7 VB 3\nswim VB 7",
        "DT the 1.0\nNN fish 1.0\nVB fish 0.3\nVB swim 0.7",
        "6 DT the\n7 NN fish\n3 VB fish\n7 VB swim",
        "DT -> the 1.0\nNN -> fish 1.0\nVB -> fish 0.3\nVB -> swim 0.7",
        "DT -> 'the'\nNN -> 'fish'\nVB -> 'fish' [0.3] | 'swim' [0.7]",
    ];
    for (text, format) in rules {
        for lexicon in lexicons {
            assert_eq!(
                fault(text, &with_lexicon(lexicon), format, FISH, "*"),
                None,
                "{lexicon}"
            );
        }
    }
}

#[test]
fn a_lexicon_has_words_that_look_like_names_and_comments() {
    let lexicon = with_lexicon("S\tN 1\n#\t# 2\nNew York\tN 3\n");
    let expected = "S -> <#> N\nN -> 'S' [.25] | 'New York' [.75]\n<#> -> '#'";
    assert_eq!(fault("1 S # N", &lexicon, BitPar, expected, "counts"), None);
    let ours = "S -> 'N' N 'and' N";
    let expected = "S -> 'N' N 'and' N\nN -> 'a' | 'b'";
    assert_eq!(
        fault(ours, &with_lexicon("a N\nb N"), Pcfg, expected, ""),
        None
    );
}

#[test]
fn berkeleys_substates_meet_their_weights() {
    let rules = "S_0 -> NN_0 VBD_0 0.5\nS_0 -> NN_1 VBD_0 0.5\nROOT_0 -> S_0 1.0\nS_0 -> S_0 1.0";
    let lexicon = with_lexicon("NN tea [0.7, 0.2]\nNN rain [0.3, 0.8]\nVBD fell [1.0]");
    let expected = "ROOT_0 -> S_0\nS_0 -> NN_0 VBD_0 | NN_1 VBD_0\nVBD_0 -> 'fell'\n\
                    NN_0 -> 'tea' [.7] | 'rain' [.3]\nNN_1 -> 'tea' [.2] | 'rain' [.8]";
    for text in [rules.to_owned(), rules.replace(" ->", "")] {
        assert_eq!(
            fault(
                &text,
                &lexicon,
                Berkeley,
                expected,
                "line 4: a rule that rewrites"
            ),
            None
        );
    }
}

#[test]
fn formats_with_their_words_in_the_same_file() {
    let naps = "ROOT -> S\nS -> NNP VB\nNNP -> 'Ann' | 'S'\nVB -> 'naps'";
    let bubs = "ROOT -> S 0\nS -> NNP VB 0\n===== LEXICON =====\nNNP -> Ann -0.693147\nNNP -> S -0.693147\nVB -> naps 0";
    check(&[
        (bubs, Bubs, naps, "logarithms to base e"),
        (
            &format!("format=Berkeley start=S\n{}", bubs.replace("->", "=>")),
            Bubs,
            &format!("%start S\n{naps}"),
            "*",
        ),
        (
            "S->[NP VP] : 1.0\nNP->[_cats] : 1.0\nVP->[V] : 1.0\n0.1 V->[_nap] : 1.0",
            EarleyX,
            "S -> NP VP\nNP -> 'cats'\nVP -> V\nV -> 'nap'",
            "bias",
        ),
        (
            "ROOT->[: _] _ROOT] : 1.0\n:->[_:] : 1.0",
            EarleyX,
            "ROOT -> <:> ']' 'ROOT'\n<:> -> ':'",
            "",
        ),
        (
            "S\tNP\tVP\t01\t3/3\nNP\tDT\tNN\t01\t2/3\nNP\tNN\t0\t1/3\nVP\tVB\t0\t3/3",
            DiscoDop,
            "S -> NP VP\nNP -> 'DT' 'NN' [2/3] | 'NN'\nVP -> 'VB'",
            "DT, NN and VB; --lexicon",
        ),
    ]);
}

#[test]
fn a_refusal_names_the_right_file_and_line() {
    let refusal = |text: &str, options: &ImportOptions| -> ImportError {
        import(text, options).expect_err(text)
    };
    let alone = ImportOptions::default();
    for (error, expected) in [
        (refusal(BITPAR_LEXICON, &alone), "line 1: this is a lexicon"),
        (
            refusal("NN tea [0.7, 0.2]\nVBD fell [1.0]", &alone),
            "line 1: this is a lexicon",
        ),
        (
            refusal("S\tNP\tVP\t01\t1\nVP_2\tV\tNP\t0,1\t1", &alone),
            "line 2: this rule of VP_2 is discontinuous",
        ),
        (
            refusal("S\tVP_2\tNP\t010\t1", &alone),
            "line 1: this rule of S is discontinuous",
        ),
        (
            refusal("1 S NN\n1 S VB", &with_lexicon("a\tNN 1\nb\tVB 2\nbroken")),
            "line 3 of the lexicon: expected a word",
        ),
        (
            refusal("1 S A B", &with_lexicon(BITPAR_LEXICON)),
            "line 1 of the lexicon: the rules use no tag",
        ),
    ] {
        assert!(error.to_string().starts_with(expected), "{error}");
    }
}
