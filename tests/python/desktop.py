"""A virtual display, and a user's hands and eyes on it."""

import os
import subprocess
import time
from contextlib import ExitStack, contextmanager

import numpy as np
from Xlib import XK, X, display, error
from Xlib.ext import xtest
from Xlib.protocol.event import ClientMessage, SelectionNotify

AMBER = (0x3C, 0xA3, 0xFF)
# A place on the transfer curve, where dragging up raises Fold Gain.
CURVE = (180, 200)
# DawDreamer expects a window manager to have made these.
MANAGER_ATOMS = """WM_PROTOCOLS WM_DELETE_WINDOW WM_TAKE_FOCUS WM_STATE _NET_WM_PING _NET_WM_STATE
_NET_WM_WINDOW_TYPE _NET_WM_WINDOW_TYPE_NORMAL"""


def wait_for(find, what="nothing appeared"):
    deadline = time.monotonic() + 60
    while True:
        try:
            if found := find():
                return found
        except error.XError:
            pass  # A window came or went while it was being looked at.
        assert time.monotonic() < deadline, what
        time.sleep(0.1)


def descendants(window):
    for child in window.query_tree().children:
        yield child
        yield from descendants(child)


def size(window):
    shape = window.get_geometry()
    return shape.width, shape.height


def picture(window):
    """Rows of blue, green and red pixels."""
    width, height = size(window)
    image = window.get_image(0, 0, width, height, X.ZPixmap, 0xFFFFFFFF).data
    return np.frombuffer(image, np.uint8).reshape(height, width, 4)[..., :3]


def is_drawn(window):
    return (abs(picture(window) - np.array(AMBER)).max(2) < 4).sum() > 500


def wait_until_still(window):
    """Returns its picture."""

    def is_still():
        before = picture(window)
        time.sleep(0.7)
        return np.array_equal(picture(window), before)

    wait_for(is_still, "the picture keeps changing")
    return picture(window)


@contextmanager
def running(command, **options):
    with subprocess.Popen(command, text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def open_desktop(home, has_manager=True):
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "2600x1800x24", "-nolisten", "tcp"]
    with ExitStack() as stack:
        server = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        stack.callback(server.terminate)
        desktop = Desktop(f":{server.stdout.readline().strip()}", home)
        for name in MANAGER_ATOMS.split():
            desktop.atom(name)
        if has_manager:
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            stack.enter_context(desktop.run(["openbox"], **quiet))
            wait_for(lambda: desktop.property(desktop.root, "_NET_SUPPORTING_WM_CHECK"))
        yield desktop


class Desktop:
    def __init__(self, name, home):
        self.display = display.Display(name)
        self.root = self.display.screen().root
        self.atom = self.display.intern_atom
        inherited = {key: value for key, value in os.environ.items() if "XDG_" not in key}
        self.environment = inherited | {"DISPLAY": name, "HOME": str(home)}

    def run(self, command, variables=None, **options):
        return running(command, env=self.environment | (variables or {}), **options)

    def property(self, window, name):
        found = window.get_full_property(self.atom(name), X.AnyPropertyType)
        return found and found.value

    def frames(self):
        """The programs' own outermost windows."""
        numbers = self.property(self.root, "_NET_CLIENT_LIST")
        if numbers is None:
            return self.root.query_tree().children
        return [self.display.create_resource_object("window", number) for number in numbers]

    def editor(self, name, is_ready=is_drawn):
        """The host's window, and the editor inside it once that has been drawn."""

        def find():
            for frame in self.frames():
                for window in descendants(frame):
                    if window.get_wm_name() == name and is_ready(window):
                        return frame, window
            return None

        return wait_for(find, "no editor was drawn")

    def act(self, kind, detail=0, **place):
        xtest.fake_input(self.display, kind, detail, **place)
        self.display.sync()
        time.sleep(0.15)

    def drag(self, window, start, by=(0, 0), button=1, rest_seconds=0.3):
        at = self.root.translate_coords(window, *start)
        self.act(X.MotionNotify, x=at.x, y=at.y)
        self.act(X.ButtonPress, button)
        for step in range(1, 7) if any(by) else []:
            self.act(X.MotionNotify, x=at.x + by[0] * step // 6, y=at.y + by[1] * step // 6)
        time.sleep(rest_seconds if any(by) else 0)
        self.act(X.ButtonRelease, button)

    def click(self, window, at, button=1):
        self.drag(window, at, button=button)
        time.sleep(0.3)

    def has_focus(self, window):
        return self.display.get_input_focus().focus == window

    def click_and_lose_focus(self, editor, frame):
        """Clicks where the pointer is. As the editor takes the focus, `frame` takes it back."""
        frame.set_input_focus(X.RevertToParent, X.CurrentTime)
        editor.change_attributes(event_mask=X.FocusChangeMask)
        for kind in (X.ButtonPress, X.ButtonRelease):
            xtest.fake_input(self.display, kind, 1)
        self.display.sync()
        self.next_event(lambda event: event.type == X.FocusIn and event.mode == X.NotifyNormal)
        frame.set_input_focus(X.RevertToParent, X.CurrentTime)

    def drag_corner(self, editor, by):
        """Waits for the editor to follow, and returns its new size."""
        width, height = size(editor)
        self.drag(editor, (width - 6, height - 6), by)
        wanted = (width + by[0], height + by[1])
        wait_for(lambda: size(editor) == wanted, f"the size never became {wanted}")
        return wanted

    def fold_gain_knob(self, editor):
        """It is under the lit engine button, which is the widest patch of amber."""
        is_amber = (picture(editor) == AMBER).all(2)
        patches = np.lib.stride_tricks.sliding_window_view(is_amber, 100, axis=1).all(2)
        rows, columns = patches.nonzero()
        return int(columns.mean()) + 50, int(rows.mean()) + 95

    def set_layout(self, layout):
        """`code` goes on naming each key by its place on a US keyboard."""
        # The server gives the layout to each keyboard that it knows, and learns of XTEST's in use.
        self.press("Shift_L")
        subprocess.run(["setxkbmap", layout], env=self.environment, check=True)

    def code(self, key):
        return self.display.keysym_to_keycode(XK.string_to_keysym(key))

    def press(self, *chords):
        """Each is a key such as "space" or "Control_L+z"."""
        for chord in chords:
            codes = [self.code(key) for key in chord.split("+")]
            for code in codes:
                xtest.fake_input(self.display, X.KeyPress, code)
            for code in reversed(codes):
                self.act(X.KeyRelease, code)

    def message(self, window, kind, *words):
        data = (32, [*words, 0, 0, 0, 0][:5])
        window.send_event(ClientMessage(window=window, client_type=self.atom(kind), data=data))
        self.display.sync()

    def close(self, frame):
        self.message(frame, "WM_PROTOCOLS", self.atom("WM_DELETE_WINDOW"))

    def next_event(self, is_wanted):
        def find():
            while self.display.pending_events():
                if is_wanted(event := self.display.next_event()):
                    return event
            return None

        return wait_for(find, "no event came")

    def drop(self, window, path):
        """Drags a file onto the window as a file manager does, by XDND."""
        source = self.root.create_window(0, 0, 1, 1, 0, X.CopyFromParent)
        source.set_selection_owner(self.atom("XdndSelection"), X.CurrentTime)
        kind, at = self.atom("text/uri-list"), self.root.translate_coords(window, 300, 300)
        self.message(window, "XdndEnter", source.id, 5 << 24, kind)
        place, copy = at.x << 16 | at.y, self.atom("XdndActionCopy")
        self.message(window, "XdndPosition", source.id, 0, place, X.CurrentTime, copy)
        asked = self.next_event(lambda event: event.type == X.SelectionRequest)
        asked.requestor.change_property(asked.property, kind, 8, f"{path.as_uri()}\r\n".encode())
        fields = ("time", "requestor", "selection", "target", "property")
        asked.requestor.send_event(SelectionNotify(**{key: getattr(asked, key) for key in fields}))
        self.display.sync()
        self.next_event(lambda event: event.type == X.ClientMessage)
        self.message(window, "XdndDrop", source.id, 0, X.CurrentTime)
