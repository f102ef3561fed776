//! Parameter positions that have been asked for, but that nice-plug's parameters do not hold yet.
//!
//! There are two kinds. An edit from the editor is pending until it comes back from the host, and
//! the editor's `edits/delivery.rs` decides when that is. A position from the host is pending if
//! nice-plug has dropped it: see [`Session::insist`](crate::Session::insist). A saved session
//! includes both.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The bits that stand for no position. As an `f32` they are a NaN.
const NO_POSITION: u32 = u32::MAX;

/// The editor's newest edit of one parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PendingEdit {
    pub position: f32,
    /// The parameter's position before the edit. Any other shows that the host has been at work.
    pub position_before: f32,
    /// On the editor's clock.
    pub made_at_seconds: f64,
    /// Whether the host has been told. It is not while its queue is full.
    pub is_sent: bool,
    /// Whether it has taken effect or been overruled. Until then it is what is shown and saved.
    pub is_settled: bool,
}

/// All of a session's pending positions, by the parameter's index.
pub struct Pending {
    edits: Mutex<BTreeMap<usize, PendingEdit>>,
    /// The bits of each dropped position. They are atomic because the audio thread uses them.
    dropped: Vec<AtomicU32>,
}

impl Pending {
    pub(crate) fn new(parameter_count: usize) -> Self {
        let dropped = (0..parameter_count).map(|_| AtomicU32::new(NO_POSITION)).collect();
        Self { edits: Mutex::default(), dropped }
    }

    /// Records an edit, in place of any earlier one of that parameter. Not for the audio thread.
    pub fn insert(&self, index: usize, edit: PendingEdit) {
        self.edits().insert(index, edit);
    }

    /// The position of an edit that is not yet settled. Not for the audio thread.
    pub fn edited_position(&self, index: usize) -> Option<f32> {
        let edit = *self.edits().get(&index)?;
        (!edit.is_settled).then_some(edit.position)
    }

    /// Marks the first unsent edit as sent, and returns its index and position, for the caller to
    /// send. Not for the audio thread.
    pub fn take_unsent(&self) -> Option<(usize, f32)> {
        let mut edits = self.edits();
        let (&index, edit) = edits.iter_mut().find(|(_, edit)| !edit.is_sent)?;
        edit.is_sent = true;
        Some((index, edit.position))
    }

    /// Lets `update` change each unsettled edit, and forgets those that are both settled and sent.
    /// Not for the audio thread.
    ///
    /// The lock is held throughout, so a save cannot see an edit that is only half settled.
    pub fn update_unsettled(&self, mut update: impl FnMut(usize, &mut PendingEdit)) {
        self.edits().retain(|&index, edit| {
            if !edit.is_settled {
                update(index, edit);
            }
            !(edit.is_settled && edit.is_sent)
        });
    }

    /// The position that nice-plug has dropped, if any. Takes no lock.
    pub(crate) fn dropped(&self, index: usize) -> Option<f32> {
        let bits = self.dropped[index].load(Relaxed);
        (bits != NO_POSITION).then_some(f32::from_bits(bits))
    }

    /// Takes no lock.
    pub(crate) fn set_dropped(&self, index: usize, position: Option<f32>) {
        self.dropped[index].store(position.map_or(NO_POSITION, f32::to_bits), Relaxed);
    }

    /// The positions that a save must hold in place of nice-plug's, all read under one lock.
    pub(crate) fn positions_to_save(&self) -> BTreeMap<usize, f32> {
        let edits = self.edits();
        let position_at = |index| {
            let edit = edits.get(&index).filter(|edit| !edit.is_settled);
            let position = edit.map(|edit| edit.position).or(self.dropped(index))?;
            Some((index, position))
        };
        (0..self.dropped.len()).filter_map(position_at).collect()
    }

    /// Stops showing and saving every pending position, because the host has loaded a state.
    pub(crate) fn overrule_all(&self) {
        self.update_unsettled(|_, edit| edit.is_settled = true);
        for index in 0..self.dropped.len() {
            self.set_dropped(index, None);
        }
    }

    fn edits(&self) -> MutexGuard<'_, BTreeMap<usize, PendingEdit>> {
        self.edits.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
