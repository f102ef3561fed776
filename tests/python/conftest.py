import pedalboard
import pytest


@pytest.fixture(autouse=True)
def skip_probing(monkeypatch):
    """pedalboard tries a thousand values of each parameter, which takes a minute with MIDI's."""
    monkeypatch.setattr(pedalboard.VST3Plugin, "_get_parameters", lambda _: {})
