"""These tests run the installed wheel."""

import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test runs outside the checkout, beside a copy of the examples."""
    shutil.copytree(ROOT / "decks", tmp_path / "decks")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def examples():
    """The code of the manual's page."""
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    return [part.split("```")[0] for part in page.split("```python\n")[1:]]
