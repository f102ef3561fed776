//! The transfer curve, from the circuit code that makes the sound.

use egui::accesskit::Role;
use egui::{CursorIcon, Pos2, Rect, Sense, WidgetInfo, pos2, remap};
use westfold_dsp::circuit::{Circuit, RAIL_VOLTS};
use westfold_dsp::{Engine, range};

use super::{caption, frame, rule_across, rule_down};
use crate::theme;
use crate::widgets::UiContext;

/// From 0 V to the rail.
const STEPS: usize = 1000;

#[derive(Default)]
pub struct Curve {
    /// The volts at the right edge and at the top. They glide to fit the settings.
    extent: Option<[f32; 2]>,
    /// The engine, load and saturation for which `outputs` were worked out.
    circuit: Option<(Engine, f64, bool)>,
    outputs: Vec<f32>,
}

impl Curve {
    pub fn show(&mut self, context: &mut UiContext, rect: Rect, seconds: f32) {
        let plot = frame(&context.canvas, rect, "TRANSFER CURVE", 44.0);
        let is_dragged = self.operate(context, plot);
        let (canvas, settings, monitor) =
            (&mut context.canvas, &context.settings, &context.monitor);
        let load_kohms = if monitor.sounding { monitor.load_kohms() } else { settings.load_kohms };
        let wanted = (settings.mode.engine, load_kohms, settings.mode.saturation);
        let step_volts = RAIL_VOLTS as f32 / STEPS as f32;
        if self.circuit.replace(wanted) != Some(wanted) {
            let circuit = Circuit::new(settings.mode.engine, load_kohms);
            let at = |step| circuit.output(f64::from(step as f32 * step_volts), wanted.2) as f32;
            self.outputs = (0..=STEPS).map(at).collect();
        }
        let output = |volts: f32| {
            volts.signum() * self.outputs[((volts.abs() / step_volts + 0.5) as usize).min(STEPS)]
        };
        // In silence, show what a full-scale signal would cover.
        let set =
            [-1.0, 1.0].map(|side| (settings.offset_volts + side * settings.fold_gain) as f32);
        let [low, high] =
            if monitor.sounding { monitor.swing_volts.map(|volts| volts as f32) } else { set };

        let reach = set[0].abs().max(set[1].abs());
        let width = if reach <= 3.0 {
            5.0
        } else if reach <= 8.0 {
            10.0
        } else {
            RAIL_VOLTS as f32
        };
        let tallest =
            (0..=100).map(|step| output(width * step as f32 / 100.0).abs()).fold(0.0, f32::max);
        let height = [1.25, 2.5, 5.0, 12.5, 25.0]
            .into_iter()
            .find(|&height| tallest < height)
            .unwrap_or(50.0);
        let extent = self.extent.get_or_insert([width, height]);
        for (now, wanted) in extent.iter_mut().zip([width, height]).filter(|_| !is_dragged) {
            *now = wanted + (*now - wanted) * (-12.0 * seconds).exp();
            if (*now - wanted).abs() > 1e-3 {
                canvas.ui.request_repaint();
            }
        }
        let [width, height] = *extent;
        let x = |volts: f32| remap(volts, -width..=width, plot.x_range());
        let y = |volts: f32| remap(volts, height..=-height, plot.y_range());
        for volts in ticks(width, 3.6) {
            rule_down(canvas, plot, x(volts), &format!("{volts} V"), volts == 0.0);
        }
        for volts in ticks(height, 2.9) {
            rule_across(canvas, plot, y(volts), &format!("{volts} V"), volts == 0.0);
        }
        let text = format!("{low:.1} to {high:.1} V").replace('-', "−");
        caption(canvas, rect, &text, if monitor.sounding { theme::SOUND } else { theme::FAINT });

        canvas.clip(Some(plot.expand(1.0)));
        let trace = |from: f32, to: f32| -> Vec<Pos2> {
            let [first, last] = [from, to].map(|volts| (volts / step_volts).round() as i32);
            let volts = (first..=last).map(|step| step as f32 * step_volts);
            volts.map(|volts| pos2(x(volts), y(output(volts)))).collect()
        };
        let glow = theme::SOUND.gamma_multiply(if monitor.sounding { 1.0 } else { 0.6 });
        let [from, to] = [low, high].map(|volts| volts.clamp(-width, width));
        canvas.fill(
            Rect::from_x_y_ranges(x(from)..=x(to), plot.y_range()),
            0.0,
            glow.gamma_multiply(0.045),
        );
        for outside in [trace(-width, from), trace(to, width)] {
            canvas.line(outside, 1.3, theme::FAINT.gamma_multiply(0.8));
        }
        let covered = trace(from, to);
        canvas.shade(&covered, y(0.0), plot.height() / 2.0, glow.gamma_multiply(0.3));
        canvas.line(covered, 2.2, glow);
        let middle = 0.5 * (low + high);
        canvas.disc(pos2(x(middle), y(output(middle))), 3.5, theme::TEXT);
        canvas.clip(None);
    }

    /// Up and down sets Fold Gain, and sideways DC Offset. Returns whether a drag is going on.
    fn operate(&self, context: &mut UiContext, plot: Rect) -> bool {
        let response = context
            .canvas
            .sense(plot, "curve", Sense::CLICK | Sense::DRAG)
            .on_hover_cursor(CursorIcon::Move);
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Transfer curve"));
        context
            .canvas
            .explain(&response, "Drag up and down for Fold Gain, sideways for DC Offset.");
        let drag = response.drag_delta() / context.canvas.scale
            * if context.is_fine() { 0.1 } else { 1.0 };
        let volts_across = 2.0 * self.extent.map_or(10.0, |[width, _]| width);
        let turns = [
            -drag.y / plot.height(),
            drag.x / plot.width() * volts_across / range::OFFSET_VOLTS.span() as f32,
        ];
        for (axis, id) in ["fold_gain", "dc_offset"].into_iter().enumerate() {
            let (index, _) = context.parameter(id);
            if response.drag_started() {
                context.memory.dragged[axis] = context.edits.position(index);
            }
            if response.dragged() {
                context.memory.dragged[axis] =
                    (context.memory.dragged[axis] + f64::from(turns[axis])).clamp(0.0, 1.0);
                context.edits.drag(index, context.memory.dragged[axis]);
            }
            if response.double_clicked() {
                context.edits.reset(index);
            }
        }
        response.dragged()
    }
}

/// Round values within ±`extent`, at most `most` on each side of zero.
fn ticks(extent: f32, most: f32) -> impl Iterator<Item = f32> {
    let step =
        [0.5, 1.0, 2.0, 5.0, 10.0].into_iter().find(|step| extent / step <= most).unwrap_or(20.0);
    let count = (extent / step + 0.01) as i32;
    (-count..=count).map(move |tick| tick as f32 * step)
}
