import shutil

import pytest
from support.tasks import EXAMPLES


@pytest.fixture(autouse=True)
def in_examples(tmp_path, monkeypatch):
    """Each test runs in a copy of the examples."""
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path / "examples")
