//! Numbers as people write them, with either decimal mark and any separator of thousands.

/// What the digits of a number can mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Readings {
    pub value: f64,
    /// For `1,500` or `1.500`, whose mark may separate thousands too: that value, and the mark.
    pub as_thousands: Option<(f64, char)>,
}

/// These never mark decimals.
const GAPS: [char; 7] = [' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’', '_'];
const MARKS: [char; 2] = ['.', ','];

pub fn read(text: &str) -> Option<Readings> {
    let (sign, text) = match text.strip_prefix(['-', '−', '–']) {
        Some(rest) => (-1.0, rest),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    };
    let (text, exponent) =
        text.trim_start().split_once(['e', 'E']).unwrap_or((text.trim_start(), "0"));
    let number = |whole: &str, decimals: &str| {
        let is_plain =
            decimals.bytes().all(|byte| byte.is_ascii_digit()) && whole.len() + decimals.len() > 0;
        let value: f64 = format!("0{}.{decimals}e{exponent}", ungrouped(whole)?).parse().ok()?;
        is_plain.then_some(sign * value)
    };
    let in_thousands = number(text, "");
    let Some(place) = text.rfind(MARKS) else {
        return Some(Readings { value: in_thousands?, as_thousands: None });
    };
    let (whole, mark, decimals) =
        (&text[..place], text[place..].chars().next()?, &text[place + 1..]);
    Some(match number(whole, decimals).filter(|_| !whole.contains(mark)) {
        Some(value) => Readings { value, as_thousands: in_thousands.map(|value| (value, mark)) },
        None => Readings { value: in_thousands?, as_thousands: None },
    })
}

/// The digits alone, if one kind of separator parts them into proper groups of three.
fn ungrouped(whole: &str) -> Option<String> {
    let Some(separator) = whole.chars().find(|c| !c.is_ascii_digit()) else {
        return Some(whole.to_owned());
    };
    let mut groups = whole.split(separator);
    let is_grouped = (GAPS.contains(&separator) || MARKS.contains(&separator))
        && groups
            .next()
            .is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'))
        && groups.all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()));
    is_grouped.then(|| whole.replace(separator, ""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn most_numbers_have_one_meaning() {
        for (texts, value) in [
            (
                &[
                    "12,000.5",
                    "12.000,5",
                    "12 000,5",
                    "12'000.5",
                    "12_000.5",
                    "+12000.5",
                    "1.20005e4",
                ][..],
                12_000.5,
            ),
            (&["0,125", ".125", ",125", "0.125", "125e-3"], 0.125),
            (&["1,234,567", "1.234.567", "1\u{202f}234\u{202f}567", "1234567."], 1_234_567.0),
            (&["-7,5", "−7.50", "– 7.5000"], -7.5),
            (&["1500,000"], 1500.0),
        ] {
            for text in texts {
                assert_eq!(read(text), Some(Readings { value, as_thousands: None }), "{text}");
            }
        }
        assert_eq!(read("1,500"), Some(Readings { value: 1.5, as_thousands: Some((1500.0, ',')) }));
    }

    #[test]
    fn stray_separators_are_refused() {
        for text in [
            "",
            ".",
            "-",
            "1.2.3",
            "1,5,0",
            "1 5",
            "12,00.5",
            "1,000.000,5",
            "--1",
            "1e",
            "1-2",
            "١",
        ] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
