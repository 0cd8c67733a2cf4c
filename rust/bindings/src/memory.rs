//! Rust cannot unwind from a failed allocation. This ends the process with a plain error in place of an abort.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

/// That of the command line for input that it cannot take.
const EXIT_CODE: i32 = 2;

struct Explaining;

#[global_allocator]
static ALLOCATOR: Explaining = Explaining;

unsafe extern "C" {
    /// Runs no handlers, since other threads are still at work.
    safe fn _exit(code: i32) -> !;
}

#[inline]
fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        // Standard error has no buffer, so this allocates nothing.
        let message = b"Error: Linkwright ran out of memory; use fewer threads, links or transports\n";
        let _ = std::io::stderr().write_all(message);
        _exit(EXIT_CODE);
    }
    memory
}

// SAFETY: every call goes to the system's allocator as it came.
unsafe impl GlobalAlloc for Explaining {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}
