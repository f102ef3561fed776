//! Writes 24-bit WAV files.

use std::path::Path;

use anyhow::{Result, ensure};
use hound::{SampleFormat, WavSpec, WavWriter};

use super::RATE_HZ;

const FULL_SCALE: f32 = ((1 << 23) - 1) as f32;
const AUDIBLE_PEAK: f32 = 0.01;

/// Returns the peak. Refuses audio that is silent, clipped or not finite: the demo would be wrong.
pub fn write(path: &Path, channels: &[Vec<f32>]) -> Result<f32> {
    let magnitudes = channels.iter().flatten().map(|sample| sample.abs());
    let peak = magnitudes.max_by(f32::total_cmp).unwrap_or(0.0);
    ensure!((AUDIBLE_PEAK..=1.0).contains(&peak), "its peak is {peak} of full scale");

    let spec = WavSpec {
        channels: channels.len() as u16,
        sample_rate: RATE_HZ as u32,
        bits_per_sample: 24,
        sample_format: SampleFormat::Int,
    };
    let mut writer = WavWriter::create(path, spec)?;
    for frame in 0..channels[0].len() {
        for channel in channels {
            writer.write_sample((channel[frame] * FULL_SCALE).round() as i32)?;
        }
    }
    writer.finalize()?;
    Ok(peak)
}
