//! Input that would take too much memory or time gets one line, and large input that need not is cheap.

use crate::support::Sandbox;

/// Runs a command with so many megabytes of address space.
#[cfg(target_os = "linux")]
fn within(sandbox: &Sandbox, megabytes: usize, command: &str) -> crate::support::Run {
    let binary = env!("CARGO_BIN_EXE_pcfg");
    let script = format!("ulimit -v {megabytes}000; exec \"$0\" --threads 1 {command}");
    let mut shell = sandbox.command("sh");
    // Otherwise glibc reserves much of that space for each thread.
    shell.env("MALLOC_ARENA_MAX", "1");
    crate::support::Run::of(shell.args(["-c", &script, binary]), b"")
}

#[test]
fn a_grammar_is_refused_by_its_rules_and_not_by_its_bytes() {
    let sandbox = Sandbox::new();
    sandbox.write("bars.pcfg", "S -> 'a'".to_owned() + &"|".repeat(6_000_000));
    for command in ["check", "convert", "fmt"] {
        let run = sandbox.pcfg(&[command, "bars.pcfg"]).exits(2);
        let run = run.says("bars.pcfg: a grammar of so many rules and symbols would take more memory than the limit of 3.5 GB");
        assert_eq!(run.stderr.lines().count(), 1);
    }
    sandbox.write("word.pcfg", format!("S -> '{}'", "a".repeat(2_000_000)));
    sandbox.pcfg(&["info", "word.pcfg"]).exits(0);
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_the_system_refuses_is_an_error_and_no_crash() {
    let sandbox = Sandbox::with_grammar(&("S -> 'a'".to_owned() + &"|".repeat(2_000_000)));
    let run = within(&sandbox, 200, "check g.pcfg").exits(2);
    assert_eq!(run.says("out of memory").stderr.lines().count(), 1);
}

#[cfg(target_os = "linux")]
#[test]
fn training_keeps_no_trees() {
    let sandbox = Sandbox::with_grammar("S -> 'a' | 'b'");
    // These trees would take 240 MB.
    let tree = "(A ".repeat(1000) + "a" + &")".repeat(1000) + "\n";
    sandbox.write("c.mrg", tree.repeat(3000));
    within(&sandbox, 200, "train g.pcfg c.mrg").exits(0);
}

#[test]
fn each_learner_follows_the_distinct_text_or_names_its_limit() {
    let sandbox = Sandbox::new();
    sandbox.write("c.txt", "45000000\towls hoot\n3\tmice hoot\n7\towls nap\n");
    let induce = |learner: &str| {
        let mut args = vec!["induce", "c.txt", "--corpus-format", "counted", "-a"];
        args.extend(learner.split(' '));
        sandbox.pcfg(&args)
    };
    for learner in ["auto --effort 1", "bcl", "andor", "adios", "em", "brackets"] {
        sandbox.write("g.pcfg", induce(learner).exits(0).stdout);
        let scored = sandbox.pcfg_with_input(&["score", "g.pcfg", "--format", "json"], "owls hoot");
        let log_prob = scored.exits(0).json()[0]["log_prob"].as_f64().unwrap();
        // Without its count, the sentence would have a third. Two learners do not keep its frequency.
        let floor = if ["adios", "brackets"].contains(&learner) {
            -3.0
        } else {
            -0.1
        };
        assert!(log_prob > floor, "{learner}: {log_prob}");
    }
    for learner in ["cdc", "anchored", "andor --incremental"] {
        induce(learner)
            .exits(2)
            .says("the counts add more than the limit of");
    }
}

#[test]
fn a_learner_that_would_be_slow_on_a_long_line_refuses_it() {
    let sandbox = Sandbox::new();
    for (words, learner, limit) in [
        (100_000, "auto", 10_000),
        (5_000, "auto", 2_000),
        (100_000, "bcl", 10_000),
        (100_000, "andor", 10_000),
        (100_000, "andor --incremental", 10_000),
        (100_000, "em", 300),
    ] {
        sandbox.write("c.txt", "to and fro and ".repeat(words / 4));
        let mut args = vec!["induce", "c.txt", "-a"];
        args.extend(learner.split(' '));
        let advice = format!("up to {limit} words; add --skip-longer {limit}");
        sandbox.pcfg(&args).exits(2).says(&advice);
    }
}
