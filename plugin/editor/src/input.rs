//! The effect's way in: its meter, knobs, Match and Link, and the hint for a quiet track.

use egui::accesskit::Role;
use egui::{Align2, Rect, Sense, WidgetInfo, pos2, remap_clamp, vec2};
use westfold_dsp::range::INPUT_DB;

use crate::canvas::{Canvas, band, columns, rows};
use crate::link::Link;
use crate::theme;
use crate::widgets::{Size, UiContext};

const METER_DB: std::ops::RangeInclusive<f32> = -48.0..=6.0;

const METER_HELP: &str = "The peaks that go to the folder, after Input, in dBFS. Folding begins at the mark, which Fold Gain, DC Offset and Level Tracking move.";
const MATCH_HELP: &str = "Sets Input so that the last few seconds of sound peak at full scale, and moves Output the other way to keep the loudness.";
const LINK_HELP: &str = "Turning Input moves Output the other way, to keep the loudness.";
const TOO_QUIET: [&str; 2] = ["Too quiet to fold", "Click to match Input to the track"];
/// For when not even full scale would fold, so that Match cannot help.
const TOO_GENTLE: [&str; 2] = ["Not folding", "Turn Fold Gain up"];

/// `rect` is the inside of the panel.
pub fn controls(context: &mut UiContext, rect: Rect) {
    let [top, knobs, buttons] = rows(rect, [40.0, 104.0, 24.0], 6.0);
    let [low_bypass, input, tracking] = columns(knobs, [1.0; 3], 0.0);
    let [matcher, linker, bypass] = columns(buttons, [1.0; 3], 6.0);
    let is_linked = context.edits.session.is_linked();

    meter(context, top.shrink2(vec2(2.0, 0.0)));
    context.knob(low_bypass, "low_bypass", "Low Bypass", Size::Medium);
    context.edits.link = link(context).filter(|_| is_linked);
    context.knob(input, "input", "Input", Size::Medium);
    context.edits.link = None;
    context.knob(tracking, "level_tracking", "Tracking", Size::Medium);

    if context.button(band(matcher, 24.0), "Match", "Match", MATCH_HELP).clicked() {
        let outcome = match_input(context);
        context.remark(matcher, outcome, theme::TEXT);
    }
    let is_linked = context.toggle(linker, "Link", "Link", LINK_HELP, is_linked);
    context.edits.session.set_linked(is_linked);
    context.switch(bypass, "bypass", "Bypass");
}

fn link(context: &UiContext) -> Option<Link> {
    Link::new(context.edits.product, context.settings, context.memory.input.recent_peaks())
}

/// Returns what there is to say about it.
fn match_input(context: &mut UiContext) -> String {
    let Some([peak, ..]) = context.memory.input.recent_peaks() else {
        return "No sound yet. Play the track.".to_owned();
    };
    let ((index, parameter), wanted_db) = (context.parameter("input"), -20.0 * peak.log10());
    context.edits.link = link(context);
    context.edits.set(index, INPUT_DB.position((10.0 * wanted_db).round() / 10.0));
    context.edits.link = None;
    let miss_db = parameter.value_at(context.edits.position(index)) - wanted_db;
    if miss_db.abs() < 0.5 {
        "Peaks now reach 0 dB".to_owned()
    } else {
        format!("At the limit: peaks at {miss_db:+.0} dB").replace('-', "−")
    }
}

/// A bar that turns from the input's colour to the folded sound's at the first fold.
fn meter(context: &UiContext, rect: Rect) {
    let (canvas, input) = (&context.canvas, &context.memory.input);
    let bar = band(rect, 8.0);
    let x = |db: f64| remap_clamp(db as f32, METER_DB, bar.x_range());
    let (level, fold) = (x(input.level_db), x(input.first_fold_db));
    canvas.fill(bar, 2.0, theme::WELL);
    canvas.fill(bar.with_min_x(fold), 2.0, theme::SOUND.gamma_multiply(0.13));
    canvas.fill(bar.with_max_x(level.min(fold)), 2.0, theme::INPUT);
    if level > fold {
        canvas.fill(bar.with_min_x(fold).with_max_x(level), 2.0, theme::SOUND);
    }
    for (db, label) in [(-36.0, "−36"), (-24.0, "−24"), (-12.0, "−12"), (0.0, "0 dB")] {
        let at = pos2(x(db), bar.bottom());
        canvas.segment(at, at + vec2(0.0, 3.0), 1.0, theme::AXIS);
        canvas.text(at + vec2(0.0, 4.0), Align2::CENTER_TOP, label, theme::SCALE, theme::FAINT);
    }
    if input.first_fold_db <= f64::from(*METER_DB.end()) {
        canvas.segment(pos2(fold, bar.top() - 3.0), pos2(fold, bar.bottom()), 1.5, theme::TEXT);
        let at = pos2(fold.clamp(bar.left() + 22.0, bar.right() - 22.0), bar.top() - 4.0);
        canvas.text(at, Align2::CENTER_BOTTOM, "First fold", theme::SCALE, theme::LABEL);
    }

    let response = canvas.sense(rect, "input meter", Sense::hover());
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(format!(
            "{:.0} dB, first fold at {:.0} dB",
            input.level_db, input.first_fold_db
        )),
        ..WidgetInfo::labeled(Role::Meter, true, "Input meter")
    });
    canvas.explain(&response, METER_HELP);
}

/// Fades in over the foot of the transfer curve, whose well is `rect`. A click on it is Match.
pub fn hint(context: &mut UiContext, rect: Rect) {
    let (canvas, is_shown) = (&context.canvas, context.memory.input.is_too_quiet());
    let opacity = canvas.ui.ctx().animate_bool_with_time(Canvas::id("hint"), is_shown, 0.3);
    if opacity == 0.0 {
        return;
    }
    let card = Rect::from_center_size(rect.center_bottom() + vec2(15.0, -52.0), vec2(224.0, 44.0));
    let can_match = context.memory.input.first_fold_db <= 0.0;
    let (words, sense) = match can_match {
        true => (TOO_QUIET, Sense::CLICK | Sense::DRAG),
        false => (TOO_GENTLE, Sense::hover()),
    };
    let response = is_shown.then(|| canvas.sense(card, "too quiet", sense));
    let is_hot = can_match && response.as_ref().is_some_and(|response| canvas.is_hot(response));
    canvas.fill(
        card,
        6.0,
        if is_hot { theme::HOVERED } else { theme::RAISED }.gamma_multiply(opacity),
    );
    canvas.outline(card, 6.0, theme::SOUND.gamma_multiply(0.6 * opacity));
    for (text, (y, color)) in words.iter().zip([(-8.0, theme::TEXT), (8.0, theme::LABEL)]) {
        let (at, color) = (card.center() + vec2(0.0, y), color.gamma_multiply(opacity));
        canvas.text(at, Align2::CENTER_CENTER, text, theme::BODY, color);
    }
    let Some(response) = response else { return };
    let role = if can_match { Role::Button } else { Role::Label };
    response.widget_info(|| WidgetInfo::labeled(role, true, words.join(". ")));
    if can_match {
        canvas.explain(&response, MATCH_HELP);
    }
    if response.clicked() {
        let outcome = match_input(context);
        context.remark(card, outcome, theme::TEXT);
    }
}
