import shutil
from pathlib import Path

import pytest
from hypothesis import settings

DATA = Path(__file__).parents[2] / "examples/data"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=300)
settings.load_profile("seeded")


@pytest.fixture
def data(tmp_path, monkeypatch):
    """Makes a copy of the sample files the current directory."""
    copy = shutil.copytree(DATA, tmp_path / "data")
    monkeypatch.chdir(copy)
    return copy


@pytest.fixture
def write(data):
    """Writes a file among the samples, and returns its name."""

    def write_file(xml, name="written.xml"):
        (data / name).write_text(xml, encoding="utf-8")
        return name

    return write_file
