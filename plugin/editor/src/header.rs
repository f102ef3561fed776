//! The top of the window: the name, undo and redo, the presets, and the A/B comparison.

use egui::accesskit::Role;
use egui::{Align2, Key, Modifiers, Rect, Sense, Vec2, WidgetInfo, pos2, vec2};
use westfold_dsp::Engine;
use westfold_dsp::circuit::Circuit;

use crate::canvas::columns;
use crate::presets::Presets;
use crate::theme;
use crate::widgets::UiContext;
use crate::zoom::Zoom;

const COMPARE_HELP: &str = "Two sounds to compare. Each has its own undo steps.";
const NOTHING_TO_UNDO: &str = "There is nothing to undo until you make an edit.";
const NOTHING_TO_REDO: &str = "There is nothing to redo until you undo an edit.";

pub fn show(context: &mut UiContext, presets: &mut Presets, zoom: &mut Zoom, rect: Rect) {
    let name = logo(context, rect);
    zoom.button(context, name);
    let free = Rect::from_x_y_ranges(rect.left() + 190.0..=rect.right(), rect.y_range());
    let [steps, bar, sounds] = columns(
        Rect::from_center_size(free.center(), vec2(690.0, rect.height())),
        [68.0, 442.0, 140.0],
        20.0,
    );
    undo_and_redo(context, steps);
    presets.bar(context, bar);
    compare(context, sounds);
}

/// Undoes and redoes by key. A text field has its own undo.
pub fn shortcuts(context: &mut UiContext) {
    if context.canvas.ui.ctx().text_edit_focused() {
        return;
    }
    let pressed = |modifiers, key| {
        context.canvas.ui.input_mut(|input| input.count_and_consume_key(modifiers, key))
    };
    // Shift goes first, because egui ignores an extra Shift.
    let redos = pressed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z)
        + pressed(Modifiers::COMMAND, Key::Y);
    let undos = pressed(Modifiers::COMMAND, Key::Z);
    (0..redos).for_each(|_| context.edits.redo());
    (0..undos).for_each(|_| context.edits.undo());
}

/// Returns where the name is.
fn logo(context: &UiContext, rect: Rect) -> Rect {
    // The mark is one cycle of a sine through the Lockhart cascade.
    let mark = Rect::from_min_size(rect.min + vec2(4.0, 4.0), vec2(40.0, 20.0));
    let circuit = Circuit::new(Engine::Lockhart, 7.5);
    let folded = |phase: f32| {
        circuit.output(3.4 * f64::from(std::f32::consts::TAU * phase).sin(), false) as f32
    };
    let phases = (0..=96).map(|step| step as f32 / 96.0);
    context.canvas.line(
        phases.map(|phase| mark.lerp_inside(vec2(phase, 0.5 - 0.5 * folded(phase)))),
        1.8,
        theme::SOUND,
    );
    context.canvas.text(
        pos2(mark.right() + 10.0, rect.center().y),
        Align2::LEFT_CENTER,
        context.edits.product.name(),
        theme::LOGO,
        theme::TEXT,
    )
}

fn undo_and_redo(context: &mut UiContext, rect: Rect) {
    let [undo, redo] = columns(rect, [1.0; 2], 4.0);
    let command = if cfg!(target_os = "macos") { "Cmd" } else { "Ctrl" };
    context.dimmed_unless(context.edits.can_undo(), NOTHING_TO_UNDO, |context| {
        if hook_button(context, undo, "Undo", &format!("Undo ({command}+Z)"), -1.0) {
            context.edits.undo();
        }
    });
    context.dimmed_unless(context.edits.can_redo(), NOTHING_TO_REDO, |context| {
        if hook_button(context, redo, "Redo", &format!("Redo ({command}+Shift+Z)"), 1.0) {
            context.edits.redo();
        }
    });
}

/// A button with an arrow that turns round to point left (`side` −1) or right (1).
fn hook_button(context: &mut UiContext, rect: Rect, name: &str, help: &str, side: f32) -> bool {
    let is_clicked = context.button(rect, name, "", help).clicked();
    let at = |offset: Vec2| rect.center() + vec2(-side * offset.x, offset.y + 1.0);
    let bend = (-6..=6_i8).map(|step| vec2(2.0, 0.0) + 4.0 * Vec2::angled(f32::from(step) * 0.26));
    let path = [vec2(-6.0, -4.0)].into_iter().chain(bend).chain([vec2(-3.0, 4.0)]);
    context.canvas.line(path.map(at), 1.4, theme::TEXT);
    context.canvas.chevron(at(vec2(-4.2, -4.0)), Vec2::RIGHT * side, theme::TEXT);
    is_clicked
}

fn compare(context: &mut UiContext, rect: Rect) {
    let [sides, copy] = columns(rect, [60.0, 76.0], 4.0);
    let is_b = context.edits.session.history().is_b;
    context.canvas.fill(sides, 6.0, theme::WELL);
    let cells = columns(sides.shrink(2.0), [1.0; 2], 0.0);
    for (cell, (letter, is_chosen)) in cells.into_iter().zip([("A", !is_b), ("B", is_b)]) {
        let response = context.canvas.sense(cell, ("sound", letter), Sense::click());
        response.widget_info(|| {
            WidgetInfo::selected(Role::RadioButton, true, is_chosen, format!("Sound {letter}"))
        });
        context.segment(cell, &response, letter, theme::BODY, is_chosen);
        context.canvas.explain(&response, COMPARE_HELP);
        if response.clicked() && !is_chosen {
            context.edits.swap_sounds();
        }
    }
    let text = if is_b { "Copy to A" } else { "Copy to B" };
    if context.button(copy, text, text, "Makes the other sound the same as this one.").clicked() {
        context.edits.copy_to_other();
    }
}
