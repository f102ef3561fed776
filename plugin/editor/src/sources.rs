//! The modulation sources as chips, each of which makes a route when it is dropped on a knob.

use egui::accesskit::Role;
use egui::{Align2, CursorIcon, Key, Pos2, Rect, Sense, WidgetInfo, vec2};
use westfold_common::Product;
use westfold_common::parameter::Kind;
use westfold_dsp::{Choice, ModRoute, ModSource, ModTarget};

use crate::theme;
use crate::widgets::{Dial, UiContext};

const ALL_TAKEN: &str = "All six routes are in use. Set one's amount to 0 to free it.";

/// What the menu of the parameter `id` offers, in its order.
fn offered<T: Choice>(product: Product, id: &str) -> Vec<T> {
    let Some(Kind::Menu(menu)) = product.index_of(id).map(|at| &product.parameters()[at].kind)
    else {
        return Vec::new();
    };
    let choice = |id: &&str| T::ALL.iter().copied().find(|choice| choice.id() == *id);
    menu.ids.iter().filter_map(choice).collect()
}

/// Lays the chips out against the right of `rect`. Call it after every knob has been drawn.
pub fn chips(context: &mut UiContext, rect: Rect) {
    let sources: Vec<ModSource> = offered(context.edits.product, "mod_1_source");
    let pitch = (rect.width() / sources.len() as f32).min(68.0);
    let spare = rect.width() - pitch * sources.len() as f32;
    if spare > 120.0 {
        let at = rect.left_center() + vec2(spare - 6.0, 0.0);
        context.canvas.text(
            at,
            Align2::RIGHT_CENTER,
            "Drag onto a knob",
            theme::BODY,
            theme::FAINT,
        );
    }
    let mut carried = None;
    for (place, &source) in sources.iter().enumerate() {
        let left = rect.right() - pitch * (sources.len() - place) as f32;
        let chip = Rect::from_x_y_ranges(left + 3.0..=left + pitch, rect.y_range());
        let (canvas, name) = (&context.canvas, source.name());
        let response =
            canvas.sense(chip, ("source", place), Sense::DRAG).on_hover_cursor(CursorIcon::Grab);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Drag {name}")));
        let glow = if canvas.is_hot(&response) { 0.3 } else { 0.11 };
        canvas.fill(chip, chip.height() / 2.0, theme::MODULATION.gamma_multiply(glow));
        let text = source.info().short_name;
        canvas.text(chip.center(), Align2::CENTER_CENTER, text, theme::SCALE, theme::MODULATION);
        canvas.explain(&response, &format!("Drag {name} onto a knob to modulate it."));
        if response.dragged() || response.drag_stopped() {
            let pointer = response.interact_pointer_pos().map(|point| point / canvas.scale);
            carried = pointer.map(|pointer| (source, pointer, response.drag_stopped()));
        }
    }
    let is_cancelled = context.canvas.ui.input(|input| input.key_pressed(Key::Escape));
    if let Some((source, pointer, is_dropped)) = carried.filter(|_| !is_cancelled) {
        carry(context, source, pointer, is_dropped);
    }
}

/// Rings the knobs that can take `source`, and gives it to the one that it is dropped on.
fn carry(context: &mut UiContext, source: ModSource, pointer: Pos2, is_dropped: bool) {
    let routes = context.settings.mod_routes();
    let mut under = None;
    for target in offered::<ModTarget>(context.edits.product, "mod_1_target") {
        let (index, _) = context.parameter(target.info().knob);
        let Some(&Dial { rect, .. }) = context.memory.dials.iter().find(|dial| dial.index == index)
        else {
            continue;
        };
        let is_under = rect.contains(pointer);
        if is_under {
            under = Some((target, rect));
        }
        if !is_dropped && route_for(&routes, source, target).is_some() {
            let frame = rect.expand2(vec2(0.0, 1.5));
            let glow = if is_under { 0.2 } else { 0.06 };
            context.canvas.fill(frame, 8.0, theme::MODULATION.gamma_multiply(glow));
            context.canvas.outline(frame, 8.0, theme::MODULATION.gamma_multiply(0.4 + 3.0 * glow));
            let mark = context.canvas.sense(frame, ("landing", index), Sense::hover());
            let label = format!("Drop for {}", target.name());
            mark.widget_info(|| WidgetInfo::labeled(Role::Label, true, &label));
        }
    }
    if is_dropped {
        if let Some((target, knob)) = under {
            connect(context, source, target, knob);
        }
        return;
    }
    let is_full = routes.iter().all(|route| route.amount_percent != 0.0);
    let (text, color) = match under {
        Some((target, _)) if route_for(&routes, source, target).is_some() => {
            (format!("{} to {}", source.name(), target.name()), theme::MODULATION)
        }
        _ if is_full => (ALL_TAKEN.to_owned(), theme::ALARM),
        _ => (source.name().to_owned(), theme::MODULATION),
    };
    context.canvas.ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
    context.remark_at_pointer(pointer, text, color);
}

/// The pair's own route, or else the first that does nothing.
fn route_for(routes: &[ModRoute], source: ModSource, target: ModTarget) -> Option<usize> {
    let is_pair = |route: &ModRoute| (route.source, route.target) == (source, target);
    let is_free = |route: &ModRoute| route.amount_percent == 0.0;
    let usable = (0..routes.len()).filter(|&at| is_pair(&routes[at]) || is_free(&routes[at]));
    usable.min_by_key(|&at| (!is_pair(&routes[at]), is_free(&routes[at])))
}

fn connect(context: &mut UiContext, source: ModSource, target: ModTarget, knob: Rect) {
    let Some(route) = route_for(&context.settings.mod_routes(), source, target) else {
        return context.remark(knob, ALL_TAKEN.to_owned(), theme::ALARM);
    };
    let (number, is_new) = (route + 1, context.settings.mod_routes()[route].amount_percent == 0.0);
    if is_new {
        // Enough to be heard, which for Pitch is about a semitone.
        let amount = if target == ModTarget::Pitch { "4" } else { "25" };
        for (part, text) in [("source", source.id()), ("target", target.id()), ("amount", amount)] {
            let (index, parameter) = context.parameter(&format!("mod_{number}_{part}"));
            if let Some(position) = parameter.parse(text) {
                context.edits.set(index, position);
            }
        }
    }
    let verb = if is_new { "now moves" } else { "already moves" };
    let mut text = format!("{} {verb} {}, in route {number}.", source.name(), target.name());
    if let Some(remedy) = context.route_remedy(target) {
        text = format!("{text} {remedy}");
    }
    context.remark(knob, text, theme::MODULATION);
}
