//! Text as it was saved, read and written back.

use std::io::Write;

use pcfg_induce::files::{Lines, Source, TextFile};
use pcfg_induce::load_grammar;
use pcfg_induce::message::Hint;
use tempfile::NamedTempFile;

fn stored(bytes: &[u8]) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    file
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn error_of(bytes: &[u8]) -> (Option<usize>, String) {
    let error = TextFile::read(&Source::new(stored(bytes).path()), None).unwrap_err();
    (error.line, error.cause)
}

#[test]
fn every_encoding_reads_the_same_and_is_kept() {
    let text = "S -> 'café' | 'naïve'\r\n";
    let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for (bytes, is_guessed) in [
        (text.into(), false),
        ([b"\xef\xbb\xbf", text.as_bytes()].concat(), false),
        ([b"\xff\xfe".to_vec(), little.clone()].concat(), false),
        ([b"\xfe\xff".to_vec(), big.clone()].concat(), false),
        (little, true),
        (big, true),
        (
            text.chars().map(|character| character as u8).collect(),
            true,
        ),
        (gzip(text.as_bytes()), false),
    ] {
        let file = stored(&bytes);
        let read = TextFile::read(&Source::new(&file), None).unwrap();
        assert_eq!((read.text(), read.note().is_some()), (text, is_guessed));
        read.save_as(file.path(), text).unwrap();
        assert_eq!(std::fs::read(&file).unwrap(), bytes);
    }
}

#[test]
fn code_pages_are_detected_or_named() {
    let text = "мама мыла раму\nсобака видит кошку\n";
    let file = stored(&encoding_rs::WINDOWS_1251.encode(text).0);
    assert_eq!(
        TextFile::read(&Source::new(&file), None).unwrap().text(),
        text
    );
    let named = TextFile::read(
        &Source::new(stored(b"\xb3\xf3d\x9f").path()),
        "cp1250".parse().ok(),
    )
    .unwrap();
    assert_eq!((named.text(), named.note()), ("łódź", None));
}

#[test]
fn a_character_that_the_encoding_lacks_leaves_the_file_alone() {
    let file = stored(b"caf\xe9 ");
    let error = TextFile::read(&Source::new(&file), None)
        .unwrap()
        .save_as(file.path(), "猫")
        .unwrap_err();
    assert!(error.cause.contains("windows-1252"));
    assert_eq!(std::fs::read(&file).unwrap(), b"caf\xe9 ");
}

#[test]
fn a_stray_control_byte_is_read_and_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("c");
    std::fs::write(&path, "owls hoot\nowls\x03 sleep\0\0\0\0\n").unwrap();
    let file = TextFile::read(&Source::new(&path), None).unwrap();
    assert_eq!(file.text(), "owls hoot\nowls\x03 sleep\0\0\0\0\n");
    let note = file.note().unwrap();
    assert!(
        note.ends_with("c:2: the control byte 0x03 was read as text"),
        "{note}"
    );
}

#[test]
fn what_is_not_text_is_refused() {
    assert_eq!(
        error_of(b"\x7fELF\x02\x01\x01\0\0\0\0").1,
        "this is a binary file, not text"
    );
    assert_eq!(
        error_of(&["é é\n\n".as_bytes(), b"\xff\n"].concat()).0,
        Some(3)
    );
    assert!(
        error_of(&gzip(b"some text, cut short")[..20])
            .1
            .starts_with("cannot unpack")
    );
}

#[test]
fn lines_and_characters_may_straddle_what_is_read_at_once() {
    for padding in 0..8 {
        let first = "a".repeat((256 << 10) - 3 + padding);
        for tail in ["é\r\nb\rc\n\nd".as_bytes(), b"\xe9\r\nb\rc\n\nd"] {
            let file = stored(&[first.as_bytes(), tail].concat());
            let lines: Vec<String> = Lines::open(&Source::new(&file), None)
                .unwrap()
                .map(Result::unwrap)
                .collect();
            assert!(
                lines == [&format!("{first}é"), "b", "c", "", "d"],
                "{padding}"
            );
        }
    }
}

#[test]
fn a_fallback_encoding_replaces_only_a_guess() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.pcfg");
    for bytes in [&b"S -> '\xe4\xe0'"[..], "S -> 'да'".as_bytes()] {
        std::fs::write(&path, bytes).unwrap();
        let file =
            TextFile::read_with_fallback(&Source::new(&path), "windows-1251".parse().ok()).unwrap();
        assert_eq!((file.text(), file.note()), ("S -> 'да'", None));
    }
}

#[test]
fn a_grammar_loads_packed_or_in_another_notation() {
    let load = |bytes: &[u8]| load_grammar(stored(bytes).path());
    let own = load(&gzip(b"S -> N 'hoot'\nN -> 'owls'")).unwrap();
    let foreign = load(b"1\tS\tN hoot\n1\tN\towls\n").unwrap();
    assert_eq!(own.rules().len(), 2);
    assert_eq!(foreign.to_string(), own.to_string());

    let error = load(b"S -> A 'a'\nA -> Missing").unwrap_err();
    assert_eq!(error.line, Some(2));
    assert!(error.cause.contains("Missing"), "{error}");
    assert_eq!(load(b" \n").unwrap_err().cause, "the file is empty");
}

#[test]
fn an_error_has_its_hints_until_its_cause_is_changed() {
    let file = stored(b"caf\xe9");
    let utf8 = Some("utf-8".parse().unwrap());
    let mut error = TextFile::read(&Source::new(file.path()), utf8).unwrap_err();
    assert!(error.message().hints().eq([&Hint::OptionName("encoding")]));
    error.file = "f".to_owned();
    error.cause = "mine".to_owned();
    assert_eq!(error.to_string(), "f:1: mine");
    assert_eq!(error.message().hints().count(), 0);
}
