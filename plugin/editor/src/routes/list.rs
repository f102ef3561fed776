//! The list of routes: one roomy column, or two narrow ones once that is full.

use egui::accesskit::Role;
use egui::{Align2, Color32, Rect, Response, Sense, Vec2, WidgetInfo, vec2};
use westfold_dsp::{Choice, ModSource, Settings};

use super::part::Part;
use super::{Picker, new_route, sources, targets};
use crate::canvas::{columns, rows};
use crate::theme;
use crate::widgets::UiContext;

const ROWS_IN_A_COLUMN: usize = Settings::ROUTES / 2;
/// The shares of a row's source, arrow, target, via, amount and remove button.
const ROOMY_SHARES: [f32; 6] = [84.0, 16.0, 100.0, 110.0, 240.0, 24.0];
const NARROW_SHARES: [f32; 6] = [58.0, 8.0, 78.0, 66.0, 56.0, 20.0];

const ADD_HELP: &str = "Adds a route. Click its source or its target to choose another.";
const HINT: &str = "or drag a source onto a knob. Drop one on a route to scale that route by it.";

/// Where the route in `slot` is listed.
pub struct Row {
    pub slot: usize,
    pub rect: Rect,
}

pub fn show(context: &mut UiContext, rect: Rect) -> Vec<Row> {
    let slots = context.memory.routes.listed.slots();
    // The button that adds a route takes a row too.
    let is_roomy = slots.len() < ROWS_IN_A_COLUMN;
    let areas = if is_roomy { vec![rect] } else { columns(rect, [1.0; 2], 8.0).to_vec() };
    let mut cells = areas.into_iter().flat_map(|area| rows(area, [1.0; ROWS_IN_A_COLUMN], 3.0));

    let listed: Vec<Row> =
        slots.into_iter().zip(&mut cells).map(|(slot, rect)| Row { slot, rect }).collect();
    for row in &listed {
        route(context, row, is_roomy);
    }
    if let Some(cell) = cells.next() {
        add_button(context, cell, is_roomy);
    }
    listed
}

fn route(context: &mut UiContext, &Row { slot, rect }: &Row, is_roomy: bool) {
    let route = context.settings.mod_routes()[slot];
    let shares = if is_roomy { ROOMY_SHARES } else { NARROW_SHARES };
    let [source, arrow, target, via, amount, remove] = columns(rect, shares, 0.0);
    let name_of =
        |source: ModSource| if is_roomy { source.name() } else { source.info().short_name };
    let picker = |part, rect| Picker { slot, part, rect };

    context.canvas.fill(rect, 5.0, theme::ROW);
    context.canvas.dim(context.route_remedy(&route));
    picker(Part::Source, source).show(context, name_of(route.source), theme::MODULATION);
    context.canvas.chevron(arrow.center(), Vec2::RIGHT, theme::FAINT);
    picker(Part::Target, target).show(context, route.target.name(), theme::TEXT);
    let (via_text, via_color) = match route.via {
        Some(source) if is_roomy => (format!("via {}", source.name()), theme::MODULATION),
        Some(source) => (format!("× {}", name_of(source)), theme::MODULATION),
        None => ("via…".to_owned(), theme::FAINT),
    };
    picker(Part::Via, via).show(context, &via_text, via_color);
    let amount_id = format!("mod_{}_amount", slot + 1);
    if is_roomy {
        context.slider(amount, &amount_id);
    } else {
        context.narrow_slider(amount, &amount_id);
    }
    context.canvas.dim(None);
    remove_button(context, remove, slot);
}

fn remove_button(context: &mut UiContext, rect: Rect, slot: usize) {
    let name = format!("Remove Mod {}", slot + 1);
    let (response, ink) = flat_button(context, rect, &name, "Removes this route.");
    for arm in [vec2(3.0, 3.0), vec2(3.0, -3.0)] {
        context.canvas.segment(rect.center() - arm, rect.center() + arm, 1.2, ink);
    }
    if response.clicked() {
        super::remove(context, slot);
    }
}

fn add_button(context: &mut UiContext, cell: Rect, has_hint: bool) {
    let (button, hint) = cell.split_left_right_at_x(cell.left() + 92.0);
    let (response, _) = flat_button(context, button, "Add route", ADD_HELP);
    let canvas = &context.canvas;
    canvas.outline(button, 5.0, theme::HOVERED);
    canvas.text(button.center(), Align2::CENTER_CENTER, "+ Add route", theme::BODY, theme::LABEL);
    if has_hint {
        let start = hint.left_center() + vec2(10.0, 0.0);
        canvas.text(start, Align2::LEFT_CENTER, HINT, theme::SCALE, theme::FAINT);
    }
    if response.clicked() {
        add_route(context);
    }
}

/// It joins the first source and target that no route in use does.
fn add_route(context: &mut UiContext) {
    let product = context.edits.product;
    let routes = context.settings.mod_routes();
    let mut candidates = targets(product)
        .flat_map(|target| sources(product).map(move |source| new_route(source, target)));
    let unjoined = candidates.find(|new| {
        let mut in_use = routes.iter().filter(|route| route.is_in_use());
        !in_use.any(|route| route.source == new.source && route.target == new.target)
    });
    if let Some((slot, route)) = context.memory.routes.listed.first_unlisted().zip(unjoined) {
        super::write(context, slot, route);
    }
}

/// A button with no face until the pointer is on it. Also returns the colour for its symbol.
fn flat_button(context: &UiContext, rect: Rect, name: &str, help: &str) -> (Response, Color32) {
    let canvas = &context.canvas;
    let response = canvas.sense(rect, ("button", name), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
    canvas.explain(&response, help);
    if !canvas.is_hot(&response) {
        return (response, theme::FAINT);
    }
    canvas.fill(rect, 5.0, theme::HOVERED);
    (response, theme::TEXT)
}
