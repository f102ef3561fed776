//! The instrument's scores. Most play parts of one phrase: three bars of arpeggios over a bass
//! note, and a closing chord.

use westfold_host::{Note, Score};

use super::{BEATS, RATE_HZ, frame, lead};

/// Each bar's bass note and chord: A minor 9, F major 7, G 6.
const BARS: [(u8, [u8; 4]); 3] =
    [(33, [57, 60, 64, 71]), (29, [57, 60, 64, 69]), (31, [55, 59, 62, 64])];
/// Each step's beat, note of the chord, and velocity.
const ARPEGGIO: [(f64, usize, f64); 9] = [
    (0.0, 0, 0.9),
    (0.5, 2, 0.55),
    (0.75, 1, 0.7),
    (1.5, 3, 0.95),
    (2.0, 2, 0.6),
    (2.25, 0, 0.5),
    (2.75, 1, 0.75),
    (3.0, 3, 0.85),
    (3.5, 2, 0.6),
];
const CLOSING_CHORD: [u8; 4] = [33, 52, 60, 71];
/// Each step's beat, length, semitones above the bass note, and velocity. The long steps overlap
/// the next, so that a legato sound slides.
const BASS_LINE: [(f64, f64, u8, f64); 7] = [
    (0.0, 0.6, 0, 1.0),
    (0.75, 0.2, 0, 0.5),
    (1.25, 0.3, 12, 0.8),
    (1.5, 0.3, 0, 0.6),
    (2.25, 0.4, 0, 0.9),
    (3.0, 0.55, 7, 0.6),
    (3.5, 0.3, 12, 1.0),
];

pub fn score() -> Score {
    let mut notes = Vec::new();
    let mut bar_start = 0.0;
    for (bass, chord) in BARS {
        notes.push((bar_start, 3.5, bass, 0.8));
        for (beat, index, velocity) in ARPEGGIO {
            notes.push((bar_start + beat, 0.3, chord[index], velocity));
        }
        bar_start += 4.0;
    }
    for (index, key) in CLOSING_CHORD.into_iter().enumerate() {
        let strummed = bar_start + 0.08 * index as f64;
        notes.push((strummed, BEATS - strummed, key, 0.7));
    }
    play(notes)
}

pub fn bass_line() -> Score {
    let mut notes = Vec::new();
    for (bar, (bass, _)) in BARS.into_iter().cycle().take(4).enumerate() {
        for (beat, length, interval, velocity) in BASS_LINE {
            notes.push((4.0 * bar as f64 + beat, length, bass + interval, velocity));
        }
    }
    play(notes)
}

/// Two bars for each, so that a slow sound has time to open.
pub fn chords() -> Score {
    let mut notes = Vec::new();
    for (start, (bass, chord)) in [0.0, 8.0].into_iter().zip(BARS) {
        let keys = chord.into_iter().chain([bass + 12]);
        notes.extend(keys.map(|key| (start, 7.0, key, 0.7)));
    }
    play(notes)
}

pub fn lead() -> Score {
    let frame = |seconds: f64| (seconds * RATE_HZ).round() as usize;
    lead::notes().into_iter().fold(Score::new(), |score, (seconds, key)| {
        let note = Note::new(key).with_velocity(lead::VELOCITY);
        score.note(frame(seconds.start)..frame(seconds.end), note)
    })
}

/// Each note is its beat, length, key and velocity.
fn play(notes: Vec<(f64, f64, u8, f64)>) -> Score {
    notes.into_iter().fold(Score::new(), |score, (beat, length, key, velocity)| {
        score.note(frame(beat)..frame(beat + length), Note::new(key).with_velocity(velocity))
    })
}
