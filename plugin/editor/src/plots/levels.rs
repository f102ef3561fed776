//! The scope and the output meter.

use egui::accesskit::Role;
use egui::{Align2, Pos2, Rect, Sense, WidgetInfo, lerp, pos2, remap_clamp, vec2};

use super::{caption, frame, rule_across};
use crate::analysis::{Analysis, Scope};
use crate::canvas::{Canvas, columns};
use crate::theme;

pub fn scope(canvas: &Canvas, rect: Rect, scope: &Scope) {
    let plot = frame(canvas, rect, "SCOPE", 14.0);
    caption(canvas, rect, &format!("{:.1} ms", scope.span_ms()), theme::FAINT);
    rule_across(canvas, plot, plot.center().y, "", true);
    let last = (scope.trace.len() - 1) as f32;
    let y = |sample: f32| remap_clamp(sample, scope.height..=-scope.height, plot.y_range());
    let samples = scope.trace.iter().enumerate();
    let points: Vec<Pos2> = samples
        .map(|(point, &sample)| pos2(lerp(plot.x_range(), point as f32 / last), y(sample)))
        .collect();
    canvas.shade(&points, plot.center().y, plot.height() / 2.0, theme::SOUND.gamma_multiply(0.2));
    canvas.line(points, 1.5, theme::SOUND);
}

pub fn meter(canvas: &Canvas, rect: Rect, analysis: &mut Analysis) {
    let plot = frame(canvas, rect, "", 32.0).with_max_x(rect.right() - 10.0);
    let y = |db: f32| remap_clamp(db, 0.0..=-60.0, plot.y_range());
    for db in (-60..=0).step_by(12) {
        rule_across(canvas, plot, y(db as f32), &db.to_string(), false);
    }
    let levels = analysis.peaks.map(|peak| 20.0 * peak.log10());
    for (bar, db) in columns(plot, [1.0; 2], 2.0).into_iter().zip(levels) {
        canvas.fill(bar, 1.5, theme::GRID);
        canvas.fill(bar.with_min_y(y(db)), 1.5, if db > 0.0 { theme::ALARM } else { theme::SOUND });
    }
    let loudest = levels[0].max(levels[1]);
    let text = if loudest > -60.0 {
        format!("{loudest:.0} dB").replace('-', "−")
    } else {
        "dB".to_owned()
    };
    canvas.text(
        rect.center_bottom() - vec2(0.0, 10.0),
        Align2::CENTER_CENTER,
        &text,
        theme::SCALE,
        theme::LABEL,
    );

    let light = Rect::from_center_size(
        rect.center_top() + vec2(0.0, 15.0),
        vec2(rect.width() - 20.0, 16.0),
    );
    let response = canvas.sense(light, "clip", Sense::click());
    if response.clicked() {
        (analysis.has_clipped, analysis.peaks) = (false, analysis.peaks.map(|peak| peak.min(1.0)));
    }
    response.widget_info(|| {
        WidgetInfo::selected(Role::CheckBox, true, analysis.has_clipped, "Clip light")
    });
    let (fill, ink) = if analysis.has_clipped {
        (theme::ALARM, theme::WELL)
    } else {
        (theme::GRID, theme::FAINT)
    };
    canvas.fill(light, 4.0, fill);
    canvas.text(light.center(), Align2::CENTER_CENTER, "CLIP", theme::SCALE, ink);
    canvas.explain(&response, "Lights when the output has passed 0 dBFS. Click to clear it.");
}
