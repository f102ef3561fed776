//! Everything a user can set, in the units shown, with each default.

pub mod choice;
pub mod range;
pub mod route;
pub mod source;
pub mod target;

use choice::{
    Antialiasing, Division, Engine, Gate, LfoShape, LfoWave, NotePriority, Oscillator,
    OscillatorMethod, Oversampling, Source, StereoMode, SubOctave, Target, VoiceMode,
};
use route::{ModRoute, Route, RouteExtension};
use source::ModSource;
use target::ModTarget;

/// The settings of either plugin. Every number must lie in its range: see [`crate::range`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub mode: Mode,
    pub fold_gain: f64,
    pub offset_volts: f64,
    pub load_kohms: f64,
    pub tone_hz: f64,
    pub output_db: f64,
    /// The time in which a knob covers nine tenths of a step.
    pub smoothing_ms: f64,
    pub lfo: LfoSettings,
    pub lfo_2: ModLfo,
    /// Mod 1 to 6, what extends them, and Mod 7 to 12. See [`Settings::mod_routes`].
    pub routes: [Route; 6],
    pub route_extensions: [RouteExtension; 6],
    pub later_routes: [ModRoute; 6],

    // The effect alone.
    pub input_db: f64,
    pub mix_percent: f64,
    pub follower_attack_ms: f64,
    pub follower_release_ms: f64,
    pub bypass: bool,
    pub level_tracking_percent: f64,
    /// Zero is off.
    pub low_bypass_hz: f64,
    /// Zero is off.
    pub keep_lows_hz: f64,
    pub stereo_mode: StereoMode,
    /// How far the right channel's LFOs run behind the left's.
    pub stereo_phase_degrees: f64,

    // The instrument alone.
    pub oscillator_method: OscillatorMethod,
    pub shape_percent: f64,
    pub tune_semitones: f64,
    pub fine_cents: f64,
    pub fm_percent: f64,
    pub fm_ratio: f64,
    /// How far FM's modulator moves Fold Gain.
    pub timbre_percent: f64,
    pub sub_percent: f64,
    pub sub_octave: SubOctave,
    pub noise_percent: f64,
    /// These two are the low-pass gate's.
    pub gate_ring_percent: f64,
    pub gate_resonance_percent: f64,
    pub amp_envelope: Adsr,
    pub mod_envelope: Adsr,
    /// While the key is down, the mod envelope attacks again as its decay ends.
    pub env_loop: bool,
    pub velocity_percent: f64,
    pub voice_mode: VoiceMode,
    pub note_priority: NotePriority,
    pub glide_seconds: f64,
    pub bend_semitones: f64,
    pub mpe: bool,
    /// Whether the plugin follows an MTS-ESP master. It then calls `Instrument::retune`.
    pub mts_esp: bool,
    pub spread_percent: f64,
    /// The unison voices of each note: a whole number.
    pub unison: f64,
    pub unison_detune_cents: f64,
    pub lfo_retrigger: bool,
    pub lfo_2_retrigger: bool,
    pub midi_volume: bool,
    /// A whole number.
    pub mod_wheel_cc: f64,
}

/// The switches on the signal path. Changing any of them crossfades to a second path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mode {
    pub oscillator: Oscillator,
    pub engine: Engine,
    pub saturation: bool,
    pub antialiasing: Antialiasing,
    pub oversampling: Oversampling,
    pub dc_filter: bool,
    pub auto_gain: bool,
    pub tone_filter: bool,
    pub gate: Gate,
}

impl Mode {
    #[inline(always)]
    pub(crate) fn is_levelled(&self) -> bool {
        self.auto_gain || self.dc_filter
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LfoSettings {
    pub rate_hz: f64,
    pub sync: bool,
    pub division: Division,
    pub shape: LfoShape,
}

/// [`LfoSettings`] with any waveform.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ModLfo {
    pub rate_hz: f64,
    pub sync: bool,
    pub division: Division,
    pub shape: LfoWave,
}

impl From<LfoSettings> for ModLfo {
    fn from(LfoSettings { rate_hz, sync, division, shape }: LfoSettings) -> Self {
        Self { rate_hz, sync, division, shape: shape.into() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Adsr {
    pub attack_ms: f64,
    pub decay_ms: f64,
    pub sustain_percent: f64,
    pub release_ms: f64,
}

impl Settings {
    /// The instrument's defaults.
    pub const INSTRUMENT: Self = Self {
        mode: Mode {
            oscillator: Oscillator::MoogPd,
            engine: Engine::Lockhart,
            saturation: true,
            antialiasing: Antialiasing::Precise,
            oversampling: Oversampling::X4,
            dc_filter: true,
            auto_gain: true,
            tone_filter: false,
            gate: Gate::Vca,
        },
        fold_gain: 4.0,
        offset_volts: 0.0,
        load_kohms: 7.5,
        // The Buchla 259's output filter: 1.2 MΩ and 100 pF.
        tone_hz: 1326.0,
        output_db: 0.0,
        smoothing_ms: 16.0,
        lfo: LfoSettings {
            rate_hz: 1.0,
            sync: false,
            division: Division::Quarter,
            shape: LfoShape::Sine,
        },
        lfo_2: ModLfo {
            rate_hz: 1.0,
            sync: false,
            division: Division::Quarter,
            shape: LfoWave::Sine,
        },
        routes: [
            Route::new(Source::Envelope, Target::FoldGain, 25.0),
            Route::new(Source::ModWheel, Target::FoldGain, 40.0),
            Route::new(Source::Lfo, Target::DcOffset, 0.0),
            Route::new(Source::Velocity, Target::FoldGain, 0.0),
            Route::new(Source::Pressure, Target::FoldGain, 0.0),
            Route::new(Source::Slide, Target::DcOffset, 0.0),
        ],
        route_extensions: [RouteExtension::NONE; 6],
        later_routes: [ModRoute::new(ModSource::Lfo2, ModTarget::FoldGain, 0.0); 6],
        input_db: 0.0,
        mix_percent: 100.0,
        follower_attack_ms: 5.0,
        follower_release_ms: 150.0,
        bypass: false,
        level_tracking_percent: 0.0,
        low_bypass_hz: 0.0,
        keep_lows_hz: 0.0,
        stereo_mode: StereoMode::LeftRight,
        stereo_phase_degrees: 0.0,
        oscillator_method: OscillatorMethod::Tables,
        shape_percent: 100.0,
        tune_semitones: 0.0,
        fine_cents: 0.0,
        fm_percent: 0.0,
        fm_ratio: 2.0,
        timbre_percent: 0.0,
        sub_percent: 0.0,
        sub_octave: SubOctave::Below,
        noise_percent: 0.0,
        gate_ring_percent: 100.0,
        gate_resonance_percent: 0.0,
        amp_envelope: Adsr {
            attack_ms: 4.0,
            decay_ms: 900.0,
            sustain_percent: 70.0,
            release_ms: 250.0,
        },
        mod_envelope: Adsr {
            attack_ms: 2.0,
            decay_ms: 600.0,
            sustain_percent: 0.0,
            release_ms: 300.0,
        },
        env_loop: false,
        velocity_percent: 50.0,
        voice_mode: VoiceMode::Poly,
        note_priority: NotePriority::Last,
        glide_seconds: 0.0,
        bend_semitones: 2.0,
        mpe: false,
        mts_esp: true,
        spread_percent: 0.0,
        unison: 1.0,
        unison_detune_cents: 15.0,
        lfo_retrigger: false,
        lfo_2_retrigger: false,
        midi_volume: false,
        mod_wheel_cc: 1.0,
    };

    /// The effect's defaults.
    pub const EFFECT: Self = Self {
        routes: [
            Route::new(Source::Follower, Target::FoldGain, 0.0),
            Route::new(Source::Lfo, Target::FoldGain, 0.0),
            Route::new(Source::Lfo, Target::DcOffset, 0.0),
            Route::new(Source::Follower, Target::DcOffset, 0.0),
            Route::new(Source::Lfo, Target::Tone, 0.0),
            Route::new(Source::Follower, Target::Mix, 0.0),
        ],
        ..Self::INSTRUMENT
    };
}
