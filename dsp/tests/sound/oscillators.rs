//! Each oscillator against its formula, or against its published algorithm run at 44.1 kHz.

use std::f64::consts::{PI, TAU};

use westfold_dsp::*;

use crate::rig::*;

fn triangle(t: f64, p: f64) -> f64 {
    if t < p { t / p } else { (1.0 - t) / (1.0 - p) }
}

/// Runs an algorithm on each sample's phase, and measures what it settles to.
fn sampled(hz: f64, count: usize, mut next: impl FnMut(f64) -> f64) -> Vec<f64> {
    let sound: Vec<_> =
        (0..frames(1.0)).map(|n| next((n as f64 * hz / RATE).fract()) as f32).collect();
    let spectrum = Spectrum::of(&sound[frames(0.5)..], RATE);
    // A harmonic past Nyquist is found where it has folded to.
    let folded = |hz: f64| (hz - RATE * (hz / RATE).round()).abs();
    (1..=count).map(|k| spectrum.level(folded(k as f64 * hz))).collect()
}

/// A Moog source through its equaliser, whose zero and pole are polynomials in the pitch.
fn moog(
    hz: f64,
    count: usize,
    fits: [[f64; 3]; 2],
    mut source: impl FnMut(f64) -> f64,
) -> Vec<f64> {
    let [b, a] = fits.map(|[c0, c1, c2]| c0 + c1 * hz + c2 * hz * hz);
    let (mut x1, mut y1) = (0.0, 0.0);
    sampled(hz, count, |t| {
        let x = source(t);
        (x1, y1) = (x, x - b * x1 + a * y1);
        y1
    })
}

/// Which sample after the reset this is, and the fraction of a sample from the reset to the first.
fn since_reset(t: f64, hz: f64) -> (usize, f64) {
    let samples = t * RATE / hz;
    (samples as usize, samples.fract())
}

fn differenced(order: usize, polynomial: impl Fn(f64) -> f64) -> impl FnMut(f64) -> f64 {
    let mut old = vec![0.0; order];
    move |t| old.iter_mut().fold(polynomial(2.0 * t - 1.0), |x, old| x - std::mem::replace(old, x))
}

fn allpass(hz: f64, count: usize, phi: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    let (w, mut x1, mut y1) = (TAU * hz / RATE, 0.0, 0.0);
    sampled(hz, count, |t| {
        let (x, shift) = ((TAU * t).sin(), phi(t, w) + w);
        let m = 1.45 + (-shift / (2.0 * w.sin() - shift * w.cos()) - 1.5).tanh();
        (x1, y1) = (x, x1 - m * (x - y1));
        y1
    })
}

fn integrated(harmonics: Vec<f64>) -> Vec<f64> {
    harmonics.into_iter().zip(1..).map(|(level, k)| level / f64::from(k)).collect()
}

/// With the largest index that keeps the integral's first harmonic past Nyquist at −90 dB.
fn modfm(hz: f64, count: usize, ratio: usize) -> Vec<f64> {
    let alias = ((RATE / 2.0 / hz) as usize).next_multiple_of(ratio) + 1;
    let pulses = |k: f64, count| {
        series(|t| (k * (TAU * ratio as f64 * t).cos() - k).exp() * (TAU * t).cos(), count)
    };
    let (mut low, mut high) = (1e-3_f64, 1e5_f64);
    for _ in 0..14 {
        let k = (low * high).sqrt();
        let saw = integrated(pulses(k, alias));
        *(if db(saw[alias - 1] / saw[0]) > -90.0 { &mut high } else { &mut low }) = k;
    }
    pulses(low, count)
}

pub fn reference(oscillator: Oscillator, hz: f64, count: usize) -> Vec<f64> {
    use Oscillator::*;
    let bent = |p: f64| series(|t| -(TAU * t + (PI - TAU * p) * triangle(t, p)).cos(), count);
    let tanh = |t: f64| (12_000.0 / (hz * hz.log10()) * (TAU * t).sin()).tanh();
    let square_shift =
        |t: f64, w: f64| triangle(2.0 * t % 1.0, 0.25) * (0.75 * PI + w) - 0.75 * PI - w;
    match oscillator {
        Sine => series(|t| (TAU * t).sin(), count),
        MoogPd => bent(0.9924 - 0.000_021_51 * hz),
        MoogBlep => {
            moog(hz, count, [[1.0161, -5.850e-4, 5.220e-8], [1.0294, -4.8921e-4, 3.974e-8]], |t| {
                let (sample, d) = since_reset(t, hz);
                let residuals = [
                    -d.powi(4) / 12.0,
                    d.powi(4) / 4.0 - d.powi(3) / 3.0 - d * d / 2.0 - d / 3.0 - 1.0 / 12.0,
                    -d.powi(4) / 4.0 + 2.0 * d.powi(3) / 3.0 - 4.0 * d / 3.0 + 1.0,
                    d.powi(4) / 12.0 - d.powi(3) / 3.0 + d * d / 2.0 - d / 3.0 + 1.0 / 12.0,
                ];
                // The residual is centred on a reset two samples later.
                2.0 * (t - 2.0 * hz / RATE).rem_euclid(1.0) - 1.0
                    + residuals.get(sample).unwrap_or(&0.0)
            })
        }
        MoogBlit => {
            let mut sum = 0.0;
            moog(hz, count, [[0.9741, -5.876e-4, 5.279e-8], [0.9963, -4.634e-4, 3.696e-8]], |t| {
                let (sample, d) = since_reset(t, hz);
                let d3 = d.powi(3);
                let blit = [
                    -d3 / 3.0,
                    d3 - d * d - d - 1.0 / 3.0,
                    -d3 + 2.0 * d * d - 4.0 / 3.0,
                    d3 / 3.0 - d * d + d - 1.0 / 3.0,
                ];
                sum = 0.9999 * sum + 2.0 * hz / RATE + blit.get(sample).unwrap_or(&0.0);
                sum
            })
        }
        MoogDpw2 => moog(
            hz,
            count,
            [[0.5192, -3.650e-4, 2.959e-8], [0.7027, -2.806e-4, 1.741e-8]],
            differenced(1, |x| x * x),
        ),
        MoogDpw4 => moog(
            hz,
            count,
            [[0.9736, -5.871e-4, 5.272e-8], [0.9959, -4.630e-4, 3.691e-8]],
            differenced(3, |x| x.powi(4) - 2.0 * x * x),
        ),
        MoogAdditive => {
            moog(hz, count, [[0.3894, -3.102e-4, 2.417e-8], [0.6398, -2.417e-4, 1.335e-8]], |t| {
                (1..=count).map(|k| (TAU * k as f64 * t).sin() / k as f64).sum()
            })
        }
        MoogQuarterSine => sampled(hz, count, |t| {
            let (after, before) =
                ((1.0 - t * RATE / hz).max(0.0), (1.0 - (1.0 - t) * RATE / hz).max(0.0));
            2.0 * (PI * t / 2.0).sin() - 1.0 + after * after - before * before
        }),
        ArcsineTriangle => {
            series(|t| ((TAU * t).sin() / (10f64.ln() * hz / 22_050.0).cosh()).asin(), count)
        }
        TanhSquare => series(tanh, count),
        TanhSaw => series(|t| tanh(t) * ((TAU * t).cos() + 1.0), count),
        ModFmPulse => modfm(hz, count, 1),
        ModFmSaw => integrated(modfm(hz, count, 1)),
        ModFmSquare => integrated(modfm(hz, count, 2)),
        ModFmTriangle => integrated(integrated(modfm(hz, count, 2))),
        PdSaw => bent(0.95 - 0.000_03 * hz),
        PdSquare => series(|t| -(TAU * t + 0.9 * PI * triangle(2.0 * t % 1.0, 0.1)).cos(), count),
        PowerPhase => series(|t| -(TAU * t.powf(0.2)).cos(), count),
        AllpassSaw => allpass(hz, count, |t, w| triangle(t, 0.25) * (0.5 * PI - w) - 0.5 * PI - w),
        AllpassSquare => allpass(hz, count, square_shift),
        AllpassTriangle => integrated(allpass(hz, count, square_shift)),
    }
}

#[test]
fn harmonics_follow_each_formula_at_any_rate() {
    let mut misses = Misses::default();
    for &oscillator in Oscillator::ALL {
        for (key, rate, oversampling) in [
            (46, RATE, Oversampling::X4),
            (64, 96_000.0, Oversampling::X1),
            (83, 48_000.0, Oversampling::X8),
        ] {
            // ModFM's index jumps whenever a harmonic passes Nyquist. Between tables ours moves smoothly.
            let key = if oscillator.id().starts_with("modfm") { key / 3 * 3 } else { key };
            let (hz, mut settings) = (hz_of(key), unfolded(oscillator));
            settings.mode.oversampling = oversampling;
            let got = Player::new(&settings, rate).press(key).spectrum(0.5).harmonics(hz, 15_000.0);
            let wanted = reference(oscillator, hz, got.len());
            // Under −55 dB only an upper limit applies.
            let relative = |levels: &[f64], k: usize| db(levels[k] / levels[0]).max(-55.0);
            let error =
                largest((0..got.len()).map(|k| (relative(&got, k) - relative(&wanted, k)).abs()));
            misses.check(error, ..1.0, (oscillator, key));
        }
    }
}

#[test]
fn the_tanh_saws_second_harmonic_is_2_5_db_above_a_true_saws() {
    let spectrum = Player::holding(&unfolded(Oscillator::TanhSaw), 45).spectrum(0.5);
    assert!((db(2.0 * spectrum.level(220.0) / spectrum.level(110.0)) - 2.5).abs() < 0.1);
}

#[test]
fn each_is_clean_in_tune_free_of_dc_and_near_full_scale_from_a0_to_c7() {
    let mut misses = Misses::default();
    let full_scale = peak(&Player::holding(&unfolded(Oscillator::Sine), 57).run(0.2)[1000..]);
    for &oscillator in Oscillator::ALL {
        for key in [21, 38, 59, 76, 89, 96] {
            let sound =
                &Player::holding(&unfolded(oscillator), key).run(if key < 40 { 1.5 } else { 0.4 })
                    [1000..];
            let (hz, spectrum, case) = (hz_of(key), Spectrum::of(sound, RATE), (oscillator, key));
            misses.check(spectrum.signal_to_alias_db(hz), 60.0.., ("clean", case));
            misses.check(db(spectrum.level(0.0) / full_scale), ..-70.0, ("DC", case));
            misses.check(db(peak(sound) / full_scale), -1.5..1.5, ("peak", case));
            let harmonic = (spectrum.pitch() / hz).round();
            misses.check(
                1200.0 * (spectrum.pitch() / (harmonic * hz)).log2(),
                -0.1..0.1,
                ("cents", case),
            );
        }
    }
}

#[test]
fn shape_goes_from_a_sine_to_the_full_waveform() {
    for &oscillator in &Oscillator::ALL[1..] {
        let [sine, half, full] = [0.0, 50.0, 100.0].map(|shape_percent| {
            Player::holding(&Settings { shape_percent, ..unfolded(oscillator) }, 45)
                .spectrum(0.3)
                .brightness()
        });
        assert!(
            (sine - 110.0).abs() < 0.01 && sine < half && half < 1.001 * full,
            "{oscillator:?}: {sine} {half} {full}"
        );
    }
}

#[test]
fn each_is_bounded_at_the_ends_of_the_keyboard_under_bend_and_fm() {
    for &oscillator in Oscillator::ALL {
        for (key, bend, rate) in
            [(0, -1.0, 192_000.0), (127, 1.0, RATE), (127, 0.0, 8000.0), (100, 0.1, RATE)]
        {
            let settings = Settings {
                bend_semitones: 48.0,
                fm_percent: 100.0,
                fm_ratio: 16.0,
                ..organ(oscillator, 8.0)
            };
            let sound = Player::new(&settings, rate)
                .press(key)
                .send(Event::Bend { channel: 0, value: bend })
                .run(0.05);
            assert!(peak(&sound) < 1.0, "{oscillator:?} {key}: {}", peak(&sound));
        }
    }
}

/// A deviation of one carrier frequency at ratio 4 is an index of ¼.
#[test]
fn fm_makes_bessel_sidebands() {
    let settings = Settings { fm_percent: 25.0, fm_ratio: 4.0, ..unfolded(Oscillator::Sine) };
    let spectrum = Player::holding(&settings, 57).spectrum(0.5);
    for hz in [3.0 * 220.0, 5.0 * 220.0] {
        assert!((spectrum.level(hz) / spectrum.level(220.0) - 0.124_026 / 0.984_436).abs() < 1e-3);
    }
}
