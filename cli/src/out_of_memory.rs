//! Ends the program with one line and the status of a failure if the system refuses memory.
//!
//! The limits on input keep a command within 4 GB. A machine or a `ulimit` may allow less, and Rust would then abort.

#![allow(unsafe_code, reason = "only an allocator sees that memory was refused")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::Outcome;

#[global_allocator]
static ALLOCATOR: Reporting = Reporting;

/// The system's allocator, but it never returns a failure.
struct Reporting;

// SAFETY: Each method passes its arguments on to `System`, and returns what that does or not at all.
unsafe impl GlobalAlloc for Reporting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, new_size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        give_up();
    }
    block
}

/// Allocates nothing. Of several threads that come here, the first speaks and exits.
#[cold]
fn give_up() -> ! {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    if IS_ENDING.swap(true, Ordering::SeqCst) {
        // The time is a bound in case the first one needs a lock that this one holds.
        std::thread::sleep(std::time::Duration::from_secs(2));
        std::process::abort();
    }
    let line = b"error: out of memory: this input needs more than the system allows the command\n";
    let _ = std::io::stderr().write_all(line);
    std::process::exit(Outcome::Failed as i32)
}
