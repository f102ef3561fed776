//! Spectrograms of the demo's lead, by the papers' method and by ours.

use anyhow::Result;
use westfold_common::Product;
use westfold_dsp::{Antialiasing, Event, Instrument, Note, Settings};
use westfold_render::lead as score;

use crate::docs;
use crate::plot::{self, Axis, Panel};
use crate::rig::{RATE, method_name};
use crate::spectrum::spectrogram;

pub fn run() -> Result<()> {
    let seconds = &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0];
    let x = Axis::linear("Seconds", [0.0, score::SECONDS], seconds);
    let y = Axis::linear("kHz", [0.0, RATE as f64 / 2e3], &[0.0, 5.0, 10.0, 15.0, 20.0]);
    let mut settings = westfold_render::typed(Product::Instrument, &score::SETTINGS)?;
    let mut panels = Vec::new();
    for antialiasing in [Antialiasing::Classic, Antialiasing::Precise] {
        settings.mode.antialiasing = antialiasing;
        let levels = spectrogram(&normalised(play(&settings)), 640, 846);
        let title = method_name((antialiasing, settings.mode.oversampling));
        panels.push(Panel::new(title, x, y).heat(&levels)?);
    }
    let title =
        "The demo's lead: harmonics follow the tune, and whatever lies between them is aliasing";
    docs::save_plot("lead", &plot::figure(title, &plot::colour_bar(), &panels, 1, 300.0))
}

fn play(settings: &Settings) -> Vec<f32> {
    let frame = |seconds: f64| (seconds * RATE as f64).round() as usize;
    let mut events = Vec::new();
    for (seconds, key) in score::notes() {
        let note = Note::key(key);
        events.push((frame(seconds.start), Event::NoteOn { note, velocity: score::VELOCITY }));
        events.push((frame(seconds.end), Event::NoteOff(note.into())));
    }
    events.sort_by_key(|(frame, _)| *frame);

    let mut instrument = Instrument::new(RATE as f64, settings);
    let (mut samples, mut now) = (vec![0.0; frame(score::SECONDS)], 0);
    for (then, event) in events {
        instrument.process(&mut [&mut samples], now..then);
        instrument.handle(event);
        now = then;
    }
    instrument.process(&mut [&mut samples], now..frame(score::SECONDS));
    samples
}

/// At full scale, so that the colours reach as far below the lead as they can.
fn normalised(samples: Vec<f32>) -> Vec<f32> {
    let peak = samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
    samples.into_iter().map(|sample| sample / peak).collect()
}
