//! Whether the instrument's aliases can be heard, over the keyboard.

use anyhow::Result;
use westfold_dsp::Choice;

use super::{METHODS, Patch, Scores, key_axis, legend};
use crate::docs::{self, signed};
use crate::hearing::AUDIBLE_DB;
use crate::key;
use crate::plot::{self, Axis, Panel, WHITE};

pub fn save(results: &[(Patch, Scores)]) -> Result<()> {
    let panels: Vec<_> = results.iter().map(panel).collect();
    let title = "Over the keyboard: aliases are audible above the dashes";
    docs::save_plot("audibility", &plot::figure(title, &legend(&METHODS), &panels, 3, 250.0))?;
    let heading = format!("Patch | {}", METHODS.map(|(method, _)| method.name()).join(" | "));
    let rows: Vec<_> = results.iter().map(row).collect();
    docs::save_section("audibility", &docs::table(&heading, &rows))
}

fn panel((patch, scores): &(Patch, Scores)) -> Panel {
    let y = Axis::linear("ANMR, dB", [-120.0, 80.0], &[-120.0, -80.0, -40.0, 0.0, 40.0, 80.0]);
    let mut panel = Panel::new(patch.name(), key_axis(), y).level(WHITE, AUDIBLE_DB);
    for (scores, (_, colour)) in scores.iter().zip(METHODS) {
        panel = panel.line(colour, scores.iter().map(|score| [score.key.into(), score.anmr_db]));
    }
    panel
}

fn row((patch, scores): &(Patch, Scores)) -> String {
    let cells = scores.each_ref().map(|scores| {
        let worst = signed(scores.iter().map(|score| score.anmr_db).fold(f64::MIN, f64::max), 0);
        match scores.iter().find(|score| score.anmr_db >= AUDIBLE_DB) {
            Some(first) => format!("{worst}, first audible on {}", key::name(first.key)),
            None => format!("{worst}, never audible"),
        }
    });
    format!("{} | {}", patch.name(), cells.join(" | "))
}
