//! Writes a whole route, whichever parameters hold it.

use westfold_dsp::ModRoute;

use super::Edits;

/// A parameter, and the position that it must take.
pub(super) struct Change {
    pub index: usize,
    pub position: f64,
}

impl Edits {
    /// The Amount parameter of the route in `slot`, which is counted from 0.
    pub fn amount_of(&self, slot: usize) -> usize {
        let id = format!("mod_{}_amount", slot + 1);
        self.product.index_of(&id).expect("every route has an amount")
    }

    /// One gesture for each parameter that differs, and one undo step for all.
    pub fn set_route(&mut self, slot: usize, route: ModRoute) {
        for Change { index, position } in self.route_changes(slot, route) {
            self.set(index, position);
        }
    }

    /// Likewise, as one of a run of wheel or arrow steps.
    pub fn nudge_route(&mut self, slot: usize, route: ModRoute, now_seconds: f64) {
        let changes = self.route_changes(slot, route);
        self.nudge_together(self.amount_of(slot), &changes, now_seconds);
    }

    fn route_changes(&self, slot: usize, route: ModRoute) -> Vec<Change> {
        let before = self.settings();
        let mut after = before;
        after.set_mod_route(self.product.plugin(), slot, route);
        let mut changes = Vec::new();
        for (index, parameter) in self.product.parameters().iter().enumerate() {
            if parameter.value(&after) != parameter.value(&before) {
                changes.push(Change { index, position: parameter.position(&after) });
            }
        }
        // The amount rises last and falls first, so that half a route is never heard.
        let amount = self.amount_of(slot);
        changes.sort_by_key(|change| change.index == amount);
        if !route.is_in_use() {
            changes.reverse();
        }
        changes
    }
}
