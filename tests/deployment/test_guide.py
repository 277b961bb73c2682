"""The deploying guide's own commands, with only the addresses changed."""

import re
import secrets

import pytest

from tests.deployment.installation import NSL, kill, new_database, spare_port, wait_until
from tests.deployment.services import MailServer
from tests.deployment.test_mail_and_sign_on import send
from tests.designs import ROOT
from tests.needs import program
from tests.people import PASSWORD

GUIDE = (ROOT / "docs/it-staff/deploying.md").read_text(encoding="utf-8")
SECTION = GUIDE.partition("## With PostgreSQL, Redis and mail")[2].partition("\n## ")[0]
SETTINGS, PREPARING, SERVICES, BACKING_UP, RESTORING = re.findall("```\n(.*?)```", SECTION, re.S)


@pytest.fixture
def mail():
    server = MailServer()
    server.start()
    yield server
    server.stop()


def write_settings(installation, values):
    lines = SETTINGS
    for name, value in values.items():
        lines, count = re.subn(f"{name}='.*'", f"{name}='{value}'", lines)
        assert count == 1, name
    (installation.folder / "linktarget.env").write_text(lines)


def start_services(installation):
    commands = SERVICES.replace("serve", f"serve --port {installation.port}").splitlines()
    started = [installation.start(f"sh -c '. ./linktarget.env; exec {c}'") for c in commands]
    wait_until(lambda: installation.get("/health/?strict").ok)
    return started


def act_as_the_proxy(installation):
    def forget_that_cookies_need_tls(response, **_):
        for cookie in response.cookies:
            cookie.secure = False
        response.raw._original_response = None  # Or requests reads them again, as they came.
        installation.session.cookies.update(response.cookies)

    installation.session.hooks["response"].append(forget_that_cookies_need_tls)
    forwarded = {"X-Forwarded-Proto": "https", "X-Forwarded-For": "127.0.0.1"}
    installation.session.headers.update(forwarded, Origin="https://targets.example.org")


def test_the_guide_gives_an_installation_that_survives_a_restore(installation, mail):
    port = spare_port()
    installation.start(f"{program('redis-server')} --bind 127.0.0.1 --port {port} --save ''")
    values = {
        "SECRET_KEY": secrets.token_hex(32),
        "REDIS_URL": f"redis://127.0.0.1:{port}/0",
        "EMAIL_URL": mail.url,
    }
    act_as_the_proxy(installation)
    with new_database() as (_, first), new_database() as (_, second):
        write_settings(installation, values | {"DATABASE_URL": first})
        installation.environment["DJANGO_SUPERUSER_PASSWORD"] = PASSWORD
        answers = "createsuperuser --no-input --email first@example.test --name First"
        installation.run(f"set -e\n{PREPARING.replace('createsuperuser', answers)}")
        assert mail.texts_to("you@example.org")
        services = start_services(installation)

        send(installation, "/accounts/login/", login="first@example.test", password=PASSWORD)
        send(installation, "/organisations/new/", name="Link company")
        send(installation, "/organisations/2/invite/", email="dev@example.test", roles="developer")
        link = re.search(r"https://targets.example.org(\S+)", *mail.texts_to("dev@example.test"))
        installation.session.cookies.clear()
        send(installation, link[1], name="Developer", password=PASSWORD)
        token = re.search(r"lt_[\w-]+", send(installation, "/accounts/me/", name="Script").text)
        installation.session.headers["Authorization"] = f"Bearer {token[0]}"
        project = installation.post("projects", design=NSL).json()
        assert installation.ended(project["revision"]["assessment_run"])["status"] == "finished"

        installation.run(f". ./linktarget.env; {BACKING_UP}")
        for process in services:
            kill(process)
        write_settings(installation, values | {"DATABASE_URL": second})
        assert "chain is whole" in installation.run(f". ./linktarget.env; {RESTORING}")
        start_services(installation)
        assert installation.get(f"/api/v1/projects/{project['id']}").json() == project
        _, run = installation.save_north_sea_link()
        assert installation.ended(run)["status"] == "finished"
        installation.stop()
