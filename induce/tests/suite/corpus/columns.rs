//! One word a line, and columns of numbers.

use super::*;

const CHUNKS: &str = "-DOCSTART- -X- O\n\nOwls NNS B-NP\ncost VBP B-VP\n# # B-NP\n5 CD I-NP\n\nMice NNS B-NP\nrun VBP B-VP\n";

#[test]
fn any_column_may_hold_the_words_or_the_tags() {
    for (name, text) in [("c", CHUNKS), ("c.tsv", &CHUNKS.replace(' ', "\t"))] {
        check(name, text, &["Owls cost # 5", "Mice run"]);
        check_with(name, text, &tags(), &["NNS VBP # CD", "NNS VBP"]);
        check_with(
            name,
            text,
            &default().with_column("2"),
            &["NNS VBP # CD", "NNS VBP"],
        );
        check_with(
            name,
            text,
            &tags().with_tag_column("3"),
            &["B-NP B-VP B-NP I-NP", "B-NP B-VP"],
        );
    }
    check_error(
        "c",
        CHUNKS,
        &default().with_column("4"),
        "c:1: there is no column `4`",
    );
    check_with(
        "c",
        CONLLU,
        &default().with_column("lemma"),
        &["ir yo !", "#"],
    );
}

#[test]
fn the_columns_are_found_in_each_layout() {
    for text in [
        "Owls\tNNS\t2\nhoot\tVBP\t0\n\nMice\tNNS\t2\nrun\tVBP\t0",
        "word pos\nOwls NNS\nhoot VBP\n\nMice NNS\nrun VBP",
        "<text id=\"1\">\n<s>\nOwls\tNNS\towl\nhoot\tVBP\thoot\n</s>\n<s>\nMice\tNNS\tmouse\nrun\tVBP\trun\n</s>\n</text>",
        "#begin document (d)\nd 0 0 Owls NNS (S* *\nd 0 1 hoot VBP *) *\n\nd 0 0 Mice NNS (S*\nd 0 1 run VBP *)\n#end document",
        "1\tOwls\towl\towl\tNNS\tNNS\t_\t_\t2\t2\tSBJ\tSBJ\n2\thoot\thoot\thoot\tVBP\tVBP\t_\t_\t0\t0\tROOT\tROOT\n\n\
         1\tMice\tmouse\tmouse\tNNS\tNNS\t_\t_\t2\t2\tSBJ\tSBJ\n2\trun\trun\trun\tVBP\tVBP\t_\t_\t0\t0\tROOT\tROOT",
        "# global.columns = ID UPOS FORM HEAD\n1\tNNS\tOwls\t2\n2\tVBP\thoot\t0\n\n1\tNNS\tMice\t2\n2\tVBP\trun\t0",
        "# global.columns = FORM XPOS\nOwls\tNNS\nhoot\tVBP\n\nMice\tNNS\nrun\tVBP",
    ] {
        check("c", text, &["Owls hoot", "Mice run"]);
        check_with("c", text, &tags(), &["NNS VBP", "NNS VBP"]);
    }
    check(
        "c",
        "1\tOwls\n2\thoot\n\n1\tMice\n2\trun",
        &["Owls hoot", "Mice run"],
    );
    check(
        "c",
        "Ann B-PER\nnaps O\n\nIt O\nrains O",
        &["Ann naps", "It rains"],
    );
    check(
        "c",
        "Owls\nhoot\n.\n\nMice\nrun\n!",
        &["Owls hoot .", "Mice run !"],
    );
}

#[test]
fn a_bar_may_stand_before_a_known_tag() {
    check_with("c", "the|DT owl|NN", &tags(), &["DT NN"]);
}

#[test]
fn a_chunk_tag_may_come_first() {
    check(
        "c",
        "B-PER\tAnn\nO\tnaps\n\nO\tIt\nO\trains",
        &["Ann naps", "It rains"],
    );
}

#[test]
fn the_head_is_never_taken_for_the_tag() {
    let text = "# global.columns = ID FORM UPOS HEAD DEPREL MISC\n1\tMice\tNOUN\t2\tnsubj\t_\n2\trun\tVERB\t0\troot\t_";
    check_with("c", text, &tags().with_xpos(true), &["NOUN VERB"]);
}

#[test]
fn a_row_with_shifted_columns_is_broken() {
    let text = CHUNKS.replace("cost VBP", "go for VBP");
    check_error("c", &text, &default(), "c:4: expected 3 columns");
    check_with("c", &text, &skipping(), &["Mice run"]);
}

fn with_numbers(numbers: &[u64]) -> String {
    numbers
        .iter()
        .map(|number| format!("{number}\towls hoot\n"))
        .collect()
}

#[test]
fn ids_with_gaps_are_no_counts() {
    check_told(
        "c",
        &with_numbers(&[2, 3, 5, 6, 9]),
        &default(),
        "read 5 sentences",
    );
    check_told(
        "c",
        &with_numbers(&[1, 40, 41, 90, 95, 200, 201, 300, 400, 999]),
        &default(),
        "read 10 sentences",
    );
    check(
        "c",
        "a\t11\nb\t12\nc\t14\nd\t15\ne\t16",
        &["a", "b", "c", "d", "e"],
    );
    check_told(
        "c",
        &with_numbers(&[1, 1, 2, 3, 7]),
        &default(),
        "read 14 sentences",
    );
    check_told(
        "c",
        &with_numbers(&[9, 4, 3, 2, 1, 0]),
        &default(),
        "read 19 sentences",
    );
    check(
        "c",
        "2\towls/NNS hoot/VBP\n1\tgo/VB",
        &["owls hoot", "owls hoot", "go"],
    );
}

#[test]
fn numbers_that_may_be_ids_or_labels_need_a_named_format() {
    let shuffled: Vec<u64> = (1..=40).map(|number| number * 17 % 41).collect();
    for numbers in [
        &[1, 2, 3][..],
        &[1, 0, 0, 1],
        &[1, 2, 3, 4, 5, 1, 2, 3],
        &[1, 10, 50, 70, 99],
        &[2020; 6],
        &shuffled,
    ] {
        let text = with_numbers(numbers);
        check_error("c", &text, &default(), "c:1: the column of numbers");
        for (format, sentences) in [
            (CorpusFormat::Numbered, numbers.len() as u64),
            (CorpusFormat::Counted, numbers.iter().sum()),
        ] {
            check_told(
                "c",
                &text,
                &default().with_corpus_format(format),
                &format!("read {sentences} sentences"),
            );
        }
    }
}
