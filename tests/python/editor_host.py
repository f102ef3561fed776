"""Run by test_window.py: opens a plugin's editor in DawDreamer, and reports Fold Gain each time.

At the end it saves the plugin's state in the file that STATE names, if that is set.
"""

import os
import sys

import dawdreamer

from support import RATE, bundle

name, openings = sys.argv[1], int(sys.argv[2])
engine = dawdreamer.RenderEngine(RATE, 128)
vst = engine.make_plugin_processor("plugin", bundle(name))
names = [vst.get_parameter_name(index) for index in range(vst.get_plugin_parameter_size())]
for _ in range(openings):
    vst.open_editor()
    print("closed at", vst.get_parameter(names.index("Fold Gain")), flush=True)
if "STATE" in os.environ:
    vst.save_state(os.environ["STATE"])
