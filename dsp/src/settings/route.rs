//! Modulation routes.
//!
//! The menus of Mod 1 to 6 can be automated, and so can never grow. Each of those routes therefore
//! has a [`RouteExtension`], which can put any source or target in the place of the menu's.
//! [`Settings::mod_routes`] hides the difference.

use super::Settings;
use super::choice::{Source, Target};
use super::source::ModSource;
use super::target::{ModTarget, Plugins};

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
    /// A second source, which multiplies the amount.
    pub via: Option<ModSource>,
    pub amount_percent: f64,
}

impl ModRoute {
    pub const fn new(source: ModSource, target: ModTarget, amount_percent: f64) -> Self {
        Self { source, target, via: None, amount_percent }
    }

    #[must_use]
    pub const fn via(self, source: ModSource) -> Self {
        Self { via: Some(source), ..self }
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

/// What a released [`Route`] cannot hold.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RouteExtension {
    /// Each of these two overrides the route's own.
    pub source: Option<ModSource>,
    pub target: Option<ModTarget>,
    pub via: Option<ModSource>,
}

impl RouteExtension {
    pub const NONE: Self = Self { source: None, target: None, via: None };

    fn extend(&self, route: Route) -> ModRoute {
        ModRoute {
            source: self.source.unwrap_or(route.source.into()),
            target: self.target.unwrap_or(route.target.into()),
            via: self.via,
            amount_percent: route.amount_percent,
        }
    }
}

impl Settings {
    pub const ROUTES: usize = 12;

    /// Every route, in use or not, in the order of their numbers.
    pub fn mod_routes(&self) -> [ModRoute; Self::ROUTES] {
        std::array::from_fn(|index| match index.checked_sub(self.routes.len()) {
            Some(later) => self.later_routes[later],
            None => self.route_extensions[index].extend(self.routes[index]),
        })
    }

    /// Sets the route at `index`, counted from 0, of `plugin`. An override is used only for what that
    /// plugin's released menus do not have.
    pub fn set_mod_route(&mut self, plugin: Plugins, index: usize, route: ModRoute) {
        if let Some(later) = index.checked_sub(self.routes.len()) {
            self.later_routes[later] = route;
            return;
        }
        let source = route.source.released();
        // The effect's Level came later than the instrument's.
        let is_later = plugin == Plugins::Effect && route.target == ModTarget::Level;
        let target = route.target.released().filter(|_| !is_later);
        let old = self.routes[index];
        self.routes[index] = Route {
            source: source.unwrap_or(old.source),
            target: target.unwrap_or(old.target),
            amount_percent: route.amount_percent,
        };
        self.route_extensions[index] = RouteExtension {
            source: source.is_none().then_some(route.source),
            target: target.is_none().then_some(route.target),
            via: route.via,
        };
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
