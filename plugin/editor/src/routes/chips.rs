//! The sources as chips, which show their values and can be dragged.

use std::time::Duration;

use egui::accesskit::Role;
use egui::{Align2, CursorIcon, Key, Rect, Sense, WidgetInfo, vec2};
use westfold_dsp::{Choice, ModSource, Monitor};

use super::drag::Carried;
use super::sources;
use crate::theme;
use crate::widgets::UiContext;

const WIDEST_PITCH: f32 = 72.0;
/// Between frames while a source moves and nothing sounds.
const SILENT_FRAME_TIME: Duration = Duration::from_millis(50);

/// Lays the chips out against the right of `rect`. Returns the one that is being dragged.
pub fn show(context: &mut UiContext, rect: Rect) -> Option<Carried> {
    let sources: Vec<ModSource> = sources(context.edits.product).collect();
    let values: Vec<f32> =
        sources.iter().map(|&source| shown_value(&context.monitor, source)).collect();
    let pitch = (rect.width() / sources.len() as f32).min(WIDEST_PITCH);
    let mut carried = None;
    for (place, &source) in sources.iter().enumerate() {
        let left = rect.right() - pitch * (sources.len() - place) as f32;
        let cell = Rect::from_x_y_ranges(left + 3.0..=left + pitch, rect.y_range());
        context.canvas.dim(context.source_remedy(source));
        carried = carried.or(chip(context, cell, source, values[place]));
        context.canvas.dim(None);
    }
    if values != context.memory.routes.source_values {
        context.canvas.ui.ctx().request_repaint_after(SILENT_FRAME_TIME);
        context.memory.routes.source_values = values;
    }
    let is_cancelled = context.canvas.ui.input(|input| input.key_pressed(Key::Escape));
    carried.filter(|_| !is_cancelled)
}

/// The LFOs never rest, and would keep a silent editor drawing. So bipolar sources show only while
/// there is sound. Values are rounded, so that a follower's tail comes to an end.
fn shown_value(monitor: &Monitor, source: ModSource) -> f32 {
    if source.info().is_bipolar && !monitor.sounding {
        return 0.0;
    }
    let value = monitor.source(source).clamp(-1.0, 1.0) as f32;
    (value * 100.0).round() / 100.0
}

fn chip(context: &UiContext, rect: Rect, source: ModSource, value: f32) -> Option<Carried> {
    let canvas = &context.canvas;
    let name = source.name();
    let response = canvas.sense(rect, ("source", name), Sense::DRAG);
    let response = response.on_hover_cursor(CursorIcon::Grab);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Drag {name}")));
    response.ctx.accesskit_node_builder(response.id, |node| node.set_value(format!("{value:.2}")));

    let glow = if canvas.is_hot(&response) { 0.3 } else { 0.11 };
    canvas.fill(rect, 6.0, theme::MODULATION.gamma_multiply(glow));
    if value != 0.0 {
        let meter = rect.shrink2(vec2(5.0, 1.5));
        let zero =
            if source.info().is_bipolar { meter.center_bottom() } else { meter.left_bottom() };
        canvas.segment(zero, zero.lerp(meter.right_bottom(), value), 2.0, theme::MODULATION);
    }
    let text = source.info().short_name;
    canvas.text(rect.center(), Align2::CENTER_CENTER, text, theme::SCALE, theme::MODULATION);
    let help = format!("Drag {name} onto a knob to modulate it, or onto a route to be its Via.");
    canvas.explain(&response, &help);

    let is_dropped = response.drag_stopped();
    let pointer = response.interact_pointer_pos().filter(|_| response.dragged() || is_dropped)?;
    Some(Carried { source, pointer: pointer / canvas.scale, is_dropped })
}
