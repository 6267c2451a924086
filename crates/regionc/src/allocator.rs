//! The system's allocator, with two additions. This is the project's only unsafe code, and it is a
//! part of the program and of the Python module, not of the library.
//!
//! - It asks Linux to back large blocks with huge pages, which many systems give only on request.
//!   With small pages, a run on millions of points spends nearly half of its time in page faults.
//! - If memory runs out although the estimates allowed the work, it says so and exits as for any
//!   input that is too large, where Rust would abort.

#![expect(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

use rustix::mm::{Advice, madvise};

/// A smaller block need not hold a whole huge page.
const LARGE: usize = 4 << 20;

pub(crate) struct Allocator;

/// Gives the advice for a block that has just been allocated, and returns the block.
#[inline]
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        run_out();
    }
    if size >= LARGE {
        let lead = block.addr() % rustix::param::page_size();
        // SAFETY: The pages are mapped, since the block lies in them. This advice changes neither
        // their contents nor who may use them. If the kernel refuses it, the pages stay small.
        let _ =
            unsafe { madvise(block.wrapping_sub(lead).cast(), lead + size, Advice::LinuxHugepage) };
    }
    block
}

/// Nothing here allocates or unwinds.
#[cold]
fn run_out() -> ! {
    let _ = std::io::stderr().write_all(b"error: this needs more memory than is available\n");
    std::process::exit(2)
}

// SAFETY: Each method passes its arguments to `System` under the same contract, and returns the
// result as it is.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        advised(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
