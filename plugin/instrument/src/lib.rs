//! Westfold as a plugin.

mod events;
mod modulation;
mod mts_esp;
mod note_ends;
mod remote_pages;
mod screen_keys;
mod tuning_source;
mod vst3_events;

use std::sync::Arc;

use nice_plug::prelude::*;
use westfold_common::{Product, Session, SettingsReader, feed, host};
use westfold_dsp::{Activity, Gate, Instrument, ModTarget, Settings, range};
use westfold_editor::Window;

use events::SampleEvents;
use modulation::Polyphonic;
use note_ends::NoteEnds;
use screen_keys::ScreenKeys;
use tuning_source::TuningSource;

const PRODUCT: Product = Product::Instrument;
/// How long the low-pass gate can take to shut after its envelope has ended, at the usual Gate Ring.
const GATE_SECONDS: f64 = 1.0;

pub struct Westfold {
    session: Arc<Session>,
    settings: SettingsReader,
    tuning: TuningSource,
    /// Made on activation, so that a host's scan builds no tables.
    instrument: Option<Box<Instrument>>,
    polyphonic: Polyphonic,
    events: SampleEvents,
    note_ends: NoteEnds,
    screen_keys: ScreenKeys,
    playhead: host::Playhead,
    tail: host::Tail,
    release_seconds: f64,
    feed: feed::Sender,
    /// Until the editor takes it.
    feed_receiver: Option<feed::Receiver>,
}

impl Default for Westfold {
    fn default() -> Self {
        let (session, (feed, receiver)) = (Session::new(PRODUCT), feed::channel());
        let polyphonic = Polyphonic::new(session.clone());
        let tuning = TuningSource::new(session.clone());
        Self {
            settings: SettingsReader::new(session.clone())
                .without_modulation_of(&polyphonic.indices),
            tuning,
            session,
            instrument: None,
            polyphonic,
            events: SampleEvents::new(),
            note_ends: NoteEnds::new(),
            screen_keys: ScreenKeys::new(feed.keyboard()),
            playhead: host::Playhead::default(),
            tail: host::Tail::default(),
            release_seconds: 0.0,
            feed,
            feed_receiver: Some(receiver),
        }
    }
}

/// How long a voice can sound after its key is up.
fn release_seconds(settings: &Settings) -> f64 {
    let ring_percent = match settings.modulates(ModTarget::GateRing) {
        true => range::GATE_RING_PERCENT.max,
        false => settings.gate_ring_percent,
    };
    let is_low_pass = settings.mode.gate == Gate::LowPass;
    let gate_seconds = if is_low_pass { GATE_SECONDS * ring_percent / 100.0 } else { 0.0 };
    settings.amp_envelope.release_ms / 1e3 + gate_seconds
}

const fn layout(channels: u32) -> AudioIOLayout {
    AudioIOLayout {
        main_output_channels: NonZeroU32::new(channels),
        ..AudioIOLayout::const_default()
    }
}

impl Plugin for Westfold {
    const NAME: &str = PRODUCT.name();
    const VENDOR: &str = host::VENDOR;
    const URL: &str = "";
    const EMAIL: &str = "";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &[AudioIOLayout] = &[layout(2), layout(1)];
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    const INPUT_EVENT_CAPACITY: usize = host::EVENT_CAPACITY;

    type Editor = Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.session.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        Some(Window::new(self.session.clone(), self.feed_receiver.take()?))
    }

    fn filter_state(state: &mut PluginState) {
        Session::sanitise(PRODUCT, state);
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        context.set_latency_samples(Instrument::LATENCY as u32);
        self.playhead = host::Playhead::new(context.plugin_api(), config);
        self.tail = host::Tail::new(context.plugin_api(), config);
        self.release_seconds = release_seconds(self.settings.current());
        self.instrument =
            host::rate(config).map(|rate| Box::new(Instrument::new(rate, self.settings.current())));
        if let Some(instrument) = &mut self.instrument {
            self.tuning.set_may_follow_master(self.settings.current().mts_esp);
            self.tuning.activate(instrument);
            context.set_current_voice_capacity(instrument.voice_capacity() as u32);
        }
        self.instrument.is_some()
    }

    fn deactivate(&mut self) {
        self.tuning.deactivate();
    }

    fn reset(&mut self) {
        self.events.clear();
        self.note_ends.clear();
        self.screen_keys.reset();
        self.playhead.reset();
        if let Some(instrument) = &mut self.instrument {
            instrument.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(instrument) = &mut self.instrument else {
            return ProcessStatus::Normal;
        };
        let (api, length, channels) = (context.plugin_api(), buffer.samples(), buffer.as_slice());

        // Parameters change only on the first frame.
        let mut next = context.next_event();
        while let Some(event) = next.filter(|event| event.timing() == 0 && !self.events.is_full()) {
            if let NoteEvent::MonoAutomation { poly_modulation_id, normalized_value, .. } = event {
                self.polyphonic.confirm(poly_modulation_id, normalized_value);
            }
            self.events.push(event);
            next = context.next_event();
        }
        if let Some(settings) = self.settings.changed() {
            instrument.set(settings);
            self.tuning.set_may_follow_master(settings.mts_esp);
            self.release_seconds = release_seconds(settings);
            context.set_current_voice_capacity(instrument.voice_capacity() as u32);
        }
        self.tuning.update(instrument);
        let is_filtered = |key| self.tuning.is_filtered(key);
        self.polyphonic.pass_global_amounts(instrument);
        instrument.follow(self.playhead.advance(context.transport(), length));
        let rate = context.transport().sample_rate;
        self.screen_keys.play(instrument, length as f64 / f64::from(rate), is_filtered);

        let mut done = 0;
        while let Some(event) = next {
            let frame = (event.timing() as usize).clamp(done, length);
            if frame > done || self.events.is_full() {
                self.events.play(api, instrument, &mut self.note_ends, is_filtered);
                instrument.process(channels, done..frame);
                done = frame;
            }
            self.events.push(event);
            next = context.next_event();
        }
        if done < length {
            self.events.play(api, instrument, &mut self.note_ends, is_filtered);
            instrument.process(channels, done..length);
        }

        let ended = instrument.ended_notes().filter(screen_keys::is_the_hosts);
        // VST3 has no such event, and refuses it.
        self.note_ends.pass_on(ended, |end| _ = context.try_send_event(end));
        self.screen_keys.show(instrument);
        if self.feed.is_watched() {
            let status = feed::Status { rate, monitor: instrument.monitor() };
            self.feed.send(&[], channels, status);
        }
        let activity = match instrument.activity() {
            Activity::Idle if self.note_ends.is_empty() && !self.feed.is_watched() => {
                Activity::Idle
            }
            Activity::Endless if instrument.active_voices() > 0 => Activity::Endless,
            // A wheel, a pedal, an unsent end or the editor's keyboard keeps it awake in silence.
            _ => Activity::Ringing(0),
        };
        self.tail.status(activity, self.release_seconds)
    }
}

impl ClapPlugin for Westfold {
    const CLAP_ID: &str = "org.westfold.westfold";
    const CLAP_DESCRIPTION: Option<&str> = Some("A polyphonic West Coast wavefolder");
    const CLAP_MANUAL_URL: Option<&str> = None;
    const CLAP_SUPPORT_URL: Option<&str> = None;
    const CLAP_FEATURES: &[ClapFeature] = &[
        ClapFeature::Instrument,
        ClapFeature::Synthesizer,
        ClapFeature::Stereo,
        ClapFeature::Mono,
    ];
    const CLAP_POLY_MODULATION_CONFIG: Option<PolyModulationConfig> = Some(PolyModulationConfig {
        max_voice_capacity: Instrument::VOICES as u32,
        supports_overlapping_voices: true,
    });

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        host::remote_controls(&self.session, remote_pages::PAGES, context);
    }
}

impl Vst3Plugin for Westfold {
    const VST3_CLASS_ID: [u8; 16] = *b"WestfoldSynth16v";
    const VST3_SUBCATEGORIES: &[Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Synth];
}

nice_export_clap!(Westfold);
nice_export_vst3!(Westfold);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vst3_class_id_is_the_one_that_hosts_have_saved() {
        let saved = include_bytes!("../../../tests/frozen/1/Westfold.vstpreset");
        let id = Westfold::VST3_CLASS_ID.map(|byte| format!("{byte:02X}")).concat();
        assert_eq!(&saved[8..40], id.as_bytes());
    }
}
