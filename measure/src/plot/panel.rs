//! One pair of axes, and what is drawn on it.

use anyhow::Result;

use super::{WHITE, heat};

#[derive(Clone, Copy)]
pub struct Axis {
    pub label: &'static str,
    pub range: [f64; 2],
    pub ticks: &'static [f64],
    pub tick_text: fn(f64) -> String,
    pub logarithmic: bool,
}

impl Axis {
    pub const fn linear(label: &'static str, range: [f64; 2], ticks: &'static [f64]) -> Self {
        let tick_text = |tick: f64| tick.to_string().replace('-', "−");
        Self { label, range, ticks, tick_text, logarithmic: false }
    }

    /// From 0 to 1.
    fn place(&self, value: f64) -> f64 {
        let scale = |value: f64| if self.logarithmic { value.ln() } else { value };
        let [low, high] = self.range.map(scale);
        ((scale(value) - low) / (high - low)).clamp(0.0, 1.0)
    }
}

enum Style {
    Line,
    Dashes,
    Dots,
    Specks,
}

struct Trace {
    colour: &'static str,
    points: Vec<[f64; 2]>,
    style: Style,
}

pub struct Panel {
    title: String,
    x: Axis,
    y: Axis,
    traces: Vec<Trace>,
    image: Option<String>,
}

impl Panel {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, traces: Vec::new(), image: None }
    }

    pub fn line(self, colour: &'static str, points: impl Iterator<Item = [f64; 2]>) -> Self {
        self.trace(colour, points.collect(), Style::Line)
    }

    pub fn dashes(self, colour: &'static str, points: impl Iterator<Item = [f64; 2]>) -> Self {
        self.trace(colour, points.collect(), Style::Dashes)
    }

    /// Dashes right across the panel.
    pub fn level(self, colour: &'static str, y: f64) -> Self {
        let ends = self.x.range.map(|x| [x, y]);
        self.dashes(colour, ends.into_iter())
    }

    pub fn dots(self, colour: &'static str, points: impl Iterator<Item = [f64; 2]>) -> Self {
        self.trace(colour, points.collect(), Style::Dots)
    }

    /// Faint dots, for the readings behind a line.
    pub fn specks(self, colour: &'static str, points: impl Iterator<Item = [f64; 2]>) -> Self {
        self.trace(colour, points.collect(), Style::Specks)
    }

    fn trace(mut self, colour: &'static str, points: Vec<[f64; 2]>, style: Style) -> Self {
        if !points.is_empty() {
            self.traces.push(Trace { colour, points, style });
        }
        self
    }

    /// Fills the panel with levels in dB, given as columns from the bottom up.
    pub fn heat(mut self, columns: &[Vec<f64>]) -> Result<Self> {
        self.image = Some(heat::image(columns)?);
        Ok(self)
    }

    pub(super) fn draw(&self, [left, top]: [f64; 2], size: [f64; 2]) -> String {
        let (left, top, width, height) = (left + 54.0, top + 24.0, size[0] - 66.0, size[1] - 64.0);
        let x = |value| width * self.x.place(value);
        let y = |value| height * (1.0 - self.y.place(value));
        let area = format!("width='{width:.1}' height='{height:.1}'");
        let mut svg = vec![
            format!("<g transform='translate({left:.0} {top:.0})' text-anchor='middle'>"),
            format!(
                "<text y='-8' text-anchor='start' font-size='12' fill='{WHITE}'>{}</text>",
                self.title
            ),
            format!(
                "<text x='{:.0}' y='{:.0}'>{}</text>",
                width / 2.0,
                height + 30.0,
                self.x.label
            ),
            format!(
                "<text transform='translate(-33 {:.0}) rotate(-90)'>{}</text>",
                height / 2.0,
                self.y.label
            ),
            format!("<rect {area} fill='#1c1f26'/>"),
        ];
        let mut grid = String::new();
        for tick in self.x.ticks {
            grid += &format!("M{:.1} 0v{height:.1}", x(*tick));
            svg.push(format!(
                "<text x='{:.1}' y='{:.0}'>{}</text>",
                x(*tick),
                height + 15.0,
                (self.x.tick_text)(*tick)
            ));
        }
        for tick in self.y.ticks {
            grid += &format!("M0 {:.1}h{width:.1}", y(*tick));
            svg.push(format!(
                "<text x='-6' y='{:.1}' text-anchor='end'>{}</text>",
                y(*tick) + 4.0,
                (self.y.tick_text)(*tick)
            ));
        }
        svg.push(match &self.image {
            Some(image) => format!("<image {area} preserveAspectRatio='none' href='{image}'/>"),
            None => format!("<path d='{grid}' stroke='#2e333e'/>"),
        });
        for Trace { colour, points, style } in &self.traces {
            let places =
                points.iter().map(|point| format!("{:.1},{:.1}", x(point[0]), y(point[1])));
            let path = match style {
                // A dot is a line of no length with round ends.
                Style::Dots | Style::Specks => places.map(|place| format!("M{place}h0")).collect(),
                _ => format!("M{}", places.collect::<Vec<_>>().join(" ")),
            };
            let pen = match style {
                Style::Line => "stroke-width='1.7'",
                Style::Dashes => "stroke-width='1.2' stroke-dasharray='3 4'",
                Style::Dots => "stroke-width='4'",
                Style::Specks => "stroke-width='2.6' opacity='.5'",
            };
            svg.push(format!(
                "<path d='{path}' fill='none' stroke='{colour}' {pen} \
                 stroke-linecap='round' stroke-linejoin='round'/>"
            ));
        }
        svg.join("\n") + "</g>\n"
    }
}
