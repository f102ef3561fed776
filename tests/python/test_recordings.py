"""The effect on real recordings: the CC0 samples of Debian's sonic-pi-samples package."""

import os
from pathlib import Path

import numpy as np
import pedalboard
import pytest
from pedalboard.io import AudioFile

from support import EFFECT, RATE, bundle

SAMPLES = Path(os.environ.get("WESTFOLD_SAMPLES", "/usr/share/sonic-pi/samples"))
RECORDINGS = (
    *("bd_808", "bd_haus", "sn_dolf", "drum_tom_lo_hard", "drum_cymbal_closed"),
    *("loop_amen", "loop_tabla", "bass_thick_c", "guit_em9", "ambi_piano"),
)
PATCHES = (
    {"Fold Gain": 10},
    {"Engine": "Serge", "Fold Gain": 6, "DC Offset": 1.5},
    {"Engine": "Buchla 259", "Fold Gain": 8, "DC Offset": -1},
    {"Fold Gain": 5, "Mix": 50},
    {"Fold Gain": 7, "Load": 20, "Level Tracking": 70},
)


def recording(name, peak_db):
    with AudioFile(str(SAMPLES / f"{name}.flac")).resampled_to(RATE) as file:
        stereo = np.tile(file.read(3 * RATE), (2, 1))[:2]
    stereo = np.pad(stereo, ((0, 0), (RATE // 10, RATE // 2)))
    return (stereo * 10 ** (peak_db / 20) / abs(stereo).max()).astype(np.float32)


def through(settings, stereo):
    plugin = pedalboard.VST3Plugin(bundle(EFFECT))
    for parameter in plugin._parameters:
        if parameter.name in settings:
            parameter.raw_value = parameter.get_raw_value_for_text(str(settings[parameter.name]))
    return plugin(stereo, RATE).astype(float)


def power_db(stereo):
    """Of each channel, above 20 Hz."""
    spectrum = np.fft.rfft(stereo)[:, 20 * stereo.shape[1] // RATE :]
    return 10 * np.log10((abs(spectrum) ** 2).sum(1))


@pytest.mark.parametrize("name", RECORDINGS)
@pytest.mark.parametrize("peak_db", [-3, -15])
def test_each_channel_keeps_its_loudness_and_its_peaks(name, peak_db):
    dry = recording(name, peak_db) * np.float32([[1], [0.25]])
    for patch in PATCHES:
        wet = through(patch, dry)
        assert abs(power_db(wet) - power_db(dry)).max() < 2, patch
        assert 20 * np.log10(abs(wet).max(1) / abs(dry).max(1)).max() < 6, patch


@pytest.mark.parametrize("name", ["guit_em9", "bass_thick_c", "loop_amen"])
def test_level_tracking_folds_a_quiet_take_like_a_loud_one(name):
    patch = {"Fold Gain": 8, "Level Tracking": 100}
    loud, quiet = (through(patch, recording(name, db)) / 10 ** (db / 20) for db in (-6, -30))
    assert (power_db(loud - quiet) - power_db(loud)).max() < -30
    assert abs(np.corrcoef(quiet.ravel(), recording(name, 0).ravel())[0, 1]) < 0.5
