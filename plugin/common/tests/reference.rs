//! Keeps the tables of `docs/parameters.md` the same as the code.

use std::{env, fs};

use westfold_common::Product;
use westfold_common::parameter::{Kind, Parameter};
use westfold_dsp::Choice;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/parameters.md");
const MARKER: &str =
    "<!-- Generated: WESTFOLD_UPDATE=1 cargo test -p westfold-common --test reference -->";

fn row(product: Product, parameter: &Parameter) -> String {
    let range = match &parameter.kind {
        Kind::Number { range, .. } if range.has_off() => {
            let lowest = parameter.kind.text(range.clamp(f64::MIN_POSITIVE));
            format!("Off, then {lowest} to {}", parameter.text(1.0))
        }
        Kind::Number { .. } => format!("{} to {}", parameter.text(0.0), parameter.text(1.0)),
        Kind::Switch => "Off, On".to_owned(),
        Kind::Menu(menu) => menu.names.join(", "),
    };
    let default = parameter.text(parameter.position(&product.defaults()));
    format!("| {} | {range} | {default} | {} |\n", parameter.name, parameter.help)
}

fn tables() -> String {
    let is_route = |parameter: &&Parameter| parameter.group == "Modulation";
    let [instrument, effect] = Product::ALL.map(|product| {
        let is_listed = |parameter: &&Parameter| {
            !is_route(parameter)
                || ["mod_1_", "mod_7_s", "mod_7_t"]
                    .iter()
                    .any(|start| parameter.id.starts_with(start))
        };
        Vec::from_iter(
            product.parameters().iter().filter(is_listed).map(|parameter| row(product, parameter)),
        )
    });
    let pick = |rows: &[String], other: &[String], is_shared: bool| -> String {
        rows.iter().filter(|row| other.contains(row) == is_shared).cloned().collect()
    };
    let header = "| Name | Range | Default | What it does |\n|---|---|---|---|";
    let mut text = format!("\n\n## Both plugins\n\n{header}\n{}", pick(&instrument, &effect, true));
    for (product, rows, other) in
        [(Product::Instrument, &instrument, &effect), (Product::Effect, &effect, &instrument)]
    {
        text += &format!("\n## {}\n\n{header}\n{}", product.name(), pick(rows, other, false));
        text += "\nMod 1 to 6 have the same choices, and so have Mod 7 to 12. They start with no Via, as:\n\n";
        text += "| Route | Source | Target | Amount |\n|---|---|---|---|\n";
        for (route, number) in product.defaults().mod_routes().iter().zip(1..) {
            let [source, target] = [route.source.name(), route.target.name()];
            text +=
                &format!("| Mod {number} | {source} | {target} | {} % |\n", route.amount_percent);
        }
    }
    text
}

#[test]
fn the_manual_lists_every_parameter_as_it_is() {
    let page = fs::read_to_string(PAGE).unwrap().replace('\r', "");
    let (introduction, listed) = page.split_once(MARKER).unwrap();
    if env::var_os("WESTFOLD_UPDATE").is_some() {
        return fs::write(PAGE, [introduction, MARKER, &tables()].concat()).unwrap();
    }
    assert!(listed == tables(), "docs/parameters.md is out of date. {MARKER}");
}
