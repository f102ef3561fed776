//! Describes a voice's waveform for the forecast of its level.

use crate::level::Waveform;
use crate::oscillator::{ModulatedProfile, Profile, Timbre, Wave};
use crate::simd::vectorized;

#[derive(Clone)]
pub struct Waveforms(ModulatedProfile);

impl Waveforms {
    pub const NEW: Self = Self(ModulatedProfile::NEW);

    /// `chunks` have passed since the last call. Under Direct the waveform has a profile of its own,
    /// but its modulation is still sampled from `wave`. `spares` is working space.
    pub fn describe<'a>(
        &mut self,
        wave: &Wave,
        direct: Option<&'a Profile>,
        chunks: f64,
        rate: f64,
        spares: &'a mut [Profile; 3],
    ) -> Waveform<'a> {
        let (motion, [spare, spares @ ..]) = (wave.motion, spares);
        vectorized!(_ => {
            let tabled = wave.profile(spare);
            let (profile, sweep) = direct.map_or(tabled, |direct| (direct, direct.sweep));
            let audible_half_waves = 2.0 * sweep * (0.5 * rate).min(22_050.0) / motion.hz.last();
            let plain = Waveform { audible_half_waves, ..Waveform::plain(1.0, profile) };
            if motion.timbre.is(0.0) && motion.fm_cycles.is(0.0) {
                self.0.rest();
                plain
            } else {
                self.modulate(wave, tabled, chunks, plain, spares)
            }
        })
    }

    /// What FM and Timbre Mod make of the `plain` waveform.
    #[inline(always)]
    fn modulate<'a>(
        &mut self,
        wave: &Wave,
        (mut sampled, sweep): (&'a Profile, f64),
        chunks: f64,
        plain: Waveform<'a>,
        [spread, modulated]: &'a mut [Profile; 2],
    ) -> Waveform<'a> {
        let (motion, mut profile) = (wave.motion, plain.profile);
        let (depth, share) = (motion.timbre.last(), Timbre::share(motion));
        let (amplitude, mut audible_half_waves) = (1.0 + depth, plain.audible_half_waves);
        if share > 0.0 {
            // Timbre Mod spreads any waveform over the whole range, which a sine's knots cover.
            spread.blend(profile, Profile::sine(), share);
            // The square of the speed at which that wider range is crossed, over the plain wave's.
            let stirred = 1.0 + 0.5 * depth * depth * (1.0 + motion.fm_ratio.powi(2));
            audible_half_waves *= amplitude * (spread.power / (stirred * profile.power)).sqrt();
            (profile, sampled) = (&*spread, &*spread);
        }
        self.0.advance(wave, sampled, sweep, chunks as f32);
        modulated.reweigh(profile, &self.0.shifts);
        let unmodulated_power = plain.profile.power / (amplitude * amplitude);
        Waveform {
            amplitude,
            restored_power: modulated.power + share * (unmodulated_power - modulated.power),
            profile: modulated,
            audible_half_waves,
            fm: Some((motion.fm_reach.last() - 1.0 + 0.5 * depth, profile)),
        }
    }
}
