import pedalboard
import pytest

from desktop import open_desktop
from support import BUNDLES


@pytest.fixture(autouse=True)
def skip_probing(monkeypatch):
    """pedalboard tries a thousand values of each parameter, which takes a minute with MIDI's."""
    monkeypatch.setattr(pedalboard.VST3Plugin, "_get_parameters", lambda _: {})


@pytest.fixture
def desktop(tmp_path):
    with open_desktop(tmp_path) as desktop:
        yield desktop


@pytest.fixture
def empty_folder(tmp_path, monkeypatch):
    """For `render` to run in."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WESTFOLD_BUNDLES", str(BUNDLES))
    monkeypatch.setenv("CARGO_TARGET_DIR", str(BUNDLES.parent))
