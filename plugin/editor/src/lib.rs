//! The window of both plugins. It reads a feed from the audio thread and edits through the host.

mod analysis;
mod canvas;
mod edits;
mod input;
mod link;
mod panels;
mod player;
mod plots;
mod presets;
mod screen;
mod theme;
mod widgets;
mod window;
mod zoom;

pub use edits::Host;
pub use screen::{Screen, design_size};
pub use theme::install as install_theme;
pub use window::Window;
