//! Parameters, by the names and words that a user sees.

use std::ffi::CString;

use anyhow::{Context, Result};
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_host::prelude::*;

use crate::render::REPLY_CAPACITY;
use crate::rules::as_audio_thread;
use crate::{Event, ParamFlags, Plugin};

/// A parameter as CLAP describes it. nice-plug's values run from 0 to 1, or count the steps.
#[derive(Clone, Debug, PartialEq)]
pub struct Param {
    pub id: u32,
    pub name: String,
    pub min: f64,
    pub max: f64,
    pub default: f64,
    pub flags: ParamFlags,
}

impl Param {
    pub fn is_stepped(&self) -> bool {
        self.flags.contains(ParamFlags::IS_STEPPED)
    }

    /// The legal value nearest to `fraction` of the way through the range.
    pub fn at(&self, fraction: f64) -> f64 {
        let value = self.min + fraction * (self.max - self.min);
        if self.is_stepped() { value.round() } else { value }
    }

    pub fn change(&self, value: f64) -> Event {
        Event::Param { id: self.id, value }
    }
}

impl Plugin {
    pub fn params(&self) -> &[Param] {
        &self.params
    }

    pub fn param(&self, name: &str) -> Result<&Param> {
        let param = self.params.iter().find(|param| param.name == name);
        param.with_context(|| format!("no parameter is named {name:?}"))
    }

    /// Sets a parameter now, as if `text` had been typed.
    pub fn set(&mut self, name: &str, text: &str) -> Result<()> {
        let value = self.text_to_value(name, text)?;
        self.set_value(name, value)
    }

    /// The name of the parameter that `typed` means, in any case and with underscores for spaces.
    #[deprecated = "use `westfold_render::type_in`"]
    pub fn typed_name(&self, typed: &str) -> Result<String> {
        let spaced = typed.trim().replace('_', " ");
        let param = self.params.iter().find(|param| param.name.eq_ignore_ascii_case(&spaced));
        Ok(param.map_or_else(|| self.param(typed), Ok)?.name.clone())
    }

    /// As [`Plugin::set`], with a name as for [`Plugin::typed_name`].
    #[deprecated = "use `westfold_render::type_in`"]
    #[allow(deprecated)]
    pub fn type_in(&mut self, name: &str, text: &str) -> Result<()> {
        self.set(&self.typed_name(name)?, text)
    }

    pub fn set_all(&mut self, settings: &[(&str, &str)]) -> Result<()> {
        settings.iter().try_for_each(|(name, text)| self.set(name, text))
    }

    /// Sets a parameter to `position` of the way through its range.
    pub fn set_position(&mut self, name: &str, position: f64) -> Result<()> {
        self.set_value(name, self.param(name)?.at(position))
    }

    pub fn set_value(&mut self, name: &str, value: f64) -> Result<()> {
        let mut events = EventBuffer::new();
        self.param(name)?.change(value).push_to(&mut events, 0);
        self.flush(&events)
    }

    pub(crate) fn flush(&mut self, events: &EventBuffer) -> Result<()> {
        let params: PluginParams = self.extension()?;
        let mut replies = EventBuffer::with_capacity(REPLY_CAPACITY);
        let (events, mut output) = (events.as_input(), replies.as_output());
        if let Some(active) = &mut self.active {
            let mut handle = active.processor.plugin_handle();
            as_audio_thread(|| params.flush_active(&mut handle, &events, &mut output));
        } else {
            let handle = self.instance.inactive_plugin_handle();
            params.flush(&mut handle.context("half active")?, &events, &mut output);
        }
        self.note_edits(&replies);
        self.run_callbacks();
        Ok(())
    }

    /// The event that sets a parameter to `text`, for a [`Score`](crate::Score).
    pub fn change(&mut self, name: &str, text: &str) -> Result<Event> {
        let value = self.text_to_value(name, text)?;
        Ok(self.param(name)?.change(value))
    }

    pub fn value(&mut self, name: &str) -> Result<f64> {
        let (params, id) = self.look_up(name)?;
        let value = params.get_value(&self.instance.plugin_handle(), id);
        value.with_context(|| format!("{name} has no value"))
    }

    /// The current value, as a DAW shows it.
    pub fn text(&mut self, name: &str) -> Result<String> {
        let value = self.value(name)?;
        self.value_to_text(name, value)
    }

    pub fn value_to_text(&mut self, name: &str, value: f64) -> Result<String> {
        let (params, id) = self.look_up(name)?;
        let mut buffer = [0; 256];
        let text = params
            .value_to_text(&self.instance.plugin_handle(), id, value, &mut buffer)
            .with_context(|| format!("{name} has no text for {value}"))?;
        Ok(str::from_utf8(text)?.to_owned())
    }

    pub fn text_to_value(&mut self, name: &str, text: &str) -> Result<f64> {
        let (params, id) = self.look_up(name)?;
        let value = params.text_to_value(&self.instance.plugin_handle(), id, &CString::new(text)?);
        value.with_context(|| format!("{name} does not understand {text:?}"))
    }

    fn look_up(&self, name: &str) -> Result<(PluginParams, ClapId)> {
        Ok((self.extension()?, ClapId::new(self.param(name)?.id)))
    }

    pub(crate) fn scan_params(&mut self) -> Result<Vec<Param>> {
        let params: PluginParams = self.extension()?;
        let handle = self.instance.plugin_handle();
        let mut buffer = ParamInfoBuffer::new();
        (0..params.count(&handle))
            .map(|index| {
                let info = params.get_info(&handle, index, &mut buffer);
                let info = info.with_context(|| format!("parameter {index} is missing"))?;
                Ok(Param {
                    id: info.id.get(),
                    name: str::from_utf8(info.name)?.to_owned(),
                    min: info.min_value,
                    max: info.max_value,
                    default: info.default_value,
                    flags: info.flags,
                })
            })
            .collect()
    }
}
