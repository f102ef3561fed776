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
    last_resize: Cell<Option<Resize>>,
}

#[derive(Clone, Copy)]
struct Resize {
    size: [u16; 2],
    time: Instant,
}

impl SizeKeeper {
    pub fn new(session: Arc<Session>) -> Self {
        let known = Cell::new(session.view().size);
        Self { session, known, last_resize: Cell::new(None) }
    }

    pub fn note_resize(&self, size: [u16; 2]) {
        self.last_resize.set(Some(Resize { size, time: Instant::now() }));
    }

    pub fn poll(&self) {
        if self.last_resize.get().is_some_and(|resize| resize.time.elapsed() > REST) {
            self.keep();
        }
    }

    fn keep(&self) {
        let size = self.last_resize.take().map(|resize| resize.size);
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
