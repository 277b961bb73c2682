"""The product's settings, in a throwaway data folder and with quick password hashing."""

import atexit
import os
import shutil
import tempfile
from importlib import import_module

_folder = tempfile.mkdtemp(prefix="linktarget-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["LINKTARGET_DATA"] = _folder
# Tests that want a broker start their own, so that they never touch a real queue.
os.environ.pop("REDIS_URL", None)

vars().update(vars(import_module("config.settings")) | {"__name__": __name__})

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
REQUESTS_A_MINUTE_PUBLIC = REQUESTS_A_MINUTE_SIGNED_IN = 10**6
WHITENOISE_AUTOREFRESH = True  # Otherwise every test client lists the static files again.

_database = vars()["DATABASES"]["default"]
if "sqlite" in _database["ENGINE"]:
    # A file, since threads need connections of their own.
    _database["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}
    _database["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
else:
    _database |= {"CONN_MAX_AGE": 0, "TEST": {"NAME": f"test_linktarget_{os.getpid()}"}}
