//! `include_dir!` cannot tell Cargo that a preset has been added or changed.

fn main() {
    println!("cargo::rerun-if-changed=../../assets/presets");
}
