//! `docs/papers.md`: what the four papers measured, beside what we measure. Nothing here is timed,
//! so the page regenerates exactly.

mod buchla;
mod claim;
mod distortion;
mod fits;
mod folds;
mod moog;
mod periodic;
mod stages;
mod voice;

use anyhow::Result;

use crate::docs;

pub use claim::within_share;
pub use fits::moog_pd_rise;

/// The page's prose, with a `{name}` where each result goes.
const PAGE: &str = include_str!("page.md.in");

/// Each name in the page, and the text that replaces it.
type Sections = Vec<(&'static str, String)>;

pub fn run() -> Result<()> {
    let mut page = PAGE.to_owned();
    for part in [stages::run, folds::run, buchla::run, moog::run, distortion::run] {
        for (name, text) in part()? {
            println!("{text}");
            page = page.replace(&format!("{{{name}}}"), text.trim_end());
        }
    }
    docs::save("docs/papers.md", &page)
}
