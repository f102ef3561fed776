//! The live spectrum.

use egui::accesskit::Role;
use egui::{Align2, Pos2, Rect, Sense, WidgetInfo, lerp, pos2, remap, vec2};

use super::{caption, frame, rule_across, rule_down};
use crate::analysis::{FLOOR_DB, Spectrum};
use crate::canvas::Canvas;
use crate::keyboard::key_name;
use crate::theme;

/// `input` is drawn behind `output`.
pub fn spectrum(canvas: &mut Canvas, rect: Rect, input: Option<&Spectrum>, output: &Spectrum) {
    let plot = frame(canvas, rect, "SPECTRUM", 54.0);
    let x = |place: f32| lerp(plot.x_range(), place);
    let y = |db: f32| remap(db, 0.0..=FLOOR_DB, plot.y_range());
    for db in (FLOOR_DB as i32..=0).step_by(20) {
        rule_across(canvas, plot, y(db as f32), &format!("{db} dB"), false);
    }
    for hz in [50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000] {
        let label = if hz < 1000 { hz.to_string() } else { format!("{}k", hz / 1000) };
        rule_down(canvas, plot, x(Spectrum::place_of(hz as f32)), &label, false);
    }
    canvas.text(
        plot.left_bottom() + vec2(0.0, 12.0),
        Align2::LEFT_CENTER,
        "Hz",
        theme::SCALE,
        theme::FAINT,
    );

    // The floor itself is clipped away, so that silence draws nothing.
    canvas.clip(Some(plot.with_min_y(plot.top() - 6.0).with_max_y(plot.bottom() - 1.0)));
    let last = (output.levels_db.len() - 1) as f32;
    for (spectrum, color) in
        input.map(|input| (input, theme::INPUT)).into_iter().chain([(output, theme::SOUND)])
    {
        let levels = spectrum.levels_db.iter().enumerate();
        let points: Vec<Pos2> =
            levels.map(|(column, &db)| pos2(x(column as f32 / last), y(db))).collect();
        canvas.shade(&points, plot.bottom(), plot.height(), color.gamma_multiply(0.45));
        canvas.line(points, 1.1, color);
    }
    canvas.clip(None);

    let response = canvas.sense(plot, "spectrum", Sense::hover());
    let readout = canvas.pointer(&response).map(|pointer| {
        // Take the loudest column nearby, or a thin harmonic could never be pointed at.
        let pointed =
            (remap(pointer.x, plot.x_range(), 0.0..=last).round() as usize).min(last as usize);
        let near = pointed.saturating_sub(3)..=(pointed + 3).min(last as usize);
        let column = near.fold(pointed, |best, column| {
            if output.levels_db[column] > output.levels_db[best] { column } else { best }
        });
        let (place, db) = (column as f32 / last, output.levels_db[column]);
        canvas.segment(
            pos2(x(place), plot.top()),
            pos2(x(place), plot.bottom()),
            1.0,
            theme::FAINT,
        );
        canvas.disc(pos2(x(place), y(db.min(0.0))), 3.0, theme::TEXT);
        let hz = Spectrum::hz_at(place);
        format!("{hz:.0} Hz   {}   {db:.1} dB", key_name(nearest_key(hz))).replace('-', "−")
    });
    response.widget_info(|| WidgetInfo {
        current_text_value: readout.clone(),
        ..WidgetInfo::labeled(Role::Image, true, "Spectrum")
    });
    if let Some(readout) = readout {
        caption(canvas, rect, &readout, theme::TEXT);
    } else if input.is_some() {
        let legend = caption(canvas, rect, "Output", theme::SOUND);
        canvas.text(
            legend.left_center() - vec2(14.0, 0.0),
            Align2::RIGHT_CENTER,
            "Input",
            theme::BODY,
            theme::INPUT,
        );
    }
}

fn nearest_key(hz: f32) -> u8 {
    (69.0 + 12.0 * (hz / 440.0).log2()).round() as u8
}
