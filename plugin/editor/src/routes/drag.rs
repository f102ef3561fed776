//! A dragged source: where it can land, and what it does there.

use egui::accesskit::Role;
use egui::{CursorIcon, Pos2, Rect, Sense, WidgetInfo, vec2};
use westfold_dsp::{Choice, ModRoute, ModSource, ModTarget, Settings};

use super::list::Row;
use super::{describe, new_route, targets, write};
use crate::theme;
use crate::widgets::UiContext;

const ALL_TAKEN: &str = "All twelve routes are in use. Remove one to free it.";

#[derive(Clone, Copy)]
pub struct Carried {
    pub source: ModSource,
    pub pointer: Pos2,
    pub is_dropped: bool,
}

/// A target's knob, or the tab that hides it.
struct Landing {
    target: ModTarget,
    rect: Rect,
}

pub fn follow(context: &mut UiContext, carried: Carried, rows: &[Row]) {
    let Carried { source, pointer, is_dropped } = carried;
    let landings = landings(context);
    let landing = landings.iter().find(|landing| landing.rect.contains(pointer));
    let row = rows.iter().find(|row| row.rect.contains(pointer));
    if is_dropped {
        if let Some(landing) = landing {
            connect(context, source, landing);
        } else if let Some(row) = row {
            set_via(context, source, row);
        }
        return;
    }

    for Landing { target, rect } in &landings {
        if slot_for(context, source, *target).is_some() {
            let label = format!("Drop for {}", target.name());
            light(context, rect.expand2(vec2(0.0, 1.5)), &label, rect.contains(pointer));
        }
    }
    let routes = context.settings.mod_routes();
    let (text, color) = match (landing, row) {
        (Some(landing), _) if slot_for(context, source, landing.target).is_some() => {
            (describe(&new_route(source, landing.target)), theme::MODULATION)
        }
        (_, Some(row)) => {
            light(context, row.rect, "Drop as Via", true);
            (describe(&routes[row.slot].via(source)), theme::MODULATION)
        }
        _ if routes.iter().all(ModRoute::is_in_use) => (ALL_TAKEN.to_owned(), theme::ALARM),
        _ => (source.name().to_owned(), theme::MODULATION),
    };
    context.canvas.ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
    context.remark_at_pointer(pointer, text, color);
}

fn landings(context: &UiContext) -> Vec<Landing> {
    let landing = |target: ModTarget| {
        let (index, _) = context.parameter(target.info().knob);
        let dial = context.memory.dials.iter().find(|dial| dial.index == index)?;
        Some(Landing { target, rect: dial.rect })
    };
    targets(context.edits.product).filter_map(landing).collect()
}

fn light(context: &UiContext, frame: Rect, label: &str, is_under_pointer: bool) {
    let canvas = &context.canvas;
    let glow = if is_under_pointer { 0.2 } else { 0.06 };
    canvas.fill(frame, 8.0, theme::MODULATION.gamma_multiply(glow));
    canvas.outline(frame, 8.0, theme::MODULATION.gamma_multiply(0.4 + 3.0 * glow));
    let mark = canvas.sense(frame, ("landing", label), Sense::hover());
    mark.widget_info(|| WidgetInfo::labeled(Role::Label, true, label));
}

/// The route that joins the pair with no Via, or else a free one. A row left at 0 is taken last.
fn slot_for(context: &UiContext, source: ModSource, target: ModTarget) -> Option<usize> {
    let routes = context.settings.mod_routes();
    let is_pair = |slot: usize| {
        let route = routes[slot];
        route.source == source && route.target == target && route.via.is_none()
    };
    let is_free = |slot: usize| !routes[slot].is_in_use();
    let is_listed = |slot: usize| context.memory.routes.listed.contains(slot);
    let first = |is_wanted: &dyn Fn(usize) -> bool| (0..Settings::ROUTES).find(|&it| is_wanted(it));
    first(&|slot| is_pair(slot) && !is_free(slot))
        .or_else(|| first(&is_pair))
        .or_else(|| first(&|slot| !is_listed(slot)))
        .or_else(|| first(&is_free))
}

fn connect(context: &mut UiContext, source: ModSource, &Landing { target, rect }: &Landing) {
    let Some(slot) = slot_for(context, source, target) else {
        return context.remark(rect, ALL_TAKEN.to_owned(), theme::ALARM);
    };
    let route = new_route(source, target);
    let is_new = !context.settings.mod_routes()[slot].is_in_use();
    if is_new {
        write(context, slot, route);
    }
    let verb = if is_new { "now moves" } else { "already moves" };
    let outcome = format!("{} {verb} {}, in route {}.", source.name(), target.name(), slot + 1);
    report(context, rect, outcome, &route);
}

fn set_via(context: &mut UiContext, source: ModSource, row: &Row) {
    let route = context.settings.mod_routes()[row.slot].via(source);
    write(context, row.slot, route);
    report(context, row.rect, format!("{}.", describe(&route)), &route);
}

/// Adds why `route` cannot be heard, if it cannot.
fn report(context: &mut UiContext, about: Rect, outcome: String, route: &ModRoute) {
    let text = match context.route_remedy(route) {
        Some(remedy) => format!("{outcome} {remedy}"),
        None => outcome,
    };
    context.remark(about, text, theme::MODULATION);
}
