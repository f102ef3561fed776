//! Which note a player would miss least.

use super::voice::{State, Voice};

/// −60 dB.
const INAUDIBLE: f64 = 1e-3;

/// The slot of a note that has died away, or else of the quietest that has been let go, the quietest
/// under the sustain pedal, or the oldest that is held. A pedalled bass note counts as held.
pub fn least_missed(voices: &[Voice]) -> Option<usize> {
    let sounding = || voices.iter().enumerate().filter(|(_, voice)| voice.state > State::Stolen);
    let kept = sounding().filter(|(_, voice)| voice.state > State::Released);
    let bass = kept.map(|(_, voice)| voice.press.pitch).fold(f64::INFINITY, f64::min);
    let worth = |voice: &Voice| {
        // In steps of 3 dB, so that among notes of about one level the oldest goes.
        let loudness = (2.0 * voice.gate.loudness().log2()).round() as i64;
        match voice.state {
            _ if voice.gate.loudness() < INAUDIBLE => (0, 0),
            State::Released => (1, loudness),
            State::Sustained if !voice.is_latched && voice.press.pitch > bass => (2, loudness),
            _ => (3, 0),
        }
    };
    sounding().min_by_key(|(_, voice)| (worth(voice), voice.press.number)).map(|(slot, _)| slot)
}
