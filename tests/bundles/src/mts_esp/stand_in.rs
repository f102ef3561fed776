//! A stand-in for `libMTS`: what a client calls, and `stand_in_` functions that play the master.
//!
//! This is not a module. `master.rs` builds it with rustc, as a library of its own.

use std::ffi::c_char;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU64, Ordering::SeqCst};

static CLIENTS: AtomicI32 = AtomicI32::new(0);
static HAS_MASTER: AtomicBool = AtomicBool::new(false);
/// The bits of each key's frequency.
static TABLE: [AtomicU64; 128] = [const { AtomicU64::new(0) }; 128];
static FILTERED: [AtomicBool; 128] = [const { AtomicBool::new(false) }; 128];

#[unsafe(no_mangle)]
extern "C" fn MTS_RegisterClient() {
    CLIENTS.fetch_add(1, SeqCst);
}

#[unsafe(no_mangle)]
extern "C" fn MTS_DeregisterClient() {
    CLIENTS.fetch_sub(1, SeqCst);
}

#[unsafe(no_mangle)]
extern "C" fn MTS_HasMaster() -> bool {
    HAS_MASTER.load(SeqCst)
}

#[unsafe(no_mangle)]
extern "C" fn MTS_GetTuningTable() -> *const f64 {
    if cfg!(null_table) { std::ptr::null() } else { TABLE.as_ptr().cast() }
}

#[cfg(not(missing_function))]
#[unsafe(no_mangle)]
extern "C" fn MTS_ShouldFilterNote(key: c_char, _channel: i8) -> bool {
    FILTERED[key as usize].load(SeqCst)
}

#[unsafe(no_mangle)]
extern "C" fn stand_in_clients() -> i32 {
    CLIENTS.load(SeqCst)
}

#[unsafe(no_mangle)]
extern "C" fn stand_in_set_master(is_present: bool) {
    HAS_MASTER.store(is_present, SeqCst);
}

#[unsafe(no_mangle)]
extern "C" fn stand_in_tune(key: u8, hz: f64) {
    TABLE[usize::from(key)].store(hz.to_bits(), SeqCst);
}

#[unsafe(no_mangle)]
extern "C" fn stand_in_filter(key: u8) {
    FILTERED[usize::from(key)].store(true, SeqCst);
}
