"""Run by test_window.py: opens a plugin's editor twice in DawDreamer, and reports Fold Gain."""

import sys

import dawdreamer

from support import RATE, bundle

engine = dawdreamer.RenderEngine(RATE, 128)
vst = engine.make_plugin_processor("plugin", bundle(sys.argv[1]))
names = [vst.get_parameter_name(index) for index in range(vst.get_plugin_parameter_size())]
for _ in range(2):
    vst.open_editor()
    print("closed at", vst.get_parameter(names.index("Fold Gain")), flush=True)
