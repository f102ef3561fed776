//! Which names may become file names, and their order. The rules are Windows's everywhere, so that
//! presets travel.

use super::error::Cause;

/// File systems allow 255, and Windows 260 for the whole path.
const LONGEST_BYTES: usize = 120;

pub fn check(name: &str) -> Result<(), Cause> {
    let is_forbidden = |c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c);
    let fault = if name.is_empty() {
        "the name is empty"
    } else if name.len() > LONGEST_BYTES {
        "the name is too long"
    } else if name.contains(is_forbidden) {
        r#"a name cannot contain / \ : * ? " < > | or control characters"#
    } else if name.starts_with('.') || name.ends_with('.') {
        "a name cannot start or end with a dot"
    } else if is_device(name) {
        "Windows reserves that name"
    } else {
        return Ok(());
    };
    Err(Cause::Invalid(fault.to_owned()))
}

/// A file's name without its ending, if it is a preset's. Notepad and TextEdit add the `.txt`.
pub fn stem(file: &str) -> Option<&str> {
    [".toml", ".toml.txt"].into_iter().find_map(|ending| {
        let (stem, rest) = file.split_at_checked(file.len().checked_sub(ending.len())?)?;
        rest.eq_ignore_ascii_case(ending).then_some(stem)
    })
}

/// A sort key that ignores case and puts "Lead 2" before "Lead 10".
pub fn order(name: &str) -> String {
    let letters: Vec<_> = name.to_lowercase().chars().collect();
    let runs = letters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let padded = |run: &[char]| match String::from_iter(run) {
        digits if run[0].is_ascii_digit() => format!("{digits:0>20}"),
        words => words,
    };
    runs.map(padded).collect()
}

/// Windows opens a device for these, whatever follows the first dot.
fn is_device(name: &str) -> bool {
    let base = name.split('.').next().unwrap_or(name);
    let base = base.trim_end().to_ascii_lowercase();
    match base.strip_prefix("com").or(base.strip_prefix("lpt")) {
        Some(port) => port.chars().count() == 1 && "0123456789¹²³".contains(port),
        None => ["con", "prn", "aux", "nul", "conin$", "conout$"].contains(&base.as_str()),
    }
}

#[cfg(test)]
mod tests {
    use super::check;

    #[test]
    fn ordinary_names_pass() {
        for name in ["Bass 2", "v1.2", "Flöte", "鐘", "Console", "Com", "COM10"] {
            assert!(check(name).is_ok(), "{name}");
        }
    }

    #[test]
    fn paths_and_devices_do_not() {
        let paths = ["", "..", "../a", "/a", r"..\a", "C:a", "a.", ".a", "a\0"];
        let devices = ["NUL", "con.a", "Aux .a", "com1", "LPT²"];
        for name in paths.into_iter().chain(devices).chain([&*"é".repeat(61)]) {
            assert!(check(name).is_err(), "{name}");
        }
    }
}
