//! Every parameter. Those of the first release come in the order of the signal, and later ones after
//! them, because some hosts count parameters. An id is its name in lower case, with underscores, so
//! renaming a parameter needs a way to keep the old id.

use std::sync::LazyLock;

use westfold_dsp::range::{self, Range};
use westfold_dsp::{Adsr, Choice, Settings};

use super::menu::{self, List};
use super::{Getter, Kind, Parameter, Setter, Unit};
use crate::Product;

pub fn list(product: Product) -> &'static [Parameter] {
    static LISTS: LazyLock<[Vec<Parameter>; 2]> = LazyLock::new(|| Product::ALL.map(build));
    &LISTS[product as usize]
}

fn build(product: Product) -> Vec<Parameter> {
    let mut list = Builder { parameters: Vec::new(), group: "" };
    match product {
        Product::Instrument => {
            list.oscillator();
            list.folder();
            list.amplitude();
            list.voices();
            list.group = "Modulation envelope";
            list.mod_envelope();
        }
        Product::Effect => {
            list.input();
            list.folder();
            list.mix();
            list.follower();
        }
    }
    list.lfo();
    list.routes(product);
    match product {
        Product::Instrument => {
            list.unison_and_controllers();
            list.oscillator_method();
            list.priority_and_timbre();
        }
        Product::Effect => {
            list.tracking_and_low_bypass();
            list.stereo_mode();
        }
    }
    list.parameters
}

struct Builder {
    parameters: Vec<Parameter>,
    group: &'static str,
}

trait Field<T>: Fn(&mut Settings) -> &mut T + Copy + Send + Sync + 'static {}
impl<T, F: Fn(&mut Settings) -> &mut T + Copy + Send + Sync + 'static> Field<T> for F {}

impl Builder {
    fn add(&mut self, name: &str, help: &'static str, kind: Kind, get: Getter, set: Setter) {
        let (id, name) = (name.to_lowercase().replace(' ', "_"), name.to_owned());
        self.parameters.push(Parameter { id, name, group: self.group, help, kind, get, set });
    }

    fn number(
        &mut self,
        name: &str,
        range: Range,
        unit: Unit,
        field: impl Field<f64>,
        help: &'static str,
    ) {
        let set = Box::new(move |s: &mut Settings, value| *field(s) = value);
        self.add(name, help, Kind::Number { range, unit }, Box::new(move |s| *field(s)), set);
    }

    fn percent(&mut self, name: &str, field: impl Field<f64>, help: &'static str) {
        self.number(name, range::PERCENT, Unit::Percent, field, help);
    }

    /// A whole number, which is shown without a unit.
    fn count(&mut self, name: &str, range: Range, field: impl Field<f64>, help: &'static str) {
        self.number(name, range, Unit::Times, field, help);
    }

    fn switch(&mut self, name: &str, field: impl Field<bool>, help: &'static str) {
        let set = Box::new(move |s: &mut Settings, value| *field(s) = value == 1.0);
        self.add(name, help, Kind::Switch, Box::new(move |s| f64::from(*field(s))), set);
    }

    fn menu<T: Choice>(
        &mut self,
        name: &str,
        list: &'static List<T>,
        field: impl Field<T>,
        help: &'static str,
    ) {
        let place = move |s: &mut Settings| list.items.iter().position(|item| item == field(s));
        let set = Box::new(move |s: &mut Settings, value| *field(s) = list.items[value as usize]);
        self.add(
            name,
            help,
            Kind::Menu(&list.menu),
            Box::new(move |s| place(s).unwrap_or(0) as f64),
            set,
        );
    }
}

/// Kept as a table: name, range and field, then the help.
#[rustfmt::skip]
impl Builder {
    fn oscillator(&mut self) {
        self.group = "Oscillator";
        self.menu("Oscillator", &menu::OSCILLATORS, |s| &mut s.mode.oscillator,
            "The waveform that goes into the folder.");
        self.percent("Shape", |s| &mut s.shape_percent,
            "From a sine at 0 % to the published waveform at 100 %.");
        self.number("Tune", range::TUNE_SEMITONES, Unit::Semitones, |s| &mut s.tune_semitones,
            "Transposes every note.");
        self.number("Fine", range::FINE_CENTS, Unit::Cents, |s| &mut s.fine_cents,
            "Detunes every note.");
        self.percent("FM Amount", |s| &mut s.fm_percent,
            "Linear FM from a sine. At 100 % the frequency swings by four times the note's.");
        self.number("FM Ratio", range::FM_RATIO, Unit::Times, |s| &mut s.fm_ratio,
            "The frequency of the modulator, for FM and Timbre Mod, over the note's. Whole numbers stay harmonic.");
    }

    fn input(&mut self) {
        self.group = "Input";
        self.number("Input", range::INPUT_DB, Unit::Decibels, |s| &mut s.input_db,
            "Gain into the folder and the follower. Full scale is 1 V. The dry signal is not changed.");
    }

    fn tracking_and_low_bypass(&mut self) {
        self.group = "Input";
        self.percent("Level Tracking", |s| &mut s.level_tracking_percent,
            "Folds quiet sound as hard as loud sound, and keeps the dynamics. At 100 % any level folds as full scale does.");
        self.number("Low Bypass", range::LOW_BYPASS_HZ, Unit::Hertz, |s| &mut s.low_bypass_hz,
            "What lies below this frequency passes unfolded.");
    }

    fn stereo_mode(&mut self) {
        self.menu("Stereo Mode", &menu::STEREO_MODES, |s| &mut s.stereo_mode,
            "Mid/Side folds the sum and the difference of the channels, so the result holds up in mono. A mono track ignores it.");
    }

    fn folder(&mut self) {
        self.group = "Folder";
        self.menu("Engine", &menu::ENGINES, |s| &mut s.mode.engine,
            "The circuit: even Lockhart folds, dense round Serge folds, or sharp Buchla folds.");
        self.number("Fold Gain", range::FOLD_GAIN, Unit::Times, |s| &mut s.fold_gain,
            "How hard the signal drives the circuit. More gain, more folds.");
        self.number("DC Offset", range::OFFSET_VOLTS, Unit::Volts, |s| &mut s.offset_volts,
            "Moves the signal along the curve, which adds even harmonics.");
        self.number("Load", range::LOAD_KOHMS, Unit::Kilohms, |s| &mut s.load_kohms,
            "Lockhart's load resistor. Higher is steeper and brighter. The other engines ignore it.");
        self.switch("Saturation", |s| &mut s.mode.saturation,
            "Soft clipping (tanh) after the circuit, which rounds the peaks.");
        self.switch("Tone Filter", |s| &mut s.mode.tone_filter,
            "The circuits' gentle one-pole low-pass.");
        self.number("Tone", range::TONE_HZ, Unit::Hertz, |s| &mut s.tone_hz,
            "The Tone Filter's cutoff. The Buchla 259 has 1326 Hz.");
        self.group = "Quality";
        self.menu("Antialiasing", &menu::ANTIALIASING, |s| &mut s.mode.antialiasing,
            "Precise is the cleanest and truest. Classic is the papers' method, duller and slower.");
        self.menu("Oversampling", &menu::OVERSAMPLING, |s| &mut s.mode.oversampling,
            "How many times faster than the host the folder runs. Higher is cleaner and takes more CPU, with the same latency.");
        self.group = "Output";
        self.switch("Auto Gain", |s| &mut s.mode.auto_gain,
            "Keeps the loudness of the unfolded signal, so that folding changes only the timbre.");
        self.switch("DC Filter", |s| &mut s.mode.dc_filter,
            "Removes the DC that an offset makes. Turn it off to fold control voltages.");
        self.number("Output", range::OUTPUT_DB, Unit::Decibels, |s| &mut s.output_db,
            "The final level.");
    }

    fn mix(&mut self) {
        self.percent("Mix", |s| &mut s.mix_percent,
            "From the dry signal to the folded one. The two are lined up in time.");
        self.switch("Bypass", |s| &mut s.bypass,
            "Passes the input unchanged, with the same latency.");
    }

    fn follower(&mut self) {
        self.group = "Follower";
        self.number("Follower Attack", range::FOLLOWER_ATTACK_MS, Unit::Milliseconds, |s| &mut s.follower_attack_ms,
            "How quickly the follower rises with the input.");
        self.number("Follower Release", range::FOLLOWER_RELEASE_MS, Unit::Milliseconds, |s| &mut s.follower_release_ms,
            "How quickly the follower falls with the input.");
    }

    fn amplitude(&mut self) {
        self.group = "Amplitude";
        self.menu("Gate", &menu::GATES, |s| &mut s.mode.gate,
            "A plain amplifier, or a low-pass gate that darkens and rings on as a note dies.");
        self.envelope("", |s| &mut s.amp_envelope, [
            "The time that a note takes to reach its peak.",
            "The time from the peak to the sustain level.",
            "The level while the key stays down.",
            "The time from letting go to silence."]);
        self.percent("Velocity", |s| &mut s.velocity_percent,
            "How far velocity sets the level.");
    }

    fn mod_envelope(&mut self) {
        self.envelope("Env ", |s| &mut s.mod_envelope, [
            "The time that the modulation envelope takes to reach its peak.",
            "The time from the modulation envelope's peak to its sustain level.",
            "The modulation envelope's level while the key stays down.",
            "The time that the modulation envelope takes to reach zero after letting go."]);
    }

    fn envelope(&mut self, prefix: &str, adsr: impl Field<Adsr>, help: [&'static str; 4]) {
        let (time, ms) = (range::ENVELOPE_MS, Unit::Milliseconds);
        self.number(&format!("{prefix}Attack"), time, ms, move |s| &mut adsr(s).attack_ms, help[0]);
        self.number(&format!("{prefix}Decay"), time, ms, move |s| &mut adsr(s).decay_ms, help[1]);
        self.percent(&format!("{prefix}Sustain"), move |s| &mut adsr(s).sustain_percent, help[2]);
        self.number(&format!("{prefix}Release"), time, ms, move |s| &mut adsr(s).release_ms, help[3]);
    }

    fn voices(&mut self) {
        self.group = "Voices";
        self.menu("Voice Mode", &menu::VOICE_MODES, |s| &mut s.voice_mode,
            "Sixteen voices, or one. Legato neither restarts the envelopes of tied notes nor glides between separate ones.");
        self.number("Glide", range::GLIDE_SECONDS, Unit::Seconds, |s| &mut s.glide_seconds,
            "The time that the pitch takes from the last note to the new one.");
        self.number("Bend Range", range::BEND_SEMITONES, Unit::Semitones, |s| &mut s.bend_semitones,
            "How far the pitch wheel bends.");
        self.switch("MPE", |s| &mut s.mpe,
            "Channels 2 to 16 each bend, press and slide their own notes. A controller can also set its own zones.");
        self.percent("Spread", |s| &mut s.spread_percent,
            "Places successive notes left and right, and fans out the copies of Unison.");
    }

    fn unison_and_controllers(&mut self) {
        self.group = "Voices";
        self.count("Unison", range::UNISON, |s| &mut s.unison,
            "Copies of each note, each with its own folder, together about as loud as one. At most 32 copies sound at once.");
        self.number("Unison Detune", range::UNISON_DETUNE_CENTS, Unit::Cents, |s| &mut s.unison_detune_cents,
            "How far the outermost copies lie from the note.");
        self.group = "LFO";
        self.switch("LFO Retrigger", |s| &mut s.lfo_retrigger,
            "Gives each note its own LFO, which starts with it.");
        self.group = "MIDI";
        self.switch("MIDI Volume", |s| &mut s.midi_volume,
            "Lets CC 7 (volume) and CC 11 (expression) set the level.");
        self.count("Mod Wheel CC", range::MOD_WHEEL_CC, |s| &mut s.mod_wheel_cc,
            "The controller behind the Mod Wheel source: 1 is the wheel, 2 breath and 4 a foot pedal.");
    }

    fn oscillator_method(&mut self) {
        self.group = "Oscillator";
        self.menu("Oscillator Method", &menu::METHODS, |s| &mut s.oscillator_method,
            "Tables are free of aliases. Direct runs each paper's own algorithm, and Shape then sets the depth of its distortion.");
    }

    fn priority_and_timbre(&mut self) {
        self.group = "Voices";
        self.menu("Note Priority", &menu::PRIORITIES, |s| &mut s.note_priority,
            "Which of the held keys sounds in Mono and Legato.");
        self.group = "Oscillator";
        self.percent("Timbre Mod", |s| &mut s.timbre_percent,
            "Lets FM's modulator move Fold Gain at audio rate, as on the Buchla 259. It follows FM Ratio, and works with FM Amount at 0.");
    }

    fn lfo(&mut self) {
        self.group = "LFO";
        self.menu("LFO Shape", &menu::LFO_SHAPES, |s| &mut s.lfo.shape,
            "The LFO's waveform. Random holds a new value for each cycle.");
        self.number("LFO Rate", range::LFO_HZ, Unit::Hertz, |s| &mut s.lfo.rate_hz,
            "The LFO's speed while LFO Sync is off.");
        self.switch("LFO Sync", |s| &mut s.lfo.sync,
            "Locks the LFO to the song's tempo and position.");
        self.menu("LFO Division", &menu::DIVISIONS, |s| &mut s.lfo.division,
            "The length of a cycle while LFO Sync is on.");
    }

    fn routes(&mut self, product: Product) {
        self.group = "Modulation";
        let (sources, targets) = match product {
            Product::Instrument => (&*menu::INSTRUMENT_SOURCES, &*menu::INSTRUMENT_TARGETS),
            Product::Effect => (&*menu::EFFECT_SOURCES, &*menu::EFFECT_TARGETS),
        };
        for route in 0..product.defaults().routes.len() {
            let name = |part| format!("Mod {} {part}", route + 1);
            self.menu(&name("Source"), sources, move |s| &mut s.routes[route].source,
                "What drives this route.");
            self.menu(&name("Target"), targets, move |s| &mut s.routes[route].target,
                "What this route moves.");
            self.number(&name("Amount"), range::AMOUNT_PERCENT, Unit::Percent, move |s| &mut s.routes[route].amount_percent,
                "How far, and which way, the source moves the target.");
        }
    }
}
