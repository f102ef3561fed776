//! What baseview does not offer. Each system has a `System` with these methods:
//!
//! - `obstacle`: why no window can be opened, if none can.
//! - `scale_factor`: the pixels per point that a window will get, given the host's suggestion.
//! - `screen_size`: in points, of the screen that the user is working on, given the scale.
//! - `is_visible` and `has_focus`.
//! - `unreported_pointer`: where the pointer is, if it can move without an event.
//! - `unreported_scale`: the window's pixels per point, if they can change without an event.
//! - `may_get_release`: whether a mouse button that is down can still report its release.
//! - `offer_key`: gives a key to the editor, and to the host if it is not used. Returns whether it is.
//! - `resize_parent`: resizes the host's window, for a host that will not.
//! - `write`: shows text without OpenGL.

#[cfg_attr(target_os = "linux", path = "x11.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(target_os = "windows", path = "windows.rs")]
mod native;
#[cfg(target_os = "linux")]
mod x11_keymap;

pub use native::System;
