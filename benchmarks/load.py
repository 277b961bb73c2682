"""50 people at work on 1,000 projects: python -m benchmarks.load EMPTY_POSTGRES_URL [RELEASED]

gunicorn and the Celery workers run as docker-compose.yml has them, with a Redis of their own. Each
person acts about once a second for a minute. Making the 10,000 revisions takes most of the time.
Of the projects, 200 have 25 years each, and one action in a hundred is the regulator's portfolio.

RELEASED is a checkout of an earlier version. That one then makes the data, this one migrates a copy
of it, and the two take turns. A request's processor time is that of gunicorn's processes, which is
read from /proc and so needs Linux.
"""

import json
import os
import random
import secrets
import shlex
import socket
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass, field
from http.client import HTTPConnection
from pathlib import Path
from statistics import median, quantiles
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

import django
import psycopg
import yaml

from benchmarks.portfolio import add_years
from benchmarks.scratch import person, signed_in
from linktarget.engine.design import Design
from linktarget.engine.merging import editable_document
from linktarget.formats.design_file import example_design

if TYPE_CHECKING:
    from accounts.models import User

PEOPLE, PROJECTS_EACH, REVISIONS_EACH, SECONDS, TARGET_MS = 50, 20, 10, 60, 150
WARM_UP_SECONDS, TURNS = 15, 2
LINKS_IN_SERVICE_EACH, YEARS = 4, 25
REGULATORS_PORTFOLIO = "/portfolio/?regulator"
# Each path's share of all actions, in percent.
MIX = {
    "{project}design/live/": 37,
    "{project}": 20,
    "/projects/": 10,
    "{project}design/": 10,
    "{project}revisions/": 5,
    "{project}design/save/": 5,
    "/submissions/": 3,
    "/audit/": 3,
    "/register/": 2,
    "{project}download.xlsx": 2,
    "/portfolio/": 2,
    REGULATORS_PORTFOLIO: 1,
}
_CSRF_TOKEN = "a" * 32


@dataclass
class Visitor:
    session: str
    regulators_session: str
    latest_revisions: dict[str, int]


def link(length_km: float) -> Design:
    design = example_design("north-sea-link")
    cable = design.items[2].model_copy(update={"length_km": length_km})
    return design.model_copy(update={"items": (*design.items[:2], cable, *design.items[3:])})


def make_visitor(number: int, approver: "User") -> Visitor:
    from projects.actions import create_project, save_design
    from targets.filing import submit
    from targets.models import Stage

    user, revisions = person(f"company-{number}", "developer"), {}
    for count in range(PROJECTS_EACH):
        project = create_project(actor=user, name="Link")
        for base in range(REVISIONS_EACH):
            save_design(actor=user, project=project, design=link(100.0 + base), base_number=base)
        submit(actor=user, project=project, revision_number=REVISIONS_EACH, stage=Stage.FINAL)
        revisions[project.get_absolute_url()] = REVISIONS_EACH
        if count < LINKS_IN_SERVICE_EACH:
            project.refresh_from_db()
            add_years(user, approver, project, YEARS)
    own, regulators = (signed_in(each).cookies["sessionid"].value for each in (user, approver))
    return Visitor(own, regulators, revisions)


def act(visitor: Visitor, port: int, action: str, rng: random.Random) -> bool:
    project, base = rng.choice(list(visitor.latest_revisions.items()))
    body = None
    if action.endswith(("live/", "save/")):
        body = json.dumps({"base": base, "design": editable_document(link(rng.uniform(200, 700)))})
    visitor.latest_revisions[project] += action.endswith("save/")
    session = visitor.regulators_session if action == REGULATORS_PORTFOLIO else visitor.session
    cookies = f"sessionid={session}; csrftoken={_CSRF_TOKEN}"
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        headers = {"Cookie": cookies, "X-CSRFToken": _CSRF_TOKEN}
        connection.request("POST" if body else "GET", action.format(project=project), body, headers)
        response = connection.getresponse()
        return not response.read().startswith(b'{"errors') and response.status == 200
    except OSError:
        return False
    finally:
        connection.close()


def work(visitor: Visitor, port: int, seed: int, seconds: float) -> list[tuple[str, float, bool]]:
    """A slow answer does not lower the load: the next action is due when it was."""
    rng, done = random.Random(seed), []
    end = time.perf_counter() + seconds
    due = time.perf_counter() + rng.random()
    while due < end:
        time.sleep(max(0, due - time.perf_counter()))
        (action,) = rng.choices(list(MIX), list(MIX.values()))
        is_fine = act(visitor, port, action, rng)
        done.append((action, 1000 * (time.perf_counter() - due), is_fine))
        due += rng.uniform(0.5, 1.5)
    return done


@dataclass
class Version:
    name: str
    checkout: Path
    database_url: str
    visitors: list[Visitor] = field(default_factory=list)
    done: list[tuple[str, float, bool]] = field(default_factory=list)
    processor_seconds: float = 0.0

    @property
    def request_ms(self) -> float:
        return 1000 * self.processor_seconds / len(self.done)


def spare_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def _environment(version: Version, **more: str) -> dict[str, str]:
    own = {"DATABASE_URL": version.database_url, "PYTHONPATH": str(version.checkout), **more}
    return os.environ | own | {"DJANGO_SETTINGS_MODULE": "config.settings"}


@contextmanager
def running(version: Version) -> Iterator[tuple[int, int, dict[str, str]]]:
    """Start a version's services, and yield the site's port, its process id and its environment."""
    services = yaml.safe_load((version.checkout / "docker-compose.yml").read_text())["services"]
    port, redis_port = spare_port(), spare_port()
    environment = _environment(version, REDIS_URL=f"redis://127.0.0.1:{redis_port}")
    with ExitStack() as processes:
        for command in (
            f"{services['redis']['command']} --bind 127.0.0.1 --port {redis_port}",
            f"{sys.executable} -m {services['worker']['command']}",
            f"{sys.executable} -m {services['quick-worker']['command']}",
            f"{sys.executable} -m {services['web']['command']} --log-level warning",
        ):
            words = shlex.split(command.replace("0.0.0.0:8000", f"127.0.0.1:{port}"))
            started = subprocess.Popen(
                words, stdout=subprocess.DEVNULL, cwd=version.checkout, env=environment
            )
            process = processes.enter_context(started)
            processes.callback(process.terminate)
        yield port, process.pid, environment


def processor_seconds(pid: int) -> float:
    """Return the time that a process's children have spent, in user and system code."""
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    stats = (
        Path(f"/proc/{child}/stat").read_text().rpartition(")")[2].split() for child in children
    )
    return sum(int(stat[11]) + int(stat[12]) for stat in stats) / os.sysconf("SC_CLK_TCK")


def take_turn(version: Version, turn: int) -> None:
    with running(version) as (port, pid, _), ThreadPoolExecutor(PEOPLE) as pool:

        def everyone(first_seed: int, seconds: float) -> list[tuple[str, float, bool]]:
            each = pool.map(
                lambda n: work(version.visitors[n], port, first_seed + n, seconds), range(PEOPLE)
            )
            return [action for actions in each for action in actions]

        while not act(version.visitors[0], port, "/register/", random.Random(0)):
            time.sleep(1)
        everyone((2 * turn + 1) * PEOPLE, WARM_UP_SECONDS)
        before = processor_seconds(pid)
        version.done += everyone(2 * turn * PEOPLE, SECONDS)
        version.processor_seconds += processor_seconds(pid) - before


def report(version: Version) -> None:
    times_ms = defaultdict(list)
    for action, elapsed_ms, _ in version.done:
        times_ms[action].append(elapsed_ms)
    times_ms["All"] = [elapsed_ms for _, elapsed_ms, _ in version.done]
    print(f"{version.name}: {version.request_ms:.1f} ms of processor time a request")
    for action, times in times_ms.items():
        p95 = quantiles(times, n=20)[-1]
        print(
            f"{action:26} {len(times):5} requests, median {median(times):4.0f} ms, p95 {p95:4.0f}"
        )
    error_count = sum(not is_fine for *_, is_fine in version.done)
    print(f"{error_count} errors (targets: none, and a p95 under {TARGET_MS} ms)")


def make_data() -> None:
    """Fill the database with the code on this process's path, and print the visitors as JSON."""
    django.setup()
    from accounts.models import User
    from runs.models import Chunk

    if User.objects.exists():
        raise SystemExit("This database is in use. Give an empty one.")
    approver = person("regulator", "approver")
    visitors = [make_visitor(number, approver) for number in range(PEOPLE)]
    while Chunk.objects.exists():
        time.sleep(1)
    print(json.dumps([asdict(visitor) for visitor in visitors]))


def migrate(version: Version) -> None:
    command = [sys.executable, "manage.py", "migrate", "--verbosity", "0"]
    subprocess.run(command, cwd=version.checkout, env=_environment(version), check=True)


def prepare(version: Version) -> str:
    migrate(version)
    with running(version) as (*_, environment):
        command = [sys.executable, "-P", __file__, "--make-data"]
        return subprocess.check_output(command, cwd=version.checkout, env=environment, text=True)


@contextmanager
def copy_of(database_url: str) -> Iterator[str]:
    address = urlsplit(database_url)
    name, copy = address.path.lstrip("/"), f"linktarget_load_{secrets.token_hex(4)}"
    with psycopg.connect(address._replace(path="/postgres").geturl(), autocommit=True) as server:
        server.execute(f'CREATE DATABASE {copy} TEMPLATE "{name}"')
        try:
            yield address._replace(path=f"/{copy}").geturl()
        finally:
            server.execute(f"DROP DATABASE {copy} WITH (FORCE)")


def compare(versions: list[Version], visitors_json: str) -> None:
    for version in versions:
        version.visitors = [Visitor(**each) for each in json.loads(visitors_json)]
    for turn in range(TURNS):
        for version in versions:
            take_turn(version, turn)
    for version in versions:
        report(version)
    if len(versions) == 2:
        share = versions[1].request_ms / versions[0].request_ms
        print(f"A request takes {share:.2f} of the released processor time (target: 0.6)")


def main(database_url: str, released: str = "") -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.pop("LINKTARGET_URL", None)
        os.environ["LINKTARGET_DATA"] = folder
        this = Version("This version", Path.cwd(), database_url)
        if not released:
            compare([this], prepare(this))
            return
        earlier = Version("The released version", Path(released).resolve(), database_url)
        visitors_json = prepare(earlier)
        with copy_of(database_url) as this.database_url:
            migrate(this)
            compare([earlier, this], visitors_json)


if __name__ == "__main__":
    if sys.argv[1] == "--make-data":
        make_data()
    else:
        main(*sys.argv[1:])
