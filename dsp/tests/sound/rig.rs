//! Renders sound and measures it.

use std::f64::consts::TAU;

use realfft::RealFftPlanner;
use westfold_dsp::circuit::Circuit;
use westfold_dsp::*;

pub const RATE: f64 = 44_100.0;

pub fn db(ratio: f64) -> f64 {
    assert!(ratio >= 0.0, "{ratio} is no level");
    20.0 * ratio.max(1e-15).log10()
}

pub fn frames(seconds: f64) -> usize {
    (seconds * RATE) as usize
}

pub fn hz_of(key: u8) -> f64 {
    440.0 * ((f64::from(key) - 69.0) / 12.0).exp2()
}

pub fn sine(hz: f64, level: f64, seconds: f64, rate: f64) -> Vec<f32> {
    (0..(seconds * rate) as usize)
        .map(|n| (level * (TAU * hz * n as f64 / rate).sin()) as f32)
        .collect()
}

/// The largest of some sizes. Unlike a fold with `f64::max`, it fails on NaN and on an empty list.
pub fn largest(sizes: impl IntoIterator<Item = f64>) -> f64 {
    let sizes = Vec::from_iter(sizes);
    assert!(sizes.iter().all(|size| !size.is_nan()), "a size is NaN");
    sizes.into_iter().reduce(f64::max).expect("there should be something to measure")
}

#[track_caller]
fn assert_finite(sound: &[f32]) {
    let first_bad = sound.iter().position(|sample| !sample.is_finite());
    assert_eq!(first_bad, None, "a sample is not finite");
}

pub fn peak(sound: &[f32]) -> f64 {
    assert_finite(sound);
    sound.iter().fold(0.0, |peak, sample| f64::from(sample.abs()).max(peak))
}

pub fn rms(sound: &[f32]) -> f64 {
    assert_finite(sound);
    (sound.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>() / sound.len() as f64).sqrt()
}

/// The effect as the bare circuit.
pub fn bare(engine: Engine, fold_gain: f64) -> Settings {
    let mode = Mode {
        engine,
        saturation: false,
        auto_gain: false,
        dc_filter: false,
        ..Settings::EFFECT.mode
    };
    Settings { mode, fold_gain, ..Settings::EFFECT }
}

/// The instrument as an organ: no envelopes and no modulation.
pub fn organ(oscillator: Oscillator, fold_gain: f64) -> Settings {
    let mut settings = Settings { fold_gain, ..Settings::INSTRUMENT };
    settings.mode.oscillator = oscillator;
    settings.amp_envelope =
        Adsr { attack_ms: 1.0, decay_ms: 1.0, sustain_percent: 100.0, release_ms: 10.0 };
    settings.routes.iter_mut().for_each(|route| route.amount_percent = 0.0);
    settings
}

/// An organ of the oscillator alone: below 0.6 V the Buchla circuit is a straight line.
pub fn unfolded(oscillator: Oscillator) -> Settings {
    Settings {
        mode: Mode { oscillator, ..bare(Engine::Buchla, 0.0).mode },
        ..organ(oscillator, 0.5)
    }
}

pub fn through(settings: &Settings, mut sound: Vec<f32>, rate: f64) -> Vec<f32> {
    Effect::new(rate, settings).process(&mut [&mut sound]);
    assert_finite(&sound);
    sound
}

pub fn through_stereo(settings: &Settings, [mut left, mut right]: [Vec<f32>; 2]) -> [Vec<f32>; 2] {
    Effect::new(RATE, settings).process(&mut [&mut left, &mut right]);
    assert_finite(&left);
    assert_finite(&right);
    [left, right]
}

pub fn difference(a: &[f32], b: &[f32]) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

pub struct Player {
    pub instrument: Instrument,
    rate: f64,
}

impl Player {
    pub fn new(settings: &Settings, rate: f64) -> Self {
        Self { instrument: Instrument::new(rate, settings), rate }
    }

    pub fn holding(settings: &Settings, key: u8) -> Self {
        let mut player = Self::new(settings, RATE);
        player.press(key);
        player
    }

    pub fn send(&mut self, event: Event) -> &mut Self {
        self.instrument.handle(event);
        self
    }

    pub fn press(&mut self, key: u8) -> &mut Self {
        self.send(Event::NoteOn { note: Note::key(key), velocity: 1.0 })
    }

    pub fn lift(&mut self, key: u8) -> &mut Self {
        self.send(Event::NoteOff(Note::key(key).into()))
    }

    pub fn control(&mut self, number: u8, value: f64) -> &mut Self {
        self.send(Event::Control { channel: 0, number, value })
    }

    pub fn control_on(&mut self, channel: u8, number: u8, byte: u8) -> &mut Self {
        self.send(Event::Control { channel, number, value: f64::from(byte) / 127.0 })
    }

    /// Sets a registered parameter.
    pub fn register(&mut self, channel: u8, number: u8, byte: u8) -> &mut Self {
        self.control_on(channel, 101, 0)
            .control_on(channel, 100, number)
            .control_on(channel, 6, byte)
    }

    pub fn stereo(&mut self, seconds: f64) -> [Vec<f32>; 2] {
        let length = (seconds * self.rate) as usize;
        let (mut left, mut right) = (vec![0.0; length], vec![0.0; length]);
        self.instrument.process(&mut [&mut left, &mut right], 0..length);
        assert_finite(&left);
        assert_finite(&right);
        [left, right]
    }

    pub fn run(&mut self, seconds: f64) -> Vec<f32> {
        let [left, _] = self.stereo(seconds);
        left
    }

    /// The spectrum once whatever was last done has settled.
    pub fn spectrum(&mut self, seconds: f64) -> Spectrum {
        self.run(0.2);
        Spectrum::of(&self.run(seconds), self.rate)
    }
}

/// Power by frequency, through a window whose leakage is under −150 dB beyond [`Spectrum::LOBE`].
pub struct Spectrum {
    power: Vec<f64>,
    hz_per_bin: f64,
}

impl Spectrum {
    const LOBE: f64 = 8.0;

    pub fn of(sound: &[f32], rate: f64) -> Self {
        assert_finite(sound);
        let at = |n: usize| 2.0 * n as f64 / sound.len() as f64 - 1.0;
        let window: Vec<_> =
            (0..sound.len()).map(|n| (22.0 * ((1.0 - at(n).powi(2)).sqrt() - 1.0)).exp()).collect();
        let scale = 4.0 / (sound.len() as f64 * window.iter().map(|w| w * w).sum::<f64>());
        let windowed =
            sound.iter().zip(&window).map(|(&sample, w)| f64::from(sample) * w).collect();
        Self {
            power: fft(windowed).map(|size| size * size * scale).collect(),
            hz_per_bin: rate / sound.len() as f64,
        }
    }

    fn bins(&self) -> impl Iterator<Item = (f64, f64)> {
        self.power.iter().enumerate().map(|(bin, &power)| (bin as f64 * self.hz_per_bin, power))
    }

    fn near(&self, hz: f64) -> impl Iterator<Item = (f64, f64)> {
        let first = (hz / self.hz_per_bin - Self::LOBE).ceil() as usize;
        let bins = self.power.iter().enumerate().skip(first).take(2 * Self::LOBE as usize);
        bins.map(|(bin, &power)| (bin as f64 * self.hz_per_bin, power))
    }

    /// The amplitude of the partial at `hz`.
    pub fn level(&self, hz: f64) -> f64 {
        self.near(hz).map(|(_, power)| power).sum::<f64>().sqrt()
    }

    pub fn harmonics(&self, hz: f64, up_to_hz: f64) -> Vec<f64> {
        (1..=(up_to_hz / hz) as u32).map(|k| self.level(f64::from(k) * hz)).collect()
    }

    /// The frequency of the loudest partial.
    pub fn pitch(&self) -> f64 {
        let loudest = self.bins().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0;
        self.near(loudest).map(|(hz, power)| hz * power).sum::<f64>() / self.level(loudest).powi(2)
    }

    /// The centre of the spectrum's power.
    pub fn brightness(&self) -> f64 {
        self.bins().map(|(hz, power)| hz * power).sum::<f64>() / self.power.iter().sum::<f64>()
    }

    /// The power in the harmonics of `pitch` over all else from 20 Hz to 20 kHz, in dB.
    pub fn signal_to_alias_db(&self, pitch: f64) -> f64 {
        let mut sums = [0.0; 2];
        for (hz, power) in self.bins().filter(|(hz, _)| (20.0..20_000.0).contains(hz)) {
            sums[usize::from(
                (hz - (hz / pitch).round() * pitch).abs() <= Self::LOBE * self.hz_per_bin,
            )] += power;
        }
        0.5 * db(sums[1] / sums[0])
    }
}

fn fft(mut samples: Vec<f64>) -> impl Iterator<Item = f64> {
    let fft = RealFftPlanner::new().plan_fft_forward(samples.len());
    let mut bins = fft.make_output_vec();
    fft.process(&mut samples, &mut bins).unwrap();
    bins.into_iter().map(|bin| bin.norm())
}

/// The amplitudes of the first harmonics of one cycle.
pub fn series_of(cycle: Vec<f64>, count: usize) -> Vec<f64> {
    let scale = 2.0 / cycle.len() as f64;
    fft(cycle).skip(1).take(count).map(|size| size * scale).collect()
}

/// The same, from a function of phase from 0 to 1.
pub fn series(waveform: impl Fn(f64) -> f64, count: usize) -> Vec<f64> {
    series_of((0..1 << 16).map(|n| waveform(f64::from(n) / 65_536.0)).collect(), count)
}

/// Folds a sine. Returns its signal-to-alias ratio, and its fidelity to the circuit's true harmonics, in dB.
pub fn fold_sine(settings: &Settings, hz: f64, level: f64, rate: f64) -> (f64, f64) {
    let sound = through(settings, sine(hz, level, 0.55 + 16.0 / hz, rate), rate);
    let spectrum = Spectrum::of(&sound[(0.05 * rate) as usize..], rate);
    let got = spectrum.harmonics(hz, 16_000.0);
    let circuit = Circuit::new(settings.mode.engine, settings.load_kohms);
    let volts =
        |phase: f64| level * settings.fold_gain * (TAU * phase).sin() + settings.offset_volts;
    let truth = series(|phase| circuit.output(volts(phase), settings.mode.saturation), got.len());
    let error: f64 = got.iter().zip(&truth).map(|(got, truth)| (got - truth).powi(2)).sum();
    (spectrum.signal_to_alias_db(hz), 0.5 * db(truth.iter().map(|x| x * x).sum::<f64>() / error))
}

/// The largest sample of what lies above 10 kHz, in dBFS.
pub fn treble_peak_db(sound: &[f32]) -> f64 {
    assert_finite(sound);
    let tap = |n: i32| {
        let window = (12.0 * ((1.0 - (f64::from(n) / 101.0).powi(2)).sqrt() - 1.0)).exp();
        let edge = 2.0 * 10_000.0 / RATE;
        let angle = std::f64::consts::PI * f64::from(n);
        if n == 0 { 1.0 - edge } else { -window * (edge * angle).sin() / angle }
    };
    let taps: Vec<_> = (-100..=100).map(tap).collect();
    let filtered = sound
        .windows(taps.len())
        .map(|span| span.iter().zip(&taps).map(|(&x, tap)| f64::from(x) * tap).sum::<f64>());
    db(largest(filtered.map(f64::abs)))
}

/// Collects misses, so that one run shows them all.
#[derive(Default)]
pub struct Misses(Vec<String>);

impl Misses {
    pub fn check(
        &mut self,
        value: f64,
        allowed: impl std::ops::RangeBounds<f64>,
        case: impl std::fmt::Debug,
    ) {
        if !allowed.contains(&value) {
            self.0.push(format!("{case:?}: {value:.4}"));
        }
    }
}

impl Drop for Misses {
    fn drop(&mut self) {
        assert!(
            self.0.is_empty() || std::thread::panicking(),
            "out of range:\n{}",
            self.0.join("\n")
        );
    }
}
