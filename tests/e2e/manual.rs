//! Runs each `console` block of the README and the manual, and compares its output.
//!
//! A line that begins with `$ ` is run by `sh`, in a scratch folder with a copy of examples/, one folder
//! for each page. The lines after it are what it prints; a line `...` stands for any lines.
#![cfg(unix)]

use std::path::{Path, PathBuf};

use crate::support::{BINARY, Run, Sandbox, repository};

fn pages() -> Vec<PathBuf> {
    let (mut folders, mut pages) = (
        vec![repository().join("docs")],
        vec![repository().join("README.md")],
    );
    while let Some(folder) = folders.pop() {
        for path in folder
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path())
        {
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "md") {
                pages.push(path);
            }
        }
    }
    pages
}

fn commands(page: &str) -> Vec<(&str, Vec<&str>)> {
    let mut commands: Vec<(&str, Vec<&str>)> = Vec::new();
    let blocks = page
        .split("```console\n")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap());
    for line in blocks.flat_map(str::lines) {
        match line.strip_prefix("$ ") {
            Some(command) => commands.push((command, Vec::new())),
            None => commands.last_mut().unwrap().1.push(line),
        }
    }
    commands
}

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected {
        [] => actual.iter().all(|line| line.is_empty()),
        ["...", rest @ ..] => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        [first, rest @ ..] => {
            actual
                .first()
                .is_some_and(|line| line.trim_end() == first.trim_end())
                && matches(rest, &actual[1..])
        }
    }
}

#[test]
fn commands_print_what_the_manual_says() {
    let path = format!(
        "{}:{}",
        Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let (mut count, mut wrong) = (0, String::new());
    for page in pages() {
        let sandbox = Sandbox::new();
        Run::of(
            sandbox
                .command("cp")
                .arg("-R")
                .arg(repository().join("examples"))
                .arg("."),
            b"",
        )
        .exits(0);
        for (command, expected) in commands(&std::fs::read_to_string(&page).unwrap()) {
            let run = Run::of(
                sandbox
                    .command("sh")
                    .env("PATH", &path)
                    .args(["-c", &format!("exec 2>&1; {command}")]),
                b"",
            );
            count += 1;
            if !matches(&expected, &run.lines()) {
                wrong += &format!("\n{}\n$ {command}\n{}", page.display(), run.stdout);
            }
        }
    }
    assert!(
        count > 0 && wrong.is_empty(),
        "these print something else:\n{wrong}"
    );
}

#[test]
fn links_lead_to_files() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        let targets = prose
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(
                page.parent().unwrap().join(target).exists(),
                "{}: {target}",
                page.display()
            );
        }
    }
}

#[test]
fn every_command_has_examples_a_man_page_and_completions() {
    let sandbox = Sandbox::new();
    let help = sandbox.pcfg(&["--help"]).exits(0).stdout;
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names: Vec<&str> = listed
        .filter_map(|line| line[2..].split(' ').next())
        .filter(|name| !matches!(*name, "" | "help"))
        .collect();
    assert!(names.contains(&"induce"));
    sandbox.pcfg(&["man", "--dir", "man"]).exits(0);
    let completions = sandbox.pcfg(&["completions", "bash"]).exits(0).stdout;
    let reference = std::fs::read_to_string(repository().join("docs/commands.md")).unwrap();
    for name in names {
        assert!(
            sandbox
                .pcfg(&[name, "--help"])
                .exits(0)
                .stdout
                .contains("Example"),
            "{name}"
        );
        assert!(
            sandbox
                .read(&format!("man/pcfg-{name}.1"))
                .contains(".SH SYNOPSIS"),
            "{name}"
        );
        assert!(completions.contains(&format!("pcfg,{name})")), "{name}");
        assert!(reference.contains(&format!("`pcfg {name}")), "{name}");
    }
}
