//! The ring round a knob: an arc and a handle for each route that moves it.

use egui::accesskit::Role;
use egui::{Align2, CursorIcon, Pos2, Rect, Response, Sense, Vec2, WidgetInfo, vec2};
use westfold_dsp::{Choice, ModRoute, ModSource, ModTarget, RingScale, range};

use super::UiContext;
use super::knob::{Circle, TRAVEL};
use crate::canvas::columns;
use crate::{routes, theme};

/// How far from a handle the pointer takes it.
const GRIP: f32 = 6.0;
const ROW: Vec2 = vec2(400.0, 28.0);

pub struct Ring {
    target: ModTarget,
    circle: Circle,
    /// The knob's parameter, and its position.
    index: usize,
    position: f32,
    /// Each route with its place among all.
    routes: Vec<(usize, ModRoute)>,
}

impl Ring {
    /// The position to which `share` of a whole route moves the knob.
    fn moved(&self, share: f32) -> f32 {
        let position = match self.target.info().ring {
            RingScale::Turns(travel) => self.position + travel as f32 * share,
            RingScale::Gain => {
                let decibels = 20.0 * (1.0 + share).max(1e-9).log10();
                self.position + decibels / range::OUTPUT_DB.span() as f32
            }
            _ => 0.5 + 0.5 * share,
        };
        position.clamp(0.0, 1.0)
    }

    /// The far end of a route's arc, and the end that has the handle.
    fn ends(&self, route: &ModRoute) -> [f32; 2] {
        let share = route.amount_percent as f32 / 100.0;
        let is_bipolar = |source: ModSource| source.info().is_bipolar;
        let swings_both_ways = is_bipolar(route.source) || route.via.is_some_and(is_bipolar);
        [if swings_both_ways { -share } else { 0.0 }, share].map(|share| self.moved(share))
    }

    /// The route whose handle is nearest, of those that `point` is on.
    fn route_at(&self, point: Pos2) -> Option<usize> {
        let (position, distance) = self.circle.locate(point);
        let on_route = |(place, route): &(usize, ModRoute)| {
            let [far, handle] = self.ends(route);
            let to_handle = self.circle.at(handle).distance(point);
            let is_on_arc = (far.min(handle)..=far.max(handle)).contains(&position)
                && (-2.5..GRIP).contains(&(distance - self.circle.radius));
            (is_on_arc || to_handle < GRIP).then_some((*place, to_handle))
        };
        self.routes.iter().filter_map(on_route).min_by(|a, b| a.1.total_cmp(&b.1)).map(|it| it.0)
    }
}

fn amount_text(route: &ModRoute) -> String {
    format!("{:+.1} %", route.amount_percent).replace('-', "−")
}

impl UiContext<'_> {
    /// The ring of the knob of parameter `index`, if that is a target.
    pub(super) fn ring(&self, index: usize, circle: Circle) -> Option<Ring> {
        let id = &self.edits.product.parameters()[index].id;
        let target = ModTarget::ALL.iter().copied().find(|&target| target.info().knob == id)?;
        let (position, routes) = (self.edits.position(index) as f32, self.routes_to(target));
        Some(Ring { target, circle, index, position, routes })
    }

    fn routes_to(&self, target: ModTarget) -> Vec<(usize, ModRoute)> {
        let routes = self.settings.mod_routes().into_iter().enumerate();
        routes.filter(|(_, route)| route.target == target && route.amount_percent != 0.0).collect()
    }

    /// The route that the pointer is on. `response` is the knob's. A drag keeps what it began on.
    pub(super) fn route_in_hand(&mut self, ring: &Ring, response: &Response) -> Option<usize> {
        let pressed_at = self.canvas.ui.input(|input| {
            input
                .pointer
                .any_pressed()
                .then(|| input.pointer.press_origin().or(input.pointer.latest_pos()))?
        });
        let is_held = response.interact_pointer_pos().is_some();
        if is_held && let Some(point) = pressed_at {
            let route = ring.route_at(point / self.canvas.scale);
            self.memory.held_ring = route.map(|route| (ring.index, route));
        }
        match is_held {
            true => self.memory.held_ring.filter(|held| held.0 == ring.index).map(|held| held.1),
            false => ring.route_at(self.canvas.pointer(response)?),
        }
    }

    /// A drag or the wheel sets the route's amount, and a click lists the knob's routes.
    pub(super) fn operate_ring(&mut self, ring: &Ring, route: usize, response: &Response) {
        let (amount, knob) = (self.edits.amount_of(route), response.rect / self.canvas.scale);
        // Pitch reaches two octaves, and is mostly wanted in small amounts.
        let travel = TRAVEL * if ring.target == ModTarget::Pitch { 8.0 } else { 2.0 };
        self.turn(response, amount, |drag| (drag.x - drag.y) / travel);
        if response.clicked() || response.secondary_clicked() {
            self.memory.route_card = Some((ring.target, knob));
        }
        let route = &self.settings.mod_routes()[route];
        let mut text = format!("{}: {}", routes::describe(route), amount_text(route));
        if !response.dragged() {
            text += ". Drag to change it, or click to list the routes.";
        }
        if let Some(remedy) = self.route_remedy(route) {
            text = format!("{text}\n{remedy}");
        }
        self.remark_now(knob, text, theme::MODULATION);
        self.canvas.ui.ctx().set_cursor_icon(CursorIcon::ResizeVertical);
    }

    pub(super) fn paint_ring(&self, ring: &Ring, in_hand: Option<usize>, width: f32) {
        let (canvas, circle) = (&self.canvas, ring.circle);
        for (place, route) in &ring.routes {
            let strength = in_hand.map_or(0.7, |held| if held == *place { 1.0 } else { 0.25 });
            let [far, handle] = ring.ends(route);
            circle.arc(canvas, [far, handle], width, theme::MODULATION.gamma_multiply(strength));
        }
        if self.monitor.sounding && !ring.routes.is_empty() {
            let now = ring.moved(self.monitor.moved(ring.target) as f32);
            canvas.disc(circle.at(now), width + 1.0, theme::MODULATION);
        }
        for (place, route) in &ring.routes {
            let (at, is_held) = (circle.at(ring.ends(route)[1]), in_hand == Some(*place));
            canvas.disc(at, width + 1.6, if is_held { theme::TEXT } else { theme::MODULATION });
            canvas.disc(at, width + 0.2, theme::WELL);
            let mark = canvas.sense(
                Rect::from_center_size(at, Vec2::splat(GRIP)),
                ("ring", place),
                Sense::hover(),
            );
            let label = || format!("Ring of {}", routes::describe(route));
            mark.widget_info(|| WidgetInfo::labeled(Role::Image, true, label()));
            canvas.describe_remedy(&mark);
        }
    }

    /// Names the sources in the gap at the foot of a large knob.
    pub(super) fn name_sources(&self, ring: &Ring) {
        let text = match &ring.routes[..] {
            [] => return,
            [(_, only)] => only.source.info().short_name.to_owned(),
            [(_, a), (_, b)]
                if a.source != ModSource::Follower && b.source != ModSource::Follower =>
            {
                format!("{}, {}", a.source.info().short_name, b.source.info().short_name)
            }
            all => format!("{} routes", all.len()),
        };
        let at = ring.circle.centre + vec2(0.0, 0.8 * ring.circle.radius);
        self.canvas.text(at, Align2::CENTER_CENTER, &text, theme::SCALE, theme::MODULATION);
    }

    /// Lists the routes of the ring that was clicked, each with a button that removes it.
    pub fn route_card(&mut self) {
        let Some((target, knob)) = self.memory.route_card else { return };
        let routes = self.routes_to(target);
        let (card, mut is_done) = self.popup(knob, ROW * vec2(1.0, routes.len() as f32));
        for (line, (place, route)) in routes.iter().enumerate() {
            let row = Rect::from_min_size(card.min + vec2(0.0, ROW.y * line as f32), ROW);
            let [name, amount, remove] = columns(row.shrink(2.0), [246.0, 66.0, 68.0], 8.0);
            let joined = routes::describe(route);
            self.words(
                name.translate(vec2(6.0, 0.0)),
                Align2::LEFT_CENTER,
                &joined,
                theme::MODULATION,
            );
            self.words(amount, Align2::RIGHT_CENTER, &amount_text(route), theme::TEXT);
            if self.button(remove, &format!("Remove route {}", place + 1), "Remove", "").clicked() {
                routes::remove(self, *place);
                is_done = true;
            }
        }
        self.memory.route_card.take_if(|_| is_done || routes.is_empty());
    }
}
