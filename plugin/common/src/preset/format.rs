//! Between a preset and its TOML.

use std::collections::HashSet;

use westfold_dsp::Settings;

use super::error::Cause;
use super::lines::{self, Line};
use super::{BYPASS, Preset, is_sound, parameters, sound_over};
use crate::Product;
use crate::parameter::{Kind, Parameter};
use crate::text::quoted;

/// Raise it with any new key or choice, so that older versions can say why they fail.
const FORMAT: i64 = 4;

/// The keys that describe a preset. It is named by its file, whatever `name` says.
const METADATA: [&str; 7] =
    ["name", "category", "description", "author", "comment", "notes", "tags"];
/// The other keys that set no parameter.
const RESERVED: [&str; 3] = ["format", "plugin", BYPASS];

/// `replaced` is the text of the file that this one replaces, if any. Its metadata is kept.
pub fn write(product: Product, settings: &Settings, replaced: Option<&str>) -> String {
    let mut text = format!("format = {FORMAT}\nplugin = \"{}\"\n", product.name());
    text += &replaced.map(metadata).unwrap_or_default();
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

/// As valid TOML. It takes what it can from a file that would not load.
fn metadata(text: &str) -> String {
    let (mut kept, mut keys) = (String::new(), HashSet::new());
    for line in lines::split(text).into_iter().flatten() {
        let key = plain(&line.key);
        if !METADATA.contains(&key.as_str()) {
            continue;
        }
        let pair = format!("{key} = {}", line.toml);
        // TOML allows a key only once, so a repeat becomes a comment.
        kept += &match keys.insert(key) {
            true => format!("{pair}\n"),
            false => format!("# {}\n", pair.replace('\n', "\n# ")),
        };
    }
    kept
}

pub fn parse(
    product: Product,
    name: &str,
    text: &str,
    playing: &Settings,
) -> Result<Preset, Cause> {
    let lines = lines::split(text).into_iter().collect::<Result<Vec<_>, _>>()?;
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
    for line in &lines {
        check_table(product, line)?;
        let key = plain(&line.key);
        if METADATA.contains(&key.as_str()) || RESERVED.contains(&key.as_str()) {
            continue;
        }
        // Skipping a misspelt key would give the wrong sound without a word.
        let parameter = parameter_named(product, &key)
            .ok_or_else(|| line.fault(&unknown(product, &line.key)))?;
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

fn parameter_named(product: Product, key: &str) -> Option<&'static Parameter> {
    let key = plain(key);
    parameters(product).find(|parameter| plain(&parameter.id) == key)
}

/// Only metadata may be a table.
fn check_table(product: Product, line: &Line) -> Result<(), Cause> {
    if line.members.is_some() && !METADATA.contains(&plain(&line.key).as_str()) {
        let table = quoted(&line.key);
        return Err(
            line.fault(&format!("{table} is a heading or a table, and settings go in neither"))
        );
    }
    check_members(product, line)
}

/// A heading captures every key below it, even one that was meant to set a parameter.
fn check_members(product: Product, line: &Line) -> Result<(), Cause> {
    for member in line.members.iter().flatten() {
        if let Some(parameter) = parameter_named(product, &member.key) {
            let table = quoted(&line.key);
            return Err(
                member.fault(&format!("{} is inside {table}; move it above", parameter.name))
            );
        }
        check_members(product, member)?;
    }
    Ok(())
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
                let read = parse(product, "", &write(product, &settings, None), &settings);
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

    #[test]
    fn valid_toml_is_read_in_any_layout() {
        for text in [
            "tags = [\n  'a = b', # first\n  \"]\",\n]\nmix = 16",
            "notes = \"\"\"\nan escaped \\\"\"\"\nmix = 3\n\"\"\"\nmix = 0x10",
            "\"m\\u0069x\" = \"\"\"\n1\\\n  6 %\"\"\"",
            "author.name = 'Me'\nauthor.since = 2020-01-02\n'mix' = 1_6.0",
            "mix = 16\n[author]\nname = 'Me'\n[[notes]]\ntext = 'a'",
        ] {
            assert!(text.parse::<toml::Table>().is_ok(), "{text}");
            assert_eq!(effect(text), effect("mix = 16"), "{text}");
        }
    }

    #[test]
    fn replacing_a_file_keeps_its_metadata_as_valid_toml() {
        let tables = "tags = [\n'a', # b\n]\n[author]\n'full name' = 'Me'\nweb.site = 'x'\n[[notes]]\nn = 1\n[[notes]]\nn = 2";
        for (replaced, wanted) in [
            (tables, tables),
            ("format = 1\nmix = 3\nbypass = true\ncategory = 'Bass'", "category = 'Bass'"),
            (
                "Author: “Me”\nnotes = C# \\ \"x\"\nnotes = 2",
                "author = 'Me'\nnotes = 'C# \\ \"x\"'",
            ),
            ("broken\nmisspelt = 1\ntags = [\n'a',\n]", "tags = ['a']"),
        ] {
            let fresh = write(Product::Effect, &Settings::EFFECT, None);
            let mut whole: toml::Table = fresh.parse().unwrap();
            whole.extend(wanted.parse::<toml::Table>().unwrap());
            let written = write(Product::Effect, &Settings::EFFECT, Some(replaced));
            assert_eq!(written.parse::<toml::Table>().unwrap(), whole, "{replaced}");
            assert_eq!(effect(&written), Settings::EFFECT);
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
        assert!(!write(Product::Effect, &Settings::EFFECT, None).contains("\nbypass"));
        assert!(!effect("bypass = true").bypass);
    }

    #[test]
    fn what_is_the_players_is_not_written_and_changes_only_when_named() {
        let (product, plain) = (Product::Instrument, Settings::INSTRUMENT);
        let playing = Settings { mpe: true, midi_volume: true, mod_wheel_cc: 2.0, ..plain };
        assert_eq!(write(product, &playing, None), write(product, &plain, None));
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
                write(Product::Effect, &Settings { low_bypass_hz, ..Settings::EFFECT }, None)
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
            ("tags = [\n'a',\n]\nmix = 'x'\ndc_offset = 'y'", "on line 4, for Mix"),
            ("tags = [\n'a',\n]\nmix = 1\nmix = 2", "on line 5, Mix is set again after line 4"),
            ("[author]\nname = 'Me'\nmix = 5", "on line 3, Mix is inside \"author\""),
            ("[[notes]]\n[[notes]]\nmix = 5", "on line 3, Mix is inside \"notes\""),
            ("notes = '''a\nengine = 'Serge'", "has no closing quotes"),
            ("notes = [a\nmix = 5\ntags = ['b']", "on line 1, \"[a\" starts a list"),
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
