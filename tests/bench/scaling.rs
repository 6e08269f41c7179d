//! What ten times the input costs in `check`, `fmt`, `convert` and corpus reading.

use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::support::{BINARY, Measured, measure};

/// Time and memory on generated files of two sizes, ten times apart
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The rules or sentences of the smaller file
    #[arg(long, default_value_t = 20_000)]
    size: usize,
}

struct Case {
    input: &'static str,
    /// The file's name follows these.
    arguments: &'static [&'static str],
    header: &'static str,
    /// The text for one rule or sentence, given its number.
    item: fn(usize) -> String,
}

/// A binary tree of names, with a word for each.
fn rule(index: usize) -> String {
    match index % 2 {
        0 => format!("N{} -> 'w{index}'\n", index / 2 + 1),
        _ => format!("N{} -> 'v' N{}\n", index / 4, index / 2 + 1),
    }
}

/// `train` holds the whole corpus, but the tiny grammar has the words of only one sentence.
const READ: &[&str] = &["train", "tiny.pcfg"];
const TO_PCFG: &[&str] = &["convert", "--to", "pcfg", "-o", "output"];
const START: &str = "%start N0\n";

const CASES: [Case; 14] = [
    Case {
        input: "rules",
        arguments: &["check"],
        header: START,
        item: rule,
    },
    Case {
        input: "rules",
        arguments: &["fmt", "--check"],
        header: START,
        item: rule,
    },
    Case {
        input: "rules",
        arguments: TO_PCFG,
        header: START,
        item: rule,
    },
    Case {
        input: "rules",
        arguments: &["convert", "--to", "gbnf", "-o", "output"],
        header: START,
        item: rule,
    },
    Case {
        input: "one line",
        arguments: &["check"],
        header: "S -> 'a'",
        item: |index| format!(" | 'w{index}'"),
    },
    Case {
        input: "broken rules",
        arguments: &["check"],
        header: "",
        item: |index| format!("S -> 'w{index}' [0.\n"),
    },
    Case {
        input: "Eisner's",
        arguments: TO_PCFG,
        header: "",
        item: |index| format!("1\tROOT\tw{index}\n"),
    },
    Case {
        input: "textbook",
        arguments: TO_PCFG,
        header: "",
        item: |index| format!("S -> a w{index} : 3\n"),
    },
    Case {
        input: "plain text",
        arguments: READ,
        header: "",
        item: |index| format!("w{index} hoots\n"),
    },
    Case {
        input: "tagged",
        arguments: READ,
        header: "",
        item: |index| format!("w{index}/NN hoots/VB\n"),
    },
    Case {
        input: "trees",
        arguments: READ,
        header: "",
        item: |index| format!("(S (NN w{index})\n (VB hoots))\n"),
    },
    Case {
        input: "CSV",
        arguments: READ,
        header: "id,text\n",
        item: |index| format!("{index},\"w{index} hoots\"\n"),
    },
    Case {
        input: "JSON Lines",
        arguments: READ,
        header: "",
        item: |index| format!("{{\"text\": \"w{index} hoots\"}}\n"),
    },
    Case {
        input: "CoNLL-U",
        arguments: READ,
        header: "",
        item: |index| {
            format!(
                "1\tw{index}\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\thoots\t_\tVERB\t_\t_\t0\troot\t_\t_\n\n"
            )
        },
    },
];

pub(crate) fn run(args: &Args) -> Result<()> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("tiny.pcfg"), "S -> 'w0' 'hoots'")?;
    println!(
        "| input | command | CPU seconds | ratio | peak MB | ratio |\n|---|---|---|---|---|---|"
    );
    for case in &CASES {
        let small = case.measure(folder.path(), args.size)?;
        let large = case.measure(folder.path(), 10 * args.size)?;
        println!(
            "| {} | `{}` | {:.2} | {:.1} | {:.0} | {:.1} |",
            case.input,
            case.arguments
                .join(" ")
                .replace(" tiny.pcfg", "")
                .replace(" -o output", ""),
            large.cpu_seconds,
            large.cpu_seconds / small.cpu_seconds,
            large.peak_megabytes,
            large.peak_megabytes / small.peak_megabytes,
        );
    }
    Ok(())
}

impl Case {
    fn measure(&self, folder: &Path, size: usize) -> Result<Measured> {
        // A child's peak memory starts from its parent's, so the text is never held whole.
        let mut file = BufWriter::new(std::fs::File::create(folder.join("input"))?);
        file.write_all(self.header.as_bytes())?;
        for index in 0..size {
            file.write_all((self.item)(index).as_bytes())?;
        }
        file.into_inner()?;
        let run = measure(
            Command::new(BINARY)
                .current_dir(folder)
                .args(["--threads", "1"])
                .args(self.arguments)
                .arg("input"),
        )?;
        ensure!(
            matches!(run.code, Some(0 | 1)),
            "{}: {}",
            self.input,
            run.stderr
        );
        Ok(run)
    }
}
