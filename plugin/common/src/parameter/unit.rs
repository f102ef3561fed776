//! How numbers are shown, and how typed ones are read.

use super::digits::{self, Readings};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Times,
    Volts,
    Kilohms,
    Hertz,
    Decibels,
    Percent,
    Milliseconds,
    Seconds,
    Semitones,
    Cents,
}

impl Unit {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Times => "×",
            Self::Volts => "V",
            Self::Kilohms => "kΩ",
            Self::Hertz => "Hz",
            Self::Decibels => "dB",
            Self::Percent => "%",
            Self::Milliseconds => "ms",
            Self::Seconds => "s",
            Self::Semitones => "st",
            Self::Cents => "ct",
        }
    }

    /// The other spellings that may follow a number, in lower case, and what each is worth.
    fn spellings(self) -> &'static [(&'static str, f64)] {
        match self {
            Self::Times => &[("x", 1.0)],
            Self::Volts => &[("volt", 1.0), ("mv", 1e-3)],
            Self::Kilohms => &[("k", 1.0), ("kohm", 1.0), ("ω", 1e-3), ("ohm", 1e-3)],
            Self::Hertz => &[("k", 1e3), ("khz", 1e3), ("hertz", 1.0)],
            Self::Decibels => &[("decibel", 1.0)],
            Self::Percent => &[("percent", 1.0)],
            Self::Milliseconds => &[("s", 1e3), ("sec", 1e3), ("second", 1e3), ("msec", 1.0)],
            Self::Seconds => &[("sec", 1.0), ("second", 1.0), ("ms", 1e-3)],
            Self::Semitones => &[("semi", 1.0), ("semitone", 1.0)],
            Self::Cents => &[("c", 1.0), ("cent", 1.0)],
        }
    }

    /// A parameter always shows the same unit, so a number typed without one means that unit.
    pub fn text(self, value: f64) -> String {
        let decimals = match self {
            Self::Percent | Self::Cents => 1,
            Self::Seconds => {
                3 + [0.000_995, 0.009_95]
                    .iter()
                    .filter(|&&limit| value > 0.0 && value < limit)
                    .count()
            }
            // Three digits, counted after rounding so that 9.996 shows as 10.0.
            Self::Hertz | Self::Milliseconds => {
                [0.099_95, 0.9995, 9.995, 99.95].iter().filter(|&&limit| value < limit).count()
            }
            Self::Times => ratio_decimals(value),
            _ => 2,
        };
        let steps = 10f64.powi(decimals as i32);
        let rounded = (value * steps).round() / steps + 0.0;
        let gap = if self == Self::Times { "" } else { " " };
        format!("{rounded:.decimals$}{gap}{}", self.symbol())
    }

    /// Reads `7.5`, `7.5k` or `7,5 kΩ`. The result may be out of range.
    pub fn parse(self, text: &str) -> Option<f64> {
        self.read(text).map(|readings| readings.value)
    }

    /// All that the text can mean, in this unit.
    pub(super) fn read(self, text: &str) -> Option<Readings> {
        let text = text.trim().to_lowercase();
        let text = if self == Self::Times { text.trim_start_matches(['x', '×']) } else { &text };
        let number = text.trim_end_matches(|c: char| !c.is_ascii_digit() && c != '.');
        let suffix: String = text[number.len()..].split_whitespace().collect();
        let is = |spelling: &str| {
            suffix == spelling || spelling.len() > 2 && suffix.strip_suffix('s') == Some(spelling)
        };
        let worth = match suffix.is_empty() || is(&self.symbol().to_lowercase()) {
            true => 1.0,
            false => self.spellings().iter().find(|(spelling, _)| is(spelling))?.1,
        };
        // Nobody means 7500 kΩ.
        let is_ohms = |value: f64| self == Self::Kilohms && suffix.is_empty() && value >= 1e3;
        let scaled = |value: f64| if is_ohms(value) { value / 1e3 } else { value * worth };
        let Readings { value, as_thousands } = digits::read(number)?;
        Some(Readings {
            value: scaled(value),
            as_thousands: as_thousands.map(|(value, mark)| (scaled(value), mark)),
        })
    }
}

/// Two, or more for a ratio that would pass for a whole number of quarters: 3.003 beats against
/// the note, and 3 does not.
fn ratio_decimals(ratio: f64) -> usize {
    let nearest_quarter = (4.0 * ratio).round() / 4.0;
    let offset = (ratio - nearest_quarter).abs();
    // Each limit lies between two texts, so a text that is typed back is shown the same.
    match offset {
        0.000_05..0.000_95 => 4,
        0.000_95..0.005_5 => 3,
        _ => 2,
    }
}

#[cfg(test)]
mod tests {
    use super::Unit::*;

    #[test]
    fn numbers_are_read_with_or_without_a_unit() {
        for text in ["7.5", "7.5k", "7,5 kΩ", " 7.5 K\u{2126} ", "7500", "7500 ohms", "7.5 kOhm"] {
            assert_eq!(Kilohms.parse(text), Some(7.5), "{text}");
        }
        assert_eq!(Milliseconds.parse("1.5 s"), Some(1500.0));
        assert_eq!(Milliseconds.parse("20MS"), Some(20.0));
        assert_eq!(Seconds.parse("250 ms"), Some(0.25));
        assert_eq!(Hertz.parse("1.5 kHz"), Some(1500.0));
        assert_eq!(Volts.parse("−2 V"), Some(-2.0));
        assert_eq!(Semitones.parse("+7 semitones"), Some(7.0));
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["", "V", "nan", "inf", "3 Hz", "1.2.3", "--1"] {
            assert_eq!(Volts.parse(text), None, "{text}");
        }
    }

    #[test]
    fn numbers_are_shown_with_their_unit() {
        assert_eq!(Hertz.text(1326.2), "1326 Hz");
        assert_eq!(Hertz.text(9.996), "10.0 Hz");
        assert_eq!(Hertz.text(0.01), "0.0100 Hz");
        assert_eq!(Volts.text(-0.001), "0.00 V");
        assert_eq!(Times.text(4.0), "4.00×");
    }

    #[test]
    fn a_ratio_near_a_round_one_is_told_from_it() {
        assert_eq!(Times.text(3.003), "3.003×");
        assert_eq!(Times.text(0.4996), "0.4996×");
        assert_eq!(Times.text(3.000_001), "3.00×");
        assert_eq!(Times.text(5.657), "5.66×");
        for step in -1000..1000 {
            let text = Times.text(3.0 + 1.1e-5 * f64::from(step));
            assert_eq!(Times.text(Times.parse(&text).unwrap()), text);
        }
    }
}
