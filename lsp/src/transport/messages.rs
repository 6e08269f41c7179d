//! Decides what a frame is: a call, a reply to the server, or a mistake that gets an error.

use std::fmt;

use serde::de::{Deserialize, Deserializer as _, IgnoredAny, MapAccess, Visitor};
use serde_json::{Map, Value, json};
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Request, Response};
use tower_lsp::lsp_types as lsp;

use super::frames::Frame;
use super::repair::repaired;
use crate::peer;

const NOT_UNICODE: &str = "a lone surrogate or a byte that is not UTF-8";

pub(super) enum Incoming {
    /// A request or a notification.
    Call(Request),
    /// The answer to a request of the server's.
    Reply(Response),
    /// The error to send back.
    Refused(Response),
    /// A line for the client's log.
    Warning(String),
}

pub(super) fn decode(frame: &Frame) -> Vec<Incoming> {
    if let Some(fault) = &frame.fault {
        return unreadable(&repaired(&frame.bytes), fault.clone());
    }
    if let Ok(message) = serde_json::from_slice(&frame.bytes) {
        return vec![classify(message)];
    }
    let text = repaired(&frame.bytes);
    let message = match serde_json::from_str(&text) {
        Ok(message) => message,
        Err(error) => return unreadable(&text, format!("the message is not JSON: {error}")),
    };
    match classify(message) {
        // A request can be refused. To drop an edit would put all later ones in the wrong place.
        Incoming::Call(call) => match call.id() {
            Some(id) => {
                let reason = format!("the request holds {NOT_UNICODE}");
                vec![refused(id.clone(), ErrorCode::ParseError, reason)]
            }
            None => {
                let warning = format!("{}: {NOT_UNICODE} was read as U+FFFD", call.method());
                vec![Incoming::Warning(warning), Incoming::Call(call)]
            }
        },
        other => vec![other],
    }
}

fn refused(id: Id, code: ErrorCode, reason: impl Into<String>) -> Incoming {
    let error = Error {
        code,
        message: reason.into().into(),
        data: None,
    };
    Incoming::Refused(Response::from_error(id, error))
}

fn classify(message: Value) -> Incoming {
    let invalid = |id: Option<Id>, reason: &str| {
        refused(id.unwrap_or_default(), ErrorCode::InvalidRequest, reason)
    };
    let Value::Object(mut fields) = message else {
        return invalid(None, "a message must be one object");
    };
    let Ok(id) = fields.remove("id").map(serde_json::from_value).transpose() else {
        return invalid(None, "an id must be an integer or a string");
    };
    let has_outcome = fields.contains_key("result") || fields.contains_key("error");
    if has_outcome && !fields.contains_key("method") {
        return reply(id.unwrap_or_default(), fields);
    }
    let Some(Value::String(method)) = fields.remove("method") else {
        return invalid(id, "a request needs a method, as a string");
    };
    if fields.get("jsonrpc").and_then(Value::as_str) != Some("2.0") {
        return invalid(id, "`jsonrpc` must be \"2.0\"");
    }
    call(method, id, fields.remove("params"))
}

/// No handler looks into the client's error, so its form does not matter.
fn reply(id: Id, mut fields: Map<String, Value>) -> Incoming {
    let outcome = match fields.get("error") {
        None | Some(Value::Null) => Ok(fields.remove("result").unwrap_or_default()),
        Some(_) => Err(Error::internal_error()),
    };
    Incoming::Reply(Response::from_parts(id, outcome))
}

fn call(method: String, id: Option<Id>, params: Option<Value>) -> Incoming {
    // tower-lsp would leave these without a reply.
    if method.starts_with("$/")
        && let Some(id) = id
    {
        let reason = format!("there is no request {method}");
        return refused(id, ErrorCode::MethodNotFound, reason);
    }
    if id.is_none()
        && let Some(fault) = fault_in_text_change(&method, params.as_ref().unwrap_or(&Value::Null))
    {
        return Incoming::Warning(format!("{method} was dropped: {fault}"));
    }
    // Clients write "no parameters" in several ways, and tower-lsp takes only one for each method.
    let params = match method.as_str() {
        "initialize" => params.map(peer::wrapped),
        "initialized" => Some(json!({})),
        "shutdown" | "exit" => None,
        _ => params.filter(|params| !params.is_null()),
    };
    let mut call = Request::build(method);
    if let Some(id) = id {
        call = call.id(id);
    }
    if let Some(params) = params {
        call = call.params(params);
    }
    Incoming::Call(call.finish())
}

/// tower-lsp drops a notification that does not fit its type, and says nothing. After one of these two,
/// the server's text is no longer the client's.
fn fault_in_text_change(method: &str, params: &Value) -> Option<serde_json::Error> {
    match method {
        "textDocument/didOpen" => lsp::DidOpenTextDocumentParams::deserialize(params).err(),
        "textDocument/didChange" => lsp::DidChangeTextDocumentParams::deserialize(params).err(),
        _ => None,
    }
}

fn unreadable(text: &str, reason: String) -> Vec<Incoming> {
    // A number at the very end may be cut short, and would then be the id of another request.
    let text = text.trim_end_matches(|last: char| last.is_ascii_digit());
    let mut opening = Opening::default();
    // The error is known already. What counts is the fields that come before it.
    let _ = serde_json::Deserializer::from_str(text).deserialize_map(&mut opening);
    if !opening.is_reply {
        return vec![refused(opening.id, ErrorCode::ParseError, reason)];
    }
    // The id is one of the server's. Its request has failed, and the client's of that id has not.
    vec![
        Incoming::Reply(Response::from_error(opening.id, Error::parse_error())),
        refused(Id::Null, ErrorCode::ParseError, reason),
    ]
}

/// What a broken message says of itself before it breaks.
#[derive(Default)]
struct Opening {
    id: Id,
    is_reply: bool,
}

impl<'de> Visitor<'de> for &mut Opening {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        while let Some(key) = fields.next_key::<String>()? {
            self.is_reply |= key == "result" || key == "error";
            if key == "id" {
                self.id = fields.next_value()?;
            } else {
                fields.next_value::<IgnoredAny>()?;
            }
        }
        Ok(())
    }
}
