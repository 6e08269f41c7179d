//! Findings as a SARIF 2.1.0 log, which code-scanning services show beside the source.

use std::fmt::Write;

use grammar_dsl::diagnostics::{Code, Severity, Stage};
use serde_json::{Value, json};

use crate::render::{Finding, Place};

/// `failures` say why some files could not be checked.
pub(crate) fn log(findings: &[Finding], failures: &[String]) -> Value {
    let notification = |failure: &String| json!({ "level": "error", "message": message(failure) });
    // `pcfg check` reads no corpus.
    let checked = Code::ALL
        .iter()
        .filter(|code| code.stage() != Stage::Corpus);
    let rules: Vec<Value> = checked.map(|&code| rule(code)).collect();
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "pcfg", "version": env!("CARGO_PKG_VERSION"), "rules": rules } },
            "invocations": [{
                "executionSuccessful": failures.is_empty(),
                "toolExecutionNotifications": failures.iter().map(notification).collect::<Vec<Value>>(),
            }],
            "columnKind": "unicodeCodePoints",
            "results": findings.iter().map(result).collect::<Vec<Value>>(),
        }],
    })
}

fn rule(code: Code) -> Value {
    let explanation = code.explanation();
    json!({
        "id": code.name(),
        "shortDescription": { "text": without_placeholders(explanation.summary) },
        "help": {
            "text": without_placeholders(explanation.details),
            "markdown": without_placeholders(&code.manual_entry()),
        },
    })
}

fn result(finding: &Finding) -> Value {
    let related = finding.related.iter().enumerate().map(|(id, other)| {
        json!({ "id": id, "physicalLocation": location(&finding.file, other.place), "message": message(&other.message) })
    });
    let level = if finding.severity == Severity::Information.name() {
        "note"
    } else {
        finding.severity
    };
    json!({
        "ruleId": finding.code,
        "level": level,
        "message": message(&finding.message),
        "locations": [{ "physicalLocation": location(&finding.file, finding.place) }],
        "relatedLocations": related.collect::<Vec<Value>>(),
    })
}

/// SARIF reads `[text](target)` in a plain message as a link, and a grammar's words may look like one.
fn message(text: &str) -> Value {
    let text = without_placeholders(text);
    if text.contains("](") {
        json!({ "text": text.replace('[', "\\[").replace(']', "\\]") })
    } else {
        json!({ "text": text })
    }
}

/// SARIF reads `{0}` as a placeholder, and a doubled brace as a brace.
fn without_placeholders(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}

fn location(file: &str, place: Place) -> Value {
    json!({
        "artifactLocation": { "uri": uri(file) },
        "region": {
            "startLine": place.line,
            "startColumn": place.column,
            "endLine": place.end_line,
            "endColumn": place.end_column,
        },
    })
}

/// Percent-encodes all but `/` and the unreserved characters of a URI.
fn uri(path: &str) -> String {
    let mut uri = String::new();
    for byte in path.replace(std::path::MAIN_SEPARATOR, "/").bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            uri.push(byte.into());
        } else {
            let _ = write!(uri, "%{byte:02X}");
        }
    }
    uri
}
