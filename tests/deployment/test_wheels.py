"""Installing compiles nothing, on any machine that people use. It asks the package index."""

import subprocess

import pytest
from uv import find_uv_bin

from tests.designs import ROOT
from tests.needs import missing

PLATFORMS = [
    "x86_64-pc-windows-msvc",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
]


@pytest.mark.parametrize("platform", PLATFORMS)
def test_the_requirements_resolve_to_wheels(platform):
    options = f"--python-platform {platform} --python-version 3.11 --only-binary :all: --quiet"
    command = [find_uv_bin(), "pip", "compile", ROOT / "requirements.txt", *options.split()]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if "Failed to fetch" in done.stderr:
        missing("The package index cannot be reached")
    assert done.returncode == 0, done.stderr
