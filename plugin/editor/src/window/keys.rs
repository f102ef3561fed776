//! Which keys are the editor's. All the others are the host's.

use egui::{Key, Modifiers};
use keyboard_types::Code;

use crate::widgets::starts_a_number;

/// Goes by the layout's name for a key. One with a letter of another script goes by its place.
pub fn identify(name: &str, place: Code) -> Option<Key> {
    match name.is_ascii() {
        true => Key::from_name(name),
        false => Key::from_name(place.to_string().strip_prefix("Key")?),
    }
}

/// What is waiting for keys.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Listener {
    #[default]
    Nothing,
    /// A knob or a button has the focus.
    Control,
    /// A menu, a panel or a dialog is open.
    Popup,
    /// A search has the focus, but nothing is being typed in it.
    Search,
    Field,
}

impl Listener {
    pub fn is_text(self) -> bool {
        matches!(self, Self::Search | Self::Field)
    }

    /// `text` is what the key would type.
    pub fn uses(self, key: Option<Key>, text: &str, modifiers: Modifiers) -> bool {
        use Key::*;
        if self.is_text() {
            return self == Self::Field || key != Some(Space);
        }
        if modifiers.command || modifiers.ctrl || modifiers.alt {
            return modifiers.command && !modifiers.alt && matches!(key, Some(Z | Y));
        }
        match key {
            Some(Home | End | PageUp | PageDown) => self == Self::Popup,
            Some(ArrowUp | ArrowDown | ArrowLeft | ArrowRight)
            | Some(Enter | Escape | Tab | Backspace | Delete) => self != Self::Nothing,
            // The start of a number opens a knob's field.
            _ => self != Self::Nothing && starts_a_number(text),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Listener::*;
    use super::*;

    #[test]
    fn a_key_goes_by_its_latin_letter_or_else_by_its_place() {
        let keys =
            [("z", Code::KeyY), ("я", Code::KeyZ), (";", Code::KeyZ), ("ö", Code::Semicolon)];
        let wanted = [Some(Key::Z), Some(Key::Z), Some(Key::Semicolon), None];
        assert_eq!(keys.map(|(name, place)| identify(name, place)), wanted);
    }

    #[test]
    fn a_key_is_kept_only_by_what_uses_it() {
        let (plain, command) = (Modifiers::NONE, Modifiers::COMMAND);
        for (key, text, modifiers, users) in [
            (Key::Space, " ", plain, &[Field][..]),
            (Key::Z, "z", plain, &[Field]),
            (Key::S, "s", command, &[Field]),
            (Key::ArrowLeft, "", command, &[Field]),
            (Key::Home, "", plain, &[Popup, Field]),
            (Key::ArrowUp, "", Modifiers::SHIFT, &[Control, Popup, Field]),
            (Key::Backspace, "", plain, &[Control, Popup, Field]),
            (Key::Num7, "7", plain, &[Control, Popup, Field]),
            (Key::Z, "Z", command | Modifiers::SHIFT, &[Nothing, Control, Popup, Field]),
            (Key::Y, "y", command, &[Nothing, Control, Popup, Field]),
        ] {
            for listener in [Nothing, Control, Popup, Field] {
                let uses = listener.uses(Some(key), text, modifiers);
                assert_eq!(uses, users.contains(&listener), "{key:?} with {listener:?}");
            }
            assert_eq!(Search.uses(Some(key), text, modifiers), key != Key::Space);
        }
    }
}
