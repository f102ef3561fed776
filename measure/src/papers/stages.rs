//! Fig. 15 of the Lockhart and Serge paper: the ANMR of one stage against pitch.

use std::ops::RangeInclusive;

use anyhow::Result;
use westfold_dsp::circuit::Stage;

use super::claim::LEVELS_DB_SPL;
use super::periodic::{self, Period};
use super::{Claim, Page, claim};
use crate::docs;
use crate::hearing::AUDIBLE_DB;
use crate::plot::{self, AMBER, Axis, BLUE, GREEN, GREY, Panel, ROSE, VIOLET, WHITE};
use crate::stage::Sampling::{self, Adaa, Plain};
use crate::stage::{lockhart, serge};

/// The paper stops at 5 kHz. Going on shows by how much a limit near there is passed.
const PITCHES_HZ: RangeInclusive<usize> = 1000..=6000;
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
    /// Each pitch in kHz, and its ANMR at each level.
    points: Vec<(f64, [f64; 2])>,
}

impl Curve {
    fn measure(stage: &Stage<f64>, (sampling, colour): (Sampling, &'static str)) -> Self {
        let period = Period::new(sampling.factor());
        let point = |hz| {
            let mut volts = period.sine(hz);
            sampling.fold(stage, volts[period.frames - 1], &mut volts);
            let heard = period.hear(&volts, hz);
            (hz as f64 / 1e3, LEVELS_DB_SPL.map(|level| heard.anmr_db(level)))
        };
        Self { sampling, colour, points: periodic::pitches(PITCHES_HZ).map(point).collect() }
    }

    /// At each level, the last pitch before the first audible one.
    fn limits_khz(&self) -> [Option<f64>; 2] {
        [0, 1].map(|level| {
            let clean = self.points.iter().take_while(|(_, db)| db[level] < AUDIBLE_DB);
            clean.last().map(|(khz, _)| *khz)
        })
    }

    fn limits_text(&self) -> String {
        let top = self.points.last().map(|(khz, _)| *khz);
        let text = |limit: Option<f64>| match limit {
            None => "under 1".to_owned(),
            Some(khz) if limit == top => format!("over {khz:.0}"),
            Some(khz) => format!("{khz:.1}"),
        };
        self.limits_khz().map(text).join(" / ") + " kHz"
    }

    /// Whether its limit is near the one that is `wanted`, at each level.
    fn judge(&self, cells: String, wanted: [Option<f64>; 2]) -> Claim {
        let verdict =
            claim::at_either_level(|level| match self.limits_khz()[level].zip(wanted[level]) {
                Some((khz, wanted)) => claim::within_share(khz, wanted),
                None => claim::verdict(false, "audible at the lowest pitch"),
            });
        Claim { cells, verdict }
    }

    fn limit_claim(&self, subject: &str, paper_khz: f64) -> Claim {
        let (name, ours) = (self.sampling.name(), self.limits_text());
        let cells = format!("{subject}, {name}: inaudible up to | About {paper_khz} kHz | {ours}");
        self.judge(cells, [Some(paper_khz); 2])
    }

    /// Inaudible ratios are all equally good, so two curves are compared by their limits.
    fn par_claim(&self, subject: &str, other: &Self) -> Claim {
        let names = [self, other].map(|curve| curve.sampling.name()).join(" against ");
        let ours = [self, other].map(Self::limits_text).join(" against ");
        self.judge(format!("{subject}, {names} | On a par | {ours}"), other.limits_khz())
    }
}

pub fn run(page: &mut Page) -> Result<()> {
    let lockhart = SAMPLINGS.map(|sampling| Curve::measure(&lockhart(), sampling));
    let serge = [0, 1, 4, 5].map(|index| Curve::measure(&serge(), SAMPLINGS[index]));

    let key = plot::legend(SAMPLINGS.map(|(sampling, colour)| (sampling.name(), colour)));
    let panels = [0, 1].map(|level| {
        [
            panel("Lockhart, 50 kΩ (Fig. 15a)", &lockhart, level),
            panel("Serge (Fig. 15b)", &serge, level),
        ]
    });
    let title = "One stage: each pitch (dots) and the worst so far (lines)";
    docs::save_plot("papers-anmr", &plot::figure(title, &key, panels.as_flattened(), 2, 280.0))?;

    let ([.., plain_8x, _, adaa_2x], [plain_1x, plain_2x, adaa_1x, _]) = (&lockhart, &serge);
    let claims = [
        adaa_2x.limit_claim("Lockhart", 4.2),
        adaa_2x.par_claim("Lockhart", plain_8x),
        plain_1x.limit_claim("Serge", 2.0),
        adaa_1x.limit_claim("Serge", 4.6),
        adaa_1x.par_claim("Serge", plain_2x),
    ];
    page.claims("stage-claims", claims);
    Ok(())
}

fn panel(stage: &str, curves: &[Curve], level: usize) -> Panel {
    let x = Axis::linear("Pitch, kHz", [1.0, 6.0], &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    let y = Axis::linear("ANMR, dB", [-90.0, 60.0], &[-90.0, -60.0, -30.0, 0.0, 30.0, 60.0]);
    let panel = Panel::new(format!("{stage} at {} dB SPL", LEVELS_DB_SPL[level]), x, y);
    let panel = curves.iter().fold(panel, |panel, curve| {
        let points = curve.points.iter().map(|&(khz, db)| [khz, db[level]]);
        let worst = points.clone().scan(f64::MIN, |worst, [khz, db]| {
            *worst = worst.max(db);
            Some([khz, *worst])
        });
        panel.specks(curve.colour, points).line(curve.colour, worst)
    });
    panel.level(WHITE, AUDIBLE_DB)
}
