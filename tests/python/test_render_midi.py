"""`render` on MIDI files as sequencers write them."""

from pathlib import Path

import numpy as np
import pytest

from rendering import PURE, pitch, render, run, track, write_midi
from support import RATE

pytestmark = pytest.mark.usefixtures("empty_folder")

END = " 00 ff2f00"
FIRST, SECOND = "00 90457f 60 4500" + END, "60 904c7f 60 4c00" + END


def played(*tracks, args=(), **header):
    write_midi("in.mid", *tracks, **header)
    return render("in.mid", *PURE, *args)


@pytest.mark.parametrize(
    ("tracks", "header"),
    [
        ([FIRST, SECOND], {"after": b"\x1a" * 37}),
        ([FIRST, SECOND], {"count": 1}),
        ([FIRST, SECOND], {"count": 5}),
        ([FIRST, SECOND], {"format": 0}),
        (["00 90457f 00 ff0101 61 60 4500 00 f001f7 00 4c7f 60 4c00" + END], {}),
        (["00 9045c8 60 4500 00 4c80 60 4c00" + END], {}),
        ([FIRST + " 0000", SECOND.removesuffix(END)], {}),
        ([FIRST + "00 904c7f 60 4c00" + END], {}),
    ],
)
def test_a_file_that_bends_the_rules_plays_whole(tracks, header):
    assert np.array_equal(played(*tracks, **header), played(FIRST, SECOND))


@pytest.mark.parametrize("error", [-5, 3, 40])
def test_a_wrong_track_length_loses_nothing(tmp_path, error):
    expected, data = played(FIRST, SECOND), bytearray((tmp_path / "in.mid").read_bytes())
    data[21] += error
    (tmp_path / "in.mid").write_bytes(data)
    assert np.array_equal(render("in.mid", *PURE), expected)


def test_a_track_that_cannot_be_read_is_named():
    write_midi("in.mid", FIRST, "00 904c7f ffffffffff 00 4c00" + END)
    result = run("in.mid", "-o", "out.wav")
    assert (result.returncode, "track 2" in result.stderr) == (1, True)
    write_midi("in.mid", FIRST, count=2, after=track(bytes.fromhex(SECOND)).replace(b"k", b"x"))
    assert "damaged" in run("in.mid", "-o", "out.wav").stderr


@pytest.mark.parametrize(
    "message",
    ["e1 7f7f", "b1 017f", "b1 407f", "b1 7b00", "b1 7800", "b1 6500 00 6400 00 060c"],
)
def test_each_channel_has_its_own_controllers(message):
    bent, other = "00 e00060 00 90457f 60 4500 60 e00040" + END, f"00 913c7f 18 {message} 48 813c00"
    together = played(bent, other + END)
    apart = [played(bent, other + END, args=["--channels", channel]) for channel in "12"]
    length = RATE * 9 // 10
    assert np.array_equal(apart[0][:, :length], played(bent)[:, :length])
    assert abs(together[:, :length] - sum(part[:, :length] for part in apart)).max() < 1e-6


@pytest.mark.parametrize(
    ("setup", "args", "hz"),
    [("", [], 440), ("", ["--set=MPE=On"], 493.9), ("00 b06500 00 6406 00 060f", [], 493.9)],
)
def test_under_mpe_the_first_channel_bends_the_others(setup, args, hz):
    out = played(setup + " 00 e07f7f 00 91457f 60 4500" + END, args=args)
    assert pitch(out[0, : RATE // 2]) == pytest.approx(hz, abs=0.2)


def test_drums_get_a_hint_and_can_be_left_out():
    drums = "00 99247f 60 2400" + END
    for tracks, args, is_hinted in [
        ([FIRST, drums], [], True),
        ([drums], [], False),
        ([FIRST, drums], ["--channels", "1,10"], False),
    ]:
        write_midi("in.mid", *tracks)
        hints = run("in.mid", "-o", "out.wav", *args).stderr
        assert ("--channels 1-9,11-16" in hints) == is_hinted
    assert np.array_equal(played(FIRST, drums, args=["--channels", "1-9,11-16"]), played(FIRST))


def refusal(data):
    Path("in.mid").write_bytes(data)
    result = run("in.mid", "-o", "refused.wav")
    assert (result.returncode, Path("refused.wav").exists()) == (1, False)
    return result.stderr


def test_a_tail_of_zeros_is_refused_wherever_it_starts():
    write_midi("in.mid", FIRST, SECOND)
    whole = Path("in.mid").read_bytes()
    for kept in range(whole.index(b"MTrk"), len(whole) - 2):
        assert "zeros" in refusal(whole[:kept].ljust(len(whole), b"\0")), kept


def test_a_hole_of_zeros_is_refused():
    write_midi("in.mid", "00 90457f 60 4500" + " 00" * 24 + " 00 4c7f 60 4c00" + END)
    assert "zeros" in refusal(Path("in.mid").read_bytes())


def test_notes_outside_a_track_are_not_dropped():
    unclosed = SECOND.removesuffix(END)
    write_midi("in.mid", FIRST + unclosed)
    assert "after its end-of-track mark" in refusal(Path("in.mid").read_bytes())
    write_midi("in.mid", FIRST.removesuffix(END), after=bytes.fromhex(unclosed))
    assert "past its stated length" in refusal(Path("in.mid").read_bytes())


def test_padding_and_other_chunks_change_nothing():
    expected = played(FIRST)
    other_chunk = track(track(bytes.fromhex(SECOND))).replace(b"MTrk", b"XFIH", 1)
    for after in [bytes(100), other_chunk]:
        assert np.array_equal(played(FIRST, after=after), expected)


@pytest.mark.parametrize(
    ("port", "other_port"),
    [("00 ff2101 00", "00 ff2101 01"), ("", "00 ff2101 01"), ("00 ff0901 41", "00 ff0901 42")],
)
@pytest.mark.parametrize("message", ["e0 7f7f", "80 4500", "b0 7800"])
def test_each_port_has_its_own_channels(port, other_port, message):
    other = f"00 903c7f 18 {message} 48 803c00" + END
    length = RATE * 9 // 10
    together = played(port + FIRST, other_port + other)[:, :length]
    apart = played(FIRST)[:, :length] + played(other)[:, :length]
    assert abs(together - apart).max() < 1e-6


@pytest.mark.parametrize(
    ("tracks", "hz"),
    [
        (["00 ff2101 00" + FIRST, "00 e07f7f" + END], 493.9),
        (["00 ff0901 41" + FIRST, "00 ff0901 41 00 e07f7f" + END], 493.9),
        (["00 e07f7f 00 ff2101 01" + FIRST], 493.9),
        (["00 ff2101 00 00 e07f7f 00 ff2101 01" + FIRST], 440),
    ],
)
def test_a_bend_reaches_the_notes_of_its_own_port(tracks, hz):
    assert pitch(played(*tracks)[0, : RATE // 2]) == pytest.approx(hz, abs=0.2)


@pytest.mark.parametrize(
    "late", ["ff2f00", "ff0601 41" + END, "ff5103 0f4240" + END, "b07b00" + END]
)
def test_a_late_event_adds_no_silence(late):
    a_minute_later, expected = "da00", played(FIRST)
    assert np.array_equal(played(FIRST.removesuffix(END) + a_minute_later + late), expected)
    assert np.array_equal(played(FIRST, a_minute_later + late), expected)


@pytest.mark.parametrize("held", ["00 90457f", "00 b0407f 00 90457f 10 4500"])
def test_a_held_note_lasts_until_its_track_ends(held):
    out = played("00 ff2101 01" + held + "8300 ff2f00")[0]
    assert abs(out[int(1.9 * RATE) : 2 * RATE]).max() > 0.01
    assert abs(out[-1000:]).max() < 1e-5


def test_a_held_note_that_has_died_away_adds_no_silence():
    ten_seconds_later = "8f00"
    out = played(
        "00 90457f" + ten_seconds_later + "ff2f00", args=["--set=Sustain=0", "--set=Decay=100"]
    )
    assert RATE / 2 < out.shape[1] < 2 * RATE
