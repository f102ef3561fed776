//! `--help` lists the audio and MIDI options.

use std::process::ExitCode;

fn main() -> ExitCode {
    match nice_plug::prelude::nice_export_standalone::<westfold_fx::WestfoldFx>() {
        true => ExitCode::SUCCESS,
        false => ExitCode::FAILURE,
    }
}
