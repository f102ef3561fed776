//! Changes to parameters, as gestures that a host can record and undo.

mod delivery;
mod route;
mod run;
mod undo;

use std::sync::Arc;

use westfold_common::{Product, Session};
use westfold_dsp::Settings;

use crate::link::Link;
use delivery::Delivery;
pub use delivery::Host;
use run::Run;
use undo::OpenStep;

pub struct Edits {
    pub product: Product,
    pub delivery: Delivery,
    pub session: Arc<Session>,
    step: OpenStep,
    run: Option<Run>,
    /// While this is set, a change to Input also moves Output.
    pub link: Option<Link>,
    /// How often a preset, an undo, a redo or A/B has replaced the sound.
    pub replacements: u64,
}

impl Edits {
    pub fn new(session: Arc<Session>, host: Box<dyn Host>) -> Self {
        let product = session.product;
        Self {
            product,
            delivery: Delivery::new(session.clone(), host),
            session,
            step: OpenStep::default(),
            run: None,
            link: None,
            replacements: 0,
        }
    }

    pub fn position(&self, index: usize) -> f64 {
        let position = f64::from(self.delivery.position(index));
        if position.is_nan() { 0.0 } else { position }
    }

    pub fn settings(&self) -> Settings {
        let mut settings = self.product.defaults();
        for (index, parameter) in self.product.parameters().iter().enumerate() {
            parameter.set_position(&mut settings, self.position(index));
        }
        settings
    }

    /// Starts a gesture, or goes on with one, until [`Edits::finish`].
    pub fn drag(&mut self, index: usize, position: f64) {
        self.end_run();
        self.move_with_link(index, position);
    }

    fn move_with_link(&mut self, index: usize, position: f64) {
        let Some(link) = self.link.filter(|link| link.input == index) else {
            return self.drag_alone(index, position);
        };
        let now = [link.input, link.output].map(|index| self.position(index));
        let [input, output] = link.positions(now, position.clamp(0.0, 1.0));
        let mut moves = [(link.input, input), (link.output, output)];
        // The cut goes first, in case the host hands the two to the sound a block apart.
        if output < now[1] {
            moves.reverse();
        }
        for (index, position) in moves {
            self.drag_alone(index, position);
        }
    }

    fn drag_alone(&mut self, index: usize, position: f64) {
        let (position, before) = (position.clamp(0.0, 1.0) as f32, self.position(index) as f32);
        if position == before {
            return;
        }
        self.step.note(index, before);
        self.delivery.set(index, position);
    }

    pub fn finish(&mut self, index: usize) {
        self.delivery.end(index);
        if let Some(link) = self.link.filter(|link| link.input == index) {
            self.finish(link.output);
        }
    }

    pub fn finish_all(&mut self) {
        (0..self.product.parameters().len()).for_each(|index| self.finish(index));
    }

    /// A whole gesture.
    pub fn set(&mut self, index: usize, position: f64) {
        self.drag(index, position);
        self.finish(index);
    }

    pub fn reset(&mut self, index: usize) {
        self.set(index, self.product.parameters()[index].position(&self.product.defaults()));
    }

    /// One gesture for each parameter that differs. Undo also restores the preset's name.
    pub fn load(&mut self, settings: &Settings) {
        self.end_run();
        self.replacements += 1;
        self.step.note_preset();
        for (index, parameter) in self.product.parameters().iter().enumerate() {
            self.set(index, parameter.position(settings));
        }
    }

    /// Leaves no gesture or undo step open, for a window that goes out of sight.
    pub fn let_go(&mut self) {
        self.run = None;
        self.delivery.finish();
        self.close_step();
        self.end_browse();
    }
}

impl Drop for Edits {
    /// A window closed in the middle of a drag must not leave the host recording.
    fn drop(&mut self) {
        self.let_go();
    }
}
