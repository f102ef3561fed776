"""Both VST3s in pedalboard, a JUCE host that we did not write."""

import numpy as np
import pedalboard
import pytest

from support import (
    EFFECT,
    ENGINES,
    INSTRUMENT,
    KEY,
    LATENCY,
    RATE,
    bundle,
    evens,
    harmonics,
    overtones,
    tone,
)

both = pytest.mark.parametrize("name", [INSTRUMENT, EFFECT])
NOTE_ON, NOTE_OFF = bytes([0x90, KEY, 127]), bytes([0x80, KEY, 0])
STEADY_SINE = {"Oscillator": "Sine", "Attack": "1 ms", "Sustain": "100", "Release": "10 ms"} | {
    f"Mod {route} Amount": "0" for route in range(1, 7)
}


class Track:
    """A plugin that is fed a sine or plays one."""

    def __init__(self, name, settings=None):
        self.vst = pedalboard.VST3Plugin(bundle(name))
        self.set((STEADY_SINE if name == INSTRUMENT else {}) | (settings or {}))

    def parameter(self, name):
        """Never keep one: it dangles once pedalboard reloads the plugin, as a render may do."""
        return self.vst._get_parameter(name)

    def set(self, settings):
        for name, text in settings.items():
            parameter = self.parameter(name)
            parameter.raw_value = parameter.get_raw_value_for_text(str(text))

    def render(self, seconds=0.5, channels=2, block=256):
        if self.vst.is_instrument:
            return self.vst([(NOTE_ON, 0)], seconds, RATE, channels, block)
        return self.vst(tone(seconds, channels), RATE, block)

    def automate(self, name, curve, seconds):
        """Streams the left channel, setting `name` to `curve(time)` before each block."""
        block, parts = 480, []
        source = tone(seconds)
        for start in range(0, source.shape[1], block):
            self.set({name: f"{curve(start / RATE):.4f}"})
            if self.vst.is_instrument:
                midi = [] if start else [(NOTE_ON, 0)]
                parts.append(self.vst(midi, block / RATE, RATE, 2, block, reset=False))
            else:
                parts.append(self.vst(source[:, start : start + block], RATE, block, reset=False))
        return np.hstack(parts)[0]


@both
def test_it_loads_as_its_kind_and_reports_its_latency(name):
    track = Track(name)
    track.render()
    assert track.vst.name == name
    assert track.vst.is_instrument == (name == INSTRUMENT)
    assert track.vst.reported_latency_samples == LATENCY[name]


@both
@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine_folds_into_odd_harmonics(name, engine):
    levels = harmonics(Track(name, {"Engine": engine, "Fold Gain": 6}).render()[0], 0.25)
    assert levels.max() > 0.05
    assert overtones(levels) > 0.4
    assert evens(levels) < 0.01


@both
def test_a_fold_gain_curve_opens_the_tone(name):
    output = Track(name).automate("Fold Gain", lambda t: np.interp(t, [0.5, 1], [0, 8]), 1.5)
    assert overtones(harmonics(output, 0.2)) < 0.01
    assert overtones(harmonics(output, 1.2)) > 0.4


@both
def test_a_dc_offset_curve_brings_in_even_harmonics(name):
    output = Track(name).automate("DC Offset", lambda t: np.interp(t, [0.5, 1], [0, 1]), 1.5)
    assert evens(harmonics(output, 0.2)) < 0.01
    assert evens(harmonics(output, 1.2)) > 0.2


def test_the_effect_on_a_mono_track_has_the_timbre_of_a_stereo_one():
    """pedalboard does not keep a mono layout for a plugin that has no input."""
    mono, stereo = Track(EFFECT).render(channels=1), Track(EFFECT).render()
    assert len(mono) == 1
    mono, stereo = harmonics(mono[0], 0.25), harmonics(stereo[0], 0.25)
    assert mono.max() > 0.05
    np.testing.assert_allclose(mono / mono.max(), stereo / stereo.max(), atol=1e-3)


@both
def test_a_saved_state_recalls_the_sound(name):
    saved = Track(name, {"Engine": "Serge", "Fold Gain": 7.5, "DC Offset": -0.7})
    expected = saved.render()
    recalled = Track(name)
    assert abs(recalled.render() - expected).max() > 0.05
    recalled.vst.raw_state = saved.vst.raw_state
    np.testing.assert_array_equal(recalled.render(), expected)
    assert recalled.parameter("Engine").string_value == "Serge"


@both
def test_block_size_does_not_matter(name):
    small, large = (Track(name).render(block=block) for block in (37, 8192))
    np.testing.assert_allclose(small, large, atol=1e-5)


def test_the_host_can_line_up_the_dry_signal():
    np.testing.assert_allclose(Track(EFFECT, {"Mix": 0}).render(), tone(0.5), atol=1e-6)


def test_the_pedal_and_the_bend_wheel_get_through():
    """VST3 has no MIDI controllers: the host turns them into hidden parameters."""
    midi = [
        (NOTE_ON, 0),
        (bytes([0xB0, 64, 127]), 0.01),
        (NOTE_OFF, 0.05),
        (bytes([0xE0, 127, 127]), 0.1),
        (bytes([0xB0, 64, 0]), 0.5),
    ]
    output = Track(INSTRUMENT, {"Fold Gain": 0, "Bend Range": 12}).vst(midi, 1, RATE)[0]
    levels = harmonics(output, 0.2)
    assert levels.argmax() == 1
    assert levels[1] > 0.05
    assert abs(output[-RATE // 10 :]).max() < 1e-5
