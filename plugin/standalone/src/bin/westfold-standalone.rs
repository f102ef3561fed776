//! `--help` lists the audio and MIDI options.

use std::process::ExitCode;

fn main() -> ExitCode {
    match nice_plug::prelude::nice_export_standalone::<westfold::Westfold>() {
        true => ExitCode::SUCCESS,
        false => ExitCode::FAILURE,
    }
}
