//! A small client that talks to the real server. The benchmark uses it too.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::BINARY;

pub(crate) const URI: &str = "untitled:Untitled-1";

pub(crate) struct Client {
    pub(crate) server: Child,
    /// The document that requests are about.
    pub(crate) uri: String,
    /// What has come, and nothing has waited for yet.
    pub(crate) unread: Vec<Value>,
    /// The capabilities that the server has declared.
    pub(crate) offered: Value,
    incoming: Receiver<Value>,
    requests: u64,
}

impl Client {
    /// Starts a server with these parameters of `initialize`, and asks for `pcfg/status`.
    pub(crate) fn start(mut parameters: Value) -> Self {
        let mut server = Command::new(BINARY)
            .args(["lsp", "--stdio"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut output, (sender, incoming)) =
            (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            loop {
                let header: Vec<String> = output
                    .by_ref()
                    .lines()
                    .map_while(Result::ok)
                    .take_while(|line| !line.is_empty())
                    .collect();
                let mut body = vec![
                    0;
                    header
                        .first()?
                        .strip_prefix("Content-Length: ")?
                        .parse()
                        .ok()?
                ];
                output.read_exact(&mut body).ok()?;
                if sender.send(serde_json::from_slice(&body).unwrap()).is_err() {
                    return Some(());
                }
            }
        });
        let mut client = Self {
            server,
            uri: URI.to_owned(),
            incoming,
            unread: Vec::new(),
            offered: Value::Null,
            requests: 0,
        };
        parameters["initializationOptions"]["status"] = json!(true);
        let mut response = client.request("initialize", parameters);
        assert_eq!(response.get("error"), None);
        client.offered = response["result"]["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    pub(crate) fn with_document(text: &str) -> Self {
        Self::start(json!({"capabilities": usual_capabilities()})).open(URI, text)
    }

    pub(crate) fn open(mut self, uri: &str, text: &str) -> Self {
        self.uri = uri.to_owned();
        self.notify(
            "textDocument/didOpen",
            json!({"textDocument": {"uri": uri, "languageId": "pcfg", "version": 1, "text": text}}),
        );
        self
    }

    pub(crate) fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        self.send_bytes(&framed(message.to_string().as_bytes()));
    }

    pub(crate) fn send_bytes(&mut self, bytes: &[u8]) {
        let input = self.server.stdin.as_mut().unwrap();
        input.write_all(bytes).unwrap();
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"method": method, "params": params}));
    }

    pub(crate) fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(position) = self.unread.iter().position(&is_wanted) {
            return self.unread.remove(position);
        }
        loop {
            let message = self.incoming.recv_timeout(Duration::from_secs(120));
            match message.unwrap_or_else(|_| panic!("it never came; these did: {:#?}", self.unread))
            {
                message if is_wanted(&message) => return message,
                message => self.unread.push(message),
            }
        }
    }

    /// Moves all that has come into `unread`.
    pub(crate) fn read_waiting(&mut self) {
        self.unread.extend(self.incoming.try_iter());
    }

    /// Sends a request, and returns its id.
    pub(crate) fn begin(&mut self, method: &str, params: Value) -> u64 {
        self.requests += 1;
        self.send(json!({"id": self.requests, "method": method, "params": params}));
        self.requests
    }

    pub(crate) fn response(&mut self, id: u64) -> Value {
        self.wait_for(|message| message["id"] == id && message.get("method").is_none())
    }

    /// The whole response.
    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.begin(method, params);
        self.response(id)
    }

    pub(crate) fn ask(&mut self, feature: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": self.uri});
        let mut response = self.request(&format!("textDocument/{feature}"), params);
        assert_eq!(response.get("error"), None);
        response["result"].take()
    }

    pub(crate) fn hover(&mut self, line: usize, character: usize) -> String {
        self.ask("hover", at(line, character))["contents"]["value"]
            .as_str()
            .unwrap_or_default()
            .to_owned()
    }

    pub(crate) fn edit(&mut self, version: u32, range: Value, text: &str) {
        let changes = json!([{"range": range, "text": text}]);
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": {"uri": self.uri, "version": version}, "contentChanges": changes}),
        );
    }

    /// The next diagnostics of this version.
    pub(crate) fn diagnostics(&mut self, version: u32) -> Vec<Value> {
        let message = self.wait_for(|message| diagnostics_in(message, version).is_some());
        diagnostics_in(&message, version).unwrap().clone()
    }

    /// Waits until all checks of this version are done. Returns the status, and the last diagnostics.
    pub(crate) fn settled(&mut self, version: u32) -> (Value, Vec<Value>) {
        let mut status = self.wait_for(|message| {
            message["params"]["settled"] == true && message["params"]["version"] == version
        });
        let last = self
            .unread
            .iter()
            .rev()
            .find_map(|message| diagnostics_in(message, version).cloned());
        (status["params"].take(), last.unwrap_or_default())
    }
}

/// What most editors take. None of it makes the server send requests.
pub(crate) fn usual_capabilities() -> Value {
    json!({"textDocument": {
        "hover": {"contentFormat": ["markdown", "plaintext"]},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix", "refactor", "source"]}}},
        "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1, 2]}},
        "rename": {"prepareSupport": true},
    }})
}

pub(crate) fn framed(body: &[u8]) -> Vec<u8> {
    let header = format!("Content-Length: {}\r\n\r\n", body.len());
    [header.as_bytes(), body].concat()
}

pub(crate) fn diagnostics_in(message: &Value, version: u32) -> Option<&Vec<Value>> {
    message["params"]["diagnostics"]
        .as_array()
        .filter(|_| message["params"]["version"] == version)
}

pub(crate) fn at(line: usize, character: usize) -> Value {
    json!({"position": {"line": line, "character": character}})
}

pub(crate) fn range(line: usize, from: usize, to: usize) -> Value {
    json!({"start": {"line": line, "character": from}, "end": {"line": line, "character": to}})
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}
