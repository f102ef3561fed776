//! The project's commands, run as `cargo xtask <command>`.

mod bundle;
mod demo;
mod files;
mod folders;
mod install;
mod measure;
mod notices;
mod package;
mod render;
mod snapshot;
mod test;
mod uninstall;
mod workspace;

use std::env;
use std::ffi::OsString;
use std::process::ExitCode;

use anyhow::{Result, bail};

const USAGE: &str = "\
Usage: cargo xtask <command>

  demo                   Build the plugins, play them, and write WAV files to target/demo
  render INPUT -o OUT.wav [--preset NAME_OR_FILE] [--set \"Fold Gain=8\"]...
                         [--peak -1] [--channels 1-9,11-16] [--scale FILE] [--keymap FILE]
                         Put an audio file through the effect, or play a MIDI file
  render --list          Name the presets
  test [ARGS]            Run every test, those of the bundles too. ARGS go to `cargo test`
  test --build-only      Build the bundles that the tests load, and print their folder
  measure [PART]...      Regenerate the figures and plots in docs/ (needs a C compiler)
  install                Build the plugins and copy them to your CLAP and VST3 folders
  uninstall              Remove them from those folders
  package [--universal]  Write a zip of the plugins to target/package
                         (--universal: for Intel and ARM Macs at once)
  bundle [-p PACKAGE]... [ARGS]
                         Write bundles to target/bundled, of both plugins if none is named.
                         ARGS go to `cargo build`; you probably want --release
  bundle-universal ...   The same, for Intel and ARM Macs at once

WESTFOLD_STRESS_SECONDS=600 cargo xtask test stress   runs the stress test for ten minutes.";

fn main() -> ExitCode {
    match run(&Vec::from_iter(env::args_os().skip(1))) {
        Ok(code) => code,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(exact_args: &[OsString]) -> Result<ExitCode> {
    // A file's name need not be Unicode, so `render` gets its arguments as they came.
    let args = Vec::from_iter(exact_args.iter().map(|arg| arg.to_string_lossy()));
    let args = Vec::from_iter(args.iter().map(|arg| &**arg));
    let users_folder = env::current_dir()?;
    workspace::enter()?;
    match &args[..] {
        [] | ["help", ..] | ["--help" | "-h"] | [_, "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        ["bundle", args @ ..] => bundle::run(args, false).map(drop),
        ["bundle-universal", args @ ..] => bundle::run(args, true).map(drop),
        ["demo"] => demo::run(),
        ["render", ..] => return render::run(&users_folder, &exact_args[1..]),
        ["test", "--build-only"] => test::build_only(),
        ["test", args @ ..] => test::run(args),
        ["measure", parts @ ..] => measure::run(parts),
        ["install"] => install::run(),
        ["uninstall"] => uninstall::run(),
        ["package"] => package::run(false),
        ["package", "--universal"] => package::run(true),
        _ => bail!("`{}` is not a command\n\n{USAGE}", args.join(" ")),
    }?;
    Ok(ExitCode::SUCCESS)
}
