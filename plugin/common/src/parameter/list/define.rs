//! The forms in which a parameter is defined: [`Number`], [`Switch`] and [`Menu`].
//!
//! All three have these fields:
//! - `id`: the key in sessions, presets and automation. It must never change once released.
//! - `name`: the label that hosts show.
//! - `field`: where the value lives in [`Settings`]. The default comes from there too.
//! - `help`: a sentence or two, for the tooltip and the manual.

use westfold_dsp::range::Range;
use westfold_dsp::{Choice, Settings};

use crate::parameter::menu::List;
use crate::parameter::{Kind, Parameter, Unit};

/// A closure that picks one field of [`Settings`], such as `|s| &mut s.fold_gain`.
pub trait Field<T>: Fn(&mut Settings) -> &mut T + Copy + Send + Sync + 'static {}
impl<T, F: Fn(&mut Settings) -> &mut T + Copy + Send + Sync + 'static> Field<T> for F {}

/// A knob.
pub struct Number<'a, F: Field<f64>> {
    pub id: &'a str,
    pub name: &'a str,
    pub range: Range,
    /// Not shown if the range is stepped, or an angle.
    pub unit: Unit,
    pub field: F,
    pub help: &'static str,
}

/// Off or on.
pub struct Switch<'a, F: Field<bool>> {
    pub id: &'a str,
    pub name: &'a str,
    pub field: F,
    pub help: &'static str,
}

/// One of a list of choices.
pub struct Menu<'a, T: 'static, F: Field<T>> {
    pub id: &'a str,
    pub name: &'a str,
    pub choices: &'static List<T>,
    pub field: F,
    pub help: &'static str,
}

/// One plugin's parameters, in no particular order.
#[derive(Default)]
pub struct Definitions {
    pub parameters: Vec<Parameter>,
}

impl Definitions {
    pub fn group(&mut self, name: &'static str) -> Group<'_> {
        Group { name, parameters: &mut self.parameters }
    }
}

/// Adds parameters that hosts show under one heading.
pub struct Group<'a> {
    name: &'static str,
    parameters: &'a mut Vec<Parameter>,
}

impl Group<'_> {
    pub fn number(&mut self, number: Number<impl Field<f64>>) {
        let Number { id, name, range, unit, field, help } = number;
        self.parameters.push(Parameter {
            id: id.to_owned(),
            name: name.to_owned(),
            group: self.name,
            help,
            kind: Kind::Number { range, unit },
            get: Box::new(move |settings| *field(settings)),
            set: Box::new(move |settings, value| *field(settings) = value),
        });
    }

    pub fn switch(&mut self, switch: Switch<impl Field<bool>>) {
        let Switch { id, name, field, help } = switch;
        self.parameters.push(Parameter {
            id: id.to_owned(),
            name: name.to_owned(),
            group: self.name,
            help,
            kind: Kind::Switch,
            get: Box::new(move |settings| f64::from(*field(settings))),
            set: Box::new(move |settings, value| *field(settings) = value == 1.0),
        });
    }

    pub fn menu<T: Choice>(&mut self, menu: Menu<T, impl Field<T>>) {
        let Menu { id, name, choices, field, help } = menu;
        self.parameters.push(Parameter {
            id: id.to_owned(),
            name: name.to_owned(),
            group: self.name,
            help,
            kind: Kind::Menu(&choices.menu),
            get: Box::new(move |settings| {
                let place = choices.items.iter().position(|item| item == field(settings));
                place.unwrap_or(0) as f64
            }),
            set: Box::new(move |settings, place| *field(settings) = choices.items[place as usize]),
        });
    }
}
