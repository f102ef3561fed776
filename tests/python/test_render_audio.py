"""`render` on audio files as real tools write them: all of the sound plays, or it says why not."""

import signal
import struct
import subprocess
import wave
from pathlib import Path

import numpy as np
import pytest

from rendering import COMMAND, pitch, render, run, write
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


def chunk(name, body, order=">"):
    return name + struct.pack(order + "I", len(body)) + body + bytes(len(body) % 2)


def packed(order, width=3):
    values = SAMPLES << 8 >> (32 - 8 * width)
    return b"".join(int(x).to_bytes(width, order, signed=True) for x in values)


def aifc(kind, data, bits=24, offset=0, block=0, frames=None, after=b""):
    """A plain AIFF if there is no `kind`."""
    common = struct.pack(">HIHHQ", 1, frames or len(SAMPLES), bits, 16398, RATE << 48)
    common += kind and kind + b"\0\0"
    sound = struct.pack(">II", offset, block) + b"\x55" * offset + data
    form = b"AIFC" if kind else b"AIFF"
    return chunk(b"FORM", form + chunk(b"COMM", common) + chunk(b"SSND", sound) + after)


def plain_wav(data, width=2, channels=1, rate=RATE):
    with wave.open("source.wav", "wb") as file:
        file.setparams((channels, width, rate, 0, "NONE", ""))
        file.writeframes(data)
    return Path("source.wav").read_bytes()


def flac(source, *options):
    Path("source.wav").write_bytes(source)
    subprocess.run(["flac", "-s", "-f", *options, "source.wav", "-o", "made"], check=True)
    return Path("made").read_bytes()


def flac_frames(data):
    """All that follows the metadata blocks."""
    at, is_last = 4, False
    while not is_last:
        is_last = data[at] >= 128
        at += 4 + int.from_bytes(data[at + 1 : at + 4])
    return data[at:]


def replaced(data, at, new):
    return data[:at] + new + data[at + len(new) :]


def ape_tag(has_header):
    item = struct.pack("<II", len(PICTURE), 2) + b"Cover Art (Front)\0" + PICTURE

    def header(flags):
        return b"APETAGEX" + struct.pack("<IIII8x", 2000, len(item) + 32, 1, flags)

    return header(0xA0000000) + item + header(0x80000000) if has_header else item + header(0)


def assert_whole(data):
    np.testing.assert_allclose(played(data), SAMPLES / 2**23, atol=1e-6)


ID3V1 = b"TAG" + b"A title".ljust(125, b"\0")
TRAILERS = {
    "ID3v1": ID3V1,
    "ID3v2": TAG,
    "APE and ID3v1": ape_tag(has_header=True) + ID3V1,
    "APE with no header": ape_tag(has_header=False),
    "Lyrics3": b"LYRICSBEGININD0000210000021LYRICS200" + ID3V1,
    "zeros": bytes(5000),
}


@pytest.mark.parametrize("name", TRAILERS)
@pytest.mark.parametrize("ending", ["flac", "wav", "aiff", "mp3", "ogg"])
def test_tags_around_a_recording_change_nothing(ending, name):
    bare = encoded(ending, NOISE[:, :9000])
    np.testing.assert_array_equal(played(TAG + bare + TRAILERS[name]), played(bare))


BIG = packed("big")
NEVER_CLOSED = FILES["never closed"]
CHUNKED = {
    "block size": aifc(b"", BIG, block=512),
    "offset and a filled block": aifc(b"", BIG + bytes(357), offset=458, block=512),
    "stale frame count": aifc(b"", BIG, frames=100),
    "24-bit sowt": aifc(b"sowt", packed("little")),
    "32-bit sowt": aifc(b"sowt", packed("little", 4), bits=32),
    "24-bit twos": aifc(b"twos", BIG),
    "in24": aifc(b"in24", BIG, bits=16),
    "42ni": aifc(b"42ni", packed("little")),
    "fl32": aifc(b"fl32", (SAMPLES / 2**23).astype(">f4").tobytes(), bits=32),
    "FL64": aifc(b"FL64", (SAMPLES / 2**23).astype(">f8").tobytes(), bits=64),
    "AIFF with odd chunks": aifc(b"", BIG, after=chunk(b"(c) ", b"abc") + chunk(b"ID3 ", TAG)),
    "a file inside a chunk": wav(after=b"\0" + chunk(b"JUNK", wav(), "<")),
    "a list that is cut short": wav(after=LIST)[:-4],
    "never closed, with a list": NEVER_CLOSED + LIST,
    "never closed, with an ID3 chunk": NEVER_CLOSED + b"\0" + chunk(b"id3 ", TAG, "<"),
    "never closed, with tags": NEVER_CLOSED + TRAILERS["APE and ID3v1"],
}


@pytest.mark.parametrize("name", CHUNKED)
def test_unusual_chunks_give_every_sample(name):
    assert_whole(CHUNKED[name])


@pytest.mark.parametrize(
    ("kind", "code", "value"),
    [(b"ulaw", 0x80, 32124), (b"alaw", 0xAA, 32256), (b"raw ", 192, 16384)],
)
def test_an_aifc_of_one_byte_a_sample_plays(kind, code, value):
    out = played(aifc(kind, bytes([code]) * len(SAMPLES), bits=8))
    np.testing.assert_allclose(out, np.full(len(SAMPLES), value / 2**15), atol=1e-6)


def test_a_header_that_was_last_written_in_a_silence_is_refused():
    tone = (sine(220, 1)[0] * 32767).astype("<i2").tobytes()
    take = plain_wav(tone + bytes(2 * RATE) + tone * 5)
    size = len(tone) + 200
    stale = replaced(replaced(take, 4, struct.pack("<I", 36 + size)), 40, struct.pack("<I", size))
    assert "leaves out" in refusal(stale)


def test_other_stale_headers_are_refused():
    assert "leaves out" in refusal(wav(lambda *_: (336, 300), rf64=True))
    assert "leaves out" in refusal(wav(lambda riff, data: (riff, data - 300)))
    assert "leaves out" in refusal(aifc(b"", BIG[:300], frames=100) + bytes(6000) + BIG)
    assert "cut short" in refusal(aifc(b"", BIG[:300]))


def test_a_stereo_flac_of_32_bits_plays_exactly():
    pair = 1.8 * np.array([sine(220, 1)[0], sine(223, 1)[0]])
    source = plain_wav((pair.T * 2**31).astype("<i4").tobytes(), width=4, channels=2)
    Path("in").write_bytes(flac(source, "-m"))
    np.testing.assert_allclose(render("in", "--set", "Mix=0")[:, :-TAIL], pair, atol=1e-6)
    assert "not played here" in refusal(flac(source, "-m", "--ogg"))


def test_a_flac_plays_whatever_its_metadata_holds():
    source = plain_wav(packed("little", 4), width=4)
    assert_whole(flac(source, "--keep-foreign-metadata"))
    assert_whole(flac(source, "--ogg"))
    whole = flac(source)
    no_least_block_size = replaced(whole, 8, bytes(2))
    assert_whole(no_least_block_size)
    for wrong_count in (4096, 9000):
        assert_whole(replaced(whole, 22, struct.pack(">I", wrong_count)))


@pytest.mark.parametrize("change", [{"rate": 44100}, {"channels": 2}, {"width": 3}])
def test_a_flac_whose_format_changes_is_refused(change):
    data = BIG[:12000]
    first, second = flac(plain_wav(data)), flac(plain_wav(data, **change))
    no_count_or_md5 = replaced(first, 22, bytes(20))
    for start in (first, no_count_or_md5):
        reason = refusal(start + flac_frames(second))
        assert "change" in reason
        assert "damaged" not in reason


def test_a_flac_is_held_to_its_checksums_and_frame_numbers():
    data = BIG[:12288]
    whole, one, two = (flac(plain_wav(data[:n]), "-b", "2048") for n in (12288, 4096, 8192))
    assert "MD5" in refusal(replaced(whole, 26, b"\1" * 16))
    assert "damaged" in refusal(replaced(whole, len(whole) - 500, b"\xff" * 8))
    no_second_frame = one + flac_frames(whole)[len(flac_frames(two)) :]
    assert "damaged" in refusal(replaced(no_second_frame, 22, bytes(20)))


@pytest.mark.parametrize("change", [bytes, without_xing])
@pytest.mark.parametrize("start", [0, 200, 900, 1500])
def test_an_mp3_with_a_hole_in_its_first_frames_is_refused(change, start):
    whole = change(encoded("mp3", NOISE, quality="V2"))
    assert "damaged" in refusal(replaced(whole, start, bytes(1500)))


def test_an_mp3_that_was_captured_from_within_a_frame_plays():
    whole = without_xing(encoded("mp3", NOISE, quality="V2"))
    assert len(played(whole[100:])) == pytest.approx(RATE, abs=3 * 1152)


@pytest.mark.parametrize(
    "data",
    [
        aifc(b"ima4", bytes(340)),
        replaced(wav(), 20, b"\x31\0"),
        b"RIFX" + wav()[4:],
        b"\0\0\0\x18ftypM4A " + bytes(100),
        TAG + (b"\xff\xfd\x90\0" + bytes(518)) * 4,
        (b"\xff\xfb\0\0" + bytes(500)) * 4,
    ],
    ids=["IMA AIFC", "GSM", "RIFX", "MP4", "MP2", "free format"],
)
def test_an_encoding_that_is_not_played_is_called_that(data):
    reason = refusal(data)
    assert "not played here" in reason
    assert "ffmpeg" in reason
    assert "damaged" not in reason


def test_an_output_over_4_gb_is_refused_before_rendering():
    """The input is a sparse file, of samples that each grow from one byte to four."""
    size = 2**30 + 2**20
    Path("in").write_bytes(replaced(plain_wav(b"", width=1), 40, struct.pack("<I", size)))
    with open("in", "r+b") as file:
        file.truncate(44 + size)
    result = run("in", "-o", "out.wav")
    assert result.returncode == 1
    assert "4 GB" in result.stderr
    assert "Rendered" not in result.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_leaves_no_hidden_file(number):
    plain_wav(bytes(4 * 60 * RATE), channels=2)
    command = [*COMMAND, "source.wav", "-o", "out.wav", "--set", "Bypass=On"]
    with subprocess.Popen(command) as process:
        while not any(Path().glob(".tmp*")):
            if process.poll() is not None:
                assert process.returncode == 0
                pytest.skip("the hidden file came and went between two looks")
        process.send_signal(number)
    assert {path.name for path in Path().iterdir()} <= {"source.wav", "out.wav"}
