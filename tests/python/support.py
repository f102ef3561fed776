"""The release bundles, and the signals and measurements that the tests share."""

import os
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BUNDLES = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "bundled"

INSTRUMENT, EFFECT = "Westfold", "Westfold FX"
LATENCY = {INSTRUMENT: 64, EFFECT: 112}
ENGINES = ("Lockhart", "Serge", "Buchla 259")
RATE = 48000
# The effect hears this pitch and the instrument plays it.
KEY, HZ = 57, 220


def bundle(name):
    path = BUNDLES / f"{name}.vst3"
    if not path.exists():
        raise FileNotFoundError(f"{path} is missing: run `cargo xtask bundle --release`")
    return str(path)


def tone(seconds, channels=2):
    wave = 0.8 * np.sin(2 * np.pi * HZ * np.arange(int(seconds * RATE)) / RATE)
    return np.tile(wave.astype(np.float32), (channels, 1))


def harmonics(samples, start):
    """The amplitudes of harmonics 1 to 20 over the quarter second from `start` seconds."""
    part = samples[int(start * RATE) :][: RATE // 4]
    window = np.hanning(len(part))
    spectrum = 2 * abs(np.fft.rfft(part * window)) / window.sum()
    return spectrum[HZ // 4 * np.arange(1, 21)]


def overtones(levels):
    """The share of the amplitude that is not in the fundamental."""
    return np.linalg.norm(levels[1:]) / np.linalg.norm(levels)


def evens(levels):
    """The share of the amplitude that is in the even harmonics."""
    return np.linalg.norm(levels[1::2]) / np.linalg.norm(levels)
