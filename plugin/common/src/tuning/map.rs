//! A `.kbm` file: seven settings, then the scale degree of each key in a repeating pattern.

use std::ops::RangeInclusive;

use westfold_dsp::Tuning;

use super::line::{Fault, Line, Number, lines};
use super::scale::Scale;

#[derive(Clone, Debug)]
pub struct Map {
    /// The number of keys in the pattern. With 0, each key is one degree above the last.
    size: i32,
    /// The keys outside are silent.
    keys: RangeInclusive<i32>,
    /// Where the pattern starts.
    middle_key: i32,
    /// Always mapped, though it may lie outside `keys`.
    reference_key: i32,
    reference_hz: f64,
    /// The degree whose interval lies between two patterns. 0 stands for the scale's period.
    octave_degree: i32,
    /// `None` for a silent key. Those at the pattern's end may be left out.
    degrees: Vec<Option<i32>>,
}

impl Map {
    /// The scale starts on middle C, at its standard pitch.
    pub fn standard() -> Self {
        Self {
            size: 0,
            keys: 0..=127,
            middle_key: 60,
            reference_key: 60,
            reference_hz: 440.0 * (-9.0_f64 / 12.0).exp2(),
            octave_degree: 0,
            degrees: Vec::new(),
        }
    }

    pub fn parse(text: &str) -> Result<Self, Fault> {
        let mut filled = lines(text).filter(|line| !line.text.is_empty());
        let mut next = |what: &str| filled.next().ok_or_else(|| Fault::at_end(text, what));
        let mut integer = |what: &str, range: RangeInclusive<i32>, wanted: &str| {
            let line = next(what)?;
            let value = line.integer().filter(|value| range.contains(value));
            Ok((line, value.ok_or_else(|| line.fault(&format!("{what} must be {wanted}")))?))
        };
        let (_, size) = integer("the size of the map", 0..=i32::MAX, "a whole number, 0 or more")?;
        let (_, first) = integer("the first key", 0..=127, "from 0 to 127")?;
        let (_, last) = integer("the last key", first..=127, &format!("from {first} to 127"))?;
        // Maps for large scales anchor them beyond the ends of the keyboard.
        let (near, wanted) = (-9999..=9999, "a key's number");
        let (_, middle_key) = integer("the middle key", near.clone(), wanted)?;
        let (reference, reference_key) = integer("the reference key", near, wanted)?;

        let line = next("the reference frequency")?;
        let reference_hz =
            line.number().filter(is_plain_hz).map(|hz| hz.value).ok_or_else(|| {
                line.fault("the reference frequency must be above zero, and written like 440.0")
            })?;
        let line = next("the degree of the octave")?;
        let octave_degree = line
            .integer()
            .ok_or_else(|| line.fault("the degree of the octave must be a whole number"))?;
        let entries = filled.by_ref().take(size as usize);
        let degrees = entries.map(|line| degree(&line)).collect::<Result<_, _>>()?;
        // A map of size 0 often keeps the entries of the template that it was made from.
        if let Some(line) = filled.next().filter(|line| size > 0 && degree(line).is_ok()) {
            return Err(line.fault(&format!("there are more keys than the {size} declared")));
        }

        let keys = first..=last;
        let map =
            Self { size, keys, middle_key, reference_key, reference_hz, octave_degree, degrees };
        match map.place(reference_key) {
            Some(_) => Ok(map),
            None => Err(reference.fault("the reference key is unmapped, so no key has a pitch")),
        }
    }

    /// How many patterns a key lies above the middle one, and its degree in its own.
    fn place(&self, key: i32) -> Option<(i32, i32)> {
        let steps = key - self.middle_key;
        if self.size == 0 {
            return Some((0, steps));
        }
        let degree = (*self.degrees.get(steps.rem_euclid(self.size) as usize)?)?;
        Some((steps.div_euclid(self.size), degree))
    }

    pub fn tuning(&self, scale: &Scale) -> Tuning {
        let octave_cents = match self.octave_degree {
            0 => scale.period_cents(),
            degree => scale.cents(degree),
        };
        let cents = |key| {
            let (patterns, degree) = self.place(key)?;
            Some(f64::from(patterns) * octave_cents + scale.cents(degree))
        };
        Tuning::from_hz(|key| {
            let key = Some(i32::from(key)).filter(|key| self.keys.contains(key))?;
            Some(self.reference_hz * ((cents(key)? - cents(self.reference_key)?) / 1200.0).exp2())
        })
    }

    pub fn summary(&self) -> String {
        let Self { middle_key, reference_key, reference_hz, .. } = self;
        let hz = (reference_hz * 1e3).round() / 1e3;
        format!("Starts on key {middle_key}, with key {reference_key} at {hz} Hz.")
    }
}

fn is_plain_hz(number: &Number) -> bool {
    number.value > 0.0 && !number.is_spaced() && !["k", "khz"].contains(&&*number.unit())
}

fn degree(line: &Line) -> Result<Option<i32>, Fault> {
    if line.value().split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case("x")) {
        return Ok(None);
    }
    let degree = line.integer().map(Some);
    degree.ok_or_else(|| line.fault("a key takes a whole scale degree, or x to be silent"))
}
