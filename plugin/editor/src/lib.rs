//! The window of both plugins. It reads a feed from the audio thread and edits through the host.

mod analysis;
mod canvas;
mod edits;
mod header;
mod input;
mod keyboard;
mod link;
mod meshes;
mod panels;
mod player;
mod plots;
mod presets;
mod previews;
mod routes;
mod screen;
mod sizes;
mod theme;
mod tooltip;
mod widgets;
mod window;
mod zoom;

pub use edits::Host;
pub use meshes::mesh_batches;
pub use screen::Screen;
pub use sizes::{design_size, first_size};
pub use theme::install as install_theme;
pub use window::Window;
