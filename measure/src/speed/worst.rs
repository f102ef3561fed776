//! Finds the instrument's dearest settings.

use westfold_dsp::{Choice, Engine, Gate, Oscillator, Route, Settings, Source, Target};

use super::workload::Workload;

/// The default routes, and the LFO on the target that costs most.
pub fn one_route(lfo_hz: f64) -> Settings {
    let mut base = Settings::INSTRUMENT;
    base.lfo.rate_hz = lfo_hz;
    vary::<Target>(base, |settings, target| {
        settings.routes[2] = Route::new(Source::Lfo, target, 50.0)
    })
}

/// Every route in use and fed by the LFO, with FM, the Tone Filter and Spread on.
pub fn heavy_routing(lfo_hz: f64) -> Settings {
    use Target::{DcOffset, FoldGain, Load, Pitch, Shape, Tone};
    let mut settings = Settings::INSTRUMENT;
    settings.routes = [FoldGain, DcOffset, Load, Tone, Shape, Pitch]
        .map(|target| Route::new(Source::Lfo, target, 50.0));
    (settings.lfo.rate_hz, settings.mode.tone_filter) = (lfo_hz, true);
    (settings.fm_percent, settings.shape_percent, settings.spread_percent) = (50.0, 50.0, 100.0);
    settings
}

/// `base` with the oscillator, engine and gate that cost most. Their costs add, so each is searched
/// for by itself.
pub fn dearest(base: Settings) -> Settings {
    let base = vary::<Oscillator>(base, |settings, choice| settings.mode.oscillator = choice);
    let base = vary::<Engine>(base, |settings, choice| settings.mode.engine = choice);
    vary::<Gate>(base, |settings, choice| settings.mode.gate = choice)
}

fn vary<T: Choice>(base: Settings, set: fn(&mut Settings, T)) -> Settings {
    let candidate = |&choice: &T| {
        let mut settings = base;
        set(&mut settings, choice);
        (settings, Workload::voices(settings, 16, false))
    };
    let mut candidates: Vec<_> = T::ALL.iter().map(candidate).collect();
    for _ in 0..4 {
        candidates.iter_mut().for_each(|(_, workload)| workload.time());
    }
    let dearest = candidates.iter().max_by(|a, b| a.1.best_ns.total_cmp(&b.1.best_ns));
    dearest.map_or(base, |(settings, _)| *settings)
}

pub fn describe(settings: &Settings) -> String {
    let mode = settings.mode;
    format!("{}, {}, {}", mode.oscillator.name(), mode.engine.name(), mode.gate.name())
}
