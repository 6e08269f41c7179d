//! Formats that have no reader, and tell themselves by a line.

use super::Suspicion;
use crate::corpus::formats::holds_for;

/// What the first line begins with, and the format.
const FIRST_LINES: [(&str, &str); 10] = [
    ("# STOCKHOLM 1", "a Stockholm alignment"),
    ("CLUSTAL ", "a Clustal alignment"),
    ("LOCUS   ", "a GenBank record"),
    ("File type = \"ooTextFile", "a Praat TextGrid"),
    ("\\_sh v", "a Toolbox file"),
    ("WEBVTT", "subtitles"),
    ("{\\rtf1", "an RTF document"),
    ("%PDF-1", "a PDF document"),
    ("\\documentclass", "a LaTeX document"),
    (
        "version https://git-lfs",
        "a Git LFS pointer to a file that was not downloaded",
    ),
];

pub(super) fn of_other_format(sample: &[&str]) -> Option<Suspicion> {
    let (first, rest) = sample.split_first()?;
    // If the second line begins in the same way, each may be a sentence of that language.
    let is_header = |start: &str| {
        first.starts_with(start) && rest.first().is_some_and(|next| !next.starts_with(start))
    };
    if let Some((_, kind)) = FIRST_LINES.iter().find(|(start, _)| is_header(start)) {
        return Some(Suspicion::of(kind, 0));
    }
    if holds_for(90, sample, |line| line.starts_with("__label__")) {
        return Some(Suspicion::of("labelled text for fastText", 0));
    }
    let records: Vec<&[&str]> = sample.chunks_exact(4).collect();
    let is_fastq = |lines: &&[&str]| {
        lines[0].starts_with('@') && lines[2].starts_with('+') && lines[1].len() == lines[3].len()
    };
    if holds_for(100, &records, is_fastq) {
        return Some(Suspicion::of("FASTQ", 0));
    }
    let first_with = |kind: &'static str, shows: fn(&str) -> bool| {
        let position = sample.iter().take(3).position(|line| shows(line))?;
        Some(Suspicion::of(kind, position))
    };
    first_with("subtitles", is_subtitle_time)
        .or_else(|| {
            first_with("the Sinica treebank", |line| {
                line.contains("(Head:") && line.contains(")#")
            })
        })
        .or_else(|| {
            first_with("CCG derivations", |line| {
                line.starts_with("(<T ") && line.contains("(<L ")
            })
        })
        .or_else(|| {
            first_with("AMR graphs", |line| {
                line.starts_with("# ::snt ") || line.starts_with("# ::id ")
            })
        })
}

/// `00:00:01,000 --> 00:00:04,000`
fn is_subtitle_time(line: &str) -> bool {
    line.split_once(" --> ").is_some_and(|(start, _)| {
        start.contains(':')
            && start
                .chars()
                .all(|character| character.is_ascii_digit() || ":,.".contains(character))
    })
}
