//! Gathers edits into steps, goes back and forth through them, and swaps the sounds A and B.

use westfold_common::history::{Snapshot, Steps};
use westfold_common::preset::is_sound;
use westfold_dsp::Settings;

use super::Edits;

/// The step that is being made.
#[derive(Default)]
pub struct OpenStep {
    /// What it has replaced so far.
    before: Snapshot,
    /// The preset's name when the frame began.
    preset: String,
    /// Whether it loads a preset that is being auditioned.
    is_audition: bool,
    /// Whether the newest finished step is a browse that the next audition carries on.
    follows_browse: bool,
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

    /// Loads a preset. Those that are loaded one after another are one step, until
    /// [`Edits::end_browse`] or any other edit.
    pub fn audition(&mut self, settings: &Settings) {
        self.end_run();
        if std::mem::take(&mut self.step.follows_browse) {
            self.reopen_last_step();
        }
        self.step.is_audition = true;
        self.load(settings);
    }

    /// Makes the next audition a step of its own.
    pub fn end_browse(&mut self) {
        self.step.follows_browse = false;
    }

    fn reopen_last_step(&mut self) {
        let last = self.session.history().steps.undo.pop_back();
        if let Some(last) = last {
            self.step.before.positions.extend(last.positions);
            self.step.before.preset = last.preset;
        }
    }

    /// Makes one step of all the edits since the last, unless a gesture is still going on.
    pub fn close_step(&mut self) {
        if self.delivery.is_in_gesture() {
            return;
        }
        let mut before = std::mem::take(&mut self.step.before);
        let is_audition = std::mem::take(&mut self.step.is_audition);
        before.positions.retain(|&index, position| *position != self.position(index) as f32);
        before
            .preset
            .take_if(|name| before.positions.is_empty() && *name == self.session.view().preset);
        if before == Snapshot::default() {
            return;
        }
        self.session.history().steps.record(before);
        self.step.follows_browse = is_audition;
    }

    /// A step that is still open counts.
    pub fn can_undo(&self) -> bool {
        !self.step.before.positions.is_empty() || !self.session.history().steps.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        self.step.before.positions.is_empty() && !self.session.history().steps.redo.is_empty()
    }

    pub fn undo(&mut self) {
        self.travel(|steps| steps.undo.pop_back(), |steps, left| steps.redo.push(left));
    }

    pub fn redo(&mut self) {
        self.travel(|steps| steps.redo.pop(), |steps, left| steps.undo.push_back(left));
    }

    fn travel(&mut self, take: fn(&mut Steps) -> Option<Snapshot>, keep: fn(&mut Steps, Snapshot)) {
        self.replacements += 1;
        self.end_run();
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
        self.replacements += 1;
        self.end_run();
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
