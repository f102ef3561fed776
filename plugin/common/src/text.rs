//! From a file to text, however an editor has saved it.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::{fmt, io};

pub const LARGEST_BYTES: usize = 1_000_000;

/// Why a file gave no text.
#[derive(Debug)]
pub enum Unreadable {
    Io(io::Error),
    NotAFile,
    TooLarge,
    NotText,
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::NotAFile => f.write_str("it is not a file"),
            Self::TooLarge => f.write_str("it is over 1 MB"),
            Self::NotText => f.write_str("it is not text"),
        }
    }
}

pub fn read(path: &Path) -> Result<String, Unreadable> {
    // Opening a pipe would wait for ever.
    if !path.metadata().map_err(Unreadable::Io)?.is_file() {
        return Err(Unreadable::NotAFile);
    }
    let mut bytes = Vec::new();
    let mut file = File::open(path).map_err(Unreadable::Io)?.take(LARGEST_BYTES as u64 + 1);
    if file.read_to_end(&mut bytes).map_err(Unreadable::Io)? > LARGEST_BYTES {
        return Err(Unreadable::TooLarge);
    }
    decode(&bytes)
}

/// Reads UTF-16 or UTF-8, and any byte that is not UTF-8 as Windows-1252, which includes Latin-1. The
/// text has no byte-order mark, and its lines end in `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, Unreadable> {
    let text = match bytes {
        // The files start with an ASCII character, whose zero byte gives unmarked UTF-16 away.
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes),
        _ => Some(narrow(bytes)),
    };
    let text = text.filter(|text| !text.contains('\0')).ok_or(Unreadable::NotText)?;
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    // Text pasted from a web page brings no-break spaces, which TOML refuses.
    Ok(text.replace('\r', "\n").replace('\u{a0}', " "))
}

/// Quotes the user's text, kept to one short line.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 80;
    let visible = |c: char| if c.is_control() { ' ' } else { c };
    let start: String = text.chars().take(LONGEST).map(visible).collect();
    let more = text.chars().nth(LONGEST).map_or("", |_| "…");
    format!("\"{start}{more}\"")
}

fn narrow(bytes: &[u8]) -> String {
    // Of the bytes where the two differ, only the punctuation that word processors put in matters.
    let windows_1252 = |&byte: &u8| match byte {
        0x84 => '„',
        0x91 => '‘',
        0x92 => '’',
        0x93 => '“',
        0x94 => '”',
        0x96 => '–',
        _ => char::from(byte),
    };
    let pieces = bytes.utf8_chunks();
    pieces
        .flat_map(|piece| piece.valid().chars().chain(piece.invalid().iter().map(windows_1252)))
        .collect()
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
    fn windows_1252_is_read() {
        assert_eq!(
            decode(b"# caf\xe9\nengine = \x93Serge\x94").unwrap(),
            "# café\nengine = “Serge”"
        );
    }

    #[test]
    fn other_bytes_are_refused() {
        let cases: [&[u8]; 4] = [b"\x89PNG\0", b"\xff\xfea", b"\xff\xfe\x00\xd8", &[0; 8]];
        for bytes in cases {
            assert!(matches!(decode(bytes), Err(Unreadable::NotText)), "{bytes:?}");
        }
    }
}
