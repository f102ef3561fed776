//! The Follower tab, whose times the Sidechain shares.

use egui::{Align2, Rect};
use westfold_dsp::ModSource;

use crate::canvas::columns;
use crate::theme;
use crate::widgets::{Size, UiContext};

const ABOUT_SIDECHAIN: &str = "Sidechain follows the second input, with these same times.";

pub fn tab(context: &mut UiContext, inside: Rect) {
    let [attack, release, note] = columns(inside, [80.0, 80.0, 118.0], 6.0);
    context.knob(attack, "follower_attack", "Attack", Size::Medium);
    context.knob(release, "follower_release", "Release", Size::Medium);
    let words = context.source_remedy(ModSource::Sidechain).unwrap_or(ABOUT_SIDECHAIN);
    context.words(note, Align2::LEFT_CENTER, words, theme::FAINT);
}
