//! The range of each setting, and how it lies along a knob. Frozen: automation records positions.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub min: f64,
    pub max: f64,
    taper: Taper,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Taper {
    Linear,
    Logarithmic,
    /// For a time that must reach zero.
    Square,
}

const fn range(min: f64, max: f64, taper: Taper) -> Range {
    Range { min, max, taper }
}

pub const FOLD_GAIN: Range = range(0.0, 15.0, Taper::Linear);
pub const OFFSET_VOLTS: Range = range(-5.0, 5.0, Taper::Linear);
pub const LOAD_KOHMS: Range = range(1.0, 50.0, Taper::Logarithmic);
pub const TONE_HZ: Range = range(200.0, 20_000.0, Taper::Logarithmic);
pub const INPUT_DB: Range = range(-24.0, 24.0, Taper::Linear);
pub const OUTPUT_DB: Range = range(-60.0, 12.0, Taper::Linear);
pub const PERCENT: Range = range(0.0, 100.0, Taper::Linear);
pub const AMOUNT_PERCENT: Range = range(-100.0, 100.0, Taper::Linear);
pub const LFO_HZ: Range = range(0.01, 100.0, Taper::Logarithmic);
pub const FOLLOWER_ATTACK_MS: Range = range(0.1, 500.0, Taper::Logarithmic);
pub const FOLLOWER_RELEASE_MS: Range = range(5.0, 2000.0, Taper::Logarithmic);
pub const TUNE_SEMITONES: Range = range(-24.0, 24.0, Taper::Linear);
pub const FINE_CENTS: Range = range(-100.0, 100.0, Taper::Linear);
pub const FM_RATIO: Range = range(0.25, 16.0, Taper::Logarithmic);
pub const ENVELOPE_MS: Range = range(0.5, 10_000.0, Taper::Logarithmic);
pub const GLIDE_SECONDS: Range = range(0.0, 2.0, Taper::Square);
pub const BEND_SEMITONES: Range = range(0.0, 48.0, Taper::Linear);

impl Range {
    pub fn span(&self) -> f64 {
        self.max - self.min
    }

    pub fn clamp(&self, value: f64) -> f64 {
        value.clamp(self.min, self.max)
    }

    /// Where `value` lies, from 0 to 1.
    pub fn position(&self, value: f64) -> f64 {
        let value = self.clamp(value);
        match self.taper {
            Taper::Linear => (value - self.min) / self.span(),
            Taper::Logarithmic => (value / self.min).ln() / (self.max / self.min).ln(),
            Taper::Square => ((value - self.min) / self.span()).sqrt(),
        }
    }

    /// The inverse of [`Range::position`]. Hosts keep positions in 32 bits, so the value is rounded
    /// to five digits: a ratio typed as 2 is exactly 2, and 0 dB exactly unity.
    pub fn value(&self, position: f64) -> f64 {
        let value = match self.taper {
            Taper::Linear => self.min + position * self.span(),
            Taper::Logarithmic => self.min * (self.max / self.min).powf(position),
            Taper::Square => self.min + position.powi(2) * self.span(),
        };
        let size = if self.taper == Taper::Logarithmic { value } else { 0.1 * self.span() };
        let steps = 10f64.powi(4 - size.log10().floor() as i32);
        // Adding zero turns −0 into 0.
        self.clamp((value * steps).round() / steps + 0.0)
    }
}
