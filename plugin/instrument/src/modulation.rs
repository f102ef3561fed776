//! The parameters that a CLAP host can modulate for each note.
//!
//! A note's own amount already includes the global one. So the instrument gets these parameters
//! unmodulated, and the global amount apart, for the notes that have none of their own.

use std::sync::Arc;

use westfold_common::Session;
use westfold_common::parameter::POLYPHONIC;
use westfold_dsp::Instrument;

pub struct Polyphonic {
    session: Arc<Session>,
    /// Their places among the session's parameters, in the order of [`POLYPHONIC`].
    pub indices: Vec<usize>,
}

impl Polyphonic {
    pub fn new(session: Arc<Session>) -> Self {
        let indices = POLYPHONIC.iter().filter_map(|(id, _)| session.product.index_of(id));
        Self { indices: indices.collect(), session }
    }

    /// nice-plug hides the amount, so this is the part of it that fits in the knob's travel.
    pub fn pass_global_amounts(&self, instrument: &mut Instrument) {
        for (&index, (_, what)) in self.indices.iter().zip(POLYPHONIC) {
            let modulated = self.session.handles[index].modulated_position();
            let amount = f64::from(modulated) - f64::from(self.session.position(index));
            instrument.set_global_modulation(what, if amount.is_nan() { 0.0 } else { amount });
        }
    }

    /// Takes the host's automation, which nice-plug may have dropped.
    pub fn confirm(&self, modulation_id: u32, position: f32) {
        if let Some(&index) = self.indices.get(modulation_id as usize)
            && position.is_finite()
        {
            self.session.insist(index, position.clamp(0.0, 1.0));
        }
    }
}
