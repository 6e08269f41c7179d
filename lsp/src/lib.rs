//! The language server for `.pcfg` grammars. It is protocol glue: what it says comes from `grammar-dsl`.

mod diagnostics;
mod documents;
mod features;
mod positions;
mod server;

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tokio::sync::Notify;
use tower::ServiceExt;
use tower_lsp::jsonrpc::Request;
use tower_lsp::{LspService, Server};

/// So many slow requests at once would hold up the next edit.
const CONCURRENT_REQUESTS: usize = 256;

/// Serves one client on standard input and output, until it says `exit` or closes the stream.
/// Returns whether it asked for a shutdown first.
pub fn serve_stdio() -> io::Result<bool> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    let was_shut_down = Arc::new(AtomicBool::new(false));
    runtime.block_on(async {
        let (service, socket) = LspService::new(server::Backend::new);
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
        let server =
            Server::new(tokio::io::stdin(), tokio::io::stdout(), socket).concurrency_level(CONCURRENT_REQUESTS);
        let exited = async {
            exit.notified().await;
            // A client need not wait for the answer to `shutdown`, which may still be on its way out.
            tokio::time::sleep(std::time::Duration::from_millis(100)).await;
        };
        tokio::select! {
            () = server.serve(service) => {}
            () = exited => {}
        }
    });
    runtime.shutdown_background();
    Ok(was_shut_down.load(Ordering::Relaxed))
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
