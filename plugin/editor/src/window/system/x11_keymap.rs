//! What a key types on X11, from its key code and the modifiers in its own event.
//!
//! baseview follows the modifiers by their presses and releases instead. Once it has missed a
//! release, as when a dialog takes the focus, its text stays wrong.

use x11rb::connection::RequestConnection;
use x11rb::protocol::xkb::{self, GetMapRequest, KeySymMap, KeyType, MapPart};
use x11rb::protocol::xproto::{KeyButMask, Keycode, ModMask};
use x11rb::rust_connection::RustConnection;
use xkeysym::Keysym;

/// XKB puts the layout in use, which it calls the group, in bits 13 and 14 of an event's state.
const LAYOUT_SHIFT: u16 = 13;
const LAYOUT_MASK: u16 = 0b11;
/// The bits of a key's `group_info` that count its layouts.
const LAYOUT_COUNT_MASK: u8 = 0b1111;

/// One key's part of the server's keymap.
pub struct KeyMap {
    /// A row for each layout, with a symbol for each shift level.
    symbols: KeySymMap,
    /// A type says which modifiers select which level.
    types: Vec<KeyType>,
}

impl KeyMap {
    /// The server is asked each time, since the user can change the keymap.
    pub fn fetch(connection: &RustConnection, key: Keycode) -> Option<Self> {
        let request = GetMapRequest {
            device_spec: xkb::ID::USE_CORE_KBD.into(),
            full: MapPart::KEY_TYPES,
            partial: MapPart::KEY_SYMS,
            first_key_sym: key,
            n_key_syms: 1,
            ..GetMapRequest::default()
        };
        let reply = connection.send_trait_request_with_reply(request).ok()?.reply().ok()?;
        Some(Self { symbols: reply.map.syms_rtrn?.pop()?, types: reply.map.types_rtrn? })
    }

    /// What the key types with no modifier, in the layout of `state`.
    pub fn unmodified_character(&self, state: KeyButMask) -> Option<char> {
        self.character_at(self.layout(state)?, 0)
    }

    /// What the key types with the layout and modifiers of `state`. A dead key types nothing.
    pub fn character(&self, state: KeyButMask) -> Option<char> {
        let layout = self.layout(state)?;
        let key_type = self.types.get(usize::from(self.symbols.kt_index[layout]))?;
        let held = ModMask::from(u16::from(state));
        let relevant = held & key_type.mods_mask;
        let entry = key_type.map.iter().find(|entry| entry.active && entry.mods_mask == relevant);
        let level = entry.map_or(0, |entry| entry.level);
        let character = self.character_at(layout, level)?;

        // Caps Lock also makes a capital on a key that has no level for it.
        let needs_capital = held.contains(ModMask::LOCK) && !relevant.contains(ModMask::LOCK);
        let mut capitals = character.to_uppercase();
        if needs_capital && capitals.len() == 1 { capitals.next() } else { Some(character) }
    }

    /// A key with fewer layouts than the keyboard wraps round.
    fn layout(&self, state: KeyButMask) -> Option<usize> {
        let in_use = (u16::from(state) >> LAYOUT_SHIFT) & LAYOUT_MASK;
        let count = self.symbols.group_info & LAYOUT_COUNT_MASK;
        usize::from(in_use).checked_rem(usize::from(count))
    }

    fn character_at(&self, layout: usize, level: u8) -> Option<char> {
        let index = layout * usize::from(self.symbols.width) + usize::from(level);
        let symbol = Keysym::new(*self.symbols.syms.get(index)?);
        symbol.key_char().filter(|character| !character.is_control())
    }
}

#[cfg(test)]
mod tests {
    use x11rb::protocol::xkb::KTMapEntry;

    use super::*;

    const ALT_GR: KeyButMask = KeyButMask::MOD5;

    /// A key with levels for Shift and AltGr, in a Latin and a Cyrillic layout.
    fn key() -> KeyMap {
        let entry =
            |mods_mask, level| KTMapEntry { active: true, mods_mask, level, ..Default::default() };
        let key_type = KeyType {
            mods_mask: ModMask::SHIFT | ModMask::M5,
            map: vec![entry(ModMask::SHIFT, 1), entry(ModMask::M5, 2)],
            ..Default::default()
        };
        let latin = [Keysym::e, Keysym::E, Keysym::EuroSign];
        let cyrillic = [Keysym::Cyrillic_u, Keysym::Cyrillic_U, Keysym::dead_acute];
        let symbols = KeySymMap {
            kt_index: [0; 4],
            group_info: 2,
            width: 3,
            syms: latin.into_iter().chain(cyrillic).map(Keysym::raw).collect(),
        };
        KeyMap { symbols, types: vec![key_type] }
    }

    fn layout(number: u16) -> KeyButMask {
        KeyButMask::from(number << LAYOUT_SHIFT)
    }

    #[test]
    fn the_events_own_state_selects_the_character() {
        for (state, wanted) in [
            (layout(0), Some('e')),
            (KeyButMask::SHIFT, Some('E')),
            (KeyButMask::LOCK, Some('E')),
            (KeyButMask::MOD2 | KeyButMask::BUTTON1, Some('e')),
            (ALT_GR, Some('€')),
            (layout(1), Some('у')),
            (layout(1) | KeyButMask::SHIFT, Some('У')),
            (layout(1) | ALT_GR, None),
            (layout(2), Some('e')),
        ] {
            assert_eq!(key().character(state), wanted, "{state:?}");
        }
    }
}
