"""The real editor, with OpenGL, inside DawDreamer on a virtual display."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from Xlib import X

from desktop import CURVE, is_drawn, open_desktop, picture, size, wait_for, wait_until_still
from support import EFFECT, INSTRUMENT

OPENINGS = int(os.environ.get("WESTFOLD_OPENINGS", "4"))
FOLD_GAIN = 4 / 15


def dawdreamer(desktop, name, openings=1, **variables):
    command = [sys.executable, Path(__file__).with_name("editor_host.py"), name, str(openings)]
    return desktop.run(command, variables, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def close(desktop, frame, host):
    """Returns the position of Fold Gain, and what the host has printed."""
    desktop.close(frame)
    log = ""
    while not (line := host.stdout.readline()).startswith("closed at"):
        assert line, f"the host has died: {log}"
        log += line
    return float(line.split()[-1]), log


@pytest.mark.parametrize("name", [INSTRUMENT, EFFECT])
def test_the_editor_draws_edits_closes_and_reopens(name, desktop):
    with dawdreamer(desktop, name, 2) as host:
        fold_gain = FOLD_GAIN
        for _ in range(2):
            frame, editor = desktop.editor(name)
            desktop.drag(editor, CURVE, (0, -30))
            before, (fold_gain, _) = fold_gain, close(desktop, frame, host)
            assert fold_gain > before + 0.05
        assert host.wait(60) == 0


@pytest.mark.parametrize("has_manager", [True, False])
@pytest.mark.parametrize("name", [INSTRUMENT, EFFECT])
def test_closing_after_a_click_is_clean(name, has_manager, tmp_path):
    with (
        open_desktop(tmp_path, has_manager) as desktop,
        dawdreamer(desktop, name, OPENINGS) as host,
    ):
        for _ in range(OPENINGS):
            frame, editor = desktop.editor(name)
            desktop.drag(editor, CURVE)
            assert close(desktop, frame, host)[1] == ""
        assert host.wait(60) == 0


def keys_for_the_host(desktop, *chords):
    """Presses them and then F9, and returns those that the host got before F9."""
    desktop.press(*chords, "F9")
    codes = []
    while (code := desktop.next_event(lambda e: e.type == X.KeyPress).detail) != desktop.code("F9"):
        codes.append(code)
    return [chord for chord in chords if desktop.code(chord.split("+")[-1]) in codes]


def test_the_host_gets_every_key_that_is_not_in_use(desktop):
    with dawdreamer(desktop, INSTRUMENT) as host:
        frame, editor = desktop.editor(INSTRUMENT)
        frame.change_attributes(event_mask=X.KeyPressMask)
        desktop.drag(editor, CURVE, (0, -30))
        unused = ["space", "r", "Home", "Control_L+s"]
        assert keys_for_the_host(desktop, *unused, "Control_L+y") == unused

        knob = desktop.fold_gain_knob(editor)
        desktop.click(editor, knob)
        assert keys_for_the_host(desktop, "Up", "space", "Delete") == ["space"]

        desktop.click(editor, knob, button=3)
        assert keys_for_the_host(desktop, "9", "space", "Return") == []
        assert keys_for_the_host(desktop, "space") == ["space"]
        assert close(desktop, frame, host)[0] == pytest.approx(9 / 15)


def test_space_goes_to_the_host_while_presets_are_browsed(desktop):
    with dawdreamer(desktop, INSTRUMENT):
        frame, editor = desktop.editor(INSTRUMENT)
        frame.change_attributes(event_mask=X.KeyPressMask)

        def spaces_for_the_host(*keys):
            """F9 would go to the search, so a last Down and Space mark the end."""
            desktop.press(*keys, "Down", "Shift_L+space")
            spaces = 0
            while True:
                event = desktop.next_event(lambda event: event.type == X.KeyPress)
                if event.detail == desktop.code("space") and event.state & X.ShiftMask:
                    return spaces
                spaces += event.detail == desktop.code("space")

        desktop.click(editor, (520, 25))
        wait_until_still(editor)
        assert spaces_for_the_host("space") == 1
        assert spaces_for_the_host("b", "space", "a") == 0
        assert spaces_for_the_host("space") == 1


def test_the_host_gets_the_release_of_a_key_held_through_a_click(desktop):
    with dawdreamer(desktop, INSTRUMENT):
        frame, editor = desktop.editor(INSTRUMENT)
        frame.change_attributes(event_mask=X.KeyPressMask | X.KeyReleaseMask)
        # A repeat would be a new press, in the editor.
        desktop.display.change_keyboard_control(auto_repeat_mode=X.AutoRepeatModeOff)
        # The editor has no use for the first key, but a knob takes the others.
        for key in ["a", "2", "Up"]:
            code = desktop.code(key)
            desktop.act(X.MotionNotify, x=0, y=0)
            frame.set_input_focus(X.RevertToParent, X.CurrentTime)
            desktop.act(X.KeyPress, code)
            assert desktop.next_event(lambda event: event.type == X.KeyPress).detail == code
            desktop.click(editor, desktop.fold_gain_knob(editor))
            wait_for(lambda: desktop.has_focus(editor), "the click did not take the focus")
            desktop.act(X.KeyRelease, code)
            desktop.press("F9")
            assert desktop.next_event(lambda event: event.type == X.KeyRelease).detail == code
            desktop.next_event(lambda event: event.type == X.KeyRelease)


# Keys are named here by their place on a US keyboard.
@pytest.mark.parametrize(("layout", "undo", "redo"), [("de", "y", "z"), ("ru", "z", "y")])
def test_undo_and_redo_follow_the_layout(layout, undo, redo, desktop):
    desktop.set_layout(layout)
    with dawdreamer(desktop, EFFECT, 3) as host:

        def fold_gain_after(*keys):
            frame, editor = desktop.editor(EFFECT)
            desktop.click(editor, CURVE) if keys else desktop.drag(editor, CURVE, (0, -30))
            wait_for(lambda: desktop.has_focus(editor), "the click did not take the focus")
            desktop.press(*(f"Control_L+{key}" for key in keys))
            wait_until_still(editor)
            return close(desktop, frame, host)[0]

        raised = fold_gain_after()
        assert raised > FOLD_GAIN + 0.05
        assert fold_gain_after(undo) == pytest.approx(FOLD_GAIN)
        assert fold_gain_after(redo) == pytest.approx(raised)


def test_undo_works_when_the_host_takes_the_focus_after_a_click(desktop):
    with dawdreamer(desktop, EFFECT) as host:
        frame, editor = desktop.editor(EFFECT)
        desktop.drag(editor, CURVE, (0, -30))
        wait_until_still(editor)
        desktop.click_and_lose_focus(editor, frame)
        wait_for(lambda: desktop.has_focus(editor), "the focus never came back")
        desktop.press("Control_L+z")
        wait_until_still(editor)
        assert close(desktop, frame, host)[0] == pytest.approx(FOLD_GAIN)


def test_the_corner_resizes_the_hosts_window_and_the_size_stays(desktop):
    with dawdreamer(desktop, EFFECT):
        frame, editor = desktop.editor(EFFECT)
        for by in [(180, 120), (-300, -180)]:
            wanted = desktop.drag_corner(editor, by)
            for _ in range(10):
                time.sleep(0.1)
                assert size(editor) == size(frame) == wanted


def test_a_silent_editor_is_not_painted(desktop):
    with dawdreamer(desktop, INSTRUMENT):
        _, editor = desktop.editor(INSTRUMENT)
        wait_until_still(editor)
        # Any painting would wipe this mark away.
        editor.fill_rectangle(editor.create_gc(foreground=0xFFFF00FF), 0, 0, 8, 8)
        time.sleep(2)
        assert tuple(picture(editor)[4, 4]) == (255, 0, 255)
        desktop.drag(editor, CURVE, (0, -30))
        wait_for(lambda: tuple(picture(editor)[4, 4]) != (255, 0, 255))


def test_a_dropped_scale_is_loaded(desktop, tmp_path):
    path = tmp_path / "two words.scl"
    path.write_text("A dropped scale\n2\n3/2\n2/1\n")
    with dawdreamer(desktop, INSTRUMENT, STATE=str(tmp_path / "state")) as host:
        frame, editor = desktop.editor(INSTRUMENT)
        before = wait_until_still(editor)
        desktop.drop(editor, path)
        wait_for(lambda: not np.array_equal(picture(editor), before))
        wait_until_still(editor)
        close(desktop, frame, host)
        assert host.wait(60) == 0
    assert b"A dropped scale" in plugin_state(tmp_path / "state")


def plugin_state(path):
    """JUCE keeps it in XML, in a base 64 of its own."""
    letters = ".ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+"
    text = path.read_bytes().split(b"<IComponent>")[1].split(b"<")[0].decode()
    length, digits = text.split(".", 1)
    number = sum(letters.index(digit) << 6 * place for place, digit in enumerate(digits))
    return number.to_bytes(int(length), "little")


def test_opengl_2_1_is_enough(desktop):
    with dawdreamer(desktop, EFFECT, MESA_GL_VERSION_OVERRIDE="2.1") as host:
        frame, editor = desktop.editor(EFFECT)
        desktop.drag(editor, CURVE, (0, -30))
        fold_gain, log = close(desktop, frame, host)
        assert fold_gain > FOLD_GAIN + 0.05
        assert "could not start OpenGL 3.2" in log
        assert host.wait(60) == 0


def test_without_opengl_the_window_and_the_log_say_so(desktop, tmp_path):
    def has_words(window):
        return 500 < (picture(window)[:120] == 0xE8).all(2).sum() < 10_000

    with dawdreamer(desktop, EFFECT, LIBGL_DRIVERS_PATH=str(tmp_path)) as host:
        frame, editor = desktop.editor(EFFECT, has_words)
        assert not is_drawn(editor)
        assert "could not start OpenGL 2.1" in close(desktop, frame, host)[1]
        assert host.wait(60) == 0
