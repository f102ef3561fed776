use westfold_dsp::circuit::{buchla, lockhart, serge};

use crate::rig::largest;

fn worst_error_mv(sweep: &str, model: impl Fn(f64) -> f64) -> f64 {
    let path = format!("{}/../tests/spice/{sweep}.txt", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap();
    let numbers: Vec<f64> = text.split_whitespace().map(|word| word.parse().unwrap()).collect();
    assert!(numbers.len() > 600);
    largest(numbers.chunks(2).map(|pair| 1e3 * (model(pair[0]) - pair[1]).abs()))
}

#[test]
fn a_lockhart_stage_is_within_1_mv_of_spice_at_five_loads() {
    for load in [1.0, 5.0, 7.5, 10.0, 50.0_f64] {
        let stage = lockhart::cascade(load, load.ln()).stage;
        let error = worst_error_mv(&format!("lockhart-{load}k"), |volts| stage.at(volts).volts);
        assert!(error < 1.0, "{load} kΩ: {error} mV");
    }
}

#[test]
fn a_serge_stage_and_the_cascade_are_within_1_mv_of_spice() {
    let cascade = serge::cascade();
    assert!(worst_error_mv("serge-stage", |volts| cascade.stage.at(volts).volts) < 1.0);
    assert!(
        worst_error_mv("serge-cascade", |volts| cascade.at(volts).volts / cascade.output_gain)
            < 1.0
    );
}

#[test]
fn the_buchla_is_within_2_mv_of_spice() {
    assert!(worst_error_mv("buchla", |volts| buchla::at(volts).volts / buchla::OUTPUT_GAIN) < 2.0);
}

#[test]
fn the_serge_has_no_step_at_zero() {
    let gain = |volts: f64| serge::cascade().at(volts).volts / volts;
    assert!(gain(1e-6) > 3.8 && (gain(1e-6) / gain(-1e-3) - 1.0).abs() < 1e-3);
}

#[test]
fn antiderivatives_match_numerical_integration() {
    let lockhart = [1.0, 7.5, 50.0_f64].map(|load| lockhart::cascade(load, load.ln()).stage);
    for stage in lockhart.into_iter().chain([serge::cascade().stage]) {
        // Simpson's rule.
        let (step, mut area) = (5e-4, stage.area(-5.0));
        for point in -10_000..10_000 {
            let at = |part: f64| stage.at((f64::from(point) + part) * step).volts;
            area += step * (at(0.0) + 4.0 * at(0.5) + at(1.0)) / 6.0;
            assert!(
                (area - stage.area(f64::from(point + 1) * step)).abs() < 1e-9,
                "{stage:?} at {point}"
            );
        }
    }
}
