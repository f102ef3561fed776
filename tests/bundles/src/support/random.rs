//! Seeded random settings, events and tunings.

use anyhow::Result;
use fastrand::Rng;
use westfold_host::{Event, Expression, Note, Param, ParamFlags, Plugin};

pub fn pick<T: Clone>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())].clone()
}

/// Favours the ends of the range, where faults live.
pub fn value(rng: &mut Rng, param: &Param) -> f64 {
    let anywhere = rng.f64();
    param.at(pick(rng, &[0.0, 1.0, anywhere, anywhere, anywhere]))
}

/// Sets every parameter at random, apart from those that would hide the others.
pub fn patch(rng: &mut Rng, plugin: &mut Plugin) -> Result<()> {
    for param in plugin.params().to_vec() {
        if !["Bypass", "Output", "Attack"].contains(&param.name.as_str()) {
            plugin.set_position(&param.name, rng.f64())?;
        }
    }
    Ok(())
}

/// Automation, or the host's own modulation of the whole plugin.
pub fn param_event(rng: &mut Rng, params: &[Param]) -> Event {
    let param = &params[rng.usize(..params.len())];
    if rng.u8(..8) > 0 {
        return param.change(value(rng, param));
    }
    let amount = (2.0 * rng.f64() - 1.0) * (param.max - param.min);
    Event::Modulation { id: param.id, note: None, amount: pick(rng, &[0.0, amount]) }
}

/// Anything that a keyboard or a DAW might send, in no sensible order. The keys, channels and ids
/// are few, so that events often meet a sounding note.
pub fn note_event(rng: &mut Rng, params: &[Param]) -> Event {
    let any_key = rng.u8(..128);
    let key = pick(rng, &[0, 36, 60, 61, 127, any_key]);
    let channel = pick(rng, &[0, 0, 0, 1, 2, 15]);
    let id = rng.bool().then(|| rng.u32(..8));
    let unit = rng.f64();
    let unit = pick(rng, &[0.0, 1.0, unit, unit]);
    let note = Note { key, channel, id, velocity: unit };
    let byte = (127.0 * unit) as u8;
    let address = Note {
        key: pick(rng, &[key, key, key, Note::ANY]),
        channel: pick(rng, &[channel, channel, channel, Note::ANY]),
        ..note
    };
    match rng.u8(..16) {
        0..5 => Event::NoteOn(note),
        5..7 => Event::NoteOff(address),
        7 => Event::Choke(address),
        8..10 => Event::Midi([pick(rng, &[0x80, 0x90, 0x90, 0xA0, 0xD0]) | channel, key, byte]),
        10 => {
            // 1 and 119 are the ends of Mod Wheel CC, and 99 deselects a registered parameter.
            let numbers = [1, 6, 7, 11, 64, 64, 66, 66, 74, 99, 119, 120, 121, 123, any_key];
            Event::Midi([0xB0 | channel, pick(rng, &numbers), byte])
        }
        11 => Event::bend(channel, 2.0 * unit - 1.0),
        12..14 => {
            let (kind, value) = pick(
                rng,
                &[
                    (Expression::Tuning, 240.0 * unit - 120.0),
                    (Expression::Volume, 4.0 * unit),
                    (Expression::Pan, unit),
                    (Expression::Vibrato, unit),
                    (Expression::Expression, unit),
                    (Expression::Brightness, unit),
                    (Expression::Pressure, unit),
                ],
            );
            Event::Expression(address, kind, value)
        }
        _ => {
            let per_note = params
                .iter()
                .filter(|param| param.flags.contains(ParamFlags::IS_MODULATABLE_PER_NOTE_ID));
            let ids: Vec<u32> = per_note.map(|param| param.id).collect();
            let note = Some(note.with_id(rng.u32(..8)));
            Event::Modulation { id: pick(rng, &ids), note, amount: 2.0 * unit - 1.0 }
        }
    }
}

/// The messages that set a bend range (RPN 0) or an MPE zone (RPN 6), now and then cut short.
pub fn registered_parameter(rng: &mut Rng) -> Vec<Event> {
    let (channel, any) = (pick(rng, &[0, 0, 15, 15, 1, 2]), rng.u8(..128));
    let (number, value) = (pick(rng, &[0, 0, 6, 6, any]), pick(rng, &[0, 1, 2, 7, 15, 48, any]));
    let messages = [(101, 0), (100, number), (6, value), (38, any), (101, 127), (100, 127)];
    let sent = messages.into_iter().take(pick(rng, &[2, 3, 4, 6]));
    sent.map(|(controller, value)| Event::Midi([0xB0 | channel, controller, value])).collect()
}

/// A Scala scale whose steps need not rise, and may leave the range of hearing.
pub fn scale(rng: &mut Rng) -> String {
    let (count, reach_cents) =
        (pick(rng, &[1, 5, 12, 200]), pick(rng, &[0.0, 1200.0, 1200.0, 1e5]));
    let pitch = |_| match rng.u8(..4) {
        0 => format!("{}/{}\n", rng.u8(1..), rng.u8(1..)),
        _ => format!("{:.3}\n", reach_cents * (1.2 * rng.f64() - 0.2)),
    };
    format!("Random\n{count}\n{}", String::from_iter((0..count).map(pitch)))
}

/// A Scala map with silent keys. Its pattern starts on the reference key, which must sound.
pub fn keyboard_map(rng: &mut Rng) -> String {
    let (size, first, last) = (rng.u8(..13), pick(rng, &[0, 0, 60]), pick(rng, &[60, 127, 127]));
    let (key, hz, octave) = (rng.u8(..128), pick(rng, &[0.01, 261.6, 440.0, 1e5]), rng.u8(..13));
    let degree = |place| match place > 0 && rng.u8(..4) == 0 {
        true => "x\n".to_owned(),
        false => format!("{}\n", rng.i8(-3..20)),
    };
    let degrees = String::from_iter((0..size).map(degree));
    format!("{size}\n{first}\n{last}\n{key}\n{key}\n{hz}\n{octave}\n{degrees}")
}
