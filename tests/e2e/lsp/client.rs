//! A small client that talks to the real server.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::BINARY;

pub(super) const URI: &str = "untitled:Untitled-1";

pub(super) struct Client {
    pub(super) server: Child,
    incoming: Receiver<Value>,
    unread: Vec<Value>,
    requests: u64,
}

impl Client {
    pub(super) fn with_document(text: &str) -> Self {
        let mut server =
            Command::new(BINARY).args(["lsp", "--stdio"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, incoming)) = (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            loop {
                let header: Vec<String> =
                    output.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
                let mut body = vec![0; header.first()?.strip_prefix("Content-Length: ")?.parse().ok()?];
                output.read_exact(&mut body).ok()?;
                if sender.send(serde_json::from_slice(&body).unwrap()).is_err() {
                    return Some(());
                }
            }
        });
        let mut client = Self { server, incoming, unread: Vec::new(), requests: 0 };
        client.request("initialize", json!({"capabilities": {}}));
        client.notify("initialized", json!({}));
        client.notify(
            "textDocument/didOpen",
            json!({"textDocument": {"uri": URI, "languageId": "pcfg", "version": 1, "text": text}}),
        );
        client
    }

    fn send(&mut self, message: Value) {
        let body = message.to_string();
        write!(self.server.stdin.as_mut().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    pub(super) fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    pub(super) fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(position) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(position);
            }
            let message = self.incoming.recv_timeout(Duration::from_secs(60));
            self.unread.push(message.unwrap_or_else(|_| panic!("it never came; these did: {:#?}", self.unread)));
        }
    }

    /// The whole response.
    pub(super) fn request(&mut self, method: &str, params: Value) -> Value {
        self.requests += 1;
        let id = self.requests;
        self.send(json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}));
        self.wait_for(|message| message["id"] == id)
    }

    pub(super) fn ask(&mut self, feature: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": URI});
        let response = self.request(&format!("textDocument/{feature}"), params);
        assert_eq!(response.get("error"), None);
        response["result"].clone()
    }

    pub(super) fn hover(&mut self, line: u32, character: u32) -> String {
        let hover = self.ask("hover", json!({"position": {"line": line, "character": character}}));
        hover["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    pub(super) fn generate(&mut self, mut argument: Value) -> Value {
        argument["uri"] = json!(URI);
        self.request("workspace/executeCommand", json!({"command": "pcfg.generate", "arguments": [argument]}))
    }

    pub(super) fn edit(&mut self, version: u32, range: Value, text: &str) {
        let changes = json!([{"range": range, "text": text}]);
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": {"uri": URI, "version": version}, "contentChanges": changes}),
        );
    }

    pub(super) fn diagnostics(&mut self, version: u32) -> Vec<Value> {
        self.wait_for(|message| message["params"]["version"] == version)["params"]["diagnostics"]
            .as_array()
            .unwrap()
            .clone()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}
