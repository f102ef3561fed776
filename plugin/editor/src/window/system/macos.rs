//! AppKit itself passes on an ignored key, and does not draw a view that cannot be seen.

use baseview::{HandlerError, WindowContext};
use keyboard_types::KeyboardEvent;

pub struct System;

impl System {
    pub fn new(_: &WindowContext) -> Result<Self, HandlerError> {
        Ok(Self)
    }

    pub fn is_visible(&self) -> bool {
        true
    }

    pub fn has_focus(&self, window: &WindowContext) -> bool {
        window.has_focus()
    }

    pub fn finish_key(&self, _: &KeyboardEvent, _is_used: bool) {}

    pub fn write(&self, _: &[String]) {}
}
