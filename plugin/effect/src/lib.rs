//! Westfold FX as a plugin.

use std::sync::Arc;

use nice_plug::prelude::*;
use westfold_common::{Product, Session, SettingsReader, feed, host};
use westfold_dsp::Effect;
use westfold_editor::Window;

const PRODUCT: Product = Product::Effect;

pub struct WestfoldFx {
    session: Arc<Session>,
    settings: SettingsReader,
    /// Made on activation, so that a host's scan builds no tables.
    effect: Option<Box<Effect>>,
    feed: feed::Sender,
    /// Until the editor takes it.
    feed_receiver: Option<feed::Receiver>,
    /// The input in mono, kept for the editor while the buffer is overwritten.
    input: Vec<f32>,
}

impl Default for WestfoldFx {
    fn default() -> Self {
        let (session, (feed, receiver)) = (Session::new(PRODUCT), feed::channel());
        let settings = SettingsReader::new(session.clone());
        Self {
            session,
            settings,
            effect: None,
            feed,
            feed_receiver: Some(receiver),
            input: Vec::new(),
        }
    }
}

const fn layout(channels: u32) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(channels),
        main_output_channels: NonZeroU32::new(channels),
        ..AudioIOLayout::const_default()
    }
}

impl Plugin for WestfoldFx {
    const NAME: &str = PRODUCT.name();
    const VENDOR: &str = host::VENDOR;
    const URL: &str = "";
    const EMAIL: &str = "";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &[AudioIOLayout] = &[layout(2), layout(1)];
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    type Editor = Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.session.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        Some(Window::new(
            self.session.clone(),
            self.feed_receiver.take()?,
        ))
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
        context.set_latency_samples(Effect::LATENCY as u32);
        self.input = Vec::with_capacity(config.max_buffer_size as usize);
        self.effect =
            host::rate(config).map(|rate| Box::new(Effect::new(rate, self.settings.current())));
        self.effect.is_some()
    }

    fn reset(&mut self) {
        if let Some(effect) = &mut self.effect {
            effect.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(effect) = &mut self.effect else {
            return ProcessStatus::Normal;
        };
        if let Some(settings) = self.settings.changed() {
            effect.set(settings);
        }
        effect.follow(host::transport(context.transport()));

        let (channels, is_watched) = (buffer.as_slice(), self.feed.is_watched());
        self.input.clear();
        if is_watched && let (Some(left), Some(right)) = (channels.first(), channels.last()) {
            let mono = left
                .iter()
                .zip(right.iter())
                .map(|(left, right)| 0.5 * (left + right));
            self.input.extend(mono.take(self.input.capacity()));
        }
        effect.process(channels);
        if is_watched {
            let status = feed::Status {
                rate: context.transport().sample_rate,
                monitor: effect.monitor(),
            };
            self.feed.send(&self.input, channels, status);
        }
        host::status(effect.activity())
    }
}

impl ClapPlugin for WestfoldFx {
    const CLAP_ID: &str = "org.westfold.westfold-fx";
    const CLAP_DESCRIPTION: Option<&str> = Some("A West Coast wavefolder for any track");
    const CLAP_MANUAL_URL: Option<&str> = None;
    const CLAP_SUPPORT_URL: Option<&str> = None;
    const CLAP_FEATURES: &[ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::Distortion,
        ClapFeature::Stereo,
        ClapFeature::Mono,
    ];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        let pages: &[(&str, &[&str])] = &[
            (
                "Fold",
                &[
                    "fold_gain",
                    "dc_offset",
                    "engine",
                    "load",
                    "tone",
                    "input",
                    "mix",
                    "output",
                ],
            ),
            (
                "Switches",
                &[
                    "saturation",
                    "tone_filter",
                    "auto_gain",
                    "dc_filter",
                    "antialiasing",
                    "oversampling",
                ],
            ),
            (
                "Sources",
                &[
                    "lfo_shape",
                    "lfo_rate",
                    "lfo_sync",
                    "lfo_division",
                    "follower_attack",
                    "follower_release",
                ],
            ),
            host::AMOUNTS_PAGE,
        ];
        host::remote_controls(&self.session, pages, context);
    }
}

impl Vst3Plugin for WestfoldFx {
    const VST3_CLASS_ID: [u8; 16] = *b"WestfoldFolderFx";
    const VST3_SUBCATEGORIES: &[Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Distortion];
}

nice_export_clap!(WestfoldFx);
nice_export_vst3!(WestfoldFx);
