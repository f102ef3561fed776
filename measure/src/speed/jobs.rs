//! The rows of the speed table: what is played, and what it may cost.

use std::f64::consts::TAU;

use westfold_dsp::{
    Antialiasing, Choice, Engine, Oscillator, OscillatorMethod, Oversampling, Route, Settings,
    Source, Target,
};

use super::workload::{FRAMES, RATE, Stereo, Workload};
use crate::rig::BUCHLA;
use crate::stage::{self, Sampling};

pub struct Job {
    pub name: String,
    pub workload: Workload,
    /// For the mean, in B.
    pub budget: Option<f64>,
}

fn job(name: impl Into<String>, workload: Workload, budget: Option<f64>) -> Job {
    Job { name: name.into(), workload, budget }
}

pub fn all() -> Vec<Job> {
    effect().into_iter().chain(instrument()).chain(single_stages()).collect()
}

/// The two cases that Table 5 of the Lockhart and Serge paper compares. They are the last rows.
fn single_stages() -> [Job; 2] {
    [Sampling::Adaa(2), Sampling::Plain(8)].map(|sampling| {
        let workload = Workload::stage(stage::lockhart(), sampling, 100.0);
        job(format!("One Lockhart stage, {}", sampling.name()), workload, None)
    })
}

fn effect() -> Vec<Job> {
    let (default, play) = (Settings::EFFECT, Workload::effect);
    let steady = || tones([220.0, 331.0], |_| 0.8);
    // Struck five times a second.
    let plucked = || tones([220.0, 330.0], |seconds| 0.8 * (-(5.0 * seconds).fract()).exp());
    let mut jobs = each_engine("Stereo effect", default, 0.5, |settings| play(settings, steady()));
    let bare = BUCHLA.bare((Antialiasing::Precise, Oversampling::X1));
    jobs.extend([
        job("Stereo effect, plucked tones", play(default, plucked()), None),
        job("… with Fold Gain and DC Offset automated", play(default, plucked()).automated(), None),
        job(
            "Stereo effect, full-scale noise, Fold Gain 15",
            play(Settings { fold_gain: 15.0, ..default }, noise()),
            Some(3.0),
        ),
        job(
            "Stereo effect, bare Buchla 259 at 1x",
            play(bare, tones([4190.0; 2], |_| 1.0)),
            Some(0.16),
        ),
        job("Stereo effect, silent", play(default, tones([0.0; 2], |_| 0.0)), None),
    ]);
    jobs
}

fn instrument() -> Vec<Job> {
    let mut held = Settings::INSTRUMENT;
    held.amp_envelope.sustain_percent = 100.0;
    let mut wobbling = held;
    (wobbling.lfo.rate_hz, wobbling.routes[2]) = (5.0, Route::new(Source::Lfo, Target::Load, 50.0));
    let chord = |settings| Workload::voices(settings, (40..88).step_by(3));
    let mut jobs = each_engine("16 voices", held, 3.0, chord);
    jobs.extend([
        job("16 voices, Fold Gain and DC Offset automated", chord(held).automated(), None),
        job("16 voices, a 5 Hz LFO on Load", chord(wobbling), Some(6.0)),
        job("16 voices, heavy routing", chord(heavily_routed(held)), None),
        job(
            "The top 16 keys, Fold Gain 15",
            Workload::voices(Settings { fold_gain: 15.0, ..held }, 93..=108),
            Some(15.0),
        ),
        job("1 voice", Workload::voices(held, [60]), None),
        job("No voices", Workload::voices(held, []), None),
    ]);
    // One oscillator of each family.
    use Oscillator::{AllpassTriangle, ModFmTriangle, MoogBlep, MoogDpw4, PowerPhase, TanhSaw};
    jobs.extend([MoogBlep, MoogDpw4, TanhSaw, ModFmTriangle, PowerPhase, AllpassTriangle].map(
        |oscillator| {
            let mut direct = Settings { oscillator_method: OscillatorMethod::Direct, ..held };
            direct.mode.oscillator = oscillator;
            job(format!("16 voices, Direct {}", oscillator.name()), chord(direct), Some(6.0))
        },
    ));
    jobs
}

fn each_engine(
    name: &str,
    mut settings: Settings,
    budget: f64,
    play: impl Fn(Settings) -> Workload,
) -> Vec<Job> {
    let on = |&engine: &Engine| {
        settings.mode.engine = engine;
        job(format!("{name}, {}", engine.name()), play(settings), Some(budget))
    };
    Engine::ALL.iter().map(on).collect()
}

/// Every route in use and fed by the LFO at its fastest, with FM, the Tone Filter and Spread on.
fn heavily_routed(mut settings: Settings) -> Settings {
    use Target::{DcOffset, FoldGain, Load, Pitch, Shape, Tone};
    settings.routes = [FoldGain, DcOffset, Load, Tone, Shape, Pitch]
        .map(|target| Route::new(Source::Lfo, target, 50.0));
    (settings.lfo.rate_hz, settings.mode.tone_filter) = (100.0, true);
    (settings.fm_percent, settings.shape_percent, settings.spread_percent) = (50.0, 50.0, 100.0);
    settings
}

/// A sine for each channel, at a level that depends on the time in seconds.
fn tones(hz: [f64; 2], level: fn(f64) -> f64) -> Stereo {
    let times = (0..FRAMES).map(|n| n as f64 / RATE as f64);
    hz.map(|hz| times.clone().map(|time| (level(time) * (TAU * hz * time).sin()) as f32).collect())
}

fn noise() -> Stereo {
    let mut rng = fastrand::Rng::with_seed(1);
    [(); 2].map(|()| (0..FRAMES).map(|_| 2.0 * rng.f32() - 1.0).collect())
}
