//! Between a preset and its TOML.

use westfold_dsp::Settings;

use super::error::Cause;
use super::lines::{self, Line};
use super::{BYPASS, Preset, is_sound, parameters, sound_over};
use crate::Product;
use crate::parameter::Kind;
use crate::text::quoted;

/// Raise it with any new key or choice, so that older versions can say why they fail.
const FORMAT: i64 = 4;

/// The keys that set no parameter. A preset is named by its file, whatever `name` says.
const NOT_SOUND: [&str; 10] = [
    "format",
    "plugin",
    "category",
    "description",
    "name",
    "author",
    "comment",
    "notes",
    "tags",
    BYPASS,
];

pub fn write(product: Product, settings: &Settings) -> String {
    let mut text = format!("format = {FORMAT}\nplugin = \"{}\"\n", product.name());
    let mut group = "";
    for parameter in parameters(product).filter(|parameter| is_sound(parameter)) {
        if std::mem::replace(&mut group, parameter.group) != group {
            text += &format!("\n# {group}\n");
        }
        let value = parameter.value_at(parameter.position(settings));
        let value = match &parameter.kind {
            Kind::Number { range, unit } if range.has_off() && value == 0.0 => {
                format!("\"Off\" # or {}", unit.symbol())
            }
            Kind::Number { range, .. } if range.is_stepped() => value.to_string(),
            Kind::Number { range, .. } if range.is_angle() => format!("{value} # degrees"),
            Kind::Number { unit, .. } => format!("{value} # {}", unit.symbol()),
            Kind::Switch => (value == 1.0).to_string(),
            menu => format!("\"{}\"", menu.text(value)),
        };
        text += &format!("{} = {value}\n", parameter.id);
    }
    text
}

pub fn parse(
    product: Product,
    name: &str,
    text: &str,
    playing: &Settings,
) -> Result<Preset, Cause> {
    let lines = lines::split(text)?;
    if lines.is_empty() {
        return Err(Cause::Empty);
    }
    // These two come first, as they may explain any other fault.
    let find = |key: &str| lines.iter().find(|line| plain(&line.key) == key);
    find("format").map_or(Ok(()), check_format)?;
    find("plugin").map_or(Ok(()), |line| check_plugin(product, line))?;

    let note = |key| find(key).map(|line| line.value.clone()).unwrap_or_default();
    let mut preset = Preset {
        name: name.to_owned(),
        category: note("category"),
        description: note("description"),
        settings: sound_over(product, &product.defaults(), playing),
    };
    for line in lines.iter().filter(|line| !NOT_SOUND.contains(&plain(&line.key).as_str())) {
        // Skipping a misspelt key would give the wrong sound without a word.
        let key = plain(&line.key);
        let parameter = parameters(product).find(|parameter| plain(&parameter.id) == key);
        let parameter = parameter.ok_or_else(|| line.fault(&unknown(product, &line.key)))?;
        if let Some(first) = find(&key).filter(|first| first.number != line.number) {
            return Err(
                line.fault(&format!("{} is set again after line {}", parameter.name, first.number))
            );
        }
        let position = match (parameter.read(&line.value), &parameter.kind, line.toml_number) {
            (Ok(position), ..) => position,
            (_, Kind::Number { range, .. }, Some(number)) if !number.is_nan() => {
                range.position(number)
            }
            (Err(why), ..) if line.value.is_empty() => return Err(line.fault(&why)),
            (Err(why), ..) => return Err(line.fault(&format!("for {}, {why}", parameter.name))),
        };
        parameter.set_position(&mut preset.settings, position);
    }
    Ok(preset)
}

/// A key or a name without its letter case, spaces and hyphens.
fn plain(key: &str) -> String {
    key.to_lowercase().replace([' ', '\t', '-', '_'], "")
}

fn unknown(product: Product, key: &str) -> String {
    let message = format!("{} has no control named {}", product.name(), quoted(key));
    let likeness = |id: &&String| {
        strsim::normalized_damerau_levenshtein(
            &plain(id),
            &plain(&key[..key.floor_char_boundary(64)]),
        )
    };
    let ids = parameters(product).map(|parameter| &parameter.id).filter(|id| likeness(id) > 0.7);
    match ids.max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(id) => format!("{message}; the nearest is {id}"),
        None => message,
    }
}

fn check_format(line: &Line) -> Result<(), Cause> {
    let number =
        line.toml_number.or(line.value.parse().ok()).filter(|number| number.fract() == 0.0);
    match number.map(|number| number as i64) {
        Some(1..=FORMAT) => Ok(()),
        Some(newer) if newer > FORMAT => Err(Cause::Newer(newer)),
        _ => Err(line.fault(&format!("{} is not a version number", quoted(&line.value)))),
    }
}

fn check_plugin(product: Product, line: &Line) -> Result<(), Cause> {
    match Product::ALL.into_iter().find(|product| plain(product.name()) == plain(&line.value)) {
        Some(named) if named == product => Ok(()),
        Some(other) => Err(Cause::OtherPlugin(other)),
        None => Err(line.fault(&format!("{} is not {}", quoted(&line.value), product.name()))),
    }
}

#[cfg(test)]
mod tests {
    use westfold_dsp::Engine;

    use super::*;

    fn effect(text: &str) -> Settings {
        parse(Product::Effect, "", text, &Settings::EFFECT).unwrap().settings
    }

    #[test]
    fn every_setting_survives_writing_and_reading() {
        for product in Product::ALL {
            for step in 0..40 {
                let mut settings = product.defaults();
                for (index, parameter) in parameters(product).enumerate() {
                    let position = ((step + 7 * index) % 40) as f64 / 39.0;
                    parameter.set_position(&mut settings, position);
                }
                let read = parse(product, "", &write(product, &settings), &settings);
                assert_eq!(read.unwrap().settings, settings);
            }
        }
    }

    #[test]
    fn spelling_is_free_and_missing_keys_are_defaults() {
        let mut wanted = Settings::EFFECT;
        (wanted.mode.engine, wanted.mode.saturation) = (Engine::Buchla, false);
        (wanted.fold_gain, wanted.tone_hz) = (7.5, 1500.0);
        for text in [
            "format = 1\nengine = 'Buchla 259'\nsaturation = false\nfold_gain = 7.5\ntone = 1500",
            "ENGINE = 'BUCHLA-259'\nSaturation = 'off'\n'Fold Gain' = '7,5'\nTone = '1.5 kHz'",
            "Plugin = 'westfold fx'\nengine = ' buchla 259'\nsaturation = 0\nfold-gain = 75e-1\ntone = 1500.0",
        ] {
            assert_eq!(effect(text), wanted, "{text}");
        }
    }

    #[test]
    fn what_people_type_in_place_of_toml_is_read() {
        let tidy = "engine = 'Buchla 259'\ntone = 1500\noversampling = '8x'\ntone_filter = true\ndc_offset = 0.5\nload = 7.5";
        for text in [
            "engine = Buchla\ntone = 1.5 kHz\noversampling = 8\ntone_filter = True\ndc_offset = .5\nload = 7,5",
            "name = Bob's “best”\nauthor: me\nEngine: “Buchla”\nTone: 1,500 Hz # bright\n// Quality\nOversampling: ‘8x’,\nTone Filter: yes\nDCOffset: +0,5 V;\nLoad: 7500",
            "description = \"\"\"\nTwo = lines\n\"\"\"\nengine = \"Buchla\" # x\ntone = 1_500\noversampling = x8\ntone_filter = 1\ndc_offset = 5e-1\nload = 7.500",
        ] {
            assert_eq!(effect(text), effect(tidy), "{text}");
        }
    }

    /// In quadratic time this would not end.
    #[test]
    fn a_line_of_a_million_quotes_is_read() {
        let text = format!("description = {}", "“".repeat(1_000_000));
        let preset = parse(Product::Effect, "", &text, &Settings::EFFECT).unwrap();
        assert_eq!(preset.description.chars().count(), 999_998);
    }

    #[test]
    fn numbers_out_of_range_are_clamped() {
        let got = effect("fold_gain = 1e39\nload = -3\ndc_offset = -inf\nmix = '250 %'");
        let got = (got.fold_gain, got.load_kohms, got.offset_volts, got.mix_percent);
        assert_eq!(got, (15.0, 1.0, -5.0, 100.0));
    }

    #[test]
    fn bypass_is_neither_written_nor_read() {
        assert!(!write(Product::Effect, &Settings::EFFECT).contains("\nbypass"));
        assert!(!effect("bypass = true").bypass);
    }

    #[test]
    fn what_is_the_players_is_not_written_and_changes_only_when_named() {
        let (product, plain) = (Product::Instrument, Settings::INSTRUMENT);
        let playing = Settings { mpe: true, midi_volume: true, mod_wheel_cc: 2.0, ..plain };
        assert_eq!(write(product, &playing), write(product, &plain));
        let over =
            |text| parse(product, "", text, &Settings { unison: 5.0, ..playing }).unwrap().settings;
        assert_eq!(over("format = 1"), playing);
        assert_eq!(over("mpe = false"), Settings { mpe: false, ..playing });
        assert_eq!(over("mod_wheel_cc = 11"), Settings { mod_wheel_cc: 11.0, ..playing });
    }

    #[test]
    fn low_bypass_is_off_or_in_hertz() {
        for (text, hz) in [
            ("'Off'", 0.0),
            ("'off'", 0.0),
            ("0", 0.0),
            ("-5", 0.0),
            ("5", 20.0),
            ("120", 120.0),
            ("'0.2 kHz'", 200.0),
            ("5000", 1000.0),
        ] {
            assert_eq!(effect(&format!("low_bypass = {text}")).low_bypass_hz, hz, "{text}");
        }
        for (low_bypass_hz, line) in
            [(0.0, "low_bypass = \"Off\""), (120.0, "low_bypass = 120 # Hz")]
        {
            assert!(
                write(Product::Effect, &Settings { low_bypass_hz, ..Settings::EFFECT })
                    .contains(line)
            );
        }
    }

    #[test]
    fn a_fault_is_named() {
        for (text, words) in [
            ("# nothing\n", "empty"),
            ("format = 1\nengine = \"Ser", "on line 2, \"\"Ser\" has no closing quote"),
            ("engine = 'Serge' 'Buchla'x", "goes on after its closing quote"),
            ("\n\nfold_gain 6", "on line 3, \"fold_gain 6\" has no = between"),
            ("[folder]", "is a heading"),
            ("format = 99\nnew_knob = 1", "newer"),
            ("format = 'one'", "not a version number"),
            ("plugin = 'Westfold'\nshape = 1", "a preset for Westfold"),
            ("plugin = 'Other'", "not Westfold FX"),
            ("engine = 'Moog'", "on line 1, for Engine, \"Moog\" is not one of Lockhart, Serge"),
            ("mod_1_source = 'Velocity'", "not one of LFO, Follower"),
            ("fold_gain = nan", "\"nan\" is not a number"),
            ("fold_gain = [1]", "not a number"),
            ("mix = # later", "on line 1, Mix has no value"),
            ("tone = '3 V'", "not a number in Hz"),
            ("dc_offset = 1,250 mV", "could mean 0.00125 or 1.25 V"),
            ("low_bypass = 'On'", "not Off or a number in Hz"),
            ("auto_gain = 2", "not On or Off"),
            ("fold_gian = 1", "no control named \"fold_gian\"; the nearest is fold_gain"),
            ("mix = 1\nMix = 2", "on line 2, Mix is set again after line 1"),
        ] {
            let message =
                parse(Product::Effect, "", text, &Settings::EFFECT).unwrap_err().to_string();
            assert!(message.contains(words), "{text}: {message}");
        }
    }
}
