//! Between a preset and its TOML.

use std::collections::BTreeMap;

use toml::{Table, Value};
use westfold_dsp::Settings;

use super::error::Cause;
use super::{BYPASS, Preset, is_sound, parameters, sound_over};
use crate::Product;
use crate::parameter::{Kind, Parameter};
use crate::text::quoted;

/// Raise it with any new key or choice, so that older versions can say why they fail.
const FORMAT: i64 = 2;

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
    let mut table = table(text)?;
    let mut take = |key| table.remove(key).map(|value| plain(&value));
    take("format").map_or(Ok(()), |format| check_format(&format))?;
    take("plugin").map_or(Ok(()), |plugin| check_plugin(product, &plugin))?;
    take(BYPASS);
    let mut preset = Preset {
        name: name.to_owned(),
        category: take("category").unwrap_or_default(),
        description: take("description").unwrap_or_default(),
        settings: sound_over(product, &product.defaults(), playing),
    };
    for (key, value) in &table {
        // Skipping a misspelt key would give the wrong sound without a word.
        let parameter = parameters(product).find(|parameter| parameter.id == *key);
        let parameter = parameter
            .ok_or_else(|| Cause::Invalid(format!("{} has no {}", product.name(), quoted(key))))?;
        parameter.set_position(&mut preset.settings, position(parameter, value)?);
    }
    Ok(preset)
}

/// The keys come out spelled as ids are.
fn table(text: &str) -> Result<BTreeMap<String, Value>, Cause> {
    let parsed: Table = text.parse().map_err(|error| syntax(text, &error))?;
    let mut table = BTreeMap::new();
    for (key, value) in parsed {
        let id = key.trim().to_lowercase().replace([' ', '-'], "_");
        if table.insert(id, value).is_some() {
            return Err(Cause::Invalid(format!("{} is set twice", quoted(&key))));
        }
    }
    if table.is_empty() {
        return Err(Cause::Empty);
    }
    Ok(table)
}

fn syntax(text: &str, error: &toml::de::Error) -> Cause {
    let before = text.bytes().take(error.span().map_or(0, |span| span.start));
    let index = before.filter(|&byte| byte == b'\n').count();
    let line = quoted(text.lines().nth(index).unwrap_or_default().trim());
    Cause::Invalid(format!("line {}, {line}: {}", index + 1, error.message()))
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.trim().to_owned(),
        Value::Integer(number) => number.to_string(),
        Value::Float(number) => number.to_string(),
        Value::Boolean(on) => on.to_string(),
        other => format!("<{}>", other.type_str()),
    }
}

fn check_format(format: &str) -> Result<(), Cause> {
    match format.parse() {
        Ok(1..=FORMAT) => Ok(()),
        Ok(newer) if newer > FORMAT => Err(Cause::Newer(newer)),
        _ => Err(wrong("format", format, "a version number")),
    }
}

fn check_plugin(product: Product, plugin: &str) -> Result<(), Cause> {
    let is_named = |product: &Product| product.name().eq_ignore_ascii_case(plugin);
    match Product::ALL.into_iter().find(is_named) {
        Some(named) if named == product => Ok(()),
        Some(other) => Err(Cause::OtherPlugin(other)),
        None => Err(wrong("plugin", plugin, product.name())),
    }
}

fn position(parameter: &Parameter, value: &Value) -> Result<f64, Cause> {
    let position = match (&parameter.kind, value) {
        (Kind::Number { range, .. }, &Value::Integer(value)) => Some(range.position(value as f64)),
        (Kind::Number { range, .. }, &Value::Float(value)) => Some(range.position(value)),
        _ => parameter.parse(&plain(value)),
    };
    position.filter(|at| !at.is_nan()).ok_or_else(|| {
        let wanted = match &parameter.kind {
            Kind::Number { range, unit } if range.has_off() => {
                format!("Off or a number ({})", unit.symbol())
            }
            Kind::Number { range, .. } if range.is_stepped() => "a whole number".to_owned(),
            Kind::Number { unit, .. } => format!("a number ({})", unit.symbol()),
            Kind::Switch => "true or false".to_owned(),
            Kind::Menu(menu) if menu.names.len() > 9 => "one of its menu's choices".to_owned(),
            Kind::Menu(menu) => format!("one of {}", menu.names.join(", ")),
        };
        wrong(&parameter.id, &plain(value), &wanted)
    })
}

fn wrong(key: &str, value: &str, wanted: &str) -> Cause {
    Cause::Invalid(format!("{key} is {}, not {wanted}", quoted(value)))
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
            ("format = 1\nengine = \"Ser", "line 2"),
            ("format = 99\nnew_knob = 1", "newer"),
            ("format = 'one'", "not a version number"),
            ("plugin = 'Westfold'\nshape = 1", "a preset for Westfold"),
            ("plugin = 'Other'", "not Westfold FX"),
            ("engine = 'Moog'", "not one of Lockhart, Serge"),
            ("mod_1_source = 'Velocity'", "not one of LFO, Follower"),
            ("fold_gain = nan", "fold_gain is \"NaN\""),
            ("fold_gain = [1]", "not a number"),
            ("tone = '3 V'", "not a number (Hz)"),
            ("low_bypass = 'On'", "not Off or a number (Hz)"),
            ("auto_gain = 2", "not true or false"),
            ("fold_gian = 1", "has no \"fold_gian\""),
            ("mix = 1\nMix = 2", "set twice"),
        ] {
            let message =
                parse(Product::Effect, "", text, &Settings::EFFECT).unwrap_err().to_string();
            assert!(message.contains(words), "{text}: {message}");
        }
    }
}
