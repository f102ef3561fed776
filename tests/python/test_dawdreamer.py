"""Both VST3s in DawDreamer, a second host that we did not write, which plays automation curves."""

import numpy as np
import pedalboard
import pytest

from support import (
    EFFECT,
    INSTRUMENT,
    LATENCY,
    ROOT,
    bundle,
    evens,
    harmonics,
    overtones,
)
from track import Track

both = pytest.mark.parametrize("name", [INSTRUMENT, EFFECT])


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
