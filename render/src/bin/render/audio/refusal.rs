//! The reasons for refusing a file that several formats share.

use anyhow::{Error, anyhow};

pub const CUT_SHORT: &str =
    "it is cut short or damaged; sox or ffmpeg can save what is left as a WAV";
pub const NO_SOUND: &str = "it holds no sound";
const CONVERT: &str =
    "convert it to a WAV first, as with `ffmpeg -i INPUT -c:a pcm_s24le OUTPUT.wav`";

/// For a sound file that may be in perfect order.
pub fn unplayed(encoding: &str) -> Error {
    anyhow!("it is {encoding}, an encoding that is not played here; {CONVERT}")
}

pub fn unknown() -> Error {
    anyhow!(
        "it is no kind of WAV, AIFF, FLAC, MP3, Ogg Vorbis or MIDI that is played here; {CONVERT}"
    )
}

pub fn shorter_than_stated(frames: u64, stated_frames: u64, rate_hz: u32) -> Error {
    let [got, wanted] = [frames, stated_frames].map(|frames| frames as f64 / f64::from(rate_hz));
    anyhow!("it holds {got:.2} s of the {wanted:.2} s that it states, so {CUT_SHORT}")
}

/// The name of the format that starts with `head`, if it is a common one that is not played.
pub fn foreign_format(head: &[u8]) -> Option<&'static str> {
    Some(match head {
        [_, _, _, _, b'f', b't', b'y', b'p', ..] => "MP4 (AAC or ALAC)",
        [b'c', b'a', b'f', b'f', ..] => "CAF",
        [b'r', b'i', b'f', b'f', ..] => "Wave64",
        [b'R', b'I', b'F', b'X', ..] => "big-endian WAV",
        [b'R', b'I', b'F', b'F', _, _, _, _, b'A', b'V', b'I', ..] => "AVI",
        [b'F', b'L', b'V', 1, ..] => "Flash Video",
        [0, 0, 1, 0xBA, ..] => "an MPEG program stream",
        [b'.', b's', b'n', b'd', ..] => "Sun AU",
        [b'w', b'v', b'p', b'k', ..] => "WavPack",
        [b'M', b'A', b'C', b' ', ..] => "Monkey's Audio",
        [0x1A, 0x45, 0xDF, 0xA3, ..] => "Matroska or WebM",
        [0x30, 0x26, 0xB2, 0x75, ..] => "WMA",
        [0xFF, 0xF0 | 0xF1 | 0xF8 | 0xF9, ..] => "AAC or FLAC without a container",
        [0xFF, 0xF4..=0xF7 | 0xFC..=0xFE, ..] => "MPEG Layer I or II",
        [0xFF, 0xE2 | 0xE3 | 0xF2 | 0xF3 | 0xFA | 0xFB, 0..=0x0B, ..] => "free-format MP3",
        _ => return None,
    })
}
