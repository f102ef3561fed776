//! What the demo records: one take for each WAV file.

const ENGINES: [&str; 3] = ["Lockhart", "Serge", "Buchla 259"];

pub struct Take {
    /// The file's name, without `.wav`.
    pub name: String,
    pub source: Source,
    /// Parameter names and values, as a user would type them.
    pub settings: Vec<(String, String)>,
    pub sweeps: Vec<Sweep>,
}

pub enum Source {
    /// The built-in phrase, played by the instrument.
    Phrase,
    /// The built-in loop, put through the effect.
    Groove,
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

/// Every take, in order. Takes of factory presets belong here too, with no sweeps.
pub fn all() -> Vec<Take> {
    ENGINES
        .map(phrase_through)
        .into_iter()
        .chain(ENGINES.map(groove_through))
        .collect()
}

/// A sine goes in, so every overtone that is heard comes from the circuit.
fn phrase_through(engine: &str) -> Take {
    Take {
        name: file_name("instrument", engine),
        source: Source::Phrase,
        settings: owned(&[
            ("Engine", engine),
            ("Oscillator", "Sine"),
            ("Attack", "2 ms"),
            ("Decay", "400 ms"),
            ("Sustain", "45"),
            ("Release", "350 ms"),
            ("Spread", "50"),
            // Less of the envelope on Fold Gain than by default, so that the sweep stands out.
            ("Mod 1 Amount", "6"),
        ]),
        sweeps: vec![
            Sweep {
                param: "Fold Gain",
                points: &[
                    (0.0, 0.3),
                    (7.0, 8.0),
                    (8.0, 3.0),
                    (13.0, 10.0),
                    (16.0, 1.0),
                ],
            },
            Sweep {
                param: "DC Offset",
                points: &[(8.0, 0.0), (11.0, 2.5), (14.0, -2.0), (16.0, 0.0)],
            },
        ],
    }
}

fn groove_through(engine: &str) -> Take {
    Take {
        name: file_name("loop", engine),
        source: Source::Groove,
        settings: owned(&[("Engine", engine)]),
        sweeps: vec![
            Sweep {
                param: "Fold Gain",
                points: &[(2.0, 0.5), (8.0, 12.0), (12.0, 7.0), (16.0, 15.0)],
            },
            Sweep {
                param: "DC Offset",
                points: &[(8.0, 0.0), (12.0, 2.0), (16.0, -1.0)],
            },
        ],
    }
}

fn file_name(prefix: &str, title: &str) -> String {
    format!("{prefix}-{}", title.to_lowercase().replace(' ', "-"))
}

fn owned(settings: &[(&str, &str)]) -> Vec<(String, String)> {
    settings
        .iter()
        .map(|&(name, text)| (name.into(), text.into()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::Sweep;

    #[test]
    fn a_sweep_joins_its_points_and_holds_its_ends() {
        let sweep = Sweep {
            param: "",
            points: &[(2.0, 1.0), (4.0, 5.0)],
        };
        assert_eq!(
            [0.0, 2.0, 3.0, 9.0].map(|beat| sweep.value_at(beat)),
            [1.0, 1.0, 3.0, 5.0]
        );
    }
}
