//! Runs the binary in a scratch folder, and finds what some tests need from outside.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_pcfg");

pub(crate) fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

// `#[test_with::env(NAME)]` marks a test as ignored if the variable is not set when it is compiled. Naming
// the variables here makes Cargo compile the tests again when one of them changes.
const DATA: Option<&str> = option_env!("PCFG_DATA");
const PYTHON: Option<&str> = option_env!("PCFG_PYTHON");

/// The path of a file of the public data. The test must be marked `#[test_with::env(PCFG_DATA)]`.
#[track_caller]
pub(crate) fn data(name: &str) -> String {
    let Some(folder) = DATA else {
        panic!("this test needs PCFG_DATA, the folder of public data (docs/benchmarks.md)");
    };
    let path = repository().join(folder).join(name);
    assert!(path.exists(), "PCFG_DATA lacks {}", path.display());
    path.to_str().unwrap().to_owned()
}

pub(crate) struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder that holds `g.pcfg`.
    pub(crate) fn with_grammar(text: &str) -> Self {
        let sandbox = Self::new();
        sandbox.write("g.pcfg", text);
        sandbox
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env_remove("CLICOLOR_FORCE");
        command
    }

    pub(crate) fn pcfg(&self, args: &[&str]) -> Run {
        self.pcfg_with_input(args, "")
    }

    pub(crate) fn pcfg_with_input(&self, args: &[&str], input: impl AsRef<[u8]>) -> Run {
        Run::of(self.command(BINARY).args(args), input.as_ref())
    }

    /// Runs a script in the Python that `tests/run` sets up with tests/requirements.txt. The test must be
    /// marked `#[test_with::env(PCFG_PYTHON)]`.
    #[track_caller]
    pub(crate) fn python(&self, script: &str) -> Run {
        let Some(python) = PYTHON else {
            panic!("this test needs PCFG_PYTHON, which `tests/run rust` sets");
        };
        Run::of(
            self.command(python).env("PYTHONUTF8", "1").arg("-"),
            script.as_bytes(),
        )
    }
}

#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Run {
    pub(crate) fn of(command: &mut Command, input: &[u8]) -> Self {
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // The program may rightly end without reading its input.
            scope.spawn(move || stdin.write_all(input).ok());
            child.wait_with_output().unwrap()
        });
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        assert_eq!(
            self.code,
            Some(code),
            "stdout:\n{}\nstderr:\n{}",
            self.stdout,
            self.stderr
        );
        self
    }

    #[track_caller]
    pub(crate) fn says(self, text: &str) -> Self {
        assert!(
            self.stderr.contains(text),
            "{text:?} is not in:\n{}",
            self.stderr
        );
        self
    }

    pub(crate) fn lines(&self) -> Vec<&str> {
        self.stdout.lines().collect()
    }

    pub(crate) fn json(&self) -> Vec<Value> {
        self.stdout
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }
}

#[track_caller]
pub(crate) fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not within {tolerance} of {expected}"
    );
}
