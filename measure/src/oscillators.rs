//! The waveforms in `docs/oscillators.md`, one figure for each family.

use anyhow::Result;
use westfold_dsp::{Choice, Oscillator, Oscillators};

use crate::docs;
use crate::plot::{self, AMBER, Axis, BLUE, Panel};

const HZ: f64 = 220.0;
/// Each family's file, title and last member.
const FAMILIES: [(&str, &str, Oscillator); 5] = [
    ("moog", "Sine and the Moog sawtooths", Oscillator::MoogQuarterSine),
    ("waveshaping", "Waveshaping", Oscillator::TanhSaw),
    ("modfm", "ModFM", Oscillator::ModFmTriangle),
    ("phase", "Phase distortion", Oscillator::PowerPhase),
    ("allpass", "Allpass", Oscillator::AllpassTriangle),
];

pub fn run() -> Result<()> {
    let key = plot::legend([("Shape 100 %", AMBER), ("Shape 20 %", BLUE)]);
    let mut first = 0;
    for (file, title, last) in FAMILIES {
        let members = &Oscillator::ALL[first..=last as usize];
        first += members.len();
        let panels: Vec<_> = members.iter().copied().map(panel).collect();
        let svg = plot::figure(title, &key, &panels, members.len().min(4), 180.0);
        docs::save_plot(&format!("oscillators-{file}"), &svg)?;
    }
    Ok(())
}

fn panel(oscillator: Oscillator) -> Panel {
    let two_cycles = |shape| {
        let cycle = Oscillators::shared().cycle(oscillator, HZ, shape).repeat(2);
        let step = 2.0 / cycle.len() as f64;
        cycle.into_iter().enumerate().map(move |(n, value)| [step * (n + 1) as f64, value])
    };
    let x = Axis::linear("Cycles", [0.0, 2.0], &[0.0, 1.0, 2.0]);
    let y = Axis::linear("", [-1.3, 1.3], &[-1.0, 0.0, 1.0]);
    Panel::new(oscillator.name(), x, y).line(BLUE, two_cycles(0.2)).line(AMBER, two_cycles(1.0))
}
