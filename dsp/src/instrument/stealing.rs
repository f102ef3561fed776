//! Voice stealing: which note a player would miss least.

use super::voice::{State, Voice};

/// −60 dB.
const INAUDIBLE: f64 = 1e-3;

/// How much a note would be missed, from least to most.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Worth {
    Inaudible,
    Released {
        loudness_steps: i64,
    },
    /// Only the sustain pedal holds it, and it is not the bass.
    Pedalled {
        loudness_steps: i64,
    },
    /// Its key or the sostenuto pedal holds it, or it is a pedalled bass note.
    Held,
}

impl Worth {
    fn of(voice: &Voice, bass_pitch: f64) -> Self {
        let loudness = voice.gate.loudness();
        if loudness < INAUDIBLE {
            return Self::Inaudible;
        }
        // Steps of 3 dB, so that among notes of about one level the oldest goes.
        let loudness_steps = (2.0 * loudness.log2()).round() as i64;
        match voice.state {
            State::Released => Self::Released { loudness_steps },
            State::Sustained if !voice.is_latched && voice.press.pitch > bass_pitch => {
                Self::Pedalled { loudness_steps }
            }
            _ => Self::Held,
        }
    }
}

/// The slot of the sounding voice of least [`Worth`]. Of equals, it is the oldest.
pub fn least_missed(voices: &[Voice]) -> Option<usize> {
    let unreleased = voices.iter().filter(|voice| voice.state > State::Released);
    let bass_pitch = unreleased.map(|voice| voice.press.pitch).fold(f64::INFINITY, f64::min);
    (0..voices.len())
        .filter(|&slot| voices[slot].state > State::Stolen)
        .min_by_key(|&slot| (Worth::of(&voices[slot], bass_pitch), voices[slot].press.number))
}
