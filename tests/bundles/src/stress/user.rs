//! A user who does everything that a DAW allows, at random.

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use westfold_host::session::unpack;
use westfold_host::{Event, MAX_BLOCK, Note, Plugin, Score, Transport};

use crate::support::random::{self, pick};
use crate::support::{Kind, signal};

const RATES_HZ: [f64; 9] = [8e3, 11_025.0, 44_100.0, 47_999.5, 48e3, 96e3, 192e3, 384e3, 768e3];

/// The peak that the output must stay under.
fn ceiling(kind: Kind) -> f32 {
    match kind {
        // One note of the bare Serge can reach 34. To pass this takes at least eight such notes
        // that peak together, each at four times the volume.
        Kind::Instrument => 1000.0,
        // The Serge gives 34 V at its rails. Level Tracking multiplies that by the input's peak,
        // which Low Bypass can double. Input and Output give 36 dB between them.
        Kind::Effect => 34.3 * 2.0 * 63.1,
    }
}

pub struct User {
    kind: Kind,
    seed: u64,
    rng: Rng,
    pub plugin: Plugin,
    saved: Vec<u8>,
    rate_hz: f64,
}

impl User {
    pub fn new(kind: Kind, seed: u64) -> Result<Self> {
        let mut plugin = kind.instantiate()?;
        let saved = plugin.save_state()?;
        let mut user = Self { kind, seed, rng: Rng::with_seed(seed), plugin, saved, rate_hz: 0.0 };
        user.reactivate()?;
        Ok(user)
    }

    /// Does `steps` things, rendering after each. Returns the highest peak.
    pub fn work(&mut self, steps: usize) -> Result<f32> {
        (0..steps).try_fold(0.0f32, |loudest, step| {
            let peak = self.meddle().and_then(|()| self.render());
            let place = || format!("{:?}, seed {}, step {step}", self.kind, self.seed);
            Ok(loudest.max(peak.with_context(place)?))
        })
    }

    /// Lifts every key and pedal, and fails unless the instrument then falls silent.
    pub fn let_go(&mut self) -> Result<()> {
        let plugin = &mut self.plugin;
        let mut score = Score::new();
        for param in plugin.params() {
            score.push(0, Event::Modulation { id: param.id, note: None, amount: 0.0 });
        }
        score.push(0, plugin.change("Release", "5 ms")?);
        score.push(0, plugin.change("Gate", "VCA")?);
        score.push(0, Event::NoteOff(Note::new(Note::ANY).on_channel(Note::ANY)));
        (0..16).for_each(|channel| score.push(0, Event::Midi([0xB0 | channel, 121, 0])));
        plugin.blocks = vec![4096];
        plugin.play((0.6 * self.rate_hz) as usize, &score)?;
        let peak = plugin.play(64, &Score::new())?.peak();
        ensure!(peak == 0.0, "seed {} leaves {peak} sounding", self.seed);
        ensure!(plugin.tail()?.is_some(), "seed {} leaves a silent note stuck", self.seed);
        Ok(())
    }

    /// Renders are short, so this mostly falls in the middle of a note or a ramp.
    fn meddle(&mut self) -> Result<()> {
        let (rng, plugin) = (&mut self.rng, &mut self.plugin);
        match rng.u8(..20) {
            0 => self.reactivate()?,
            1 => plugin.reset()?,
            2 | 3 => self.saved = plugin.save_state()?,
            4 | 5 => plugin.load_state(&self.saved)?,
            6 | 7 => random::patch(rng, plugin)?,
            8 | 9 => plugin.transport = (rng.u8(..4) > 0).then(|| song(rng)),
            10 | 11 if self.kind == Kind::Instrument => self.retune()?,
            _ => {}
        }
        Ok(())
    }

    /// Loads a scale, a map, both or neither.
    fn retune(&mut self) -> Result<()> {
        let (scale, map) = (random::scale(&mut self.rng), random::keyboard_map(&mut self.rng));
        let mut fields = vec![("scale", &*scale), ("map", &*map)];
        fields.retain(|_| self.rng.u8(..3) > 0);
        self.plugin.load_fields(&fields)?;
        // A session forgets a file that was refused.
        let saved = unpack(&self.plugin.save_state()?)?;
        for (key, text) in fields {
            ensure!(saved["fields"][key] == text, "this {key} was refused: {text}");
        }
        Ok(())
    }

    fn reactivate(&mut self) -> Result<()> {
        self.plugin.deactivate();
        let (inputs, outputs) = match self.kind {
            Kind::Instrument => pick(&mut self.rng, &[(0, 1), (0, 2)]),
            Kind::Effect => pick(&mut self.rng, &[(1, 1), (1, 2), (2, 2)]),
        };
        self.plugin.select_layout(inputs, outputs)?;
        if self.rng.u8(..8) == 0 {
            self.plugin.render_offline()?;
        }
        self.rate_hz = pick(&mut self.rng, &RATES_HZ);
        self.plugin.activate(self.rate_hz)
    }

    fn render(&mut self) -> Result<f32> {
        let (rng, plugin) = (&mut self.rng, &mut self.plugin);
        let length = if rng.u8(..100) == 0 {
            plugin.blocks = vec![MAX_BLOCK];
            MAX_BLOCK + 1
        } else {
            let odd = 2 * rng.usize(..300) + 1;
            plugin.blocks = vec![pick(rng, &[0, 1, 64]), pick(rng, &[1, odd, 512, MAX_BLOCK])];
            rng.usize(1..1500)
        };
        plugin.in_place = rng.bool();

        let mut score = Score::new();
        for _ in 0..pick(rng, &[0, 2, 10, 200]) {
            let event = if self.kind == Kind::Instrument && rng.bool() {
                random::note_event(rng, plugin.params())
            } else {
                random::param_event(rng, plugin.params())
            };
            score.push(rng.usize(..length), event);
        }
        if self.kind == Kind::Instrument && rng.u8(..4) == 0 {
            let frame = rng.usize(..length);
            random::registered_parameter(rng)
                .into_iter()
                .for_each(|event| score.push(frame, event));
        }
        if rng.u8(..8) == 0 {
            let jump = song(rng);
            // A loop that ends where the song now is, and starts where it jumps to.
            if let Some(now) = plugin.transport.filter(|_| rng.bool()) {
                score = score.looping(jump.position_beats..now.position_beats);
            }
            score = score.song(rng.usize(..length), jump);
        }
        let input = [input(rng, length), input(rng, length)];
        let peak = plugin.process(&input, &score)?.peak();
        ensure!(peak < ceiling(self.kind), "the output reached {peak}");
        ensure!(!plugin.wants_restart(), "the plugin asked for a restart");
        Ok(peak)
    }
}

fn song(rng: &mut Rng) -> Transport {
    Transport {
        tempo_bpm: 20.0 + 979.0 * rng.f64(),
        position_beats: 1000.0 * rng.f64() - 8.0,
        playing: rng.bool(),
    }
}

fn input(rng: &mut Rng, length: usize) -> Vec<f32> {
    let level = pick(rng, &[0.0, 1e-40, 1e-4, 0.3, 1.0]);
    let mut samples = match rng.u8(..3) {
        0 => vec![level; length],
        1 => signal::sine(24_000.0 * rng.f64().powi(3), level.into(), length),
        _ => (0..length).map(|_| level * (2.0 * rng.f32() - 1.0)).collect(),
    };
    if rng.u8(..10) == 0 {
        samples[rng.usize(..length)] = pick(rng, &[f32::NAN, f32::INFINITY, f32::MIN, 1e30]);
    }
    samples
}
