//! The ways to run work off the task that does I/O.
//!
//! Background work is what nobody waits for at the keyboard. Its threads give way to those that
//! answer requests.

use grammar_dsl::Cancel;
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{self, Error};

/// tower-lsp cancels a request by dropping its future. This passes that on to the work.
pub(crate) struct CancelOnDrop(pub(crate) Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// Runs work on another thread, where a panic costs only this request.
pub(crate) async fn off_task<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> jsonrpc::Result<T> {
    tokio::task::spawn_blocking(work)
        .await
        .map_err(|_| Error::internal_error())
}

/// `None` if the work panics. It gets a new thread, since a lowered priority cannot be raised again.
pub(crate) async fn in_background<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Option<T> {
    let (sender, receiver) = oneshot::channel();
    let thread = std::thread::Builder::new().spawn(move || {
        give_way();
        // The receiver is gone if nobody wants the result any more.
        let _ = sender.send(work());
    });
    thread.ok()?;
    receiver.await.ok()
}

/// Makes the shared pool, in which the slow checks spread, give way too. A pool that exists already stays.
pub(crate) fn set_up_shared_pool() {
    let _ = rayon::ThreadPoolBuilder::new()
        .start_handler(|_| give_way())
        .build_global();
}

/// A pool for one long job, which in the shared pool would hold up the corpus figures until it ends.
pub(crate) fn own_pool() -> Result<rayon::ThreadPool, rayon::ThreadPoolBuildError> {
    rayon::ThreadPoolBuilder::new()
        .start_handler(|_| give_way())
        .build()
}

/// Lowers this thread's priority. Only on Linux does `nice` apply to one thread, and not to the whole process.
fn give_way() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code, reason = "the standard library has no thread priorities")]
    {
        /// With much more, a busy machine would starve the checks.
        const NICENESS: libc::c_int = 5;
        // SAFETY: `nice` takes no pointer.
        unsafe { libc::nice(NICENESS) };
    }
}
