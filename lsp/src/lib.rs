//! The language server for `.pcfg` grammars. It is protocol glue: what it says comes from `grammar-dsl`.
//!
//! ```no_run
//! let was_shut_down = pcfg_lsp::serve_stdio()?;
//! std::process::exit(if was_shut_down { 0 } else { 1 });
//! # Ok::<(), std::io::Error>(())
//! ```

mod background;
mod capabilities;
mod checking;
mod commands;
mod corpus;
mod diagnostics;
mod documents;
mod features;
mod positions;
mod progress;
mod server;
mod settings;
mod state;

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

/// So many slow requests at once would hold up the next edit.
const CONCURRENT_REQUESTS: usize = 256;
/// Once the input has closed, work in hand gets this long. A job must not outlive its editor.
const LAST_ANSWERS: Duration = Duration::from_secs(3);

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
    background::set_up_pool();
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build()?;
    let was_shut_down = Arc::new(AtomicBool::new(false));
    runtime.block_on(async {
        let (service, socket) = LspService::build(server::Backend::new)
            .custom_method(
                "window/workDoneProgress/cancel",
                server::Backend::cancel_progress,
            )
            .finish();
        let exit = Arc::new(Notify::new());
        let (on_exit, on_shutdown) = (Arc::clone(&exit), Arc::clone(&was_shut_down));
        // tower-lsp keeps reading after `exit`, and rejects `"params": null`.
        let service = service.map_request(move |request: Request| {
            on_shutdown.fetch_or(request.method() == "shutdown", Ordering::Relaxed);
            if request.method() == "exit" {
                on_exit.notify_one();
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
            exit.notified().await;
            // A client need not wait for the answer to `shutdown`, which may still be on its way out.
            sleep(Duration::from_millis(100)).await;
        };
        tokio::select! {
            () = server.serve(service) => {}
            () = exited => {}
            () = abandoned => {}
        }
    });
    runtime.shutdown_background();
    Ok(was_shut_down.load(Ordering::Relaxed))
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

fn without_null_params(request: Request) -> Request {
    if !request.params().is_some_and(serde_json::Value::is_null) {
        return request;
    }
    match request.into_parts() {
        (method, Some(id), _) => Request::build(method).id(id).finish(),
        (method, None, _) => Request::build(method).finish(),
    }
}
