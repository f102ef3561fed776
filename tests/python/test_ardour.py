"""The effect's editor in Ardour, which holds it in a GTK socket and only hides it on closing."""

import os
import subprocess
import time
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from pedalboard.io import AudioFile
from Xlib import X

from desktop import CURVE, picture, size, wait_for, wait_until_still
from support import EFFECT, HZ, RATE, bundle, harmonics
from track import Track

ROUNDS = int(os.environ.get("WESTFOLD_ROUNDS", "1"))
DEFAULTS = {"Fold Gain": 4 / 15, "DC Offset": 0.5}
# Ardour has 1920 ticks to a beat, and starts at 120 beats a minute.
TICKS_PER_SECOND = 3840
WHEEL_UP = 4
LIBRARIES = Path("/usr/lib/ardour7")
CONFIG = """<Ardour>
<Config>
<Option name="try-autostart-engine" value="1"/><Option name="hide-dummy-backend" value="0"/>
</Config>
<Extra><AudioMIDISetup><EngineStates>
<State backend="None (Dummy)" driver="Normal Speed" device="Silence"
 input-device="Silence" output-device="Silence"
 sample-rate="48000" buffer-size="1024" n-periods="0" input-latency="0" output-latency="0"
 input-channels="0" output-channels="0" lm-input="" lm-output="" active="1" use-buffered-io="0"
 midi-option="" lru="1"><MIDIDevices/></State>
</EngineStates></AudioMIDISetup></Extra>
</Ardour>"""

pytestmark = pytest.mark.skipif(not LIBRARIES.exists(), reason="Ardour 7 is not installed")


def run_script(desktop, name, *arguments):
    """Returns the exit code, which is negative if a signal ended it."""
    with desktop.run(["ardour7-lua", Path(__file__).with_name(name), *map(str, arguments)]) as lua:
        return lua.wait(300)


def export(desktop, folder, frames):
    """On a busy machine Ardour 7.3 crashes as it ends about one export in eight, even with no plugin."""
    for _ in range(3):
        (folder / "sound.wav").unlink(missing_ok=True)
        code = run_script(desktop, "ardour_export.lua", folder, frames, HZ)
        if code >= 0:
            break
    assert code == 0


def make_session(desktop, home):
    """One track with the effect on it, whose window is open."""
    settings, plugin = home / ".config/ardour7", home / ".vst3" / f"{EFFECT}.vst3"
    settings.mkdir(parents=True)
    (settings / ".a7").touch()
    (settings / "config").write_text(CONFIG)
    (settings / "instant.xml").write_text("<instant><no-memory-warning/></instant>")
    plugin.parent.mkdir()
    os.symlink(bundle(EFFECT), plugin)
    scan = [LIBRARIES / "ardour-vst3-scanner", "-f", plugin]
    with desktop.run(scan, {"LD_LIBRARY_PATH": str(LIBRARIES)}) as scanner:
        assert scanner.wait(120) == 0
    assert run_script(desktop, "ardour_session.lua", home / "session") == 0

    path = home / "session/session.ardour"
    tree = ElementTree.parse(path)
    effect = f"Processor[@name='{EFFECT}']"
    track = tree.find(f".//{effect}/..")
    windows = ElementTree.SubElement(ElementTree.SubElement(tree.getroot(), "Extra"), "UI")
    name = f"P-{track.get('id')}-{track.find(effect).get('id')}"
    ElementTree.SubElement(windows, "Window", {"name": name, "visible": "1", "custom-ui": "1"})
    tree.write(path)
    return path


@pytest.fixture
def ardour(desktop, tmp_path):
    command = ["ardour", "--no-splash", "--no-announcements", make_session(desktop, tmp_path)]
    with desktop.run(command, stderr=subprocess.STDOUT) as process:
        yield process


def is_rolling(main):
    """Whether the clocks in the main window are running."""
    before = picture(main)[45:110]
    time.sleep(0.5)
    return not np.array_equal(picture(main)[45:110], before)


def open_windows(desktop):
    """Ardour's main window, moved clear of the other, the plugin's window, and the editor."""
    frame, editor = desktop.editor(EFFECT)
    main = wait_for(lambda: [w for w in desktop.frames() if w.get_wm_name() == "session - Ardour"])
    main[0].configure(x=0, y=0)
    wait_until_still(editor)
    return main[0], frame, editor


def test_space_starts_and_stops_after_a_knob_drag(ardour, desktop):
    main, _, editor = open_windows(desktop)
    wait_for(lambda: not is_rolling(main))
    desktop.drag(editor, desktop.fold_gain_knob(editor), (0, -30))
    desktop.press("space")
    wait_for(lambda: all(is_rolling(main) for _ in range(4)), "Space did not start the transport")
    desktop.press("space")
    wait_for(lambda: not is_rolling(main), "Space did not stop the transport")


def test_the_corner_grows_and_shrinks_the_window(ardour, desktop):
    _, frame, editor = open_windows(desktop)
    for by in [(180, 120), (-300, -180)]:
        width, _ = desktop.drag_corner(editor, by)
        wait_until_still(editor)
        assert size(editor)[0] == size(frame)[0] == width


def saved_lanes(folder):
    """For each parameter, the seconds and the values of its automation in the saved session."""
    effect = ElementTree.parse(folder / "session.ardour").find(f".//Processor[@name='{EFFECT}']")
    lanes = {}
    for name, default in DEFAULTS.items():
        number = effect.find(f"Controllable[@name='{name}']").get("parameter")
        events = effect.findtext(f".//AutomationList[@automation-id='parameter-{number}']/events")
        points = np.array((events or f"b0 {default}").replace("b", "").split(), float)
        seconds, values = points[0::2] / TICKS_PER_SECOND, points[1::2]
        # Ardour adds a point at the end of time.
        lanes[name] = seconds[seconds < 1e6], values[seconds < 1e6]
    return lanes


def record(ardour, desktop, main, folder, move):
    """Makes the move with the transport rolling, and then stops and saves."""

    def is_alive():
        assert ardour.poll() is None, "Ardour has died"
        return True

    desktop.press("space")
    wait_for(lambda: all(is_rolling(main) for _ in range(2)), "the transport did not start")
    move()
    desktop.press("space")
    wait_for(lambda: is_alive() and not is_rolling(main), "the transport did not stop")
    written = (folder / "session.ardour").stat().st_mtime_ns
    desktop.press("Control_L+s")
    wait_for(lambda: is_alive() and (folder / "session.ardour").stat().st_mtime_ns > written)


def turn_wheel(desktop, editor, at, notches):
    """Turns it up, and waits for the pause that ends the gesture."""
    place = desktop.root.translate_coords(editor, *at)
    desktop.act(X.MotionNotify, x=place.x, y=place.y)
    for _ in range(notches):
        desktop.act(X.ButtonPress, WHEEL_UP)
        desktop.act(X.ButtonRelease, WHEEL_UP)
    time.sleep(2)


def distance(*sounds):
    """How far apart two sets of harmonics are, whatever their loudness."""
    one, other = (levels / np.linalg.norm(levels) for levels in sounds)
    return np.linalg.norm(one - other)


def test_touch_automation_is_recorded_and_heard(ardour, desktop, tmp_path):
    folder = tmp_path / "session"
    main, _, editor = open_windows(desktop)
    wait_for(lambda: not is_rolling(main))
    x, y = desktop.fold_gain_knob(editor)
    drag = partial(desktop.drag, editor, rest_seconds=2)
    drags = [
        (partial(drag, (x, y), (0, -48)), ["Fold Gain"]),
        (partial(drag, (x + 138, y), (0, -24)), ["DC Offset"]),
        (partial(drag, CURVE, (-24, 24)), ["Fold Gain", "DC Offset"]),
    ]
    moves = [drags[turn % len(drags)] for turn in range(ROUNDS)]
    moves.append((partial(turn_wheel, desktop, editor, (x, y), notches=20), ["Fold Gain"]))
    # A click gives the editor the keys, which it passes on.
    desktop.click(editor, (600, 70))
    rests, end = [], 0
    for turn, (move, names) in enumerate(moves):
        record(ardour, desktop, main, folder, move)
        lanes = saved_lanes(folder)
        for name in names:
            seconds, values = lanes[name]
            assert len(set(values[seconds > end])) > 2, f"round {turn} did not record {name}"
            assert np.ptp(values[seconds > end]) > 0.02, f"round {turn} hardly moved {name}"
        end = max(seconds[-1] for seconds, _ in lanes.values())
        # The hand was at rest just before it let go.
        rest = end - 0.3
        rests.append((rest, {name: np.interp(rest, *lane) for name, lane in lanes.items()}))
    ardour.kill()

    export(desktop, folder, int((end + 1) * RATE))
    with AudioFile(str(folder / "sound.wav")) as file:
        sound = file.read(file.frames)[0]
    untouched = harmonics(Track(EFFECT).render()[0], 1)
    for seconds, settings in rests:
        heard = harmonics(sound, seconds)
        wanted = harmonics(Track(EFFECT, settings).render()[0], 1)
        assert distance(heard, wanted) < 0.02, settings
        assert distance(heard, untouched) > 0.1, settings
