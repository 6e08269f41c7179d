//! Any bytes, under any file name, format and options, give sentences or an error.
#![no_main]

mod reading;

use pcfg_induce::corpus::CorpusFormat;

const NAMES: [&str; 8] = [
    "c.csv", "c.tsv", "c.jsonl", "c.json", "c.conllu", "c.conll", "c.cha", "c.fa",
];

const FORMATS: [CorpusFormat; 16] = {
    use CorpusFormat::*;
    [
        Plain, Tagged, Counted, Conllu, Trees, Csv, Tsv, Jsonl, Marked, Numbered, Conll, Export,
        Tiger, Chat, Fasta, Json,
    ]
};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [flags, kind, choices, bytes @ ..] = data else {
        return;
    };
    let mut options = reading::options(*flags);
    let chosen =
        |position: u8, value: &str| (choices >> position & 1 == 1).then(|| value.to_owned());
    options.column = chosen(0, "text").or(chosen(1, "2"));
    options.count_column = chosen(2, "n").and(chosen(3, "n"));
    options.tag_column = chosen(4, "3").and(chosen(5, "3"));
    options.speakers = chosen(6, "MOT");
    options.skip_speakers = chosen(7, "CHI");
    // A quarter of the values name a format, a quarter give a file name, and the rest leave all to detection.
    let kind = usize::from(kind & 63);
    options.corpus_format = FORMATS.get(kind).copied();
    let name = if kind / 16 == 1 { NAMES[kind % 8] } else { "c" };
    reading::read(name, bytes, &options);
});
