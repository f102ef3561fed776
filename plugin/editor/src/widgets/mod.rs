//! The controls. Each is drawn into a rectangle and bound to a parameter by its id.

mod button;
mod envelope;
mod field;
mod idle;
mod knob;
mod menu;
mod number;
mod oscillators;
mod remark;
mod ring;

pub use knob::{Dial, Size};
pub use menu::OpenMenu;
pub use number::starts_a_number;

use egui::{Align2, Color32, EventFilter, Key, MouseWheelUnit, Rect, Response};
use westfold_common::parameter::Parameter;
use westfold_dsp::{ModRoute, ModSource, ModTarget, Monitor, Settings};

use crate::analysis::InputLevel;
use crate::canvas::Canvas;
use crate::edits::Edits;
use crate::panels::Tab;
use crate::previews::Waveforms;
use crate::routes::RouteMemory;
use crate::theme;

/// What the controls remember between frames.
#[derive(Default)]
pub struct Memory {
    typing: Option<field::Typing>,
    is_field_new: bool,
    /// Whether the user is in the middle of typing a search.
    is_searching: bool,
    /// Whether a search has the focus in this frame, and they are not.
    pub is_search_at_rest: bool,
    /// The knob and the route whose ring was under the pointer as its button last went down.
    held_ring: Option<(usize, usize)>,
    /// The target whose routes are listed, and its knob.
    pub route_card: Option<(ModTarget, Rect)>,
    /// The exact positions under a drag, which rounding must not hold back.
    pub dragged: [f64; 2],
    /// Wheel movement that has not yet made a whole step.
    wheel: f32,
    pub menu: Option<OpenMenu>,
    /// The knobs drawn so far in this frame, and the tabs that hide others.
    pub dials: Vec<Dial>,
    remark: Option<remark::Remark>,
    pub waveforms: Waveforms,
    pub input: InputLevel,
    /// The tab of the sources that the user has opened, if they have.
    pub tab: Option<Tab>,
    pub routes: RouteMemory,
}

/// Everything that a control needs for one frame.
pub struct UiContext<'a> {
    pub canvas: Canvas<'a>,
    /// What a popup may cover: all but the keyboard.
    pub stage: Rect,
    pub edits: &'a mut Edits,
    pub memory: &'a mut Memory,
    pub settings: Settings,
    pub monitor: Monitor,
    pub accent: Color32,
}

impl UiContext<'_> {
    pub fn parameter(&self, id: &str) -> (usize, &'static Parameter) {
        let index = self.edits.product.index_of(id).expect("the panels name only real parameters");
        (index, &self.edits.product.parameters()[index])
    }

    /// Draws controls that stay usable, but faintly unless they are `in_use`. They then give the
    /// `remedy`, which says what would put them in use.
    pub fn dimmed_unless(
        &mut self,
        in_use: bool,
        remedy: &'static str,
        draw: impl FnOnce(&mut Self),
    ) {
        self.canvas.dim((!in_use).then_some(remedy));
        draw(self);
        self.canvas.dim(None);
    }

    /// Likewise for the control of the parameter `id`, while other settings leave it idle.
    pub fn dimmed_if_idle(&mut self, id: &str, draw: impl FnOnce(&mut Self)) {
        self.canvas.dim(idle::remedy(id, &self.settings));
        draw(self);
        self.canvas.dim(None);
    }

    pub fn knob_dimmed_if_idle(&mut self, cell: Rect, id: &str, label: &str, size: Size) {
        self.dimmed_if_idle(id, |context| context.knob(cell, id, label, size));
    }

    /// What would let `route` be heard, if it cannot be now.
    pub fn route_remedy(&self, route: &ModRoute) -> Option<&'static str> {
        self.source_remedy(route.source)
            .or_else(|| self.source_remedy(route.via?))
            .or_else(|| idle::remedy(route.target.info().knob, &self.settings))
    }

    /// Why `source` is always zero, if it is.
    pub fn source_remedy(&self, source: ModSource) -> Option<&'static str> {
        let is_missing = source == ModSource::Sidechain && !self.edits.session.has_sidechain();
        is_missing.then_some("Only the CLAP plugin has the sidechain input.")
    }

    /// Wrapped text, which assistive tools can read too.
    pub fn words(&self, rect: Rect, align: Align2, text: &str, color: Color32) {
        self.canvas.text_in(rect, align, text, theme::BODY, color);
        self.canvas.announce(rect, text);
    }

    pub fn is_fine(&self) -> bool {
        self.canvas.ui.input(|input| input.modifiers.shift)
    }

    /// Steps up from the wheel, the arrow keys and assistive tools.
    pub fn nudge(&mut self, response: &Response) -> f64 {
        use egui::accesskit::Action;
        let (ui, is_hot) = (&self.canvas.ui, self.canvas.is_hot(response));
        let has_focus = response.has_focus();
        if has_focus {
            let arrows = EventFilter {
                horizontal_arrows: true,
                vertical_arrows: true,
                ..Default::default()
            };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
        }
        ui.input(|input| {
            let asked = |action| input.num_accesskit_action_requests(response.id, action) as f64;
            let mut steps = asked(Action::Increment) - asked(Action::Decrement);
            if has_focus {
                let presses = |keys: [Key; 2]| {
                    keys.map(|key| input.num_presses(key) as f64).iter().sum::<f64>()
                };
                steps += presses([Key::ArrowUp, Key::ArrowRight])
                    - presses([Key::ArrowDown, Key::ArrowLeft]);
            }
            for event in input.events.iter().filter(|_| is_hot) {
                if let egui::Event::MouseWheel { unit, delta, .. } = event {
                    // Some systems turn a shifted wheel on its side.
                    self.memory.wheel += (delta.x + delta.y)
                        / if *unit == MouseWheelUnit::Point { 30.0 } else { 1.0 };
                    steps += f64::from(self.memory.wheel.trunc());
                    self.memory.wheel = self.memory.wheel.fract();
                }
            }
            steps
        })
    }

    /// Moves a parameter as one of a run of steps, or as part of the drag that is going on.
    fn step_to(&mut self, index: usize, position: f64) {
        if self.canvas.ui.input(|input| input.pointer.any_down()) {
            self.edits.drag(index, position);
        } else {
            self.edits.nudge(index, position, self.canvas.ui.time());
        }
    }
}
