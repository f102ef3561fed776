//! The parts of a route that are chosen from a menu, and what each offers.

use westfold_common::Product;
use westfold_dsp::{Choice, ModRoute};

use super::{sources, targets};

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Source,
    Target,
    Via,
}

impl Part {
    pub fn name(self) -> &'static str {
        match self {
            Self::Source => "Source",
            Self::Target => "Target",
            Self::Via => "Via",
        }
    }

    /// The name of what `route` has for this part.
    pub fn chosen(self, route: &ModRoute) -> &'static str {
        match self {
            Self::Source => route.source.name(),
            Self::Target => route.target.name(),
            Self::Via => route.via.name(),
        }
    }

    /// `route` with each of this part's choices, in the menu's order.
    pub fn alternatives(self, product: Product, route: ModRoute) -> Vec<ModRoute> {
        let mut alternatives = Vec::new();
        let mut other = route;
        match self {
            Self::Source => {
                for source in sources(product) {
                    other.source = source;
                    alternatives.push(other);
                }
            }
            Self::Target => {
                for target in targets(product) {
                    other.target = target;
                    alternatives.push(other);
                }
            }
            Self::Via => {
                other.via = None;
                alternatives.push(other);
                alternatives.extend(sources(product).map(|source| route.via(source)));
            }
        }
        alternatives
    }
}
