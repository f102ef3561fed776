//! The panel of Sub and Noise, which join the sound after the folder.

use egui::{Rect, vec2};

use super::frame::panel;
use crate::canvas::rows;
use crate::widgets::{Size, UiContext};

pub fn show(context: &mut UiContext, rect: Rect) {
    let inside = panel(context, rect, "ADD").expand2(vec2(4.0, 0.0));
    let [sub, octave, noise] = rows(inside, [72.0, 24.0, 72.0], 6.0);
    context.knob(sub, "sub", "Sub", Size::Small);
    context.menu(octave, "sub_octave");
    context.knob(noise, "noise", "Noise", Size::Small);
}
