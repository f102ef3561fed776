//! The song's tempo and position.

use std::ops::Range;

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

    pub(crate) fn to_event(self, time: u32, loop_beats: Option<Range<f64>>) -> TransportEvent {
        let mut flags = TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_BEATS_TIMELINE
            | TransportFlags::HAS_SECONDS_TIMELINE
            | TransportFlags::HAS_TIME_SIGNATURE;
        flags.set(TransportFlags::IS_PLAYING, self.playing);
        flags.set(TransportFlags::IS_LOOP_ACTIVE, loop_beats.is_some());
        let loop_beats = loop_beats.unwrap_or_default();
        let bar = (self.position_beats / 4.0).floor();
        let seconds = |beats: f64| FixedPoint::from_float(beats * 60.0 / self.tempo_bpm);
        TransportEvent {
            header: EventHeader::new_core(time, EventFlags::empty()),
            flags,
            song_pos_beats: FixedPoint::from_float(self.position_beats),
            song_pos_seconds: seconds(self.position_beats),
            tempo: self.tempo_bpm,
            tempo_inc: 0.0,
            loop_start_beats: FixedPoint::from_float(loop_beats.start),
            loop_end_beats: FixedPoint::from_float(loop_beats.end),
            loop_start_seconds: seconds(loop_beats.start),
            loop_end_seconds: seconds(loop_beats.end),
            bar_start: FixedPoint::from_float(4.0 * bar),
            bar_number: bar as i32,
            time_signature_numerator: 4,
            time_signature_denominator: 4,
        }
    }
}
