//! The panel of the sources that have settings, with a tab for each.

use std::time::Duration;

use egui::accesskit::Role;
use egui::{Rect, Sense, WidgetInfo, vec2};
use westfold_common::Product;
use westfold_dsp::ModTarget;

use super::frame::{title_row, untitled_panel};
use super::{envelope, follower, lfo};
use crate::canvas::columns;
use crate::widgets::{Dial, UiContext};
use crate::{routes, theme};

/// How long a dragged source rests on a tab to open it. One that only passes over leaves it shut.
const OPENING_SECONDS: f32 = 0.4;

#[derive(Clone, Copy, PartialEq)]
pub enum Tab {
    Envelope,
    Follower,
    Lfo,
    Lfo2,
}

impl Tab {
    fn all(product: Product) -> [Self; 3] {
        match product {
            Product::Instrument => [Self::Envelope, Self::Lfo, Self::Lfo2],
            Product::Effect => [Self::Follower, Self::Lfo, Self::Lfo2],
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Envelope => "Envelope",
            Self::Follower => "Follower",
            Self::Lfo => "LFO",
            Self::Lfo2 => "LFO 2",
        }
    }

    /// What the ids of its parameters start with.
    fn prefix(self) -> &'static str {
        match self {
            Self::Envelope => "env_",
            Self::Follower => "follower_",
            Self::Lfo => "lfo_",
            Self::Lfo2 => "lfo_2_",
        }
    }

    /// The tab that has the knob of `target`, if any does.
    fn of(product: Product, target: ModTarget) -> Option<Self> {
        let tabs = Self::all(product).into_iter();
        let matching = tabs.filter(|tab| target.info().knob.starts_with(tab.prefix()));
        matching.max_by_key(|tab| tab.prefix().len())
    }
}

pub fn show(context: &mut UiContext, rect: Rect) {
    let inside = untitled_panel(context, rect);
    let title = title_row(rect).with_min_x(inside.left());
    let [strip, corner] = columns(title, [178.0, 88.0], 6.0);
    let strip = strip.expand2(vec2(0.0, 1.0));

    let tabs = Tab::all(context.edits.product);
    let open = context.memory.tab.unwrap_or(tabs[0]);
    context.canvas.fill(strip, 6.0, theme::WELL);
    for (tab, cell) in tabs.into_iter().zip(columns(strip.shrink(2.0), [72.0, 46.0, 56.0], 0.0)) {
        header(context, cell, tab, tab == open);
    }
    let settings = context.settings;
    match open {
        Tab::Envelope => envelope::tab(context, corner, inside),
        Tab::Follower => follower::tab(context, inside),
        Tab::Lfo => lfo::tab(context, corner, inside, open.prefix(), settings.lfo.shape.into()),
        Tab::Lfo2 => lfo::tab(context, corner, inside, open.prefix(), settings.lfo_2.shape),
    }
}

fn header(context: &mut UiContext, cell: Rect, tab: Tab, is_open: bool) {
    let label = format!("{} tab", tab.name());
    let response = context.canvas.sense(cell, ("tab", tab.name()), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_open, &label));
    context.segment(cell, &response, tab.name(), theme::BODY, is_open);
    context.canvas.explain(&response, "");
    if is_open {
        return;
    }
    stand_in_for_knobs(context, cell, tab);
    if response.clicked() || is_opened_by_drag(context, cell) {
        context.memory.tab = Some(tab);
        context.canvas.ui.ctx().request_repaint();
    }
}

/// A shut tab takes the drops for its knobs, and has a dot in place of their rings.
fn stand_in_for_knobs(context: &mut UiContext, cell: Rect, tab: Tab) {
    let product = context.edits.product;
    for target in routes::targets(product).filter(|&it| Tab::of(product, it) == Some(tab)) {
        let (index, _) = context.parameter(target.info().knob);
        context.memory.dials.push(Dial { index, rect: cell });
        if context.settings.modulates(target) {
            context.canvas.disc(cell.right_top() + vec2(-5.0, 5.0), 2.0, theme::MODULATION);
        }
    }
}

fn is_opened_by_drag(context: &UiContext, cell: Rect) -> bool {
    if !context.memory.routes.carried_at.is_some_and(|pointer| cell.contains(pointer)) {
        return false;
    }
    let ui = &context.canvas.ui;
    ui.ctx().request_repaint_after(Duration::from_secs_f32(OPENING_SECONDS));
    let rest_seconds = ui.input(|input| input.pointer.time_since_last_movement());
    let is_dropped = ui.input(|input| input.pointer.any_released());
    rest_seconds >= OPENING_SECONDS || is_dropped
}
