//! The Modulation panel: the sources to drag, and the list of routes.

mod chips;
mod drag;
mod list;
mod listed;
mod part;
mod picker;

pub use listed::ListedRoutes;
pub use picker::{Picker, picker_menu};

use egui::{Pos2, Rect};
use westfold_common::Product;
use westfold_dsp::{Choice, ModRoute, ModSource, ModTarget};

use crate::widgets::UiContext;

/// What the panel remembers between frames.
#[derive(Default)]
pub struct RouteMemory {
    pub listed: ListedRoutes,
    /// Where a source is being dragged.
    pub carried_at: Option<Pos2>,
    /// What the chips showed in the last frame.
    source_values: Vec<f32>,
}

/// Call after every knob has been drawn, since a source can be dropped on any.
pub fn show(context: &mut UiContext, title_row: Rect, inside: Rect) {
    let rows = list::show(context, inside);
    let carried = chips::show(context, title_row);
    context.memory.routes.carried_at = carried.map(|carried| carried.pointer);
    if let Some(carried) = carried {
        drag::follow(context, carried, &rows);
    }
}

/// Frees the route in `slot`, and takes it off the list.
pub fn remove(context: &mut UiContext, slot: usize) {
    let route = context.settings.mod_routes()[slot];
    context.edits.set_route(slot, ModRoute::new(route.source, route.target, 0.0));
    context.memory.routes.listed.forget(slot);
}

/// Such as "LFO to Pitch via Mod Wheel".
pub fn describe(route: &ModRoute) -> String {
    let ends = format!("{} to {}", route.source.name(), route.target.name());
    match route.via {
        Some(via) => format!("{ends} via {}", via.name()),
        None => ends,
    }
}

pub fn targets(product: Product) -> impl Iterator<Item = ModTarget> {
    let is_offered = move |target: &ModTarget| target.info().plugins.includes(product.plugin());
    ModTarget::ALL.iter().copied().filter(is_offered)
}

fn sources(product: Product) -> impl Iterator<Item = ModSource> {
    let is_offered = move |source: &ModSource| source.info().plugins.includes(product.plugin());
    ModSource::ALL.iter().copied().filter(is_offered)
}

/// A route with enough of an amount to be heard, which for Pitch is about a semitone.
fn new_route(source: ModSource, target: ModTarget) -> ModRoute {
    let amount_percent = if target == ModTarget::Pitch { 4.0 } else { 25.0 };
    ModRoute::new(source, target, amount_percent)
}

fn write(context: &mut UiContext, slot: usize, route: ModRoute) {
    context.edits.set_route(slot, route);
    context.memory.routes.listed.keep(slot, route);
}
