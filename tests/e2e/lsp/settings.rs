//! Which messages change the settings, and which leave them.

use serde_json::{Value, json};

use super::client::{Client, URI};
use super::each;

const GENERATE: &str = "Generate Sentences";
const USES: &str = "start symbol";

impl Client {
    fn configure(&mut self, settings: Value) {
        self.notify(
            "workspace/didChangeConfiguration",
            json!({"settings": settings}),
        );
    }

    fn lenses(&mut self) -> Value {
        // The first answer only shows that the server has dealt with what was sent before.
        self.ask("codeLens", json!({}));
        each(&self.ask("codeLens", json!({})), "/command/title")
    }
}

fn starting_with(options: Value, can_be_asked: bool) -> Client {
    let capabilities = json!({"workspace": {"configuration": can_be_asked}});
    Client::start(json!({"capabilities": capabilities, "initializationOptions": options}))
        .open(URI, "S -> 'a'")
}

#[test]
fn settings_that_are_not_ours_leave_ours() {
    let mut client = starting_with(json!({}), false);
    client.configure(json!({"pcfg": {"codeLens": {"uses": false}}}));
    for other in [
        json!({"python": {"codeLens": {"uses": true}}}),
        json!({"codeLens": {"enable": true}}),
        json!({"pcfg": {}}),
        json!({"pcfg": null}),
        json!({}),
        json!([]),
        json!(null),
    ] {
        client.configure(other.clone());
        assert_eq!(client.lenses(), json!([GENERATE]), "{other}");
    }
}

#[test]
fn an_empty_reply_leaves_the_settings() {
    let mut client = starting_with(json!({"pcfg": {"codeLens": {"generate": false}}}), true);
    client.answer("workspace/configuration", json!([{}]));
    assert_eq!(client.lenses(), json!([USES]));
    client.configure(json!({"pcfg": {"codeLens": {"generate": true, "uses": false}}}));
    for reply in [json!([{}]), json!([null]), json!([]), json!(null)] {
        client.configure(json!({"other": {}}));
        client.answer("workspace/configuration", reply.clone());
        assert_eq!(client.lenses(), json!([GENERATE]), "{reply}");
    }
}

#[test]
fn a_setting_that_is_left_out_is_as_it_was_at_the_start() {
    let mut client = starting_with(json!({"codeLens": {"generate": false}}), false);
    for (lens_settings, shown) in [
        (json!({"uses": false}), json!([])),
        (json!({"tests": false}), json!([USES])),
        (json!({"generate": true, "uses": false}), json!([GENERATE])),
        (json!({"uses": null}), json!([USES])),
    ] {
        client.configure(json!({"pcfg": {"codeLens": lens_settings}}));
        assert_eq!(client.lenses(), shown, "{lens_settings}");
    }
}

#[test]
fn a_late_reply_does_not_undo_newer_settings() {
    let mut client = starting_with(json!({}), true);
    client.configure(json!({"pcfg": {"codeLens": {"uses": false}}}));
    client.answer(
        "workspace/configuration",
        json!([{"codeLens": {"uses": true}}]),
    );
    assert_eq!(client.lenses(), json!([GENERATE]));
}
