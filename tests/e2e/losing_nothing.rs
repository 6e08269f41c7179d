//! No command loses a file, a status or the control of the terminal.

use std::process::Stdio;

use crate::support::{BINARY, Sandbox};

const OWLS: &str = "S -> 'owls' V\nV -> 'hoot' | 'sleep'\n";
const CORPUS: &str = "owls hoot\nowls sleep\nowls hoot\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with_grammar(OWLS);
    sandbox.write("texts/c.txt", CORPUS);
    sandbox
}

#[test]
fn no_input_is_written_over() {
    let sandbox = sandbox();
    sandbox.write("held.txt", CORPUS);
    sandbox.write("r.rules", "1 S N N\n");
    sandbox.write("r.lex", "owl\tN 1\n");
    std::fs::hard_link(sandbox.path("texts/c.txt"), sandbox.path("hard.txt")).unwrap();
    for (command, kept) in [
        ("induce texts/c.txt -o texts/c.txt", "texts/c.txt"),
        ("induce texts/c.txt -o texts/../texts/c.txt", "texts/c.txt"),
        ("induce texts/c.txt -o hard.txt", "hard.txt"),
        ("induce texts -o texts/c.txt", "texts/c.txt"),
        ("induce texts --from g.pcfg -o g.pcfg", "g.pcfg"),
        ("train g.pcfg texts/c.txt -o texts/c.txt", "texts/c.txt"),
        (
            "train g.pcfg texts --held-out held.txt -o held.txt",
            "held.txt",
        ),
        ("convert g.pcfg --to gbnf -o g.pcfg", "g.pcfg"),
        ("convert r.rules --lexicon r.lex -o r.lex", "r.lex"),
    ] {
        let before = sandbox.read(kept);
        let args: Vec<&str> = command.split(' ').collect();
        sandbox.pcfg(&args).exits(2).says("would destroy the input");
        assert_eq!(sandbox.read(kept), before, "{command}");
    }
    sandbox
        .pcfg(&["train", "g.pcfg", "texts", "-o", "g.pcfg"])
        .exits(0);
    assert!(sandbox.read("g.pcfg").contains("'hoot' [0.666"));
}

#[cfg(unix)]
#[test]
fn nor_through_a_symbolic_link_or_standard_input() {
    let sandbox = sandbox();
    std::os::unix::fs::symlink("texts/c.txt", sandbox.path("link.txt")).unwrap();
    sandbox
        .pcfg(&["induce", "texts/c.txt", "-o", "link.txt"])
        .exits(2);
    sandbox
        .pcfg(&["induce", "link.txt", "-o", "texts/c.txt"])
        .exits(2);
    let corpus = std::fs::File::open(sandbox.path("texts/c.txt")).unwrap();
    let mut command = sandbox.command(BINARY);
    let run = command
        .args(["induce", "-o", "texts/c.txt"])
        .stdin(corpus)
        .output();
    assert_eq!(run.unwrap().status.code(), Some(2));
    assert_eq!(sandbox.read("texts/c.txt"), CORPUS);
}

#[test]
fn the_output_is_tried_before_the_corpus_is_read() {
    let sandbox = sandbox();
    for output in ["missing/g.pcfg", "texts"] {
        for command in [&["induce", "texts"][..], &["train", "g.pcfg", "texts"]] {
            let run = sandbox.pcfg(&[command, &["-o", output]].concat());
            let run = run.exits(2).says("cannot write");
            assert_eq!(run.stderr.lines().count(), 1, "{}", run.stderr);
        }
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_induction_keeps_the_earlier_grammar() {
    use std::io::{BufRead, BufReader, Write};
    let sandbox = sandbox();
    sandbox.write("g.pcfg.old", "older still");
    let mut child = sandbox
        .command(BINARY)
        .args([
            "induce",
            "-a",
            "andor",
            "--incremental",
            "--corpus-format",
            "plain",
            "-o",
            "g.pcfg",
        ])
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // This is more than a pipe holds, so the learner has begun once it is written.
    let mut input = child.stdin.take().unwrap();
    let sentence = format!("owls {}\n", "o".repeat(10_000));
    input.write_all(sentence.repeat(200).as_bytes()).unwrap();
    let interrupt = sandbox
        .command("sh")
        .arg("-c")
        .arg(format!("kill -INT {}", child.id()))
        .status();
    assert!(interrupt.unwrap().success());
    let mut lines = BufReader::new(child.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap);
    assert!(lines.any(|line| line.contains("stopping")));
    drop(input);
    let rest: String = lines.collect();
    assert!(child.wait().unwrap().success(), "{rest}");
    assert!(rest.contains("kept as g.pcfg.old2"), "{rest}");
    assert_eq!(sandbox.read("g.pcfg.old2"), OWLS);
    assert_eq!(sandbox.read("g.pcfg.old"), "older still");
    assert!(sandbox.read("g.pcfg").contains("ooooo"));
}

#[cfg(unix)]
#[test_with::root]
#[test]
fn a_file_keeps_its_owner() {
    use std::os::unix::fs::{MetadataExt, chown};
    let sandbox = Sandbox::with_grammar("S->'a'\n");
    chown(sandbox.path("g.pcfg"), Some(1234), Some(5678)).unwrap();
    sandbox.pcfg(&["fmt", "g.pcfg"]).exits(0);
    let after = sandbox.path("g.pcfg").metadata().unwrap();
    assert_eq!(sandbox.read("g.pcfg"), "S -> 'a'\n");
    assert_eq!((after.uid(), after.gid()), (1234, 5678));
}

#[test]
fn findings_keep_their_status_when_the_reader_has_gone() {
    let sandbox = Sandbox::with_grammar("S->'a' B | 'b' 'c' 'd'\n");
    for command in ["check", "check --format json", "fmt --check", "clark"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut pcfg = sandbox.command(BINARY);
        pcfg.args(command.split(' '))
            .arg("g.pcfg")
            .stdout(writer)
            .stderr(Stdio::null());
        assert_eq!(pcfg.status().unwrap().code(), Some(1), "{command}");
    }
}

#[test]
fn escape_sequences_are_shown_as_text() {
    let word = "\u{1b}]0;title\u{1b}\\\u{1b}[2Jhoot\u{9b}";
    let sandbox = Sandbox::with_grammar(&format!("S -> 'owls' '{word}' | 'owls' '{word}'\n"));
    sandbox.write("c.txt", format!("owls {word}\nowls {word}s\n"));
    for command in [
        "parse g.pcfg c.txt",
        "score g.pcfg c.txt",
        "info g.pcfg --details",
        "clark g.pcfg",
        "check g.pcfg",
    ] {
        let run = sandbox.pcfg(&command.split(' ').collect::<Vec<&str>>());
        let all = run.stdout + &run.stderr;
        assert!(all.contains("␛]0;title"), "{command}: {all}");
        assert!(!all.contains('\u{1b}'), "{command}: {all:?}");
    }
    let generated = sandbox.pcfg(&["generate", "g.pcfg", "-n", "1"]);
    assert_eq!(generated.stdout, format!("owls {word}\n"));
    let scored = sandbox.pcfg(&["score", "g.pcfg", "c.txt", "--format", "json"]);
    assert_eq!(scored.json()[0]["sentence"], format!("owls {word}"));
}

#[test]
fn a_sarif_log_has_no_placeholders_and_owns_up_to_a_failure() {
    let sandbox = Sandbox::with_grammar("S -> '{0}' '{' | '{0}' '{'\n");
    let run_of = |files: &[&str]| {
        sandbox
            .pcfg(&[&["check", "--format", "sarif"], files].concat())
            .json()[0]["runs"][0]
            .clone()
    };
    let whole = run_of(&["g.pcfg"]);
    assert!(
        whole["results"].to_string().contains("'{{0}}' '{{'"),
        "{whole}"
    );
    assert_eq!(whole["invocations"][0]["executionSuccessful"], true);
    let invocation = &run_of(&["g.pcfg", "missing.pcfg"])["invocations"][0];
    assert_eq!(invocation["executionSuccessful"], false);
    assert!(
        invocation["toolExecutionNotifications"]
            .to_string()
            .contains("missing.pcfg")
    );
}

#[test]
fn training_on_nothing_says_why() {
    let sandbox = sandbox();
    for (corpus, cause) in [
        ("Owls hoot\n", "unknown word `Owls`"),
        ("hoot owls\n", "`hoot` (word 1) cannot come next"),
    ] {
        let run = sandbox.pcfg_with_input(&["train", "g.pcfg", "-"], corpus);
        let run = run
            .exits(2)
            .says("no sentence of the corpus has a parse")
            .says(cause);
        assert!(!run.stderr.contains("pass 1"), "{}", run.stderr);
    }
}
