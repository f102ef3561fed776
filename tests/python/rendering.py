"""Runs `cargo xtask render`'s program in the current folder."""

import struct
import subprocess
from pathlib import Path

import numpy as np
from pedalboard.io import AudioFile

from support import RATE, ROOT

COMMAND = ["cargo", "run", "-q", "-r", "-p", "westfold-render"]
COMMAND += ["--manifest-path", str(ROOT / "Cargo.toml"), "--"]
PURE = ["--set=Oscillator=Sine", "--set=Fold Gain=0", "--set=mod_1_amount=0"]


def run(*args):
    return subprocess.run([*COMMAND, *args], check=False, capture_output=True, text=True)


def render(*args, rate=RATE):
    result = run(*args, "-o", "out.wav")
    assert result.returncode == 0, result.stderr
    with AudioFile("out.wav") as file:
        assert (file.samplerate, file.file_dtype) == (rate, "float32")
        return file.read(file.frames)


def write(name, samples, rate=RATE, **options):
    with AudioFile(name, "w", rate, len(samples), **options) as file:
        file.write(samples)


def track(events):
    return b"MTrk" + struct.pack(">I", len(events)) + events


def write_midi(name, *tracks, format=1, count=None, after=b""):
    """Each track is in hex, at 96 ticks to a beat."""
    header = b"MThd" + struct.pack(">IHHH", 6, format, count or len(tracks), 96)
    Path(name).write_bytes(header + b"".join(track(bytes.fromhex(t)) for t in tracks) + after)


def pitch(samples):
    return np.argmax(abs(np.fft.rfft(samples * np.hanning(len(samples)), 10 * RATE))) / 10
