//! Gathers edits into steps, goes back and forth through them, and swaps the sounds A and B.

use egui::Id;
use westfold_common::history::{Snapshot, Steps};
use westfold_common::preset::is_sound;

use super::Edits;

/// A longer pause ends a run of wheel or arrow steps.
const RUN_SECONDS: f64 = 1.0;

/// The step that is being made.
#[derive(Default)]
pub struct OpenStep {
    /// What it has replaced so far.
    before: Snapshot,
    /// The preset's name when the frame began.
    preset: String,
    /// The control whose wheel or arrow keys are making it, and when.
    nudge: Option<(Id, f64)>,
    /// Likewise for the step before it.
    last_nudge: Option<(Id, f64)>,
}

impl OpenStep {
    pub fn note(&mut self, index: usize, before: f32) {
        self.before.positions.entry(index).or_insert(before);
    }

    pub fn note_preset(&mut self) {
        self.before.preset.get_or_insert_with(|| self.preset.clone());
    }
}

impl Edits {
    /// Call before the controls are drawn.
    pub fn begin_frame(&mut self) {
        self.step.preset.clone_from(&self.session.view().preset);
    }

    /// Says that this frame's edit is one of a run on `control`.
    pub fn nudged(&mut self, control: Id, time: f64) {
        self.step.nudge = Some((control, time));
    }

    /// Makes one step of all the edits since the last, unless a gesture is still going on.
    pub fn close_step(&mut self) {
        if self.delivery.is_in_gesture() {
            return;
        }
        let (mut before, nudge) = (std::mem::take(&mut self.step.before), self.step.nudge.take());
        before.positions.retain(|&index, position| *position != self.position(index) as f32);
        before
            .preset
            .take_if(|name| before.positions.is_empty() && *name == self.session.view().preset);
        if before == Snapshot::default() {
            return;
        }
        let last_nudge = std::mem::replace(&mut self.step.last_nudge, nudge);
        let is_run = nudge.zip(last_nudge).is_some_and(|((control, time), (last, last_time))| {
            control == last && time - last_time < RUN_SECONDS
        });
        let steps = &mut self.session.history().steps;
        if is_run && let Some(start) = steps.undo.pop_back() {
            before.positions.extend(start.positions);
        }
        steps.record(before);
    }

    pub fn undo(&mut self) {
        self.travel(|steps| steps.undo.pop_back(), |steps, left| steps.redo.push(left));
    }

    pub fn redo(&mut self) {
        self.travel(|steps| steps.redo.pop(), |steps, left| steps.undo.push_back(left));
    }

    fn travel(&mut self, take: fn(&mut Steps) -> Option<Snapshot>, keep: fn(&mut Steps, Snapshot)) {
        if self.delivery.is_in_gesture() {
            return;
        }
        self.close_step();
        let wanted = take(&mut self.session.history().steps);
        if let Some(wanted) = wanted {
            let left = self.restore(wanted);
            keep(&mut self.session.history().steps, left);
        }
    }

    /// Goes from A to B or back. Each has its own steps, and B starts as a copy of A.
    pub fn swap_sounds(&mut self) {
        self.close_step();
        let other = self.session.history().other.take();
        let (wanted, steps) = other.unwrap_or_else(|| (self.sound(), Steps::default()));
        let left = self.restore(wanted);
        let mut history = self.session.history();
        history.other = Some((left, std::mem::replace(&mut history.steps, steps)));
        history.is_b = !history.is_b;
    }

    /// Makes the other sound the same as this one, as a step that can be undone there.
    pub fn copy_to_other(&mut self) {
        let sound = self.sound();
        let mut history = self.session.history();
        let (other, steps) = history.other.get_or_insert_with(|| (sound.clone(), Steps::default()));
        if *other != sound {
            steps.record(std::mem::replace(other, sound));
        }
    }

    /// All but what belongs to the player or the host.
    fn sound(&self) -> Snapshot {
        let parameters = self.product.parameters().iter().enumerate();
        let positions = parameters
            .filter(|(_, parameter)| is_sound(parameter))
            .map(|(index, _)| (index, self.position(index) as f32))
            .collect();
        Snapshot { positions, preset: Some(self.session.view().preset.clone()) }
    }

    /// Makes no step. Returns what it has replaced.
    fn restore(&mut self, mut snapshot: Snapshot) -> Snapshot {
        for (&index, position) in &mut snapshot.positions {
            let wanted = std::mem::replace(position, self.position(index) as f32);
            self.set(index, wanted.into());
        }
        if let Some(name) = &mut snapshot.preset {
            std::mem::swap(name, &mut self.session.view().preset);
        }
        self.step = OpenStep::default();
        self.begin_frame();
        snapshot
    }
}
