//! Any bytes, read as a treebank, give whole trees or an error.
#![no_main]

mod reading;

use pcfg_induce::corpus::CorpusFormat;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [flags, bytes @ ..] = data else { return };
    let mut options = reading::options(*flags);
    options.corpus_format = Some(CorpusFormat::Trees);
    reading::read("c", bytes, &options);
});
