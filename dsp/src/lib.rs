//! All of the sound.
