//! The modulation matrix: each target's knob, and the routes that move it.
//!
//! A plugin has one [`Matrix`]. Each voice, and the effect, puts its own sources through it into a
//! [`Modulation`], and reads its targets from there.

use arrayvec::ArrayVec;

use super::{Change, Smoother, SmootherBank};
use crate::range::Range;
use crate::settings::target::Targets;
use crate::signal::Control;
use crate::{Choice, ModRoute, ModSource, ModTarget, Settings, bits};

/// Room for every route, and for the fading ends of those that have just been changed.
const MOST_CONNECTIONS: usize = 3 * Settings::ROUTES;

/// The sum of the routes from one source, via one other, to one target. Changing any of the three
/// fades one connection out and another in.
struct Connection {
    source: ModSource,
    via: Option<ModSource>,
    target: ModTarget,
    /// In the target's unit.
    amount: Smoother,
}

impl Connection {
    fn carries(&self, route: &ModRoute) -> bool {
        self.source == route.source && self.via == route.via && self.target == route.target
    }
}

pub struct Matrix {
    /// Each target's value without modulation.
    knobs: SmootherBank<{ ModTarget::COUNT }>,
    /// Those that are heard, and no others.
    connections: ArrayVec<Connection, MOST_CONNECTIONS>,
    /// A bit for each source that a connection reads.
    used_sources: u32,
    /// The model for a new connection's amount. Before the first chunk it jumps, and after it fades in.
    new_amount: Smoother,
}

impl Matrix {
    pub fn new(rate: f64) -> Self {
        Self {
            knobs: SmootherBank::new(Smoother::knob(rate)),
            connections: ArrayVec::new(),
            used_sources: 0,
            new_amount: Smoother::knob(rate),
        }
    }

    pub fn set(&mut self, settings: &Settings, change: Change) {
        for &target in ModTarget::ALL {
            self.knobs.get_mut(target as usize).turn((target.info().setting)(settings), change);
        }
        let routes = settings.mod_routes();
        for route in routes.iter().filter(|route| route.is_in_use()) {
            self.connect(route, &routes);
        }
        for connection in &mut self.connections {
            let carried = routes.iter().filter(|route| connection.carries(route));
            let percent: f64 = carried.map(|route| route.amount_percent).sum();
            connection.amount.turn(percent / 100.0 * connection.target.info().reach, change);
        }
        self.drop_silent_connections();
    }

    /// Makes sure that a connection carries `route`, which is one of `routes`.
    fn connect(&mut self, route: &ModRoute, routes: &[ModRoute]) {
        if self.connections.iter().any(|connection| connection.carries(route)) {
            return;
        }
        if self.connections.is_full() {
            // The oldest that no route needs has faded furthest.
            let is_needed =
                |it: &Connection| routes.iter().any(|route| route.is_in_use() && it.carries(route));
            let oldest = self.connections.iter().position(|connection| !is_needed(connection));
            self.connections.remove(oldest.unwrap_or(0));
        }
        let ModRoute { source, via, target, .. } = *route;
        self.connections.push(Connection { source, via, target, amount: self.new_amount });
    }

    fn drop_silent_connections(&mut self) {
        self.connections.retain(|connection| !connection.amount.is_off());
        self.used_sources = 0;
        for connection in &self.connections {
            self.used_sources |= 1 << connection.source as u32;
            self.used_sources |= connection.via.map_or(0, |via| 1 << via as u32);
        }
    }

    /// See [`Smoother::jump`].
    pub fn jump(&mut self) -> bool {
        let mut has_jumped = self.knobs.jump();
        for connection in &mut self.connections {
            has_jumped |= connection.amount.jump();
        }
        has_jumped
    }

    /// Runs the gathered chunk of the knobs and the amounts.
    #[inline(always)]
    pub fn advance(&mut self) {
        self.new_amount.advance();
        self.knobs.advance();
        let mut any_has_faded = false;
        for connection in &mut self.connections {
            connection.amount.advance();
            any_has_faded |= connection.amount.is_off();
        }
        if any_has_faded {
            self.drop_silent_connections();
        }
    }

    /// Whether a route reads `source`. One that none reads need not be run.
    #[inline(always)]
    pub fn uses(&self, source: ModSource) -> bool {
        self.used_sources & 1 << source as u32 != 0
    }

    /// A target's value without modulation, over the chunk that was last run.
    #[inline(always)]
    pub fn knob(&self, target: ModTarget) -> &Control {
        self.knobs.get(target as usize).control()
    }

    /// Starts `modulation` afresh with the sum of the routes. `read` gives each source that is used.
    #[inline(always)]
    pub fn sum_routes<'a>(
        &self,
        read: impl Fn(ModSource) -> &'a Control,
        modulation: &mut Modulation,
    ) {
        modulation.moved = 0;
        for connection in &self.connections {
            let source = read(connection.source);
            // A wheel or a pressure is mostly at zero.
            if source.is(0.0) {
                continue;
            }
            let amount = source.times(connection.amount.control());
            match connection.via.map(&read) {
                None => modulation.add(connection.target, &amount),
                Some(via) if via.is(0.0) => {}
                Some(via) => modulation.add(connection.target, &amount.times(via)),
            }
        }
    }

    /// Adds each knob to its sum in `modulation`, within the target's limits.
    #[inline(always)]
    pub fn add_knobs(&self, modulation: &mut Modulation) {
        for index in bits(modulation.moved) {
            let target = ModTarget::ALL[index];
            let value = &mut modulation.values[index];
            modulation.offsets[index] = value.last();
            value.set(&self.knob(target).plus(value).clamp(target.info().min, target.info().max));
        }
    }

    /// For a target on a logarithmic knob of this `range`: how many times its set value the routes
    /// make it, as the chunk ends.
    #[inline(always)]
    pub fn ratio(&self, modulation: &Modulation, target: ModTarget, range: &Range) -> f64 {
        if !modulation.moves(target) {
            return 1.0;
        }
        let turns = modulation.values[target as usize].last() - self.knob(target).last();
        (turns * (range.max / range.min).ln()).exp()
    }

    /// Every target's value: modulated if anything moves it, and otherwise its knob's.
    #[inline(always)]
    pub fn targets<'a>(&'a self, modulation: &'a Modulation) -> Targets<&'a Control> {
        Targets::from_fn(
            #[inline(always)]
            |target| match modulation.moves(target) {
                true => &modulation.values[target as usize],
                false => self.knob(target),
            },
        )
    }
}

/// The targets that are moved in one chunk. [`Matrix::sum_routes`] and [`Matrix::add_knobs`] fill it.
#[derive(Clone, Copy, Default)]
pub struct Modulation {
    /// A bit for each target that is moved. The others' entries below are stale.
    moved: u32,
    /// How far each is from its knob as the chunk ends, before its limits.
    offsets: [f64; ModTarget::COUNT],
    values: [Control; ModTarget::COUNT],
}

impl Modulation {
    /// Moves `target` further, before the knobs are added.
    #[inline(always)]
    pub fn add(&mut self, target: ModTarget, amount: &Control) {
        let is_first = !self.moves(target);
        self.moved |= 1 << target as u32;
        let sum = &mut self.values[target as usize];
        if is_first { sum.set(amount) } else { sum.set(&sum.plus(amount)) }
    }

    #[inline(always)]
    pub fn moves(&self, target: ModTarget) -> bool {
        self.moved & 1 << target as u32 != 0
    }

    /// How far `target` is from its knob as the chunk ends, before its limits.
    pub fn offset(&self, target: ModTarget) -> f64 {
        if self.moves(target) { self.offsets[target as usize] } else { 0.0 }
    }
}
