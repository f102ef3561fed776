//! Westfold FX as a plugin.

use std::sync::Arc;

use nice_plug::prelude::*;
use westfold_common::{Product, Session, SettingsReader, feed, host};
use westfold_dsp::Effect;
use westfold_editor::Window;

const PRODUCT: Product = Product::Effect;

/// The effect with no sidechain input, as the VST3 and the standalone program have it.
///
/// A VST3 host may pass null channels for an unused bus, or leave the bus out, and nice-plug 0.4.2
/// crashes on both.
pub type WestfoldFx = EffectPlugin<false>;

/// The effect with a sidechain input. This is safe in CLAP, where a host must supply every port.
pub type WestfoldFxClap = EffectPlugin<true>;

/// nice-plug takes a plugin's ports from a constant, so each set of ports needs a type of its own.
pub struct EffectPlugin<const HAS_SIDECHAIN: bool> {
    session: Arc<Session>,
    settings: SettingsReader,
    /// Made on activation, so that a host's scan builds no tables.
    effect: Option<Box<Effect>>,
    /// A mono input is folded once, even if there are two outputs.
    input_channels: usize,
    playhead: host::Playhead,
    tail: host::Tail,
    feed: feed::Sender,
    /// Until the editor takes it.
    feed_receiver: Option<feed::Receiver>,
}

impl<const HAS_SIDECHAIN: bool> Default for EffectPlugin<HAS_SIDECHAIN> {
    fn default() -> Self {
        let (session, (feed, receiver)) = (Session::new(PRODUCT), feed::channel());
        session.set_has_sidechain(HAS_SIDECHAIN);
        let settings = SettingsReader::new(session.clone());
        Self {
            session,
            settings,
            effect: None,
            input_channels: 2,
            playhead: host::Playhead::default(),
            tail: host::Tail::default(),
            feed,
            feed_receiver: Some(receiver),
        }
    }
}

impl<const HAS_SIDECHAIN: bool> EffectPlugin<HAS_SIDECHAIN> {
    /// The sidechain is stereo, whatever the main ports are.
    const fn layout(name: &'static str, inputs: u32, outputs: u32) -> AudioIOLayout {
        const STEREO: NonZeroU32 = NonZeroU32::new(2).unwrap();
        let mut layout = AudioIOLayout {
            main_input_channels: NonZeroU32::new(inputs),
            main_output_channels: NonZeroU32::new(outputs),
            names: PortNames { layout: Some(name), ..PortNames::const_default() },
            ..AudioIOLayout::const_default()
        };
        if HAS_SIDECHAIN {
            layout.aux_input_ports = &[STEREO];
            layout.names.aux_inputs = &["Sidechain"];
        }
        layout
    }
}

impl<const HAS_SIDECHAIN: bool> Plugin for EffectPlugin<HAS_SIDECHAIN> {
    const NAME: &str = PRODUCT.name();
    const VENDOR: &str = host::VENDOR;
    const URL: &str = "";
    const EMAIL: &str = "";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    // Hosts save a layout's place in this list as its id.
    const AUDIO_IO_LAYOUTS: &[AudioIOLayout] = &[
        Self::layout("Stereo", 2, 2),
        Self::layout("Mono", 1, 1),
        Self::layout("Mono to Stereo", 1, 2),
    ];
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
        layout: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        context.set_latency_samples(Effect::LATENCY as u32);
        self.playhead = host::Playhead::new(context.plugin_api(), config);
        self.tail = host::Tail::new(context.plugin_api(), config);
        self.input_channels = layout.main_input_channels.map_or(1, |count| count.get() as usize);
        self.effect =
            host::rate(config).map(|rate| Box::new(Effect::new(rate, self.settings.current())));
        self.effect.is_some()
    }

    fn reset(&mut self) {
        self.playhead.reset();
        if let Some(effect) = &mut self.effect {
            effect.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        auxiliary: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(effect) = &mut self.effect else {
            return ProcessStatus::Normal;
        };
        if let Some(settings) = self.settings.changed() {
            effect.set(settings);
        }
        effect.follow(self.playhead.advance(context.transport(), buffer.samples()));

        let sidechain = sidechain_channels(auxiliary);
        let channels = buffer.as_slice();
        let (inputs, copies) = channels.split_at_mut(self.input_channels.min(channels.len()));
        if self.feed.is_watched() {
            let rate = context.transport().sample_rate;
            process_watched(effect, inputs, sidechain, &mut self.feed, rate);
        } else {
            effect.process_with_sidechain(inputs, &sidechain);
        }
        if let ([mono], [copy]) = (inputs, copies) {
            copy.copy_from_slice(mono);
        }
        self.tail.status(effect.activity(), 0.0)
    }
}

/// Left and right. A channel that the plugin lacks is empty, and one that the host has left out is
/// silence of any length, so neither may be indexed by the block's length.
fn sidechain_channels<'a>(auxiliary: &'a AuxiliaryBuffers) -> [&'a [f32]; 2] {
    let channels = auxiliary.inputs.first().map(Buffer::as_slice_immutable).unwrap_or_default();
    [0, 1].map(|side| channels.get(side).map(|samples| &**samples).unwrap_or_default())
}

/// Works in pieces, to keep a copy of the input for the editor however long the block is.
fn process_watched(
    effect: &mut Effect,
    channels: &mut [&mut [f32]],
    sidechain: [&[f32]; 2],
    feed: &mut feed::Sender,
    rate: f32,
) {
    const PIECE: usize = 256;
    let (count, length) = (channels.len().min(2), channels.first().map_or(0, |first| first.len()));
    for start in (0..length).step_by(PIECE) {
        let mut pieces =
            channels.iter_mut().map(|channel| &mut channel[start..length.min(start + PIECE)]);
        let mut pair: [&mut [f32]; 2] = std::array::from_fn(|_| pieces.next().unwrap_or_default());
        let mut input = [0.0; PIECE];
        for ((mono, left), right) in input.iter_mut().zip(&*pair[0]).zip(&*pair[count - 1]) {
            *mono = 0.5 * (left + right);
        }
        let sidechain = sidechain.map(|samples| samples.get(start..).unwrap_or_default());
        effect.process_with_sidechain(&mut pair[..count], &sidechain);
        feed.send(&input, &pair[..count], feed::Status { rate, monitor: effect.monitor() });
    }
}

impl<const HAS_SIDECHAIN: bool> ClapPlugin for EffectPlugin<HAS_SIDECHAIN> {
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
                &["fold_gain", "dc_offset", "engine", "load", "tone", "input", "mix", "output"],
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
            (
                "Input",
                &[
                    "low_bypass",
                    "input",
                    "level_tracking",
                    "fold_gain",
                    "mix",
                    "output",
                    "stereo_mode",
                    "keep_lows",
                ],
            ),
            (
                "LFO 2",
                &[
                    "lfo_2_shape",
                    "lfo_2_rate",
                    "lfo_2_sync",
                    "lfo_2_division",
                    "stereo_phase",
                    "smoothing",
                ],
            ),
            (
                "Modulation 7 to 12",
                &[
                    "mod_7_amount",
                    "mod_8_amount",
                    "mod_9_amount",
                    "mod_10_amount",
                    "mod_11_amount",
                    "mod_12_amount",
                ],
            ),
        ];
        host::remote_controls(&self.session, pages, context);
    }
}

impl Vst3Plugin for WestfoldFx {
    const VST3_CLASS_ID: [u8; 16] = *b"WestfoldFolderFx";
    const VST3_SUBCATEGORIES: &[Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Distortion];
}

nice_export_clap!(WestfoldFxClap);
nice_export_vst3!(WestfoldFx);

#[cfg(test)]
mod tests {
    use westfold_dsp::{ModRoute, ModSource, ModTarget};

    use super::*;

    #[test]
    fn the_vst3_class_id_is_the_one_that_hosts_have_saved() {
        let saved = include_bytes!("../../../tests/frozen/1/Westfold FX.vstpreset");
        let id = WestfoldFx::VST3_CLASS_ID.map(|byte| format!("{byte:02X}")).concat();
        assert_eq!(&saved[8..40], id.as_bytes());
    }

    #[test]
    fn only_the_clap_has_a_sidechain_and_its_layouts_are_otherwise_the_same() {
        assert!(WestfoldFxClap::default().session.has_sidechain());
        assert!(!WestfoldFx::default().session.has_sidechain());
        let released = [("Stereo", 2, 2), ("Mono", 1, 1), ("Mono to Stereo", 1, 2)];
        for (layouts, auxiliary_ports) in
            [(WestfoldFx::AUDIO_IO_LAYOUTS, 0), (WestfoldFxClap::AUDIO_IO_LAYOUTS, 1)]
        {
            assert_eq!(layouts.len(), released.len());
            for (layout, (name, inputs, outputs)) in layouts.iter().zip(released) {
                assert_eq!(layout.names.layout, Some(name));
                assert_eq!(layout.main_input_channels, NonZeroU32::new(inputs));
                assert_eq!(layout.main_output_channels, NonZeroU32::new(outputs));
                assert_eq!(layout.aux_input_ports.len(), auxiliary_ports);
            }
        }
    }

    #[test]
    fn the_sidechain_acts_the_same_while_the_editor_is_open() {
        let mut settings = PRODUCT.defaults();
        settings.later_routes[0] = ModRoute::new(ModSource::Sidechain, ModTarget::Level, -100.0);
        let effect = || Effect::new(48_000.0, &settings);
        let input: Vec<_> = (0..2000_u16).map(|n| 0.5 * (0.05 * f32::from(n)).sin()).collect();
        let mut unducked = input.clone();
        effect().process(&mut [&mut unducked]);

        // It starts after the first piece, and is shorter than the block.
        let kick = [[0.0; 300], [1.0; 300]].concat();
        let sidechain = [&[], &kick[..]];
        let (mut watched, mut unwatched) = (input.clone(), input);
        let (mut sender, _receiver) = feed::channel();
        process_watched(&mut effect(), &mut [&mut watched], sidechain, &mut sender, 48_000.0);
        effect().process_with_sidechain(&mut [&mut unwatched], &sidechain);
        assert_eq!(watched, unwatched);
        assert_ne!(watched, unducked);
    }

    #[test]
    fn the_editor_hears_a_mono_input_at_its_own_level_and_on_both_sides() {
        let effect = || Effect::new(48_000.0, &PRODUCT.defaults());
        let input: Vec<_> = (0..1000_u16).map(|n| 0.5 * (0.05 * f32::from(n)).sin()).collect();
        let (mut watched, mut unwatched) = (input.clone(), input.clone());
        let (mut sender, mut receiver) = feed::channel();
        process_watched(&mut effect(), &mut [&mut watched], [&[], &[]], &mut sender, 48_000.0);
        effect().process(&mut [&mut unwatched]);
        assert_eq!(watched, unwatched);
        let frame = |(&input, &output)| feed::Frame { input, output: [output; 2] };
        assert!(receiver.frames().eq(input.iter().zip(&watched).map(frame)));
    }
}
