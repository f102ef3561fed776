//! Keys that come through the host instead of the window.
//!
//! REAPER on macOS takes Space, Backspace and the arrows before the view gets them. It offers each
//! to a VST3, and acts on it unless the plugin keeps it.

use keyboard_types::{Key, KeyState, KeyboardEvent, Modifiers, NamedKey};
use nice_plug::editor::{Modifiers as HostModifiers, VirtualKeyCode};

use super::keys::{self, Listener};

#[derive(Default)]
pub struct HostKeys {
    /// What was waiting for keys in the last frame.
    pub listener: Listener,
    /// The kept keys that no frame has had yet.
    pub waiting: Vec<KeyboardEvent>,
}

impl HostKeys {
    /// Takes a press, and returns whether it is kept. Only text that is being typed keeps any.
    pub fn offer(&mut self, code: VirtualKeyCode, held: HostModifiers) -> bool {
        let Some(key) = editing_key(code) else { return false };
        let press = KeyboardEvent {
            state: KeyState::Down,
            key,
            modifiers: mac_modifiers(held),
            ..KeyboardEvent::default()
        };
        let egui_key = keys::identify(&press.key.to_string(), press.code);
        if !self.listener.is_text() || !self.listener.uses(egui_key, "", egui::Modifiers::NONE) {
            return false;
        }
        // The host may never offer the release.
        let release = KeyboardEvent { state: KeyState::Up, ..press.clone() };
        self.waiting.extend([press, release]);
        true
    }
}

/// The key as baseview would name it, if a text field has a use for it.
fn editing_key(code: VirtualKeyCode) -> Option<Key> {
    let name = match code {
        VirtualKeyCode::Space => return Some(Key::Character(" ".to_owned())),
        VirtualKeyCode::Backspace => NamedKey::Backspace,
        VirtualKeyCode::Delete => NamedKey::Delete,
        VirtualKeyCode::ArrowLeft => NamedKey::ArrowLeft,
        VirtualKeyCode::ArrowRight => NamedKey::ArrowRight,
        VirtualKeyCode::ArrowUp => NamedKey::ArrowUp,
        VirtualKeyCode::ArrowDown => NamedKey::ArrowDown,
        VirtualKeyCode::Home => NamedKey::Home,
        VirtualKeyCode::End => NamedKey::End,
        VirtualKeyCode::PageUp => NamedKey::PageUp,
        VirtualKeyCode::PageDown => NamedKey::PageDown,
        VirtualKeyCode::Return | VirtualKeyCode::NumpadEnter => NamedKey::Enter,
        VirtualKeyCode::Escape => NamedKey::Escape,
        VirtualKeyCode::Tab => NamedKey::Tab,
        _ => return None,
    };
    Some(Key::Named(name))
}

fn mac_modifiers(held: HostModifiers) -> Modifiers {
    let mut modifiers = Modifiers::empty();
    modifiers.set(Modifiers::SHIFT, held.contains(HostModifiers::SHIFT));
    modifiers.set(Modifiers::ALT, held.contains(HostModifiers::ALT));
    modifiers.set(Modifiers::META, held.contains(HostModifiers::COMMAND));
    modifiers.set(Modifiers::CONTROL, held.contains(HostModifiers::CONTROL));
    modifiers
}

#[cfg(test)]
mod tests {
    use egui::Event;

    use super::*;
    use crate::window::input::Input;

    #[test]
    fn only_typing_keeps_a_key_from_the_host() {
        use Listener::*;
        for (code, keepers) in [
            (VirtualKeyCode::Space, &[Field][..]),
            (VirtualKeyCode::Backspace, &[Search, Field]),
            (VirtualKeyCode::ArrowLeft, &[Search, Field]),
            (VirtualKeyCode::MediaPlay, &[]),
        ] {
            for listener in [Nothing, Control, Popup, Search, Field] {
                let mut keys = HostKeys { listener, ..HostKeys::default() };
                let is_kept = keys.offer(code, HostModifiers::empty());
                assert_eq!(is_kept, keepers.contains(&listener), "{code:?} with {listener:?}");
                assert_eq!(keys.waiting.is_empty(), !is_kept);
            }
        }
    }

    #[test]
    fn kept_keys_edit_the_text() {
        let mut keys = HostKeys { listener: Listener::Field, ..HostKeys::default() };
        keys.offer(VirtualKeyCode::Space, HostModifiers::empty());
        keys.offer(VirtualKeyCode::ArrowLeft, HostModifiers::SHIFT);
        let mut input = Input::default();
        for event in &keys.waiting {
            input.key(event, keys.listener);
        }

        let events = input.raw.events;
        let spaces = events.iter().filter(|&event| *event == Event::Text(" ".to_owned()));
        assert_eq!(spaces.count(), 1);
        assert!(events.contains(&Event::Key {
            key: egui::Key::ArrowLeft,
            physical_key: None,
            pressed: true,
            repeat: false,
            modifiers: egui::Modifiers::SHIFT,
        }));
    }
}
