import pedalboard
import pytest

from desktop import open_desktop


@pytest.fixture(autouse=True)
def skip_probing(monkeypatch):
    """pedalboard tries a thousand values of each parameter, which takes a minute with MIDI's."""
    monkeypatch.setattr(pedalboard.VST3Plugin, "_get_parameters", lambda _: {})


@pytest.fixture
def desktop(tmp_path):
    with open_desktop(tmp_path) as desktop:
        yield desktop
