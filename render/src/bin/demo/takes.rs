//! What the demo records: one take for each WAV file.

use anyhow::{Context, Result};
use westfold_common::Product;
use westfold_common::preset::factory;
use westfold_dsp::Settings;
use westfold_render::{lead, typed};

const ENGINES: [&str; 3] = ["Lockhart", "Serge", "Buchla 259"];
const PRESETS: [(Source, &str); 17] = [
    (Source::BassLine, "Rubber Bass"),
    (Source::BassLine, "Acid Fold"),
    (Source::BassLine, "Cellar Bass"),
    (Source::BassLine, "Squelch Bass"),
    (Source::Phrase, "Bongo"),
    (Source::Phrase, "Conga"),
    (Source::Phrase, "Water Drum"),
    (Source::Phrase, "Timbre Sweep"),
    (Source::Phrase, "Easel Pluck"),
    (Source::Phrase, "Glass Bells"),
    (Source::Chords, "Slow Bloom"),
    (Source::Chords, "Pulse Garden"),
    (Source::Chords, "Slow Drift"),
    (Source::Chords, "Krell"),
    (Source::Groove, "Touch Wah"),
    (Source::Groove, "Random Steps"),
    (Source::Groove, "Left to Right"),
];

pub struct Take {
    /// The file's name, without `.wav`.
    pub name: String,
    pub source: Source,
    pub settings: Settings,
    pub sweeps: Vec<Sweep>,
}

pub enum Source {
    /// The built-in phrase, played by the instrument.
    Phrase,
    /// Its bass notes alone, in a rhythm.
    BassLine,
    /// Its chords alone, held.
    Chords,
    /// A high melody, played by the instrument.
    Lead,
    /// The built-in loop, put through the effect.
    Groove,
}

impl Source {
    pub fn product(&self) -> Product {
        if let Self::Groove = self { Product::Effect } else { Product::Instrument }
    }
}

/// An automation lane: straight lines between points, each a beat and a value in the
/// parameter's own unit.
pub struct Sweep {
    pub param: &'static str,
    points: &'static [(f64, f64)],
}

impl Sweep {
    pub fn value_at(&self, beat: f64) -> f64 {
        let next = self.points.partition_point(|point| point.0 <= beat);
        let (start, from) = self.points[next.saturating_sub(1)];
        match self.points.get(next) {
            Some(&(end, to)) if next > 0 => from + (to - from) * (beat - start) / (end - start),
            _ => from,
        }
    }
}

/// Every take, in order.
pub fn all() -> Result<Vec<Take>> {
    let swept = [ENGINES.map(phrase_through), ENGINES.map(groove_through)];
    swept.into_iter().flatten().chain([high_lead()]).chain(PRESETS.map(of_preset)).collect()
}

fn of_preset((source, name): (Source, &str)) -> Result<Take> {
    let prefix = if source.product() == Product::Effect { "preset-fx" } else { "preset" };
    let preset = factory(source.product()).iter().find(|preset| preset.name == name);
    let settings = preset.with_context(|| format!("no preset is named {name}"))?.settings;
    Ok(Take { name: file_name(prefix, name), source, settings, sweeps: Vec::new() })
}

/// A sine goes in, so every overtone that is heard comes from the circuit.
fn phrase_through(engine: &str) -> Result<Take> {
    Ok(Take {
        name: file_name("instrument", engine),
        source: Source::Phrase,
        settings: typed(
            Product::Instrument,
            &[
                ("Engine", engine),
                ("Oscillator", "Sine"),
                ("Attack", "2 ms"),
                ("Decay", "400 ms"),
                ("Sustain", "45"),
                ("Release", "350 ms"),
                ("Spread", "50"),
                // Less of the envelope on Fold Gain than by default, so that the sweep stands out.
                ("Mod 1 Amount", "6"),
            ],
        )?,
        sweeps: vec![
            Sweep {
                param: "Fold Gain",
                points: &[(0.0, 0.3), (7.0, 8.0), (8.0, 3.0), (13.0, 10.0), (16.0, 1.0)],
            },
            Sweep {
                param: "DC Offset",
                points: &[(8.0, 0.0), (11.0, 2.5), (14.0, -2.0), (16.0, 0.0)],
            },
        ],
    })
}

fn high_lead() -> Result<Take> {
    Ok(Take {
        name: file_name("instrument", "High Lead"),
        source: Source::Lead,
        settings: typed(Product::Instrument, &lead::SETTINGS)?,
        sweeps: Vec::new(),
    })
}

fn groove_through(engine: &str) -> Result<Take> {
    Ok(Take {
        name: file_name("loop", engine),
        source: Source::Groove,
        settings: typed(Product::Effect, &[("Engine", engine)])?,
        sweeps: vec![
            Sweep {
                param: "Fold Gain",
                points: &[(2.0, 0.5), (8.0, 12.0), (12.0, 7.0), (16.0, 15.0)],
            },
            Sweep { param: "DC Offset", points: &[(8.0, 0.0), (12.0, 2.0), (16.0, -1.0)] },
        ],
    })
}

fn file_name(prefix: &str, title: &str) -> String {
    format!("{prefix}-{}", title.to_lowercase().replace(' ', "-"))
}
