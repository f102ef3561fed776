"""The effect's editor in Ardour, which holds it in a GTK socket and only hides it on closing."""

import os
import subprocess
import time
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from desktop import picture, size, wait_for, wait_until_still
from support import EFFECT, bundle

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


def make_session(desktop, home):
    """One track with the effect on it, whose window is open."""
    settings, plugin = home / ".config/ardour7", home / ".vst3" / f"{EFFECT}.vst3"
    settings.mkdir(parents=True)
    (settings / ".a7").touch()
    (settings / "config").write_text(CONFIG)
    (settings / "instant.xml").write_text("<instant><no-memory-warning/></instant>")
    plugin.parent.mkdir()
    os.symlink(bundle(EFFECT), plugin)
    script = Path(__file__).with_name("ardour_session.lua")
    for command in (
        [LIBRARIES / "ardour-vst3-scanner", "-f", plugin],
        ["ardour7-lua", script, home / "session"],
    ):
        with desktop.run(command, {"LD_LIBRARY_PATH": str(LIBRARIES)}) as step:
            assert step.wait(120) == 0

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
