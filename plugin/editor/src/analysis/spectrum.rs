//! A spectrum on a logarithmic scale of frequency, in which a full-scale sine reads 0 dB.

use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

pub const FLOOR_DB: f32 = -120.0;
const RANGE_HZ: [f32; 2] = [20.0, 20_000.0];
const COLUMNS: usize = 640;
const FALL_DB_PER_SECOND: f32 = 110.0;
/// Of a window that is a close cousin of Kaiser's. Its leakage is under the floor.
const STEEPNESS: f32 = 17.0;

pub struct Spectrum {
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    /// Twice as long as the window, which halves the spacing of the bins.
    padded: Vec<f32>,
    bins: Vec<Complex32>,
    /// The bin, with its fraction, at which each column starts, and one more.
    edges: Vec<f32>,
    pub levels_db: Vec<f32>,
}

impl Spectrum {
    pub fn new(length: usize, rate: f32) -> Self {
        let fft = RealFftPlanner::new().plan_fft_forward(2 * length);
        let height = |n: usize| {
            let x = (2 * n + 1) as f64 / length as f64 - 1.0;
            (f64::from(STEEPNESS) * ((1.0 - x * x).sqrt() - 1.0)).exp()
        };
        let sum: f64 = (0..length).map(height).sum();
        let edge = |column: usize| {
            Self::hz_at((column as f32 - 0.5) / (COLUMNS - 1) as f32) / rate * fft.len() as f32
        };
        Self {
            window: (0..length).map(|n| (2.0 * height(n) / sum) as f32).collect(),
            padded: fft.make_input_vec(),
            bins: fft.make_output_vec(),
            edges: (0..=COLUMNS).map(edge).collect(),
            levels_db: vec![FLOOR_DB; COLUMNS],
            fft,
        }
    }

    /// The frequency at a place from 0 to 1 across the plot.
    pub fn hz_at(place: f32) -> f32 {
        RANGE_HZ[0] * (RANGE_HZ[1] / RANGE_HZ[0]).powf(place)
    }

    pub fn place_of(hz: f32) -> f32 {
        (hz / RANGE_HZ[0]).ln() / (RANGE_HZ[1] / RANGE_HZ[0]).ln()
    }

    pub fn update(&mut self, sound: &[f32], seconds: f32) {
        for level in &mut self.levels_db {
            *level = (*level - FALL_DB_PER_SECOND * seconds).max(FLOOR_DB);
        }
        if sound.iter().all(|&sample| sample == 0.0) {
            return;
        }
        self.padded.fill(0.0);
        for ((padded, sample), window) in self.padded.iter_mut().zip(sound).zip(&self.window) {
            *padded = sample * window;
        }
        self.fft
            .process(&mut self.padded, &mut self.bins)
            .expect("the buffers have the plan's lengths");

        let power = |bin: usize| self.bins.get(bin).map_or(0.0, Complex32::norm_sqr);
        let db = |bin: usize| 10.0 * (power(bin) + 1e-20).log10();
        for (level, &[from, to]) in self.levels_db.iter_mut().zip(self.edges.array_windows()) {
            // The top of the parabola through the column's loudest bin, as far as it is in the column.
            let bins = (from.round() as usize).max(1)..=(to.round() as usize).max(1);
            let bin = bins.max_by(|&a, &b| power(a).total_cmp(&power(b))).unwrap_or(1);
            let (before, here, after) = (db(bin - 1), db(bin), db(bin + 1));
            let (slope, bend) = (0.5 * (after - before), 0.5 * (after + before) - here);
            let top = if bend < 0.0 { -0.5 * slope / bend } else { slope.signum() };
            let x = top.clamp(from - bin as f32, to - bin as f32).clamp(-0.5, 0.5);
            *level = level.max(here + x * (slope + x * bend));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_scale_sine_reads_0_db_at_its_place_and_leaks_nothing() {
        for (hz, rate) in [(55.0, 44_100.0), (997.3, 48_000.0), (15_431.0, 96_000.0)] {
            let length = crate::analysis::window_length(rate);
            let angle =
                |n: usize| std::f64::consts::TAU * f64::from(hz) * n as f64 / f64::from(rate);
            let mut spectrum = Spectrum::new(length, rate);
            spectrum.update(&(0..length).map(|n| angle(n).sin() as f32).collect::<Vec<_>>(), 0.0);
            let column = (Spectrum::place_of(hz) * (COLUMNS - 1) as f32).round() as usize;
            assert!(
                spectrum.levels_db[column].abs() < 0.02,
                "{hz} Hz: {}",
                spectrum.levels_db[column]
            );
            for (column, &level) in spectrum.levels_db.iter().enumerate() {
                let distance = (Spectrum::hz_at(column as f32 / (COLUMNS - 1) as f32) - hz).abs();
                assert!(
                    distance < 40.0 + 0.01 * hz || level == FLOOR_DB,
                    "{level} dB, {distance} Hz from {hz} Hz"
                );
            }
        }
    }
}
