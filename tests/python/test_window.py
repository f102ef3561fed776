"""The real editor, with OpenGL, inside another project's host on a virtual display."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from Xlib import X, display, error
from Xlib.ext import xtest
from Xlib.protocol.event import ClientMessage

from support import EFFECT, INSTRUMENT

SIZE = {INSTRUMENT: (1200, 720), EFFECT: (1050, 720)}
AMBER = (0x3C, 0xA3, 0xFF)
# The host expects a window manager to have made these.
MANAGER_ATOMS = """WM_PROTOCOLS WM_DELETE_WINDOW WM_TAKE_FOCUS WM_STATE _NET_WM_PING _NET_WM_STATE
_NET_WM_WINDOW_TYPE _NET_WM_WINDOW_TYPE_NORMAL"""


@pytest.fixture
def screen():
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1600x1000x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            screen = display.Display(f":{server.stdout.readline().strip()}")
            for name in MANAGER_ATOMS.split():
                screen.intern_atom(name)
            yield screen
        finally:
            server.terminate()


def wait_for(find):
    deadline = time.monotonic() + 90
    while not (found := find()):
        assert time.monotonic() < deadline, "nothing appeared"
        time.sleep(0.2)
    return found


def descendants(window):
    for child in window.query_tree().children:
        yield child
        yield from descendants(child)


def drawn_editor(screen, size):
    """The host's window and the editor inside it, once that shows the theme's amber."""
    try:
        for frame in screen.screen().root.query_tree().children:
            for window in descendants(frame):
                shape = window.get_geometry()
                if (shape.width, shape.height) == size:
                    image = window.get_image(0, 0, *size, X.ZPixmap, 0xFFFFFFFF).data
                    pixels = np.frombuffer(image, np.uint8).reshape(-1, 4)[:, :3]
                    if (abs(pixels - np.array(AMBER)).max(1) < 4).sum() > 500:
                        return frame, window
    except error.XError:
        pass  # It is not on the screen yet.
    return None


def drag_curve_up(screen, editor):
    start = screen.screen().root.translate_coords(editor, 180, 200)
    steps = [(X.MotionNotify, 0, 0), (X.ButtonPress, 1, 0)]
    steps += [(X.MotionNotify, 0, rise) for rise in (10, 20, 30)] + [(X.ButtonRelease, 1, 30)]
    for kind, button, rise in steps:
        xtest.fake_input(screen, kind, button, x=start.x, y=start.y - rise)
        screen.sync()
        time.sleep(0.5)


def close(screen, frame):
    protocols, delete = map(screen.intern_atom, ["WM_PROTOCOLS", "WM_DELETE_WINDOW"])
    data = (32, [delete, X.CurrentTime, 0, 0, 0])
    frame.send_event(ClientMessage(window=frame, client_type=protocols, data=data))
    screen.sync()


@pytest.mark.parametrize("name", [INSTRUMENT, EFFECT])
def test_the_editor_draws_edits_closes_and_reopens(name, screen):
    command = [sys.executable, Path(__file__).with_name("editor_host.py"), name]
    environment = os.environ | {"DISPLAY": screen.get_display_name()}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as host:
        try:
            fold_gain = 4 / 15
            for _ in range(2):
                frame, editor = wait_for(lambda: drawn_editor(screen, SIZE[name]))
                drag_curve_up(screen, editor)
                close(screen, frame)
                report = next(line for line in host.stdout if line.startswith("closed at"))
                before, fold_gain = fold_gain, float(report.split()[-1])
                assert fold_gain > before + 0.05
            assert host.wait(60) == 0
        finally:
            host.kill()
