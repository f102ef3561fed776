//! A high, heavily folded sawtooth lead, with glide and vibrato. `demo` plays it, and `measure`
//! draws its spectrogram.

use std::ops::Range;

/// Parameter names and values, as a user would type them. The rest keep their defaults.
pub const SETTINGS: [(&str, &str); 9] = [
    ("Oscillator", "Moog PD"),
    ("Engine", "Lockhart"),
    ("Fold Gain", "10"),
    ("Voice Mode", "Legato"),
    ("Glide", "0.12"),
    ("LFO Rate", "5.5"),
    ("Mod 3 Source", "LFO"),
    ("Mod 3 Target", "Pitch"),
    ("Mod 3 Amount", "1"),
];
pub const VELOCITY: f64 = 0.8;
/// With time for the last note to die away.
pub const SECONDS: f64 = 8.0;

const SECONDS_PER_BEAT: f64 = 0.5;
/// Each note is held into the next, so that the pitch slides.
const OVERLAP_BEATS: f64 = 0.05;
/// Each phrase's first beat, then each note's key and beats. They climb from A5 to C8 in A minor.
const PHRASES: [(f64, &[(u8, f64)]); 3] = [
    (0.0, &[(81, 1.0), (84, 0.5), (86, 0.5), (88, 1.5)]),
    (4.0, &[(88, 0.5), (91, 0.5), (93, 1.0), (91, 0.5), (96, 1.0)]),
    (8.0, &[(93, 0.5), (100, 1.0), (103, 0.5), (105, 1.0), (108, 2.0), (105, 1.0), (93, 1.0)]),
];

/// When each key is down, in seconds.
pub fn notes() -> Vec<(Range<f64>, u8)> {
    let mut notes = Vec::new();
    for (mut beat, phrase) in PHRASES {
        for &(key, beats) in phrase {
            let end = beat + beats + OVERLAP_BEATS;
            notes.push((beat * SECONDS_PER_BEAT..end * SECONDS_PER_BEAT, key));
            beat += beats;
        }
    }
    notes
}
