//! The window's sizes, in points.

use egui::{Vec2, vec2};
use westfold_common::Product;

/// The smallest and largest window, over the design size.
pub const SCALES: [f32; 2] = [0.8, 3.0];
/// What the size menu offers.
pub const PERCENTS: [f32; 8] = [80.0, 90.0, 100.0, 110.0, 125.0, 150.0, 175.0, 200.0];
/// Room for the host's frame and its bar of buttons, and for the desktop's own bar.
const SURROUND: Vec2 = vec2(20.0, 120.0);

/// The size at which a design unit is one point.
pub fn design_size(product: Product) -> Vec2 {
    match product {
        Product::Instrument => vec2(1200.0, 780.0),
        Product::Effect => vec2(1050.0, 720.0),
    }
}

/// The size of a window that its session does not give: the one that the user last chose, if the
/// screen holds it, or else the largest up to the design size that fits.
pub fn first_size(product: Product, chosen: Option<Vec2>, screen: Option<Vec2>) -> Vec2 {
    let fits = |size: Vec2| screen.is_none_or(|screen| size.x <= screen.x && size.y <= screen.y);
    let most = if chosen.is_some() { f32::MAX } else { 100.0 };
    let offered = PERCENTS.into_iter().rev().filter(|&percent| percent <= most);
    let mut sizes = offered.map(|percent| design_size(product) * percent / 100.0);
    (chosen.filter(|&size| fits(size)))
        .or_else(|| sizes.find(|&size| fits(size + SURROUND)))
        .unwrap_or(design_size(product) * SCALES[0])
}
