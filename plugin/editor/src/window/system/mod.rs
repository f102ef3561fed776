//! What baseview does not offer: whether the window can be seen, passing keys to the host, and
//! text without OpenGL. Each system has a `System` with the same methods.

#[cfg_attr(target_os = "linux", path = "x11.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(target_os = "windows", path = "windows.rs")]
mod native;

pub use native::System;
