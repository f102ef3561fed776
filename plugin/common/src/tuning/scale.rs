//! A `.scl` file: a description, the number of notes, and the pitch of each above the root.

use super::line::{Fault, Line, Number, lines};

#[derive(Clone, Debug)]
pub struct Scale {
    description: String,
    /// Degrees 1 and up, in the file's order, which need not rise. The last is the period, at
    /// which the scale repeats. Never empty.
    cents: Vec<f64>,
}

impl Scale {
    /// Twelve equal steps to the octave.
    pub fn standard() -> Self {
        let cents = (1..=12).map(|step| 100.0 * f64::from(step)).collect();
        Self { description: String::new(), cents }
    }

    pub fn parse(text: &str) -> Result<Self, Fault> {
        let mut all = lines(text);
        let mut description = all.next().ok_or_else(|| Fault::at_end(text, "the description"))?;
        let mut filled = all.filter(|line| !line.text.is_empty());
        // An empty first line is the description, unless it is a stray one above the real one.
        let is_bare = |line: Option<Line>| line.is_some_and(|l| l.value().parse::<u32>().is_ok());
        let mut ahead = filled.clone();
        if description.text.is_empty() && !is_bare(ahead.next()) && is_bare(ahead.next()) {
            description = filled.next().unwrap_or(description);
        }

        let line = filled.next().ok_or_else(|| Fault::at_end(text, "the number of notes"))?;
        let count = match line.integer().filter(|_| !is_cents(&line)) {
            Some(count @ 1..) => count,
            Some(0) => return Err(line.fault("a scale without notes cannot be played")),
            _ => return Err(line.fault("the number of notes belongs here, below a description")),
        };
        let note = |number| match filled.next() {
            Some(line) => cents(&line).map_err(|what| line.fault(what)),
            None => Err(Fault::at_end(text, &format!("note {number} of {count}"))),
        };
        let pitches = (1..=count).map(note).collect::<Result<_, _>>()?;
        // Words may follow the notes. One more note means a wrong count, and so a wrong period.
        if let Some(line) = filled.next().filter(is_only_a_pitch) {
            return Err(line.fault(&format!("there are more notes than the {count} declared")));
        }
        Ok(Self { description: description.text.chars().take(300).collect(), cents: pitches })
    }

    pub fn period_cents(&self) -> f64 {
        self.cents[self.cents.len() - 1]
    }

    /// The pitch of any degree above the root, which is degree 0.
    pub fn cents(&self, degree: i32) -> f64 {
        let (degree, count) = (i64::from(degree), self.cents.len() as i64);
        let within = (degree.rem_euclid(count) as usize).checked_sub(1);
        degree.div_euclid(count) as f64 * self.period_cents()
            + within.map_or(0.0, |index| self.cents[index])
    }

    pub fn summary(&self) -> String {
        let period = match self.period_cents() {
            cents if (cents - 1200.0).abs() < 0.05 => "the octave".to_owned(),
            cents => format!("{cents:.1} cents"),
        };
        let notes = if self.cents.len() == 1 { "note" } else { "notes" };
        let summary = format!("{} {notes} to {period}. {}", self.cents.len(), self.description);
        summary.trim_end().to_owned()
    }
}

fn is_cents(line: &Line) -> bool {
    Number::split(line.value()).is_some_and(|number| number.has_point)
}

fn is_only_a_pitch(line: &Line) -> bool {
    let first_word = line.value().split_whitespace().next().unwrap_or_default();
    cents(line).is_ok() && (first_word == line.value() || first_word.contains(['.', '/']))
}

/// Nobody means a ratio by `700 cents` or `700 c`, but `2 C` is the octave with its note's name.
fn is_called_cents(number: &Number) -> bool {
    const HIGHEST_NAMED_RATIO: f64 = 32.0;
    match &*number.unit() {
        "c" => number.value > HIGHEST_NAMED_RATIO,
        "ct" | "cts" | "¢" | "cent" | "cents" => true,
        _ => false,
    }
}

/// A number with a point is in cents. Any other is a ratio, whose `/1` may be left out.
fn cents(line: &Line) -> Result<f64, &'static str> {
    const NO_PITCH: &str = "a pitch is in cents with a point, like 701.955, or a ratio, like 3/2";
    let first = Number::split(line.value()).ok_or(NO_PITCH)?;
    let rest = first.rest.trim_start();
    let denominator = match rest.strip_prefix('/') {
        _ if first.has_point => return first.is_complete().then_some(first.value).ok_or(NO_PITCH),
        Some(rest) => Number::split(rest.trim_start())
            .filter(|number| number.is_complete() && !number.has_point)
            .map(|number| number.value),
        None if first.is_spaced() || is_called_cents(&first) => None,
        None => first.is_complete().then_some(1.0),
    };
    match (first.value, denominator.ok_or(NO_PITCH)?) {
        (above, below) if above > 0.0 && below > 0.0 => Ok(1200.0 * (above / below).log2()),
        _ => Err("both sides of a ratio must be above zero"),
    }
}
