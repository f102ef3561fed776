//! Turns baseview's events into egui's.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use baseview::{
    DropData, DropEffect, EventStatus, MouseButton, MouseCursor, MouseEvent, ScrollDelta,
};
use copypasta::{ClipboardContext, ClipboardProvider};
use egui::{
    CursorIcon, Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, RawInput, pos2, vec2,
};
use keyboard_types::{KeyState, KeyboardEvent};

use super::keys::{self, Listener};

#[derive(Default)]
pub struct Input {
    /// What has come since the last frame.
    pub raw: RawInput,
    modifiers: Modifiers,
    pointer: Pos2,
    buttons_down: Vec<PointerButton>,
    /// Made when first needed, since on X11 it is a thread and two connections.
    clipboard: Option<ClipboardContext>,
}

impl Input {
    pub fn mouse(&mut self, event: MouseEvent, pixels_per_point: f32) -> EventStatus {
        match event {
            MouseEvent::CursorMoved { position, modifiers } => {
                self.set_modifiers(modifiers);
                self.pointer = pos2(position.x as f32, position.y as f32) / pixels_per_point;
                self.raw.events.push(Event::PointerMoved(self.pointer));
            }
            MouseEvent::ButtonPressed { button, modifiers }
            | MouseEvent::ButtonReleased { button, modifiers } => {
                let (pos, modifiers) = (self.pointer, self.set_modifiers(modifiers));
                let pressed = matches!(event, MouseEvent::ButtonPressed { .. });
                let button = match button {
                    MouseButton::Left => PointerButton::Primary,
                    MouseButton::Right => PointerButton::Secondary,
                    MouseButton::Middle => PointerButton::Middle,
                    _ => return EventStatus::Ignored,
                };
                self.buttons_down.retain(|&down| down != button);
                self.buttons_down.extend(pressed.then_some(button));
                self.raw.events.push(Event::PointerButton { pos, button, pressed, modifiers });
            }
            MouseEvent::WheelScrolled { delta, modifiers } => {
                let modifiers = self.set_modifiers(modifiers);
                let (unit, x, y) = match delta {
                    ScrollDelta::Lines { x, y } => (MouseWheelUnit::Line, x, y),
                    ScrollDelta::Pixels { x, y } => (MouseWheelUnit::Point, x, y),
                };
                self.raw.events.push(Event::MouseWheel {
                    unit,
                    delta: vec2(if cfg!(target_os = "macos") { -x } else { x }, y),
                    modifiers,
                    phase: egui::TouchPhase::Move,
                    source: egui::MouseWheelSource::Unknown,
                });
            }
            MouseEvent::CursorLeft => self.raw.events.push(Event::PointerGone),
            MouseEvent::DragEntered { data: DropData::Files(_), .. }
            | MouseEvent::DragMoved { data: DropData::Files(_), .. } => {
                return EventStatus::AcceptDrop(DropEffect::Copy);
            }
            MouseEvent::DragDropped { data: DropData::Files(paths), .. } => {
                for path in paths {
                    self.raw.dropped_files.push(Arc::new(DroppedPath(path)));
                }
                return EventStatus::AcceptDrop(DropEffect::Copy);
            }
            _ => return EventStatus::Ignored,
        }
        EventStatus::Captured
    }

    pub fn release_buttons(&mut self) {
        let (pos, modifiers) = (self.pointer, self.modifiers);
        let release = |button| Event::PointerButton { pos, button, pressed: false, modifiers };
        self.raw.events.extend(self.buttons_down.drain(..).map(release));
    }

    /// Releases the buttons that are down if no release can come. Returns whether there were any.
    pub fn release_stuck_buttons(&mut self, may_get_release: bool) -> bool {
        let are_stuck = !may_get_release && !self.buttons_down.is_empty();
        if are_stuck {
            self.release_buttons();
        }
        are_stuck
    }

    /// Returns whether the key is the editor's alone. A release never is, since the host may have
    /// had the press before the editor had the focus.
    pub fn key(&mut self, event: &KeyboardEvent, listener: Listener) -> bool {
        let modifiers = self.set_modifiers(event.modifiers);
        let (name, pressed) = (event.key.to_string(), event.state == KeyState::Down);
        let key = keys::identify(&name, event.code);
        let is_character = matches!(event.key, keyboard_types::Key::Character(_));
        let text = if is_character { name.as_str() } else { "" };

        if pressed && !listener.uses(key, text, modifiers) {
            return false;
        }
        if let Some(key) = key {
            let repeat = event.repeat;
            self.raw.events.push(Event::Key {
                key,
                physical_key: None,
                pressed,
                repeat,
                modifiers,
            });
        }
        // Windows reports AltGr, which types characters, as Ctrl and Alt.
        let is_shortcut = (modifiers.command || modifiers.ctrl) && !modifiers.alt;
        let edit = match key {
            _ if !pressed => None,
            Some(Key::X) if is_shortcut => Some(Event::Cut),
            Some(Key::C) if is_shortcut => Some(Event::Copy),
            Some(Key::V) if is_shortcut => self
                .clipboard()
                .and_then(|clipboard| clipboard.get_contents().ok())
                .map(Event::Paste),
            _ => (is_character && !is_shortcut).then_some(Event::Text(name)),
        };
        self.raw.events.extend(edit);
        pressed
    }

    pub fn copy(&mut self, text: String) {
        if let Some(clipboard) = self.clipboard() {
            _ = clipboard.set_contents(text);
        }
    }

    fn clipboard(&mut self) -> Option<&mut ClipboardContext> {
        self.clipboard = self.clipboard.take().or_else(|| ClipboardContext::new().ok());
        self.clipboard.as_mut()
    }

    fn set_modifiers(&mut self, held: keyboard_types::Modifiers) -> Modifiers {
        let is_mac = cfg!(target_os = "macos");
        let modifiers = Modifiers {
            alt: held.alt(),
            ctrl: held.ctrl(),
            shift: held.shift(),
            mac_cmd: is_mac && held.meta(),
            command: if is_mac { held.meta() } else { held.ctrl() },
        };
        if std::mem::replace(&mut self.modifiers, modifiers) != modifiers {
            self.raw.events.push(Event::ModifiersChanged(modifiers));
        }
        modifiers
    }
}

#[derive(Debug)]
struct DroppedPath(PathBuf);

impl egui::DroppedFile for DroppedPath {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

pub fn cursor(icon: CursorIcon) -> MouseCursor {
    match icon {
        CursorIcon::None => MouseCursor::Hidden,
        CursorIcon::PointingHand | CursorIcon::Grab => MouseCursor::Hand,
        CursorIcon::Grabbing => MouseCursor::HandGrabbing,
        CursorIcon::Text => MouseCursor::Text,
        CursorIcon::Crosshair => MouseCursor::Crosshair,
        CursorIcon::Move | CursorIcon::AllScroll => MouseCursor::Move,
        CursorIcon::NoDrop | CursorIcon::NotAllowed => MouseCursor::NotAllowed,
        CursorIcon::ResizeHorizontal => MouseCursor::EwResize,
        CursorIcon::ResizeVertical => MouseCursor::NsResize,
        CursorIcon::ResizeNwSe => MouseCursor::NwseResize,
        CursorIcon::ResizeNeSw => MouseCursor::NeswResize,
        _ => MouseCursor::Default,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_held_button_is_released_once_when_the_capture_is_lost() {
        let mut input = Input::default();
        let modifiers = keyboard_types::Modifiers::empty();
        input.mouse(MouseEvent::ButtonPressed { button: MouseButton::Left, modifiers }, 1.0);
        input.raw.take();

        assert!(!input.release_stuck_buttons(true));
        assert!(input.release_stuck_buttons(false));
        assert!(!input.release_stuck_buttons(false));
        assert!(matches!(
            input.raw.events[..],
            [Event::PointerButton { button: PointerButton::Primary, pressed: false, .. }]
        ));
    }
}
