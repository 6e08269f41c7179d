//! Messages that are broken, or that hold what the server does not know.

use std::io::Write;

use serde_json::{Value, json};

use super::client::{Client, URI, at, framed, range};
use super::{each, file_uri};
use crate::support::Sandbox;

const PARSE_ERROR: i64 = -32700;
const INVALID_REQUEST: i64 = -32600;
const METHOD_NOT_FOUND: i64 = -32601;

/// A lone high surrogate, a lone low one, a bad byte, and a surrogate encoded as if it were a character.
const NOT_UNICODE: [&[u8]; 4] = [br"\ud83e", br"\uDD89", b"\xff", b"\xed\xa0\xbe"];

impl Client {
    /// Sends the message with these bytes in place of each `§`.
    fn send_with(&mut self, bytes: &[u8], mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        let text = message.to_string();
        let pieces: Vec<&[u8]> = text.split('§').map(str::as_bytes).collect();
        self.send_bytes(&framed(&pieces.join(bytes)));
    }

    /// Checks that the server still answers. Returns the id and the code of each error before that.
    fn errors_so_far(&mut self) -> Value {
        assert!(self.hover(0, 0).contains("1 alternative"));
        let messages = std::mem::take(&mut self.unread);
        let errors = messages.iter().filter(|found| found["error"].is_object());
        errors
            .map(|found| json!([found["id"], found["error"]["code"]]))
            .collect()
    }
}

#[test]
fn a_broken_message_gets_an_error_with_its_id_if_that_can_be_had() {
    let deep = format!(
        r#"{{"params":{}{},"id":77}}"#,
        "[".repeat(9999),
        "]".repeat(9999)
    );
    let cases = [
        ("", json!([null, PARSE_ERROR])),
        ("{", json!([null, PARSE_ERROR])),
        (
            r#"{"jsonrpc":"2.0","id":77,"method":"#,
            json!([77, PARSE_ERROR]),
        ),
        (
            r#"{"id":"a","params":{"id":5,}}"#,
            json!(["a", PARSE_ERROR]),
        ),
        (
            r#"{"params":{"id":5},,"id":77}"#,
            json!([null, PARSE_ERROR]),
        ),
        (r#"{"method":"shutdown","id":7"#, json!([null, PARSE_ERROR])),
        (&deep, json!([77, PARSE_ERROR])),
        ("7", json!([null, INVALID_REQUEST])),
        ("[]", json!([null, INVALID_REQUEST])),
        ("{}", json!([null, INVALID_REQUEST])),
        (r#"{"jsonrpc":"2.0","id":77}"#, json!([77, INVALID_REQUEST])),
        (
            r#"{"jsonrpc":"2.0","id":77,"method":3}"#,
            json!([77, INVALID_REQUEST]),
        ),
        (
            r#"{"jsonrpc":"1.0","id":77,"method":"shutdown"}"#,
            json!([77, INVALID_REQUEST]),
        ),
        (
            r#"{"jsonrpc":"2.0","id":{},"method":"shutdown"}"#,
            json!([null, INVALID_REQUEST]),
        ),
    ];
    let mut client = Client::with_document("S -> 'a'");
    for (body, error) in cases {
        client.send_bytes(&framed(body.as_bytes()));
        assert_eq!(client.errors_so_far(), json!([error]), "{body:.80}");
    }
}

#[test]
fn the_next_message_is_found_after_a_bad_header() {
    let body = r#"{"jsonrpc":"2.0","id":77,"method":"unknown"}"#;
    let length = body.len();
    let without_id = json!([null, PARSE_ERROR]);
    let with_id = json!([77, PARSE_ERROR]);
    let understood = json!([77, METHOD_NOT_FOUND]);
    let cases = [
        (
            "Content-Length: many\r\n\r\n".to_owned(),
            json!([without_id, with_id]),
        ),
        (
            "Content-Length: -1\r\n\r\n".to_owned(),
            json!([without_id, with_id]),
        ),
        (
            "Content-Length: 99999999999\r\n\r\n".to_owned(),
            json!([without_id, with_id]),
        ),
        (
            "Content-Type: text/plain\r\n\r\n".to_owned(),
            json!([without_id, with_id]),
        ),
        (String::new(), json!([with_id])),
        (
            format!("Content-Length: {}\r\n\r\n", length - 3),
            json!([with_id, without_id]),
        ),
        (
            format!("hello\r\nContent-Length: {length}\r\n\r\n"),
            json!([without_id, understood]),
        ),
        (
            format!("Content-Length: {length}\r\nContent-Type: a/b; charset=utf-16\r\n\r\n"),
            json!([with_id]),
        ),
        (
            format!("\r\ncontent-length:{length}\n\n"),
            json!([understood]),
        ),
        (
            format!(
                "Content-Length: {length}\r\nX-Content-Length: 1\r\nContent-Type: a/b; charset=UTF8\r\n\r\n"
            ),
            json!([understood]),
        ),
    ];
    let mut client = Client::with_document("S -> 'a'");
    for (header, errors) in cases {
        client.send_bytes(format!("{header}{body}").as_bytes());
        assert_eq!(client.errors_so_far(), errors, "{header:?}");
    }
}

#[test]
fn input_that_ends_inside_a_message_gets_an_error() {
    let mut client = Client::with_document("S -> 'a'");
    let mut input = client.server.stdin.take().unwrap();
    input
        .write_all(b"Content-Length: 99\r\n\r\n{\"id\":77,")
        .unwrap();
    drop(input);
    assert_eq!(
        client.response(77)["error"]["message"],
        "the input ended inside a message"
    );
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[test]
fn a_request_that_is_not_unicode_is_refused() {
    let mut client = Client::with_document("S -> 'a'");
    for bytes in NOT_UNICODE {
        let params =
            json!({"textDocument": {"uri": URI}, "position": at(0, 6)["position"], "newName": "§"});
        client.send_with(
            bytes,
            json!({"method": "textDocument/rename", "params": params, "id": 77}),
        );
        assert_eq!(client.errors_so_far(), json!([[77, PARSE_ERROR]]));
    }
}

#[test]
fn a_text_that_is_not_unicode_stays_in_step() {
    for bytes in NOT_UNICODE {
        let mut client = Client::start(json!({"capabilities": {}}));
        let document =
            json!({"uri": URI, "languageId": "pcfg", "version": 1, "text": "S -> '§' A"});
        let params = json!({"textDocument": document});
        client.send_with(
            bytes,
            json!({"method": "textDocument/didOpen", "params": params}),
        );
        assert_eq!(client.diagnostics(1)[0]["range"], range(0, 9, 10));
        let logged = client.wait_for(|message| message["method"] == "window/logMessage");
        assert!(
            logged["params"]["message"]
                .as_str()
                .unwrap()
                .contains("U+FFFD")
        );

        let change = json!({"range": range(0, 7, 7), "text": "x§"});
        let params =
            json!({"textDocument": {"uri": URI, "version": 2}, "contentChanges": [change]});
        client.send_with(
            bytes,
            json!({"method": "textDocument/didChange", "params": params}),
        );
        client.edit(3, range(0, 11, 12), "'b'");
        let generated = client.generate(json!({"count": 1}));
        assert_eq!(
            generated["result"]["sentences"][0]["text"],
            "\u{fffd}x\u{fffd} b"
        );
        assert_eq!(client.errors_so_far(), json!([]));
    }
}

#[test]
fn an_edit_of_half_a_surrogate_pair_leaves_the_other_half() {
    for (edited, text, column) in [
        (range(0, 6, 7), "", 9),
        (range(0, 7, 8), "", 9),
        (range(0, 7, 7), "x", 11),
    ] {
        let mut client = Client::with_document("S -> '🦉' A");
        client.edit(2, edited, text);
        assert_eq!(
            client.diagnostics(2)[0]["range"],
            range(0, column, column + 1)
        );
    }
}

#[test]
fn an_edit_that_makes_no_sense_is_logged() {
    let mut client = Client::with_document("S -> 'a'");
    client.notify(
        "textDocument/didChange",
        json!({"textDocument": {"uri": URI, "version": 2}}),
    );
    let logged = client.wait_for(|message| message["method"] == "window/logMessage");
    assert_eq!(
        logged["params"]["message"],
        "textDocument/didChange was dropped: missing field `contentChanges`"
    );
}

#[test]
fn an_odd_or_broken_reply_ends_the_wait_for_it() {
    let capabilities = json!({"workspace": {"applyEdit": true}});
    let mut client = Client::start(json!({"capabilities": capabilities})).open(URI, "S -> 'a'");
    for (outcome, applied, errors) in [
        (
            r#""error":null,"result":{"applied":true}}"#,
            true,
            json!([]),
        ),
        (
            r#""error":{"code":1,"message":"no","stack":[]}}"#,
            false,
            json!([]),
        ),
        (
            r#""result":{"applied":"#,
            false,
            json!([[null, PARSE_ERROR]]),
        ),
    ] {
        let argument = json!({"uri": URI, "sentence": "a", "accept": true});
        let id = client.begin(
            "workspace/executeCommand",
            json!({"command": "pcfg.pin", "arguments": [argument]}),
        );
        let asked = client.wait_for(|message| message["method"] == "workspace/applyEdit");
        let reply = format!(r#"{{"jsonrpc":"2.0","id":{},{outcome}"#, asked["id"]);
        client.send_bytes(&framed(reply.as_bytes()));
        assert_eq!(client.response(id)["result"]["applied"], applied);
        assert_eq!(client.errors_so_far(), errors);
    }
}

#[test]
fn a_dollar_request_is_not_found_and_a_dollar_notification_is_passed_over() {
    let mut client = Client::with_document("S -> 'a'");
    for method in ["$/unknown", "$/cancelRequest", "$/setTrace"] {
        client.notify(method, json!({"id": 1}));
        client.send(json!({"id": 77, "method": method, "params": {"id": 1}}));
        assert_eq!(client.errors_so_far(), json!([[77, METHOD_NOT_FOUND]]));
    }
}

#[test]
fn shutdown_takes_empty_parameters() {
    let mut client = Client::with_document("S -> 'a'");
    assert_eq!(client.request("shutdown", json!({})).get("error"), None);
    client.notify("exit", json!({}));
    assert_eq!(client.server.wait().unwrap().code(), Some(0));
}

#[test]
fn initialize_takes_unknown_values_and_keeps_the_known_ones() {
    let sandbox = Sandbox::with_grammar("Stored -> 'x'");
    let capabilities = json!({
        "general": {"positionEncodings": ["utf-7"]},
        "workspace": {"workspaceEdit": {"documentChanges": true, "resourceOperations": ["copy"], "failureHandling": "retry"}},
        "textDocument": {
            "foldingRange": {"foldingRangeKind": {"valueSet": ["comment", "marker"]}, "rangeLimit": 1},
            "hover": {"contentFormat": ["asciidoc", "markdown"]},
            "completion": {"completionItem": {"documentationFormat": ["html"]}, "insertTextMode": 99},
            "rename": {"prepareSupport": true, "prepareSupportDefaultBehavior": true},
            "semanticTokens": {"formats": ["absolute"]},
            "codeLens": [],
        },
    });
    let folders = json!([{"uri": "no address"}, {"uri": file_uri(&sandbox, "")}]);
    let start = json!({"capabilities": capabilities, "trace": "compact", "processId": -1, "workspaceFolders": folders});
    let mut client = Client::start(start).open(URI, "# a\n# b\nS -> 'a'\n | 'b'");
    assert_eq!(
        client.offered["renameProvider"],
        json!({"prepareProvider": true})
    );
    assert!(client.hover(2, 0).starts_with("`S`"));
    assert_eq!(
        each(&client.ask("foldingRange", json!({})), "/startLine"),
        json!([0])
    );
    let pinned = client.command("pin", json!({"sentence": "a", "accept": true}));
    assert!(pinned["result"]["edit"]["documentChanges"].is_array());
    let found = client.request("workspace/symbol", json!({"query": "stored"}));
    assert_eq!(each(&found["result"], "/name"), json!(["Stored"]));
}
