//! The range of each setting, and how it lies along a knob. Frozen: automation records positions.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub min: f64,
    pub max: f64,
    taper: Taper,
    is_angle: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Taper {
    Linear,
    /// Whole numbers only.
    Stepped,
    Logarithmic,
    /// For a time that must reach zero.
    Square,
    /// Zero, for off, at the very start of the knob, and logarithmic from `lowest` after that.
    OffThenLogarithmic {
        lowest: f64,
    },
}

/// The share of its knob that is off.
const OFF_SHARE: f64 = 0.018;

const fn range(min: f64, max: f64, taper: Taper) -> Range {
    Range { min, max, taper, is_angle: false }
}

pub const FOLD_GAIN: Range = range(0.0, 15.0, Taper::Linear);
pub const OFFSET_VOLTS: Range = range(-5.0, 5.0, Taper::Linear);
pub const LOAD_KOHMS: Range = range(1.0, 50.0, Taper::Logarithmic);
pub const TONE_HZ: Range = range(200.0, 20_000.0, Taper::Logarithmic);
pub const INPUT_DB: Range = range(-24.0, 24.0, Taper::Linear);
pub const OUTPUT_DB: Range = range(-60.0, 12.0, Taper::Linear);
pub const SMOOTHING_MS: Range = range(1.0, 200.0, Taper::Logarithmic);
pub const PERCENT: Range = range(0.0, 100.0, Taper::Linear);
pub const AMOUNT_PERCENT: Range = range(-100.0, 100.0, Taper::Linear);
pub const LFO_HZ: Range = range(0.01, 100.0, Taper::Logarithmic);
pub const FOLLOWER_ATTACK_MS: Range = range(0.1, 500.0, Taper::Logarithmic);
pub const FOLLOWER_RELEASE_MS: Range = range(5.0, 2000.0, Taper::Logarithmic);
pub const LOW_BYPASS_HZ: Range = range(0.0, 1000.0, Taper::OffThenLogarithmic { lowest: 20.0 });
pub const KEEP_LOWS_HZ: Range = LOW_BYPASS_HZ;
pub const STEREO_PHASE_DEGREES: Range =
    Range { is_angle: true, ..range(0.0, 180.0, Taper::Linear) };
pub const TUNE_SEMITONES: Range = range(-24.0, 24.0, Taper::Linear);
pub const FINE_CENTS: Range = range(-100.0, 100.0, Taper::Linear);
pub const FM_RATIO: Range = range(0.25, 16.0, Taper::Logarithmic);
pub const ENVELOPE_MS: Range = range(0.5, 10_000.0, Taper::Logarithmic);
pub const GATE_RING_PERCENT: Range = range(25.0, 400.0, Taper::Logarithmic);
pub const GLIDE_SECONDS: Range = range(0.0, 2.0, Taper::Square);
pub const BEND_SEMITONES: Range = range(0.0, 48.0, Taper::Linear);
pub const UNISON: Range = range(1.0, 7.0, Taper::Stepped);
pub const UNISON_DETUNE_CENTS: Range = range(0.0, 100.0, Taper::Linear);
pub const MOD_WHEEL_CC: Range = range(1.0, 119.0, Taper::Stepped);

impl Range {
    pub const fn span(&self) -> f64 {
        self.max - self.min
    }

    /// Whether zero means off, and lies apart from the other values.
    pub fn has_off(&self) -> bool {
        matches!(self.taper, Taper::OffThenLogarithmic { .. })
    }

    /// Whether it is in degrees.
    pub fn is_angle(&self) -> bool {
        self.is_angle
    }

    /// Whether it holds only whole numbers.
    pub fn is_stepped(&self) -> bool {
        self.taper == Taper::Stepped
    }

    pub fn clamp(&self, value: f64) -> f64 {
        match self.taper {
            Taper::OffThenLogarithmic { lowest } if value > 0.0 => value.clamp(lowest, self.max),
            Taper::Stepped => value.round().clamp(self.min, self.max),
            _ => value.clamp(self.min, self.max),
        }
    }

    /// Where `value` lies, from 0 to 1.
    pub fn position(&self, value: f64) -> f64 {
        let value = self.clamp(value);
        match self.taper {
            Taper::Linear | Taper::Stepped => (value - self.min) / self.span(),
            Taper::Logarithmic => (value / self.min).ln() / (self.max / self.min).ln(),
            Taper::Square => ((value - self.min) / self.span()).sqrt(),
            Taper::OffThenLogarithmic { .. } if value == 0.0 => 0.0,
            Taper::OffThenLogarithmic { lowest } => {
                OFF_SHARE + (1.0 - OFF_SHARE) * (value / lowest).ln() / (self.max / lowest).ln()
            }
        }
    }

    /// The inverse of [`Range::position`]. Hosts keep positions in 32 bits, so the value is rounded
    /// to five digits: a ratio typed as 2 is exactly 2, and 0 dB exactly unity.
    pub fn value(&self, position: f64) -> f64 {
        let value = match self.taper {
            Taper::Linear | Taper::Stepped => self.min + position * self.span(),
            Taper::Logarithmic => self.min * (self.max / self.min).powf(position),
            Taper::Square => self.min + position.powi(2) * self.span(),
            Taper::OffThenLogarithmic { .. } if position < 0.5 * OFF_SHARE => return 0.0,
            Taper::OffThenLogarithmic { lowest } => {
                lowest * (self.max / lowest).powf((position - OFF_SHARE) / (1.0 - OFF_SHARE))
            }
        };
        let is_even = matches!(self.taper, Taper::Linear | Taper::Stepped | Taper::Square);
        let size = if is_even { 0.1 * self.span() } else { value };
        let steps = 10f64.powi(4 - size.log10().floor() as i32);
        // Adding zero turns −0 into 0.
        self.clamp((value * steps).round() / steps + 0.0)
    }
}
