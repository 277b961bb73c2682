import os
import runpy
import warnings
from unittest.mock import patch


def settings_with(**variables):
    """The product's settings, as these environment variables make them."""
    with patch.dict(os.environ, variables), warnings.catch_warnings(action="ignore"):
        return runpy.run_module("config.settings")
