//! The process's use of memory. A plugin has its own Rust allocator, but shares the C library's.

/// The bytes that the whole process, plugins included, holds from `malloc`.
pub fn heap_bytes() -> usize {
    #[allow(unsafe_code)]
    // SAFETY: `mallinfo` takes no arguments, and locks each arena as it reads it.
    let info = unsafe { libc::mallinfo() };
    // Large blocks are mapped one by one, and counted apart.
    info.uordblks as u32 as usize + info.hblkhd as u32 as usize
}
