//! Any bytes, read as a treebank of any format and style, give whole trees or an error.
#![no_main]

mod reading;

use pcfg_induce::corpus::CorpusFormat;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [flags, kind, bytes @ ..] = data else {
        return;
    };
    let (format, name) = match kind & 7 {
        0 => (CorpusFormat::Trees, "c.psd"),
        1 => (CorpusFormat::Trees, "c.tbf"),
        2 | 3 => (CorpusFormat::Export, "c"),
        4 | 5 => (CorpusFormat::Tiger, "c"),
        _ => (CorpusFormat::Trees, "c"),
    };
    let options = reading::options(*flags)
        .with_corpus_format(format)
        .with_literal_leaves(kind >> 6 == 3);
    reading::read(name, bytes, &options);
});
