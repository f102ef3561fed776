//! Small pictures of the oscillator and the LFO.

use egui::{Color32, Pos2, Rect, vec2};
use westfold_dsp::{Choice, LfoWave, Oscillator, Oscillators, Settings};

use crate::canvas::Canvas;
use crate::theme;

const PREVIEW_HZ: f64 = 220.0;

/// One cycle of each oscillator, made when first drawn.
#[derive(Default)]
pub struct Waveforms([Vec<f64>; Oscillator::ALL.len()]);

impl Waveforms {
    pub fn thumbnail(
        &mut self,
        canvas: &Canvas,
        rect: Rect,
        oscillator: Oscillator,
        color: Color32,
    ) {
        let cycle = &mut self.0[oscillator as usize];
        if cycle.is_empty() {
            *cycle = Oscillators::shared().cycle(oscillator, PREVIEW_HZ, 1.0);
        }
        canvas.line(spread(rect, cycle), 1.2, color);
    }

    /// Two cycles of the present oscillator.
    pub fn preview(canvas: &Canvas, rect: Rect, settings: &Settings) {
        let (method, shape) = (settings.oscillator_method, settings.shape_percent / 100.0);
        let cycle =
            Oscillators::shared().cycle_by(method, settings.mode.oscillator, PREVIEW_HZ, shape);
        picture(canvas, rect, &cycle.repeat(2), theme::SOUND);
    }
}

/// Lays out values from −1 to 1 across `rect`.
fn spread(rect: Rect, values: &[f64]) -> Vec<Pos2> {
    let last = (values.len() - 1) as f32;
    let place =
        |(index, value): (usize, &f64)| vec2(index as f32 / last, (0.5 - 0.5 * value) as f32);
    values.iter().enumerate().map(|point| rect.lerp_inside(place(point))).collect()
}

fn picture(canvas: &Canvas, rect: Rect, values: &[f64], color: Color32) {
    canvas.fill(rect, 5.0, theme::WELL);
    let plot = rect.shrink2(vec2(8.0, 7.0));
    let (points, zero) = (spread(plot, values), plot.center().y);
    canvas.shade(&points, zero, zero - plot.top(), color.gamma_multiply(0.25));
    canvas.line(points, 1.4, color);
}

pub fn lfo(canvas: &Canvas, rect: Rect, shape: LfoWave) {
    let cycles = if matches!(shape, LfoWave::Random | LfoWave::Drift) { 8.0 } else { 2.0 };
    let values: Vec<_> = (0..200).map(|step| shape.at(cycles * f64::from(step) / 200.0)).collect();
    picture(canvas, rect, &values, theme::MODULATION);
}
