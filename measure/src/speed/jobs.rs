//! The rows of the speed table: what is played, and what it may cost.

use westfold_common::Product;
use westfold_common::preset::factory;
use westfold_dsp::{
    Antialiasing, Choice, Engine, ModRoute, ModSource, ModTarget, Oscillator, OscillatorMethod,
    Oversampling, Plugins, Route, Settings, Source, Target,
};

use super::music::{self, tones};
use super::workload::Workload;
use crate::rig::BUCHLA;

pub struct Job {
    pub name: String,
    pub workload: Workload,
    pub budget: Budget,
}

/// For the mean.
#[derive(Clone, Copy)]
pub enum Budget {
    B(f64),
    /// Over the row before.
    PercentMore(f64),
}
use Budget::{B, PercentMore};

fn job(name: impl Into<String>, workload: Workload, budget: Budget) -> Job {
    Job { name: name.into(), workload, budget }
}

/// Real work on each factory preset of a plugin. The table shows two of them.
pub struct Presets {
    pub work: &'static str,
    /// The same, in the README's words.
    pub headline: &'static str,
    pub workloads: Vec<(&'static str, Workload)>,
    /// In B, for the median and for the most expensive.
    pub budgets: [f64; 2],
}

pub fn presets() -> [Presets; 2] {
    let each = |product, play: fn(Settings) -> Workload| {
        factory(product).iter().map(|preset| (&*preset.name, play(preset.settings))).collect()
    };
    [
        Presets {
            work: "Effect, struck sounds",
            headline: "The effect, on drums and a plucked chord",
            workloads: each(Product::Effect, |settings| {
                Workload::effect(settings, music::struck())
            }),
            budgets: [1.15, 3.0],
        },
        Presets {
            work: "Instrument, chords",
            headline: "The instrument, on six-note chords, four a second",
            workloads: each(Product::Instrument, |settings| {
                Workload::instrument(settings, music::chords())
            }),
            budgets: [3.0, 10.0],
        },
    ]
}

/// The most work that the quality settings can ask for: Classic at 16x, with every voice in use.
pub fn ceiling() -> Workload {
    let mut settings = Settings { unison: 7.0, ..Settings::INSTRUMENT };
    settings.amp_envelope.sustain_percent = 100.0;
    settings.mode.antialiasing = Antialiasing::Classic;
    settings.mode.oversampling = Oversampling::X16;
    settings.mode.engine = Engine::Serge;
    Workload::instrument(settings, music::held((40..88).step_by(3)))
}

pub fn all() -> Vec<Job> {
    effect().into_iter().chain(instrument()).collect()
}

fn effect() -> Vec<Job> {
    let (default, play) = (Settings::EFFECT, Workload::effect);
    let bare = BUCHLA.bare((Antialiasing::Precise, Oversampling::X1));
    let mut jobs = vec![
        job("Effect, struck sounds", play(default, music::struck()), B(0.65)),
        job("… automated", play(default, music::struck()).automated(), PercentMore(25.0)),
    ];
    let steady = |settings| play(settings, tones([220.0, 331.0], 0.8));
    jobs.extend(each_engine("Effect, sines", default, 0.5, steady));
    jobs.extend([
        job(
            "Effect, full-scale noise, Fold Gain 15",
            play(Settings { fold_gain: 15.0, ..default }, music::noise()),
            B(3.0),
        ),
        job("Effect, bare Buchla 259 at 1x", play(bare, tones([4190.0; 2], 1.0)), B(0.16)),
        job("Effect, silent", play(default, tones([0.0; 2], 0.0)), B(0.05)),
    ]);
    jobs
}

fn instrument() -> Vec<Job> {
    let (default, play) = (Settings::INSTRUMENT, Workload::instrument);
    let mut held = default;
    held.amp_envelope.sustain_percent = 100.0;
    let mut wobbling = held;
    (wobbling.lfo.rate_hz, wobbling.routes[2]) = (5.0, Route::new(Source::Lfo, Target::Load, 50.0));
    let chord = |settings| play(settings, music::held((40..88).step_by(3)));
    let mut jobs = vec![
        job("Instrument, chords", play(default, music::chords()), B(3.0)),
        job("… automated", play(default, music::chords()).automated(), PercentMore(25.0)),
    ];
    jobs.extend(each_engine("16 voices", held, 3.0, chord));
    jobs.insert(3, job("… automated", chord(held).automated(), PercentMore(25.0)));
    jobs.extend([
        job("16 voices, a 5 Hz LFO on Load", chord(wobbling), B(6.0)),
        job("16 voices, twelve routes", chord(with_twelve_routes(held)), B(6.0)),
        job("16 voices, heavy routing", chord(heavily_routed(held)), B(11.0)),
        job(
            "The top 16 keys, Fold Gain 15",
            play(Settings { fold_gain: 15.0, ..held }, music::held(93..=108)),
            B(15.0),
        ),
        job("1 voice", play(held, music::held([60])), B(0.5)),
        job("No voices", play(held, music::held([])), B(0.05)),
    ]);
    // One oscillator of each family.
    use Oscillator::{AllpassTriangle, ModFmTriangle, MoogBlep, MoogDpw4, PowerPhase, TanhSaw};
    jobs.extend([MoogBlep, MoogDpw4, TanhSaw, ModFmTriangle, PowerPhase, AllpassTriangle].map(
        |oscillator| {
            let mut direct = Settings { oscillator_method: OscillatorMethod::Direct, ..held };
            direct.mode.oscillator = oscillator;
            job(format!("16 voices, Direct {}", oscillator.name()), chord(direct), B(6.0))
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
        job(format!("{name}, {}", engine.name()), play(settings), B(budget))
    };
    Engine::ALL.iter().map(on).collect()
}

/// Every route in use at ordinary rates, and none on Load.
fn with_twelve_routes(mut settings: Settings) -> Settings {
    use ModSource::{Envelope, Key, Lfo, Lfo2, Random, Velocity};
    use ModTarget::{DcOffset, EnvDecay, FoldGain, Level, LfoRate, Pan, Pitch, Shape, Tone};
    let routes = [
        ModRoute::new(Envelope, FoldGain, 25.0).via(Velocity),
        ModRoute::new(Velocity, FoldGain, 10.0),
        ModRoute::new(Key, FoldGain, -10.0),
        ModRoute::new(Lfo2, FoldGain, 10.0),
        ModRoute::new(Lfo2, DcOffset, 15.0),
        ModRoute::new(Lfo, Pitch, 1.0).via(Velocity),
        ModRoute::new(Lfo, Level, 10.0),
        ModRoute::new(Lfo2, LfoRate, 3.0),
        ModRoute::new(Random, Pan, 30.0),
        ModRoute::new(Velocity, Shape, -20.0),
        ModRoute::new(Envelope, Tone, 30.0),
        ModRoute::new(Key, EnvDecay, -10.0),
    ];
    for (index, route) in routes.into_iter().enumerate() {
        settings.set_mod_route(Plugins::Instrument, index, route);
    }
    settings.lfo.rate_hz = 5.0;
    settings.lfo_2.rate_hz = 0.3;
    settings.mode.tone_filter = true;
    settings
}

/// Six routes fed by the LFO at its fastest, with FM, the Tone Filter and Spread on.
fn heavily_routed(mut settings: Settings) -> Settings {
    use Target::{DcOffset, FoldGain, Load, Pitch, Shape, Tone};
    settings.routes = [FoldGain, DcOffset, Load, Tone, Shape, Pitch]
        .map(|target| Route::new(Source::Lfo, target, 50.0));
    (settings.lfo.rate_hz, settings.mode.tone_filter) = (100.0, true);
    (settings.fm_percent, settings.shape_percent, settings.spread_percent) = (50.0, 50.0, 100.0);
    settings
}
