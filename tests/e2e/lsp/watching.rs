//! The figures follow changes to the corpus on disk.

use std::fs;
use std::time::{Duration, UNIX_EPOCH};

use serde_json::{Value, json};

use super::client::Client;
use super::{each, file_uri};
use crate::support::Sandbox;

const REGISTER: &str = "client/registerCapability";
const UNREGISTER: &str = "client/unregisterCapability";

fn watching(sandbox: &Sandbox, has_relative_patterns: bool) -> Value {
    let watched =
        json!({"dynamicRegistration": true, "relativePatternSupport": has_relative_patterns});
    json!({"capabilities": {"workspace": {"didChangeWatchedFiles": watched}}, "rootUri": file_uri(sandbox, "work")})
}

fn naming(corpus: &str) -> String {
    format!("#@corpus {corpus}\nS -> 'a' | 'b'\n")
}

/// A client that has `work/g.pcfg` open, which names this corpus.
fn open(sandbox: &Sandbox, corpus: &str) -> Client {
    sandbox.write("work/g.pcfg", "");
    Client::start(watching(sandbox, true)).open(&file_uri(sandbox, "work/g.pcfg"), &naming(corpus))
}

fn pattern(sandbox: &Sandbox, folder: &str, pattern: &str) -> Value {
    json!({"baseUri": file_uri(sandbox, folder), "pattern": pattern})
}

impl Client {
    /// Accepts the next registration, and returns its id and patterns.
    fn registration(&mut self) -> (Value, Value) {
        let registration = self.answer(REGISTER, Value::Null)["registrations"][0].take();
        assert_eq!(registration["method"], "workspace/didChangeWatchedFiles");
        let patterns = each(&registration["registerOptions"]["watchers"], "/globPattern");
        (registration["id"].clone(), patterns)
    }

    fn unregistered_id(&mut self) -> Value {
        self.answer(UNREGISTER, Value::Null)["unregisterations"][0]["id"].take()
    }

    fn report(&mut self, sandbox: &Sandbox, name: &str) {
        let event = json!({"uri": file_uri(sandbox, name), "type": 2});
        self.notify(
            "workspace/didChangeWatchedFiles",
            json!({"changes": [event]}),
        );
    }

    /// The size of the corpus after the next check of this version.
    fn sentences(&mut self, version: u32) -> Value {
        self.settled(version).0["corpus"]["sentences"].take()
    }

    /// Nothing tells that the server has decided to do nothing, so this gives it time to do something.
    #[track_caller]
    fn assert_quiet(&mut self) {
        std::thread::sleep(Duration::from_millis(400));
        self.read_waiting();
        let is_news = |message: &&Value| {
            message["params"]["settled"] == true
                || message["method"] == REGISTER
                || message["method"] == UNREGISTER
        };
        assert_eq!(self.unread.iter().find(is_news), None);
    }
}

#[test]
fn a_file_is_followed_while_it_is_changed_emptied_removed_and_made_again() {
    let sandbox = Sandbox::new();
    sandbox.write("work/c.txt", "a\n");
    let mut client = open(&sandbox, "c.txt");
    assert_eq!(
        client.registration().1,
        json!([pattern(&sandbox, "work", "c.txt")])
    );
    assert_eq!(client.sentences(1), 1);
    client.assert_quiet();
    for (contents, sentences) in [
        (Some("a\nb\n"), json!(2)),
        (Some(""), json!(null)),
        (None, json!(null)),
        (Some("a\nb\na\n"), json!(3)),
    ] {
        match contents {
            Some(contents) => sandbox.write("work/c.txt", contents),
            None => fs::remove_file(sandbox.path("work/c.txt")).unwrap(),
        }
        client.report(&sandbox, "work/c.txt");
        assert_eq!(client.sentences(1), sentences);
    }
    client.assert_quiet();
}

#[test]
fn a_folder_outside_the_workspace_is_followed_to_any_depth() {
    let sandbox = Sandbox::new();
    sandbox.write("data/texts/deep/c.txt", "a\n");
    let mut client = open(&sandbox, "../data/texts");
    assert_eq!(
        client.registration().1,
        json!([
            pattern(&sandbox, "data", "texts"),
            pattern(&sandbox, "data/texts", "**/*")
        ])
    );
    assert_eq!(client.sentences(1), 1);
    client.assert_quiet();
    sandbox.write("data/texts/deep/c.txt", "a\nb\n");
    client.report(&sandbox, "data/texts/deep/c.txt");
    assert_eq!(client.sentences(1), 2);
}

#[test]
fn watchers_follow_the_corpus_lines_of_the_open_grammars() {
    let sandbox = Sandbox::new();
    let mut client = open(&sandbox, "c.txt");
    let (first, _) = client.registration();
    client.settled(1);
    client.edit(2, Value::Null, &(naming("c.txt") + "S -> 'c'\n"));
    client.settled(2);
    client.assert_quiet();

    client.edit(3, Value::Null, &naming("d.txt"));
    let (second, patterns) = client.registration();
    assert_eq!(patterns, json!([pattern(&sandbox, "work", "d.txt")]));
    assert_eq!(client.unregistered_id(), first);
    assert_ne!(first, second);
    client.settled(3);

    // While one grammar names the corpus, its watcher stays.
    let mut client = client.open(&file_uri(&sandbox, "work/h.pcfg"), &naming("d.txt"));
    client.settled(1);
    client.edit(2, Value::Null, "S -> 'a'");
    client.settled(2);
    client.assert_quiet();
    let closed = json!({"textDocument": {"uri": file_uri(&sandbox, "work/g.pcfg")}});
    client.notify("textDocument/didClose", closed);
    assert_eq!(client.unregistered_id(), second);
}

#[test]
fn an_unrelated_or_repeated_event_costs_no_check() {
    let sandbox = Sandbox::new();
    sandbox.write("work/c.txt", "a\n");
    let mut client = open(&sandbox, "c.txt");
    client.registration();
    client.settled(1);
    client.assert_quiet();
    sandbox.write("work/c.txt", "a\nb\n");
    client.report(&sandbox, "work/c.txt.bak");
    client.assert_quiet();
    client.report(&sandbox, "work/c.txt");
    assert_eq!(client.sentences(1), 2);
    client.report(&sandbox, "work/c.txt");
    client.assert_quiet();
}

#[test]
fn a_change_that_keeps_the_size_and_the_time_is_seen() {
    let sandbox = Sandbox::new();
    let write = |contents: &str| {
        sandbox.write("work/c.txt", contents);
        let file = fs::File::options()
            .write(true)
            .open(sandbox.path("work/c.txt"));
        let time = UNIX_EPOCH + Duration::from_secs(1_000_000_000);
        file.unwrap().set_modified(time).unwrap();
    };
    write("a b\n");
    let mut client = open(&sandbox, "c.txt");
    assert_eq!(client.sentences(1), 1);
    write("a\nb\n");
    client.report(&sandbox, "work/c.txt");
    assert_eq!(client.sentences(1), 2);
}

#[test]
fn a_corpus_in_a_folder_that_comes_later_is_found() {
    let sandbox = Sandbox::new();
    let mut client = open(&sandbox, "data/c.txt");
    assert_eq!(
        client.registration().1,
        json!([pattern(&sandbox, "work", "data")])
    );
    client.settled(1);
    client.assert_quiet();
    fs::create_dir(sandbox.path("work/data")).unwrap();
    client.report(&sandbox, "work/data");
    assert_eq!(client.sentences(1), Value::Null);

    // The file comes before the client has begun to watch for it, so there is no event.
    sandbox.write("work/data/c.txt", "a\n");
    assert_eq!(
        client.registration().1,
        json!([pattern(&sandbox, "work/data", "c.txt")])
    );
    assert_eq!(client.sentences(1), 1);
}

#[cfg(unix)]
#[test]
fn the_target_of_a_link_is_watched_too() {
    let sandbox = Sandbox::new();
    sandbox.write("data/real.txt", "a\n");
    sandbox.write("work/g.pcfg", "");
    std::os::unix::fs::symlink("../data/real.txt", sandbox.path("work/c.txt")).unwrap();
    let mut client = open(&sandbox, "c.txt");
    assert_eq!(
        client.registration().1,
        json!([
            pattern(&sandbox, "data", "real.txt"),
            pattern(&sandbox, "work", "c.txt")
        ])
    );
    client.settled(1);
    client.assert_quiet();
    sandbox.write("data/real.txt", "a\nb\n");
    client.report(&sandbox, "data/real.txt");
    assert_eq!(client.sentences(1), 2);
}

#[test]
fn without_relative_patterns_the_whole_path_is_the_pattern() {
    let sandbox = Sandbox::new();
    sandbox.write("work/c[1]{a}.txt", "a\n");
    let mut client = Client::start(watching(&sandbox, false))
        .open(&file_uri(&sandbox, "work/g.pcfg"), &naming("c[1]{a}.txt"));
    assert_eq!(
        client.registration().1,
        json!([sandbox.path("work/c?1??a?.txt")])
    );
}

#[test]
fn a_client_that_cannot_watch_is_not_asked_to_and_an_edit_finds_the_change() {
    let sandbox = Sandbox::new();
    sandbox.write("texts/c.txt", "a\n");
    let mut client = Client::start(json!({"capabilities": {}}))
        .open(&file_uri(&sandbox, "g.pcfg"), &naming("texts"));
    assert_eq!(client.sentences(1), 1);
    sandbox.write("texts/c.txt", "a\nb\n");
    client.edit(2, Value::Null, &naming("texts"));
    assert_eq!(client.sentences(2), 2);
    client.assert_quiet();
}

#[test]
fn an_untrusted_workspace_has_nothing_outside_it_watched() {
    let sandbox = Sandbox::new();
    sandbox.write("outside.txt", "a\n");
    let mut start = watching(&sandbox, true);
    start["initializationOptions"] = json!({"trusted": false});
    let mut client = Client::start(start).open(
        &file_uri(&sandbox, "work/g.pcfg"),
        &naming("../outside.txt"),
    );
    client.settled(1);
    client.assert_quiet();
    client.edit(2, Value::Null, &naming("c.txt"));
    assert_eq!(
        client.registration().1,
        json!([pattern(&sandbox, "work", "c.txt")])
    );
    client.settled(2);
    sandbox.write("work/c.txt", "a\n");
    client.report(&sandbox, "work/c.txt");
    assert_eq!(client.sentences(2), 1);
}
