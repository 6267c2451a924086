"""Runs the binary that the environment variable REGIONC names."""

import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def regionc():
    """A function that runs regionc in a folder, and fails unless it exits with `status`."""
    if "REGIONC" not in os.environ:
        pytest.exit("set REGIONC to the path of the regionc binary", returncode=2)
    binary = Path(os.environ["REGIONC"]).resolve()

    def run(folder, *arguments, status=0):
        done = subprocess.run([binary, *arguments], cwd=folder, capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done

    return run
