//! Westfold as a plugin.

mod events;

use std::sync::Arc;

use nice_plug::prelude::*;
use westfold_common::tuning::TuningReader;
use westfold_common::{Product, Session, SettingsReader, feed, host};
use westfold_dsp::Instrument;
use westfold_editor::Window;

const PRODUCT: Product = Product::Instrument;

pub struct Westfold {
    session: Arc<Session>,
    settings: SettingsReader,
    tuning: TuningReader,
    /// Made on activation, so that a host's scan builds no tables.
    instrument: Option<Box<Instrument>>,
    feed: feed::Sender,
    /// Until the editor takes it.
    feed_receiver: Option<feed::Receiver>,
}

impl Default for Westfold {
    fn default() -> Self {
        let (session, (feed, receiver)) = (Session::new(PRODUCT), feed::channel());
        let settings = SettingsReader::new(session.clone());
        let tuning = session.tuner().reader();
        Self { session, settings, tuning, instrument: None, feed, feed_receiver: Some(receiver) }
    }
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
    /// Room for dense MPE in a long block.
    const INPUT_EVENT_CAPACITY: usize = 8192;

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
        context.set_current_voice_capacity(Instrument::VOICES as u32);
        self.instrument =
            host::rate(config).map(|rate| Box::new(Instrument::new(rate, self.settings.current())));
        if let Some(instrument) = &mut self.instrument {
            instrument.retune(self.tuning.current());
        }
        self.instrument.is_some()
    }

    fn reset(&mut self) {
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
        if let Some(settings) = self.settings.changed() {
            instrument.set(settings);
        }
        if let Some(tuning) = self.tuning.changed() {
            instrument.retune(tuning);
        }
        instrument.follow(host::transport(context.transport()));

        let (length, channels, mut done) = (buffer.samples(), buffer.as_slice(), 0);
        while let Some(event) = context.next_event() {
            let until = (event.timing() as usize).clamp(done, length);
            instrument.process(channels, done..until);
            done = until;
            if let Some(event) = events::translate(event) {
                instrument.handle(event);
            }
        }
        instrument.process(channels, done..length);

        for note in instrument.ended_notes() {
            // VST3 has no such event, and refuses it.
            _ = context.try_send_event(events::note_end(note, length.saturating_sub(1) as u32));
        }
        if self.feed.is_watched() {
            let status = feed::Status {
                rate: context.transport().sample_rate,
                monitor: instrument.monitor(),
            };
            self.feed.send(&[], channels, status);
        }
        host::status(instrument.activity())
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
        let pages: &[(&str, &[&str])] = &[
            (
                "Fold",
                &[
                    "fold_gain",
                    "dc_offset",
                    "engine",
                    "load",
                    "saturation",
                    "tone_filter",
                    "tone",
                    "output",
                ],
            ),
            (
                "Oscillator",
                &[
                    "oscillator",
                    "shape",
                    "tune",
                    "fine",
                    "fm_amount",
                    "fm_ratio",
                    "glide",
                    "spread",
                ],
            ),
            (
                "Envelopes",
                &[
                    "attack",
                    "decay",
                    "sustain",
                    "release",
                    "env_attack",
                    "env_decay",
                    "env_sustain",
                    "env_release",
                ],
            ),
            (
                "Play and LFO",
                &[
                    "gate",
                    "velocity",
                    "voice_mode",
                    "bend_range",
                    "lfo_shape",
                    "lfo_rate",
                    "lfo_sync",
                    "lfo_division",
                ],
            ),
            host::AMOUNTS_PAGE,
        ];
        host::remote_controls(&self.session, pages, context);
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
