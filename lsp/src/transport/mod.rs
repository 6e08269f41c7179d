//! Runs the server on standard input and output, and decides when it ends.
//!
//! tower-lsp's own loop stops at the first message that it cannot read, so this one takes its place.

mod frames;
mod messages;
mod repair;

use std::io;
use std::time::Duration;

use futures::{FutureExt, SinkExt, Stream, StreamExt};
use serde::Serialize;
use serde_json::json;
use tokio::io::AsyncWriteExt;
use tokio::sync::mpsc;
use tokio::time::timeout;
use tower::{Service, ServiceExt};
use tower_lsp::LspService;
use tower_lsp::jsonrpc::{Request, Response};
use tower_lsp::lsp_types::MessageType;

use crate::server::Backend;
use crate::threads;
use messages::Incoming;

/// So many messages are read ahead of the one that is being handled.
const READ_AHEAD: usize = 64;
/// Once the input has closed, work in hand gets this long. A job must not outlive its editor.
const LAST_ANSWERS: Duration = Duration::from_secs(3);
/// A client need not wait for the answer to `shutdown`, which at `exit` may still be on its way out.
const FLUSH_AT_EXIT: Duration = Duration::from_millis(100);

/// What goes to the client, apart from the handlers' own requests and notifications.
#[derive(Serialize)]
#[serde(untagged)]
enum Outgoing {
    Reply(Response),
    Call(Request),
}

type Outbox = mpsc::UnboundedSender<Outgoing>;

/// Serves one client on standard input and output, until it says `exit` or closes the stream.
/// Returns whether it asked for a shutdown first.
pub fn serve_stdio() -> io::Result<bool> {
    limit_heaps();
    threads::set_up_shared_pool();
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build()?;
    let was_shut_down = runtime.block_on(serve(start_reading()?));
    runtime.shutdown_background();
    Ok(was_shut_down)
}

/// Reads standard input on a thread of its own. The channel closes at the end of the input.
fn start_reading() -> io::Result<mpsc::Receiver<Incoming>> {
    let (sender, inbox) = mpsc::channel(READ_AHEAD);
    std::thread::Builder::new().spawn(move || {
        for frame in frames::Reader::new(io::stdin().lock()) {
            for incoming in messages::decode(&frame) {
                if sender.blocking_send(incoming).is_err() {
                    return;
                }
            }
        }
    })?;
    Ok(inbox)
}

async fn serve(mut inbox: mpsc::Receiver<Incoming>) -> bool {
    let (mut service, socket) = LspService::build(Backend::new)
        .custom_method("window/workDoneProgress/cancel", Backend::cancel_progress)
        .finish();
    let (calls_to_client, mut replies_from_client) = socket.split();
    let (outbox, outgoing) = mpsc::unbounded_channel();
    let writing = tokio::spawn(write_all(calls_to_client, outgoing));

    let mut was_shut_down = false;
    let time_left = loop {
        let incoming = tokio::select! {
            incoming = inbox.recv() => incoming,
            // Nobody reads the output any more.
            () = outbox.closed() => None,
        };
        match incoming {
            None => break LAST_ANSWERS,
            Some(Incoming::Call(call)) => {
                let is_exit = call.method() == "exit";
                was_shut_down |= call.method() == "shutdown";
                dispatch(&mut service, call, &outbox).await;
                if is_exit {
                    break FLUSH_AT_EXIT;
                }
            }
            Some(Incoming::Reply(reply)) => {
                // This fails only after `exit`.
                let _ = replies_from_client.send(reply).await;
            }
            Some(Incoming::Refused(reply)) => post(&outbox, Outgoing::Reply(reply)),
            Some(Incoming::Warning(message)) => {
                let params = json!({ "type": MessageType::WARNING, "message": message });
                let call = Request::build("window/logMessage").params(params).finish();
                post(&outbox, Outgoing::Call(call));
            }
        }
    };

    // Each unfinished handler holds the outbox, and the writing ends when the last one lets go.
    drop(outbox);
    let _ = timeout(time_left, writing).await;
    was_shut_down
}

/// Runs a handler up to its first `.await`, so that edits keep their order. The rest runs on its own.
async fn dispatch(service: &mut LspService<Backend>, call: Request, outbox: &Outbox) {
    let Ok(service) = service.ready().await else {
        return;
    };
    let handler = service.call(call);
    let outbox = outbox.clone();
    let mut answering = Box::pin(async move {
        if let Ok(Some(reply)) = handler.await {
            post(&outbox, Outgoing::Reply(reply));
        }
    });
    if answering.as_mut().now_or_never().is_none() {
        tokio::spawn(answering);
    }
}

fn post(outbox: &Outbox, message: Outgoing) {
    // If the output has closed, the server is about to end.
    let _ = outbox.send(message);
}

async fn write_all(
    mut calls: impl Stream<Item = Request> + Unpin,
    mut outgoing: mpsc::UnboundedReceiver<Outgoing>,
) -> io::Result<()> {
    let mut output = tokio::io::stdout();
    loop {
        // What a handler has sent, such as the end of its progress, goes before its reply.
        let next = tokio::select! {
            biased;
            Some(call) = calls.next() => Some(Outgoing::Call(call)),
            message = outgoing.recv() => message,
        };
        let Some(message) = next else {
            return Ok(());
        };
        let body = serde_json::to_vec(&message)?;
        output.write_all(&frames::framed(&body)).await?;
        output.flush().await?;
    }
}

/// glibc gives threads up to eight heaps for each core, and each keeps the most that it ever held. Work
/// moves between threads here, so in time every heap would be the size of a whole analysis.
fn limit_heaps() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code, reason = "there is no safe way to set this")]
    // SAFETY: `mallopt` takes no pointer, and locks the allocator while it sets the limit.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 2);
    }
}
