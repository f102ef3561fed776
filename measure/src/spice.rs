//! The circuits' equations against the SPICE sweeps in `tests/spice`.

use anyhow::{Context, Result};
use westfold_dsp::circuit::{buchla, lockhart, serge};

use crate::docs;
use crate::plot::{self, AMBER, Axis, BLUE, Panel};

struct Sweep {
    name: String,
    /// Volts in, SPICE's volts out, and ours.
    points: Vec<[f64; 3]>,
    budget_mv: f64,
}

impl Sweep {
    fn read(name: &str, file: &str, budget_mv: f64, model: impl Fn(f64) -> f64) -> Result<Self> {
        let file = format!("tests/spice/{file}.txt");
        let text = std::fs::read_to_string(docs::path(&file)).context(file)?;
        let numbers: Vec<f64> =
            text.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
        let point = |&[input, output]: &[f64; 2]| [input, output, model(input)];
        let points = numbers.as_chunks().0.iter().map(point).collect();
        Ok(Self { name: name.to_owned(), points, budget_mv })
    }

    fn worst_error_mv(&self) -> f64 {
        let errors = self.points.iter().map(|[_, spice, ours]| 1e3 * (ours - spice).abs());
        errors.fold(0.0, f64::max)
    }

    fn row(&self) -> String {
        let worst = self.worst_error_mv();
        let volts = -self.points[0][0];
        let budget = docs::budget(worst, self.budget_mv, &format!("{} mV", self.budget_mv));
        format!("{} | ±{volts} V | {worst:.2} mV | {budget}", self.name)
    }

    fn panel(&self) -> Panel {
        let (x, y) = match -self.points[0][0] {
            ..2.0 => (
                Axis::linear("V in", [-1.5, 1.5], &[-1.0, 0.0, 1.0]),
                Axis::linear("V out", [-0.8, 0.8], &[-0.5, 0.0, 0.5]),
            ),
            ..9.0 => (
                Axis::linear("V in", [-8.0, 8.0], &[-8.0, -4.0, 0.0, 4.0, 8.0]),
                Axis::linear("V out", [-2.2, 2.2], &[-2.0, -1.0, 0.0, 1.0, 2.0]),
            ),
            _ => (
                Axis::linear("V in", [-10.0, 10.0], &[-10.0, -5.0, 0.0, 5.0, 10.0]),
                Axis::linear("V out", [-5.0, 5.0], &[-4.0, -2.0, 0.0, 2.0, 4.0]),
            ),
        };
        let some = self.points.iter().step_by(self.points.len() / 40);
        Panel::new(&self.name, x, y)
            .line(AMBER, self.points.iter().map(|&[input, _, ours]| [input, ours]))
            .dots(BLUE, some.map(|&[input, spice, _]| [input, spice]))
    }
}

pub fn run() -> Result<()> {
    let mut sweeps = Vec::new();
    for load in [1.0, 5.0, 7.5, 10.0, 50.0_f64] {
        let stage = lockhart::cascade(load, load.ln()).stage;
        let (name, file) = (format!("Lockhart stage, {load} kΩ"), format!("lockhart-{load}k"));
        sweeps.push(Sweep::read(&name, &file, 1.0, |volts| stage.at(volts).volts)?);
    }
    let serge = serge::cascade();
    sweeps.extend([
        Sweep::read("Serge stage", "serge-stage", 1.0, |volts| serge.stage.at(volts).volts)?,
        Sweep::read("Six Serge stages", "serge-cascade", 1.0, |volts| {
            serge.at(volts).volts / serge.output_gain
        })?,
        Sweep::read("Buchla 259", "buchla", 2.0, |volts| {
            buchla::at(volts).volts / buchla::OUTPUT_GAIN
        })?,
    ]);

    let panels: Vec<_> = sweeps.iter().map(Sweep::panel).collect();
    let key = plot::legend([("Westfold", AMBER), ("SPICE", BLUE)]);
    docs::save_plot("spice", &plot::figure("Transfer curves", &key, &panels, 4, 210.0))?;
    let worst_mv = sweeps.iter().map(Sweep::worst_error_mv).fold(0.0, f64::max);
    let headline = format!("The curves differ from SPICE by {worst_mv:.2} mV at most.\n");
    docs::save_headline("spice", &headline)?;
    let rows: Vec<_> = sweeps.iter().map(Sweep::row).collect();
    docs::save_section("spice", &docs::table("Circuit | Sweep | Worst error | Budget", &rows))
}
