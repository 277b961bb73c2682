"""The product as real processes on loopback, each started and ended by the test."""

import json
import os
import re
import secrets
import shlex
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import requests
import yaml

from tests.designs import EXAMPLES, ROOT
from tests.needs import missing

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
NSL = yaml.safe_load((EXAMPLES / "north-sea-link.yaml").read_text())

_MAKE_DEVELOPER = """
from accounts.actions import create_token
from tests.people import People, client_of
user = People().developer
print(create_token(actor=user, name="Tests"), client_of(user).cookies["sessionid"].value)
"""


def spare_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition):
    """Returns what the condition gives. The deadline only stops a hang."""
    deadline = time.monotonic() + 180
    while time.monotonic() < deadline:
        with suppress(requests.ConnectionError):
            if found := condition():
                return found
        time.sleep(0.1)
    raise TimeoutError


def kill(process):
    """With its children and with no warning, as a power cut would."""
    if process.poll() is None:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@contextmanager
def new_database(template="template1"):
    """A connection to the server, and the address of a new database on it."""
    url = os.environ.get("LINKTARGET_TEST_POSTGRES", "postgres://postgres@127.0.0.1:5432/postgres")
    try:
        server = psycopg.connect(url, autocommit=True, connect_timeout=10)
    except psycopg.OperationalError:
        missing("PostgreSQL cannot be reached. Set LINKTARGET_TEST_POSTGRES")
    name = f"test_linktarget_{secrets.token_hex(6)}"
    with server:
        server.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        try:
            yield server, urlsplit(url)._replace(path=f"/{name}").geturl()
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@cache
def _migrated_database():
    """Migrating from nothing takes several seconds, so it is done once and the file is copied."""
    with tempfile.TemporaryDirectory() as folder:
        Installation(Path(folder)).run("linktarget manage migrate")
        return (Path(folder) / "data" / "linktarget.sqlite3").read_bytes()


class Installation:
    def __init__(self, folder):
        self.folder, self.port, self.processes = folder, spare_port(), []
        self.url = f"http://127.0.0.1:{self.port}"
        self.session = requests.Session()
        self.session.trust_env = False
        self.session.headers["Connection"] = "close"
        self.environment = {
            "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]),
            "PYTHONPATH": str(ROOT),
            "HOSTNAME": socket.gethostname(),
            "LINKTARGET_DATA": str(folder / "data"),
            "LINKTARGET_RUN_LEASE_SECONDS": "6",
            "LINKTARGET_REQUESTS_A_MINUTE": "1000000",
        }

    def start(self, command):
        options = {"cwd": self.folder, "env": self.environment, "start_new_session": True}
        with (self.folder / "log").open("ab") as log:
            process = subprocess.Popen(shlex.split(command), stdout=log, stderr=log, **options)
        self.processes.append(process)
        return process

    def run(self, command, *, status=0):
        options = {"cwd": self.folder, "env": self.environment, "text": True, "check": False}
        done = subprocess.run(command, shell=True, capture_output=True, **options)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stderr if status else done.stdout

    def shell(self, code):
        return self.run(f"linktarget manage shell --no-imports -c {shlex.quote(code)}")

    def log(self):
        return (self.folder / "log").read_text()

    def stop(self):
        for process in self.processes:
            kill(process)

    def make_tables(self):
        """Does nothing where there is a database already."""
        database = Path(self.environment["LINKTARGET_DATA"]) / "linktarget.sqlite3"
        if not ("DATABASE_URL" in self.environment or database.exists()):
            database.parent.mkdir(mode=0o700, exist_ok=True)
            database.write_bytes(_migrated_database())

    def serve(self, options="", *, from_nothing=False):
        if not from_nothing:
            self.make_tables()
        process = self.start(f"linktarget serve --port {self.port} {options}")
        wait_until(lambda: process.poll() is not None or self.get("/health/").ok)
        assert process.poll() is None, self.log()
        return process

    def sign_in_as_developer(self):
        token, session_id = self.shell(_MAKE_DEVELOPER).split()
        self.session.headers["Authorization"] = f"Bearer {token}"
        self.session.cookies["sessionid"] = session_id

    def press_demo_button(self, email):
        self.get("/accounts/login/")
        form = {"email": email, "csrfmiddlewaretoken": self.session.cookies["csrftoken"]}
        return self.session.post(f"{self.url}/accounts/demo/", form)

    def get(self, path):
        return self.session.get(self.url + path, timeout=120)

    def post(self, path, **body):
        return self.session.post(f"{self.url}/api/v1/{path}", json=body, timeout=120)

    def save_north_sea_link(self):
        """The project's id, and its assessment's."""
        project = self.post("projects", design=NSL).json()
        return project["id"], project["revision"]["assessment_run"]

    def ended(self, run_id):
        def run_if_ended():
            run = self.get(f"/api/v1/runs/{run_id}").json()
            return run["ended_at"] and run

        return wait_until(run_if_ended)

    def simulate_by_command(self, settings):
        options = " ".join(f"--{name} {value}" for name, value in settings.items())
        design = shlex.quote(str(EXAMPLES / "north-sea-link.yaml"))
        return json.loads(self.run(f"linktarget simulate {design} {options} --json"))


class Compose(Installation):
    """The commands and environment of docker-compose.yml, with only the addresses changed."""

    def __init__(self, folder, database_url):
        super().__init__(folder)
        self.redis_port = spare_port()
        self.secrets = {name: secrets.token_hex(32) for name in ("SECRET_KEY", "POSTGRES_PASSWORD")}
        dot_env = self.secrets | {"LINKTARGET_URL": self.url}

        def substitute(found):
            return dot_env[found[1]] if found[2] == "?" else found[3]

        for name, value in SERVICES["web"]["environment"].items():
            self.environment[name] = re.sub(r"\$\{(\w+):([?-])(.*?)\}", substitute, value)
        assert "@postgres:5432/" in self.environment["DATABASE_URL"]
        self.environment["DATABASE_URL"] = database_url
        self.environment["REDIS_URL"] = self._local(self.environment["REDIS_URL"])

    def _local(self, text):
        text = re.sub(r"(0\.0\.0\.0|127\.0\.0\.1):8000", f"127.0.0.1:{self.port}", text)
        return text.replace("redis:6379", f"127.0.0.1:{self.redis_port}").replace("$$", "$")

    def up(self, service, options=""):
        if service == "redis":
            options = f"--bind 127.0.0.1 --port {self.redis_port}"
        else:
            assert SERVICES[service]["environment"] == SERVICES["web"]["environment"]
        return self.start(f"{self._local(SERVICES[service]['command'])} {options}")

    def check_health(self, service):
        self.run(self._local(SERVICES[service]["healthcheck"]["test"]))

    def wait_for_health(self, **wanted):
        wait_until(lambda: self.get("/health/").json().items() >= wanted.items())
