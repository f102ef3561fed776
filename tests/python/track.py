"""A plugin on a track in DawDreamer."""

import dawdreamer
import numpy as np

from support import INSTRUMENT, KEY, RATE, bundle, tone

SECONDS = 1.5
# DawDreamer sets parameters from 0 to 1, not by text. Halfway is zero for a route's amount.
STEADY_SINE = {"Oscillator": 0, "Attack": 0, "Sustain": 1} | {
    f"Mod {route} Amount": 0.5 for route in range(1, 7)
}


class Track:
    """A plugin that is fed a sine or plays one."""

    def __init__(self, name, settings=None, channels=2):
        self.engine = dawdreamer.RenderEngine(RATE, 128)
        self.vst = self.engine.make_plugin_processor("plugin", bundle(name))
        count = self.vst.get_plugin_parameter_size()
        self.index = {self.vst.get_parameter_name(index): index for index in range(count)}
        if name == INSTRUMENT:
            self.set(STEADY_SINE)
            self.vst.add_midi_note(KEY, 127, 0, SECONDS)
            self.graph = [(self.vst, [])]
        else:
            self.vst.set_bus(channels, channels)
            source = self.engine.make_playback_processor("source", tone(SECONDS, channels))
            self.graph = [(source, []), (self.vst, ["source"])]
        self.set(settings or {})

    def set(self, settings):
        for name, value in settings.items():
            assert self.vst.set_parameter(self.index[name], value)

    def ramp(self, name, start, end):
        """Automates a straight line from 0.5 s to 1 s."""
        curve = np.interp(np.arange(int(SECONDS * RATE)) / RATE, [0.5, 1], [start, end])
        assert self.vst.set_automation(self.index[name], curve.astype(np.float32))

    def render(self):
        self.engine.load_graph(self.graph)
        assert self.engine.render(SECONDS)
        return self.engine.get_audio()
