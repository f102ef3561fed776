//! Levels in dB as colours.

use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};

const FLOOR_DB: f64 = -100.0;
/// Few shades keep the files small.
const SHADES: u8 = 30;
const STOPS: [[u8; 3]; 5] =
    [[12, 13, 20], [52, 42, 110], [176, 62, 110], [250, 160, 64], [255, 250, 214]];

/// A PNG as a data URL, from columns that run from the bottom up.
pub fn image(columns: &[Vec<f64>]) -> Result<String> {
    let (width, height) = (columns.len(), columns[0].len());
    let shade = |db: f64| ((1.0 - db / FLOOR_DB).clamp(0.0, 1.0) * f64::from(SHADES)).round() as u8;
    let row = |row: usize| columns.iter().map(move |column| shade(column[row]));
    let pixels: Vec<u8> = (0..height).rev().flat_map(row).collect();

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette((0..=SHADES).flat_map(colour).collect::<Vec<_>>());
    encoder.set_compression(png::Compression::High);
    encoder.write_header()?.write_image_data(&pixels)?;
    Ok(format!("data:image/png;base64,{}", BASE64_STANDARD.encode(bytes)))
}

fn colour(shade: u8) -> [u8; 3] {
    let place = f64::from(shade) / f64::from(SHADES) * (STOPS.len() - 1) as f64;
    let stop = (place as usize).min(STOPS.len() - 2);
    std::array::from_fn(|channel| {
        let [from, to] = [stop, stop + 1].map(|stop| f64::from(STOPS[stop][channel]));
        (from + (to - from) * (place - stop as f64)) as u8
    })
}

pub fn colour_bar() -> String {
    let patch = |shade: u8| {
        let ([red, green, blue], x) = (colour(shade), 4 * i32::from(shade) - 170);
        format!("<rect x='{x}' y='-9' width='5' height='10' fill='rgb({red},{green},{blue})'/>")
    };
    let bar: String = (0..=SHADES).map(patch).collect();
    let floor = -FLOOR_DB;
    format!("<g text-anchor='end'><text x='-176'>−{floor}</text>{bar}<text>0 dBFS</text></g>")
}
