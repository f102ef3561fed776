//! Links the editor's keyboard to the audio thread, without locks or allocation.
//!
//! What is shared is the latest press, and not a queue of events, so no release can be lost.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

/// A press of one key. The pointer plays one at a time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Press {
    /// Differs from that of the press before. It is 0 before the first.
    pub serial: u8,
    pub key: u8,
    /// From 1 to 127.
    pub velocity: u8,
    pub is_down: bool,
}

/// Either end of the link.
#[derive(Clone, Default)]
pub struct Keyboard(Arc<Shared>);

#[derive(Default)]
struct Shared {
    press: AtomicU32,
    /// A bit for each key, the lowest 64 first.
    held: [AtomicU64; 2],
}

impl Keyboard {
    pub fn latest(&self) -> Press {
        let [serial, key, velocity, down] = self.0.press.load(Relaxed).to_le_bytes();
        Press { serial, key, velocity, is_down: down != 0 }
    }

    /// Lets go of the key before, if that is still down. For the editor only.
    pub fn press(&self, key: u8, velocity: u8) {
        let serial = self.latest().serial % u8::MAX + 1;
        self.store(Press { serial, key, velocity, is_down: true });
    }

    /// For the editor only.
    pub fn release(&self) {
        self.store(Press { is_down: false, ..self.latest() });
    }

    fn store(&self, Press { serial, key, velocity, is_down }: Press) {
        self.0.press.store(u32::from_le_bytes([serial, key, velocity, is_down.into()]), Relaxed);
    }

    /// The keys that the instrument has down, whoever pressed them. Bit 60 is middle C.
    pub fn held(&self) -> u128 {
        let [low, high] = self.0.held.each_ref().map(|half| u128::from(half.load(Relaxed)));
        high << 64 | low
    }

    /// For the audio thread only.
    pub fn set_held(&self, keys: u128) {
        self.0.held[0].store(keys as u64, Relaxed);
        self.0.held[1].store((keys >> 64) as u64, Relaxed);
    }
}
