//! The editor, used as a person would use it. The harness also fails on a missing glyph.

mod controls;
mod explanations;
mod hosts;
mod input;
mod keyboard;
mod layout;
mod modulation;
mod player;
mod plots;
mod presets;
mod rig;
mod rings;
mod routes;
mod runs;
mod undo;
