//! The controls, laid out in the order of the signal, with what modulates them below.

use egui::{Align2, Rect, Vec2, pos2, vec2};
use westfold_common::Product;
use westfold_dsp::{Engine, Oscillator, VoiceMode};

use crate::canvas::{band, columns, rows};
use crate::previews::{self, Waveforms};
use crate::widgets::{Desk, Size};
use crate::{input, sources, theme};

pub const GAP: f32 = 8.0;

type Panel = fn(&mut Desk, Rect);

pub fn signal_path(desk: &mut Desk, rect: Rect) {
    desk.accent = theme::SOUND;
    match desk.edits.product {
        Product::Instrument => chain(
            desk,
            rect,
            [(240.0, oscillator), (382.0, folder), (84.0, tone), (326.0, gate), (112.0, output)],
        ),
        Product::Effect => {
            chain(desk, rect, [(268.0, input), (430.0, folder), (96.0, tone), (208.0, mix)])
        }
    }
}

pub fn modulation(desk: &mut Desk, rect: Rect) {
    let last = match desk.edits.product {
        Product::Instrument => {
            let [first, second, third, last] = columns(rect, [246.0, 274.0, 182.0, 450.0], GAP);
            voices(desk, first);
            desk.accent = theme::MODULATION;
            mod_envelope(desk, second);
            lfo(desk, third);
            last
        }
        Product::Effect => {
            let [first, second, last] = columns(rect, [220.0, 250.0, 520.0], GAP);
            desk.accent = theme::MODULATION;
            follower(desk, first);
            lfo(desk, second);
            last
        }
    };
    routes(desk, last);
}

/// Panels in a row, with an arrow from each to the next.
fn chain<const N: usize>(desk: &mut Desk, rect: Rect, panels: [(f32, Panel); N]) {
    let rects = columns(rect, panels.map(|(share, _)| share), GAP);
    for ((_, draw), rect) in panels.into_iter().zip(rects) {
        draw(desk, rect);
    }
    for rect in &rects[1..] {
        let joint = pos2(rect.left() - GAP / 2.0, rect.top() + 16.0);
        desk.canvas.disc(joint, 9.0, theme::WINDOW);
        desk.canvas.chevron(joint, Vec2::RIGHT, theme::LABEL);
    }
}

/// Returns the inside.
fn panel(desk: &mut Desk, rect: Rect, title: &str) -> Rect {
    let (fill, ink) = if title == "FOLDER" {
        (theme::HERO_PANEL, theme::SOUND)
    } else {
        (theme::PANEL, theme::FAINT)
    };
    desk.canvas.fill(rect, 8.0, fill);
    desk.canvas.text(
        rect.left_top() + vec2(12.0, 16.0),
        Align2::LEFT_CENTER,
        title,
        theme::HEADING,
        ink,
    );
    Rect::from_min_max(rect.min + vec2(10.0, 31.0), rect.max - vec2(10.0, 9.0))
}

/// The room to the right of a panel's title.
fn title_row(panel: Rect) -> Rect {
    Rect::from_min_max(panel.min + vec2(100.0, 6.0), panel.right_top() + vec2(-10.0, 26.0))
}

fn knobs<const N: usize>(desk: &mut Desk, rect: Rect, size: Size, knobs: [(&str, &str); N]) {
    for (cell, (id, label)) in columns(rect, [1.0; N], 0.0).into_iter().zip(knobs) {
        desk.knob(cell, id, label, size);
    }
}

fn oscillator(desk: &mut Desk, rect: Rect) {
    let [menu, middle, bottom] = rows(panel(desk, rect, "OSCILLATOR"), [24.0, 72.0, 72.0], 6.0);
    let (oscillator, title) = (desk.settings.mode.oscillator, title_row(rect));
    desk.menu(title.with_min_x(title.right() - 76.0), "oscillator_method");
    desk.menu(menu, "oscillator");
    let [picture, tuning] = columns(middle.expand2(vec2(4.0, 0.0)), [108.0, 120.0], 0.0);
    Waveforms::preview(&desk.canvas, picture.shrink2(vec2(4.0, 3.0)), &desk.settings);
    knobs(desk, tuning, Size::Small, [("tune", "Tune"), ("fine", "Fine")]);
    let [shape, modulator] = columns(bottom.expand2(vec2(4.0, 0.0)), [1.0, 3.0], 0.0);
    desk.dimmed_unless(oscillator != Oscillator::Sine, |desk| {
        desk.knob(shape, "shape", "Shape", Size::Small)
    });
    knobs(
        desk,
        modulator,
        Size::Small,
        [("fm_amount", "FM"), ("timbre_mod", "Timbre"), ("fm_ratio", "Ratio")],
    );
}

fn input(desk: &mut Desk, rect: Rect) {
    let inside = panel(desk, rect, "INPUT");
    let title = title_row(rect);
    desk.menu(title.with_min_x(title.right() - 96.0), "stereo_mode");
    input::controls(desk, inside);
}

fn folder(desk: &mut Desk, rect: Rect) {
    let [engine, rest] = rows(panel(desk, rect, "FOLDER"), [32.0, 146.0], 4.0);
    quality(desk, title_row(rect));
    desk.choices(engine, "engine", theme::HERO);
    let [heroes, side] = columns(rest, [2.9, 1.0], 4.0);
    knobs(
        desk,
        heroes.translate(vec2(0.0, 6.0)),
        Size::Hero,
        [("fold_gain", "Fold Gain"), ("dc_offset", "DC Offset")],
    );
    let [load, saturation] = rows(side, [116.0, 24.0], 6.0);
    desk.dimmed_unless(desk.settings.mode.engine == Engine::Lockhart, |desk| {
        desk.knob(load, "load", "Load", Size::Medium)
    });
    desk.switch(saturation, "saturation", "Saturation");
}

fn quality(desk: &mut Desk, rect: Rect) {
    let [method, factor] = columns(rect.with_min_x(rect.right() - 138.0), [80.0, 54.0], 4.0);
    let label = method.left_center() - vec2(8.0, 0.0);
    desk.canvas.text(label, Align2::RIGHT_CENTER, "Antialiasing", theme::BODY, theme::FAINT);
    desk.menu(method, "antialiasing");
    desk.menu(factor, "oversampling");
}

fn tone(desk: &mut Desk, rect: Rect) {
    let [knob, switch] = rows(panel(desk, rect, "TONE"), [150.0, 24.0], 6.0);
    desk.dimmed_unless(desk.settings.mode.tone_filter, |desk| {
        desk.knob(knob, "tone", "Tone", Size::Medium)
    });
    desk.switch(switch, "tone_filter", "Filter");
}

fn gate(desk: &mut Desk, rect: Rect) {
    let [picture, bottom] = rows(panel(desk, rect, "GATE"), [102.0, 72.0], 6.0);
    desk.choices(title_row(rect).expand2(vec2(0.0, 1.0)), "gate", theme::BODY);
    desk.envelope(picture, "");
    let [four, velocity] = columns(bottom.expand2(vec2(4.0, 0.0)), [4.0, 1.0], 0.0);
    stages(desk, four, "");
    desk.knob(velocity, "velocity", "Velocity", Size::Small);
}

fn mod_envelope(desk: &mut Desk, rect: Rect) {
    let [picture, bottom] = rows(panel(desk, rect, "MOD ENVELOPE"), [94.0, 72.0], 6.0);
    desk.envelope(picture, "env_");
    stages(desk, bottom, "env_");
}

fn stages(desk: &mut Desk, rect: Rect, prefix: &str) {
    for (cell, label) in
        columns(rect, [1.0; 4], 0.0).into_iter().zip(["Attack", "Decay", "Sustain", "Release"])
    {
        desk.knob(cell, &format!("{prefix}{}", label.to_lowercase()), label, Size::Small);
    }
}

fn output(desk: &mut Desk, rect: Rect) {
    let [knob, first, second] = rows(panel(desk, rect, "OUTPUT"), [120.0, 24.0, 24.0], 6.0);
    desk.knob(knob, "output", "Output", Size::Medium);
    level_switches(desk, [first, second]);
}

fn mix(desk: &mut Desk, rect: Rect) {
    let [top, switches] = rows(panel(desk, rect, "OUTPUT"), [150.0, 24.0], 6.0);
    knobs(desk, top, Size::Medium, [("mix", "Mix"), ("output", "Output")]);
    level_switches(desk, columns(switches, [1.0; 2], 6.0));
}

fn level_switches(desk: &mut Desk, [first, second]: [Rect; 2]) {
    desk.switch(first, "auto_gain", "Auto Gain");
    desk.switch(second, "dc_filter", "DC Filter");
}

fn voices(desk: &mut Desk, rect: Rect) {
    let [top, middle] = rows(panel(desk, rect, "VOICES"), [1.0; 2], 2.0);
    let title = title_row(rect).with_min_x(rect.left() + 72.0);
    desk.choices(title.expand2(vec2(0.0, 1.0)), "voice_mode", theme::BODY);
    let [unison, detune, spread] = columns(top.translate(vec2(0.0, 2.0)), [1.0; 3], 0.0);
    desk.knob(unison, "unison", "Unison", Size::Small);
    desk.dimmed_unless(desk.settings.unison > 1.0, |desk| {
        desk.knob(detune, "unison_detune", "Detune", Size::Small)
    });
    desk.knob(spread, "spread", "Spread", Size::Small);
    let [glide, bend, priority] = columns(middle, [1.0; 3], 0.0);
    desk.knob(glide, "glide", "Glide", Size::Small);
    desk.knob(bend, "bend_range", "Bend", Size::Small);
    desk.dimmed_unless(desk.settings.voice_mode != VoiceMode::Poly, |desk| {
        let label = priority.center() - vec2(0.0, 37.5);
        desk.canvas.text(label, Align2::CENTER_TOP, "Priority", theme::BODY, theme::LABEL);
        desk.menu(priority.translate(vec2(0.0, 3.0)), "note_priority");
    });
}

fn follower(desk: &mut Desk, rect: Rect) {
    let inside = panel(desk, rect, "FOLLOWER");
    knobs(
        desk,
        inside,
        Size::Medium,
        [("follower_attack", "Attack"), ("follower_release", "Release")],
    );
}

fn lfo(desk: &mut Desk, rect: Rect) {
    let (inside, settings) = (panel(desk, rect, "LFO"), desk.settings.lfo);
    let (picture, bottom) = inside.split_top_bottom_at_y(inside.bottom() - 72.0);
    let [knob, division] = columns(bottom, [1.0, 1.5], 6.0);
    let (title, mut picture) = (title_row(rect), picture.with_max_y(picture.bottom() - 6.0));
    desk.menu(title.with_min_x(division.left()), "lfo_shape");
    if desk.edits.product == Product::Instrument {
        let retrigger = picture.with_min_y(picture.bottom() - 24.0);
        desk.switch(retrigger, "lfo_retrigger", "Retrigger");
        picture.max.y -= 30.0;
    }
    previews::lfo(&desk.canvas, picture, settings.shape);
    desk.dimmed_unless(!settings.sync, |desk| desk.knob(knob, "lfo_rate", "Rate", Size::Small));
    let [sync, division] = rows(band(division, 54.0), [1.0; 2], 6.0);
    desk.switch(sync, "lfo_sync", "Sync");
    desk.dimmed_unless(settings.sync, |desk| desk.menu(division, "lfo_division"));
}

fn routes(desk: &mut Desk, rect: Rect) {
    let halves = columns(panel(desk, rect, "MODULATION"), [1.0; 2], 14.0);
    for (number, cell) in (1..).zip(halves.into_iter().flat_map(|half| rows(half, [1.0; 3], 4.0))) {
        let [ends, amount] = rows(band(cell, cell.height().min(47.0)), [24.0, 18.0], 1.0);
        let [source, arrow, target] = columns(ends, [100.0, 16.0, 100.0], 0.0);
        let is_on = desk.settings.routes[number - 1].amount_percent != 0.0;
        desk.menu(source, &format!("mod_{number}_source"));
        desk.canvas.chevron(
            arrow.center(),
            Vec2::RIGHT,
            if is_on { theme::MODULATION } else { theme::FAINT },
        );
        desk.menu(target, &format!("mod_{number}_target"));
        desk.slider(amount, &format!("mod_{number}_amount"));
    }
    sources::chips(desk, title_row(rect).shrink2(vec2(0.0, 1.0)));
}
