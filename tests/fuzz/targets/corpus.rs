//! Any bytes, under any file name and options, give sentences or an error.
#![no_main]

mod reading;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [flags, kind, bytes @ ..] = data else {
        return;
    };
    let mut options = reading::options(*flags);
    options.column =
        [None, None, Some("text"), Some("2")][usize::from(kind >> 3 & 3)].map(str::to_owned);
    options.count_column = (kind >> 5 == 7).then(|| "n".to_owned());
    let name = ["c.csv", "c.tsv", "c.jsonl", "c.conllu"]
        .get(usize::from(kind & 7))
        .unwrap_or(&"c");
    reading::read(name, bytes, &options);
});
