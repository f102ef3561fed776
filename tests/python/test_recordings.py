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
        assert 20 * np.log10(abs(wet).max(1) / abs(dry).max(1)).max() < 6.5, patch


@pytest.mark.parametrize("name", ["guit_em9", "bass_thick_c", "loop_amen"])
def test_level_tracking_folds_a_quiet_take_like_a_loud_one(name):
    patch = {"Fold Gain": 8, "Level Tracking": 100}
    loud, quiet = (through(patch, recording(name, db)) / 10 ** (db / 20) for db in (-6, -30))
    assert (power_db(loud - quiet) - power_db(loud)).max() < -30
    assert abs(np.corrcoef(quiet.ravel(), recording(name, 0).ravel())[0, 1]) < 0.5


@pytest.mark.parametrize("name", ["guit_e_fifths", "ambi_choir", "ambi_piano"])
def test_auto_gain_does_not_roughen_a_sustained_sound(name):
    def smooth(samples):
        return np.convolve(samples, np.hanning(RATE * 60 // 1000), "same")

    dry = recording(name, -3)
    for patch in ({}, {"Engine": "Serge", "Fold Gain": 6}, PATCHES[2] | {"Fold Gain": 4}):
        on, off = (through(patch | {"Auto Gain": switch}, dry)[0] for switch in ("On", "Off"))
        rest = on - off * smooth(on * off) / (smooth(off * off) + 1e-12)
        assert 10 * np.log10((rest @ rest) / (on @ on)) < -20, patch


def buchla(volts):
    """The paper's five cells and direct path, from their resistors in kΩ, over 3."""
    cells = ((10, 100, -1), (49.9, 43.2, -1), (91, 56, -1), (30, 68, 1), (68, 33, 1))
    total = 5 * volts
    for r1, r3, sign in cells:
        beyond = np.sign(volts) * np.maximum(abs(volts) - 6 * r1 / 100, 0)
        total += sign * 1200 * 100 * beyond / (r1 * r3 + 100 * r3 + 100 * r1)
    return total / 3


def serge(volts):
    """Six diode stages. Newton's method solves w + ln w = u."""
    n, k = 1.752 * 0.025864, 33e3 * 2.52e-9
    for _ in range(6):
        u = np.log(k / n) + (abs(volts) + k) / n
        w = np.logaddexp(0, u)
        for _ in range(6):
            w *= (1 + u - np.log(w)) / (1 + w)
        volts = volts + 2 * np.sign(volts) * (k - n * w)
    return 4 * volts


@pytest.mark.parametrize("name", ["loop_amen", "guit_em9"])
@pytest.mark.parametrize(("engine", "circuit"), [("Buchla 259", buchla), ("Serge", serge)])
def test_the_folder_gives_the_circuits_own_waveform(name, engine, circuit):
    """Against the equations at 64 times the rate, from 20 Hz to 20 kHz."""
    second = recording(name, -1)[0, :RATE] * np.interp(range(RATE), (38000, 43000), (1, 0))
    bins = np.fft.rfft(second) * np.interp(range(RATE // 2 + 1), (19000, 20000), (1, 0))
    volts = np.linspace(-15, 15, 600_001)
    folded = np.interp(6 * 64 * np.fft.irfft(bins, 64 * RATE), volts, np.tanh(circuit(volts)))
    true = np.fft.rfft(folded)[20:20000] / 64
    patch = {"Engine": engine, "Fold Gain": 6, "Auto Gain": "Off", "DC Filter": "Off"}
    wet = through(patch, np.float32([np.fft.irfft(bins)] * 2))[0]
    error = np.fft.rfft(wet)[20:20000] - true
    assert 20 * np.log10(np.linalg.norm(error) / np.linalg.norm(true)) < -80
