//! Changes to parameters, as gestures that a host can record and undo.

use westfold_common::Product;
use westfold_dsp::Settings;

/// The host's side of the parameters, by their place in [`Product::parameters`].
pub trait Host: Send {
    fn position(&self, index: usize) -> f32;
    fn begin(&self, index: usize);
    fn set(&self, index: usize, position: f32);
    fn end(&self, index: usize);
}

#[derive(Clone, Copy, Default)]
struct Edit {
    in_gesture: bool,
    /// The position last set, and what the host read then. A host that is not processing keeps
    /// reading the old one, so the new one is shown until the reading changes.
    unconfirmed: Option<(f32, f32)>,
}

pub struct Edits {
    pub product: Product,
    host: Box<dyn Host>,
    edits: Vec<Edit>,
}

impl Edits {
    pub fn new(product: Product, host: Box<dyn Host>) -> Self {
        Self { product, host, edits: vec![Edit::default(); product.parameters().len()] }
    }

    pub fn position(&self, index: usize) -> f64 {
        let read = self.host.position(index);
        let unconfirmed = self.edits[index].unconfirmed.filter(|&(_, stale)| stale == read);
        let position = f64::from(unconfirmed.map_or(read, |(set, _)| set));
        if position.is_nan() { 0.0 } else { position }
    }

    /// Call once per frame.
    pub fn settings(&mut self) -> Settings {
        let mut settings = self.product.defaults();
        for (index, parameter) in self.product.parameters().iter().enumerate() {
            self.edits[index].unconfirmed.take_if(|(_, stale)| *stale != self.host.position(index));
            parameter.set_position(&mut settings, self.position(index));
        }
        settings
    }

    /// Starts a gesture, or goes on with one, until [`Edits::finish`].
    pub fn drag(&mut self, index: usize, position: f64) {
        let position = position.clamp(0.0, 1.0) as f32;
        if position == self.position(index) as f32 {
            return;
        }
        if !std::mem::replace(&mut self.edits[index].in_gesture, true) {
            self.host.begin(index);
        }
        self.host.set(index, position);
        self.edits[index].unconfirmed = Some((position, self.host.position(index)));
    }

    pub fn finish(&mut self, index: usize) {
        if std::mem::take(&mut self.edits[index].in_gesture) {
            self.host.end(index);
        }
    }

    pub fn finish_all(&mut self) {
        (0..self.edits.len()).for_each(|index| self.finish(index));
    }

    /// A whole gesture.
    pub fn set(&mut self, index: usize, position: f64) {
        self.drag(index, position);
        self.finish(index);
    }

    pub fn reset(&mut self, index: usize) {
        self.set(index, self.product.parameters()[index].position(&self.product.defaults()));
    }

    /// Bypass belongs to the track, not to the sound, and stays as it is.
    pub fn load(&mut self, settings: &Settings) {
        let settings = Settings { bypass: self.settings().bypass, ..*settings };
        for (index, parameter) in self.product.parameters().iter().enumerate() {
            self.set(index, parameter.position(&settings));
        }
    }
}

impl Drop for Edits {
    /// A window closed in the middle of a drag must not leave the host recording.
    fn drop(&mut self) {
        self.finish_all();
    }
}
