//! Modulation routes.

use super::Settings;
use super::choice::{Source, Target};
use super::source::ModSource;
use super::target::ModTarget;

/// A route between a released source and a released target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Route {
    pub source: Source,
    pub target: Target,
    pub amount_percent: f64,
}

impl Route {
    pub const fn new(source: Source, target: Target, amount_percent: f64) -> Self {
        Self { source, target, amount_percent }
    }
}

/// A route between any source and any target.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ModRoute {
    pub source: ModSource,
    pub target: ModTarget,
    pub amount_percent: f64,
}

impl ModRoute {
    pub const fn new(source: ModSource, target: ModTarget, amount_percent: f64) -> Self {
        Self { source, target, amount_percent }
    }

    pub fn is_in_use(&self) -> bool {
        self.amount_percent != 0.0
    }
}

impl From<Route> for ModRoute {
    fn from(route: Route) -> Self {
        Self::new(route.source.into(), route.target.into(), route.amount_percent)
    }
}

impl Settings {
    pub const ROUTES: usize = 6;

    /// Every route, in use or not, in the order of their numbers.
    pub fn mod_routes(&self) -> [ModRoute; Self::ROUTES] {
        self.routes.map(ModRoute::from)
    }

    /// Whether any route moves `target`.
    pub fn modulates(&self, target: ModTarget) -> bool {
        self.mod_routes().iter().any(|route| route.target == target && route.is_in_use())
    }

    /// [`Settings::modulates`] for a released target.
    pub fn moves(&self, target: Target) -> bool {
        self.modulates(target.into())
    }
}
