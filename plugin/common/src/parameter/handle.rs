//! The host's side of a parameter.

use std::sync::Arc;

use nice_plug::prelude::{
    BoolParam, FloatParam, FloatRange, IntParam, IntRange, Param, ParamPtr, ParamSetter,
};

use super::{Kind, POLYPHONIC, Parameter};
use crate::Product;

/// Any of nice-plug's parameter types, by position.
pub trait Handle: Send + Sync {
    fn pointer(&self) -> ParamPtr;
    /// Without the host's modulation: what a knob shows.
    fn position(&self) -> f32;
    /// With it: what is heard.
    fn modulated_position(&self) -> f32;
    fn begin(&self, setter: &ParamSetter);
    fn set(&self, setter: &ParamSetter, position: f32);
    fn end(&self, setter: &ParamSetter);
}

impl<P: Param + Send + Sync> Handle for P {
    fn pointer(&self) -> ParamPtr {
        self.as_ptr()
    }

    fn position(&self) -> f32 {
        self.unmodulated_normalized_value()
    }

    fn modulated_position(&self) -> f32 {
        self.modulated_normalized_value()
    }

    fn begin(&self, setter: &ParamSetter) {
        setter.begin_set_parameter(self);
    }

    fn set(&self, setter: &ParamSetter, position: f32) {
        setter.set_parameter_normalized(self, position);
    }

    fn end(&self, setter: &ParamSetter) {
        setter.end_set_parameter(self);
    }
}

impl Parameter {
    /// Some hosts draw any two choices as a switch. Names are frozen and nice-plug cannot mark a
    /// list as one, so such a parameter gets a group of its own that says which is which.
    pub(crate) fn host_group(&self) -> String {
        match self.kind {
            Kind::Menu(menu) if menu.names.len() == 2 => {
                // A slash would start another group.
                let [off, on] = [0, 1].map(|place| menu.names[place].replace('/', "-"));
                format!("{}/{}: off is {off}, on is {on}", self.group, self.name)
            }
            _ => self.group.to_owned(),
        }
    }

    pub(crate) fn handle(&'static self, product: Product) -> Box<dyn Handle> {
        let default = self.value(&product.defaults());
        match self.kind {
            Kind::Number { range, .. } if range.is_stepped() => {
                let whole = IntRange::Linear { min: range.min as i32, max: range.max as i32 };
                let read = |text: &str| Some(self.value_at(self.parse(text)?) as i32);
                let param = IntParam::new(&self.name, default as i32, whole);
                Box::new(param.with_string_to_value(Arc::new(read)))
            }
            Kind::Number { .. } => {
                // nice-plug has no logarithmic range, so it holds the position.
                let whole = FloatRange::Linear { min: 0.0, max: 1.0 };
                let param = FloatParam::new(&self.name, self.position_of(default) as f32, whole)
                    .with_value_to_string(Arc::new(|position| self.text(f64::from(position))))
                    .with_string_to_value(Arc::new(|text| Some(self.parse(text)? as f32)));
                let polyphonic = POLYPHONIC.iter().position(|(id, _)| *id == self.id);
                Box::new(match polyphonic.filter(|_| product == Product::Instrument) {
                    Some(id) => param.with_poly_modulation_id(id as u32),
                    None => param,
                })
            }
            Kind::Switch => {
                let param = BoolParam::new(&self.name, default == 1.0)
                    .with_string_to_value(Arc::new(|text| Some(self.parse(text)? == 1.0)));
                Box::new(if self.id == "bypass" { param.make_bypass() } else { param })
            }
            Kind::Menu(menu) => (menu.make)(&self.name, default as usize),
        }
    }
}
