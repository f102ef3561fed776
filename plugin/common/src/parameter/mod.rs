//! The parameters: each one's names, its place in [`Settings`], and its text.
//!
//! Outside `Settings` a parameter's value is its position, from 0 to 1, as hosts record it.

mod digits;
mod handle;
mod list;
mod menu;
mod typed;
mod unit;

pub use handle::Handle;
pub(crate) use list::list;
pub use menu::Menu;
pub use unit::Unit;

use westfold_dsp::range::Range;
use westfold_dsp::{Expression, Settings};

/// The parameters that CLAP hosts can modulate for each voice. The place is the modulation's id.
pub const POLYPHONIC: [(&str, Expression); 3] = [
    ("fold_gain", Expression::FoldGain),
    ("dc_offset", Expression::DcOffset),
    ("load", Expression::Load),
];

pub enum Kind {
    /// A stepped range holds whole numbers, which are shown without the unit. An angle is shown in
    /// degrees, whatever the unit.
    Number {
        range: Range,
        unit: Unit,
    },
    Switch,
    Menu(&'static Menu),
}

type Getter = Box<dyn Fn(&mut Settings) -> f64 + Send + Sync>;
type Setter = Box<dyn Fn(&mut Settings, f64) + Send + Sync>;

pub struct Parameter {
    /// The key in sessions and presets. Frozen.
    pub id: String,
    pub name: String,
    pub group: &'static str,
    /// A sentence or two, for the tooltip and the manual.
    pub help: &'static str,
    pub kind: Kind,
    get: Getter,
    set: Setter,
}

impl Parameter {
    /// A number in its unit, 0 or 1 for a switch, or a place in the menu.
    pub fn value(&self, settings: &Settings) -> f64 {
        (self.get)(&mut settings.clone())
    }

    pub fn position(&self, settings: &Settings) -> f64 {
        self.position_of(self.value(settings))
    }

    pub fn set_position(&self, settings: &mut Settings, position: f64) {
        (self.set)(settings, self.value_at(position));
    }

    /// The number of steps from end to end, unless it is continuous.
    pub fn steps(&self) -> Option<usize> {
        match self.kind {
            Kind::Number { range, .. } => range.is_stepped().then(|| range.span() as usize),
            Kind::Switch => Some(1),
            Kind::Menu(menu) => Some(menu.ids.len() - 1),
        }
    }

    /// Clamps to the range.
    pub fn position_of(&self, value: f64) -> f64 {
        match &self.kind {
            Kind::Number { range, .. } => range.position(value),
            _ => (value / self.steps().unwrap_or(1) as f64).clamp(0.0, 1.0),
        }
    }

    /// Any position gives a value in range, even NaN, which VST3 hosts can send.
    pub fn value_at(&self, position: f64) -> f64 {
        let position = if position.is_nan() { 0.0 } else { position.clamp(0.0, 1.0) };
        match &self.kind {
            Kind::Number { range, .. } => range.value(position),
            _ => (position * self.steps().unwrap_or(1) as f64).round(),
        }
    }

    pub fn text(&self, position: f64) -> String {
        self.kind.text(self.value_at(position))
    }

    /// [`Parameter::read`] without the reason for a refusal.
    pub fn parse(&self, text: &str) -> Option<f64> {
        self.read(text).ok()
    }
}

impl Kind {
    pub fn text(&self, value: f64) -> String {
        match self {
            Self::Number { range, .. } if range.has_off() && value == 0.0 => "Off".to_owned(),
            Self::Number { range, .. } if range.is_stepped() => format!("{value:.0}"),
            Self::Number { range, .. } if range.is_angle() => format!("{value:.1}°"),
            Self::Number { unit, .. } => unit.text(value),
            Self::Switch => if value == 0.0 { "Off" } else { "On" }.to_owned(),
            Self::Menu(menu) => menu.names[value as usize].to_owned(),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::Product;

    #[test]
    fn every_parameter_has_a_field_of_its_own() {
        for product in Product::ALL {
            for (index, parameter) in product.parameters().iter().enumerate() {
                let mut settings = product.defaults();
                let moved = if parameter.position(&settings) < 0.5 { 1.0 } else { 0.0 };
                parameter.set_position(&mut settings, moved);
                for (other_index, other) in product.parameters().iter().enumerate() {
                    let wanted = if other_index == index {
                        moved
                    } else {
                        other.position(&product.defaults())
                    };
                    assert_eq!(
                        other.position(&settings),
                        wanted,
                        "{} moved {}",
                        parameter.id,
                        other.id
                    );
                }
            }
        }
    }

    #[test]
    fn whole_numbers_are_stepped_and_have_no_unit() {
        let product = Product::Instrument;
        for (id, most) in [("unison", 7), ("mod_wheel_cc", 119)] {
            let parameter = &product.parameters()[product.index_of(id).unwrap()];
            let shown = |typed: &str| parameter.text(parameter.parse(typed).unwrap());
            assert_eq!(parameter.steps(), Some(most - 1));
            for text in (1..=most).map(|number| number.to_string()) {
                assert_eq!(shown(&text), text);
            }
            assert_eq!(["2.6", "0", "500"].map(shown), ["3", "1", &most.to_string()]);
        }
    }

    #[test]
    fn defaults_survive_a_hosts_32_bits_exactly() {
        for product in Product::ALL {
            let mut settings = product.defaults();
            for parameter in product.parameters() {
                let position = parameter.position(&settings) as f32;
                parameter.set_position(&mut settings, f64::from(position));
            }
            assert_eq!(settings, product.defaults());
        }
    }
}
