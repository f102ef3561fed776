//! The sound, measured from outside the crate against SPICE, Fourier series and the papers.

mod antialiasing;
mod automation;
mod bound;
mod chords;
mod circuits;
mod controllers;
mod direct;
mod effect;
mod level;
mod modulation;
mod notes;
mod oscillators;
mod phrasing;
mod random_playing;
mod refinement;
mod released;
mod rig;
mod routes;
mod sub_and_gate;
mod timbre;
mod tracks;
mod unison;
