//! Lists of named alternatives, as hosts show them and sessions store them.

/// One of a fixed list. The ids and their order are frozen: hosts record automation by position.
pub trait Choice: Copy + Eq + Send + Sync + 'static {
    const ALL: &'static [Self];

    /// The stable key under which a session stores this choice.
    fn id(self) -> &'static str;

    /// The words that a user sees.
    fn name(self) -> &'static str;
}

macro_rules! choices {
    ($(#[$doc:meta])* $list:ident { $($variant:ident = $id:literal, $name:literal;)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $list {
            $($variant),+
        }

        impl $crate::Choice for $list {
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn id(self) -> &'static str {
                match self {
                    $(Self::$variant => $id),+
                }
            }

            fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),+
                }
            }
        }
    };
}

choices! {
    /// The folding circuit.
    Engine {
        Lockhart = "lockhart", "Lockhart";
        Serge = "serge", "Serge";
        Buchla = "buchla-259", "Buchla 259";
    }
}

choices! {
    /// How the folder keeps its harmonics from aliasing.
    Antialiasing {
        Off = "off", "Off";
        Classic = "classic", "Classic";
        Precise = "precise", "Precise";
    }
}

choices! {
    /// The folder's rate, as a multiple of the host's.
    Oversampling {
        X1 = "1x", "1x";
        X2 = "2x", "2x";
        X4 = "4x", "4x";
        X8 = "8x", "8x";
        X16 = "16x", "16x";
    }
}

impl Oversampling {
    pub fn factor(self) -> usize {
        1 << self as usize
    }
}

choices! {
    /// The two signals that the effect folds.
    StereoMode {
        LeftRight = "left-right", "Left/Right";
        MidSide = "mid-side", "Mid/Side";
    }
}

choices! {
    /// The waveform that a voice feeds to its folder.
    Oscillator {
        Sine = "sine", "Sine";
        MoogPd = "moog-pd", "Moog PD";
        MoogBlep = "moog-blep", "Moog BLEP";
        MoogBlit = "moog-blit", "Moog BLIT";
        MoogDpw2 = "moog-dpw2", "Moog DPW2";
        MoogDpw4 = "moog-dpw4", "Moog DPW4";
        MoogAdditive = "moog-additive", "Moog Additive";
        MoogQuarterSine = "moog-quarter-sine", "Moog Quarter Sine";
        ArcsineTriangle = "arcsine-triangle", "Arcsine Triangle";
        TanhSquare = "tanh-square", "Tanh Square";
        TanhSaw = "tanh-saw", "Tanh Saw";
        ModFmPulse = "modfm-pulse", "ModFM Pulse";
        ModFmSaw = "modfm-saw", "ModFM Saw";
        ModFmSquare = "modfm-square", "ModFM Square";
        ModFmTriangle = "modfm-triangle", "ModFM Triangle";
        PdSaw = "pd-saw", "PD Saw";
        PdSquare = "pd-square", "PD Square";
        PowerPhase = "power-phase", "Power Phase";
        AllpassSaw = "allpass-saw", "Allpass Saw";
        AllpassSquare = "allpass-square", "Allpass Square";
        AllpassTriangle = "allpass-triangle", "Allpass Triangle";
    }
}

choices! {
    /// Whether an oscillator plays from band-limited tables, or runs its published algorithm.
    OscillatorMethod {
        Tables = "tables", "Tables";
        Direct = "direct", "Direct";
    }
}

choices! {
    /// The pitch of the sub-oscillator, against the note's.
    #[non_exhaustive]
    SubOctave {
        Below = "below", "Below";
        Same = "same", "Same";
    }
}

choices! {
    /// What the amplitude envelope opens.
    Gate {
        Vca = "vca", "VCA";
        LowPass = "low-pass-gate", "Low-pass Gate";
    }
}

choices! {
    /// How keys share the voices. Mono restarts the envelopes on every note and Legato does not.
    VoiceMode {
        Poly = "poly", "Poly";
        Mono = "mono", "Mono";
        Legato = "legato", "Legato";
    }
}

choices! {
    /// Which of the held keys sounds in Mono and Legato.
    NotePriority {
        Last = "last", "Last";
        Lowest = "lowest", "Lowest";
        Highest = "highest", "Highest";
    }
}

choices! {
    /// The waveforms of LFO 2: those of [`LfoShape`], and a smooth random curve.
    #[non_exhaustive]
    LfoWave {
        Sine = "sine", "Sine";
        Triangle = "triangle", "Triangle";
        Saw = "saw", "Saw";
        Square = "square", "Square";
        Random = "random", "Random";
        Drift = "drift", "Drift";
    }
}

impl From<LfoShape> for LfoWave {
    fn from(shape: LfoShape) -> Self {
        match shape {
            LfoShape::Sine => Self::Sine,
            LfoShape::Triangle => Self::Triangle,
            LfoShape::Saw => Self::Saw,
            LfoShape::Square => Self::Square,
            LfoShape::Random => Self::Random,
        }
    }
}

choices! {
    /// The waveforms of the first LFO.
    LfoShape {
        Sine = "sine", "Sine";
        Triangle = "triangle", "Triangle";
        Saw = "saw", "Saw";
        Square = "square", "Square";
        Random = "random", "Random";
    }
}

choices! {
    /// The length of a synced LFO cycle, in whole notes.
    Division {
        Dotted8Bars = "8/1d", "8/1 dotted";
        Straight8Bars = "8/1", "8/1";
        Triplet8Bars = "8/1t", "8/1 triplet";
        Dotted4Bars = "4/1d", "4/1 dotted";
        Straight4Bars = "4/1", "4/1";
        Triplet4Bars = "4/1t", "4/1 triplet";
        Dotted2Bars = "2/1d", "2/1 dotted";
        Straight2Bars = "2/1", "2/1";
        Triplet2Bars = "2/1t", "2/1 triplet";
        DottedWhole = "1/1d", "1/1 dotted";
        Whole = "1/1", "1/1";
        TripletWhole = "1/1t", "1/1 triplet";
        DottedHalf = "1/2d", "1/2 dotted";
        Half = "1/2", "1/2";
        TripletHalf = "1/2t", "1/2 triplet";
        DottedQuarter = "1/4d", "1/4 dotted";
        Quarter = "1/4", "1/4";
        TripletQuarter = "1/4t", "1/4 triplet";
        Dotted8th = "1/8d", "1/8 dotted";
        Straight8th = "1/8", "1/8";
        Triplet8th = "1/8t", "1/8 triplet";
        Dotted16th = "1/16d", "1/16 dotted";
        Straight16th = "1/16", "1/16";
        Triplet16th = "1/16t", "1/16 triplet";
        Dotted32nd = "1/32d", "1/32 dotted";
        Straight32nd = "1/32", "1/32";
        Triplet32nd = "1/32t", "1/32 triplet";
        Dotted64th = "1/64d", "1/64 dotted";
        Straight64th = "1/64", "1/64";
        Triplet64th = "1/64t", "1/64 triplet";
    }
}

impl Division {
    /// The cycle's length in quarter notes.
    pub fn beats(self) -> f64 {
        // The list starts at eight bars, and has each length dotted, straight and as a triplet.
        const EIGHT_BARS: [f64; 3] = [48.0, 32.0, 64.0 / 3.0];
        let halvings = self as usize / 3;
        EIGHT_BARS[self as usize % 3] / f64::from(1 << halvings)
    }
}

choices! {
    /// The sources of the first release. [`ModSource`](crate::ModSource) has them all.
    Source {
        Envelope = "envelope", "Envelope";
        Lfo = "lfo", "LFO";
        Velocity = "velocity", "Velocity";
        Key = "key", "Key";
        ModWheel = "mod-wheel", "Mod Wheel";
        Pressure = "pressure", "Pressure";
        Slide = "slide", "Slide";
        Random = "random", "Random";
        Follower = "follower", "Follower";
    }
}

choices! {
    /// The targets of the first release. [`ModTarget`](crate::ModTarget) has them all.
    Target {
        FoldGain = "fold-gain", "Fold Gain";
        DcOffset = "dc-offset", "DC Offset";
        Load = "load", "Load";
        Tone = "tone", "Tone";
        Shape = "shape", "Shape";
        FmAmount = "fm-amount", "FM Amount";
        Pitch = "pitch", "Pitch";
        Level = "level", "Level";
        Pan = "pan", "Pan";
        Mix = "mix", "Mix";
    }
}
