//! The song's tempo and position.

use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::events::{EventFlags, EventHeader};
use clack_host::utils::FixedPoint;

/// A song in 4/4 at one tempo.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transport {
    pub tempo_bpm: f64,
    pub position_beats: f64,
    pub playing: bool,
}

impl Transport {
    pub const fn playing(tempo_bpm: f64, position_beats: f64) -> Self {
        Self { tempo_bpm, position_beats, playing: true }
    }

    pub(crate) fn after(mut self, seconds: f64) -> Self {
        if self.playing {
            self.position_beats += seconds * self.tempo_bpm / 60.0;
        }
        self
    }

    pub(crate) fn to_event(self) -> TransportEvent {
        let mut flags = TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_BEATS_TIMELINE
            | TransportFlags::HAS_SECONDS_TIMELINE
            | TransportFlags::HAS_TIME_SIGNATURE;
        flags.set(TransportFlags::IS_PLAYING, self.playing);
        let bar = (self.position_beats / 4.0).floor();
        let zero = FixedPoint::from_int(0);
        TransportEvent {
            header: EventHeader::new_core(0, EventFlags::empty()),
            flags,
            song_pos_beats: FixedPoint::from_float(self.position_beats),
            song_pos_seconds: FixedPoint::from_float(self.position_beats * 60.0 / self.tempo_bpm),
            tempo: self.tempo_bpm,
            tempo_inc: 0.0,
            loop_start_beats: zero,
            loop_end_beats: zero,
            loop_start_seconds: zero,
            loop_end_seconds: zero,
            bar_start: FixedPoint::from_float(4.0 * bar),
            bar_number: bar as i32,
            time_signature_numerator: 4,
            time_signature_denominator: 4,
        }
    }
}
