//! Level control around the folder, in one channel of the effect, at the host's rate.
//!
//! The resamplers delay the sound, so three chunks are in hand at once:
//!
//! ```text
//! entering ── upsampler ── folding ── downsampler ── leaving
//! ```
//!
//! [`ChannelLevel::analyse`] looks at the entering chunk, and so knows the level of the folding one
//! in good time. [`ChannelLevel::correct`] measures the leaving chunk, and trims it.

use super::envelope::{BEAT_SECONDS, HYSTERESIS, PeakEnvelope};
use super::gain_hold::{GainHold, LONGEST_HOLD_SECONDS};
use super::guard::PEAK_LIMIT;
use super::input_dc::InputDc;
use super::mix::{self, Balance, Polarity};
use super::side::SideFill;
use super::trim::{Estimate, Powers, Trim};
use super::{InputLevel, LevelTracking, Outcome};
use crate::control::{Average, Hermite};
use crate::filter::DcBlocker;
use crate::oscillator::Distribution;
use crate::resample;
use crate::signal::{self, Block, CHUNK, Control, array};
use crate::simd::Simd;

/// The chunks in the upsampler.
const AHEAD: usize = resample::DELAY / CHUNK;
/// The upsampler's delay is the look-ahead, so it is shorter in seconds at higher rates. Above this
/// rate the make-up gain is extrapolated on transients, to cover the difference.
const REFERENCE_RATE: f64 = 48_000.0;
/// On a full transient the forecast's tolerance grows by this multiple of itself. The trim's own
/// correction is then far larger than that error.
const TRANSIENT_MASKING: f64 = 100.0;
/// The time constant of each of two poles on the forecast correlation. An LFO at audio rate makes a
/// timbre, which the correction of Mix must not follow.
const CORRELATION_SECONDS: f64 = 0.01;
/// The headroom of a silent chunk.
const MOST_HEADROOM: f64 = 100.0;
/// The trimmed wet sound is about as loud as the dry, so turning it over takes twice the dry sound.
/// More than this is a false measurement, such as the resamplers' pre-ringing against silence.
const MOST_POLARITY_CORRECTION: f64 = 3.0;

/// The knobs that the level depends on, as the chunk ends unless they are a [`Control`].
pub struct LevelKnobs<'a> {
    pub tracking: LevelTracking,
    pub folding_input_gain: f64,
    pub leaving_input_gain: f64,
    /// This field and those below are the leaving chunk's. Each runs from 0 to 1.
    pub mix: f64,
    /// Mix as that chunk starts, and as the next one ends. A gain is heard from the one to the other.
    pub mix_before: f64,
    pub mix_after: f64,
    pub auto_gain: &'a Control,
    pub dc_filter: &'a Control,
    /// How far the even part of the curve is being removed, as it is from the side signal.
    pub odd_only: f64,
}

/// What [`ChannelLevel::analyse`] has found.
pub struct Analysis {
    /// The entering chunk, less any DC that Level Tracking must not boost.
    pub input: Block,
    /// Level Tracking's gain. This field and those below describe the folding chunk.
    pub boost: Control,
    /// After Input and the boost.
    pub level: InputLevel,
    /// The power over the square of the peak: ½ for a sine, and less for a chord or a drum.
    pub relative_power: f64,
    /// How far the power has risen since the chunk before.
    power_rise: f64,
}

/// What the folder has made.
pub struct Folded {
    /// The leaving chunk.
    pub wet: Block,
    /// Of the folding chunk.
    pub outcome: Outcome,
}

/// The leaving chunk, ready for Mix.
pub struct Corrected {
    pub wet: Block,
    pub dry_gain: Control,
}

/// What the correction applies, as a chunk ends.
struct Gains {
    wet: f64,
    dry: f64,
    /// The multiple of the dry sound that is added to the wet. See [`SideFill`] and [`Polarity`].
    dry_in_wet: f64,
}

#[derive(Clone)]
pub struct ChannelLevel {
    chunk_seconds: f64,
    /// How far the look-ahead falls short of that at the reference rate.
    missing_seconds: f64,

    input_dc: InputDc,
    envelope: PeakEnvelope,
    /// The envelope at each chunk in the upsampler, newest first.
    levels: [f64; AHEAD],
    /// Their mean, which has risen by the time that a hit is folded.
    level: f64,
    boost: Option<f64>,
    /// See [`Analysis::relative_power`]. It follows its average with hysteresis, and so comes to rest.
    relative_power: f64,
    relative_power_average: Average<2>,

    wet_blocker: DcBlocker,
    dry_blocker: DcBlocker,
    trim: Trim,
    forecast_correlation: Average<2>,
    side_fill: SideFill,
    polarity: Polarity,
    /// How many times the wet sound can be raised within the guard's limit, and the input's peak
    /// that this was measured against.
    headroom: GainHold,
    guarded_peak: f64,
    wet_gain: Hermite,
    dry_gain: Hermite,
    dry_in_wet: Hermite,
}

impl ChannelLevel {
    pub fn new(rate: f64) -> Self {
        let missing_per_frame = (1.0 / REFERENCE_RATE - 1.0 / rate).max(0.0);
        Self {
            chunk_seconds: CHUNK as f64 / rate,
            missing_seconds: resample::DELAY as f64 * missing_per_frame,
            input_dc: InputDc::new(rate),
            envelope: PeakEnvelope::new(rate),
            levels: [0.0; AHEAD],
            level: 0.0,
            boost: None,
            relative_power: 0.5,
            relative_power_average: Average::new([BEAT_SECONDS; 2], rate, 0.5),
            wet_blocker: DcBlocker::new(rate),
            dry_blocker: DcBlocker::new(rate),
            trim: Trim::new(rate),
            forecast_correlation: Average::new([CORRELATION_SECONDS; 2], rate, 0.0),
            side_fill: SideFill::new(rate),
            polarity: Polarity::new(rate),
            headroom: GainHold::resting_at(MOST_HEADROOM),
            guarded_peak: 0.0,
            wet_gain: Hermite::default(),
            dry_gain: Hermite::default(),
            dry_in_wet: Hermite::default(),
        }
    }

    /// The input's level at the folder, before Input.
    pub fn level(&self) -> f64 {
        self.level
    }

    /// The same, after Level Tracking.
    pub fn boosted_level(&self) -> f64 {
        self.level * self.boost.unwrap_or(1.0)
    }

    #[inline(always)]
    pub fn analyse<S: Simd>(&mut self, simd: S, entering: &Block, knobs: &LevelKnobs) -> Analysis {
        let dc =
            self.input_dc.advance(entering, knobs.tracking.is_on() && !knobs.dc_filter.is(0.0));
        let mut input = *entering;
        dc.mix(&[-1.0; CHUNK], &mut input);

        let entering_level = self.envelope.advance(signal::peak(simd, &input));
        let arrived_level = self.levels[AHEAD - 1];
        self.levels = array(|age| if age == 0 { entering_level } else { self.levels[age - 1] });
        let old_level = self.level;
        self.level = self.levels.iter().sum::<f64>() * (1.0 / AHEAD as f64);
        if entering_level > 0.0 && is_levelled(knobs) {
            self.follow_relative_power(signal::power(&input) / (entering_level * entering_level));
        }

        let boost = knobs.tracking.boost(self.level * knobs.folding_input_gain);
        let old_boost = self.boost.replace(boost).unwrap_or(boost);
        // The forecast has distributions for only a range of crest factors. Beyond it, the
        // amplitude is scaled so that the power is still right.
        let power_error = self.relative_power / Distribution::nearest_power(self.relative_power);
        let transience = self.envelope.transience();
        let level = InputLevel {
            amplitude: self.level * knobs.folding_input_gain * boost * power_error.sqrt(),
            arrived_share: (arrived_level / (self.level + 1e-30)).min(1.0),
            peak: self.envelope.recent_peak() * knobs.folding_input_gain * boost.min(old_boost),
            is_periodic: false,
            masking: 1.0 + TRANSIENT_MASKING * transience,
            lead_seconds: self.missing_seconds * transience,
        };
        let rise = (self.level * self.level - old_level * old_level).max(0.0);
        Analysis {
            input,
            boost: Control::line(old_boost, boost),
            level,
            relative_power: self.relative_power,
            power_rise: rise * self.relative_power,
        }
    }

    /// `dry` is the leaving chunk of the input.
    #[inline(always)]
    pub fn correct<S: Simd>(
        &mut self,
        simd: S,
        analysis: &Analysis,
        folded: &Folded,
        dry: &Block,
        knobs: &LevelKnobs,
    ) -> Corrected {
        let mut corrected = Corrected { wet: folded.wet, dry_gain: Control::Steady(1.0) };
        if is_levelled(knobs) {
            let wet_dc = self.wet_blocker.remove(simd, &mut corrected.wet);
            if knobs.auto_gain.is(0.0) {
                self.trim.reset();
            } else {
                let mut dry = *dry;
                self.dry_blocker.remove(simd, &mut dry);
                self.trim.expect_rise(analysis.power_rise);
                let gains = self.gains(&dry, &corrected.wet, folded.outcome, knobs);
                self.apply(&gains, &dry, knobs.auto_gain, &mut corrected);
            }
            knobs.dc_filter.map(|filtered| 1.0 - filtered).mix(&wet_dc, &mut corrected.wet);
        }
        corrected
    }

    #[inline(always)]
    fn follow_relative_power(&mut self, relative_power: f64) {
        let average = self.relative_power_average.push(relative_power);
        let lowest = average * (1.0 / HYSTERESIS);
        self.relative_power = self.relative_power.clamp(lowest, average * HYSTERESIS);
    }

    /// Measures the leaving chunk, and works out its gains. They use no more than the headroom that
    /// the guard has left, so its bound holds after them too.
    #[inline(always)]
    fn gains(&mut self, dry: &Block, wet: &Block, outcome: Outcome, knobs: &LevelKnobs) -> Gains {
        let transience = self.envelope.transience();
        let headroom = self.hold_headroom(outcome.peak_share);
        // How many times as loud as the dry sound the wet should be.
        let wet_scale = knobs.leaving_input_gain * outcome.restored_share;
        let correlation = self.forecast_correlation.push(outcome.correlation);
        self.trim.measure(Powers::of(dry, wet, wet_scale), correlation, transience);

        // The side's fill can add the input's whole peak, so it keeps that much of the limit free.
        let usable_headroom = headroom * (1.0 - knobs.odd_only * (1.0 / PEAK_LIMIT));
        let wanted_trim = self.trim.gain(transience);
        let trim = wanted_trim.min(usable_headroom.max(1.0));
        let estimate = self.trim.estimate();
        let missing = knobs.odd_only * (1.0 - trim / wanted_trim);
        let fill = self.side_fill.advance(missing, &estimate.measured);

        // From here on the filled wet sound is measured before the trim, and over `wet_scale`.
        let set_mix = Balance { wet: knobs.mix * wet_scale, dry: 1.0 - knobs.mix };
        let present = mix::present_powers(&estimate, correlation, set_mix);
        let estimate = Estimate { measured: present.with_dry_in_wet(fill / trim), ..estimate };
        let correction = self.polarity.correction(&estimate.measured, set_mix);
        let correction = correction.min(MOST_POLARITY_CORRECTION / trim);
        let dry_in_wet = wet_scale * (fill + trim * correction);
        if set_mix.dry == 0.0 && correction == 0.0 {
            return Gains { wet: trim, dry: 1.0, dry_in_wet };
        }

        let mix = Balance { wet: set_mix.wet * trim, ..set_mix };
        let makeup = mix::makeup(&estimate, mix, correction);
        let wet_peak = knobs.leaving_input_gain * trim * PEAK_LIMIT / headroom + dry_in_wet.abs();
        let makeup = makeup.min(most_makeup(wet_peak, knobs));
        Gains { wet: makeup * trim, dry: makeup, dry_in_wet: makeup * dry_in_wet }
    }

    /// Takes the folding chunk's peak. The hold outlasts the downsampler, so the result covers the
    /// leaving chunk too, and does not ripple.
    #[inline(always)]
    fn hold_headroom(&mut self, peak_share: f64) -> f64 {
        let peak = self.envelope.recent_peak();
        if peak > self.guarded_peak {
            self.headroom.raise(peak / self.guarded_peak);
        }
        self.guarded_peak = peak;
        self.headroom.advance(peak_share.recip(), LONGEST_HOLD_SECONDS, self.chunk_seconds)
    }

    /// `depth` crossfades from no correction at 0 to all of it at 1.
    #[inline(always)]
    fn apply(&mut self, gains: &Gains, dry: &Block, depth: &Control, out: &mut Corrected) {
        let faded = |gain: f64, depth: f64| 1.0 + depth * (gain - 1.0);
        out.wet = self.wet_gain.reach(gains.wet).zip(depth, faded).scale(&out.wet);
        out.dry_gain = self.dry_gain.reach(gains.dry).zip(depth, faded);
        self.dry_in_wet.reach(gains.dry_in_wet).times(depth).mix(dry, &mut out.wet);
    }
}

/// The most gain that keeps the mix within the guard's limit, at every Mix that it will be heard with.
/// `wet_peak` is the most that the wet sound can be, as a multiple of the input's peak.
#[inline(always)]
fn most_makeup(wet_peak: f64, knobs: &LevelKnobs) -> f64 {
    let most_at = |mix: f64| {
        let unfolded_peak = mix * knobs.leaving_input_gain + 1.0 - mix;
        let mix_peak = mix * wet_peak + 1.0 - mix;
        PEAK_LIMIT * unfolded_peak / mix_peak
    };
    most_at(knobs.mix).min(most_at(knobs.mix_before)).min(most_at(knobs.mix_after))
}

#[inline(always)]
fn is_levelled(knobs: &LevelKnobs) -> bool {
    !knobs.auto_gain.is(0.0) || !knobs.dc_filter.is(0.0)
}
