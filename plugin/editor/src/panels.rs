//! The controls, laid out in the order of the signal, with what modulates them below.

use egui::{Align2, Rect, Vec2, pos2, vec2};
use westfold_common::Product;
use westfold_dsp::{Engine, Oscillator};

use crate::canvas::{band, columns, rows};
use crate::player::Player;
use crate::plots::{self, Waveforms};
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
            [(230.0, oscillator), (400.0, folder), (96.0, tone), (272.0, gate), (116.0, output)],
        ),
        Product::Effect => {
            chain(desk, rect, [(268.0, input), (430.0, folder), (96.0, tone), (208.0, mix)])
        }
    }
}

pub fn modulation(desk: &mut Desk, rect: Rect, player: &mut Player) {
    let last = match desk.edits.product {
        Product::Instrument => {
            let [first, second, third, last] = columns(rect, [274.0, 232.0, 190.0, 456.0], GAP);
            voices(desk, first, player);
            desk.accent = theme::MODULATION;
            let inside = panel(desk, second, "MOD ENVELOPE");
            envelope(desk, inside, "env_");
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
    let [picture, knob] = columns(middle, [2.6, 1.0], 2.0);
    Waveforms::preview(&desk.canvas, picture.shrink2(vec2(0.0, 3.0)), &desk.settings);
    desk.dimmed_unless(oscillator != Oscillator::Sine, |desk| {
        desk.knob(knob, "shape", "Shape", Size::Small)
    });
    knobs(
        desk,
        bottom.expand2(vec2(4.0, 0.0)),
        Size::Small,
        [("tune", "Tune"), ("fine", "Fine"), ("fm_amount", "FM"), ("fm_ratio", "Ratio")],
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
        heroes.translate(vec2(0.0, 4.0)),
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
    let [kind, middle, bottom] = rows(panel(desk, rect, "GATE"), [24.0, 72.0, 72.0], 6.0);
    desk.choices(kind, "gate", theme::BODY);
    let [picture, knob] = columns(middle, [3.0, 1.0], 2.0);
    desk.envelope(picture.shrink2(vec2(0.0, 3.0)), "");
    desk.knob(knob, "velocity", "Velocity", Size::Small);
    stages(desk, bottom, "");
}

fn envelope(desk: &mut Desk, rect: Rect, prefix: &str) {
    let [picture, bottom] = rows(rect, [56.0, 72.0], 8.0);
    desk.envelope(picture, prefix);
    stages(desk, bottom.expand2(vec2(4.0, 0.0)), prefix);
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

fn voices(desk: &mut Desk, rect: Rect, player: &mut Player) {
    let [mode, button, bottom] = rows(panel(desk, rect, "VOICES"), [26.0, 24.0, 74.0], 6.0);
    desk.choices(mode, "voice_mode", theme::BODY);
    player.button(desk, button);
    let [unison, detune, rest] = columns(bottom.expand2(vec2(4.0, 0.0)), [1.0, 1.0, 3.0], 0.0);
    desk.knob(unison, "unison", "Unison", Size::Small);
    desk.dimmed_unless(desk.settings.unison > 1.0, |desk| {
        desk.knob(detune, "unison_detune", "Detune", Size::Small)
    });
    knobs(
        desk,
        rest,
        Size::Small,
        [("spread", "Spread"), ("glide", "Glide"), ("bend_range", "Bend")],
    );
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
    let [top, bottom] = rows(panel(desk, rect, "LFO"), [56.0, 72.0], 8.0);
    let [picture, shape] = columns(top, [1.0, 1.35], 6.0);
    let ([knob, division], settings) = (columns(bottom, [1.0, 1.35], 6.0), desk.settings.lfo);
    plots::lfo(&desk.canvas, picture, settings.shape);
    if desk.edits.product == Product::Instrument {
        let [shape, retrigger] = rows(shape, [1.0; 2], 6.0);
        desk.menu(shape, "lfo_shape");
        desk.switch(retrigger, "lfo_retrigger", "Retrigger");
    } else {
        desk.menu(shape, "lfo_shape");
    }
    desk.dimmed_unless(!settings.sync, |desk| desk.knob(knob, "lfo_rate", "Rate", Size::Small));
    let [sync, division] = rows(band(division, 54.0), [1.0; 2], 6.0);
    desk.switch(sync, "lfo_sync", "Sync");
    desk.dimmed_unless(settings.sync, |desk| desk.menu(division, "lfo_division"));
}

fn routes(desk: &mut Desk, rect: Rect) {
    let halves = columns(panel(desk, rect, "MODULATION"), [1.0; 2], 14.0);
    for (number, cell) in (1..).zip(halves.into_iter().flat_map(|half| rows(half, [1.0; 3], 4.0))) {
        let [ends, amount] = rows(cell, [24.0, 18.0], 1.0);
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
