"""The system's programs that tests drive, which .ci/run installs."""

import os
import shutil

import pytest


def program(name, *other_names):
    """Its path. Without it the test is skipped, or fails if `CI=true`."""
    path = next(filter(None, map(shutil.which, (name, *other_names))), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up(f"this test needs {name}: apt-get install {name}")
    return path
