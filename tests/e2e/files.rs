//! Files as they were saved, the limits on them, and faults while reading and writing.
#![cfg(unix)]

use std::io::Write;
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::support::{BINARY, Run, Sandbox};

/// Runs a shell script in which `$PCFG` is the binary.
fn shell(sandbox: &Sandbox, script: &str) -> Run {
    Run::of(
        sandbox
            .command("sh")
            .env("PCFG", BINARY)
            .args(["-c", script]),
        b"",
    )
}

const READERS: [&[&str]; 8] = [
    &["check"],
    &["convert"],
    &["fmt"],
    &["generate"],
    &["info"],
    &["clark"],
    &["induce"],
    &["score", "g.pcfg"],
];

#[test]
fn a_missing_empty_or_binary_input_gets_one_line() {
    let sandbox = Sandbox::with_grammar("S -> 'a'");
    sandbox.write("empty", "");
    sandbox.write("binary", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01");
    for (command, file) in READERS
        .iter()
        .flat_map(|&command| ["missing", "empty", "binary"].map(|file| (command, file)))
    {
        let run = sandbox
            .pcfg(&[command, &[file]].concat())
            .exits(2)
            .says(&format!("error: {file}: "));
        assert_eq!(
            (run.stderr.lines().count(), run.stdout.as_str()),
            (1, ""),
            "{command:?}: {}",
            run.stderr
        );
    }
}

/// Each of these changes `S->'é' [0.4]` in `link.pcfg`.
const REWRITERS: [(&[&str], &str); 3] = [
    (
        &["train", "link.pcfg", "corpus.txt", "-o", "link.pcfg"],
        "S->'é' [1.0]",
    ),
    (&["fmt", "link.pcfg"], "S -> 'é' [0.4]"),
    (&["check", "--fix", "link.pcfg"], "S->'é' [1.0]"),
];

#[test]
fn rewriting_keeps_encoding_line_ends_permissions_and_links() {
    let utf16 = |text: &str| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    };
    let latin1 = |text: &str| text.chars().map(|character| character as u8).collect();
    let encodings: [fn(&str) -> Vec<u8>; 2] = [utf16, latin1];
    for ((command, expected), encode) in REWRITERS
        .into_iter()
        .flat_map(|rewriter| encodings.map(|encode| (rewriter, encode)))
    {
        let sandbox = Sandbox::new();
        sandbox.write("corpus.txt", "é");
        sandbox.write("real/g.pcfg", encode("# one\r\nS->'é' [0.4]\r\n"));
        std::fs::set_permissions(
            sandbox.path("real/g.pcfg"),
            PermissionsExt::from_mode(0o640),
        )
        .unwrap();
        symlink("real/g.pcfg", sandbox.path("link.pcfg")).unwrap();
        sandbox.pcfg(command).exits(0);
        assert_eq!(
            std::fs::read(sandbox.path("real/g.pcfg")).unwrap(),
            encode(&format!("# one\r\n{expected}\r\n")),
            "{command:?}"
        );
        assert_eq!(
            sandbox
                .path("link.pcfg")
                .metadata()
                .unwrap()
                .permissions()
                .mode()
                & 0o777,
            0o640
        );
        assert!(sandbox.path("link.pcfg").is_symlink());
    }
}

fn unformatted_grammar() -> String {
    (0..5000)
        .map(|index| format!("S->'word{index}'\n"))
        .collect()
}

/// A limit on file size stands in for a full disk: with its signal ignored the write fails, and
/// otherwise the process is killed in the middle of it.
#[test]
fn a_failed_or_killed_write_leaves_the_old_file_whole() {
    let sandbox = Sandbox::with_grammar(&unformatted_grammar());
    shell(&sandbox, "trap '' XFSZ; ulimit -f 8; exec $PCFG fmt g.pcfg")
        .exits(2)
        .says("g.pcfg: cannot write");
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 1);
    assert_eq!(
        shell(&sandbox, "ulimit -c 0; ulimit -f 8; exec $PCFG fmt g.pcfg").code,
        None
    );
    assert!(sandbox.read("g.pcfg") == unformatted_grammar());
}

#[test]
fn a_closed_pipe_is_quiet() {
    let sandbox = Sandbox::with_grammar(&unformatted_grammar());
    for command in [
        "generate g.pcfg -n 10000000",
        "info g.pcfg --details",
        "fmt < g.pcfg",
    ] {
        let run = shell(
            &sandbox,
            &format!("($PCFG {command}; echo exit $? >&2) | head -n 1"),
        );
        assert_eq!(
            (run.lines().len(), run.stderr.as_str()),
            (1, "exit 0\n"),
            "{command}"
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn output_to_a_full_device_is_an_error() {
    shell(
        &Sandbox::with_grammar("S -> 'a'"),
        "$PCFG generate g.pcfg > /dev/full",
    )
    .exits(2)
    .says("cannot write the output");
}

#[test]
#[cfg(target_os = "linux")]
fn input_past_a_limit_is_refused_within_a_cap_on_memory() {
    let sandbox = Sandbox::new();
    let bomb = |piece: &str| {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packer
            .write_all(piece.repeat((1 << 20) / piece.len()).as_bytes())
            .unwrap();
        packer.finish().unwrap().repeat(2048)
    };
    sandbox.write("line.gz", bomb("a"));
    sandbox.write("blank.gz", bomb(&format!("{}\n", " ".repeat(1000))));
    sandbox.write("deep.trees", "(S ".repeat(1_000_000) + "a");
    sandbox.write(
        "wide.gz",
        bomb("(S (N a) a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a\n"),
    );
    sandbox.write("counts.txt", "4000000000\ta b\n");
    for (command, limit) in [
        ("check line.gz", "limit of 128 MiB"),
        ("convert blank.gz", "limit of 128 MiB"),
        (
            "induce line.gz",
            "line.gz:1: the line is longer than the limit of 16 MiB",
        ),
        ("induce blank.gz", "limit of 1 GiB"),
        ("induce deep.trees", "nested deeper than the limit"),
        ("induce wide.gz", "limit of 1000000 tokens"),
        ("induce counts.txt", "limit of 100 million tokens"),
    ] {
        shell(
            &sandbox,
            &format!("ulimit -v 700000; exec $PCFG --threads 1 {command}"),
        )
        .exits(2)
        .says(limit);
    }
}
