//! One key of the instrument, held until it is steady.

use westfold_dsp::{Event, Instrument, Note, Settings};

use crate::hearing::Heard;
use crate::meter::{Meter, SplitTone};
use crate::rig::RATE;

/// Lower keys are metered for longer, so that their harmonics stay as many bins apart.
const ONE_SECOND_FROM_HZ: f64 = 110.0;
const SETTLING_FRAMES: usize = RATE;

pub struct Key {
    pub number: u8,
    pub hz: f64,
    /// From the key's own pitch to `hz`.
    cents: f64,
    meter: Meter,
}

impl Key {
    /// By its MIDI number.
    pub fn new(number: u8) -> Self {
        let hz = 440.0 * ((f64::from(number) - 69.0) / 12.0).exp2();
        Self::sounding(number, hz, 0.0)
    }

    /// The nearest key, with Fine making up the rest.
    pub fn tuned_to(hz: f64) -> Self {
        let pitch = 69.0 + 12.0 * (hz / 440.0).log2();
        Self::sounding(pitch.round() as u8, hz, 100.0 * (pitch - pitch.round()))
    }

    fn sounding(number: u8, hz: f64, cents: f64) -> Self {
        Self { number, hz, cents, meter: Meter::new((ONE_SECOND_FROM_HZ / hz).ceil() as usize) }
    }

    /// Whether its aliases can be told from its harmonics, at the default oversampling.
    pub fn is_measurable(&self) -> bool {
        let rate = RATE * Settings::INSTRUMENT.mode.oversampling.factor();
        !self.meter.hides_aliases(self.hz, rate as f64)
    }

    pub fn hold(&self, settings: Settings) -> SplitTone {
        self.read(&self.play(settings))
    }

    pub fn read(&self, samples: &[f32]) -> SplitTone {
        self.meter.read(samples, self.hz)
    }

    pub fn hear(&self, samples: &[f32]) -> Heard {
        let steady: Vec<_> = samples[SETTLING_FRAMES..].iter().copied().map(f64::from).collect();
        Heard::new(&steady, self.hz)
    }

    /// Plays it with no modulation and at full sustain.
    pub fn play(&self, mut settings: Settings) -> Vec<f32> {
        settings.fine_cents = self.cents;
        settings.routes.iter_mut().for_each(|route| route.amount_percent = 0.0);
        settings.amp_envelope.sustain_percent = 100.0;
        let mut instrument = Instrument::new(RATE as f64, &settings);
        instrument.handle(Event::NoteOn { note: Note::key(self.number), velocity: 1.0 });
        let frames = SETTLING_FRAMES + self.meter.frames();
        let mut samples = vec![0.0; frames];
        instrument.process(&mut [&mut samples], 0..frames);
        samples
    }
}

/// Middle C, number 60, is C4.
pub fn name(number: u8) -> String {
    const LETTERS: [&str; 12] = ["C", "C♯", "D", "D♯", "E", "F", "F♯", "G", "G♯", "A", "A♯", "B"];
    format!("{}{}", LETTERS[usize::from(number % 12)], i32::from(number / 12) - 1)
}
