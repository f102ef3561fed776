"""`render` on audio files as real tools write them: all of the sound plays, or it says why not."""

import struct
from pathlib import Path

import numpy as np
import pytest

from rendering import pitch, render, run, write
from support import RATE

pytestmark = pytest.mark.usefixtures("empty_folder")

TAIL = RATE // 2 - 112
NOISE = np.random.default_rng(1).uniform(-0.5, 0.5, (2, RATE)).astype(np.float32)
SAMPLES = np.random.default_rng(2).integers(-(2**19), 2**19, 5001) << 4
# A picture can hold what looks like MP3 frames.
PICTURE = (b"\xff\xfb\x90\x00" + bytes(413)) * 4
TAG = b"ID3\3\0\0\0\0" + bytes(divmod(len(PICTURE), 128)) + PICTURE


def sine(hz, seconds):
    return np.tile(0.5 * np.sin(2 * np.pi * hz / RATE * np.arange(seconds * RATE)), (2, 1))


def encoded(ending, samples, rate=RATE, **options):
    write(f"part.{ending}", samples.astype(np.float32), rate, **options)
    return Path(f"part.{ending}").read_bytes()


def played(data):
    Path("in").write_bytes(data)
    return render("in", "--set", "Mix=0")[0, :-TAIL]


def refusal(data):
    Path("in").write_bytes(data)
    result = run("in", "-o", "refused.wav")
    assert result.returncode == 1
    assert not Path("refused.wav").exists()
    return result.stderr


def without_xing(mp3):
    return mp3[mp3.index(b"\xff\xfb", mp3.index(b"Xing")) :]


def wav(sizes=lambda riff, data: (riff, data), bits=24, valid_bits=None, rf64=False, after=b""):
    """SAMPLES, in one channel. Their size is odd, and has no padding."""
    data = b"".join(int(x).to_bytes(3, "little", signed=True) for x in SAMPLES)
    form = struct.pack("<HHIIHH", 0xFFFE if valid_bits else 1, 1, RATE, 3 * RATE, 3, bits)
    if valid_bits:
        form += struct.pack("<HHI", 22, valid_bits, 4)
        form += bytes.fromhex("01000000 0000 1000 8000 00aa00389b71")
    chunks = b"fmt " + struct.pack("<I", len(form)) + form
    riff, size = sizes(12 + len(chunks) + len(data) + len(after), len(data))
    if rf64:
        chunks = b"ds64" + struct.pack("<IQQQI", 28, riff + 36, size, len(SAMPLES), 0) + chunks
        riff = size = 2**32 - 1
    head = (b"RF64" if rf64 else b"RIFF") + struct.pack("<I", riff) + b"WAVE"
    return head + chunks + b"data" + struct.pack("<I", size) + data + after


def aiff(size=None, bits=24):
    data = bytes(8) + b"".join(int(x).to_bytes(3, "big", signed=True) for x in SAMPLES)
    size = len(data) if size is None else size
    common = struct.pack(">IHIH", 18, 1, size // 3, bits) + bytes.fromhex("400e bb80") + bytes(6)
    head = b"FORM" + struct.pack(">I", size and size + 38) + b"AIFFCOMM"
    return head + common + b"SSND" + struct.pack(">I", size) + data


LIST = b"\0LIST\x0e\0\0\0INFOINAM\2\0\0\0a\0"
FILES = {
    "piped by sox": wav(lambda *_: (0x7FFFF024, 0x7FFFF000)),
    "piped by lame": wav(lambda *_: (0x80000023, 0x7FFFFFFF)),
    "piped by ffmpeg": wav(lambda *_: (2**32 - 1, 2**32 - 1)),
    "never closed": wav(lambda *_: (36, 0)),
    "short RIFF size": wav(lambda riff, data: (riff - 8, data)),
    "with a list": wav(after=LIST),
    "with a tag": wav(after=TAG),
    "RF64": wav(rf64=True, after=LIST),
    "piped RF64": wav(lambda *_: (0, 0), rf64=True),
    "20 bits": wav(bits=20),
    "20 valid bits": wav(valid_bits=20),
    "AIFF piped by sox": aiff(0x7F000007),
    "AIFF piped by ffmpeg": aiff(0),
    "AIFF of 20 bits": aiff(bits=20),
}


@pytest.mark.parametrize("name", FILES)
def test_a_header_that_bends_the_rules_gives_every_sample(name):
    np.testing.assert_allclose(played(FILES[name]), SAMPLES / 2**23, atol=1e-6)


def test_a_wav_whose_header_and_sound_disagree_is_refused():
    assert "cut short" in refusal(wav(rf64=True)[:-300])
    assert "cut short" in refusal(aiff()[:-300])
    assert "leaves out" in refusal(wav(lambda *_: (336, 300)))


def test_a_vbr_mp3_without_a_xing_header_plays_to_its_end():
    dense_first = np.hstack([NOISE, sine(440, 5)])
    out = played(without_xing(encoded("mp3", dense_first, quality="V2")))
    assert len(out) == pytest.approx(6 * RATE, abs=3 * 1152)
    assert pitch(out[-RATE:]) == pytest.approx(440, abs=0.2)


@pytest.mark.parametrize(
    ("ending", "change"),
    [(ending, bytes) for ending in ["mp3", "ogg", "flac", "wav", "aiff"]]
    + [("mp3", lambda mp3: TAG + mp3 + b"TAG" + bytes(125))]
    + [("mp3", without_xing), ("mp3", lambda mp3: TAG + without_xing(mp3))],
)
def test_files_that_were_joined_play_one_after_the_other(ending, change):
    options = {"quality": "V2"} if ending == "mp3" else {}
    parts = [change(encoded(ending, sine(hz, 1), **options)) for hz in (220, 330, 440)]
    out = played(b"".join(parts))
    assert len(out) == sum(len(played(part)) for part in parts)
    assert [round(pitch(third)) for third in np.array_split(out, 3)] == [220, 330, 440]


@pytest.mark.parametrize("ending", ["mp3", "ogg", "flac"])
def test_a_file_that_ends_early_or_changes_its_rate_is_refused(ending):
    options = {"quality": "V2"} if ending == "mp3" else {}
    whole, other = (encoded(ending, NOISE, rate, **options) for rate in (RATE, 44100))
    cut = whole[: len(whole) * 2 // 3]
    assert "cut short" in refusal(cut)
    assert "cut short" in refusal(whole + cut)
    assert "different rates" in refusal(whole + other)


@pytest.mark.parametrize(
    ("ending", "change"),
    [
        ("mp3", bytes),
        ("mp3", without_xing),
        ("ogg", bytes),
        ("flac", lambda flac: flac[:22] + bytes(4) + flac[26:]),
    ],
)
def test_a_hole_in_the_middle_is_refused_though_no_length_shows_it(ending, change):
    options = {"quality": "V2"} if ending == "mp3" else {}
    whole = change(encoded(ending, NOISE, **options))
    if change is not without_xing:
        assert len(played(whole + whole)) == 2 * RATE
    middle = len(whole) // 2
    damaged = whole[:middle] + bytes(2000) + whole[middle + 2000 :]
    for data in [damaged, damaged + whole, whole[:middle] + whole][: 2 if ending == "flac" else 3]:
        assert "damaged" in refusal(data)
