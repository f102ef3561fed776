"""Both VST3s in DawDreamer, a second host that we did not write, which plays automation curves."""

import dawdreamer
import numpy as np
import pedalboard
import pytest

from support import (
    EFFECT,
    INSTRUMENT,
    KEY,
    LATENCY,
    RATE,
    ROOT,
    bundle,
    evens,
    harmonics,
    overtones,
    tone,
)

both = pytest.mark.parametrize("name", [INSTRUMENT, EFFECT])
SECONDS = 1.5
# DawDreamer sets parameters from 0 to 1, not by text. Halfway is zero for a route's amount.
STEADY_SINE = {"Oscillator": 0, "Attack": 0, "Sustain": 1} | {
    f"Mod {route} Amount": 0.5 for route in range(1, 7)
}


class Track:
    """A plugin that is fed a sine or plays one."""

    def __init__(self, name, settings=None, channels=2):
        self.engine = dawdreamer.RenderEngine(RATE, 128)
        self.vst = self.engine.make_plugin_processor("plugin", bundle(name))
        count = self.vst.get_plugin_parameter_size()
        self.index = {self.vst.get_parameter_name(index): index for index in range(count)}
        if name == INSTRUMENT:
            self.set(STEADY_SINE)
            self.vst.add_midi_note(KEY, 127, 0, SECONDS)
            self.graph = [(self.vst, [])]
        else:
            self.vst.set_bus(channels, channels)
            source = self.engine.make_playback_processor("source", tone(SECONDS, channels))
            self.graph = [(source, []), (self.vst, ["source"])]
        self.set(settings or {})

    def set(self, settings):
        for name, value in settings.items():
            assert self.vst.set_parameter(self.index[name], value)

    def ramp(self, name, start, end):
        """Automates a straight line from 0.5 s to 1 s."""
        curve = np.interp(np.arange(int(SECONDS * RATE)) / RATE, [0.5, 1], [start, end])
        assert self.vst.set_automation(self.index[name], curve.astype(np.float32))

    def render(self):
        self.engine.load_graph(self.graph)
        assert self.engine.render(SECONDS)
        return self.engine.get_audio()


@both
def test_it_plays_and_reports_its_latency(name):
    track = Track(name)
    assert 0.05 < abs(track.render()).max() < 2
    assert track.vst.get_latency_samples() == LATENCY[name]


@both
def test_a_fold_gain_curve_opens_the_tone(name):
    track = Track(name)
    track.ramp("Fold Gain", 0, 0.6)
    output = track.render()[0]
    assert overtones(harmonics(output, 0.2)) < 0.01
    assert overtones(harmonics(output, 1.2)) > 0.4


@both
def test_a_dc_offset_curve_brings_in_even_harmonics(name):
    track = Track(name)
    track.ramp("DC Offset", 0.5, 0.6)
    output = track.render()[0]
    assert evens(harmonics(output, 0.2)) < 0.01
    assert evens(harmonics(output, 1.2)) > 0.2


def test_the_effect_on_a_mono_track_has_the_timbre_of_a_stereo_one():
    """DawDreamer cannot change the layout of a plugin that has no input."""
    mono, stereo = Track(EFFECT, channels=1).render(), Track(EFFECT).render()
    assert len(mono) == 1
    mono, stereo = harmonics(mono[0], 1), harmonics(stereo[0], 1)
    assert mono.max() > 0.05
    np.testing.assert_allclose(mono / mono.max(), stereo / stereo.max(), atol=1e-3)


@both
def test_a_saved_state_recalls_the_sound_after_a_trip_through_another_host(name, tmp_path):
    """DawDreamer's `load_state` opens the editor, so the state comes back as a preset."""
    state, preset = tmp_path / "state", tmp_path / "state.vstpreset"
    saved = Track(name, {"Engine": 0.5, "Fold Gain": 0.6, "DC Offset": 0.43})
    expected = harmonics(saved.render()[0], 1)
    assert abs(harmonics(Track(name).render()[0], 1) - expected).max() > 0.02
    saved.vst.save_state(str(state))

    other_host = pedalboard.VST3Plugin(bundle(name))
    other_host.raw_state = state.read_bytes()
    preset.write_bytes(other_host.preset_data)

    recalled = Track(name)
    assert recalled.vst.load_vst3_preset(str(preset))
    np.testing.assert_allclose(harmonics(recalled.render()[0], 1), expected, atol=1e-4)


@both
def test_the_state_that_a_release_saved_still_opens(name):
    expected = Track(name, {"Engine": 0.5, "Fold Gain": 0.5, "DC Offset": 0.43}).render()
    recalled = Track(name)
    assert recalled.vst.load_vst3_preset(str(ROOT / "tests/frozen/1" / f"{name}.vstpreset"))
    np.testing.assert_allclose(
        harmonics(recalled.render()[0], 1), harmonics(expected[0], 1), atol=1e-4
    )
