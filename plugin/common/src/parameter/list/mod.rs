//! Every parameter, defined by subject and then put in the host's order.
//!
//! To add one, define it in the file for its subject, and append its id to its plugin's list in
//! `order.rs`. If either is forgotten, every test that uses a parameter fails, and names the id.

mod define;
mod effect;
mod envelopes;
mod folder;
mod modulation;
mod order;
mod oscillator;
mod routes;
mod voices;

use std::sync::LazyLock;

use super::Parameter;
use crate::Product;
use define::Definitions;

/// A plugin's parameters, in the host's order.
pub fn list(product: Product) -> &'static [Parameter] {
    static INSTRUMENT: LazyLock<Vec<Parameter>> =
        LazyLock::new(|| arrange(definitions(Product::Instrument), order::INSTRUMENT));
    static EFFECT: LazyLock<Vec<Parameter>> =
        LazyLock::new(|| arrange(definitions(Product::Effect), order::EFFECT));
    match product {
        Product::Instrument => &INSTRUMENT,
        Product::Effect => &EFFECT,
    }
}

fn definitions(product: Product) -> Vec<Parameter> {
    let mut list = Definitions::default();
    folder::circuit(&mut list);
    folder::quality(&mut list);
    folder::output(&mut list);
    modulation::smoothing(&mut list);
    modulation::lfo(&mut list);
    modulation::lfo_2(&mut list);
    routes::routes(&mut list, product);
    match product {
        Product::Instrument => {
            oscillator::oscillator(&mut list);
            oscillator::sub_and_noise(&mut list);
            envelopes::amplitude(&mut list);
            envelopes::modulation(&mut list);
            voices::voices(&mut list);
            voices::midi(&mut list);
            modulation::lfo_retrigger(&mut list);
        }
        Product::Effect => {
            effect::input(&mut list);
            effect::mix(&mut list);
            effect::follower(&mut list);
            modulation::stereo_phase(&mut list);
        }
    }
    list.parameters
}

/// Sorts `defined` into `order`. Panics unless each id is in both exactly once.
fn arrange(mut defined: Vec<Parameter>, order: &[&str]) -> Vec<Parameter> {
    let mut arranged: Vec<Parameter> = Vec::new();
    for &id in order {
        let has_id = |parameter: &Parameter| parameter.id == id;
        assert!(!arranged.iter().any(has_id), "`{id}` is in order.rs twice");
        let Some(place) = defined.iter().position(has_id) else {
            panic!("`{id}` is in order.rs, but is not defined");
        };
        arranged.push(defined.remove(place));
        assert!(!defined.iter().any(has_id), "`{id}` is defined twice");
    }
    if let Some(Parameter { id, .. }) = defined.first() {
        panic!("`{id}` is defined, but is not in order.rs");
    }
    arranged
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_list_starts_with_the_released_ids_in_their_order() {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/frozen/3");
        for product in Product::ALL {
            let text = std::fs::read_to_string(format!("{folder}/{}.txt", product.name())).unwrap();
            let rows = text.lines().filter_map(|line| line.split_once(" | "));
            let released: Vec<&str> = rows.map(|(id, _)| id).collect();
            let ids: Vec<&str> = list(product).iter().map(|parameter| &*parameter.id).collect();
            assert!(!released.is_empty());
            assert_eq!(ids[..released.len()], released);
        }
    }

    #[test]
    #[should_panic(expected = "`input` is defined, but is not in order.rs")]
    fn a_parameter_must_be_in_the_order() {
        arrange(definitions(Product::Effect), &order::EFFECT[1..]);
    }

    #[test]
    #[should_panic(expected = "`unheard_of` is in order.rs, but is not defined")]
    fn an_id_in_the_order_must_be_defined() {
        arrange(definitions(Product::Effect), &["unheard_of"]);
    }
}
