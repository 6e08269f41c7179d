//! The styles of bracketed trees, and broken trees.

use super::*;

const HISTORICAL: &str = "( (CODE <P_1>))\n\
    ( (IP-MAT (NP-SBJ *con*) (VBD left) (NP-OB1 (NUM 0) (NS coins))) (ID tale,1.1))\n\n\
    ( (IP-MAT (NP-SBJ (N snow) (CP-REL (WNP-1 0) (C that) (IP-SUB (NP-SBJ *T*-1) (VBD fell))))\n\
    \t(PP (P (CODE {of})) (NP *ICH*-2)) (C 0) (VBD melted))\n  (ID tale,1.2))";

#[test]
fn historical_trees_lose_ids_comments_and_traces_but_not_the_number_0() {
    check("c", HISTORICAL, &["left 0 coins", "snow that fell melted"]);
    assert_eq!(
        tree_rules(HISTORICAL, &default()),
        [
            "IP-MAT -> VBD NP",
            "VBD -> 'left'",
            "NP -> NUM NS",
            "NUM -> '0'",
            "NS -> 'coins'"
        ]
    );
    check("c", "( (S (NP *pro*) (VP (V ran))) (ID 7))", &["ran"]);
    check("c.psd", "( (META (N Preface)) (ID a,0))", &["Preface"]);
    let deep = "( (IP-MAT (N (ORTHO owls) (META (LEMMA owl))) (VB (ORTHO hoot))) (ID a,1))";
    check_with("c", deep, &tags(), &["N VB"]);
    let literal = default().with_literal_leaves(true);
    check_with(
        "c",
        "( (IP-MAT (C 0) (VB go)) (ID a,1))",
        &literal,
        &["0 go a,1"],
    );
}

#[test]
fn the_trees_of_programs_keep_their_identifiers_zeros_and_stars() {
    check(
        "c",
        "(E (ID x) (OP *) (C 0) (OP **) (CODE *y*))",
        &["x * 0 ** *y*"],
    );
    check("c", "( (ID x) (OP +) (ID y))", &["x + y"]);
    check("c", "(S (A a a) (B b b))", &["a a b b"]);
    check(
        "c",
        "(S (NP big birds) (VP sing songs))",
        &["big birds sing songs"],
    );
}

#[test]
fn traces_need_no_label() {
    let text = "( (S (NP-SBJ *-1) (VP said (SBAR 0 (S (NP *T*-2) (VP won (NP 0 games) *U*))))))";
    check("c", text, &["said won 0 games"]);
}

#[test]
fn lemmas_are_left_out() {
    let text = "(\n (S\n  (sn (d Los el) (n perros perro))\n  (sn.e *0*)\n  (v son ser) (Fp . .)))";
    check("c", text, &["Los perros son ."]);
    check_with(
        "c",
        text,
        &default().with_drop_punctuation(true),
        &["Los perros son"],
    );
    check_told("c", text, &default(), "`literal_leaves` keeps it");
    check("c.tbf", "((S (v fue ir)))", &["fue"]);
    let joined = "( (IP-MAT (N Hestar-hestur) (N Suður-Ey-suður-ey) (, ---) (. .-.)) (ID a-b,1))";
    check("c", joined, &["Hestar Suður-Ey - ."]);
}

#[test]
fn words_may_stand_in_brackets() {
    let text =
        "(S (NP (NNP (Ann))) (VP (V (sells)) (N (hot dogs))) (. (.)))\n(S (N (owls)) (V (hoot)))";
    check("c", text, &["Ann sells hot dogs .", "owls hoot"]);
    check_with("c", "(S (N (owls)) (V (hoot)))", &tags(), &["N V"]);
    check_told(
        "c",
        "(S (N owls) (gap) (V hoot))",
        &default(),
        "`(gap)` in the tree on line 1",
    );
}

#[test]
fn bare_punctuation_is_a_word_and_its_own_tag() {
    assert_eq!(
        tree_rules("(S (UH oh) (,) (!))", &default()),
        ["S -> UH , !", "UH -> 'oh'", ", -> ','", "! -> '!'"]
    );
}

#[test]
fn brackets_may_be_words() {
    for (open, close) in [
        ("(( ()", "() ))"),
        ("(-LRB- ()", "(-RRB- ))"),
        ("(P ()", "(P ))"),
        ("($( ()", "($( ))"),
        ("(P \\()", "(P \\))"),
    ] {
        let text = format!("(S (N tea) (X {open} (A hot) {close}) (V helps))\n(S (N ice))");
        check("c", &text, &["tea ( hot ) helps", "ice"]);
    }
    check(
        "c",
        "(S (NN friend(s)) (NNP (BBC)) (V go))",
        &["friend(s) (BBC) go"],
    );
    check("c", "(S (N a) (X (SYM \\)) (Y (Gap )))", &["a \\"]);
    check_error(
        "c",
        "(S (N a))\n(S (SYM :-)) (N b))",
        &default(),
        "c:2: this `)` closes",
    );
}

#[test]
fn trees_may_have_ids_and_comments() {
    for id in [
        "7\t",
        "7 ",
        "7. ",
        "wsj_0007.1: ",
        "7\t-12.5\t",
        "7\n",
        "Tree 7\n",
        "<S ID=7>\n",
        "/~*\nowls (hoot\n*~/\n",
        "%% 7\n",
    ] {
        let text = format!("{id}(S (N owls)\n  (V hoot))\n{id}(S (N mice) (V run))");
        check("c", &text, &["owls hoot", "mice run"]);
    }
    check("c", "(s (np the owl) (vp hoots))", &["the owl hoots"]);
}

#[test]
fn a_name_may_stand_before_a_tab_and_a_score_after_the_tree() {
    check(
        "c",
        "one\t(S (N a) (V b))\t-3.5\ntwo\t(S (N c) (V d))",
        &["a b", "c d"],
    );
    check("c", "(S (NN dog dog) (VBZ is be))", &["dog is"]);
}

#[test]
fn an_unclosed_tree_is_named_however_much_follows() {
    let text = "(S (N a))\n(S (N b)\n".to_owned() + &"(S (N c) (V d))\n".repeat(200_000);
    check_error(
        "c",
        &text,
        &default(),
        "c:2: the tree that begins here is never closed; the option `skip_broken`",
    );
}

#[test]
fn broken_trees_are_skipped_whole_and_counted() {
    let text =
        "(S (N a))\n(S (N b)\n(S (N c))\n(S (N d)))\n(S (N e))\n  (V f))\n(S\n  (N g))\n(S (N h";
    check_with("c", text, &skipping(), &["a", "c", "g"]);
    check_told(
        "c",
        text,
        &skipping(),
        "left out 4 as broken\nc:2: the tree that",
    );
    // The missing bracket and the surplus one do not make one tree of three.
    let cancelling = "(S (N a)\n(S (N b))\n(S (N c)))";
    check_error(
        "c",
        cancelling,
        &default(),
        "c:1: the tree that begins here",
    );
    check_error(
        "c",
        "(S (N a)",
        &skipping(),
        "c: there are no sentences but 1",
    );
}

#[test]
fn many_broken_trees_are_each_read_once() {
    let text = "(S (N a)\n(S (N b))\n".repeat(10_000);
    check_told("c", &text, &skipping(), "left out 10000 as broken");
}

#[test]
fn the_lines_of_a_tree_need_no_indentation() {
    check(
        "c",
        "(S (N a)\n(V b)\n(S (N c)))\n(S\n(N d))",
        &["a b c", "d"],
    );
}
