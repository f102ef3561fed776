//! The modulation routes.

use super::{Smoother, advance_all};
use crate::signal::Control;
use crate::{Choice, Route, Source, Target, bits, range};

const SOURCES: usize = Source::ALL.len();
const TARGETS: usize = Target::ALL.len();

impl Target {
    /// How far a route at 100 % moves the target, and the limits of the result. Load and Tone are
    /// knob positions, Pitch is in semitones, and the rest are in their own units or fractions.
    #[inline(always)]
    fn reach_and_limits(self) -> (f64, [f64; 2]) {
        let limits = |range: range::Range| [range.min, range.max];
        match self {
            Self::FoldGain => (range::FOLD_GAIN.max, limits(range::FOLD_GAIN)),
            Self::DcOffset => (range::OFFSET_VOLTS.max, limits(range::OFFSET_VOLTS)),
            Self::Load | Self::Tone | Self::Shape | Self::FmAmount | Self::Mix => (1.0, [0.0, 1.0]),
            Self::Pitch => (24.0, [-60.0, 160.0]),
            Self::Level => (1.0, [0.0, 2.0]),
            Self::Pan => (1.0, [-1.0, 1.0]),
        }
    }

    /// How far a route at 100 % moves the target.
    pub fn reach(self) -> f64 {
        self.reach_and_limits().0
    }
}

/// Holds an amount for every pair of source and target, so that changing either end of a route
/// is a crossfade between two amounts.
pub struct Matrix {
    amounts: [[Smoother; TARGETS]; SOURCES],
    /// For each source, a bit for each target whose amount is not resting at zero.
    live: [u32; SOURCES],
    routes: Option<[Route; 6]>,
    is_new: bool,
}

impl Matrix {
    pub fn new(rate: f64) -> Self {
        let amounts = [[Smoother::knob(rate); TARGETS]; SOURCES];
        Self { amounts, live: [0; SOURCES], routes: None, is_new: true }
    }

    pub fn set(&mut self, routes: &[Route; 6], frame: usize) {
        if self.routes.replace(*routes).as_ref() == Some(routes) {
            return;
        }
        let mut amounts = [[0.0; TARGETS]; SOURCES];
        for route in routes {
            amounts[route.source as usize][route.target as usize] +=
                route.amount_percent / 100.0 * route.target.reach();
        }
        self.live = [0; SOURCES];
        for (source, row) in self.amounts.iter_mut().enumerate() {
            for (target, smoother) in row.iter_mut().enumerate() {
                smoother.set(amounts[source][target], frame);
                self.live[source] |= u32::from(!smoother.is_off()) << target;
            }
        }
    }

    /// Says whether every amount is steady.
    pub fn advance(&mut self) -> bool {
        if std::mem::take(&mut self.is_new) {
            // From now on, a new route fades in.
            return advance_all(self.amounts());
        }
        let mut is_steady = true;
        for (live, row) in self.live.iter_mut().zip(&mut self.amounts) {
            for target in bits(*live) {
                is_steady &= row[target].advance().is_steady();
                *live &= !(u32::from(row[target].is_off()) << target);
            }
        }
        is_steady
    }

    pub fn amounts(&mut self) -> &mut [Smoother] {
        self.amounts.as_flattened_mut()
    }

    pub fn uses(&self, source: Source) -> bool {
        self.live[source as usize] != 0
    }

    /// Sums the routes into `modulation`, asking for each source that one of them uses.
    #[inline(always)]
    pub fn modulate<'a>(&self, modulation: &mut Modulation, read: impl Fn(Source) -> &'a Control) {
        modulation.moves = [false; TARGETS];
        for (&source, (&live, amounts)) in
            Source::ALL.iter().zip(self.live.iter().zip(&self.amounts))
        {
            // A wheel or a pressure is mostly at zero.
            for target in bits(live).filter(|_| !read(source).is(0.0)) {
                modulation.add(Target::ALL[target], &read(source).times(amounts[target].control()));
            }
        }
    }
}

/// How far each target is moved over one chunk.
#[derive(Clone, Copy, Default)]
pub struct Modulation {
    moves: [bool; TARGETS],
    sums: [Control; TARGETS],
}

impl Modulation {
    #[inline(always)]
    pub fn add(&mut self, target: Target, amount: &Control) {
        let sum = &mut self.sums[target as usize];
        match std::mem::replace(&mut self.moves[target as usize], true) {
            true => sum.set(&sum.plus(amount)),
            false => sum.set(amount),
        }
    }

    #[inline(always)]
    pub fn moved(&self, target: Target, base: &Control) -> Control {
        let [min, max] = target.reach_and_limits().1;
        match self.moves[target as usize] {
            true => base.plus(&self.sums[target as usize]).clamp(min, max),
            false => base.copied(),
        }
    }

    #[inline(always)]
    pub fn moves(&self, target: Target) -> bool {
        self.moves[target as usize]
    }

    /// How far `target` is moved, before its limits.
    #[inline(always)]
    pub fn sum(&self, target: Target) -> &Control {
        if self.moves[target as usize] {
            &self.sums[target as usize]
        } else {
            &Control::Steady(0.0)
        }
    }

    /// Each target's movement as the chunk ends.
    pub fn latest(&self) -> [f64; TARGETS] {
        crate::signal::array(
            |target| {
                if self.moves[target] { self.sums[target].last() } else { 0.0 }
            },
        )
    }
}
