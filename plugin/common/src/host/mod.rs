//! Translations between nice-plug and the DSP that both plugins need.

mod playhead;
mod tail;

pub use playhead::Playhead;
pub use tail::Tail;

use nice_plug::prelude::{
    BufferConfig, ParamPtr, ProcessStatus, RemoteControlsContext, RemoteControlsPage,
    RemoteControlsSection, Transport,
};
use westfold_dsp::Activity;

use crate::Session;
use crate::parameter::Handle;

pub const VENDOR: &str = "Westfold";

/// The events in one block that fit without allocating: room for dense MPE or automation.
pub const EVENT_CAPACITY: usize = 8192;

pub const AMOUNTS_PAGE: (&str, &[&str]) = (
    "Modulation",
    &[
        "mod_1_amount",
        "mod_2_amount",
        "mod_3_amount",
        "mod_4_amount",
        "mod_5_amount",
        "mod_6_amount",
    ],
);

/// The sample rate, unless no sound could be made at it.
pub fn rate(config: &BufferConfig) -> Option<f64> {
    Some(f64::from(config.sample_rate)).filter(|rate| (1e3..=1e7).contains(rate))
}

/// As nice-plug reports it. [`Playhead`] corrects it.
pub fn transport(host: &Transport) -> westfold_dsp::Transport {
    westfold_dsp::Transport {
        beats_per_minute: host.tempo,
        beats: host.pos_beats().filter(|_| host.playing),
    }
}

/// For a host that may put the plugin to sleep. [`Tail`] suits any host.
pub fn status(activity: Activity) -> ProcessStatus {
    match activity {
        // Only this one lets a CLAP host put the plugin to sleep.
        Activity::Idle => ProcessStatus::Normal,
        Activity::Ringing(frames) => ProcessStatus::Tail(frames as u32),
        Activity::Endless => ProcessStatus::KeepAlive,
    }
}

/// Offers pages of up to eight parameters, by id, to a hardware controller.
pub fn remote_controls(
    session: &Session,
    pages: &[(&str, &[&str])],
    context: &mut impl RemoteControlsContext,
) {
    context.add_section(session.product.name(), |section| {
        for &(name, ids) in pages {
            section.add_page(name, |page| {
                for index in ids.iter().filter_map(|id| session.product.index_of(id)) {
                    add_to_page(&*session.handles[index], page);
                }
            });
        }
    });
}

#[allow(unsafe_code)]
fn add_to_page(handle: &dyn Handle, page: &mut impl RemoteControlsPage) {
    // SAFETY: the pointer is to `handle`, which is borrowed. A page takes only concrete types.
    unsafe {
        match handle.pointer() {
            ParamPtr::FloatParam(param) => page.add_param(&*param),
            ParamPtr::IntParam(param) => page.add_param(&*param),
            ParamPtr::BoolParam(param) => page.add_param(&*param),
            ParamPtr::EnumParam(param) => page.add_param(&*param),
        }
    }
}
