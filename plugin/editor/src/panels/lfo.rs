//! The tab of either LFO.

use egui::Rect;
use westfold_common::Product;
use westfold_dsp::LfoWave;

use crate::canvas::{band, columns, rows};
use crate::previews;
use crate::widgets::{Size, UiContext};

/// `corner` is the room beside the tabs, and `prefix` starts the ids of the LFO's parameters.
pub fn tab(context: &mut UiContext, corner: Rect, inside: Rect, prefix: &str, wave: LfoWave) {
    let id = |name: &str| format!("{prefix}{name}");
    context.menu(corner, &id("shape"));
    let (picture, bottom) = inside.split_top_bottom_at_y(inside.bottom() - 72.0);
    previews::lfo(&context.canvas, picture.with_max_y(picture.bottom() - 6.0), wave);

    let [rate, tempo, last] = columns(bottom, [72.0, 100.0, 88.0], 6.0);
    context.knob_dimmed_if_idle(rate, &id("rate"), "Rate", Size::Small);
    let [sync, division] = rows(band(tempo, 54.0), [1.0; 2], 6.0);
    context.switch(sync, &id("sync"), "Sync");
    context.dimmed_if_idle(&id("division"), |context| context.menu(division, &id("division")));
    match context.edits.product {
        Product::Instrument => {
            let beside_sync = Rect::from_x_y_ranges(last.x_range(), sync.y_range());
            context.switch(beside_sync, &id("retrigger"), "Retrigger");
        }
        // The two LFOs share it.
        Product::Effect => {
            context.knob_dimmed_if_idle(last, "stereo_phase", "Stereo Phase", Size::Small);
        }
    }
}
