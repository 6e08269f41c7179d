//! Work that nobody waits for at the keyboard. Its threads give way to those that answer requests.

use tokio::sync::oneshot;

/// Makes the shared pool, in which the slow checks spread, give way too. A pool that exists already stays.
pub(crate) fn set_up_pool() {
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

/// `None` if the work panics. It gets a new thread, since a lowered priority cannot be raised again.
pub(crate) async fn run<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Option<T> {
    let (sender, receiver) = oneshot::channel();
    let thread = std::thread::Builder::new().spawn(move || {
        give_way();
        let _ = sender.send(work());
    });
    thread.ok()?;
    receiver.await.ok()
}

/// Only on Linux does this apply to one thread, and not to the whole process. Much lower, and a busy machine
/// would starve the checks.
fn give_way() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code, reason = "the standard library has no thread priorities")]
    // SAFETY: `nice` takes no pointer.
    unsafe {
        libc::nice(5);
    }
}
