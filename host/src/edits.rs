//! What a plugin tells the host of the user's edits.

use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;

use crate::Plugin;

/// A step in a gesture on the parameter with this id.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    Begin(u32),
    Value(u32, f64),
    End(u32),
}

impl Edit {
    fn from_event(event: &UnknownEvent) -> Option<Self> {
        Some(match event.as_core_event()? {
            CoreEventSpace::ParamGestureBegin(event) => Self::Begin(event.param_id()?.get()),
            CoreEventSpace::ParamValue(event) => {
                Self::Value(event.param_id()?.get(), event.value())
            }
            CoreEventSpace::ParamGestureEnd(event) => Self::End(event.param_id()?.get()),
            _ => return None,
        })
    }
}

impl Plugin {
    /// All that have come out of a render or a flush, in order.
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    pub(crate) fn note_edits(&mut self, replies: &EventBuffer) {
        for edit in replies.iter().filter_map(Edit::from_event) {
            let (Edit::Begin(id) | Edit::Value(id, _) | Edit::End(id)) = edit;
            let bounds = [Edit::Begin(id), Edit::End(id)];
            let is_held =
                self.edits.iter().rfind(|&edit| bounds.contains(edit)) == Some(&bounds[0]);
            let rules = self.rules();
            match edit {
                Edit::Begin(_) => rules.require(!is_held, "a gesture began twice"),
                // CLAP allows this, but a host would not record it in Touch mode.
                Edit::Value(..) => rules.require(is_held, "a value came outside a gesture"),
                Edit::End(_) => rules.require(is_held, "a gesture ended that had not begun"),
            }
            self.edits.push(edit);
        }
    }
}
