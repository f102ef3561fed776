//! Figures as SVG: a grid of small panels on a dark card, which suits light and dark pages alike.

mod heat;
mod panel;

use std::fmt::Display;

pub use heat::colour_bar;
pub use panel::{Axis, Panel};

pub const AMBER: &str = "#ffb347";
pub const BLUE: &str = "#5cb8f0";
pub const GREEN: &str = "#6fd6a4";
pub const GREY: &str = "#8b93a3";
pub const ROSE: &str = "#f2718c";
pub const VIOLET: &str = "#b197fc";
pub const WHITE: &str = "#e8eaf0";

const WIDTH: f64 = 920.0;
const HEADER: f64 = 42.0;

/// `key` goes at the top right: see [`legend`] and [`colour_bar`].
pub fn figure(title: &str, key: &str, panels: &[Panel], columns: usize, row_height: f64) -> String {
    let height = HEADER + row_height * panels.len().div_ceil(columns) as f64 + 4.0;
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{height}' \
         viewBox='0 0 {WIDTH} {height}' font-family='Helvetica,Arial,sans-serif' font-size='11' \
         fill='{GREY}'>\n<rect width='100%' height='100%' rx='8' fill='#15171c'/>\n\
         <text x='18' y='27' font-size='15' fill='{WHITE}'>{title}</text>\n\
         <g transform='translate({} 26)'>{key}</g>\n",
        WIDTH - 20.0
    );
    let width = (WIDTH - 8.0) / columns as f64;
    for (index, panel) in panels.iter().enumerate() {
        let left = width * (index % columns) as f64;
        let top = HEADER + row_height * (index / columns) as f64;
        svg += &panel.draw([left, top], [width, row_height]);
    }
    svg + "</svg>\n"
}

/// Names, each in its line's colour.
pub fn legend<'a>(entries: impl IntoIterator<Item = (impl Display, &'a str)>) -> String {
    let span = |(name, colour)| format!("<tspan dx='14' fill='{colour}'>● {name}</tspan>");
    let spans: String = entries.into_iter().map(span).collect();
    format!("<text text-anchor='end' font-size='12'>{spans}</text>")
}
