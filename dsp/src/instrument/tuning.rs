//! The pitch of each key.

/// A pitch for each of the 128 keys, or none for a key that is to be silent. Pitches are in
/// semitones, counted as MIDI keys are: 69 is 440 Hz.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tuning([f64; 128]);

impl Tuning {
    /// Twelve equal steps to the octave, with A4 at 440 Hz.
    pub const STANDARD: Self = {
        let (mut pitches, mut key) = ([0.0; 128], 0);
        while key < pitches.len() {
            pitches[key] = key as f64;
            key += 1;
        }
        Self(pitches)
    };

    /// From each key's frequency. One that is not a positive number leaves its key silent.
    pub fn from_hz(hz_of_key: impl Fn(u8) -> Option<f64>) -> Self {
        Self(std::array::from_fn(|key| {
            let hz = hz_of_key(key as u8).filter(|hz| hz.is_normal() && *hz > 0.0);
            hz.map_or(f64::INFINITY, |hz| (69.0 + 12.0 * (hz / 440.0).log2()).clamp(-200.0, 300.0))
        }))
    }

    /// The semitones by which a bend of `keys` moves `key`. It passes through the pitch of each key on
    /// its way, and beyond the last tuned key it moves a semitone to the key.
    pub(crate) fn bend(&self, key: u8, keys: f64) -> f64 {
        let Some(start) = self.pitch(key).filter(|_| keys != 0.0) else { return keys };
        let place = f64::from(key) + keys;
        let tuned = |key: u8| Some((f64::from(key), self.pitch(key)?));
        let floor = place.floor().clamp(-1.0, 127.0) as i16;
        let below = (0..(floor + 1) as u8).rev().find_map(tuned);
        let pitch = match (below, ((floor + 1) as u8..128).find_map(tuned)) {
            (Some((low, from)), Some((high, to))) => {
                from + (to - from) * (place - low) / (high - low)
            }
            (Some((key, pitch)), None) | (None, Some((key, pitch))) => pitch + place - key,
            (None, None) => start,
        };
        pitch - start
    }

    pub fn pitch(&self, key: u8) -> Option<f64> {
        self.0.get(usize::from(key)).copied().filter(|pitch| pitch.is_finite())
    }
}

impl Default for Tuning {
    fn default() -> Self {
        Self::STANDARD
    }
}
