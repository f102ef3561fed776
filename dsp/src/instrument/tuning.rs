//! The pitch of each key.

/// A pitch for each of the 128 keys, or none for a key that is to be silent. Pitches are in
/// semitones, counted as MIDI keys are: 69 is 440 Hz.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tuning {
    /// A silent key's is infinite.
    pitches: [f64; 128],
}

/// A key that is not silent.
struct TunedKey {
    key: f64,
    pitch: f64,
}

impl Tuning {
    /// Twelve equal steps to the octave, with A4 at 440 Hz.
    pub const STANDARD: Self = {
        let mut pitches = [0.0; 128];
        let mut key = 0;
        while key < pitches.len() {
            pitches[key] = key as f64;
            key += 1;
        }
        Self { pitches }
    };

    /// From each key's frequency. One that is not a positive number leaves its key silent.
    pub fn from_hz(hz_of_key: impl Fn(u8) -> Option<f64>) -> Self {
        let pitches = std::array::from_fn(|key| {
            let hz = hz_of_key(key as u8).filter(|hz| hz.is_normal() && *hz > 0.0);
            hz.map_or(f64::INFINITY, |hz| (69.0 + 12.0 * (hz / 440.0).log2()).clamp(-200.0, 300.0))
        });
        Self { pitches }
    }

    /// The semitones by which a pitch bend of `keys` moves `key`. The bend interpolates between the
    /// pitches of the tuned keys. Beyond the last of them it moves one semitone for each key.
    pub(crate) fn bend(&self, key: u8, keys: f64) -> f64 {
        if keys == 0.0 {
            return keys;
        }
        let Some(start) = self.pitch(key) else { return keys };
        let bent_key = f64::from(key) + keys;
        let next_key = (bent_key.floor().clamp(-1.0, 127.0) as i16 + 1) as u8;
        let tuned = |key: u8| Some(TunedKey { key: f64::from(key), pitch: self.pitch(key)? });
        let below = (0..next_key).rev().find_map(tuned);
        let above = (next_key..128).find_map(tuned);
        let pitch = match (below, above) {
            (Some(low), Some(high)) => {
                low.pitch + (high.pitch - low.pitch) * (bent_key - low.key) / (high.key - low.key)
            }
            (Some(last), None) | (None, Some(last)) => last.pitch + bent_key - last.key,
            (None, None) => start,
        };
        pitch - start
    }

    /// In semitones, or `None` if the key is silent.
    pub fn pitch(&self, key: u8) -> Option<f64> {
        self.pitches.get(usize::from(key)).copied().filter(|pitch| pitch.is_finite())
    }
}

impl Default for Tuning {
    fn default() -> Self {
        Self::STANDARD
    }
}
