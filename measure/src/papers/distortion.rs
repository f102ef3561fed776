//! The distortion oscillators paper: each waveform and spectrum against the ideal wave.

use std::f64::consts::FRAC_PI_2;

use anyhow::Result;
use westfold_dsp::Choice;
use westfold_dsp::Oscillator::{self, *};

use super::voice::{self, Tone};
use super::{Claim, Page, claim};
use crate::docs::{self, signed};
use crate::hearing::AUDIBLE_DB;
use crate::plot::{self, AMBER, Axis, BLUE, Panel};
use crate::rig::RATE;
use crate::spectrum::{Analyser, db};

const HZ: f64 = 440.0;
/// Tanh Saw's figures are for a hard square, which a low note comes nearest.
const LOW_HZ: f64 = 55.0;
const NEAR_DB: f64 = 3.0;
const FLOOR_DB: f64 = -90.0;

#[derive(Clone, Copy, Debug)]
enum Ideal {
    Saw,
    Square,
    Triangle,
    Pulse,
}

const OSCILLATORS: [(Oscillator, Ideal); 13] = [
    (ArcsineTriangle, Ideal::Triangle),
    (TanhSquare, Ideal::Square),
    (TanhSaw, Ideal::Saw),
    (ModFmPulse, Ideal::Pulse),
    (ModFmSaw, Ideal::Saw),
    (ModFmSquare, Ideal::Square),
    (ModFmTriangle, Ideal::Triangle),
    (PdSaw, Ideal::Saw),
    (PdSquare, Ideal::Square),
    (PowerPhase, Ideal::Saw),
    (AllpassSaw, Ideal::Saw),
    (AllpassSquare, Ideal::Square),
    (AllpassTriangle, Ideal::Triangle),
];

impl Ideal {
    fn at(self, cycles: f64) -> f64 {
        let t = (cycles + 0.5).rem_euclid(1.0);
        match self {
            Self::Saw => 2.0 * t - 1.0,
            Self::Square => 1_f64.copysign(0.5 - t),
            Self::Triangle => (4.0 * t - 2.0).abs() - 1.0,
            // About a sample wide.
            Self::Pulse => (1.0 - t.min(1.0 - t) * RATE as f64 / HZ).max(0.0),
        }
    }

    /// Harmonic `k` against the first, if the wave has it.
    fn level_db(self, k: usize) -> Option<f64> {
        let (slope, has_even) = match self {
            Self::Saw => (20.0, true),
            Self::Square => (20.0, false),
            Self::Triangle => (40.0, false),
            Self::Pulse => (0.0, true),
        };
        (has_even || k % 2 == 1).then(|| -slope * (k as f64).log10())
    }

    /// Each harmonic that the wave has, and how far the tone's is above it.
    fn errors(self, tone: &Tone, hz: f64) -> impl Iterator<Item = (usize, f64)> {
        audible(tone, hz).filter_map(move |(k, db)| Some((k, db - self.level_db(k)?)))
    }
}

/// Each harmonic's number and level.
fn audible(tone: &Tone, hz: f64) -> impl Iterator<Item = (usize, f64)> {
    (1..=(20_000.0 / hz) as usize).zip(tone.levels.iter().copied())
}

pub fn run(page: &mut Page) -> Result<()> {
    let (mut panels, mut rows) = (Vec::new(), Vec::new());
    for (oscillator, ideal) in OSCILLATORS {
        let tone = voice::play(oscillator, HZ);
        panels.extend([waveform(oscillator, ideal, &tone), spectrum(ideal, &tone)]);
        let near = ideal.errors(&tone, HZ).take_while(|(_, db)| db.abs() <= NEAR_DB).last();
        let errors = ideal.errors(&tone, HZ).skip(1).take(3);
        let errors: Vec<_> = errors.map(|(_, db)| signed(db, 1)).collect();
        let anmr_db = tone.anmr_db();
        rows.push(format!(
            "{} | {ideal:?} | {} | {} | {}{}",
            oscillator.name(),
            errors.join(" / "),
            near.map_or(1, |(k, _)| k),
            // Far below this, the figure is only the samples' rounding.
            if anmr_db < -60.0 { "Under −60".to_owned() } else { signed(anmr_db, 0) },
            if anmr_db < AUDIBLE_DB { "" } else { ", **audible**" },
        ));
    }
    let key = plot::legend([("Westfold", AMBER), ("Ideal wave", BLUE)]);
    let title = format!("The distortion oscillators at {HZ} Hz: waveform and harmonics");
    docs::save_plot("papers-distortion", &plot::figure(&title, &key, &panels, 4, 165.0))?;
    let heading = format!(
        "Oscillator | Ideal | First three overtones against the ideal's, dB | \
         Within {NEAR_DB} dB up to harmonic | ANMR, dB"
    );
    page.fill("distortion", &docs::table(&heading, &rows));
    page.claims("distortion-claims", claims());
    Ok(())
}

fn claims() -> [Claim; 5] {
    let errors: Vec<_> = Ideal::Saw.errors(&voice::play(TanhSaw, LOW_HZ), LOW_HZ).collect();
    let second = errors[1].1;
    let later = errors[3..10].iter().map(|(_, db)| db.abs()).fold(0.0, f64::max);
    let allpass_saw = voice::play(AllpassSaw, HZ);
    let high = audible(&allpass_saw, HZ).filter(|(k, _)| *k as f64 * HZ > 10_000.0);
    let high_db = high.map(|(_, db)| db).fold(f64::MIN, f64::max);
    // Tanh Saw's series makes an even harmonic k²/(k² − 1) of a sawtooth's. ModFM's rule leaves out
    // the running sum's gain at Nyquist.
    let [by_series_db, by_sum_db] = [16.0 / 15.0, FRAC_PI_2].map(|gain| db(gain * gain));
    [
        Claim {
            cells: format!(
                "Tanh Saw: harmonic 2 above a sawtooth's | 2.5 dB | {} dB",
                signed(second, 1)
            ),
            verdict: claim::within_db(second, 2.5, 0.1),
        },
        claim::under_db("Tanh Saw: the error of harmonics 4 to 10", later, 0.5, Some(by_series_db)),
        claim::under_db(
            "ModFM Saw: the first harmonic past Nyquist",
            first_alias_db(),
            -90.0,
            Some(by_sum_db - 90.0),
        ),
        claim::under_db("Allpass Saw: harmonics above 10 kHz", high_db, -60.0, None),
        voice::play(AllpassSquare, HZ).masking_claim("Allpass Square has no significant aliases"),
    ]
}

/// ModFM Saw's, against its fundamental.
fn first_alias_db() -> f64 {
    let samples = voice::play(ModFmSaw, HZ).samples;
    let second = samples[samples.len() - RATE..].iter().copied().map(f64::from);
    let (power, hz) = (Analyser::new(RATE, 20.0).power(second), HZ as usize);
    db(power[RATE - (RATE / 2 / hz + 1) * hz] / power[hz])
}

/// Two cycles at full height. The ideal wave takes the phase and the sign that fit them best.
fn waveform(oscillator: Oscillator, ideal: Ideal, tone: &Tone) -> Panel {
    let step = HZ / RATE as f64;
    let end = &tone.samples[tone.samples.len() - (3.0 / step) as usize..];
    let peak = f64::from(end.iter().fold(0.0, |peak: f32, x| peak.max(x.abs())));
    let points = |shift: f64| {
        end.iter().enumerate().map(move |(n, &x)| [n as f64 * step - shift, f64::from(x) / peak])
    };
    let fit = |shift: f64| (shift, points(shift).map(|[t, x]| x * ideal.at(t)).sum::<f64>());
    let fits = (0..400).map(|shift| fit(f64::from(shift) / 400.0));
    // A symmetrical wave fits equally well upside down, so that must be clearly better.
    let merit = |fit: f64| fit.max(-0.99 * fit);
    let (shift, fit) = fits.fold((0.0, 0.0), |a, b| if merit(b.1) > merit(a.1) { b } else { a });

    let corners = [0.0, 0.49, 0.4999, 0.5001, 0.51, 0.9999];
    let outline = [0.0, 1.0].into_iter().flat_map(|cycle| corners.map(|t| cycle + t + 1e-6));
    let x = Axis::linear("Cycles", [0.0, 2.0], &[0.0, 1.0, 2.0]);
    Panel::new(oscillator.name(), x, Axis::linear("", [-1.2, 1.2], &[-1.0, 0.0, 1.0]))
        .line(BLUE, outline.map(|t| [t, fit.signum() * ideal.at(t)]))
        .line(AMBER, points(shift).filter(|[t, _]| (0.0..=2.0).contains(t)))
}

fn spectrum(ideal: Ideal, tone: &Tone) -> Panel {
    let point = |(k, db): (usize, f64)| [k as f64 * HZ / 1e3, db];
    let wanted = audible(tone, HZ).filter_map(|(k, _)| Some((k, ideal.level_db(k)?)));
    let x = Axis::linear("kHz", [0.0, 20.0], &[0.0, 5.0, 10.0, 15.0, 20.0]);
    Panel::new("", x, Axis::linear("dB", [FLOOR_DB, 6.0], &[-80.0, -40.0, 0.0]))
        .line(BLUE, wanted.map(point))
        .dots(AMBER, audible(tone, HZ).filter(|(_, db)| *db > FLOOR_DB).map(point))
}
