//! Tests of the built bundles, through real hosts. The bundles are built with
//! `assert_process_allocs`, so in every test an allocation on the audio thread aborts the run.

mod automation;
mod bad_samples;
mod blocks;
mod damaged_sessions;
#[cfg(target_os = "linux")]
mod editor;
#[cfg(target_os = "linux")]
mod editor_in_vst3;
#[cfg(windows)]
mod editor_on_windows;
mod effect;
mod expression;
mod frozen;
mod host_events;
mod latency;
mod loading;
#[cfg(target_os = "linux")]
mod mts_esp;
mod note_ends;
mod notes;
mod parameters;
mod sessions;
mod sidechain;
mod stress;
mod support;
mod tail;
mod transport;
mod tuning;
