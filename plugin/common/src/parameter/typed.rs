//! Reads what a user has typed for a parameter, and says why when it cannot.

use westfold_dsp::range::Range;

use super::{Kind, Menu, Parameter, Unit};
use crate::text::quoted;

impl Parameter {
    /// The position for what a user has typed, in any letter case, or a sentence that says what is
    /// wrong with it. A number out of range is clamped.
    pub fn read(&self, text: &str) -> Result<f64, String> {
        let text = text.trim();
        let is = |word: &&str| word.eq_ignore_ascii_case(text);
        let value = match &self.kind {
            _ if text.is_empty() => Err(format!("{} has no value.", self.name)),
            Kind::Number { range, .. } if range.has_off() && is(&"off") => Ok(0.0),
            Kind::Number { range, unit } => number(text, range, *unit),
            Kind::Switch if ["on", "true", "yes", "1"].iter().any(is) => Ok(1.0),
            Kind::Switch if ["off", "false", "no", "0"].iter().any(is) => Ok(0.0),
            Kind::Switch => Err(format!("{} is not On or Off.", quoted(text))),
            Kind::Menu(menu) => choice(text, menu).map(|place| place as f64),
        };
        value.map(|value| self.position_of(value))
    }
}

/// The range decides whether `1,500` has decimals or thousands. Where it cannot, a point is a decimal
/// point, as the plugin shows it, and a comma is refused.
fn number(text: &str, range: &Range, unit: Unit) -> Result<f64, String> {
    let lower = text.to_lowercase();
    let in_degrees = |symbol| lower.strip_suffix(symbol).filter(|_| range.is_angle());
    let bare = ["°", "deg", "degrees"].into_iter().find_map(in_degrees).unwrap_or(text);
    let Some(readings) = unit.read(bare) else {
        let wanted = match (range.has_off(), range.is_stepped()) {
            (_, true) => "a whole number".to_owned(),
            (true, _) => format!("Off or a number in {}", unit.symbol()),
            _ if unit == Unit::Times => "a number".to_owned(),
            _ => format!("a number in {}", unit.symbol()),
        };
        return Err(format!("{} is not {wanted}.", quoted(text)));
    };
    let (small, Some((large, mark))) = (readings.value, readings.as_thousands) else {
        return Ok(readings.value);
    };
    // How many times too large or too small a value is.
    let misfit = |value: f64| match range.clamp(value) {
        _ if range.is_stepped() && (range.min..=range.max).contains(&value) => 0.0,
        clamped => (clamped / value).abs().ln().abs(),
    };
    match (misfit(small), misfit(large)) {
        (0.0, 0.0) if mark == ',' && (large / small - 1.0).abs() > 1e-9 => Err(format!(
            "{} could mean {small} or {large} {}. Write one of those.",
            quoted(text),
            unit.symbol()
        )),
        (small_misfit, large_misfit) => Ok(if large_misfit < small_misfit { large } else { small }),
    }
}

/// A choice's name or id, or words that only one choice has, such as `Buchla` or `8`.
fn choice(text: &str, menu: &Menu) -> Result<usize, String> {
    let typed = words(text);
    let places = |fits: &dyn Fn(&[String]) -> bool| -> Vec<usize> {
        let fits =
            |place: &usize| fits(&words(menu.names[*place])) || fits(&words(menu.ids[*place]));
        (0..menu.names.len()).filter(fits).collect()
    };
    let mut found = places(&|words| words.concat() == typed.concat());
    if found.is_empty() && !typed.is_empty() {
        found = places(&|words| typed.iter().all(|word| words.contains(word)));
    }
    let names =
        |places: &[usize]| Vec::from_iter(places.iter().map(|&place| menu.names[place])).join(", ");
    match found[..] {
        [place] => Ok(place),
        [] if menu.names.len() > 9 => {
            Err(format!("{} is not one of the menu's choices.", quoted(text)))
        }
        [] => Err(format!("{} is not one of {}.", quoted(text), menu.names.join(", "))),
        _ => Err(format!("{} could be any of {}.", quoted(text), names(&found))),
    }
}

/// In lower case. The x of a factor such as 8x is left out.
fn words(text: &str) -> Vec<String> {
    let text = text.to_lowercase();
    let words = text.split([' ', '-', '_', '×']).filter(|word| !matches!(*word, "" | "x"));
    let bare = |word: &str| match word.trim_matches('x') {
        digits if digits.parse::<u32>().is_ok() => digits.to_owned(),
        _ => word.to_owned(),
    };
    words.map(bare).collect()
}

#[cfg(test)]
mod tests {
    use crate::Product;

    fn shown(id: &str, text: &str) -> String {
        let product =
            Product::ALL.into_iter().find(|product| product.index_of(id).is_some()).unwrap();
        let parameter = &product.parameters()[product.index_of(id).unwrap()];
        parameter.read(text).map_or_else(|why| why, |position| parameter.text(position))
    }

    #[test]
    fn the_range_decides_between_decimals_and_thousands() {
        for (id, text, wanted) in [
            ("tone", "1,500 Hz", "1500 Hz"),
            ("tone", "1.500", "1500 Hz"),
            ("tone", "1,500 kHz", "1500 Hz"),
            ("tone", "25,000", "20000 Hz"),
            ("follower_release", "1,500 ms", "1500 ms"),
            ("fold_gain", "1,500", "1.50×"),
            ("fold_gain", "x4", "4.00×"),
            ("dc_offset", "-1,250", "-1.25 V"),
            ("load", "7,500", "7.50 kΩ"),
            ("load", "7,500 ohms", "7.50 kΩ"),
            ("attack", "1.500", "1.50 ms"),
            ("attack", "1,500 s", "1500 ms"),
            ("attack", "1,500", "\"1,500\" could mean 1.5 or 1500 ms. Write one of those."),
            ("attack", "soon", "\"soon\" is not a number in ms."),
        ] {
            assert_eq!(shown(id, text), wanted, "{text}");
        }
    }

    #[test]
    fn a_choice_needs_only_enough_words_to_tell_it_from_the_others() {
        for (id, text, wanted) in [
            ("engine", "buchla", "Buchla 259"),
            ("engine", "Buchla259", "Buchla 259"),
            ("oversampling", "8", "8x"),
            ("oversampling", "16 ×", "16x"),
            ("oscillator", "sine", "Sine"),
            ("oscillator", "BLEP", "Moog BLEP"),
            ("gate", "lowpass gate", "Low-pass Gate"),
            ("lfo_division", "1/8", "1/8"),
            ("lfo_division", "1/8T", "1/8 triplet"),
            ("oscillator", "tanh", "\"tanh\" could be any of Tanh Square, Tanh Saw."),
            ("oversampling", "3", "\"3\" is not one of 1x, 2x, 4x, 8x, 16x."),
        ] {
            assert_eq!(shown(id, text), wanted);
        }
    }
}
