//! Runs the server on standard input and output, and decides when it ends.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncReadExt, ReadBuf};
use tokio::sync::Notify;
use tokio::time::sleep;
use tower::ServiceExt;
use tower_lsp::jsonrpc::Request;
use tower_lsp::{LspService, Server};

use crate::server::Backend;
use crate::threads;

/// So many slow requests at once would hold up the next edit.
const CONCURRENT_REQUESTS: usize = 256;
/// Once the input has closed, work in hand gets this long. A job must not outlive its editor.
const LAST_ANSWERS: Duration = Duration::from_secs(3);
/// A client need not wait for the answer to `shutdown`, which at `exit` may still be on its way out.
const FLUSH_AT_EXIT: Duration = Duration::from_millis(100);

/// An empty stream that tells when it is reached.
struct EndOfInput<'a>(&'a Notify);

impl AsyncRead for EndOfInput<'_> {
    fn poll_read(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
        _: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        self.0.notify_one();
        Poll::Ready(Ok(()))
    }
}

/// Serves one client on standard input and output, until it says `exit` or closes the stream.
/// Returns whether it asked for a shutdown first.
pub fn serve_stdio() -> io::Result<bool> {
    limit_heaps();
    threads::set_up_shared_pool();
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build()?;
    let was_shut_down = runtime.block_on(serve());
    runtime.shutdown_background();
    Ok(was_shut_down)
}

/// What the client has said about ending.
#[derive(Default)]
struct Ending {
    was_shut_down: AtomicBool,
    exit: Notify,
}

async fn serve() -> bool {
    let (service, socket) = LspService::build(Backend::new)
        .custom_method("window/workDoneProgress/cancel", Backend::cancel_progress)
        .finish();

    // tower-lsp keeps reading after `exit`, so the requests are watched on their way in.
    let ending = Arc::new(Ending::default());
    let watched = Arc::clone(&ending);
    let service = service.map_request(move |request: Request| {
        match request.method() {
            "shutdown" => watched.was_shut_down.store(true, Ordering::Relaxed),
            "exit" => watched.exit.notify_one(),
            _ => {}
        }
        without_null_params(request)
    });

    let end_of_input = Notify::new();
    let input = tokio::io::stdin().chain(EndOfInput(&end_of_input));
    let server =
        Server::new(input, tokio::io::stdout(), socket).concurrency_level(CONCURRENT_REQUESTS);
    let abandoned = async {
        end_of_input.notified().await;
        sleep(LAST_ANSWERS).await;
    };
    let exited = async {
        ending.exit.notified().await;
        sleep(FLUSH_AT_EXIT).await;
    };
    tokio::select! {
        () = server.serve(service) => {}
        () = exited => {}
        () = abandoned => {}
    }
    ending.was_shut_down.load(Ordering::Relaxed)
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

/// tower-lsp rejects `"params": null`, which some clients send with `shutdown`.
fn without_null_params(request: Request) -> Request {
    if !request.params().is_some_and(serde_json::Value::is_null) {
        return request;
    }
    match request.into_parts() {
        (method, Some(id), _) => Request::build(method).id(id).finish(),
        (method, None, _) => Request::build(method).finish(),
    }
}
