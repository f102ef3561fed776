//! Steady loudness on random patches. Every control is drawn from the list of parameters, so a new
//! one is covered as soon as it is listed.
//!
//! `WESTFOLD_PATCHES=5000 cargo test -p westfold-common --test random_patches -- --nocapture` plays
//! more of them, and prints the worst.

use std::f64::consts::TAU;

use fastrand::Rng;
use westfold_common::Product;
use westfold_dsp::{
    Effect, Engine, Event, Gate, Instrument, ModRoute, ModSource, ModTarget, Note, Plugins,
    Settings, StereoMode,
};

const RATES: [f64; 4] = [44_100.0, 48_000.0, 48_000.0, 96_000.0];
const SECONDS: f64 = 0.5;
/// The share of the controls that stay at their defaults, so that plain patches occur too.
const DEFAULT_SHARE: f64 = 0.45;

type Stereo = [Vec<f32>; 2];

fn patch_count() -> u64 {
    std::env::var("WESTFOLD_PATCHES").map_or(150, |count| count.parse().expect("a whole number"))
}

/// The promise is for Auto Gain, and leaves out DC that is passed on purpose.
fn random_patch(product: Product, random: &mut Rng) -> Settings {
    let mut settings = product.defaults();
    for parameter in product.parameters() {
        if random.f64() >= DEFAULT_SHARE {
            // The ends of a range are where faults hide.
            let position = (1.2 * random.f64() - 0.1).clamp(0.0, 1.0);
            parameter.set_position(&mut settings, position);
        }
    }
    settings.mode.auto_gain = true;
    settings.mode.dc_filter = true;
    settings
}

fn without_routes_to(targets: &[ModTarget], mut settings: Settings) -> Settings {
    for (index, mut route) in settings.mod_routes().into_iter().enumerate() {
        if targets.contains(&route.target) {
            route.amount_percent = 0.0;
            settings.set_mod_route(Plugins::Both, index, route);
        }
    }
    settings
}

/// Takes out what would weigh the folded and the unfolded sound differently: filters, a gate that
/// picks out one moment, and sums of several folders.
fn folder_alone(mut settings: Settings) -> Settings {
    settings.mode.tone_filter = false;
    settings.mode.gate = Gate::Vca;
    settings.amp_envelope.attack_ms = 1.0;
    settings.amp_envelope.sustain_percent = 100.0;
    settings.unison = 1.0;
    settings.low_bypass_hz = 0.0;
    settings.keep_lows_hz = 0.0;
    settings.stereo_mode = StereoMode::LeftRight;
    without_routes_to(&[ModTarget::Level, ModTarget::Pan], settings)
}

fn unfolded(settings: Settings) -> Settings {
    let settings = Settings { fold_gain: 0.0, offset_volts: 0.0, timbre_percent: 0.0, ..settings };
    without_routes_to(&[ModTarget::FoldGain, ModTarget::DcOffset, ModTarget::TimbreMod], settings)
}

/// A Lockhart under 5 kΩ passes too little to be made up.
fn can_be_restored(settings: &Settings) -> bool {
    let is_low = settings.load_kohms < 5.0 || settings.modulates(ModTarget::Load);
    settings.mode.engine != Engine::Lockhart || !is_low
}

/// Plays the same note, with the same controllers, for a given `seed`.
fn note(settings: &Settings, seed: u64) -> Stereo {
    let mut random = Rng::with_seed(seed);
    let rate = RATES[random.usize(..RATES.len())];
    let mut instrument = Instrument::new(rate, settings);
    instrument.handle(Event::Pressure { channel: 0, value: random.f64() });
    for number in [1, 74] {
        instrument.handle(Event::Control { channel: 0, number, value: random.f64() });
    }
    let note = Note::key(random.u8(28..=84));
    instrument.handle(Event::NoteOn { note, velocity: 0.3 + 0.7 * random.f64() });
    let length = (SECONDS * rate) as usize;
    let [mut left, mut right] = [vec![0.0; length], vec![0.0; length]];
    instrument.process(&mut [&mut left, &mut right], 0..length);
    [left, right]
}

/// Plays the same track for a given `seed`: struck tones and noise, from a click to a held chord.
fn track(settings: &Settings, seed: u64) -> Stereo {
    let mut random = Rng::with_seed(seed);
    let rate = RATES[random.usize(..RATES.len())];
    let mut sides = [0, 1].map(|_| vec![0.0; (SECONDS * rate) as usize]);
    let level = 0.5 * 0.03_f64.powf(random.f64());
    for _ in 0..random.usize(1..=5) {
        let start = (0.5 * SECONDS * rate * random.f64()) as usize;
        let hz = 40.0 * 40_f64.powf(random.f64());
        let decay_seconds = 0.02 * 100_f64.powf(random.f64());
        let noise = 0.5 * random.f64().powi(3);
        for side in &mut sides {
            let gain = level * (0.3 + 0.7 * random.f64());
            for (sample, frame) in side[start..].iter_mut().zip(0..) {
                let seconds = f64::from(frame) / rate;
                let wave = (TAU * hz * seconds).sin() + noise * (random.f64() - random.f64());
                *sample += (gain * wave * (-seconds / decay_seconds).exp()) as f32;
            }
        }
    }
    // A sidechain that is loud when the track is quiet.
    let sidechain = Vec::from_iter(sides[0].iter().rev().map(|sample| sample / level as f32));
    let [left, right] = &mut sides;
    Effect::new(rate, settings).process_with_sidechain(&mut [left, right], &[&sidechain]);
    sides
}

fn peak_db(sound: &Stereo) -> f64 {
    assert!(sound.iter().flatten().all(|sample| sample.is_finite()));
    let peak = sound.iter().flatten().fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
    20.0 * f64::from(peak).log10()
}

fn level_db(sound: &Stereo) -> f64 {
    let squares = sound.iter().flatten().map(|&sample| f64::from(sample).powi(2));
    10.0 * squares.sum::<f64>().log10()
}

/// One patch, against the same patch unfolded.
struct Change {
    seed: u64,
    settings: Settings,
    peak_db: f64,
    level_db: f64,
}

fn survey(product: Product, play: fn(&Settings, u64) -> Stereo) -> Vec<Change> {
    let mut changes = Vec::new();
    for seed in 0..patch_count() {
        let settings = folder_alone(random_patch(product, &mut Rng::with_seed(seed)));
        let wet = play(&settings, !seed);
        let dry = play(&unfolded(settings), !seed);
        let peak_change = peak_db(&wet) - peak_db(&dry);
        let level_change = level_db(&wet) - level_db(&dry);
        // A route can take a note out of hearing.
        if peak_db(&dry) > -120.0 {
            changes.push(Change { seed, settings, peak_db: peak_change, level_db: level_change });
        }
    }
    assert!(changes.len() as u64 > patch_count() * 9 / 10);
    changes
}

/// Prints the change with the highest `score`, and asserts that this is at most `limit`.
fn check_worst(what: &str, changes: &[&Change], score: fn(&Change) -> f64, limit: f64) {
    let worst = changes.iter().max_by(|a, b| score(a).total_cmp(&score(b))).unwrap();
    println!("{what}: {:.1} dB, seed {}", score(worst), worst.seed);
    assert!(score(worst) <= limit, "{what}: {:.1} dB with {:?}", score(worst), worst.settings);
}

fn check_promise(changes: &[Change], most_loss_db: f64) {
    let all = Vec::from_iter(changes);
    let restored = Vec::from_iter(changes.iter().filter(|it| can_be_restored(&it.settings)));
    let far_out = restored.iter().filter(|change| change.level_db.abs() > 2.0).count();
    let percent = 100.0 * far_out as f64 / restored.len() as f64;
    println!("over 2 dB out: {percent:.1} % of {}", restored.len());
    check_worst("highest peak", &all, |change| change.peak_db, 12.0);
    check_worst("most gain", &all, |change| change.level_db, 6.0);
    check_worst("most loss", &restored, |change| -change.level_db, most_loss_db);
    assert!(percent < 8.0);
}

#[test]
fn any_voice_keeps_its_loudness_and_never_bursts() {
    check_promise(&survey(Product::Instrument, note), 12.0);
}

#[test]
fn any_track_keeps_its_loudness_and_never_bursts() {
    check_promise(&survey(Product::Effect, track), 6.0);
}

/// A route that sweeps a target away from an end of its range is too rare to be left to chance.
#[test]
fn a_loud_onset_does_not_burst_while_a_route_sweeps_mix() {
    for seed in 0..patch_count() {
        let random = &mut Rng::with_seed(seed);
        let mut settings = folder_alone(random_patch(Product::Effect, random));
        let source = if random.bool() { ModSource::Follower } else { ModSource::Lfo };
        let (mix_percent, amount) = if random.bool() { (0.0, 100.0) } else { (100.0, -100.0) };
        settings.mix_percent = mix_percent;
        settings.input_db = 0.0;
        settings.output_db = 0.0;
        settings.set_mod_route(Plugins::Effect, 0, ModRoute::new(source, ModTarget::Mix, amount));

        let silence = vec![0.0; random.usize(1000..2000)];
        let noise = Vec::from_iter((0..2000).map(|_| random.f32() - random.f32()));
        let input = [0, 1].map(|_| [&silence[..], &noise].concat());
        let mut output = input.clone();
        let [left, right] = &mut output;
        Effect::new(48_000.0, &settings).process(&mut [left, right]);
        let rise_db = peak_db(&output) - peak_db(&input);
        assert!(rise_db < 12.0, "{rise_db:.1} dB with {settings:?}");
    }
}

/// With nothing taken out, the bound is the folder's times the most that the rest can add: 6 dB of
/// Level, 3 dB of Pan and 8.5 dB of Unison, or 6 dB each of Level, Mid/Side and the filters.
#[test]
fn whole_patches_stay_within_the_bound_and_the_gain_after_it() {
    let voice = (Product::Instrument, note as fn(&Settings, u64) -> Stereo, 17.5);
    for (product, play, later_gain_db) in [voice, (Product::Effect, track, 18.0)] {
        for seed in 0..patch_count() / 3 {
            let settings = random_patch(product, &mut Rng::with_seed(seed));
            let dry_db = peak_db(&play(&unfolded(folder_alone(settings)), !seed)).max(-120.0);
            let rise_db = peak_db(&play(&settings, !seed)) - dry_db;
            assert!(rise_db < 12.0 + later_gain_db, "{rise_db:.1} dB with {settings:?}");
        }
    }
}
