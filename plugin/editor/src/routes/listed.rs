//! Which routes have a row in the list.
//!
//! To the engine, a route whose amount is 0 is free. But its row must not vanish as a hand or the
//! host's automation takes the amount through 0. So a row stays until it is removed, or until a
//! preset, an undo or A/B replaces the sound.

use westfold_dsp::{ModRoute, Settings};

#[derive(Default)]
pub struct ListedRoutes {
    /// Each listed route as it was last seen.
    slots: [Option<ModRoute>; Settings::ROUTES],
    /// `Edits::replacements` in the last frame.
    replacements: u64,
}

impl ListedRoutes {
    /// Call before the controls are drawn.
    pub fn follow(&mut self, settings: &Settings, replacements: u64) {
        let is_same_sound = replacements == self.replacements;
        self.replacements = replacements;
        for (listed, route) in self.slots.iter_mut().zip(settings.mod_routes()) {
            let has_same_ends =
                listed.is_some_and(|old| old.source == route.source && old.target == route.target);
            let stays = is_same_sound && has_same_ends;
            *listed = (route.is_in_use() || stays).then_some(route);
        }
    }

    pub fn slots(&self) -> Vec<usize> {
        (0..Settings::ROUTES).filter(|&slot| self.contains(slot)).collect()
    }

    pub fn contains(&self, slot: usize) -> bool {
        self.slots[slot].is_some()
    }

    pub fn first_unlisted(&self) -> Option<usize> {
        self.slots.iter().position(Option::is_none)
    }

    pub fn keep(&mut self, slot: usize, route: ModRoute) {
        self.slots[slot] = Some(route);
    }

    pub fn forget(&mut self, slot: usize) {
        self.slots[slot] = None;
    }
}
