//! The controls, laid out in the order of the signal, with what modulates them below.

use egui::{Align2, Rect, Vec2, pos2, vec2};
use westfold_common::Product;

use crate::canvas::{band, columns, rows};
use crate::previews::{self, Waveforms};
use crate::widgets::{Size, UiContext};
use crate::{input, sources, theme};

pub const GAP: f32 = 8.0;

type Panel = fn(&mut UiContext, Rect);

pub fn signal_path(context: &mut UiContext, rect: Rect) {
    context.accent = theme::SOUND;
    match context.edits.product {
        Product::Instrument => chain(
            context,
            rect,
            [(240.0, oscillator), (382.0, folder), (84.0, tone), (326.0, gate), (112.0, output)],
        ),
        Product::Effect => {
            chain(context, rect, [(268.0, input), (430.0, folder), (96.0, tone), (208.0, mix)])
        }
    }
}

pub fn modulation(context: &mut UiContext, rect: Rect) {
    let last = match context.edits.product {
        Product::Instrument => {
            let [first, second, third, last] = columns(rect, [246.0, 274.0, 182.0, 450.0], GAP);
            voices(context, first);
            context.accent = theme::MODULATION;
            mod_envelope(context, second);
            lfo(context, third);
            last
        }
        Product::Effect => {
            let [first, second, last] = columns(rect, [220.0, 250.0, 520.0], GAP);
            context.accent = theme::MODULATION;
            follower(context, first);
            lfo(context, second);
            last
        }
    };
    routes(context, last);
}

/// Panels in a row, with an arrow from each to the next.
fn chain<const N: usize>(context: &mut UiContext, rect: Rect, panels: [(f32, Panel); N]) {
    let rects = columns(rect, panels.map(|(share, _)| share), GAP);
    for ((_, draw), rect) in panels.into_iter().zip(rects) {
        draw(context, rect);
    }
    for rect in &rects[1..] {
        let joint = pos2(rect.left() - GAP / 2.0, rect.top() + 16.0);
        context.canvas.disc(joint, 9.0, theme::WINDOW);
        context.canvas.chevron(joint, Vec2::RIGHT, theme::LABEL);
    }
}

/// Returns the inside.
fn panel(context: &mut UiContext, rect: Rect, title: &str) -> Rect {
    let (fill, ink) = if title == "FOLDER" {
        (theme::HERO_PANEL, theme::SOUND)
    } else {
        (theme::PANEL, theme::FAINT)
    };
    context.canvas.fill(rect, 8.0, fill);
    context.canvas.text(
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

fn knobs<const N: usize>(
    context: &mut UiContext,
    rect: Rect,
    size: Size,
    knobs: [(&str, &str); N],
) {
    for (cell, (id, label)) in columns(rect, [1.0; N], 0.0).into_iter().zip(knobs) {
        context.knob(cell, id, label, size);
    }
}

fn oscillator(context: &mut UiContext, rect: Rect) {
    let [menu, middle, bottom] = rows(panel(context, rect, "OSCILLATOR"), [24.0, 72.0, 72.0], 6.0);
    let title = title_row(rect);
    context.menu(title.with_min_x(title.right() - 76.0), "oscillator_method");
    context.menu(menu, "oscillator");
    let [picture, tuning] = columns(middle.expand2(vec2(4.0, 0.0)), [108.0, 120.0], 0.0);
    Waveforms::preview(&context.canvas, picture.shrink2(vec2(4.0, 3.0)), &context.settings);
    knobs(context, tuning, Size::Small, [("tune", "Tune"), ("fine", "Fine")]);
    let [shape, modulator] = columns(bottom.expand2(vec2(4.0, 0.0)), [1.0, 3.0], 0.0);
    context.dimmed_if_idle("shape", |context| context.knob(shape, "shape", "Shape", Size::Small));
    knobs(
        context,
        modulator,
        Size::Small,
        [("fm_amount", "FM"), ("timbre_mod", "Timbre"), ("fm_ratio", "Ratio")],
    );
}

fn input(context: &mut UiContext, rect: Rect) {
    let inside = panel(context, rect, "INPUT");
    let title = title_row(rect);
    context.menu(title.with_min_x(title.right() - 96.0), "stereo_mode");
    input::controls(context, inside);
}

fn folder(context: &mut UiContext, rect: Rect) {
    let [engine, rest] = rows(panel(context, rect, "FOLDER"), [32.0, 146.0], 4.0);
    quality(context, title_row(rect));
    context.choices(engine, "engine", theme::HERO);
    let [heroes, side] = columns(rest, [2.9, 1.0], 4.0);
    knobs(
        context,
        heroes.translate(vec2(0.0, 6.0)),
        Size::Hero,
        [("fold_gain", "Fold Gain"), ("dc_offset", "DC Offset")],
    );
    let [load, saturation] = rows(side, [116.0, 24.0], 6.0);
    context.dimmed_if_idle("load", |context| context.knob(load, "load", "Load", Size::Medium));
    context.switch(saturation, "saturation", "Saturation");
}

fn quality(context: &mut UiContext, rect: Rect) {
    let [method, factor] = columns(rect.with_min_x(rect.right() - 138.0), [80.0, 54.0], 4.0);
    let label = method.left_center() - vec2(8.0, 0.0);
    context.canvas.text(label, Align2::RIGHT_CENTER, "Antialiasing", theme::BODY, theme::FAINT);
    context.menu(method, "antialiasing");
    context.menu(factor, "oversampling");
}

fn tone(context: &mut UiContext, rect: Rect) {
    let [knob, switch] = rows(panel(context, rect, "TONE"), [150.0, 24.0], 6.0);
    context.dimmed_if_idle("tone", |context| context.knob(knob, "tone", "Tone", Size::Medium));
    context.switch(switch, "tone_filter", "Filter");
}

fn gate(context: &mut UiContext, rect: Rect) {
    let [picture, bottom] = rows(panel(context, rect, "GATE"), [102.0, 72.0], 6.0);
    context.choices(title_row(rect).expand2(vec2(0.0, 1.0)), "gate", theme::BODY);
    context.envelope(picture, "");
    let [four, velocity] = columns(bottom.expand2(vec2(4.0, 0.0)), [4.0, 1.0], 0.0);
    stages(context, four, "");
    context.knob(velocity, "velocity", "Velocity", Size::Small);
}

fn mod_envelope(context: &mut UiContext, rect: Rect) {
    let [picture, bottom] = rows(panel(context, rect, "MOD ENVELOPE"), [94.0, 72.0], 6.0);
    context.envelope(picture, "env_");
    stages(context, bottom, "env_");
}

fn stages(context: &mut UiContext, rect: Rect, prefix: &str) {
    for (cell, label) in
        columns(rect, [1.0; 4], 0.0).into_iter().zip(["Attack", "Decay", "Sustain", "Release"])
    {
        context.knob(cell, &format!("{prefix}{}", label.to_lowercase()), label, Size::Small);
    }
}

fn output(context: &mut UiContext, rect: Rect) {
    let [knob, first, second] = rows(panel(context, rect, "OUTPUT"), [120.0, 24.0, 24.0], 6.0);
    context.knob(knob, "output", "Output", Size::Medium);
    level_switches(context, [first, second]);
}

fn mix(context: &mut UiContext, rect: Rect) {
    let [top, switches] = rows(panel(context, rect, "OUTPUT"), [150.0, 24.0], 6.0);
    knobs(context, top, Size::Medium, [("mix", "Mix"), ("output", "Output")]);
    level_switches(context, columns(switches, [1.0; 2], 6.0));
}

fn level_switches(context: &mut UiContext, [first, second]: [Rect; 2]) {
    context.switch(first, "auto_gain", "Auto Gain");
    context.switch(second, "dc_filter", "DC Filter");
}

fn voices(context: &mut UiContext, rect: Rect) {
    let [top, middle] = rows(panel(context, rect, "VOICES"), [1.0; 2], 2.0);
    let title = title_row(rect).with_min_x(rect.left() + 72.0);
    context.choices(title.expand2(vec2(0.0, 1.0)), "voice_mode", theme::BODY);
    let [unison, detune, spread] = columns(top.translate(vec2(0.0, 2.0)), [1.0; 3], 0.0);
    context.knob(unison, "unison", "Unison", Size::Small);
    context.dimmed_if_idle("unison_detune", |context| {
        context.knob(detune, "unison_detune", "Detune", Size::Small)
    });
    context.knob(spread, "spread", "Spread", Size::Small);
    let [glide, bend, priority] = columns(middle, [1.0; 3], 0.0);
    context.knob(glide, "glide", "Glide", Size::Small);
    context.knob(bend, "bend_range", "Bend", Size::Small);
    context.dimmed_if_idle("note_priority", |context| {
        let label = priority.center() - vec2(0.0, 37.5);
        context.canvas.text(label, Align2::CENTER_TOP, "Priority", theme::BODY, theme::LABEL);
        context.menu(priority.translate(vec2(0.0, 3.0)), "note_priority");
    });
}

fn follower(context: &mut UiContext, rect: Rect) {
    let inside = panel(context, rect, "FOLLOWER");
    knobs(
        context,
        inside,
        Size::Medium,
        [("follower_attack", "Attack"), ("follower_release", "Release")],
    );
}

fn lfo(context: &mut UiContext, rect: Rect) {
    let (inside, settings) = (panel(context, rect, "LFO"), context.settings.lfo);
    let (picture, bottom) = inside.split_top_bottom_at_y(inside.bottom() - 72.0);
    let [knob, division] = columns(bottom, [1.0, 1.5], 6.0);
    let (title, mut picture) = (title_row(rect), picture.with_max_y(picture.bottom() - 6.0));
    context.menu(title.with_min_x(division.left()), "lfo_shape");
    if context.edits.product == Product::Instrument {
        let retrigger = picture.with_min_y(picture.bottom() - 24.0);
        context.switch(retrigger, "lfo_retrigger", "Retrigger");
        picture.max.y -= 30.0;
    }
    previews::lfo(&context.canvas, picture, settings.shape);
    context
        .dimmed_if_idle("lfo_rate", |context| context.knob(knob, "lfo_rate", "Rate", Size::Small));
    let [sync, division] = rows(band(division, 54.0), [1.0; 2], 6.0);
    context.switch(sync, "lfo_sync", "Sync");
    context.dimmed_if_idle("lfo_division", |context| context.menu(division, "lfo_division"));
}

fn routes(context: &mut UiContext, rect: Rect) {
    let halves = columns(panel(context, rect, "MODULATION"), [1.0; 2], 14.0);
    for (number, cell) in (1..).zip(halves.into_iter().flat_map(|half| rows(half, [1.0; 3], 4.0))) {
        let [ends, amount] = rows(band(cell, cell.height().min(47.0)), [24.0, 18.0], 1.0);
        let [source, arrow, target] = columns(ends, [100.0, 16.0, 100.0], 0.0);
        let is_on = context.settings.routes[number - 1].amount_percent != 0.0;
        context.menu(source, &format!("mod_{number}_source"));
        context.canvas.chevron(
            arrow.center(),
            Vec2::RIGHT,
            if is_on { theme::MODULATION } else { theme::FAINT },
        );
        context.menu(target, &format!("mod_{number}_target"));
        context.slider(amount, &format!("mod_{number}_amount"));
    }
    sources::chips(context, title_row(rect).shrink2(vec2(0.0, 1.0)));
}
