//! From a file to text, however an editor has saved it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::error::Cause;

const LARGEST_BYTES: u64 = 1_000_000;

pub fn read(path: &Path) -> Result<String, Cause> {
    let mut bytes = Vec::new();
    let mut file = File::open(path)?.take(LARGEST_BYTES + 1);
    if file.read_to_end(&mut bytes)? as u64 > LARGEST_BYTES {
        return Err(Cause::TooLarge);
    }
    decode(&bytes)
}

/// The text has no byte-order mark, and its lines end in `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, Cause> {
    let text = match bytes {
        // TOML starts with an ASCII character, whose zero byte gives unmarked UTF-16 away.
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes.to_vec()).ok(),
    };
    let text = text.filter(|text| !text.contains('\0'));
    let text = text.ok_or(Cause::NotText)?;
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    // Text pasted from a web page brings no-break spaces, which TOML refuses.
    Ok(text.replace('\r', "\n").replace('\u{a0}', " "))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else {
        return None;
    };
    let units = pairs.iter().copied().map(unit);
    char::decode_utf16(units).collect::<Result<_, _>>().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_text() {
        let clean = "format = 1\nload = \"5 kΩ\"\n";
        for mark in ["", "\u{feff}"] {
            for ending in ["\n", "\r\n", "\r"] {
                let text = format!("{mark}{}", clean.replace('\n', ending));
                let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
                let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
                for bytes in [little, big, text.into_bytes()] {
                    assert_eq!(decode(&bytes).unwrap(), clean, "{bytes:?}");
                }
            }
        }
    }

    #[test]
    fn other_bytes_are_refused() {
        let cases: [&[u8]; 4] = [b"\x89PNG", b"\xff\xfea", b"\xff\xfe\x00\xd8", &[0; 8]];
        for bytes in cases {
            assert!(matches!(decode(bytes), Err(Cause::NotText)), "{bytes:?}");
        }
    }
}
