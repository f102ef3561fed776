//! Fig. 15 of the Lockhart and Serge paper: the ANMR of one stage against pitch.

use std::ops::RangeInclusive;

use anyhow::Result;
use westfold_dsp::circuit::Stage;

use super::periodic::{self, Period};
use super::{Sections, claim};
use crate::docs::{self, signed};
use crate::hearing::AUDIBLE_DB;
use crate::plot::{self, AMBER, Axis, BLUE, GREEN, GREY, Panel, ROSE, VIOLET, WHITE};
use crate::stage::Sampling::{self, Adaa, Plain};
use crate::stage::{lockhart, serge};

/// The paper stops at 5 kHz. Going on shows by how much a limit near there is passed.
const PITCHES_HZ: RangeInclusive<usize> = 1000..=6000;
const QUOTED_HZ: [usize; 5] = [1010, 2090, 2990, 4190, 4990];
const PAPERS_TOP_HZ: usize = 5000;
const SAMPLINGS: [(Sampling, &str); 6] = [
    (Plain(1), GREY),
    (Plain(2), ROSE),
    (Plain(4), VIOLET),
    (Plain(8), GREEN),
    (Adaa(1), BLUE),
    (Adaa(2), AMBER),
];

struct Curve {
    sampling: Sampling,
    colour: &'static str,
    /// Each pitch and its ANMR.
    points: Vec<(usize, f64)>,
}

impl Curve {
    fn measure(stage: &Stage<f64>, (sampling, colour): (Sampling, &'static str)) -> Self {
        let period = Period::new(sampling.factor());
        let point = |hz| {
            let mut volts = period.sine(hz);
            sampling.fold(stage, volts[period.frames - 1], &mut volts);
            (hz, period.anmr_db(&volts, hz))
        };
        Self { sampling, colour, points: periodic::pitches(PITCHES_HZ).map(point).collect() }
    }

    /// The last pitch before the first audible one.
    fn limit_khz(&self) -> Option<f64> {
        let clean = self.points.iter().take_while(|(_, db)| *db < AUDIBLE_DB);
        clean.last().map(|(hz, _)| *hz as f64 / 1e3)
    }

    fn limit_text(&self) -> String {
        match self.limit_khz() {
            None => "Audible at 1 kHz".to_owned(),
            Some(khz) if self.points.iter().all(|(_, db)| *db < AUDIBLE_DB) => {
                format!("{khz:.1} kHz or more")
            }
            Some(khz) => format!("{khz:.1} kHz"),
        }
    }

    fn up_to(&self, top_hz: usize) -> impl Iterator<Item = f64> {
        self.points.iter().filter(move |(hz, _)| *hz <= top_hz).map(|(_, db)| *db)
    }

    fn limit_claim(&self, subject: &str, paper_hz: usize) -> String {
        let paper_khz = paper_hz as f64 / 1e3;
        let verdict = match self.limit_khz() {
            Some(khz) => claim::within_share(khz, paper_khz),
            None => claim::verdict(false, "audible at the lowest pitch"),
        };
        format!(
            "{subject}, {}: inaudible up to | About {paper_khz} kHz | {}. Up to {paper_khz} kHz, \
             {} of {} pitches are audible, and the worst ANMR is {} dB | {verdict}",
            self.sampling.name(),
            self.limit_text(),
            self.up_to(paper_hz).filter(|db| *db >= AUDIBLE_DB).count(),
            self.up_to(paper_hz).count(),
            signed(self.up_to(paper_hz).fold(f64::MIN, f64::max), 1),
        )
    }

    /// Inaudible ratios are all equally good, so two curves are compared by their limits.
    fn par_claim(&self, subject: &str, other: &Self) -> String {
        let gaps = self.up_to(PAPERS_TOP_HZ).zip(other.up_to(PAPERS_TOP_HZ)).map(|(a, b)| a - b);
        let mean = gaps.sum::<f64>() / self.up_to(PAPERS_TOP_HZ).count() as f64;
        let verdict = match (self.limit_khz(), other.limit_khz()) {
            (Some(khz), Some(other_khz)) => claim::within_share(khz, other_khz),
            _ => claim::within_db(mean, 0.0, claim::ABOUT_DB),
        };
        format!(
            "{subject}, {} against {} | On a par | {} against {}; the ANMR is higher by {} dB on \
             average | {verdict}",
            self.sampling.name(),
            other.sampling.name(),
            self.limit_text(),
            other.limit_text(),
            signed(mean, 1),
        )
    }

    fn row(&self, subject: &str) -> String {
        let quoted = self.points.iter().filter(|(hz, _)| QUOTED_HZ.contains(hz));
        let cells: Vec<_> = quoted.map(|(_, db)| signed(*db, 1)).collect();
        let name = self.sampling.name();
        format!("{subject}, {name} | {} | {}", cells.join(" | "), self.limit_text())
    }
}

pub fn run() -> Result<Sections> {
    let lockhart = SAMPLINGS.map(|sampling| Curve::measure(&lockhart(), sampling));
    let serge = [0, 1, 4, 5].map(|index| Curve::measure(&serge(), SAMPLINGS[index]));

    let key = plot::legend(SAMPLINGS.map(|(sampling, colour)| (sampling.name(), colour)));
    let panels =
        [panel("Lockhart, 50 kΩ (Fig. 15a)", &lockhart), panel("Serge (Fig. 15b)", &serge)];
    let title = "One stage: each pitch (dots) and the worst so far (lines)";
    docs::save_plot("papers-anmr", &plot::figure(title, &key, &panels, 2, 340.0))?;

    let ([.., plain_8x, _, adaa_2x], [plain_1x, plain_2x, adaa_1x, _]) = (&lockhart, &serge);
    let claims = [
        adaa_2x.limit_claim("Lockhart", 4200),
        adaa_2x.par_claim("Lockhart", plain_8x),
        plain_1x.limit_claim("Serge", 2000),
        adaa_1x.limit_claim("Serge", 4600),
        adaa_1x.par_claim("Serge", plain_2x),
    ];
    let rows = lockhart.iter().map(|curve| curve.row("Lockhart"));
    let rows: Vec<_> = rows.chain(serge.iter().map(|curve| curve.row("Serge"))).collect();
    let pitches = QUOTED_HZ.map(|hz| format!("{hz} Hz")).join(" | ");
    let table = docs::table(&format!("ANMR, dB | {pitches} | Inaudible up to"), &rows);
    Ok(vec![("stage-claims", claim::table(&claims)), ("stages", table)])
}

fn panel(title: &str, curves: &[Curve]) -> Panel {
    let x = Axis::linear("Pitch, kHz", [1.0, 6.0], &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    let ticks = &[-90.0, -60.0, -30.0, 0.0, 30.0, 60.0, 90.0];
    let panel = Panel::new(title, x, Axis::linear("ANMR, dB", [-90.0, 90.0], ticks));
    let panel = curves.iter().fold(panel, |panel, curve| {
        let points = curve.points.iter().map(|&(hz, db)| [hz as f64 / 1e3, db]);
        let worst = points.clone().scan(f64::MIN, |worst, [khz, db]| {
            *worst = worst.max(db);
            Some([khz, *worst])
        });
        panel.specks(curve.colour, points).line(curve.colour, worst)
    });
    panel.level(WHITE, AUDIBLE_DB)
}
