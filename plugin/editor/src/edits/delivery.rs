//! Sees that each edit takes effect, or stops being shown.
//!
//! An edit goes to the host, and comes back as the parameter's new position. If it does not, a host
//! that is processing has overruled it, as automation does. Any other host is not listening, and
//! the plugin takes the edit without it. Meanwhile the edit is kept in [`Session::pending`].

use std::sync::Arc;

use westfold_common::Session;
use westfold_common::pending::PendingEdit;

/// How long an edit may take to come back.
const PATIENCE_SECONDS: f64 = 0.25;

/// The host's side of the parameters, by their place in [`Product::parameters`].
///
/// [`Product::parameters`]: westfold_common::Product::parameters
pub trait Host: Send {
    fn position(&self, index: usize) -> f32;
    fn begin(&self, index: usize);
    fn set(&self, index: usize, position: f32);
    fn end(&self, index: usize);
    /// Sets the plugin's own parameter, for a host that is not listening.
    fn force(&self, _index: usize, _position: f32) {}
    /// How many values may wait for a host that is not listening.
    fn room(&self) -> usize {
        usize::MAX
    }
    #[deprecated(note = "it is never called: no way to wake a host is safe in all of them")]
    fn wake(&self) {}
}

#[derive(Clone, Copy, Default)]
struct Gesture {
    is_open: bool,
    /// Whether the host has been told of its beginning.
    has_begun: bool,
}

pub struct Delivery {
    host: Box<dyn Host>,
    session: Arc<Session>,
    gestures: Vec<Gesture>,
    now_seconds: f64,
    /// When the plugin was last seen to process.
    heard_at_seconds: f64,
    /// The values sent since the host last showed that it listens.
    unread: usize,
}

impl Delivery {
    pub fn new(session: Arc<Session>, host: Box<dyn Host>) -> Self {
        Self {
            host,
            gestures: vec![Gesture::default(); session.handles.len()],
            session,
            now_seconds: 0.0,
            heard_at_seconds: f64::NEG_INFINITY,
            unread: 0,
        }
    }

    pub fn position(&self, index: usize) -> f32 {
        let edited = self.session.pending.edited_position(index);
        edited.unwrap_or_else(|| self.host.position(index))
    }

    pub fn is_in_gesture(&self) -> bool {
        self.gestures.iter().any(|gesture| gesture.is_open)
    }

    /// Whether the plugin has not processed for a while.
    pub fn is_paused(&self) -> bool {
        self.now_seconds - self.heard_at_seconds.max(0.0) > 2.0 * PATIENCE_SECONDS
    }

    /// Starts a gesture, or goes on with one.
    pub fn set(&mut self, index: usize, position: f32) {
        self.gestures[index].is_open = true;
        let edit = PendingEdit {
            position,
            position_before: self.host.position(index),
            made_at_seconds: self.now_seconds,
            is_sent: false,
            is_settled: false,
        };
        self.session.pending.insert(index, edit);
        if self.unread < self.host.room() {
            self.send_unsent();
        }
    }

    pub fn end(&mut self, index: usize) {
        let gesture = &mut self.gestures[index];
        gesture.is_open = false;
        if std::mem::take(&mut gesture.has_begun) {
            self.host.end(index);
        }
    }

    /// Call once per frame, with whether the plugin has processed since the last.
    pub fn follow(&mut self, now_seconds: f64, has_processed: bool) {
        self.now_seconds = now_seconds;
        if has_processed {
            self.heard_at_seconds = now_seconds;
            self.unread = 0;
        }
        self.settle(PATIENCE_SECONDS);
        if self.unread == 0 {
            self.send_unsent();
        }
    }

    /// Leaves nothing open or waiting, for a window that goes out of sight.
    pub fn finish(&mut self) {
        (0..self.gestures.len()).for_each(|index| self.end(index));
        self.settle(0.0);
        self.send_unsent();
    }

    /// Tells the host of each edit that it has not been told of, within a gesture.
    fn send_unsent(&mut self) {
        while let Some((index, position)) = self.session.pending.take_unsent() {
            if !std::mem::replace(&mut self.gestures[index].has_begun, true) {
                self.host.begin(index);
            }
            self.host.set(index, position);
            self.unread += 1;
            if !self.gestures[index].is_open {
                self.end(index);
            }
        }
    }

    /// Settles the edits that have come back or are late, and applies those that no host heard.
    fn settle(&mut self, patience_seconds: f64) {
        self.session.pending.update_unsettled(|index, edit| {
            let host_position = self.host.position(index);
            let has_moved = host_position != edit.position_before;
            if has_moved {
                self.unread = 0;
            }
            let is_late = self.now_seconds - edit.made_at_seconds >= patience_seconds;
            let has_processed_since = self.heard_at_seconds > edit.made_at_seconds;
            if is_late && !has_moved && !has_processed_since {
                self.host.force(index, edit.position);
                edit.position_before = self.host.position(index);
            }
            let has_come_back = host_position == edit.position;
            // A control stays under the hand, even if the host takes each value and then undoes it.
            let is_held = self.gestures[index].is_open;
            edit.is_settled = !is_held && (is_late || has_come_back);
        });
    }
}
