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
use claim::{Claim, Verdict};
pub use fits::moog_pd_rise;

struct Page {
    /// The prose, with a `{name}` where each result is still to go.
    text: String,
    verdicts: Vec<Verdict>,
}

impl Page {
    fn fill(&mut self, name: &str, text: &str) {
        println!("{text}");
        self.text = self.text.replace(&format!("{{{name}}}"), text.trim_end());
    }

    fn claims(&mut self, name: &str, claims: impl IntoIterator<Item = Claim>) {
        let mut rows = Vec::new();
        for Claim { cells, verdict } in claims {
            rows.push(format!("{cells} | {verdict}"));
            self.verdicts.push(verdict);
        }
        self.fill(name, &docs::table("Claim | The paper | Ours | Verdict", &rows));
    }
}

pub fn run() -> Result<()> {
    let mut page = Page { text: include_str!("page.md.in").to_owned(), verdicts: Vec::new() };
    for part in [stages::run, folds::run, buchla::run, moog::run, distortion::run] {
        part(&mut page)?;
    }
    let kinds = page.verdicts.iter().map(|verdict| match verdict {
        Verdict::Reproduced => "reproduced",
        Verdict::Only(_) => "only",
        Verdict::Missed(_) => "missed",
        Verdict::Contradicted(_) => "contradicted",
    });
    let kinds: Vec<_> = kinds.collect();
    page.fill("all", &kinds.len().to_string());
    for name in ["reproduced", "only", "missed", "contradicted"] {
        page.fill(name, &kinds.iter().filter(|&&kind| kind == name).count().to_string());
    }
    docs::save("docs/papers.md", &page.text)
}
