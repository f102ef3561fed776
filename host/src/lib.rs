//! A small offline CLAP host. It sees a plugin only as a DAW does, through the built bundle.
//! Dropping a [`Plugin`] panics if it has called the host on a wrong thread or in a wrong state.
//!
//! ```no_run
//! use westfold_host::{Bundle, Note, Score};
//!
//! let mut synth = Bundle::load("target/bundled/Westfold.clap")?.instantiate()?;
//! synth.set("Engine", "Serge")?;
//! synth.activate(48_000.0)?;
//! let score = Score::new()
//!     .note(0..24_000, Note::new(57))
//!     .at(12_000, synth.change("Fold Gain", "7.5")?);
//! let recording = synth.play(48_000, &score)?;
//! assert!(recording.peak() > 0.0);
//! # anyhow::Ok(())
//! ```

mod bounce;
mod buffers;
mod bundle;
mod callbacks;
mod editor;
mod edits;
mod event;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod heap;
mod info;
mod params;
mod plugin;
mod recording;
mod render;
mod rules;
mod score;
pub mod session;
mod transport;

pub use bounce::Bounce;
pub use bundle::Bundle;
pub use clack_extensions::params::ParamInfoFlags as ParamFlags;
pub use clack_extensions::voice_info::{VoiceInfo, VoiceInfoFlags};
pub use clack_host::events::event_types::NoteExpressionType as Expression;
pub use clack_host::process::ProcessStatus;
pub use edits::Edit;
pub use event::{Event, Note};
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub use heap::heap_bytes;
pub use info::{Ports, RemotePage};
pub use params::Param;
pub use plugin::{MAX_BLOCK, Plugin};
pub use recording::{NoteEnd, Recording};
pub use score::Score;
pub use transport::Transport;
