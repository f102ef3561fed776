"""`cargo xtask render`, on files from pedalboard's encoders and against pedalboard's own render."""

import os

import numpy as np
import pedalboard
import pytest

from rendering import PURE, pitch, render, run, write, write_midi
from support import EFFECT, LATENCY, RATE, ROOT, bundle, tone

pytestmark = pytest.mark.usefixtures("empty_folder")


def write_song(name):
    """A4 on beat 0 at 120 BPM, then 60 BPM from beat 1, and C4 on beat 2, which is never let go."""
    write_midi(name, "60 ff5103 0f4240 00 ff2f00", "00 904564 30 4500 8110 3c64 60 ff2f00")


@pytest.mark.parametrize(
    ("name", "options", "channels", "rate", "error"),
    [
        ("in.wav", {"bit_depth": 8}, 1, 8000, 0.02),
        ("in.wav", {"bit_depth": 24}, 2, 96000, 1e-6),
        ("in.wav", {"bit_depth": 32}, 2, RATE, 1e-6),
        ("in.aiff", {}, 2, 44100, 1e-4),
        ("in.flac", {}, 1, 44100, 1e-4),
        ("in.ogg", {}, 2, RATE, 0.1),
    ],
)
def test_each_format_comes_out_lined_up_and_with_a_tail(name, options, channels, rate, error):
    dry = tone(1, channels) * np.hanning(RATE).astype(np.float32)
    write(name, dry, rate, **options)
    out = render(name, "--set", "mix = 0 %", rate=rate)
    assert len(out) == channels
    assert out.shape[1] > RATE + rate // 10
    assert abs(out[:, :RATE] - dry).max() < error


def test_an_mp3_keeps_its_pitch_and_level():
    write("in.mp3", tone(1))
    out = render("in.mp3", "--set", "Mix=0")[0, 10000:40000]
    assert pitch(out) == pytest.approx(220, abs=0.2)
    assert abs(out).max() == pytest.approx(0.8, abs=0.05)


def test_the_effect_sounds_as_it_does_in_another_host():
    dry = np.pad(tone(1), ((0, 0), (0, 2 * LATENCY[EFFECT])))
    write("in.wav", dry, bit_depth=32)
    expected = pedalboard.load_plugin(bundle(EFFECT))(dry, RATE)
    assert abs(render("in.wav")[:, :RATE] - expected[:, :RATE]).max() < 1e-4


def test_a_preset_is_found_by_name_or_by_file_and_set_goes_over_it():
    write("in.wav", tone(0.5))
    named = render("in.wav", "--preset", "touch wah")
    file = str(ROOT / "assets/presets/effect/Touch Wah.toml")
    assert np.array_equal(named, render("in.wav", "--preset", file))
    assert not np.array_equal(named, render("in.wav"))
    assert not np.array_equal(named, render("in.wav", "--set", "DC Offset=2", "--preset", file))
    assert "Touch Wah" in run("--list").stdout


def test_peak_scales_the_whole_file_and_is_offered_for_one_that_is_too_loud():
    write("in.wav", tone(0.5))
    loud = ["in.wav", "--set", "Output=12"]
    assert "--peak -1" in run(*loud, "-o", "out.wav").stderr
    plain = render(*loud)
    scaled = plain * 10 ** (-1 / 20) / abs(plain).max()
    assert abs(render(*loud, "--peak", "-1") - scaled).max() < 1e-6
    write("silent.wav", 0 * tone(0.1))
    assert not render("silent.wav", "--peak=-1 dBFS").any()


def test_a_choice_can_be_shortened():
    write("in.wav", tone(1))
    full = render("in.wav", "--set", "Engine=Buchla 259", "--set", "Oversampling=8x")
    short = render("in.wav", "--set", "engine=buchla", "--set", "oversampling=8")
    assert np.array_equal(full, short)
    assert not np.array_equal(full, render("in.wav"))


def test_a_song_follows_its_tempo_and_its_scale_and_rings_out():
    write_song("in.mid")
    with open("wide.scl", "w") as file:
        file.write("Whole tones\n1\n200.0\n")
    for tuning, hz in [([], 440), (["--scale", "wide.scl"], 261.626 * 2**1.5)]:
        out = render("in.mid", *PURE, *tuning)[0]
        assert pitch(out[: RATE // 4]) == pytest.approx(hz, abs=0.2)
        second = RATE + np.argmax(abs(out[RATE:]) > 1e-3)
        assert second == pytest.approx(1.5 * RATE, abs=24)
        assert abs(out[int(2.5 * RATE) :]).max() > 0.01
        assert abs(out[-1000:]).max() < 1e-5


@pytest.mark.parametrize(
    ("args", "named"),
    [
        (["missing.wav"], "missing.wav"),
        (["text.wav"], "text.wav"),
        (["cut.wav"], "cut.wav"),
        (["cut.flac"], "cut.flac"),
        (["cut.mid"], "cut.mid"),
        (["out.wav"], "out.wav"),
        (["in.wav", "--preset", "Nothing"], "Nothing"),
        (["in.wav", "--preset", "text.wav"], "text.wav"),
        (["in.wav", "--set", "Fold Grain=8"], "Fold Grain"),
        (["in.wav", "--set", "Fold Gain=lots"], "lots"),
        (["in.wav", "--set", "Engine=Moog"], "Lockhart"),
        (["in.wav", "--scale", "text.wav"], "in.wav"),
        (["in.mid", "--keymap", "text.wav"], "text.wav"),
        (["in.wav", "--loud"], "--loud"),
        (["in.wav", "--peak", "nan"], "--peak"),
        (["in.wav", "--channels", "1"], "in.wav"),
        (["in.mid", "--channels", "0-3"], "0-3"),
        (["in.mid", "--channels", "9-2"], "9-2"),
        (["in.mid", "--channels", "2-16"], "has them on 1"),
    ],
)
def test_a_fault_is_named_and_changes_no_file(tmp_path, args, named):
    for name in ["in.wav", "out.wav", "cut.wav", "cut.flac"]:
        write(name, tone(1))
    for name in ["in.mid", "cut.mid"]:
        write_song(name)
    for name in ["cut.wav", "cut.flac", "cut.mid"]:
        os.truncate(name, os.path.getsize(name) * 9 // 10)
    (tmp_path / "text.wav").write_text("no sound here")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = run(*args, "-o", "./out.wav")
    assert result.returncode == 1
    assert named in result.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
