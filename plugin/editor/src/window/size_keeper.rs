//! Puts a size that the user has chosen in the preferences, once it has come to rest.

use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use westfold_common::Session;
use westfold_common::preferences::Preferences;

/// A drag passes through many sizes, and so does a host as it opens a window.
const REST: Duration = Duration::from_millis(500);

pub struct SizeKeeper {
    session: Arc<Session>,
    /// The size at the opening, or the last that was kept.
    known: Cell<Option<[u16; 2]>>,
    resized: Cell<Option<Instant>>,
}

impl SizeKeeper {
    pub fn new(session: Arc<Session>) -> Self {
        let known = Cell::new(session.view().size);
        Self { session, known, resized: Cell::new(None) }
    }

    pub fn note_resize(&self) {
        self.resized.set(Some(Instant::now()));
    }

    pub fn poll(&self) {
        if self.resized.get().is_some_and(|time| time.elapsed() > REST) {
            self.keep();
        }
    }

    fn keep(&self) {
        let size = self.resized.take().and(self.session.view().size);
        let Some((size, known)) = size.zip(self.known.get()) else { return };
        // Rounding to whole pixels is no choice.
        if (0..2).any(|side| size[side].abs_diff(known[side]) > 2) {
            self.known.set(Some(size));
            Preferences::of(self.session.product).set_size(size);
        }
    }
}

impl Drop for SizeKeeper {
    fn drop(&mut self) {
        self.keep();
    }
}
