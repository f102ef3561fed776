//! Auto Gain and the DC filter.

use westfold_dsp::*;

use crate::rig::*;

/// Engines and loads, by Fold Gain and DC Offset.
fn drives(base: Settings) -> impl Iterator<Item = (Settings, impl std::fmt::Debug + Copy)> {
    use Engine::*;
    let circuits = [
        (Lockhart, 5.0),
        (Lockhart, 7.5),
        (Lockhart, 23.0),
        (Lockhart, 50.0),
        (Serge, 7.5),
        (Buchla, 7.5),
    ];
    let drives = [
        (0.0, 0.0),
        (0.0, 3.0),
        (0.1, 0.0),
        (1.0, 0.6),
        (2.5, -1.0),
        (6.0, 0.0),
        (9.0, 5.0),
        (15.0, -2.0),
    ];
    circuits.into_iter().flat_map(move |(engine, load_kohms)| {
        drives.map(|(fold_gain, offset_volts)| {
            let settings = Settings {
                mode: Mode { engine, ..base.mode },
                load_kohms,
                fold_gain,
                offset_volts,
                ..base
            };
            (settings, (engine, load_kohms, fold_gain, offset_volts))
        })
    })
}

/// Decaying chords over noise, with a crest factor like music's.
fn music() -> Vec<f32> {
    let (mut random, mut noise) = (fastrand::Rng::with_seed(1), 0.0);
    let tones = [110.0, 164.8, 277.2, 659.3].map(|hz| sine(hz, 0.12, 1.0, RATE));
    let sample = |n: usize| {
        noise += 0.2 * (random.f32() - 0.5 - noise);
        (tones.iter().map(|tone| tone[n]).sum::<f32>() + 0.5 * noise)
            * (-((n % 11_025) as f32) / 3000.0).exp()
    };
    (0..frames(1.0)).map(sample).collect()
}

#[test]
fn the_effect_keeps_the_loudness_without_bursts() {
    let mut misses = Misses::default();
    let inputs = [
        ("bass", sine(55.0, 0.8, 0.6, RATE)),
        ("quiet", sine(440.0, 0.02, 0.6, RATE)),
        ("high", sine(2500.0, 0.5, 0.6, RATE)),
        ("music", music()),
    ];
    for (settings, case) in drives(Settings::EFFECT) {
        for (name, input) in &inputs {
            let output = through(&settings, input.clone(), RATE);
            let settled = frames(0.25);
            misses.check(
                db(rms(&output[settled..]) / rms(&input[settled..])),
                -2.0..2.0,
                (name, case),
            );
            misses.check(db(peak(&output) / peak(input)), ..12.0, ("peak", name, case));
        }
    }
}

#[test]
fn the_voices_keep_their_loudness() {
    use Oscillator::*;
    let mut misses = Misses::default();
    for (oscillator, key) in [
        (Sine, 40),
        (Sine, 84),
        (MoogPd, 57),
        (MoogPd, 90),
        (MoogBlep, 48),
        (TanhSquare, 60),
        (ModFmPulse, 52),
        (PowerPhase, 72),
    ] {
        let play =
            |settings: &Settings| Player::holding(settings, key).run(0.3).split_off(frames(0.1));
        let clean = play(&organ(oscillator, 0.0));
        for (settings, case) in drives(organ(oscillator, 0.0)) {
            let sound = play(&settings);
            let lowest = match oscillator {
                // A narrow pulse loses folds above 20 kHz that the forecast does not see.
                ModFmPulse => -3.0,
                // With only its edges left, a square gives up loudness to keep its peaks down.
                TanhSquare if db(peak(&sound) / peak(&clean)) > 3.0 => -10.0,
                _ => -2.0,
            };
            misses.check(db(rms(&sound) / rms(&clean)), lowest..2.0, (oscillator, key, case));
        }
    }
}

#[test]
fn fold_gain_zero_is_the_clean_signal() {
    let input = sine(1000.0, 0.8, 0.5, RATE);
    for (settings, case) in
        drives(Settings::EFFECT).filter(|(settings, _)| settings.fold_gain == 0.0)
    {
        let output = through(&settings, input.clone(), RATE);
        let error: Vec<_> =
            output[Effect::LATENCY..].iter().zip(&input).map(|(a, b)| a - b).collect();
        // What is left is the DC filter's phase shift.
        assert!(peak(&error[frames(0.3)..]) < 0.008, "{case:?}");
    }
}

#[test]
fn fm_leaves_a_voice_its_loudness_and_adds_no_bump() {
    let mut misses = Misses::default();
    for oscillator in [Oscillator::Sine, Oscillator::MoogPd, Oscillator::MoogBlep] {
        for (fm_ratio, fm_percent) in
            [(1.0, 15.0), (1.0, 50.0), (2.0, 50.0), (3.0, 100.0), (0.5, 30.0)]
        {
            // 441 Hz: two cycles take 200 samples.
            let base =
                Settings { fm_ratio, fm_percent, fine_cents: 3.93, ..organ(oscillator, 0.0) };
            let clean = rms(&Player::holding(&base, 69).run(0.1)[400..]);
            for (settings, case) in drives(base)
                .filter(|(settings, _)| settings.fold_gain > 0.5 && settings.load_kohms < 10.0)
            {
                let (sound, case) = (
                    Player::holding(&settings, 69).run(0.1),
                    (oscillator, fm_ratio, fm_percent, case),
                );
                misses.check(db(rms(&sound[400..]) / clean), -2.0..2.0, case);
                let means =
                    sound[200..].chunks_exact(200).map(|cycle| cycle.iter().sum::<f32>() / 200.0);
                misses.check(
                    db(peak(&means.collect::<Vec<_>>()) / peak(&sound)),
                    ..-27.0,
                    ("bump", case),
                );
            }
        }
    }
}

#[test]
fn silence_stays_silent_while_the_offset_sweeps() {
    let mut misses = Misses::default();
    for (mut settings, case) in
        drives(Settings::EFFECT).filter(|(settings, _)| settings.fold_gain == 6.0)
    {
        for &antialiasing in Antialiasing::ALL {
            for (auto_gain, steps) in [(true, 2), (true, 100), (false, 10)] {
                settings.mode = Mode { antialiasing, auto_gain, ..settings.mode };
                let mut effect = Effect::new(RATE, &settings);
                // True silence would put the effect to sleep, and prove nothing.
                let mut hiss = sine(3000.0, 1e-6, 0.25, RATE);
                for (step, block) in hiss.chunks_mut(frames(0.25) / steps + 1).enumerate() {
                    effect.set(&Settings {
                        offset_volts: -5.0 + 10.0 * step as f64 / (steps - 1) as f64,
                        ..settings
                    });
                    effect.process(&mut [block]);
                }
                // Without Auto Gain the curve's steepest cliff amplifies the hiss by 78 dB.
                let limit = if auto_gain || settings.load_kohms < 10.0 { -60.0 } else { -40.0 };
                misses.check(db(peak(&hiss)), ..limit, (case, antialiasing, auto_gain, steps));
            }
        }
    }
}

#[test]
fn notes_start_without_a_bump() {
    let mut misses = Misses::default();
    for (settings, case) in drives(organ(Oscillator::Sine, 0.0)) {
        // 882 Hz: 50 samples to the cycle.
        let sound = Player::holding(&Settings { fine_cents: 3.93, ..settings }, 81).run(0.1);
        let means = sound[150..].chunks_exact(50).map(|cycle| cycle.iter().sum::<f32>() / 50.0);
        misses.check(db(peak(&means.collect::<Vec<_>>()) / peak(&sound)), ..-30.0, case);
    }
}

#[test]
fn one_note_peaks_near_minus_12_dbfs() {
    let level = db(peak(&Player::holding(&Settings::INSTRUMENT, 60).run(1.0)));
    assert!((-14.0..-10.0).contains(&level), "{level}");
}

/// 440 Hz for 100 ms in every 250, with short fades.
fn staccato() -> Vec<f32> {
    let gate = |n: usize| {
        let seconds = (n as f64 / RATE) % 0.25;
        ((seconds / 0.002).min((0.105 - seconds) / 0.005)).clamp(0.0, 1.0) as f32
    };
    sine(440.0, 0.5, 1.0, RATE).into_iter().zip(0..).map(|(x, n)| x * gate(n)).collect()
}

#[test]
fn a_note_after_a_gap_is_as_loud_as_the_first_and_leaves_no_thump() {
    let (mut misses, input) = (Misses::default(), staccato());
    for (settings, case) in drives(Settings::EFFECT) {
        let output = through(&settings, input.clone(), RATE);
        for start in [0.0, 0.25, 0.75] {
            let note = |sound: &[f32]| rms(&sound[frames(start)..][..frames(0.1)]);
            misses.check(
                db(note(&output[Effect::LATENCY..]) / note(&input)),
                -2.0..2.0,
                (start, case),
            );
            let gap = &output[Effect::LATENCY + frames(start + 0.111)..][..frames(0.1)];
            misses.check(db(peak(gap) / 0.5), ..-20.0, ("gap", start, case));
        }
    }
}

#[test]
fn a_square_wave_on_a_zero_of_the_curve_does_not_clip() {
    let mut misses = Misses::default();
    for oscillator in [Oscillator::TanhSquare, Oscillator::ModFmSquare, Oscillator::PdSquare] {
        for (&engine, key) in Engine::ALL.iter().flat_map(|engine| [(engine, 24), (engine, 48)]) {
            let mut settings = Settings::INSTRUMENT;
            (settings.mode.oscillator, settings.mode.engine) = (oscillator, engine);
            let level = db(peak(&Player::holding(&settings, key).run(0.6)));
            misses.check(level, ..0.0, (oscillator, engine, key));
        }
    }
}

#[test]
fn leaving_a_load_that_is_too_low_to_make_up_does_not_burst() {
    let settings = Settings { load_kohms: 1.0, ..Settings::EFFECT };
    let (mut effect, mut sound) = (Effect::new(RATE, &settings), sine(220.0, 0.5, 1.0, RATE));
    let (before, after) = sound.split_at_mut(frames(0.5));
    effect.process(&mut [before]);
    effect.set(&Settings::EFFECT);
    effect.process(&mut [after]);
    let overshoot = db(peak(after) / peak(&after[frames(0.4)..]));
    assert!(overshoot < 4.0, "{overshoot}");
}

#[test]
fn no_bump_comes_before_a_note_on_an_offset() {
    let mut misses = Misses::default();
    let note = [vec![0.0; 1000], sine(220.0, 0.25, 0.05, RATE)].concat();
    for (settings, case) in drives(Settings { level_tracking_percent: 100.0, ..Settings::EFFECT }) {
        let output = through(&settings, note.clone(), RATE);
        misses.check(db(peak(&output[..1000 + Effect::LATENCY - 16]) / 0.25), ..-30.0, case);
    }
}
