//! The Oscillator panel.

use egui::{Rect, vec2};

use super::frame::{panel, title_row};
use crate::canvas::{columns, rows};
use crate::previews::Waveforms;
use crate::widgets::{Size, UiContext};

pub fn show(context: &mut UiContext, rect: Rect) {
    let [menu, middle, bottom] = rows(panel(context, rect, "OSCILLATOR"), [24.0, 72.0, 72.0], 6.0);
    let title = title_row(rect);
    context.menu(title.with_min_x(title.right() - 76.0), "oscillator_method");
    context.menu(menu, "oscillator");

    let [picture, tune, fine] = columns(middle.expand2(vec2(4.0, 0.0)), [108.0, 60.0, 60.0], 0.0);
    Waveforms::preview(&context.canvas, picture.shrink2(vec2(4.0, 3.0)), &context.settings);
    context.knob(tune, "tune", "Tune", Size::Small);
    context.knob(fine, "fine", "Fine", Size::Small);

    let [shape, fm, timbre, ratio] = columns(bottom.expand2(vec2(4.0, 0.0)), [1.0; 4], 0.0);
    context.knob_dimmed_if_idle(shape, "shape", "Shape", Size::Small);
    context.knob(fm, "fm_amount", "FM", Size::Small);
    context.knob(timbre, "timbre_mod", "Timbre", Size::Small);
    context.knob(ratio, "fm_ratio", "Ratio", Size::Small);
}
